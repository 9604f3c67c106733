//! Forked processes that can be killed. Solvers ignore time-outs now and then, so only a process
//! gives a hard deadline; it also contains a crash or runaway memory.

use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::panic::{self, AssertUnwindSafe};
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

/// Terms are walked recursively, and an unrolled one is as deep as its run is long.
const STACK_BYTES: usize = 1 << 30;
const BACKGROUND_NICENESS: i32 = 5;

/// One end of the connection between a worker and its parent.
pub struct Line(UnixStream);

/// A child process, which is killed when this is dropped or its parent dies.
pub struct Worker {
    process: libc::pid_t,
    pub line: Line,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Priority {
    Foreground,
    Background,
}

impl Line {
    /// A message to a process that is gone is lost.
    pub fn send(&self, message: &impl Serialize) {
        let bytes = serde_json::to_vec(message).expect("messages are plain data");
        let _ = (&self.0).write_all(&[&bytes.len().to_le_bytes()[..], &bytes].concat());
    }

    /// Waits for a message. `None` means that the other process is gone.
    pub fn receive<T: DeserializeOwned>(&self) -> Option<T> {
        let mut length = [0; size_of::<usize>()];
        (&self.0).read_exact(&mut length).ok()?;
        let mut bytes = vec![0; usize::from_le_bytes(length)];
        (&self.0).read_exact(&mut bytes).ok()?;
        serde_json::from_slice(&bytes).ok()
    }
}

impl Worker {
    /// Runs the job in a copy of this process.
    pub fn spawn(priority: Priority, job: impl FnOnce(&Line)) -> io::Result<Worker> {
        let (ours, theirs) = UnixStream::pair()?;
        // SAFETY: the child runs the job on its own copy of memory, and exits without returning.
        unsafe {
            let parent = libc::getpid();
            match libc::fork() {
                -1 => Err(io::Error::last_os_error()),
                0 => {
                    detach(parent, priority);
                    let job =
                        AssertUnwindSafe(|| stacker::grow(STACK_BYTES, || job(&Line(theirs))));
                    libc::_exit(i32::from(panic::catch_unwind(job).is_err()))
                }
                process => Ok(Worker { process, line: Line(ours) }),
            }
        }
    }

    /// The first of the workers that has a message or is gone, if one does within the time.
    pub fn first_ready(workers: &[&Worker], patience: Duration) -> Option<usize> {
        let watch = |worker: &&Worker| libc::pollfd {
            fd: worker.line.0.as_raw_fd(),
            events: libc::POLLIN,
            revents: 0,
        };
        let mut watched: Vec<_> = workers.iter().map(watch).collect();
        let milliseconds = i32::try_from(patience.as_micros().div_ceil(1000)).unwrap_or(i32::MAX);
        // SAFETY: the pointer and the length are those of a live vector.
        unsafe { libc::poll(watched.as_mut_ptr(), watched.len() as libc::nfds_t, milliseconds) };
        watched.iter().position(|entry| entry.revents != 0)
    }

    /// The memory that it occupies, with what it shares.
    pub fn resident_bytes(&self) -> u64 {
        let sizes = std::fs::read_to_string(format!("/proc/{}/statm", self.process));
        let pages = sizes.ok().and_then(|sizes| sizes.split(' ').nth(1)?.parse::<u64>().ok());
        // SAFETY: this only reads a setting.
        pages.unwrap_or(0) * unsafe { libc::sysconf(libc::_SC_PAGESIZE) }.unsigned_abs()
    }

    /// Leaves it a third of the share of the cores that another background worker gets.
    pub fn demote(&self) {
        let process = self.process.unsigned_abs();
        // SAFETY: these calls only read and change the priority of our own child.
        unsafe {
            let niceness = libc::getpriority(libc::PRIO_PROCESS, process);
            libc::setpriority(libc::PRIO_PROCESS, process, niceness + BACKGROUND_NICENESS);
        }
    }

    /// Kills it without waiting, so that several workers can die side by side.
    pub fn kill(&self) {
        // SAFETY: the process is our child and has not been waited for, so its number is its own.
        unsafe { libc::kill(self.process, libc::SIGKILL) };
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.kill();
        // SAFETY: a null status pointer is allowed.
        unsafe { libc::waitpid(self.process, std::ptr::null_mut(), 0) };
    }
}

/// Ties a new child's life to its parent's, and keeps it from speaking to the user.
unsafe fn detach(parent: libc::pid_t, priority: Priority) {
    // SAFETY: these calls change only the state of the calling process.
    unsafe {
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
        if libc::getppid() != parent {
            libc::_exit(1);
        }
        libc::signal(libc::SIGINT, libc::SIG_DFL);
        libc::signal(libc::SIGTERM, libc::SIG_DFL);
        libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
        if priority == Priority::Background {
            libc::nice(BACKGROUND_NICENESS);
        }
        let nowhere = libc::open(c"/dev/null".as_ptr(), libc::O_WRONLY);
        libc::dup2(nowhere, libc::STDOUT_FILENO);
        if !cfg!(debug_assertions) {
            libc::dup2(nowhere, libc::STDERR_FILENO);
        }
    }
}
