//! How the values of one linear form spread: between two bounds, in steps of one size.

use std::rc::Rc;

use crate::algebra::{self, Integer};
use crate::logic::Term;

/// How often a bound may move to a mere constant of the program, or creep just past one.
const PATIENCE: u8 = 3;
const CREEP: u8 = 8;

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
pub struct Spread {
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
    patience: u8,
}

impl Direction {
    pub fn value(&self, features: &[Integer]) -> Integer {
        self.weights.iter().map(|(place, weight)| &features[*place] * weight).sum()
    }
}

impl Spread {
    pub fn of(first: Integer) -> Spread {
        let bound = |value| Bound { value: Some(value), patience: PATIENCE };
        Spread { low: bound(first.clone()), high: bound(-&first), first, step: Integer::ZERO }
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
        let near = below(&(&value + CREEP), &direction.constants).map(|c| c.min(value));
        self.value = if self.patience > 0 && near > threshold {
            self.patience -= 1;
            near
        } else {
            threshold
        };
    }
}
