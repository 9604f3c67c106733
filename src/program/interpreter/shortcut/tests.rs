//! Random programs that allocate, free and lose blocks, run by the shortcut and by the plain interpreter.

use std::collections::BTreeSet;

use fastrand::Rng;
use itertools::Itertools;

use super::{Inputs, Interpreter, Oracle, Shortcut, Stop, is_loss};
use crate::agreement::case::Case;
use crate::agreement::generator::Theme;
use crate::agreement::seeds::seeds;
use crate::frontend::{self, Options};
use crate::program::{End, InputId, Program, Subproperties, Subproperty, Value};

/// `P` and `Q` stand for lists, and `N` for a small number. `turn` counts the turns of the loop.
const HARMLESS: [&str; 11] = [
    "{ int set; if (turn < 3) set = 0; spin(); if (turn < 2 && set) P = 0; }",
    "{ node unset, copy = unset; spin(); if (turn > 9) P = copy.next; }",
    "P = push(P);",
    "if (P) { node *old; spin(); old = P; P = old->next; free(old); }",
    "if (P) { node *moved = P; P = moved->next; spin(); moved->next = Q; Q = moved; }",
    "if (P) P->peer = Q;",
    "if (P) { node *cells[2]; cells[turn & 1] = P; P = 0; spin(); P = cells[turn & 1]; }",
    "{ node **cells = malloc(2 * sizeof *cells); cells[1] = P; P = 0; spin(); P = cells[1]; free(cells); }",
    "if (turn == N) P = release(P);",
    "if (turn == N + 2) exit(0);",
    "if (turn == N) swap_bytes(&P, &Q);",
];
/// These may lose a block or be invalid, at one turn or for some values of inputs.
const RISKY: [&str; 13] = [
    "{ unsigned unset; node **cells = calloc(2, sizeof P); cells[1] = P; P = 0;
       cells = realloc(cells, sizeof P << (~unset & 1)); spin(); if (turn == N) exit(0); free(cells); }",
    "{ unsigned unset, cells[2] = {0, 1}; spin(); if (cells[unset & 1]) P = 0; }",
    "{ unsigned unset; spin(); if (turn == N) turn += 0 / (unset ^ 1); }",
    "if (turn == N) P = 0;",
    "if (turn == N && P) P->next = 0;",
    "if (turn == N && P) { node *kept = P; P = 0; spin(); }",
    "if (turn == N) free(P);",
    "if (turn == N + 1) P->next->peer = 0;",
    "if (turn == N && input()) P = 0;",
    "{ int unset; spin(); if (turn == N && unset) P = 0; }",
    "{ node *unset; spin(); if (turn == N && unset) P = 0; }",
    "{ _Bool unset; int copy = unset != 0; spin(); if (copy) free(P); }",
    "if (P && turn == N && P->peer) free(P);",
];

fn source(random: &mut Rng) -> String {
    let mut statements = (0..4).map(|_| random.choice(HARMLESS).unwrap()).collect_vec();
    statements.extend((0..random.u8(..3)).map(|_| random.choice(RISKY).unwrap()));
    random.shuffle(&mut statements);
    let spell = |text: &str| {
        let [own, other] = if random.u8(..3) == 0 { ["q", "p"] } else { ["p", "q"] };
        text.replace('P', own).replace('Q', other).replace('N', &random.u8(..5).to_string())
    };
    let body = statements.into_iter().map(spell).join("\n");
    let end = random.choice(["", "p = release(p), q = release(q);"]).unwrap();
    format!(
        "void *malloc(unsigned long), free(void *), exit(int); int input(void);
        void *calloc(unsigned long, unsigned long), *realloc(void *, unsigned long);
        typedef struct node {{ struct node *next, *peer; }} node;
        node *p, *q; int turn;
        void spin(void) {{ for (int i = turn; i % 3; i++) {{}} }}
        node *push(node *list) {{ node *new = malloc(sizeof *new); new->next = list; return new; }}
        node *release(node *list) {{ if (list) release(list->next), free(list); return 0; }}
        void swap_bytes(void *one, void *other) {{
          for (char *a = one, *b = other; a < (char *)one + sizeof p; a++, b++) {{
            char byte = *a;
            *a = *b, *b = byte;
          }}
        }}
        int main(void) {{ do {{ p = push(p);\n{body}\n}} while (++turn % 6); {end} }}"
    )
}

/// Gives each input 0 or 1, with this chance of a 1.
struct Coins(Rng, f64);

impl Oracle for Coins {
    fn scalar(&mut self, _: InputId) -> Option<Value> {
        Some((self.0.f64() < self.1).into())
    }
}

/// Holds the shortcut to plain runs, and says how it ends with unknown inputs.
fn compare(program: &Program, seed: u64, source: &str) -> Stop {
    let start = Interpreter::new(program);
    let plain = [0.0, 0.5, 0.5, 1.0].into_iter().zip(4 * seed..).map(|(chance, seed)| {
        start.clone().run(&mut Coins(Rng::with_seed(seed), chance), u64::MAX).unwrap()
    });
    let plain = plain.collect_vec();
    // With short strides the run with all searches may be the first to end.
    let short = |inputs, stride| {
        let mut shortcut = Shortcut::new(program, inputs);
        std::iter::repeat_with(|| shortcut.run(stride)).flatten().next().unwrap()
    };
    let assert_agrees = |short: &Stop, plain: &Stop| {
        // A search that cannot tell makes a plain run give up, though a later one may be able to.
        let gives_up = matches!(plain, Stop::End(End::Unsupported { .. }));
        let agrees = short == plain || is_loss(short) && is_loss(plain) || gives_up;
        assert!(agrees, "seed {seed}: {short:?} for {plain:?}:\n{source}");
    };
    let [_, without_inputs] = [1 + seed % 7, u64::MAX].map(|stride| {
        assert_agrees(&short(Inputs::Zero, stride), &plain[0]);
        let stop = short(Inputs::Unknown, stride);
        if stop != Stop::Abandoned {
            plain.iter().for_each(|plain| assert_agrees(&stop, plain));
        }
        stop
    });
    without_inputs
}

fn options(seed: u64) -> Options {
    let cleanup = Subproperties::of(&[Subproperty::ValidMemcleanup]);
    let checked = if seed % 3 == 2 { cleanup } else { Subproperties::MEMORY_SAFETY };
    Options { checked, ..Options::default() }
}

#[test]
fn it_ends_as_every_plain_run_does_or_is_abandoned() {
    let mut endings = BTreeSet::new();
    for seed in seeds(60) {
        let source = source(&mut Rng::with_seed(seed));
        let program = frontend::load_text(&source, &options(seed)).unwrap();
        endings.insert(match compare(&program, seed, &source) {
            Stop::Abandoned => "an input",
            Stop::End(End::Exit) => "an exit",
            stop if is_loss(&stop) => "a loss",
            _ => "another end",
        });
    }
    assert_eq!(endings.len(), 4, "{endings:?}");
}

/// These keep their pointers in all kinds of objects.
#[test]
fn it_ends_as_the_programs_do_that_the_sanitizers_judge() {
    let mut losses = 0;
    for case in seeds(32).map(Case::perhaps_faulty).filter(|it| it.theme == Theme::HeapGraph) {
        let source = case.inputs.iter().fold(case.single_run(), |text, input| {
            text.replacen("__VERIFIER_nondet_int()", &input.to_string(), 1)
        });
        let options = Options { data_model: case.model, ..options(case.seed) };
        if let Ok(program) = frontend::load_text(&source, &options) {
            losses += usize::from(is_loss(&compare(&program, case.seed, &source)));
        }
    }
    assert!(losses > 0);
}

#[test]
fn uninitialised_pointers_that_only_searches_read_are_no_inputs() {
    let source = "void *malloc(unsigned long), free(void *);
        int main(void) {
          for (int i = 1; i % 5; i++) {
            void *old, **new = malloc(2 * sizeof *new);
            for (int j = i; j % 3; j++) {}
            old = new[0] = malloc(1);
            for (int j = i; j % 3; j++) {}
            free(old), free(new);
          }
        }";
    let program = frontend::load_text(source, &options(0)).unwrap();
    assert!(!program.inputs.is_empty() && !program.heap.searches.is_empty());
    assert_eq!(compare(&program, 0, source), Stop::End(End::Exit));
}
