//! Random programs with two small inputs never get a verdict that running them all contradicts. Nor
//! do those with memory errors and leaks get one that gcc's sanitizers contradict.

#[path = "../src/agreement/case.rs"]
#[allow(dead_code)]
mod case;
#[path = "../src/agreement/findings.rs"]
mod findings;
#[path = "../src/agreement/generator/mod.rs"]
#[allow(dead_code, unused_imports)]
mod generator;
#[path = "../src/agreement/native.rs"]
#[allow(dead_code)]
mod native;

use farreach::DataModel;

use crate::common::{Folder, PRELUDE};
use crate::random::{self, Generator, VARIABLES, run_with_gcc};
use crate::seeds::seeds;
use case::Case;

const ENGINES: [&str; 5] = ["auto", "unrolling", "exploration", "unwinding", "fuzzing"];

#[test]
fn verdicts_agree_with_gcc() {
    let mut decided = 0;
    for seed in seeds(16) {
        let mut generator =
            Generator { random: fastrand::Rng::with_seed(seed), allows_undefined: false };
        let watched = VARIABLES[generator.random.usize(..VARIABLES.len())];
        let body = generator.body();
        let function = format!(
            "unsigned char f(unsigned char x, unsigned char y) {{\n{body}return {watched};\n}}\n"
        );
        let results = results_of(&function);
        let (rare, _) = results
            .iter()
            .enumerate()
            .filter(|(_, count)| **count > 0)
            .min_by_key(|(_, count)| **count)
            .unwrap();
        let absent = results.iter().position(|&count| count == 0);
        for (value, expected) in
            [(rare, "false")].into_iter().chain(absent.map(|value| (value, "true")))
        {
            let folder = Folder::new();
            let main = format!(
                "int main(void) {{ unsigned char x = __VERIFIER_nondet_uchar(), y = __VERIFIER_nondet_uchar();\n\
                 if (f(x, y) == {value}) reach_error(); }}\n"
            );
            folder.write("program.c", format!("{PRELUDE}{function}{main}"));
            let engine = ENGINES[seed as usize % ENGINES.len()];
            let output = folder.farreach(&["program.c", "--engine", engine, "--timeout", "2"]);
            assert!(
                [expected, "unknown"].contains(&output.verdict()),
                "seed {seed}: {output}\n{function}{main}"
            );
            assert!(output.verdict() != "false" || output.tells_steps(), "seed {seed}: {output}");
            decided += usize::from(output.verdict() == expected);
        }
    }
    assert!(decided > 0);
}

#[test]
fn subproperties_agree_with_the_sanitizers() {
    let (mut decided, mut asked) = (0, 0);
    // Of each eight seeds in a row, this takes one: a faulty program four times in five.
    let cases = seeds(8)
        .map(|seed| Case::perhaps_faulty(8 * seed + seed % 4 * 2 + u64::from(seed % 5 != 0)));
    let (narrow, wide): (Vec<Case>, Vec<Case>) = cases.partition(|it| it.model == DataModel::Ilp32);
    for (cases, model) in
        [(narrow, "ILP32"), (wide, "LP64")].iter().filter(|(all, _)| !all.is_empty())
    {
        for (case, finding) in cases.iter().zip(findings::findings(cases)) {
            let (question, violated) = match case.seed / 8 % 3 {
                0 => (["--spec", "valid-memcleanup"], finding.under_memcleanup()),
                _ => (["--check", "all"], finding.under_all()),
            };
            let expected = violated.map_or("true".into(), |name| format!("false({name})"));
            let (folder, text) = (Folder::new(), case.single_run());
            folder.write("program.c", &text);
            let flags = ["program.c", "--data-model", model, "--cpu-limit", "2"];
            let output = folder.farreach(&[&flags[..], &question].concat());
            let is_right = output.stdout.ends_with(&format!("Verdict: {expected}\n"));
            let seed = case.seed;
            assert!(
                is_right || output.verdict() == "unknown",
                "seed {seed}: {expected}, {output}\n{text}"
            );
            (decided, asked) = (decided + usize::from(is_right), asked + 1);
        }
    }
    println!("{decided} of {asked} programs were decided");
    assert!(decided > 0);
}

/// How often the function gives each value.
fn results_of(function: &str) -> Vec<u32> {
    let main = "int printf(const char *, ...); int counts[256];
        int main(void) {
          for (int i = 0; i < 65536; i++) counts[f(i, i >> 8)]++;
          for (int i = 0; i < 256; i++) printf(\"%d \", counts[i]);
        }";
    let printed = run_with_gcc(&format!("{function}{main}"), "-m64");
    printed.split_whitespace().map(|count| count.parse().unwrap()).collect()
}
