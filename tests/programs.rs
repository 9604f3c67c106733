//! Each C file under `tests/programs` is a test. Its first lines say what to expect:
//!
//! ```c
//! // verdict: false
//! // property: no-overflow      (optional)
//! // flags: --engine irw        (optional)
//! ```
//!
//! `NAME.v1.yml` beside `NAME.c` is a certificate of that format version, as a release wrote it.
//! Every later release has to accept it, so neither file may change.

mod common;

use std::path::Path;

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
    let header =
        |key: &str| source.lines().find_map(|line| line.strip_prefix(&format!("// {key}: ")));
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
    let output = folder.farreach(&arguments);
    if output.verdict() == expected {
        Ok(())
    } else {
        Err(format!("expected {expected}, got {output}").into())
    }
}
