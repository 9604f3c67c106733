//! Splits the guard of a turn into what is the same in all turns, and limits on their number.
//!
//! With `i + t` for `i`, the guard `n > 0 && i < n` has the fixed part `n > 0` and the limit
//! `n - i - t - 1 >= 0`, which holds in all turns if it holds in the last.
//!
//! Where a conjunct has no such form, the sample picks a stronger one that has: one period of
//! a remainder, a side of a disequality, a disjunct, or the direction in which a polynomial moves.

use dashu_base::ExtendedGcd;
use itertools::Itertools;

use super::limit::{self, Limit};
use crate::algebra::{Integer, Rational};
use crate::analysis::closed_form::Lineariser;
use crate::analysis::valuation::{Sample, in_turn, root, slope, turn};
use crate::logic::{Kind, Sort, Term};

/// Of one clause. Each that is tried splits the rest of the guard anew.
const MOST_DISJUNCTS: usize = 8;

#[derive(Clone)]
pub struct Guard<'a> {
    sample: &'a Sample,
    pub fixed: Vec<Term>,
    pub limits: Vec<Limit>,
}

impl<'a> Guard<'a> {
    pub fn split(formula: Term, sample: &'a Sample) -> Self {
        let mut guard = Guard { sample, fixed: Vec::new(), limits: Vec::new() };
        guard.require(formula);
        guard
    }

    fn require(&mut self, formula: Term) {
        let mut conjuncts = formula.conjuncts();
        // Clauses come last, so that the other limits are known when their disjuncts are compared.
        conjuncts.sort_by_key(|conjunct| conjunct.disjuncts().len() > 1);
        for conjunct in conjuncts {
            if !conjunct.contains(turn()) {
                self.fixed.push(conjunct);
            } else if conjunct.disjuncts().len() > 1 || as_disequality(conjunct).is_some() {
                self.require_clause(conjunct);
            } else {
                self.require_comparison(conjunct);
            }
        }
    }

    fn require_comparison(&mut self, comparison: Term) {
        match (comparison.kind(), comparison.negated().map(Term::kind)) {
            (&Kind::Zero(gap), _) if is_about_cells(gap) => self.limits.push(Limit::Cells { gap }),
            (&Kind::Zero(number), _) => {
                let number = self.linearise(number);
                self.require_bound(number, false);
                self.require_bound(-number, false);
            }
            (&Kind::NonNegative(number), _) => {
                let number = self.linearise(number);
                self.require_bound(number, false);
            }
            (_, Some(&Kind::NonNegative(number))) => {
                let number = self.linearise(number);
                self.require_bound(-number, true);
            }
            _ => self.fixed.push(Term::truth(false)),
        }
    }

    fn require_bound(&mut self, margin: Term, is_strict: bool) {
        if is_strict && margin.sort() == Sort::Integer {
            return self.require_bound(margin - 1, false);
        }
        let holds = if is_strict { margin.greater_than(0) } else { margin.at_least(0) };
        let gain = slope(margin);
        if holds.is_true() || gain.range().is_non_negative() {
            return self.fixed.push(in_turn(holds, 0));
        }
        if !gain.contains(turn()) {
            if !(-gain).range().is_non_negative() {
                self.fixed.push(in_turn(holds, 0));
            }
        } else if self.rises(margin) {
            self.require_bound(gain, false);
            return self.fixed.push(in_turn(holds, 0));
        } else {
            self.require_bound(-gain, false);
        }
        self.limits.push(Limit::Bound { margin, is_strict });
    }

    /// Whether the polynomial's first change in the sample is upward.
    fn rises(&self, polynomial: Term) -> bool {
        let gain = slope(polynomial);
        let first = self.sample.number(gain);
        if first.is_zero() && gain.contains(turn()) {
            self.rises(gain)
        } else {
            first >= Rational::ZERO
        }
    }

    /// Takes the way of keeping the clause that lasts longest in the sample.
    fn require_clause(&mut self, clause: Term) {
        let disjuncts = clause.disjuncts();
        let disequalities = disjuncts.iter().filter_map(|&disjunct| as_disequality(disjunct));
        let wrapping = disequalities
            .clone()
            .filter(|&number| disjuncts.len() == 1 || !self.sample.holds(number.equals(0)));
        let wrapping = wrapping.filter_map(|number| self.with_congruence(number));
        let exact = disequalities.filter_map(|number| self.with_exception(clause, number));
        let holding = disjuncts.iter().filter(|&&disjunct| self.sample.holds(disjunct));
        let stronger = holding.map(|&disjunct| self.with_disjunct(disjunct));
        let ways = exact.take(MOST_DISJUNCTS).chain(stronger.take(MOST_DISJUNCTS)).chain(wrapping);
        match ways.min_by_key(|way| way.turns_in_sample().map(|turns| -turns)) {
            Some(way) => *self = way,
            None => self.fixed.push(Term::truth(false)),
        }
    }

    /// A clause that holds wherever a linear number is not zero can fail in one turn only.
    fn with_exception(&self, clause: Term, number: Term) -> Option<Self> {
        let mut guard = self.clone();
        let number = guard.linearise(number);
        let loss = -slope(number).as_constant().filter(|slope| !slope.is_zero())?;
        let zero = in_turn(number, 0).scale(&(Rational::ONE / loss));
        let at = zero.floor();
        let fails = !in_turn(clause, at);
        let applies = at.equals(zero) & at.at_least(0) & fails;
        guard.limits.push(Limit::Exception { turn: at, applies });
        Some(guard)
    }

    /// A remainder with a constant stride first takes a value where a linear congruence says,
    /// however many wrap-arounds that takes.
    fn with_congruence(&self, number: Term) -> Option<Self> {
        let varying =
            number.polynomial().variables().into_iter().filter(|atom| atom.contains(turn()));
        let remainder = varying.exactly_one().ok()?;
        let Kind::Modulo(dividend, modulus) = *remainder.kind() else { return None };
        let (target, _) = root(number, remainder)?;
        let (stride, period) = (slope(dividend).as_integer()?, modulus.as_integer()?);
        let (common, inverse, _) = stride.gcd_ext(&period);
        let (common, gap) = (Term::number(common), target - in_turn(dividend, 0));
        let at = (gap.quotient(common) * Term::number(inverse)).modulo(modulus.quotient(common));
        let applies = target.is_in(remainder.domain()) & gap.modulo(common).equals(0);
        let mut guard = self.clone();
        guard.limits.push(Limit::Exception { turn: at, applies });
        Some(guard)
    }

    fn with_disjunct(&self, disjunct: Term) -> Self {
        let mut guard = self.clone();
        guard.require(match as_disequality(disjunct) {
            Some(number) if !number.contains(turn()) => disjunct,
            Some(number) if self.sample.holds(number.greater_than(0)) => number.greater_than(0),
            Some(number) => number.less_than(0),
            None => disjunct,
        });
        guard
    }

    /// `None` for no end.
    fn turns_in_sample(&self) -> Option<Integer> {
        limit::tightest_in(&self.limits, self.sample).map(|(turns, _)| turns)
    }

    fn linearise(&mut self, number: Term) -> Term {
        let mut periods = Lineariser::new(self.sample);
        let linear = periods.linearise(number);
        self.require(Term::all(periods.conditions));
        linear
    }
}

/// Whether the number is linear in the turn and in one cell whose index is too.
fn is_about_cells(number: Term) -> bool {
    let moves = |atom: &Term| *atom != turn() && atom.contains(turn());
    let is_swept = |atom: Term| match *atom.kind() {
        Kind::Cell(_, index) => slope(index).as_constant().is_some(),
        _ => false,
    };
    let polynomial = number.polynomial();
    polynomial.degree() == 1
        && polynomial.variables().into_iter().filter(moves).exactly_one().is_ok_and(is_swept)
}

/// The number that the formula says is not zero.
fn as_disequality(formula: Term) -> Option<Term> {
    formula.negated()?.as_zero()
}
