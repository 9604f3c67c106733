//! Picks from inductive facts those that exclude the errors, and those that keep these inductive.

use std::time::Duration;

use itertools::Itertools;

use super::fixpoint::Facts;
use super::outline::Outline;
use super::step_solver::{StepSolver, StepSolvers, goal};
use crate::engine::Search;
use crate::logic::{Kind, Location, Term};
use crate::smt::{self, Answer};

/// A larger core is not worth the queries that would shrink it.
const LARGEST_SHRUNK_CORE: usize = 10;

pub struct Proof<'a, 'b> {
    facts: &'b Facts,
    needed: Facts,
    /// The needed facts that are still to be supported, for each loop.
    unsupported: Facts,
    solvers: &'b mut StepSolvers<'a>,
    limit: Duration,
}

impl<'a, 'b> Proof<'a, 'b> {
    /// An inductive part of the facts that excludes every error, with `limit` for each query.
    pub fn find(
        search: &Search,
        outlines: &[Outline],
        facts: &'b Facts,
        solvers: &'b mut StepSolvers<'a>,
        limit: Duration,
    ) -> Option<Facts> {
        let none = vec![Vec::new(); facts.len()];
        let mut proof = Proof { facts, needed: none.clone(), unsupported: none, solvers, limit };
        for outline in outlines.iter().rev() {
            let step = search.stepper.step(outline.location());
            proof.exclude(outline.location(), step.ends(|end| search.question.forbids(end)))?;
        }
        while let Some(head) = proof.unsupported.iter().rposition(|facts| !facts.is_empty()) {
            let supported = std::mem::take(&mut proof.unsupported[head]);
            for &(from, arrival) in outlines[head].entries.iter().rev() {
                let mut after = search.stepper.substitution(&arrival.state);
                let goals = Term::all(supported.iter().map(|&fact| goal(fact, &mut after)));
                if proof.exclude(from, arrival.guard() & !goals).is_none() {
                    return Some(facts.clone());
                }
            }
        }
        Some(proof.needed)
    }

    /// Marks as needed some facts at the location that exclude the event.
    fn exclude(&mut self, from: Location, event: Term) -> Option<()> {
        let Location::Head(head) = from else { return Some(()) };
        if event.is_false() {
            return Some(());
        }
        let (head, limit) = (head.index(), self.limit);
        let solver = self.solvers.at(from);
        let (facts, needed) = (&self.facts[head], &self.needed[head]);
        let mut more = match solver.check(facts, event, limit) {
            Answer::Unsatisfiable => shrunk_core(solver, needed, event, limit),
            Answer::Satisfiable(_) if solver.is_exact(facts.iter().copied().chain([event])) => {
                return None;
            }
            _ => nonlinear_core(facts, needed, event, limit)?,
        };
        more.retain(|fact| !needed.contains(fact));
        self.needed[head].extend(&more);
        self.unsupported[head].extend(more);
        Some(())
    }
}

/// The solver's core without the facts that it can spare, given those that are needed anyway.
fn shrunk_core(
    solver: &mut StepSolver,
    needed: &[Term],
    event: Term,
    limit: Duration,
) -> Vec<Term> {
    let mut core = solver.core().into_iter().filter(|fact| !needed.contains(fact)).collect_vec();
    if core.len() <= LARGEST_SHRUNK_CORE && core.len() + needed.len() > 1 {
        for fact in core.clone().into_iter().rev() {
            let rest = core.iter().copied().filter(|&other| other != fact).collect_vec();
            if solver.check(&[needed, &rest].concat(), event, limit).is_unsatisfiable() {
                core = rest;
            }
        }
    }
    core
}

/// The full solver gives no cores, but equalities are often enough for it, and easier.
fn nonlinear_core(
    facts: &[Term],
    needed: &[Term],
    event: Term,
    limit: Duration,
) -> Option<Vec<Term>> {
    let is_equality = |fact: &&Term| matches!(fact.kind(), Kind::Zero(_)) || needed.contains(fact);
    let equalities = facts.iter().filter(is_equality).copied().collect_vec();
    let first = (equalities.len() < facts.len()).then_some((equalities, limit / 4));
    let mut attempts = first.into_iter().chain([(facts.to_vec(), limit)]);
    let excludes = |(facts, limit): &(Vec<Term>, Duration)| {
        smt::decide(Term::all(facts.iter().copied()) & event, *limit).is_unsatisfiable()
    };
    attempts.find(excludes).map(|(facts, _)| facts)
}
