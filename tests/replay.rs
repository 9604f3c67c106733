//! Random programs that reach the error for just one choice of their inputs. farreach has to find
//! it, and gcc's build has to reach the error with farreach's harness. So gcc confirms all that
//! farreach computed on the way.

use std::process::Command;

use fastrand::Rng;
use itertools::Itertools;

use crate::common::Folder;
use crate::seeds::seeds;

const PRELUDE: &str = "#include <stdlib.h>
void reach_error(void); unsigned nondet_uint(void);
unsigned checksum;
#define MIX(...) (checksum = checksum * 31 + (unsigned)(__VA_ARGS__))\n";

/// Only the checksum that the program has computed gets past this.
const FINISH: &str = "if (nondet_uint() == checksum) reach_error();";

/// `generate` gives a program, and farreach's flags for it.
fn replay_all(count: u64, generate: fn(&mut Rng) -> (String, &'static str)) {
    for seed in seeds(count) {
        let (mut random, folder) = (Rng::with_seed(seed), Folder::new());
        let (program, flags) = generate(&mut random);
        folder.write("a.c", format!("{PRELUDE}{program}"));
        let model = if random.bool() { "ILP32" } else { "LP64" };
        let arguments = ["a.c", "--data-model", model].into_iter().chain(flags.split_whitespace());
        let output = folder.farreach(&arguments.collect_vec());
        assert_eq!(output.verdict(), "false", "seed {seed}, {model}:\n{program}\n{output}");
        let harness = folder.read("output/harness.c");
        let command = harness.lines().find_map(|line| line.strip_prefix(" *     ")).unwrap();
        let command = command.replace("FILE harness.c", "-w a.c output/harness.c");
        let replay = Command::new("sh").args(["-c", &command]).current_dir(folder.path()).output();
        let printed = String::from_utf8(replay.unwrap().stderr).unwrap();
        assert!(
            printed.contains("reach_error was"),
            "seed {seed}:\n{program}\n{harness}\n{printed}"
        );
    }
}

fn choose<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

/// Declares a member, and adds conditions that hold for just one value of each scalar that they name.
fn member(
    random: &mut Rng,
    name: &str,
    path: &str,
    depth: u8,
    conditions: &mut Vec<String>,
) -> String {
    let (path, small) = (format!("{path}.{name}"), random.i8(..));
    let (declaration, condition) = match random.u8(..if depth == 0 { 8 } else { 10 }) {
        0 => (format!("_Bool {name}"), format!("{path} == {}", small & 1)),
        1 => (format!("int {name} : 9"), format!("{path} == {small}")),
        2 => (format!("char *{name}"), format!("!{path} == {}", small & 1)),
        3 => (
            format!("{} {name}", choose(random, &["float", "double"])),
            format!("{path} == {small}"),
        ),
        4 => {
            let length = [2, 3, 70][random.usize(..3)];
            (format!("short {name}[{length}]"), format!("{path}[{}] == {small}", length % 7 % 2))
        }
        5 => (
            format!("union {{ char low; long long all; }} {name}"),
            format!("{path}.low == {small} && {path}.all >> 8 == 77"),
        ),
        6 | 7 => {
            (format!("{} {name}", choose(random, &["char", "long"])), format!("{path} == {small}"))
        }
        8 => return format!("{} {name};", record(random, &path, depth - 1, conditions)),
        _ => {
            return format!(
                "{} {name}[2];",
                record(random, &format!("{path}[1]"), depth - 1, conditions)
            );
        }
    };
    conditions.push(condition);
    declaration + ";"
}

fn record(random: &mut Rng, path: &str, depth: u8, conditions: &mut Vec<String>) -> String {
    let mut members = (0..random.u8(1..4))
        .map(|index| member(random, &format!("m{index}"), path, depth, conditions));
    format!("struct {{ {} }}", members.join(" "))
}

#[test]
fn objects_take_any_contents() {
    replay_all(15, |random| {
        let mut conditions = Vec::new();
        let ty = record(random, "(*p)", 2, &mut conditions);
        let check = format!("if (p && {}) reach_error();", conditions.join(" && "));
        let (function, flags) = [
            ("T nondet_t(void); int main(void) { T t = nondet_t(), *p = &t;", ""),
            ("int main(void) { T t = {0}, *p = &t; klee_make_symbolic(p, sizeof t, \"t\");", ""),
            ("int main(void) { T t[2] = {0}, *p = t + 1; __CPROVER_havoc_slice(t, sizeof t);", ""),
            ("T f(char *unused, T *p, long *n) { if (!n || *n != 5) abort();", "--entry f"),
            (
                "void f(double x, T t, int n) { T *p = &t; if (n != 5 || x != 2) abort();",
                "--entry f",
            ),
        ][random.usize(..5)];
        (format!("typedef {ty} T;\n{function}\n{check} }}\n"), flags)
    });
}

#[test]
fn pointer_predicates_agree_with_the_sanitizer() {
    replay_all(4, |random| {
        let pointer = |random: &mut Rng| {
            let object = choose(random, &["local", "global", "block", "sized", "freed"]);
            format!("{object} + {}", random.u8(..9))
        };
        let question = |_| {
            let (first, second, size) = (pointer(random), pointer(random), random.u8(1..12));
            match random.u8(..7) {
                0 => format!("__CPROVER_w_ok({first}, (size_t){size})"),
                1 => format!("__CPROVER_same_object({first}, {second})"),
                2 => format!("__CPROVER_POINTER_OFFSET({first})"),
                3 => format!("__CPROVER_OBJECT_SIZE({first})"),
                4 => format!("__CPROVER_DYNAMIC_OBJECT({first})"),
                _ => format!("__CPROVER_r_ok({first}, (size_t){size})"),
            }
        };
        let questions = (0..30).map(question).map(|it| format!("MIX({it});\n")).join("");
        let program = format!(
            "char global[11];
            int main(void) {{
              int n = klee_range(13, 14, \"n\");
              char local[10], *block = malloc(12), *sized = malloc(n), *freed = malloc(9);
              free(freed);
              {questions} {FINISH}
            }}"
        );
        (program, "")
    });
}

/// gcc's build gets the same formula with the quantifier spelt out over all values of the type.
#[test]
fn quantifiers_range_over_their_whole_type() {
    replay_all(3, |random| {
        let formula = |_| {
            let (ty, first) = [("signed char", -128), ("unsigned char", 0)][random.usize(..2)];
            let [low, high, divisor] =
                [random.u16(..9), [3, 8, 300][random.usize(..3)], random.u16(1..9)];
            let lower = choose(random, &["L <= i", "(L < i)", "i >= L", "i > L"])
                .replace('L', &low.to_string());
            let upper = format!("i {} {high}", choose(random, &["<", "<="]));
            let guard = match random.u8(..3) {
                0 if first == 0 => upper,
                1 => format!("({upper} && {lower})"),
                _ => format!("{lower} && {upper}"),
            };
            let body =
                format!("i % {divisor} {} {}", choose(random, &["==", "!=", "<"]), random.u8(..8));
            let (quantified, witness, sign) = match random.bool() {
                true => {
                    (format!("forall {{ {ty} i; {guard} ==> {body} }}"), format!("!({body})"), "!")
                }
                false => (format!("exists {{ {ty} i; {guard} && {body} }}"), body, ""),
            };
            format!(
                "#ifdef QUANTIFIED\nMIX(__CPROVER_{quantified});\n#else\n\
                 MIX({sign}({{ int found = 0; for (int i = {first}; i < {first} + 256; i++) \
                 found |= {guard} && {witness}; found; }}));\n#endif\n"
            )
        };
        (format!("int main(void) {{\n{}{FINISH} }}", (0..20).map(formula).join("")), "-DQUANTIFIED")
    });
}

/// C that lang-c cannot parse, or that cannot be typed.
const UNREADABLE: [&str; 6] = [
    "{ _Complex double z = 1; MIX(__real__ z); }",
    "MIX(__imag__ checksum);",
    "while (__real__ checksum) { MIX(1); }",
    "{ for (int i = __real__ 1; i; i--) MIX(2); }",
    "{ int inner(int x) { return x; } MIX(inner(1)); }",
    "{ int v __attribute__((vector_size(16))) = {1}; MIX(v[0]); }",
];

fn extension(random: &mut Rng) -> String {
    let types = ["char", "const int", "int", "long long", "double", "int[2]", "int *", "struct s"];
    let (first, second, small) = (choose(random, &types), choose(random, &types), random.u8(..4));
    match random.u8(..11) {
        9 => format!(
            "{{ typedef __typeof__({first}) A __attribute__((aligned(1 << {small}))); A a, *p; struct {{ char c; A a; }} v;\n\
             MIX(sizeof v + 3 * _Alignof(A) + 5 * __alignof__ (a) + 7 * __alignof__(*p) + _Generic(&a, __typeof__({first}) *: 1, default: 0)); }}"
        ),
        10 => format!(
            "{{ _Static_assert(1); static char c = \"\\e\\%\\x1\\d\"[{small}]; MIX(c + !absent); }}"
        ),
        0 => format!("MIX(__builtin_types_compatible_p({first}, {second}));"),
        1 => format!(
            "{{ __typeof__({first}) a$b<:2:>; MIX(__alignof__(a$b[0]) * _Alignof({second})); }}"
        ),
        2 => format!(
            "{{ struct <% char c; {} m %> v; MIX(__alignof__(v.m)); }}",
            first.trim_end_matches("[2]")
        ),
        3 => format!(
            "MIX(sizeof(struct {{ char c; _Alignas({first}) char d; char e __attribute__((aligned(sizeof({second}) & -sizeof({second})))); }}));"
        ),
        4 => format!(
            "MIX(sizeof(struct {{ int a : {small} + 1; __attribute__((aligned(4 << {small}))) int b : 9; }}));"
        ),
        5 => format!("MIX(sizeof ({first}){{0}} + ((union {{ char c; int i; }}){small}).i);"),
        6 => format!(
            "{{ enum {{ E = {small} ?: 9, O = (size_t)&((struct s *)0)->a[{small}] }}; MIX(E * O); }}"
        ),
        7 => "MIX(__builtin_offsetof(struct s, a[checksum % 4]));".into(),
        _ => format!(
            "{{ static int n = (int){{{small}}}; __typeof__(T) t = (_Alignof(T[3])); MIX(t + hide(n++) + other_name(2)); }}"
        ),
    }
}

fn statement(random: &mut Rng, depth: u8) -> String {
    let mut inner = || statement(random, depth.saturating_sub(1));
    let [first, second] = if depth == 0 { Default::default() } else { [inner(), inner()] };
    let unreadable = choose(random, &UNREADABLE);
    match random.u8(if depth == 0 { 0..2 } else { 2..7 }) {
        0 => extension(random),
        1 => format!("{{ if (never) {unreadable} }}"),
        2 => format!("if (never) {unreadable} else {{ {first} {second} }}"),
        3 => format!("if (checksum & 1) {first} else {second}"),
        4 => format!(
            "switch (checksum & 1) {{ case 2: {unreadable} case 0: {first} default: {second} }}"
        ),
        5 => format!("do {{ {first} if (!never) break; {unreadable} {second} }} while (1);"),
        _ => format!("{{ {first} {second} }}"),
    }
}

#[test]
fn extensions_are_read_and_unreadable_code_stops_nothing() {
    replay_all(10, |random| {
        let body = (0..4).map(|_| statement(random, 3)).join("\n");
        let program = format!(
            "typedef int T; struct s {{ char c; short a[5]; }}; int never;
            #pragma weak absent
            void absent(void);
            int unused = __real__ 1;
            int hide(int T) {{ return (T) - 1; }}
            int other_name(int) __attribute__((alias(\"hide\")));
            int main(void) {{\n{body}\n{FINISH} }}"
        );
        (program, "")
    });
}
