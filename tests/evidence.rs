//! What comes with a verdict: the explanation, a harness that gcc confirms, and the witness.

use std::process::Command;

use crate::common::{Folder, Output, PRELUDE};
use serde_yaml::Value;

/// The body's first line is line 2 of the file.
fn verify(source: &str, arguments: &[&str]) -> (Folder, Output) {
    let folder = Folder::new();
    folder.write("a.c", format!("{PRELUDE}{source}"));
    let output = folder.farreach(&[&["a.c"], arguments].concat());
    (folder, output)
}

fn verify_property(source: &str, property: &str) -> (Folder, Output) {
    let elsewhere = Folder::new();
    verify(
        source,
        &["--spec", elsewhere.path().join(elsewhere.property(property)).to_str().unwrap()],
    )
}

/// What the program says on standard error under the command at the top of the harness.
fn run_with_harness(folder: &Folder) -> String {
    let harness = folder.read("output/harness.c");
    let command = harness.lines().nth(1).unwrap().trim_start_matches([' ', '*']);
    let script = command.replace("FILE harness.c && ", "a.c output/harness.c && timeout 60 ");
    let output = Command::new("sh").args(["-c", &script]).current_dir(folder.path()).output();
    String::from_utf8_lossy(&output.unwrap().stderr).into_owned()
}

#[track_caller]
fn assert_reproduced(source: &str, arguments: &[&str]) -> (Folder, Output) {
    let (folder, output) = verify(source, arguments);
    assert_eq!(output.verdict(), "false", "{output}");
    let said = run_with_harness(&folder);
    assert!(
        said.starts_with("reach_error was called"),
        "{said}\n{}",
        folder.read("output/harness.c")
    );
    (folder, output)
}

fn witness(folder: &Folder) -> Value {
    serde_yaml::from_str::<Value>(&folder.read("output/witness.yml")).unwrap()[0].clone()
}

/// Each as `action type line:column constraint`.
fn waypoints(folder: &Folder) -> Vec<String> {
    let describe = |item: &Value| {
        let waypoint = &item["waypoint"];
        let text = |value: &Value| value.as_str().unwrap_or("").to_string();
        let [line, column] =
            ["line", "column"].map(|key| waypoint["location"][key].as_u64().unwrap());
        let (action, kind) = (text(&waypoint["action"]), text(&waypoint["type"]));
        format!("{action} {kind} {line}:{column} {}", text(&waypoint["constraint"]["value"]))
    };
    let witness = witness(folder);
    let segments = witness["content"].as_sequence().unwrap().iter();
    segments.flat_map(|segment| segment["segment"].as_sequence().unwrap()).map(describe).collect()
}

fn invariants(folder: &Folder, kind: &str) -> Vec<String> {
    let content = witness(folder)["content"].as_sequence().unwrap().clone();
    let wanted = content.iter().map(|item| &item["invariant"]).filter(|it| it["type"] == kind);
    wanted.map(|invariant| invariant["value"].as_str().unwrap().to_string()).collect()
}

#[test]
fn inputs_come_in_order_in_the_report_the_witness_and_the_harness() {
    let source = "int main(void) {
for (int i = 0; i < 2; i++) {
int digit = __VERIFIER_nondet_int();
if (digit != 7 - 10 * i) return 0;
}
reach_error();
}";
    let (folder, output) = assert_reproduced(source, &[]);
    assert!(
        output.stdout.contains("digit = 7, -3") && output.stdout.contains("a.c:7:1"),
        "{output}"
    );
    let result = |value| format!("follow function_return 4:35 \\result == {value}");
    assert_eq!(waypoints(&folder), [result(7), result(-3), "follow target 7:1 ".into()]);
    assert_eq!(witness(&folder)["metadata"]["format_version"], "2.0");
}

#[test]
fn a_plain_assignment_is_stated_of_its_variable_only_where_that_always_follows() {
    let source = "int main(void) {
int x, y = 0;
x = __VERIFIER_nondet_int();
if (x == 5)
y = __VERIFIER_nondet_int();
if (y == 6) reach_error();
}";
    let (folder, _) = verify(source, &[]);
    let result = "follow function_return 6:27 \\result == 6";
    assert_eq!(waypoints(&folder), ["follow assumption 5:1 x == 5", result, "follow target 7:13 "]);
}

#[test]
fn a_harness_supplies_every_type_in_both_data_models() {
    let source = "char __VERIFIER_nondet_char(void); long __VERIFIER_nondet_long(void);
unsigned long long __VERIFIER_nondet_ulonglong(void);
float __VERIFIER_nondet_float(void); double __VERIFIER_nondet_double(void);
int main(void) {
  if (__VERIFIER_nondet_char() == -128 && __VERIFIER_nondet_long() == -2147483647 - 1
      && __VERIFIER_nondet_ulonglong() == -2ULL && __VERIFIER_nondet_bool()
      && __VERIFIER_nondet_float() == 1.5f && __VERIFIER_nondet_double() == -0.375)
    reach_error();
}";
    for model in ["ILP32", "LP64"] {
        let (_, output) = assert_reproduced(source, &["--data-model", model]);
        assert!(output.stdout.contains("= -0.375"), "{output}");
    }
}

#[test]
fn the_harness_of_a_32_bit_program_rounds_each_float_operation() {
    let source = "float __VERIFIER_nondet_float(void);
int main(void) {
  float x = __VERIFIER_nondet_float();
  if (x == 16777216.0f && x + 1.0f == x) reach_error();
}";
    assert_reproduced(source, &["--data-model", "ILP32"]);
}

#[test]
fn a_harness_passes_the_entry_function_its_arguments() {
    assert_reproduced("int main(int argc, char **argv) { if (argc == 3) reach_error(); }", &[]);
    let source = "void f(int a, long b) { if (a == -5 && b == 1L << 40) reach_error(); }";
    assert_reproduced(source, &["--entry", "f"]);
    assert_reproduced(&format!("{source} int main(void) {{ return 0; }}"), &["--entry", "f"]);
}

#[test]
fn the_harness_and_the_witness_of_a_deep_bug_stay_small() {
    let source = "int main(void) {
  int count = 0;
  while (count < 40000000 && __VERIFIER_nondet_bool()) count++;
  if (count == 30000000) reach_error();
}";
    for engine in ["irw", "template"] {
        let (folder, output) = assert_reproduced(source, &["--engine", engine]);
        assert!(output.stdout.contains("30,000,001 loop steps"), "{output}");
        assert!(folder.read("output/harness.c").len() < 3000);
        let first = "follow function_return 4:53 \\result == 1";
        assert_eq!(waypoints(&folder), [first, "follow target 5:26 "]);
    }
}

#[test]
fn one_waypoint_states_any_number_of_equal_inputs() {
    let source = "int main(void) {
for (int i = 0; i < 1000000; i++)
if (__VERIFIER_nondet_int() != 3) return 0;
if (__VERIFIER_nondet_int() == 7) reach_error();
}";
    let expected = [
        "follow function_return 4:27 \\result == 3",
        "avoid function_return 4:27 \\result != 3",
        "follow function_return 5:27 \\result == 7",
        "follow target 5:35 ",
    ];
    assert_eq!(waypoints(&verify(source, &["--engine", "acceleration"]).0), expected);
}

#[test]
fn a_deep_bug_among_several_errors_has_the_right_line() {
    let source = "int main(void) {
  long total = 0;
  for (long i = 0; i < 1000000; i++)
    for (long j = 0; j < 1000000; j++) total++;
  if (total < 0) reach_error();
  if (total == 1000000000000) reach_error();
}";
    let (_, output) = verify(source, &[]);
    assert!(output.stdout.contains("at a.c:7:") && !output.stdout.contains("instead"), "{output}");
}

#[test]
fn an_error_in_a_helper_is_shown_with_its_call() {
    let source = "void require(int holds) { if (!holds) reach_error(); }
int main(void) {
  require(1);
  require(__VERIFIER_nondet_int());
}";
    let (folder, output) = verify(source, &[]);
    assert!(output.stdout.contains("called from a.c:5:3"), "{output}");
    assert_eq!(waypoints(&folder)[1..], ["follow target 2:39 "]);
}

#[test]
fn uninitialised_is_said_only_when_it_matters() {
    let (_, output) = verify("int main(void) { int x; if (x == 77) reach_error(); }", &[]);
    assert!(output.stdout.contains("depends on uninitialised memory (x)"), "{output}");
    let harmless = "int main(void) { unsigned x; int y = __VERIFIER_nondet_int(); x++;
        if (y == 3) reach_error(); return x; }";
    let (_, output) = assert_reproduced(harmless, &[]);
    assert!(!output.stdout.contains("uninitiali"), "{output}");
}

#[test]
fn an_input_with_a_name_that_the_source_lacks_is_explained() {
    let source = "void *malloc(unsigned long); struct node { int key; struct node *next; };
        int main(void) { struct node *p = malloc(sizeof *p); int own$name;
          if (p->key == 5 && !p->next && own$name == 7) reach_error(); }";
    let (folder, output) = verify(source, &["--report", "--sarif"]);
    let files = ["output/report.html", "output/report.sarif"].map(|name| folder.read(name));
    for text in files.iter().chain([&output.stdout]) {
        assert!(text.contains("p$block.key") && text.contains("own$name"), "{text}");
        assert!(text.contains("`key` in the block allocated for `p`"), "{text}");
        assert!(text.contains("the object that `next` in the block allocated for `p`"), "{text}");
        assert!(!text.contains("bookkeeping"), "{text}");
    }
}

#[test]
fn an_overflow_names_its_operation() {
    let deep = "int main(void) {\n  long long ticks = 0;\n  for (;;) ticks += 2;\n}";
    let (folder, output) = verify_property(deep, "no-overflow");
    assert!(output.stdout.contains("9223372036854775806 + 2 does not fit in 64 bits"), "{output}");
    assert!(output.stdout.ends_with("Verdict: false(no-overflow)\n"), "{output}");
    assert_eq!(waypoints(&folder), ["follow target 4:12 "]);

    let short = "int main(void) { int x = __VERIFIER_nondet_int(); return x < 0 ? -x : x; }";
    let (folder, output) = verify_property(short, "no-overflow");
    assert!(output.stdout.contains("-(-2147483648) does not fit in 32 bits"), "{output}");
    assert!(run_with_harness(&folder).contains("negation of -2147483648"));
}

#[test]
fn the_target_of_an_overflow_is_its_full_expression() {
    // Each overflows in the expression that starts at the `@`.
    for statement in [
        "return @x + 1;",
        "return @(x + 1);",
        "int y = x / 2, z = @x + 1, w = y - 1; return z + w;",
        "int low[2] = @{0, x + 1}; return low[1];",
        "char *p = @x + 1 ? 0 : \"\"; return !p;",
        "if (@(x + 1) / 2 == 7) return 1;",
        "if (@x * x == 7) return 1;",
        "@x *= 2; return x;",
        "for (int i = @x + 1; i < 0; i++) abort();",
        "for (int i = 0; i < 3; @i++, x++) if (!x) abort();",
    ] {
        let code = statement.replace('@', "");
        let source = format!("int main(void) {{ int x = __VERIFIER_nondet_int();\n{code}\n}}");
        let (folder, output) = verify_property(&source, "no-overflow");
        let target = format!("follow target 3:{} ", statement.find('@').unwrap() + 1);
        assert_eq!(waypoints(&folder).last(), Some(&target), "{statement}\n{output}");
    }
}

#[test]
fn invariants_are_c_that_holds_at_every_visit_of_every_inlined_copy() {
    let program = |check: &str| {
        format!(
            "int twice(int n) {{ int i = 0, sum = 0;
               while ({check} i < n) {{ i++; sum += 2; }}
               return sum; }}
             int main(void) {{ if (twice(50000000) + twice(60000000) != 220000000) reach_error(); }}"
        )
    };
    let (folder, output) = verify(&program(""), &["--engine", "invariants"]);
    assert_eq!(output.verdict(), "true", "{output}");
    let [invariant] = &invariants(&folder, "loop_invariant")[..] else { panic!("{output}") };
    assert!(invariant.contains("sum"), "{invariant}");
    let checked = program(&format!("({invariant}) ? 0 : (abort(), 0),"));
    folder.write("b.c", format!("{PRELUDE}void reach_error(void) {{ abort(); }}\n{checked}"));
    let script = "gcc -O1 -fsanitize=undefined -fno-sanitize-recover b.c && ./a.out";
    let status = Command::new("sh").args(["-c", script]).current_dir(folder.path()).status();
    assert!(status.unwrap().success(), "{invariant}");
}

#[test]
fn termination_witnesses_have_cycles_and_transition_invariants() {
    let program = |step| {
        format!(
            "int main(void) {{\nint x = __VERIFIER_nondet_int();\nwhile (x > 0) x -= {step};\n}}"
        )
    };
    let (folder, output) = verify_property(&program("x != 9"), "termination");
    assert!(output.stdout.ends_with("Verdict: false(termination)\n"), "{output}");
    assert!(output.stdout.contains("unbounded"), "{output}");
    assert_eq!(waypoints(&folder)[1], "cycle branching 4:1 true");
    assert_eq!(witness(&folder)["metadata"]["format_version"], "2.1");
    assert!(!folder.path().join("output/harness.c").exists());

    let (folder, output) = verify_property(&program("1"), "termination");
    assert_eq!(output.verdict(), "true", "{output}");
    assert!(invariants(&folder, "loop_transition_invariant")[0].contains("\\at(x, AnyPrev)"));
}
