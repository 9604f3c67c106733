//! Limits: the conjuncts of a guard that can fail in a later turn, in forms for which "in all of
//! the first n turns" needs no quantifier.

use super::laps::at_first_turn;
use super::summary::turn;
use crate::algebra::{self, Integer, Rational};
use crate::logic::Term;

/// A bound that has not failed after 2^this turns is taken to hold for ever.
const LONGEST_SEARCH: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Limit {
    /// The margin, a polynomial in the turn, is not negative, or is positive if strict. While the
    /// limits before this one hold, it does not fail and then hold again.
    Bound { margin: Term, is_strict: bool },
    /// The guard fails in this one turn, where the formula holds.
    Exception { turn: Term, applies: Term },
}

impl Limit {
    pub fn map(self, mut image: impl FnMut(Term) -> Term) -> Limit {
        match self {
            Limit::Bound { margin, is_strict } => Limit::Bound { margin: image(margin), is_strict },
            Limit::Exception { turn, applies } => {
                Limit::Exception { turn: image(turn), applies: image(applies) }
            }
        }
    }

    /// That it holds in the first `count` turns.
    pub fn allows(self, count: Term) -> Term {
        match self {
            Limit::Bound { margin, is_strict } => {
                let last = margin.substitute([(turn(), count - 1)]);
                if is_strict { last.greater_than(0) } else { last.at_least(0) }
            }
            Limit::Exception { turn, applies } => applies.implies(count.at_most(turn)),
        }
    }

    /// That it fails in the turn after a positive number that it allows. An equation is preferred,
    /// since simplification substitutes it.
    pub fn ends_after(self, count: Term) -> Term {
        let fails = !self.allows(count + 1);
        match (self, self.first_failure()) {
            (Limit::Bound { .. }, Some(first)) if !fails.is_false() => count.equals(first),
            (Limit::Exception { turn, applies }, _) => applies & count.equals(turn),
            _ => fails,
        }
    }

    /// The first turn in which it fails, where a term can say that.
    pub fn first_failure(self) -> Option<Term> {
        match self {
            Limit::Bound { margin, is_strict } => {
                let loss = -slope(margin).as_constant().filter(|slope| *slope < Rational::ZERO)?;
                let turns = at_first_turn(margin).scale(&(Rational::ONE / loss));
                Some(if is_strict { -(-turns).floor() } else { turns.floor() + 1 })
            }
            Limit::Exception { turn, .. } => Some(turn),
        }
    }

    /// For a limit without symbols: the first turn below the cap in which it fails.
    fn failure_below(self, cap: &Integer) -> Option<Integer> {
        let allows = |count: &Integer| self.allows(Term::number(count.clone())).is_true();
        if allows(cap) {
            return None;
        }
        if let Some(first) = self.first_failure().and_then(Term::as_integer) {
            return Some(first.max(Integer::ZERO));
        }
        let (mut allowed, mut refused) = (Integer::ZERO, cap.clone());
        while &refused - &allowed > Integer::ONE {
            let middle = Integer::min((&allowed + &refused) / 2, &allowed * 2 + 1);
            *(if allows(&middle) { &mut allowed } else { &mut refused }) = middle.clone();
        }
        Some(allowed)
    }
}

/// For limits without symbols: how many turns they allow, and the index of the one that then fails.
pub fn tightest(limits: impl IntoIterator<Item = Limit>) -> Option<(Integer, usize)> {
    let endless = algebra::power_of_two(LONGEST_SEARCH);
    limits.into_iter().enumerate().fold(None, |tightest, (index, limit)| {
        let cap = tightest.as_ref().map_or(&endless, |(count, _)| count);
        limit.failure_below(cap).map(|count| (count, index)).or(tightest)
    })
}

/// What a number gains from one turn to the next.
pub fn slope(number: Term) -> Term {
    number.substitute([(turn(), turn() + 1)]) - number
}
