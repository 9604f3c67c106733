//! Intervals with congruences, widened to thresholds.
//!
//! In `for (i = 0; i < 100; i += 4)`, the values 0 and 4 already give `0 <= i`, `i % 4 == 0`, and
//! `i <= 99`, which is the next threshold that the loop's test suggests.

use std::rc::Rc;

use crate::algebra::{self, Integer};
use crate::logic::Term;

/// How often a bound may stop at a mere constant of the program, since each stop costs a query.
const MOST_STOPS: u8 = 3;
/// A value this close below a constant is a bound too, as loops overshoot their limits by a stride.
const OVERSHOOT: u8 = 8;

/// A linear form whose values are worth watching.
pub struct Direction {
    pub form: Term,
    /// The form as a sum over a point's features, each with its position and coefficient.
    pub weights: Vec<(usize, Integer)>,
    /// Values at which the program makes a difference for this very form, in ascending order.
    pub thresholds: Vec<Integer>,
    /// Other values at which a bound may stop, in ascending order.
    pub constants: Rc<[Integer]>,
    /// A multiple of every modulus that is worth a congruence.
    pub moduli: Integer,
}

/// An abstraction of a set of numbers that is not empty. It can grow only a few times.
#[derive(Clone, PartialEq, Eq)]
pub struct StridedInterval {
    first: Integer,
    /// The greatest common divisor of the differences from the first.
    step: Integer,
    low: Bound,
    /// A lower bound on the negated form.
    high: Bound,
}

#[derive(Clone, PartialEq, Eq)]
struct Bound {
    /// `None` if there is no bound.
    value: Option<Integer>,
    stops_left: u8,
}

impl Direction {
    pub fn value(&self, features: &[Integer]) -> Integer {
        self.weights.iter().map(|(place, weight)| &features[*place] * weight).sum()
    }
}

impl StridedInterval {
    pub fn of(first: Integer) -> StridedInterval {
        let bound = |value| Bound { value: Some(value), stops_left: MOST_STOPS };
        let (low, high) = (bound(first.clone()), bound(-&first));
        StridedInterval { first, step: Integer::ZERO, low, high }
    }

    /// Widens it to hold the values, and says whether it had to.
    pub fn admit(&mut self, values: &[Integer], direction: &Direction) -> bool {
        let before = self.clone();
        for value in values {
            if !self.step.is_one() {
                self.step = algebra::gcd(&self.step, &(value - &self.first));
            }
        }
        if let (Some(least), Some(most)) = (values.iter().min(), values.iter().max()) {
            self.low.lower_to(least.clone(), 1, direction);
            self.high.lower_to(-most, -1, direction);
        }
        *self != before
    }

    /// What it says, unless the form is constant, which the equalities say better.
    pub fn facts(&self, direction: &Direction) -> Vec<Term> {
        if self.step.is_zero() {
            return Vec::new();
        }
        let form = direction.form;
        let low = self.low.value.clone().map(|low| form.at_least(Term::number(low)));
        let high = self.high.value.clone().map(|high| (-form).at_least(Term::number(high)));
        let modulus = algebra::gcd(&self.step, &direction.moduli);
        let congruence = (!modulus.is_one()).then(|| {
            let remainder = algebra::divide_euclid(&self.first, &modulus).1;
            form.modulo(Term::number(modulus)).equals(Term::number(remainder))
        });
        [low, high, congruence].into_iter().flatten().collect()
    }
}

impl Bound {
    /// Moves a bound on `sign` times the form down to the value or to a threshold below it.
    fn lower_to(&mut self, value: Integer, sign: i8, direction: &Direction) {
        if self.value.as_ref().is_none_or(|bound| *bound <= value) {
            return;
        }
        let below = |limit: &Integer, marks: &[Integer]| {
            marks.iter().map(|mark| mark * sign).filter(|mark| mark <= limit).max()
        };
        let threshold = below(&value, &direction.thresholds);
        let near = below(&(&value + OVERSHOOT), &direction.constants).map(|c| c.min(value));
        self.value = if self.stops_left > 0 && near > threshold {
            self.stops_left -= 1;
            near
        } else {
            threshold
        };
    }
}
