//! Farkas' lemma: an entailment between inequalities, as a formula over their unknown coefficients.
//!
//! Each monomial counts as a variable of its own, so the formulas are sound for any degree. They
//! are complete for linear constraints over the reals, and linear if the premises have no unknowns.

use super::{Constraint, Relation, Template};
use crate::algebra::{Integer, Interval};
use crate::logic::{Domain, Term};

/// That `goal >= 0` follows from the premises, which should be satisfiable for completeness.
pub fn entails(premises: &[Constraint<Template>], goal: &Template) -> Term {
    (goal - &combine(premises).0).vanishes()
}

/// That the premises contradict each other: they give `-1 >= 0`, or `0 > 0`.
pub fn refutes(premises: &[Constraint<Template>]) -> Term {
    refutes_with(premises, &Template::default())
}

/// As [`refutes`], with the help of a polynomial that is not negative where the premises hold.
pub fn refutes_with(premises: &[Constraint<Template>], non_negative: &Template) -> Term {
    let (sum, strictness) = combine(premises);
    (&sum + non_negative).vanishes() & strictness.greater_than(0)
}

/// A sum of unknown multiples of `1 > 0` and of the premises, which is not negative where they
/// hold; and the sum of the multipliers of the strict ones.
fn combine(premises: &[Constraint<Template>]) -> (Template, Term) {
    let one = Constraint { polynomial: Template::scalar(1.into()), relation: Relation::Positive };
    let (mut multiples, mut strict) = (Vec::new(), Vec::new());
    for premise in std::iter::once(&one).chain(premises) {
        let is_equation = premise.relation == Relation::Zero;
        let domain = if is_equation { Domain::REAL } else { non_negative_reals() };
        let multiplier = Term::fresh("y", domain);
        multiples.push(&Template::scalar(multiplier) * &premise.polynomial);
        strict.extend((premise.relation == Relation::Positive).then_some(multiplier));
    }
    (multiples.into_iter().sum(), Term::sum(strict))
}

pub fn non_negative_reals() -> Domain {
    Domain { range: Interval { low: Some(Integer::ZERO), high: None }, ..Domain::REAL }
}
