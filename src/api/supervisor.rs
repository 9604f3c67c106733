//! Runs a whole job in a worker, so that nothing in it, be it the preprocessor, the parser or Z3,
//! can overrun the deadline or bring the caller down.

use std::io;
use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;

use crate::worker::{Line, Priority, Worker};

/// How long after its deadline a job may still be reporting. Users are promised a second.
pub const GRACE: Duration = Duration::from_millis(700);

/// Why no message came.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Silence {
    Deadline,
    Crash,
}

/// A worker with a process group of its own. Dropping it ends the preprocessor too, which is no
/// worker and would outlive its parent.
pub struct Job {
    worker: Worker,
    group: libc::pid_t,
}

impl Job {
    pub fn start(work: impl FnOnce(&Line)) -> io::Result<Job> {
        let worker = Worker::spawn(Priority::Foreground, |line| {
            line.send(&lead_group());
            work(line);
        })?;
        let group = worker.line.receive().ok_or_else(|| io::Error::other("it died at once"))?;
        Ok(Job { worker, group })
    }

    pub fn receive<M: DeserializeOwned>(&self, deadline: Instant) -> Result<M, Silence> {
        let left = || deadline.saturating_duration_since(Instant::now());
        while !left().is_zero() {
            if Worker::first_ready(&[&self.worker], left()).is_some() {
                return self.worker.line.receive().ok_or(Silence::Crash);
            }
        }
        Err(Silence::Deadline)
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        // SAFETY: the group's leader has not been waited for, so its number is still its own.
        unsafe { libc::killpg(self.group, libc::SIGKILL) };
    }
}

/// Starts a process group that is killed when this process's parent dies, in whatever way.
fn lead_group() -> libc::pid_t {
    extern "C" fn end_group(_signal: libc::c_int) {
        // SAFETY: `kill` may be called in a signal handler.
        unsafe { libc::kill(0, libc::SIGKILL) };
    }
    // SAFETY: these calls change only this process, and the handler has the right signature.
    unsafe {
        assert_eq!(libc::setpgid(0, 0), 0, "a new process can always lead a group");
        libc::signal(libc::SIGHUP, end_group as *const () as libc::sighandler_t);
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGHUP);
        libc::getpid()
    }
}
