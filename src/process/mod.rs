//! Forked processes that can be paused and killed. Solvers ignore time-outs now and then, so only a
//! process gives a hard limit; it also contains a crash or runaway memory.
//!
//! The caller forks one [`Job`], and the job forks a [`Worker`] for each engine and each check. The
//! library's caller is first replaced by a [`fresh`] process.

pub mod fresh;
mod heap;
mod line;
mod log;
mod supervisor;
pub mod usage;
mod worker;

use std::time::{Duration, Instant};

pub use line::{Crash, Line};
pub use log::Verbosity;
pub use supervisor::{Job, Silence};
pub use worker::Worker;

/// What a job and its workers may use, all together.
#[derive(Clone, Copy)]
pub struct Limits {
    pub deadline: Instant,
    pub cpu: Duration,
    /// In bytes.
    pub memory: u64,
}

impl Limits {
    /// When a job that goes on alone, at full speed, reaches one of the time limits.
    pub fn deadline_alone(&self) -> Instant {
        let cpu_left = self.cpu.saturating_sub(usage::own_cpu_time());
        Instant::now().checked_add(cpu_left).map_or(self.deadline, |end| end.min(self.deadline))
    }
}
