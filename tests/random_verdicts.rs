//! Random programs with two small inputs never get a verdict that running them all contradicts.

use crate::common::{Folder, PRELUDE};
use crate::random::{Generator, VARIABLES, run_with_gcc};
use crate::seeds::seeds;

const ENGINES: [&str; 2] = ["auto", "unrolling"];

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
            decided += usize::from(output.verdict() == expected);
        }
    }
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
