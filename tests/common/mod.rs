//! Runs the binary as a user does.
#![allow(dead_code, reason = "each test crate uses a part of this")]

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

/// What SV-COMP's tasks declare, for programs that a test writes.
pub const PRELUDE: &str = "void reach_error(void); void abort(void); \
    int __VERIFIER_nondet_int(void); unsigned __VERIFIER_nondet_uint(void); \
    _Bool __VERIFIER_nondet_bool(void); unsigned char __VERIFIER_nondet_uchar(void);\n";

/// A temporary folder in which the binary runs.
pub struct Folder(TempDir);

pub struct Output {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        std::fs::write(&path, content).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    /// Writes the file for `unreach-call`, `no-overflow` or `termination`, and gives its name.
    pub fn property(&self, property: &str) -> &'static str {
        let formulas: &[&str] = match property {
            "unreach-call" => &["G ! call(reach_error())"],
            "no-overflow" => &["G ! overflow"],
            "termination" => &["F end"],
            "valid-memsafety" => &["G valid-free", "G valid-deref", "G valid-memtrack"],
            _ => panic!("unknown property {property}"),
        };
        let line = |formula| format!("CHECK( init(main()), LTL({formula}) )\n");
        self.write("property.prp", formulas.iter().map(line).collect::<String>());
        "property.prp"
    }

    pub fn farreach(&self, arguments: &[&str]) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_farreach"));
        let output = command.args(arguments).current_dir(self.path()).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Output {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Output {
    /// `true`, `false` or `unknown`, or nothing if the last line is no verdict.
    pub fn verdict(&self) -> &str {
        let line = self.stdout.lines().last().and_then(|line| line.strip_prefix("Verdict: "));
        line.and_then(|rest| rest.split(['(', ' ']).next()).unwrap_or("")
    }

    /// Whether the report has the last steps of a run.
    pub fn tells_steps(&self) -> bool {
        self.stdout.lines().any(|line| line.starts_with("Last steps") || line == "Steps:")
    }
}

impl std::fmt::Display for Output {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "status {:?}\n{}{}", self.status, self.stdout, self.stderr)
    }
}
