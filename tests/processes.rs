//! However a run ends, it leaves no process and no partial file behind.

use std::fs;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::common::{Folder, PRELUDE};

/// Safe if the Collatz sequences have no further cycle, which no engine settles.
const UNDECIDABLE: &str = "int main(void) {
  unsigned long long first = __VERIFIER_nondet_uint() * 4294967296ULL + __VERIFIER_nondet_uint();
  if (first < 5) return 0;
  for (unsigned long long n = first; n < 1ULL << 62;) {
    n = n % 2 ? 3 * n + 1 : n / 2;
    if (n == first) reach_error();
  }
}";

/// `search.c` keeps the engines busy, and `blocked.c` the preprocessor.
fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("search.c", format!("{PRELUDE}{UNDECIDABLE}"));
    folder.write("blocked.c", "#include \"pipe.h\"\nint main(void) {}\n");
    assert!(Command::new("mkfifo").arg(folder.path().join("pipe.h")).status().unwrap().success());
    folder
}

/// The names of the live processes that work in the folder.
fn processes_in(folder: &Path) -> Vec<String> {
    let processes = fs::read_dir("/proc").unwrap().flatten().map(|entry| entry.path());
    let inside =
        processes.filter(|path| path.join("cwd").read_link().is_ok_and(|cwd| cwd == folder));
    inside.flat_map(|path| fs::read_to_string(path.join("comm"))).collect()
}

#[track_caller]
fn wait_until(folder: &Folder, holds: impl Fn(&[String]) -> bool) {
    let folder = folder.path().canonicalize().unwrap();
    for _ in 0..3000 {
        if holds(&processes_in(&folder)) {
            return;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    panic!("the processes are {:?}", processes_in(&folder));
}

fn start(folder: &Folder, file: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_farreach"));
    command.arg(file).current_dir(folder.path()).stdout(Stdio::null()).spawn().unwrap()
}

#[test]
fn the_time_limit_ends_everything() {
    for file in ["search.c", "blocked.c"] {
        let folder = folder();
        let output = folder.farreach(&[file, "--timeout", "0.5"]);
        assert!(output.stdout.ends_with("Verdict: unknown (time limit)\n"), "{output}");
        assert_eq!(output.status, Some(20));
        wait_until(&folder, <[String]>::is_empty);
    }
}

#[test]
fn the_time_limit_ends_a_check() {
    let folder = folder();
    folder.write("c.yml", "format_version: 1\nproof: {exhaustion: {ranges: {}}}\n");
    for file in ["search.c", "blocked.c"] {
        let output = folder.farreach(&["check", file, "c.yml", "--timeout", "0.3"]);
        assert_eq!(output.stdout, "Certificate: undecided (time limit)\n");
        assert_eq!(output.status, Some(20));
        wait_until(&folder, <[String]>::is_empty);
    }
}

#[test]
fn a_signal_ends_everything() {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGKILL] {
        for file in ["search.c", "blocked.c"] {
            let folder = folder();
            let mut child = start(&folder, file);
            wait_until(&folder, |names| names.len() >= 4);
            // SAFETY: the process is our child, and has not been waited for.
            unsafe { libc::kill(child.id() as libc::pid_t, signal) };
            assert!(!child.wait().unwrap().success());
            wait_until(&folder, <[String]>::is_empty);
            assert_eq!(fs::read_dir(folder.path().join("output")).unwrap().count(), 0);
        }
    }
}
