//! Runs a whole job in a worker, so that nothing in it, be it the preprocessor, the parser or Z3,
//! can overrun the limits on time or bring the caller down.

use std::io;
use std::time::{Duration, Instant};

use nix::sys::prctl;
use nix::sys::signal::{self, SigHandler, Signal};
use nix::unistd::{Pid, setpgid};
use serde::de::DeserializeOwned;

use super::{Crash, Limits, Line, Verbosity, Worker};

/// How long past a limit a job may still be reporting. Users are promised a second.
const GRACE: Duration = Duration::from_millis(700);
/// How often the job's CPU time is looked at.
const TICK: Duration = Duration::from_millis(100);

/// Why no message came.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Silence {
    TimeLimit,
    Crash(Crash),
}

/// A worker with a process group of its own. Dropping it ends the preprocessor too, which is no
/// worker and would outlive its parent.
///
/// The job has to keep its own workers within the limits, since only it knows them.
pub struct Job {
    worker: Worker,
    limits: Limits,
}

impl Job {
    pub fn start(
        limits: Limits,
        verbosity: Verbosity,
        work: impl FnOnce(&Line),
    ) -> io::Result<Job> {
        // Even a quiet job has a log of its own, since a caller's need not survive a fork.
        let log = verbosity.log()?;
        let worker = Worker::spawn(|line| {
            lead_group();
            super::heap::prefer_huge_pages();
            line.send(&());
            tracing::dispatcher::with_default(&log, || work(line));
        })?;
        worker.receive::<()>().map_err(io::Error::other)?;
        Ok(Job { worker, limits })
    }

    pub fn receive<M: DeserializeOwned>(&self) -> Result<M, Silence> {
        while !self.is_overdue() {
            if Worker::first_ready(&[&self.worker], TICK).is_some() {
                return self.worker.receive().map_err(Silence::Crash);
            }
        }
        Err(Silence::TimeLimit)
    }

    fn is_overdue(&self) -> bool {
        let process = self.worker.process();
        let cpu_time = process.cpu_time() + process.children_cpu_time();
        Instant::now() >= self.limits.deadline + GRACE
            || cpu_time.saturating_sub(GRACE) >= self.limits.cpu
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        let _ = signal::killpg(self.worker.id, Signal::SIGKILL);
    }
}

/// Starts a process group that is killed when this process's parent dies, in whatever way.
fn lead_group() {
    const THIS: Pid = Pid::from_raw(0);
    extern "C" fn end_group(_signal: std::ffi::c_int) {
        let _ = signal::kill(THIS, Signal::SIGKILL);
    }
    setpgid(THIS, THIS).expect("a new process can always lead a group");
    // SAFETY: the handler only calls `kill`, which a handler may.
    unsafe { signal::signal(Signal::SIGHUP, SigHandler::Handler(end_group)) }
        .and_then(|_| prctl::set_pdeathsig(Signal::SIGHUP))
        .expect("SIGHUP can be caught");
}
