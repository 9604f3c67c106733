//! Each example gets its verdict, and the README and the tutorial show what farreach prints.

mod common;

use std::path::{Path, PathBuf};
use std::process::Command;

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
fn the_readme_shows_what_its_commands_do() {
    let folder = Folder::new();
    std::os::unix::fs::symlink(examples(), folder.path().join("examples")).unwrap();
    follow(include_str!("../README.md"), &["examples/watchdog.c"], &folder, str::to_string);
}

#[test]
fn the_tutorial_shows_what_its_commands_do() {
    let (folder, files) = (Folder::new(), ["timer.h", "timer.c", "harness.c"]);
    for file in files {
        folder.write(file, std::fs::read(examples().join("tutorial").join(file)).unwrap());
    }
    // The bug is there with either length of the timer, so the numbers may differ.
    let without_numbers = |line: &str| line.replace(|c: char| c.is_ascii_digit() || c == ',', "");
    follow(include_str!("../docs/tutorial.md"), &files, &folder, without_numbers);
}

/// Each block of C on the page is in one of the files, and each command after a `$` prints the lines
/// below it, where `...` stands for any others.
fn follow(page: &str, files: &[&str], folder: &Folder, essence: impl Fn(&str) -> String) {
    let blocks = |language: &str| {
        let start = format!("```{language}\n");
        page.split(&start).skip(1).map(|rest| rest.split("```").next().unwrap()).collect::<Vec<_>>()
    };
    for code in blocks("c") {
        assert!(files.iter().any(|file| folder.read(file).contains(code)), "no file has {code}");
    }
    let binaries = Path::new(env!("CARGO_BIN_EXE_farreach")).parent().unwrap().display();
    let path = format!("{binaries}:{}", std::env::var("PATH").unwrap());
    let sessions = format!("\n{}", blocks("console").concat());
    assert!(sessions.contains("\n$ farreach"));
    for session in sessions.split("\n$ ").skip(1) {
        let (command, shown) = session.split_once('\n').unwrap_or((session, ""));
        let mut shell = Command::new("sh");
        let output = shell.args(["-c", command]).env("PATH", &path).current_dir(folder.path());
        let printed = String::from_utf8(output.output().unwrap().stdout).unwrap();
        let mut lines = printed.lines().map(&essence);
        for line in shown.lines().filter(|line| *line != "...") {
            assert!(lines.any(|it| it == essence(line)), "`{command}` lacks {line}:\n{printed}");
        }
    }
}
