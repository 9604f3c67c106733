//! Farkas' lemma: an entailment between inequalities, as a formula over their unknown coefficients.
//!
//! Each monomial counts as a variable of its own, so the formulas are sound for any degree. They
//! are complete for linear constraints over the reals, and linear if the premises have no unknowns.

use super::{Constraint, Relation, Template};
use crate::logic::{Domain, Term};

/// That `goal >= 0` follows from the premises, which should be satisfiable for completeness.
pub fn entails(premises: &[Constraint<Template>], goal: &Template) -> Term {
    let combination = Combination::of(premises);
    combination.conditions & (goal - &combination.sum).vanishes()
}

/// That the premises contradict each other: they give `-1 >= 0`, or `0 > 0`.
pub fn refutes(premises: &[Constraint<Template>]) -> Term {
    let combination = Combination::of(premises);
    combination.conditions & combination.sum.vanishes() & combination.strictness.at_least(1)
}

/// A sum of multiples of `1 > 0` and of the premises, which is not negative where they hold.
struct Combination {
    sum: Template,
    /// The signs of the multipliers.
    conditions: Term,
    /// The sum of the multipliers of the strict inequalities.
    strictness: Term,
}

impl Combination {
    fn of(premises: &[Constraint<Template>]) -> Combination {
        let one =
            Constraint { polynomial: Template::scalar(1.into()), relation: Relation::Positive };
        let (mut parts, mut signs, mut strict) = (Vec::new(), Vec::new(), Vec::new());
        for premise in std::iter::once(&one).chain(premises) {
            let multiplier = Term::fresh("y", Domain::REAL);
            parts.push(&Template::scalar(multiplier) * &premise.polynomial);
            signs.extend((premise.relation != Relation::Zero).then(|| multiplier.at_least(0)));
            strict.extend((premise.relation == Relation::Positive).then_some(multiplier));
        }
        let sum = parts.into_iter().sum();
        Combination { sum, conditions: Term::all(signs), strictness: Term::sum(strict) }
    }
}
