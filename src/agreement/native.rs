//! Runs programs under gcc's sanitizers. Starting gcc costs more than compiling a small program, so
//! many programs share one executable.

use std::path::Path;
use std::process::Command;

use itertools::Itertools;

use super::case::{Case, gcc_flag};
use super::generator::PRELUDE;

const FLAGS: [&str; 7] = [
    "-w",
    "-fno-strict-aliasing",
    "-fsanitize=address,undefined,float-cast-overflow",
    // docs/c-support.md gives these a meaning.
    "-fno-sanitize=alignment,pointer-overflow,shift-base",
    "-fno-sanitize-recover=all",
    // These only shorten the compilation.
    "--param=asan-instrumentation-with-call-threshold=0",
    "-fno-asynchronous-unwind-tables",
];

/// Runs the programs from the one that the argument names, and prints a line as each one ends.
const DRIVER: &str = r#"
int atoi(const char *), dprintf(int, const char *, ...);
int main(int count, char **arguments) {
  for (int i = atoi(arguments[1]); i < sizeof cases / sizeof *cases; i++) {
    checksum = 0;
    cases[i].test(cases[i].x, cases[i].y);
    dprintf(1, "%llu\n", checksum);
  }
}
"#;

/// For each case its checksum, or else what gcc or a sanitizer has against it.
pub fn checksums(cases: &[Case]) -> Vec<Result<u64, String>> {
    let folder = tempfile::tempdir().unwrap();
    let binary = folder.path().join("cases");
    match compile(cases, ["", DRIVER], &[], &binary) {
        Ok(()) => run(&binary, cases.len()),
        Err(message) if cases.len() == 1 => vec![Err(message)],
        Err(_) => cases.chunks(cases.len().div_ceil(2)).flat_map(checksums).collect(),
    }
}

/// The cases all have one data model. The driver finds them in the array `cases`.
pub fn compile(
    cases: &[Case],
    [header, driver]: [&str; 2],
    flags: &[&str],
    binary: &Path,
) -> Result<(), String> {
    let programs = cases.iter().map(with_unique_names).join("");
    let row = |Case { seed, inputs: [x, y], .. }: &Case| format!("{{test_{seed}, {x}, {y}}}");
    let rows = cases.iter().map(row).join(",\n");
    let table = format!("struct {{ void (*test)(int, int); int x, y; }} cases[] = {{{rows}}};");
    let file = binary.with_extension("c");
    std::fs::write(&file, [PRELUDE, header, &programs, &table, driver].concat()).unwrap();
    let mut gcc = Command::new("gcc");
    gcc.args(FLAGS).args(flags).arg(gcc_flag(cases[0].model)).arg(file).arg("-o").arg(binary);
    let output = gcc.output().expect("gcc is installed");
    if output.status.success() { Ok(()) } else { Err(complaint(&output.stderr)) }
}

/// The program, between macros that append the seed to its names.
fn with_unique_names(Case { seed, source, .. }: &Case) -> String {
    let define = source.names.iter().map(|name| format!("#define {name} {name}_{seed}\n")).join("");
    let undefine = source.names.iter().map(|name| format!("#undef {name}\n")).join("");
    format!("{define}{}{undefine}", source.text)
}

fn run(binary: &Path, count: usize) -> Vec<Result<u64, String>> {
    let mut results = Vec::new();
    while results.len() < count {
        let mut command = Command::new(binary);
        command.arg(results.len().to_string()).env("ASAN_OPTIONS", "detect_leaks=0:symbolize=0");
        let output = command.output().unwrap();
        let lines = String::from_utf8_lossy(&output.stdout);
        results.extend(lines.lines().map(|line| Ok(line.parse().unwrap())));
        // The first program without a line was stopped. The next run starts after it.
        if results.len() < count {
            results.push(Err(complaint(&output.stderr)));
        }
    }
    results
}

/// The first line that names an error.
fn complaint(output: &[u8]) -> String {
    let output = String::from_utf8_lossy(output);
    output.lines().find(|line| line.to_lowercase().contains("error")).unwrap_or(&output).to_string()
}
