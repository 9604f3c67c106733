//! A child process that runs a closure.

use std::cell::Cell;
use std::fs::File;
use std::io;
use std::os::fd::AsFd;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::Mutex;
use std::time::Duration;

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::prctl;
use nix::sys::resource::{Resource, setrlimit};
use nix::sys::signal::{self, SigHandler, Signal};
use nix::sys::wait::{Id, WaitPidFlag, WaitStatus, waitid, waitpid};
use nix::unistd::{self, ForkResult, Pid};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::usage::Process;
use super::{Crash, Line};

/// Terms are walked recursively, and an unrolled one is as deep as its run is long.
const STACK_BYTES: usize = 1 << 30;

/// The message and place of this worker's panic, on whichever thread.
static PANIC: Mutex<String> = Mutex::new(String::new());

/// A child process, which is killed when this is dropped or its parent dies.
pub struct Worker {
    pub(super) id: Pid,
    line: Line,
    is_paused: Cell<bool>,
}

impl Worker {
    /// Runs the work in a copy of this process.
    pub fn spawn(work: impl FnOnce(&Line)) -> io::Result<Worker> {
        let (ours, theirs) = Line::pair()?;
        let parent = Pid::this();
        // SAFETY: the child works on its own copy of memory, and exits without returning.
        match unsafe { unistd::fork() }? {
            ForkResult::Parent { child } => Ok(Worker::adopt(child, ours)),
            ForkResult::Child => work_as_child(parent, &theirs, work),
        }
    }

    /// Takes charge of a child that calls [`work_as_child`].
    pub(super) fn adopt(id: Pid, line: Line) -> Worker {
        Worker { id, line, is_paused: Cell::new(false) }
    }

    /// The first of the workers that has a message or is gone, if one does within the time.
    pub fn first_ready(workers: &[&Worker], patience: Duration) -> Option<usize> {
        let lines = workers.iter().map(|worker| worker.line.as_fd());
        let mut watched: Vec<_> = lines.map(|line| PollFd::new(line, PollFlags::POLLIN)).collect();
        let timeout = PollTimeout::try_from(patience.as_micros().div_ceil(1000));
        poll(&mut watched, timeout.unwrap_or(PollTimeout::MAX)).ok()?;
        watched.iter().position(|entry| entry.any() != Some(false))
    }

    /// Waits for its next message. This resumes it, since it may have been paused halfway through.
    pub fn receive<T: DeserializeOwned>(&self) -> Result<T, Crash> {
        self.resume();
        self.line.read().unwrap_or_else(|| Err(self.cause_of_death()))
    }

    /// This resumes it, since a long message gets through only while it reads.
    pub fn send(&self, message: &impl Serialize) {
        self.resume();
        self.line.send(message);
    }

    pub fn pause(&self) {
        if !self.is_paused.replace(true) {
            self.signal(Signal::SIGSTOP);
        }
    }

    pub fn resume(&self) {
        if self.is_paused.replace(false) {
            self.signal(Signal::SIGCONT);
        }
    }

    /// Kills it without waiting, so that several workers can die side by side.
    pub fn kill(&self) {
        self.signal(Signal::SIGKILL);
    }

    /// For measuring what it uses.
    pub fn process(&self) -> Process {
        Process(self.id)
    }

    /// Its number stays its own until it is dropped, since only that waits for it.
    fn signal(&self, signal: Signal) {
        let _ = signal::kill(self.id, signal);
    }

    fn cause_of_death(&self) -> Crash {
        self.kill();
        Crash(match waitid(Id::Pid(self.id), WaitPidFlag::WEXITED | WaitPidFlag::WNOWAIT) {
            Ok(WaitStatus::Signaled(_, signal, _)) => format!("it was ended by {signal}"),
            Ok(WaitStatus::Exited(_, status)) => format!("it exited with status {status}"),
            _ => "it is gone".into(),
        })
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.kill();
        let _ = waitpid(self.id, None);
    }
}

/// All that a worker's process does.
pub(super) fn work_as_child(parent: Pid, line: &Line, work: impl FnOnce(&Line)) -> ! {
    let work = AssertUnwindSafe(|| {
        detach(parent);
        stacker::grow(STACK_BYTES, || work(line));
    });
    if panic::catch_unwind(work).is_err() {
        line.write::<()>(Err(Crash(PANIC.lock().map(|text| text.clone()).unwrap_or_default())));
    }
    exit()
}

/// Ties a new child's life to its parent's, and keeps it from speaking to the user.
fn detach(parent: Pid) {
    panic::set_hook(Box::new(|panic| drop(PANIC.lock().map(|mut text| *text = describe(panic)))));
    prctl::set_pdeathsig(Signal::SIGKILL).expect("SIGKILL is a signal");
    if Pid::parent() != parent {
        exit();
    }
    // SAFETY: these actions run no code of ours.
    unsafe {
        // While SIGCHLD is ignored, no child can be waited for.
        for inherited in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGCHLD] {
            let _ = signal::signal(inherited, SigHandler::SigDfl);
        }
        let _ = signal::signal(Signal::SIGPIPE, SigHandler::SigIgn);
    }
    let _ = setrlimit(Resource::RLIMIT_CORE, 0, 0);
    if let Ok(nowhere) = File::options().write(true).open("/dev/null") {
        let _ = unistd::dup2_stdout(&nowhere);
        if !cfg!(debug_assertions) {
            let _ = unistd::dup2_stderr(&nowhere);
        }
    }
}

fn describe(panic: &PanicHookInfo) -> String {
    let message = panic.payload_as_str().unwrap_or("a panic");
    panic.location().map_or(message.into(), |place| format!("{message}, at {place}"))
}

/// Ends a child without the exit handlers and buffers that it shares with its parent.
pub(super) fn exit() -> ! {
    // SAFETY: this call has no precondition.
    unsafe { libc::_exit(0) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_arrives_with_its_message_and_place() {
        let worker = Worker::spawn(|_| panic!("no {}", 7)).unwrap();
        let Crash(cause) = worker.receive::<()>().unwrap_err();
        assert!(cause.starts_with("no 7, at src/process/worker.rs:"), "{cause}");
    }

    #[test]
    fn a_fatal_signal_is_named() {
        let worker = Worker::spawn(|_| std::process::abort()).unwrap();
        assert_eq!(worker.receive::<()>(), Err(Crash("it was ended by SIGABRT".into())));
    }

    #[test]
    fn long_messages_pass_to_and_from_a_paused_worker() {
        let echo = |line: &Line| line.send(&line.receive::<String>());
        let (worker, long) = (Worker::spawn(echo).unwrap(), "x".repeat(1 << 20));
        worker.pause();
        worker.send(&long);
        worker.pause();
        assert_eq!(worker.receive(), Ok(long));
    }
}
