//! The Nullstellensatz (theorem 12, case ii): a power of a positive premise follows from the
//! equations, and so is zero.
//!
//! The paper writes each premise g as g − w², and asks for a power of a strict premise's w. Putting
//! g back for each w² leaves the identity below, and only equations have a part in it.

use super::{Encoder, Pair, monomials};
use crate::logic::{Domain, Term};
use crate::system::{Relation, Template};

/// Takes the degree of the multipliers, and the exponent.
pub fn refutes(encoder: &mut Encoder, pair: &Pair, [degree, exponent]: [usize; 2]) -> Option<Term> {
    let equations = encoder.factors(pair, &[Relation::Zero]);
    let positives = encoder.factors(pair, &[Relation::Positive]);
    if equations.is_empty() || positives.is_empty() {
        return Some(Term::truth(false));
    }
    encoder.theorems.insert("Nullstellensatz");
    let monomials = monomials(&pair.variables(), degree)?;
    let multiple = |(equation, monomial): (&&Template, &Template)| {
        &(&Template::scalar(Term::fresh("h", Domain::REAL)) * monomial) * equation
    };
    let zero: Template = itertools::iproduct!(&equations, &monomials).map(multiple).sum();
    let is_zero = |positive: &Template| {
        let power = (0..exponent).fold(Template::scalar(1.into()), |power, _| &power * positive);
        (&power - &zero).vanishes()
    };
    Some(Term::any(positives.into_iter().map(is_zero)))
}
