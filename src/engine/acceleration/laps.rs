//! Makes terms polynomial in the turn, for as long as each remainder stays in one lap of its
//! modulus. The end of a lap then ends a cycle, and a whole lap can be the turn of a longer one.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::summary::turn;
use super::valuation::Sample;
use crate::algebra::{self, Integer, Rational};
use crate::logic::{BitOperator, Kind, Sort, Term};

/// The cells after the first that have to confirm a progression.
const CELLS_FOR_A_GUESS: i64 = 3;

/// Rewrites terms, and collects the conditions under which the results equal them.
pub struct Laps<'a> {
    sample: &'a Sample,
    pub conditions: Vec<Term>,
    straightened: FxHashMap<Term, Term>,
}

impl<'a> Laps<'a> {
    pub fn new(sample: &'a Sample) -> Self {
        Laps { sample, conditions: Vec::new(), straightened: FxHashMap::default() }
    }

    /// The term with the turn in no atom of a polynomial.
    pub fn straighten(&mut self, term: Term) -> Term {
        if !term.contains(turn()) {
            return term;
        }
        if let Some(&known) = self.straightened.get(&term) {
            return known;
        }
        let inside = term.map_children(&mut |child| self.straighten(child));
        let straight = match *inside.kind() {
            _ if inside != term => self.straighten(inside),
            Kind::Modulo(dividend, divisor) => self.remainder(dividend, divisor),
            Kind::Quotient(dividend, divisor) => self.quotient(dividend, divisor),
            Kind::Bitwise(operator, a, b) if !a.contains(turn()) => self.bitwise(operator, b, a),
            Kind::Bitwise(operator, a, b) => self.bitwise(operator, a, b),
            Kind::Cell(array, index) => self.cell(array, index),
            Kind::Symbol(..) | Kind::Sum(_) | Kind::NonNegative(_) | Kind::Zero(_) => inside,
            Kind::Not(_) | Kind::And(_) | Kind::Or(_) => inside,
            _ => inside.map_children(&mut |child| self.hold(child)),
        };
        self.straightened.insert(term, straight);
        straight
    }

    /// The term without the remainders that only say that a machine word could wrap.
    pub fn unwrap(&mut self, term: Term) -> Term {
        let inside = term.map_children(&mut |child| self.unwrap(child));
        let Kind::Modulo(dividend, divisor) = *inside.kind() else { return inside };
        let unwrapped = divisor.as_integer().and_then(|modulus| {
            let start = self.start_of_rare_lap(dividend, &modulus)?;
            Some(self.within_lap(dividend - start, &modulus))
        });
        unwrapped.unwrap_or(inside)
    }

    fn remainder(&mut self, dividend: Term, divisor: Term) -> Term {
        let Some(modulus) = divisor.as_integer() else {
            let remainder = dividend.modulo(self.pin(divisor));
            return self.straighten(remainder);
        };
        let first = at_first_turn(dividend);
        let start = self.start_of_rare_lap(first, &modulus);
        let start = start.unwrap_or_else(|| first - first.modulo(divisor));
        self.within_lap(dividend - start, &modulus)
    }

    fn quotient(&mut self, dividend: Term, divisor: Term) -> Term {
        let Some(value) = divisor.as_constant() else {
            let quotient = dividend.quotient(self.pin(divisor));
            return self.straighten(quotient);
        };
        let multiple = dividend - self.straighten(dividend.modulo(divisor));
        let gain = (multiple - at_first_turn(multiple)).scale(&(Rational::ONE / value));
        at_first_turn(dividend).quotient(divisor) + gain
    }

    fn bitwise(&mut self, operator: BitOperator, number: Term, mask: Term) -> Term {
        let mask = self.pin(mask);
        let common = self.straighten(number.masked(&mask.as_integer().unwrap_or_default()));
        match operator {
            BitOperator::And => common,
            BitOperator::Or => number + mask - common,
            BitOperator::Xor => number + mask - common * 2,
        }
    }

    /// Cells that are in progression in the sample are taken to go on so. Any other is held.
    fn cell(&mut self, array: Term, index: Term) -> Term {
        let cell = array.cell(index);
        let in_turn = |count: i64| self.sample.value(cell.substitute([(turn(), count.into())]));
        let drift_from = |first: i64| {
            let turns = first..first + CELLS_FOR_A_GUESS;
            turns.map(|count| in_turn(count + 1) - in_turn(count)).all_equal_value().ok()
        };
        // The sample's run may be about to end, and then the cells behind it have to do.
        let Some(drift) = drift_from(0).or_else(|| drift_from(-CELLS_FOR_A_GUESS)) else {
            return array.cell(self.hold(index));
        };
        let progression = at_first_turn(cell) + drift * turn();
        self.conditions.push(cell.equals(progression));
        progression
    }

    /// The multiple of the modulus below the sample's dividend, if other laps are so unlikely that
    /// they are better left to a cycle of their own.
    fn start_of_rare_lap(&self, dividend: Term, modulus: &Integer) -> Option<Term> {
        let lap = algebra::divide_euclid(&self.sample.number(dividend).floor(), modulus).0;
        let is_word = algebra::exact_log2(modulus).is_some_and(|bits| bits >= 32);
        let has_few_laps = dividend.range().magnitude().is_some_and(|most| most <= modulus * 3);
        let is_near = Integer::NEG_ONE <= lap && lap <= Integer::ONE;
        (is_near && (is_word || has_few_laps)).then(|| Term::number(lap * modulus))
    }

    fn within_lap(&mut self, remainder: Term, modulus: &Integer) -> Term {
        self.conditions.push(remainder.at_least(0));
        self.conditions.push(remainder.less_than(Term::number(modulus.clone())));
        remainder
    }

    /// Keeps the term at its value in the first turn.
    fn hold(&mut self, term: Term) -> Term {
        let first = at_first_turn(term);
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
        self.conditions.push(self.sample.pin(number));
        Term::number(self.sample.number(number))
    }
}

pub fn at_first_turn(term: Term) -> Term {
    term.substitute([(turn(), Term::number(0))])
}
