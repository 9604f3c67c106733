//! Random nests of loops, unwound and interpreted.

use fastrand::Rng;
use itertools::{Itertools, iproduct};

use super::{Stepper, Term, Unwinding};
use crate::agreement::seeds::seeds;
use crate::analysis::bounded;
use crate::frontend::{self, Options};
use crate::logic::Model;
use crate::program::interpreter::{Interpreter, Stop};

/// Each turn of a loop, each jump and each call takes one unit, so that all runs end.
const FUEL: usize = 4;

fn statement(random: &mut Rng, depth: u8, is_in_loop: bool) -> String {
    let (mark, label) = (random.u8(1..7), random.u8(..2));
    let mut block = |is_in_loop| (0..2).map(|_| statement(random, depth - 1, is_in_loop)).join(" ");
    let [body, branch] = [true, is_in_loop].map(|it| if depth > 0 { block(it) } else { "".into() });
    match random.u8(if depth == 0 { 0..7 } else { 4..14 }) {
        0 if is_in_loop => "if (input()) break;".into(),
        1 if is_in_loop => "if (input()) continue;".into(),
        2 => format!("if (input() && fuel-- > 0) goto label{label};"),
        3 if mark < 3 => "descend();".into(),
        3 => "trace += 6 / (input() + input() + input());".into(),
        0..7 => format!("trace = (3 * trace + {mark}) % 7;"),
        7..10 => format!("while (input() && fuel-- > 0) {{ {body} }}"),
        10 => format!("do {{ {body} }} while (input() && fuel-- > 0);"),
        11 => format!("for (int i = 0; i < 2 && fuel-- > 0; i++) {{ {body} }}"),
        _ => format!("if (input()) {{ {branch} }}"),
    }
}

/// The line on which a run ends tells which way it has taken.
fn program(random: &mut Rng) -> String {
    let [a, b, c] = [2, 1, 1].map(|depth| statement(random, depth, false));
    let ends = (0..7).map(|value| format!("if (trace == {value}) reach_error();")).join("\n");
    format!(
        "_Bool input(void); void reach_error(void); int fuel = {FUEL}, trace;
        void descend(void) {{ if (input() && fuel-- > 0) {{ descend(); trace++; }} }}
        int main(void) {{ label0: {a}
            while (input() && fuel-- > 0) {{ {b} do {{ label1: {c} }} while (input() && fuel-- > 0); }}
            {ends} }}"
    )
}

#[test]
fn each_run_ends_as_in_the_interpreter_or_is_cut_off() {
    let (mut ended, mut cut_off) = (0, 0);
    for seed in seeds(100) {
        let mut random = Rng::with_seed(seed);
        let source = program(&mut random);
        let program = &frontend::load_text(&source, &Options::default()).unwrap();
        let stepper = Stepper::new(program);
        let bounds = program
            .loop_ids()
            .map(|_| random.choice([0, 1, 2, 2, 3, 3, 4, 4]).unwrap())
            .collect_vec();
        let mut turns = 0..60;
        let unwinding = Unwinding::new(&stepper, &mut |turn| {
            turn.taken < bounds[turn.head.index()] && turns.next().is_some()
        });
        let inputs = iproduct!(program.input_ids(), 0..unwinding.runs.depth)
            .map(|(input, depth)| unwinding.runs.input(input, depth))
            .filter(|input| !input.is_array())
            .collect_vec();
        for _ in 0..10 {
            let model: Model =
                inputs.iter().map(|&input| (input, Term::number(random.u8(..2)))).collect();
            let ends = unwinding.endings.iter().filter(|ending| model.satisfies(ending.guard()));
            let ends = ends.map(|ending| Stop::End(ending.end.clone())).collect_vec();
            let cuts = unwinding.cut_off.iter().filter(|&&cut| model.satisfies(cut)).count();
            assert_eq!(ends.len() + cuts, 1, "seed {seed}:\n{source}");
            if let Some(end) = ends.first() {
                let run = bounded::run(program, &unwinding.runs, &model);
                let actual = Interpreter::new(program).run(&mut run.replay(program), u64::MAX);
                assert_eq!(actual.as_ref(), Some(end), "seed {seed}:\n{source}");
            }
            (ended, cut_off) = (ended + ends.len(), cut_off + cuts);
        }
    }
    assert!(ended > 0 && cut_off > 0);
}
