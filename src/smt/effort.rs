//! Limits that count work and not time, so that a search goes the same way on a busy machine.
//!
//! Z3 counts its own work, and other loops [`Effort::spend`] theirs. Some steps are counted far too
//! cheaply, such as arithmetic on huge numbers, so CPU time stands behind each limit.

use std::cell::Cell;
use std::fmt;
use std::ops::{Add, Div, Mul};
use std::time::{Duration, Instant};

use super::watchdog::Clock;

/// Work ends when its CPU time is this many times the nominal one. Of the queries in a sample of
/// tasks that took over 3 ms, a few in a hundred were counted so cheaply.
const BACKSTOP: u32 = 4;
/// Added to that, since even the least work may have to start Z3.
const START_UP: Duration = Duration::from_millis(100);

thread_local! {
    static SPENT: Cell<Duration> = const { Cell::new(Duration::ZERO) };
    /// No budget lasts beyond this much spent work.
    static CEILING: Cell<Duration> = const { Cell::new(Duration::MAX) };
}

/// An amount of work, given as the time that it typically takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Effort(pub(super) Duration);

impl Effort {
    pub const UNLIMITED: Effort = Effort(Duration::MAX);

    pub const fn nominal_ms(count: u64) -> Effort {
        Effort(Duration::from_millis(count))
    }

    pub const fn nominal_ns(count: u64) -> Effort {
        Effort(Duration::from_nanos(count))
    }

    /// Counts this much work against every budget that is open.
    pub fn spend(self) {
        SPENT.set(SPENT.get().saturating_add(self.0));
    }

    /// Limits all the work, whatever budgets it makes. A process that it forks has the limit too, and
    /// counts only its own work against it.
    pub fn limit<T>(self, work: impl FnOnce() -> T) -> T {
        let outer = CEILING.replace(SPENT.get().saturating_add(self.0));
        let result = work();
        CEILING.set(outer);
        result
    }

    /// How many times this much work fits into what [`Effort::limit`] still allows.
    pub fn times_allowed(self) -> u64 {
        let left = CEILING.get().saturating_sub(SPENT.get());
        u64::try_from(left.as_nanos() / self.0.as_nanos().max(1)).unwrap_or(u64::MAX)
    }
}

/// An effort that is being spent, from when the budget was made.
#[derive(Clone, Copy)]
pub struct Budget {
    effort: Effort,
    spent_before: Duration,
    /// The reading of the thread's CPU clock at which it ends, whatever has been counted.
    pub(super) backstop: Duration,
    /// For callers that have a time limit of the user's to keep. No search has one.
    pub(super) deadline: Option<Instant>,
}

impl Budget {
    pub fn of(effort: Effort) -> Budget {
        let effort = effort.min(Effort(CEILING.get().saturating_sub(SPENT.get())));
        let allowance = effort.0.saturating_mul(BACKSTOP).saturating_add(START_UP);
        let backstop = Clock::of_this_thread().now().saturating_add(allowance);
        Budget { effort, spent_before: SPENT.get(), backstop, deadline: None }
    }

    pub fn unlimited() -> Budget {
        Budget::of(Effort::UNLIMITED)
    }

    pub fn spent(&self) -> Effort {
        Effort(SPENT.get() - self.spent_before)
    }

    /// `None` if it has run out.
    pub fn left(&self) -> Option<Effort> {
        let is_late = Clock::of_this_thread().now() >= self.backstop
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        let left = self.effort.0.saturating_sub(self.spent().0);
        (!is_late && !left.is_zero()).then_some(Effort(left))
    }

    /// Whether more effort might help a search that has failed: if not, it gave up by itself.
    pub fn is_half_spent(&self) -> bool {
        self.left().is_none_or(|left| left < self.effort / 2)
    }

    /// A budget for at most this much of what is left.
    pub(super) fn part(&self, most: Effort) -> Budget {
        let part = Budget::of(self.left().map_or(Effort(Duration::ZERO), |left| left.min(most)));
        Budget { backstop: part.backstop.min(self.backstop), deadline: self.deadline, ..part }
    }

    /// A part for an attempt that others are waiting for. It is made again with more, so it can
    /// stop at its nominal CPU time even where Z3 counts too little.
    pub(super) fn turn(&self, most: Effort) -> Budget {
        let end = Clock::of_this_thread().now().saturating_add(most.0.saturating_add(START_UP));
        let part = self.part(most);
        Budget { backstop: part.backstop.min(end), ..part }
    }

    /// A budget for half of what is left.
    pub(super) fn half(&self) -> Budget {
        let now = Instant::now();
        let deadline = self.deadline.map(|end| now + end.saturating_duration_since(now) / 2);
        Budget { deadline, ..self.part(self.left().unwrap_or(self.effort) / 2) }
    }
}

impl From<Effort> for Budget {
    fn from(effort: Effort) -> Budget {
        Budget::of(effort)
    }
}

/// Any effort, within this much wall time.
impl From<Duration> for Budget {
    fn from(time: Duration) -> Budget {
        Budget { deadline: Instant::now().checked_add(time), ..Budget::unlimited() }
    }
}

impl Add for Effort {
    type Output = Effort;

    fn add(self, other: Effort) -> Effort {
        Effort(self.0.saturating_add(other.0))
    }
}

impl Mul<u32> for Effort {
    type Output = Effort;

    fn mul(self, factor: u32) -> Effort {
        Effort(self.0.saturating_mul(factor))
    }
}

impl Div<u32> for Effort {
    type Output = Effort;

    fn div(self, divisor: u32) -> Effort {
        Effort(self.0 / divisor)
    }
}

impl fmt::Display for Effort {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.0.as_millis())
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::algebra::Interval;
    use crate::logic::{Domain, Term};
    use crate::smt::{Answer, Encoding, Solver};

    /// What it costs to give up on seating 13 pigeons in 12 holes.
    fn cost_of_giving_up() -> Effort {
        let hole =
            |n| Term::symbol(&format!("hole{n}"), Domain::integers(Interval::between(1, 12)));
        let pairs = (0..13).map(hole).array_combinations();
        let apart = pairs.map(|[a, b]| !a.equals(b)).collect_vec();
        let (mut solver, budget) =
            (Solver::new(Encoding::Integers), Budget::of(Effort::nominal_ms(5)));
        let unhurried = Budget { backstop: Duration::MAX, ..budget };
        assert!(matches!(solver.check(&apart, unhurried), Answer::Unknown));
        assert_eq!(budget.left(), None);
        assert!(solver.check(&[hole(0).equals(3)], Effort::UNLIMITED).model().is_some());
        budget.spent()
    }

    #[test]
    fn a_hard_query_stops_after_the_same_work_each_time() {
        let [first, second] =
            [(); 2].map(|()| std::thread::spawn(cost_of_giving_up).join().unwrap());
        assert_eq!(first, second);
    }

    #[test]
    fn cpu_time_stops_work_that_has_effort_left() {
        let [a, b, c] = ["a", "b", "c"].map(|name| Term::symbol(name, Domain::INTEGER));
        let fermat = (a * a * a + b * b * b).equals(c * c * c) & a.at_least(1) & b.at_least(1);
        let budget =
            Budget { backstop: Budget::of(Effort(Duration::ZERO)).backstop, ..Budget::unlimited() };
        assert!(matches!(
            Solver::new(Encoding::Integers).check(&[fermat], budget),
            Answer::Unknown
        ));
        assert!(crate::smt::proves(
            (a * 2).at_least(1).implies(a.at_least(b) | b.at_least(2)),
            Duration::MAX
        ));
    }
}
