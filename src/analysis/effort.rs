//! Limits on the solver's work.

use std::ops::{Add, Div, Mul};
use std::time::Duration;

/// An amount of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Effort(Duration);

impl Effort {
    pub const fn nominal_ms(count: u64) -> Effort {
        Effort(Duration::from_millis(count))
    }

    pub fn spend(self) {}
}

impl From<Effort> for Duration {
    fn from(effort: Effort) -> Duration {
        effort.0
    }
}

impl Add for Effort {
    type Output = Effort;

    fn add(self, other: Effort) -> Effort {
        Effort(self.0 + other.0)
    }
}

impl Mul<u32> for Effort {
    type Output = Effort;

    fn mul(self, factor: u32) -> Effort {
        Effort(self.0 * factor)
    }
}

impl Div<u32> for Effort {
    type Output = Effort;

    fn div(self, divisor: u32) -> Effort {
        Effort(self.0 / divisor)
    }
}

impl std::fmt::Display for Effort {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}", self.0.as_millis())
    }
}

fn cpu_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call only writes to the struct.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

pub struct Budget(Duration, Duration);

impl Budget {
    pub fn of(effort: Effort) -> Budget {
        Budget(cpu_time(), effort.0)
    }

    pub fn unlimited() -> Budget {
        Budget(cpu_time(), Duration::MAX)
    }

    pub fn spent(&self) -> Effort {
        Effort(cpu_time() - self.0)
    }

    pub fn left(&self) -> Option<Effort> {
        self.1.checked_sub(cpu_time() - self.0).map(Effort)
    }
}
