//! Each example gets its verdict, and the README shows what farreach prints.

mod common;

use std::path::{Path, PathBuf};

use common::Folder;
use farreach::{Judgement, Options, Verdict};

fn examples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")
}

/// Through the library: the bug is found, its fix is proved, and neither proof fits the other.
fn has_a_bug_and_a_fix(name: &str) {
    let [bug, fix] = ["", "-fixed"].map(|suffix| examples().join(format!("{name}{suffix}.yml")));
    for (task, twin, verdict) in [(&bug, &fix, Verdict::False), (&fix, &bug, Verdict::True)] {
        let (folder, options) = (Folder::new(), Options::new());
        let report = farreach::verify(task, &options).unwrap();
        assert_eq!(*report.verdict(), verdict, "{report}");
        let certificate = &report.save(folder.path()).unwrap()[0];
        assert_eq!(
            farreach::check(task, certificate, &options).unwrap(),
            Judgement::Valid(verdict)
        );
        let on_twin = farreach::check(twin, certificate, &options).unwrap();
        assert!(matches!(on_twin, Judgement::Invalid(_)), "{on_twin:?}");
    }
}

#[test]
fn watchdog() {
    has_a_bug_and_a_fix("watchdog");
}

#[test]
fn ring_buffer() {
    has_a_bug_and_a_fix("ring-buffer");
}

#[test]
fn byte_count() {
    has_a_bug_and_a_fix("byte-count");
}

#[test]
fn address_scan() {
    has_a_bug_and_a_fix("address-scan");
}

#[test]
fn reference_count() {
    has_a_bug_and_a_fix("reference-count");
}

#[test]
fn the_readme_shows_the_watchdog_and_its_report() {
    let (readme, folder) = (include_str!("../README.md"), Folder::new());
    let source = std::fs::read_to_string(examples().join("watchdog.c")).unwrap();
    assert!(readme.contains(&source[source.find("int main").unwrap()..]));
    std::fs::create_dir(folder.path().join("examples")).unwrap();
    folder.write("examples/watchdog.c", source);
    let output = folder.farreach(&["examples/watchdog.c"]);
    // The proof, and the time that it took, vary with the engine that wins.
    let lines: Vec<&str> = output.stdout.lines().collect();
    for line in lines[..3].iter().chain(&lines[lines.len() - 2..]) {
        assert!(readme.contains(line), "the README lacks: {line}");
    }
}
