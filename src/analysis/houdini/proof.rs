//! Picks, by unsatisfiable cores, the facts that the goal clauses need and those that these need.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Houdini;
use super::solver::{RelaxedSolver, goal};
use crate::analysis::clauses::{Facts, arguments, instances};
use crate::logic::{Kind, Term};
use crate::smt::horn::Atom;
use crate::smt::{self, Answer, Effort};

/// A larger core is not worth the queries that would shrink it.
const LARGEST_SHRUNK_CORE: usize = 10;

struct Selection {
    needed: Facts,
    /// The needed facts whose own premises are still to be selected, each after its predicate.
    unsupported: std::collections::BTreeMap<usize, Vec<Term>>,
}

impl Houdini {
    /// An inductive part of the facts that satisfies the goal clauses. One without a body is left
    /// to the checker, since no fact could help it.
    pub fn proof(&mut self) -> Option<Facts> {
        let needed = vec![Vec::new(); self.facts.len()];
        let mut selection = Selection { needed, unsupported: Default::default() };
        let mut entries = vec![Vec::new(); self.facts.len()];
        for rule in (0..self.horn.rules.len()).rev() {
            match &self.horn.rules[rule].head {
                Some(head) => entries[head.predicate.0].push(rule),
                None => self.select(&mut selection, rule, Term::truth(false))?,
            }
        }
        while let Some((predicate, facts)) = selection.unsupported.pop_last() {
            for &rule in &entries[predicate] {
                let mut after = arguments(&self.horn, self.horn.rules[rule].head.as_ref()?);
                let goals = Term::all(facts.iter().map(|&fact| goal(fact, &mut after)));
                if self.select(&mut selection, rule, goals).is_none() {
                    return Some(self.facts.clone());
                }
            }
        }
        Some(selection.needed)
    }

    /// Selects facts about a clause's body with which its constraint implies the conclusion.
    fn select(&mut self, selection: &mut Selection, rule: usize, conclusion: Term) -> Option<()> {
        let (horn, body) = (&self.horn, &self.horn.rules[rule].body);
        let event = horn.rules[rule].constraint & !conclusion;
        if body.is_empty() || event.is_false() {
            return Some(());
        }
        let of =
            |facts: &Facts, atom: &Atom| instances(horn, atom, facts[atom.predicate.0].clone());
        let premises = body.iter().flat_map(|atom| of(&self.facts, atom)).collect_vec();
        let needed = body.iter().flat_map(|atom| of(&selection.needed, atom)).collect_vec();
        let solver = self.solvers.of(horn, rule);
        let core = match solver.check(&premises, event, self.effort) {
            Answer::Unsatisfiable => shrunk_core(solver, &needed, event, self.effort),
            Answer::Satisfiable(_) if solver.is_exact(&premises, event) => return None,
            _ => nonlinear_core(&premises, &needed, event, self.effort)?,
        };
        let mut core: FxHashSet<Term> = core.into_iter().collect();
        needed.iter().for_each(|premise| _ = core.remove(premise));
        let predicates = body.iter().map(|atom| atom.predicate.0);
        let facts = predicates.flat_map(|at| self.facts[at].iter().map(move |&fact| (at, fact)));
        let used = facts.zip(&premises).filter(|(_, premise)| core.contains(premise));
        for (at, fact) in used.map(|(fact, _)| fact).unique() {
            selection.needed[at].push(fact);
            selection.unsupported.entry(at).or_default().push(fact);
        }
        Some(())
    }
}

/// The solver's core without the facts that it can spare, given those that are needed anyway.
fn shrunk_core(
    solver: &mut RelaxedSolver,
    needed: &[Term],
    event: Term,
    effort: Effort,
) -> Vec<Term> {
    let free: FxHashSet<Term> = needed.iter().copied().collect();
    let mut core = solver.core().into_iter().filter(|fact| !free.contains(fact)).collect_vec();
    if !solver.matches_arrays && core.len() <= LARGEST_SHRUNK_CORE && core.len() + needed.len() > 1
    {
        for fact in core.clone().into_iter().rev() {
            let rest = core.iter().copied().filter(|&other| other != fact).collect_vec();
            if solver.check(&[needed, &rest].concat(), event, effort).is_unsatisfiable() {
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
    effort: Effort,
) -> Option<Vec<Term>> {
    let is_equality = |fact: &&Term| matches!(fact.kind(), Kind::Zero(_)) || needed.contains(fact);
    let equalities = facts.iter().filter(is_equality).copied().collect_vec();
    let first = (equalities.len() < facts.len()).then_some((equalities, effort / 4));
    let mut attempts = first.into_iter().chain([(facts.to_vec(), effort)]);
    let excludes = |(facts, effort): &(Vec<Term>, Effort)| {
        smt::decide(Term::all(facts.iter().copied()) & event, *effort).is_unsatisfiable()
    };
    attempts.find(excludes).map(|(facts, _)| facts)
}
