//! That no state satisfies a constraint pair, as a formula over unknowns alone: the paper's step 3.
//!
//! `x >= 1` and `-x * x >= 0` contradict each other, because `(x - 1)² + 2 * (x - 1) + (-x * x)` is
//! -1. Each theorem has a function `refutes` that asks for the multipliers of such an identity.

mod gram;
mod handelman;
mod nullstellensatz;
mod putinar;

use std::collections::BTreeSet;

use itertools::Itertools;

use super::{Constraint, Relation, Template, farkas};
use crate::algebra::Monomial;
use crate::logic::Term;
use gram::Gram;
pub use gram::solve;

/// A pair that needs more multipliers than this makes the encoding too large to solve.
const MOST_MULTIPLIERS: usize = 2000;

/// The paper's (λ, ϱ), with ϱ denied and added to λ: constraints that no state may satisfy.
pub struct Pair {
    /// Those of the constraints that speak of unknowns alone.
    pub condition: Term,
    pub premises: Vec<Constraint<Template>>,
    /// Whether ϱ is an inequality of the witness, rather than `-1 >= 0`.
    pub has_goal: bool,
}

impl Pair {
    pub fn degree(&self) -> usize {
        self.premises.iter().map(|premise| premise.polynomial.degree()).max().unwrap_or(0)
    }

    pub fn variables(&self) -> Vec<Term> {
        self.premises.iter().flat_map(|premise| premise.polynomial.variables()).unique().collect()
    }
}

/// What refutes a constraint pair that is not linear.
#[derive(Clone, Copy, Debug)]
pub enum Theorem {
    /// Products up to the pair's own degree, plus this.
    Handelman { extra_degree: usize },
    /// Putinar's or the Nullstellensatz, with the paper's Υ₁…Υ₄.
    Putinar { degrees: [usize; 4] },
}

pub struct Encoder {
    theorem: Theorem,
    /// Whether a premise with unknowns may be multiplied by more than a number.
    multiplies_unknowns: bool,
    /// The matrices that have to be positive semidefinite for the formulas to be sound.
    pub grams: Vec<Gram>,
    /// The names of the theorems that were applied.
    pub theorems: BTreeSet<&'static str>,
}

impl Encoder {
    pub fn new(theorem: Theorem, multiplies_unknowns: bool) -> Encoder {
        Encoder { theorem, multiplies_unknowns, grams: Vec::new(), theorems: BTreeSet::new() }
    }

    /// `None` if the formula would be too large.
    pub fn refutes(&mut self, pair: &Pair) -> Option<Term> {
        match self.theorem {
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

    /// The premises of these kinds that may be multiplied by more than a number.
    fn factors<'a>(&self, pair: &'a Pair, relations: &[Relation]) -> Vec<&'a Template> {
        let of_kind = pair.premises.iter().filter(|premise| relations.contains(&premise.relation));
        let templates = of_kind.map(|premise| &premise.polynomial);
        templates.filter(|template| self.multiplies_unknowns || template.is_known()).collect()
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
