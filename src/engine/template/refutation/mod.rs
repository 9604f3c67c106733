//! Step 3: that no state satisfies a pair, as a formula over unknowns alone.
//!
//! Each theorem has a function `refutes` of one signature. Farkas' lemma, which ranking functions
//! need as well, is in [`crate::system::farkas`].

mod gram;
mod handelman;
mod nullstellensatz;
mod putinar;

use std::collections::BTreeSet;

use super::pairs::Pair;
use super::size::{Rung, Size, Theorem};
use crate::algebra::Monomial;
use crate::logic::Term;
use crate::system::{Constraint, Relation, Template, farkas};
use gram::Gram;
pub use gram::solve;

/// A pair that needs more multipliers than this makes the encoding too large to solve.
const MOST_MULTIPLIERS: usize = 2000;

pub struct Encoder {
    size: Size,
    /// The matrices that have to be positive semidefinite for the formulas to be sound.
    pub grams: Vec<Gram>,
    /// The names of the theorems that were applied.
    pub theorems: BTreeSet<&'static str>,
}

impl Encoder {
    pub fn new(size: Size) -> Encoder {
        Encoder { size, grams: Vec::new(), theorems: BTreeSet::new() }
    }

    /// `None` if the formula would be too large.
    pub fn refutes(&mut self, pair: &Pair) -> Option<Term> {
        match self.size.theorem {
            _ if pair.premises.is_empty() => Some(Term::truth(false)),
            _ if pair.degree() <= 1 => {
                self.theorems.insert("Farkas");
                Some(farkas::refutes(&pair.premises))
            }
            Theorem::Handelman { extra_degree } => handelman::refutes(self, pair, extra_degree),
            Theorem::Putinar { degrees: [first, second, third, fourth] } => {
                let squares = if pair.has_goal { first.max(fourth) } else { first };
                let by_squares = putinar::refutes(self, pair, squares)?;
                Some(by_squares | nullstellensatz::refutes(self, pair, [second, third])?)
            }
        }
    }

    /// The premises of these kinds that may be multiplied by more than a number. Below the full
    /// rung a premise with unknowns may not, as its multipliers could not all be small.
    fn factors<'a>(&self, pair: &'a Pair, relations: &[Relation]) -> Vec<&'a Template> {
        let of_kind = pair.premises.iter().filter(|premise| relations.contains(&premise.relation));
        let templates = of_kind.map(|premise| &premise.polynomial);
        templates.filter(|template| self.size.rung == Rung::Full || template.is_known()).collect()
    }

    /// Each equation times each monomial, for the products of at most this degree.
    fn consequences(&self, pair: &Pair, degree: usize) -> Option<Vec<Constraint<Template>>> {
        let mut multiples = Vec::new();
        for equation in self.factors(pair, &[Relation::Zero]) {
            let monomials = monomials(&pair.variables(), degree.saturating_sub(equation.degree()))?;
            multiples.extend(monomials[1..].iter().map(|m| Constraint::zero(m * equation)));
        }
        Some(multiples)
    }
}

/// The monomials up to the degree, from 1 on, unless they are too many.
fn monomials(variables: &[Term], degree: usize) -> Option<Vec<Template>> {
    let next = |count: usize, step| {
        Some(count * (variables.len() + step) / step).filter(|&n| n <= MOST_MULTIPLIERS)
    };
    (1..=degree).try_fold(1, next)?;
    Some(Monomial::up_to(variables, degree).into_iter().map(Template::monomial).collect())
}
