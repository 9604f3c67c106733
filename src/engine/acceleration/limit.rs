//! Limits: the conjuncts of a guard that can fail in a later turn, in forms for which "in all of
//! the first n turns" needs no quantifier.

use rustc_hash::FxHashMap;

use super::laps::at_first_turn;
use super::summary::turn;
use super::valuation::Sample;
use crate::algebra::{self, Integer, Rational};
use crate::logic::{Kind, Term};

/// A bound that has not failed after 2^this turns is taken to hold for ever.
const LONGEST_SEARCH: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Limit {
    /// The margin, a polynomial in the turn, is not negative, or is positive if strict. While the
    /// limits before this one hold, it does not fail and then hold again.
    Bound { margin: Term, is_strict: bool },
    /// The guard fails in this one turn, where the formula holds.
    Exception { turn: Term, applies: Term },
    /// The gap between a cell that moves with the turn, and what is expected of it, is zero.
    Cells { gap: Term },
}

impl Limit {
    pub fn map(self, mut image: impl FnMut(Term) -> Term) -> Limit {
        match self {
            Limit::Bound { margin, is_strict } => Limit::Bound { margin: image(margin), is_strict },
            Limit::Exception { turn, applies } => {
                Limit::Exception { turn: image(turn), applies: image(applies) }
            }
            Limit::Cells { gap } => Limit::Cells { gap: image(gap) },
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
            Limit::Cells { gap } => super::sweep::stays_zero(gap, count),
        }
    }

    /// That it fails in the turn after a positive number that it allows. An equation is preferred,
    /// since simplification substitutes it, unless it would bring in a quotient.
    pub fn ends_after(self, count: Term) -> Term {
        let fails = !self.allows(count + 1);
        let divides = |term: Term| matches!(term.kind(), Kind::Quotient(..) | Kind::Floor(_));
        match (self, self.first_failure().filter(|first| !first.subterms().any(divides))) {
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
            Limit::Cells { .. } => None,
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
pub fn tightest(limits: &[Limit]) -> Option<(Integer, usize)> {
    let endless = algebra::power_of_two(LONGEST_SEARCH);
    limits.iter().enumerate().fold(None, |tightest, (index, limit)| {
        let cap = tightest.as_ref().map_or(&endless, |(count, _)| count);
        limit.failure_below(cap).map(|count| (count, index)).or(tightest)
    })
}

/// The [`tightest`] of the limits at the sample's values.
pub fn tightest_in(limits: &[Limit], sample: &Sample) -> Option<(Integer, usize)> {
    let mut values = sample.values.substitution();
    let constant = |limit: &Limit| limit.map(|term| values.apply(term));
    tightest(&limits.iter().map(constant).collect::<Vec<_>>())
}

/// The limits that can fail, but for bounds that exceed another by a constant.
pub fn strongest(limits: impl IntoIterator<Item = Limit>) -> Vec<Limit> {
    let mut kept: Vec<Limit> = Vec::new();
    let mut places: FxHashMap<Limit, (usize, Rational)> = FxHashMap::default();
    for limit in limits.into_iter().filter(|limit| !limit.allows(turn() + 1).is_true()) {
        let (family, slack) = match limit {
            Limit::Bound { margin, .. } => {
                let slack = margin.polynomial().constant_term();
                (limit.map(|margin| margin - Term::number(slack.clone())), slack)
            }
            Limit::Exception { .. } | Limit::Cells { .. } => (limit, Rational::ZERO),
        };
        let (place, least) = places.entry(family).or_insert_with(|| {
            kept.push(limit);
            (kept.len() - 1, slack.clone())
        });
        if slack < *least {
            (kept[*place], *least) = (limit, slack);
        }
    }
    kept
}

/// The conjunction without the comparisons that exceed another by a constant.
pub fn strongest_conjuncts(formula: Term) -> Term {
    let (mut bounds, mut others) = (Vec::new(), Vec::new());
    for conjunct in formula.conjuncts() {
        match conjunct.as_non_negative() {
            Some(margin) => bounds.push(Limit::Bound { margin, is_strict: false }),
            None => others.push(conjunct),
        }
    }
    Term::all(strongest(bounds).into_iter().map(|bound| bound.allows(1.into())).chain(others))
}

/// What a number gains from one turn to the next.
pub fn slope(number: Term) -> Term {
    number.substitute([(turn(), turn() + 1)]) - number
}
