//! The paper's own witnesses pass the checker, and each of its algorithms decides some program.

use std::path::Path;

use crate::common::{Folder, Output, PRELUDE};

/// One of the paper's examples. The program has a variable for the paper's location, so that each
/// row of the paper's table is a piece. The ranks are divided by the paper's ε.
struct Example {
    program: &'static str,
    flags: &'static [&'static str],
    witness: &'static str,
}

const FIGURE_2: &str = "
    void program(double x, double y) {
      if (x < 10 || y < 10) return;
      for (int at = 1; at != 4;) {
        if (at == 1) at = x >= y ? 4 : __VERIFIER_nondet_bool() ? 2 : 3;
        else { x += at == 2 ? 10 : 5; at = 4; }
      }
      if (x >= y + LEAD) reach_error();
    }";

const EXAMPLE_5: Example = Example {
    program: "
    void program(double x, double y, double z) {
      if (x < 0 || y < 0 || z < 0) return;
      for (int at = 1; at != 4;) {
        if (at == 1) at = x < y ? 4 : __VERIFIER_nondet_bool() ? 2 : 3;
        else if (at == 2) { x += 1; y += 2; at = 1; }
        else { x += z; y += z; z -= 1; at = 1; }
      }
      if (x < 0) reach_error();
    }",
    flags: &[],
    witness: "
    start: {choices: {program.input1: '0', program.input2: '0', program.input3: '0'}}
    pieces:
    - loop: program.loop1
      region: at == 1 && -10 <= x && x <= 0 && -10 <= y && y <= 0 && -10 <= z && z <= 0
        && (x == y - 1 || x == y && y == -z * (z + 1) / 2)
      rank: [2 * (100 + x - y + z)]
      next: {choices: {program.input4: 'x <= -2 ? 1 : 0'}}
    - loop: program.loop1
      region: at == 2 && -10 <= x && x <= -2 && z <= 0 && x == y && y == -z * (z + 1) / 2
      rank: [2 * (99.5 + z)]
    - loop: program.loop1
      region: at == 3 && -2 <= x && x <= 0 && z <= 0 && x == y && y == -z * (z + 1) / 2
      rank: [2 * (z + 99.5)]
    - {loop: program.loop1, region: at == 4 && x <= -0.5, rank: ['0']}",
};

const EXAMPLE_11: Example = Example {
    program: FIGURE_2,
    flags: &["-DLEAD=8"],
    witness: "
    start: {choices: {program.input1: '11', program.input2: '12'}}
    pieces:
    - loop: program.loop1
      region: at == 1 && y - 2 <= x && x <= y - 1
      rank: ['2']
      next: {choices: {program.input3: '1'}}
    - {loop: program.loop1, region: at == 2 && y - 2 <= x && x <= y - 1, rank: ['1']}
    - {loop: program.loop1, region: at == 3 && -1 >= 0, rank: ['-1']}
    - {loop: program.loop1, region: at == 4 && x >= y + 8, rank: ['0']}",
};

const UNIVERSAL_EXAMPLE_11: Example = Example {
    program: FIGURE_2,
    flags: &["-DLEAD=4", "--universal"],
    witness: "
    start: {choices: {program.input1: '11', program.input2: '11.55'}}
    pieces:
    - {loop: program.loop1, region: at == 1 && y - 0.6 <= x && x <= y - 0.5, rank: ['2']}
    - {loop: program.loop1, region: at == 2 && y - 0.6 <= x && x <= y - 0.5, rank: ['1']}
    - {loop: program.loop1, region: at == 3 && y - 0.6 <= x && x <= y - 0.5, rank: ['1']}
    - {loop: program.loop1, region: at == 4 && x >= y + 4.4, rank: ['0']}",
};

const EXAMPLE_14: Example = Example {
    program: "
    void program(double n) {
      if (n < 0) return;
      double i = 0, s = 0;
      for (int at = 1; at != 4;) {
        if (at == 1) at = i > n ? 4 : __VERIFIER_nondet_bool() ? 2 : 3;
        else { s += at == 2 ? 1 : 2; i += 1; at = 1; }
      }
      if (s >= 20) reach_error();
    }",
    flags: &["--universal"],
    witness: "
    start: {choices: {program.input1: '50'}}
    pieces:
    - loop: program.loop1
      region: at == 1 && n >= 50 && s >= i && i >= 0 && n + 1 >= i
      rank: [2 * (n + 1.5 - i)]
    - loop: program.loop1
      region: at == 2 && n >= 50 && s >= i && n >= i && i >= 0
      rank: [2 * (n + 1 - i)]
    - loop: program.loop1
      region: at == 3 && n >= 50 && s >= i && n >= i && i >= 0
      rank: [2 * (n + 1 - i)]
    - {loop: program.loop1, region: at == 4 && s >= 50, rank: ['0']}",
};

impl Example {
    fn check(&self, witness: &str) -> Output {
        let folder = Folder::new();
        folder.write("figure.c", format!("{PRELUDE}{}\n", self.program));
        folder
            .write("witness.yml", format!("format_version: 1\nproof:\n  reachability:{witness}\n"));
        let question = ["--arithmetic", "ideal", "--entry", "program"];
        folder
            .farreach(&[&["check", "figure.c", "witness.yml"][..], &question, self.flags].concat())
    }

    /// The witness is valid, and each replacement in it breaks the named condition.
    fn holds_until(&self, changes: &[(&str, &str, &str)]) {
        let output = self.check(self.witness);
        assert_eq!(output.status, Some(0), "{output}");
        for (old, new, condition) in changes {
            assert!(self.witness.contains(old), "{old}");
            let output = self.check(&self.witness.replacen(old, new, 1));
            assert_eq!(output.status, Some(1), "{new}: {output}");
            assert!(output.to_string().contains(&format!("{condition} fails")), "{new}: {output}");
        }
    }
}

#[test]
fn example_5() {
    EXAMPLE_5.holds_until(&[
        ("input3: '0'", "input3: '1'", "initiation"),
        ("x <= -2 ? 1", "x <= -1 ? 1", "consecution"),
        ("(99.5 + z)", "(99.75 + z)", "rank"),
        ("x <= -0.5", "x <= 0", "outcome"),
    ]);
}

#[test]
fn example_11() {
    EXAMPLE_11.holds_until(&[
        ("'12'", "'11.5'", "initiation"),
        ("input3: '1'", "input3: '0'", "consecution"),
        ("['2']", "['1.5']", "rank"),
        ("y + 8", "y + 7.9", "outcome"),
    ]);
}

#[test]
fn universal_example_11() {
    UNIVERSAL_EXAMPLE_11.holds_until(&[
        ("'11.55'", "'11.65'", "initiation"),
        ("y + 4.4", "y + 4.5", "consecution"),
        ("['2']", "['2'], next: {choices: {program.input3: '1'}}", "strategy"),
    ]);
}

#[test]
fn example_14() {
    EXAMPLE_14.holds_until(&[
        ("'50'", "'49'", "initiation"),
        ("s >= i && i >= 0", "i >= 0", "consecution"),
        ("n + 1.5 - i", "n + 1 - i", "rank"),
        ("s >= 50", "s >= 19", "outcome"),
    ]);
}

/// Runs a program of `tests/programs/paper` with its own flags and these.
fn run(folder: &Folder, name: &str, more: &[&str]) -> Output {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/programs/paper/{name}.c"));
    let source = std::fs::read_to_string(&file).unwrap();
    let flags = source.lines().find_map(|line| line.strip_prefix("// flags: ")).unwrap();
    let mut arguments = vec![file.to_str().unwrap()];
    arguments.extend(flags.split_whitespace().chain(more.iter().copied()));
    folder.farreach(&arguments)
}

fn statistic<'a>(output: &'a Output, name: &str) -> &'a str {
    let value = |line: &'a str| line.trim_start().strip_prefix(name)?.strip_prefix([' ', ':']);
    output.stdout.lines().find_map(value).unwrap_or_else(|| panic!("no {name} in {output}")).trim()
}

#[test]
fn each_theorem_and_rung_decides_a_program() {
    let cases = [
        ("seeded_rows", "k", "0"),
        ("unknown_row", "theorems", "Farkas"),
        ("handelman", "theorems", "Handelman"),
        ("putinar", "theorems", "Putinar"),
        ("nullstellensatz", "theorems", "Nullstellensatz"),
        ("singular_gram", "sums of squares", "1"),
        ("polynomial_row", "d", "2"),
        ("split_head", "regions", "2"),
        ("guessed_input", "choices", "guessed"),
        ("phases", "rung", "from a route"),
        ("quadratic_system", "rung", "full quadratic system"),
    ];
    for (name, column, value) in cases {
        let output = run(&Folder::new(), name, &["--stats"]);
        assert_eq!(output.verdict(), "false", "{name}: {output}");
        assert!(statistic(&output, column).contains(value), "{name}: {output}");
    }
}

#[test]
fn pinned_sizes_are_kept() {
    let output = run(&Folder::new(), "universal", &["--stats", "-k", "2", "-d", "1"]);
    assert_eq!((output.verdict(), statistic(&output, "k")), ("false", "2"), "{output}");
    let too_small = ["-k", "1", "-d", "1", "--upsilon", "0,0,1,0"];
    assert_eq!(run(&Folder::new(), "nullstellensatz", &too_small).verdict(), "unknown");
}

#[test]
fn an_unsatisfiable_complete_encoding_is_reported_and_is_not_true() {
    let output = run(&Folder::new(), "universal_escape", &[]);
    assert_eq!(output.verdict(), "unknown", "{output}");
    assert!(output.stdout.contains("linear witness with k = 1"), "{output}");
}

#[test]
fn the_system_and_the_constraints_can_be_dumped() {
    let folder = Folder::new();
    let output = run(&folder, "universal", &["--dump-system", "--dump-constraints"]);
    assert_eq!(output.verdict(), "false", "{output}");
    assert!(folder.read("output/system.txt").contains("stock := stock + 5"));
    assert!(folder.read("output/constraints.smt2").contains("(check-sat)"));
}
