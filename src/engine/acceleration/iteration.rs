//! What any number of turns of a cycle do, and when they can be taken.
//!
//! For `while (i < n) i += 2;`, t turns give `i + 2 * t`, and can be taken if `i + 2 * t < n + 2`.

use super::guard::Guard;
use super::limit::{self, Limit};
use crate::algebra::Integer;
use crate::analysis::closed_form::ClosedForms;
use crate::analysis::valuation::{Sample, Valuation, in_turn, slope, turn};
use crate::logic::Term;

/// Its terms speak of the [`turn`] and of the state before the first turn.
#[derive(Clone, PartialEq, Eq)]
pub struct Iteration {
    closed: Valuation,
    /// The part of the guard that holds in every turn if it holds in the first.
    fixed: Term,
    limits: Vec<Limit>,
}

/// How many turns can be taken from a state in which the first can.
pub enum Length {
    Exactly(Integer),
    Endless,
    /// It depends on symbols.
    Varying,
}

impl Iteration {
    /// Accelerates one turn, in the case that the sample is in.
    pub fn of(guard: Term, update: &Valuation, sample: &Sample) -> Option<Iteration> {
        let ClosedForms { values: closed, condition } = ClosedForms::solve(update, sample)?;
        // The sample's run may be about to end, as at the end of a list.
        if ![1, -1].into_iter().any(|other| sample.holds(in_turn(condition, other))) {
            return None;
        }
        let guard = Guard::split(closed.apply(guard) & condition, sample);
        Some(Iteration {
            closed,
            fixed: limit::strongest_conjuncts(Term::all(guard.fixed)),
            limits: limit::strongest(guard.limits),
        })
    }

    /// The iteration of the turns that begin in a state.
    pub fn from(&self, state: &Valuation) -> Iteration {
        let mut values = state.substitution();
        let limits = self.limits.iter().map(|limit| limit.map(|term| values.apply(term)));
        let limits = limit::strongest(limits);
        let closed = self.closed.map(|form| values.apply(form));
        Iteration { closed, fixed: values.apply(self.fixed), limits }
    }

    /// The state after a positive number of turns that it allows.
    pub fn after(&self, count: Term) -> Valuation {
        self.closed.in_turn(count)
    }

    pub fn changes_nothing(&self) -> bool {
        !self.closed.mentions(turn())
    }

    /// That a positive number of turns can be taken.
    pub fn allows(&self, count: Term) -> Term {
        self.fixed & Term::all(self.limits.iter().map(|limit| limit.allows(count)))
    }

    /// The cases in which the cycle, once entered, allows this many turns and no more: one for each
    /// limit that can be the first to fail.
    pub fn endings(&self, count: Term) -> Vec<Term> {
        let mut limits = self.limits.clone();
        limits.sort_by_key(|limit| limit.allows(turn()).symbols().len());
        let mut open = Term::all(limits.iter().map(|limit| limit.allows(count)));
        let ending = |limit: &Limit| {
            let ending = open & limit.ends_after(count);
            open = open & limit.allows(count + 1);
            ending
        };
        limits.iter().map(ending).filter(|ending| !ending.is_false()).collect()
    }

    /// That the count is zero or allowed. What would also hold for zero, by the known formulas,
    /// stays out of the disjunction, where simplification can use it.
    pub fn allows_or_skips(&self, count: Term, known: &[Term]) -> Term {
        let none = Term::number(0);
        let fixed = self.fixed.conjuncts().into_iter().map(|conjunct| (conjunct, conjunct));
        let limits = self.limits.iter().map(|limit| (limit.allows(none), limit.allows(count)));
        let (mut always, mut if_taken) = (Vec::new(), Vec::new());
        for (at_zero, at_count) in fixed.chain(limits) {
            let is_known = at_zero.is_true() || known.contains(&at_zero);
            (if is_known { &mut always } else { &mut if_taken }).push(at_count);
        }
        Term::all(always) & (count.equals(none) | Term::all(if_taken))
    }

    pub fn length(&self) -> Length {
        let is_constant =
            |limit: &Limit| limit.allows(turn()).symbols().iter().all(|&s| s == turn());
        if !self.limits.iter().all(is_constant) {
            return Length::Varying;
        }
        let tightest = limit::tightest(&self.limits);
        tightest.map_or(Length::Endless, |(count, _)| Length::Exactly(count))
    }

    /// A number of turns that it never exceeds.
    pub fn most_turns(&self) -> Option<Integer> {
        if let Length::Exactly(count) = self.length() {
            return Some(count);
        }
        let most = self.bounds().filter_map(|bound| bound.range().high.clone()).min()?;
        Some(most.max(Integer::ZERO))
    }

    /// Terms that the number of turns never exceeds.
    pub fn bounds(&self) -> impl Iterator<Item = Term> {
        let always_applies = |limit: &&Limit| match limit {
            Limit::Bound { .. } | Limit::Cells { .. } => true,
            Limit::Exception { applies, .. } => applies.is_true(),
        };
        self.limits.iter().filter(always_applies).filter_map(|limit| limit.first_failure())
    }

    /// The number of turns until the limit that fails first in the sample does. Where no term can
    /// say that, it is the number in the sample.
    pub fn count_like(&self, sample: &Sample) -> Option<Term> {
        let (count, index) = limit::tightest_in(&self.limits, sample)?;
        // A sample often ends its run just as a remainder wraps or an inner loop ends. The narrower
        // limit recurs.
        let width = |limit: &Limit| {
            let first =
                limit.first_failure().filter(|&first| sample.number(first).floor() == count);
            first?.range().magnitude().filter(|_| matches!(limit, Limit::Bound { .. }))
        };
        let tied = self.limits.iter().filter_map(|limit| Some((width(limit)?, *limit)));
        let narrowest = tied.min_by(|(a, _), (b, _)| a.cmp(b));
        let limit = match narrowest.map_or(self.limits[index], |(_, limit)| limit) {
            Limit::Bound { margin, is_strict } if !slope(margin).contains(turn()) => {
                let margin = margin + (sample.value(slope(margin)) - slope(margin)) * turn();
                Limit::Bound { margin, is_strict }
            }
            limit => limit,
        };
        Some(limit.first_failure().unwrap_or_else(|| Term::number(count)))
    }
}
