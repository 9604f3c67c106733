//! Wrap-around linearisation: makes a term polynomial in the turn, for as long as no remainder in
//! it wraps around.
//!
//! From `x == 300`, `(x + t) % 256` is `x + t - 256` as long as that lies between 0 and 255. The
//! wrap-around then ends a cycle, and the whole period can be one turn of a longer cycle.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::algebra::{self, Integer, Rational};
use crate::analysis::valuation::{Sample, in_turn, turn};
use crate::logic::{BitOperator, Kind, Sort, Term};

/// The cells after the first that have to confirm a progression.
const CELLS_FOR_A_GUESS: i64 = 3;

/// Rewrites terms, and collects the conditions under which the results equal them.
pub struct Lineariser<'a> {
    sample: &'a Sample,
    pub conditions: Vec<Term>,
    linearised: FxHashMap<Term, Term>,
}

impl<'a> Lineariser<'a> {
    pub fn new(sample: &'a Sample) -> Self {
        Lineariser { sample, conditions: Vec::new(), linearised: FxHashMap::default() }
    }

    /// The term with the turn in no atom of a polynomial.
    pub fn linearise(&mut self, term: Term) -> Term {
        if !term.contains(turn()) {
            return term;
        }
        if let Some(&known) = self.linearised.get(&term) {
            return known;
        }
        if let Some(usual) = self.usual_branch(term) {
            return self.linearise(usual);
        }
        let inside = term.map_children(&mut |child| self.linearise(child));
        let linear = match *inside.kind() {
            _ if inside != term => self.linearise(inside),
            Kind::Modulo(dividend, divisor) => self.remainder(dividend, divisor),
            Kind::Quotient(dividend, divisor) => self.quotient(dividend, divisor),
            Kind::Bitwise(operator, a, b) if !a.contains(turn()) => self.bitwise(operator, b, a),
            Kind::Bitwise(operator, a, b) => self.bitwise(operator, a, b),
            Kind::Cell(array, index) => self.cell(array, index),
            Kind::Symbol(..) | Kind::Sum(_) | Kind::NonNegative(_) | Kind::Zero(_) => inside,
            Kind::Not(_) | Kind::And(_) | Kind::Or(_) => inside,
            _ => inside.map_children(&mut |child| self.hold(child)),
        };
        self.linearised.insert(term, linear);
        linear
    }

    /// The term without the remainders that only say that a machine word could wrap.
    pub fn unwrap(&mut self, term: Term) -> Term {
        let inside = term.map_children(&mut |child| self.unwrap(child));
        let Kind::Modulo(dividend, divisor) = *inside.kind() else { return inside };
        let unwrapped = divisor.as_integer().and_then(|modulus| {
            let start = self.start_of_usual_period(dividend, &modulus)?;
            Some(self.within_period(dividend - start, &modulus))
        });
        unwrapped.unwrap_or(inside)
    }

    /// The branch that a choice takes in all turns but the first, if that has the right value then too.
    /// A cell that the turn before has written is such a choice.
    fn usual_branch(&mut self, term: Term) -> Option<Term> {
        let Kind::Choice(condition, then, otherwise) = *term.kind() else { return None };
        let later = in_turn(condition, turn() + 1);
        if term.is_array() || !later.is_true() && !later.is_false() {
            return None;
        }
        let usual = later.choose(then, otherwise);
        let agrees = in_turn(usual, 0).equals(in_turn(term, 0));
        self.sample.holds(agrees).then(|| {
            self.conditions.push(agrees);
            usual
        })
    }

    fn remainder(&mut self, dividend: Term, divisor: Term) -> Term {
        let Some(modulus) = divisor.as_integer() else {
            let remainder = dividend.modulo(self.pin(divisor));
            return self.linearise(remainder);
        };
        let first = in_turn(dividend, 0);
        let start = self.start_of_usual_period(first, &modulus);
        let start = start.unwrap_or_else(|| first - first.modulo(divisor));
        self.within_period(dividend - start, &modulus)
    }

    fn quotient(&mut self, dividend: Term, divisor: Term) -> Term {
        let Some(value) = divisor.as_constant() else {
            let quotient = dividend.quotient(self.pin(divisor));
            return self.linearise(quotient);
        };
        let multiple = dividend - self.linearise(dividend.modulo(divisor));
        let gain = (multiple - in_turn(multiple, 0)).scale(&(Rational::ONE / value));
        in_turn(dividend, 0).quotient(divisor) + gain
    }

    fn bitwise(&mut self, operator: BitOperator, number: Term, mask: Term) -> Term {
        let mask = self.pin(mask);
        let common = self.linearise(number.masked(&mask.as_integer().unwrap_or_default()));
        match operator {
            BitOperator::And => common,
            BitOperator::Or => number + mask - common,
            BitOperator::Xor => number + mask - common * 2,
        }
    }

    /// Cells that are in progression in the sample are taken to go on so. Any other is held.
    fn cell(&mut self, array: Term, index: Term) -> Term {
        let cell = array.cell(index);
        let value = |count: i64| self.sample.value(in_turn(cell, count));
        let drift_from = |first: i64| {
            let turns = first..first + CELLS_FOR_A_GUESS;
            turns.map(|count| value(count + 1) - value(count)).all_equal_value().ok()
        };
        // The sample's run may be about to end, and then the cells behind it have to do.
        let Some(drift) = drift_from(0).or_else(|| drift_from(-CELLS_FOR_A_GUESS)) else {
            return array.cell(self.hold(index));
        };
        let progression = in_turn(cell, 0) + drift * turn();
        self.conditions.push(cell.equals(progression));
        progression
    }

    /// The multiple of the modulus below the sample's dividend, if other periods are so unlikely
    /// that they are better left to a cycle of their own.
    fn start_of_usual_period(&self, dividend: Term, modulus: &Integer) -> Option<Term> {
        let period = algebra::divide_euclid(&self.sample.number(dividend).floor(), modulus).0;
        let is_word = algebra::exact_log2(modulus).is_some_and(|bits| bits >= 32);
        let has_few_periods = dividend.range().magnitude().is_some_and(|most| most <= modulus * 3);
        let is_near = Integer::NEG_ONE <= period && period <= Integer::ONE;
        (is_near && (is_word || has_few_periods)).then(|| Term::number(period * modulus))
    }

    fn within_period(&mut self, remainder: Term, modulus: &Integer) -> Term {
        self.conditions.push(remainder.at_least(0));
        self.conditions.push(remainder.less_than(Term::number(modulus.clone())));
        remainder
    }

    /// Keeps the term at its value in the first turn.
    fn hold(&mut self, term: Term) -> Term {
        let first = in_turn(term, 0);
        if term.sort() == Sort::Boolean {
            self.conditions.push(self.sample.side(term));
            return self.sample.value(term);
        }
        if term != first && !term.is_array() {
            self.conditions.push(term.equals(first));
        }
        first
    }

    /// Keeps the number at its value in the sample.
    fn pin(&mut self, number: Term) -> Term {
        self.conditions.push(number.equals(self.sample.value(number)));
        Term::number(self.sample.number(number))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_remainder_is_linear_until_it_wraps_around() {
        let x = Term::symbol("x", crate::logic::Domain::INTEGER);
        let sample = Sample::new([(x, 300.into())].into_iter().collect());
        let mut lineariser = Lineariser::new(&sample);
        let linear = lineariser.linearise((x + turn()).modulo(256.into()));
        assert_eq!(sample.values.apply(linear), turn() + 44);
        assert_eq!(sample.values.apply(Term::all(lineariser.conditions)), turn().less_than(212));
    }
}
