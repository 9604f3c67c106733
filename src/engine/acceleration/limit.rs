//! Limits: the conjuncts of a guard that can fail in a later turn, in forms for which "in all of
//! the first n turns" needs no quantifier.
//!
//! `9 - t >= 0` holds in the first n turns if `n <= 10`, and `t != 5` if `n <= 5`.

use rustc_hash::FxHashMap;

use crate::algebra::{self, Integer, Rational};
use crate::analysis::valuation::{Sample, in_turn, slope, turn};
use crate::logic::{Kind, Term};

/// A bound that has not failed after 2^this turns is taken to hold for ever.
const LONGEST_SEARCH: usize = 256;
/// Up to so many turns, each cell is looked at by itself, which needs no pattern among them.
const FEW_TURNS: i64 = 8;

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
                let last = in_turn(margin, count - 1);
                if is_strict { last.greater_than(0) } else { last.at_least(0) }
            }
            Limit::Exception { turn, applies } => applies.implies(count.at_most(turn)),
            Limit::Cells { gap } => stays_zero(gap, count),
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
                let turns = in_turn(margin, 0).scale(&(Rational::ONE / loss));
                Some(if is_strict { turns.ceil() } else { turns.floor() + 1 })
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

/// That the gap is zero in the first `count` turns. For many turns it asks for more: that the gap
/// comes from the same stores in the last turn as in the first, and so is linear in between.
fn stays_zero(gap: Term, count: Term) -> Term {
    let is_zero_in = |number: Term| in_turn(gap, number).equals(0);
    if let Some(few) = (0..=FEW_TURNS).find(|&few| count == few.into()) {
        return Term::all((0..few).map(|number| is_zero_in(number.into())));
    }
    let is_linear = |number: Term| !slope(number).contains(turn());
    let keeps_side = |number: Term| {
        let (first, last) = (in_turn(number, 0), in_turn(number, count - 1));
        first.at_least(0).choose(last.at_least(0), last.less_than(0))
    };
    let is_steady = |term: Term| match *term.kind() {
        Kind::NonNegative(number) if is_linear(number) => keeps_side(number),
        Kind::Zero(number) if is_linear(number) => keeps_side(number) & keeps_side(-number),
        Kind::Modulo(number, by) if is_linear(number) && by.as_integer().is_some() => {
            in_turn(number, 0).quotient(by).equals(in_turn(number, count - 1).quotient(by))
        }
        Kind::Sum(ref polynomial) => Term::truth(polynomial.degree() == 1),
        Kind::Symbol(..) | Kind::Choice(..) => Term::truth(true),
        Kind::Not(_) | Kind::And(_) | Kind::Or(_) => Term::truth(true),
        _ => Term::truth(false),
    };
    let steady = Term::all(gap.subterms().filter(|term| term.contains(turn())).map(is_steady));
    is_zero_in(0.into()) & is_zero_in(count - 1) & (count.at_most(2) | steady)
}
