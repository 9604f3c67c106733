//! Affine forms: `center + a1 * e1 + a2 * e2 + ... ± error`, where each `e` is an unknown number
//! between -1 and 1. Forms that share such a noise symbol are known to vary together.

use itertools::{EitherOrBoth, Itertools};

use super::graph::NodeId;
use crate::smt::Effort;

/// A few operations on doubles are off by less than this share of their operands' sizes.
pub const RELATIVE_SLACK: f64 = 8.0 * f64::EPSILON;
/// Where they underflow, they are off by less than this.
const ABSOLUTE_SLACK: f64 = 1e-290;
/// A term that is smaller than this share of its form is not worth keeping apart.
const NEGLIGIBLE: f64 = 1e-12;
const EFFORT_OF_A_TERM: Effort = Effort::nominal_ns(6);

/// After an overflow it has an infinity or a NaN, and so have its bounds.
#[derive(Clone, Debug, Default)]
pub struct Form {
    pub center: f64,
    /// In ascending order of the symbols, each of which is named after the node that brought it in.
    pub terms: Vec<(NodeId, f64)>,
    pub error: f64,
}

impl Form {
    /// Any number within the radius of the center. Both may be the results of a few roundings.
    pub fn near(center: f64, radius: f64) -> Form {
        let slack = RELATIVE_SLACK * (center.abs() + radius) + ABSOLUTE_SLACK;
        Form { center, terms: Vec::new(), error: radius + slack }
    }

    pub fn between([low, high]: [f64; 2]) -> Form {
        Form::near(low / 2.0 + high / 2.0, high / 2.0 - low / 2.0)
    }

    /// `self + factor * other`. The factor may be the result of a few roundings.
    pub fn plus(&self, factor: f64, other: &Form) -> Form {
        let pairs = self.terms.iter().merge_join_by(&other.terms, |a, b| a.0.cmp(&b.0));
        let terms = pairs.map(|pair| match pair {
            EitherOrBoth::Left(&term) => term,
            EitherOrBoth::Right(&(symbol, b)) => (symbol, factor * b),
            EitherOrBoth::Both(&(symbol, a), &(_, b)) => (symbol, a + factor * b),
        });
        let terms = terms.collect_vec();
        (EFFORT_OF_A_TERM * (terms.len() as u32 + 8)).spend();
        let [size, other_size] = [self, other].map(|form| form.center.abs() + form.radius());
        let slack = RELATIVE_SLACK * (size + factor.abs() * other_size)
            + ABSOLUTE_SLACK * other_size.max(1.0);
        let error = self.error + factor.abs() * other.error + slack;
        Form { center: self.center + factor * other.center, terms, error }
    }

    /// Gives the error a symbol, which has to be greater than all in the form and new to all forms.
    pub fn with_symbol(mut self, symbol: NodeId) -> Form {
        let least = NEGLIGIBLE * self.radius();
        let small = self.terms.extract_if(.., |term| term.1.abs() < least).collect();
        let error = Form { center: 0.0, terms: small, error: self.error }.radius();
        self.terms.push((symbol, error));
        Form { error: 0.0, ..self }
    }

    /// No value is further from the center.
    pub fn radius(&self) -> f64 {
        let sum = self.terms.iter().fold(self.error, |sum, term| sum + term.1.abs());
        sum * (1.0 + (self.terms.len() + 2) as f64 * f64::EPSILON)
    }

    /// Numbers below and above all values, if there are such.
    pub fn bounds(&self) -> Option<[f64; 2]> {
        let radius = self.radius();
        let bounds = [(self.center - radius).next_down(), (self.center + radius).next_up()];
        (self.center.abs() + radius).is_finite().then_some(bounds)
    }
}
