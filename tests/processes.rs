//! However a run ends, it leaves no process and no partial file behind.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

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
fn the_cpu_limit_ends_a_search_and_a_check() {
    let (folder, limits) = (folder(), ["--cpu-limit", "0.3", "--timeout", "1000"]);
    folder.write("c.yml", "format_version: 1\nproof: {exhaustion: {ranges: {}}}\n");
    for command in [&["search.c"][..], &["check", "search.c", "c.yml"]] {
        let output = folder.farreach(&[command, &limits].concat());
        assert!(output.stdout.ends_with(" (time limit)\n"), "{output}");
        wait_until(&folder, <[String]>::is_empty);
    }
}

#[test]
fn the_memory_limit_ends_a_search() {
    let output = folder().farreach(&["search.c", "--memory", "1"]);
    assert!(output.stdout.ends_with("Verdict: unknown (memory limit)\n"), "{output}");
}

fn children(process: &str) -> Vec<String> {
    let list = fs::read_to_string(format!("/proc/{process}/task/{process}/children"));
    list.unwrap_or_default().split_whitespace().map(String::from).collect()
}

/// The workers of the farreach that has been started, once there are so many.
fn workers(folder: &Folder, farreach: &Child, count: usize) -> Vec<String> {
    let find =
        || children(&farreach.id().to_string()).iter().flat_map(|job| children(job)).collect();
    let is_ours = |worker: &String| {
        fs::read_to_string(format!("/proc/{worker}/comm")).is_ok_and(|name| name == "farreach\n")
    };
    wait_until(folder, |_| {
        let found: Vec<String> = find();
        found.iter().filter(|worker| is_ours(worker)).count() >= count
    });
    find()
}

#[test]
fn on_one_core_the_engines_take_turns() {
    let folder = folder();
    let mut command = Command::new("taskset");
    // SAFETY: this only asks where the thread runs.
    let core = unsafe { libc::sched_getcpu() }.to_string();
    command.args(["--cpu-list", &core, env!("CARGO_BIN_EXE_farreach"), "search.c"]);
    let mut farreach = command.current_dir(folder.path()).stdout(Stdio::null()).spawn().unwrap();
    let is_paused = |worker: &&String| {
        fs::read_to_string(format!("/proc/{worker}/stat")).is_ok_and(|stat| stat.contains(") T "))
    };
    wait_until(&folder, |_| {
        let workers = workers(&folder, &farreach, 4);
        workers.iter().filter(is_paused).count() + 1 == workers.len()
    });
    farreach.kill().unwrap();
    farreach.wait().unwrap();
    wait_until(&folder, <[String]>::is_empty);
}

#[test]
fn the_death_of_an_engine_is_reported() {
    let folder = folder();
    let mut command = Command::new(env!("CARGO_BIN_EXE_farreach"));
    command.args(["search.c", "--engine", "unrolling", "-v"]).current_dir(folder.path());
    let mut farreach = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(farreach.stderr.take().unwrap()).lines().map_while(Result::ok);
    log.find(|line| line.ends_with("unrolling: starts")).unwrap();
    let engine = workers(&folder, &farreach, 1)[0].parse().unwrap();
    kill(Pid::from_raw(engine), Signal::SIGABRT).unwrap();
    let report = String::from_utf8(farreach.wait_with_output().unwrap().stdout).unwrap();
    assert!(report.contains("the unrolling engine crashed: it was ended by SIGABRT"), "{report}");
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
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGKILL] {
        for file in ["search.c", "blocked.c"] {
            let folder = folder();
            let mut child = start(&folder, file);
            wait_until(&folder, |names| names.len() >= 4);
            kill(Pid::from_raw(child.id().cast_signed()), signal).unwrap();
            assert!(!child.wait().unwrap().success());
            wait_until(&folder, <[String]>::is_empty);
            assert_eq!(fs::read_dir(folder.path().join("output")).unwrap().count(), 0);
        }
    }
}
