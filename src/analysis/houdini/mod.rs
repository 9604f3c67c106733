//! Houdini (Flanagan and Leino): the greatest set of candidates that Horn clauses keep true.
//!
//! Take `x = 0; while (x < 9) x++;` and the candidates `x >= 0`, `x <= 5` and `x <= 9`. The step
//! from `x == 5` refutes the second. No step refutes the other two, so together they are inductive.

mod fixpoint;
mod proof;
mod solver;

use super::clauses::Facts;
use super::prover::SMALL_QUERY;
use crate::logic::Term;
use crate::smt::horn::{Horn, Predicate};
use crate::smt::{Budget, Effort};
use fixpoint::Fixpoint;
pub use solver::{RelaxedSolver, Solvers, goal};

pub struct Houdini {
    pub horn: Horn,
    /// They satisfy each clause that has a head.
    pub facts: Facts,
    pub solvers: Solvers,
    /// The limit on one query.
    pub effort: Effort,
    /// For each predicate, the numbers of the clauses that have it in their body.
    uses: Vec<Vec<usize>>,
}

/// Candidates that a counterexample weakens rather than drops, as in abstract interpretation.
pub trait Widening {
    fn candidates(&self, _: Predicate) -> Vec<Term> {
        Vec::new()
    }

    /// Takes in a state, given by the value of each parameter. Returns whose candidates changed.
    fn admit(&mut self, _: Predicate, _value: &mut dyn FnMut(Term) -> Term) -> Vec<Predicate> {
        Vec::new()
    }
}

/// No such candidates.
impl Widening for () {}

impl Houdini {
    pub fn new(horn: Horn) -> Houdini {
        let mut uses = vec![Vec::new(); horn.predicates.len()];
        for (index, rule) in horn.rules.iter().enumerate() {
            rule.body.iter().for_each(|atom| uses[atom.predicate.0].push(index));
        }
        let facts = vec![Vec::new(); uses.len()];
        Houdini { horn, facts, solvers: Solvers::default(), effort: SMALL_QUERY, uses }
    }

    /// Adds to the facts those of the candidates that are inductive together with them.
    pub fn keep_inductive(&mut self, candidates: &Facts) {
        self.strengthen(candidates, &mut (), &Budget::unlimited());
    }

    /// As [`Self::keep_inductive`]. Counts the new facts, unless the budget runs out.
    pub fn strengthen(
        &mut self,
        candidates: &Facts,
        widening: &mut dyn Widening,
        budget: &Budget,
    ) -> Option<usize> {
        let found = Fixpoint::new(self, candidates, widening, budget).solve()?;
        self.facts.iter_mut().zip(&found).for_each(|(old, new)| old.extend(new));
        Some(found.iter().map(Vec::len).sum())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::Domain;
    use crate::smt::horn::Atom;

    #[test]
    fn keeps_what_is_inductive_and_proves_with_what_is_needed() {
        let [x, y] = ["x", "y"].map(|name| Term::symbol(name, Domain::INTEGER));
        let mut horn = Horn::default();
        let predicate = horn.predicate(vec![x, y]);
        let at = |x, y| Atom { predicate, arguments: vec![x, y] };
        horn.rule(&[], Term::truth(true), Some(at(0.into(), 0.into())));
        horn.rule(&[at(x, y)], x.less_than(9), Some(at(x + 1, y + x * 2 + 1)));
        horn.rule(&[at(x, y)], x.greater_than(9), None);
        let mut houdini = Houdini::new(horn);
        assert_eq!(houdini.proof(), None);
        let inductive = [x.at_least(0), x.at_most(9), y.equals(x * x)];
        houdini.keep_inductive(&vec![[&[x.at_most(5), y.equals(x)], &inductive[..]].concat()]);
        assert_eq!(houdini.facts, [inductive]);
        assert_eq!(houdini.proof(), Some(vec![vec![x.at_most(9)]]));
    }
}
