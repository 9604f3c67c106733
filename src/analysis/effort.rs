//! Limits on the solver's work.

use std::ops::{Add, Div, Mul};
use std::time::{Duration, Instant};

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

pub struct Budget(Instant, Duration);

impl Budget {
    pub fn of(effort: Effort) -> Budget {
        Budget(Instant::now(), effort.0)
    }

    pub fn unlimited() -> Budget {
        Budget(Instant::now(), Duration::MAX)
    }

    pub fn spent(&self) -> Effort {
        Effort(self.0.elapsed())
    }

    pub fn left(&self) -> Option<Effort> {
        self.1.checked_sub(self.0.elapsed()).map(Effort)
    }
}
