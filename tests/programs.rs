//! Each C file under `tests/programs` is a test. Its first lines say what to expect:
//!
//! ```c
//! // verdict: false             (or in full, such as false(valid-free))
//! // property: no-overflow      (optional)
//! // flags: --engine irw        (optional)
//! // report: text               (any number: the report has this text)
//! // not: text                  (any number: it does not)
//! // harness: text              (optional: the harness's command makes the program print this)
//! ```
//!
//! A program that checks itself with `CHECK`, and takes no input, also has to reach the error when
//! gcc compiles it.
//!
//! `NAME.v1.yml` beside `NAME.c` is a certificate of that format version, as a release wrote it.
//! Every later release has to accept it, so neither file may change.

mod common;

use std::path::Path;
use std::process::Command;

use common::Folder;
use libtest_mimic::{Arguments, Failed, Trial};

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs");
    let entries =
        |folder: &Path| std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = entries(&root).flat_map(|folder| entries(&folder)).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "c"));
    files.sort();
    let trials = files.into_iter().map(|file| {
        let name = file.strip_prefix(&root).unwrap().display().to_string();
        Trial::test(name, move || gets_its_verdict(&file))
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit();
}

fn gets_its_verdict(file: &Path) -> Result<(), Failed> {
    let source = String::from_utf8_lossy(&std::fs::read(file)?).into_owned();
    let headers = |key: &str| {
        let start = format!("// {key}: ");
        source.lines().filter_map(move |line| line.strip_prefix(&start))
    };
    let header = |key: &str| headers(key).next();
    let expected = header("verdict").ok_or("the file states no verdict")?.trim();
    let folder = Folder::new();
    let path = file.to_str().ok_or("the path is not UTF-8")?;
    let property = header("property").map(|property| folder.property(property.trim()));
    let mut arguments = vec![path];
    arguments.extend(property.into_iter().flat_map(|property| ["--spec", property]));
    let stored = file.with_extension("v1.yml");
    if let Some(stored) = stored.to_str().filter(|_| stored.exists()) {
        let output = folder.farreach(&[&["check"], &arguments[..], &[stored]].concat());
        if output.status != Some(0) {
            return Err(format!("the stored certificate is not accepted: {output}").into());
        }
    }
    arguments.extend(header("flags").into_iter().flat_map(str::split_whitespace));
    if expected == "unknown" && !arguments.contains(&"--timeout") {
        arguments.extend(["--timeout", "2"]);
    }
    let checks_itself = source.contains("CHECK(") && !source.contains("nondet");
    if checks_itself && expected == "false" && property.is_none() && !arguments.contains(&"ideal") {
        reaches_the_error_under_gcc(file, arguments.contains(&"ILP32"), &folder)?;
    }
    let output = folder.farreach(&arguments);
    if output.verdict() != expected && !output.stdout.ends_with(&format!("Verdict: {expected}\n")) {
        return Err(format!("expected {expected}, got {output}").into());
    }
    for (key, is_wanted) in [("report", true), ("not", false)] {
        if let Some(text) = headers(key).find(|text| output.stdout.contains(text) != is_wanted) {
            return Err(format!("{key}: {text}\n{output}").into());
        }
    }
    header("harness").map_or(Ok(()), |text| harness_prints(text, file, &folder))
}

fn harness_prints(text: &str, file: &Path, folder: &Folder) -> Result<(), Failed> {
    let harness = folder.read("output/harness.c");
    let command = harness.lines().find_map(|line| line.strip_prefix(" *     "));
    let command = command.ok_or("the harness names no command")?.replace("FILE", "\"$0\"");
    let mut shell = Command::new("sh");
    let output = shell
        .args(["-c", &command])
        .arg(file)
        .current_dir(folder.path().join("output"))
        .output()?;
    let printed = String::from_utf8_lossy(&output.stderr);
    match !output.status.success() && printed.contains(text) {
        true => Ok(()),
        false => Err(format!("`{command}` does not fail with {text}: {printed}").into()),
    }
}

fn reaches_the_error_under_gcc(file: &Path, is_ilp32: bool, folder: &Folder) -> Result<(), Failed> {
    let stub = folder.write("stub.c", "void _exit(int); void reach_error(void) { _exit(10); }");
    let binary = folder.path().join("program");
    let mut gcc = Command::new("gcc");
    gcc.args(["-w", "-msse2", "-mfpmath=sse", if is_ilp32 { "-m32" } else { "-m64" }]);
    let compiled = gcc.args([file, &stub]).args(["-lm", "-o"]).arg(&binary).output()?;
    if !compiled.status.success() {
        return Err(String::from_utf8_lossy(&compiled.stderr).into());
    }
    match Command::new(binary).output()?.status {
        status if status.code() == Some(10) => Ok(()),
        status => Err(format!("gcc's build does not reach the error: {status}").into()),
    }
}
