//! Weakens candidates by counterexamples until they are inductive.
//!
//! The linear relaxation finds most counterexamples. Candidates that it cannot settle are deferred
//! until all else is stable, and then go to the full solver.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::solver::goal;
use super::{Houdini, Widening};
use crate::analysis::clauses::{Facts, arguments, instances};
use crate::logic::{Kind, Term};
use crate::smt::horn::{Atom, Predicate};
use crate::smt::{self, Answer, Budget, Effort};

/// Goals that are too hard together are tried in this many groups.
const GROUPS: usize = 4;

pub struct Fixpoint<'a> {
    houdini: &'a mut Houdini,
    candidates: &'a Facts,
    widening: &'a mut dyn Widening,
    budget: &'a Budget,
    /// Candidates that failed, or that the solver could not decide.
    dropped: FxHashSet<(usize, Term)>,
    /// Candidates that the relaxation cannot prove, each after the number of the clause.
    deferred: BTreeSet<(usize, Term)>,
    /// The clauses whose premises have changed since they were last checked.
    pending: BTreeSet<usize>,
}

impl<'a> Fixpoint<'a> {
    pub fn new(
        houdini: &'a mut Houdini,
        candidates: &'a Facts,
        widening: &'a mut dyn Widening,
        budget: &'a Budget,
    ) -> Self {
        let (pending, (dropped, deferred)) =
            ((0..houdini.horn.rules.len()).collect(), Default::default());
        Fixpoint { houdini, candidates, widening, budget, dropped, deferred, pending }
    }

    /// What is left of the candidates, unless the budget runs out.
    pub fn solve(mut self) -> Option<Facts> {
        let mut proved = FxHashSet::default();
        while !self.pending.is_empty() {
            while let Some(&rule) = self.pending.first() {
                if let Some(head) = self.houdini.horn.rules[rule].head.clone() {
                    while self.weaken(rule, &head)? {}
                }
                self.pending.remove(&rule);
            }
            self.settle_deferred(&mut proved)?;
        }
        Some((0..self.candidates.len()).map(|at| self.standing(Predicate(at))).collect())
    }

    /// The candidates that still stand. A disjunction is left out as long as one of its parts does.
    fn standing(&self, at: Predicate) -> Vec<Term> {
        let all = self.candidates[at.0].iter().copied().chain(self.widening.candidates(at));
        let standing = all.filter(|&fact| !fact.is_true() && !self.dropped.contains(&(at.0, fact)));
        let mut stated: FxHashSet<Term> = self.houdini.facts[at.0].iter().copied().collect();
        let mut standing = standing.filter(|&fact| stated.insert(fact)).collect_vec();
        standing.retain(|fact| match fact.kind() {
            Kind::Or(parts) => !parts.iter().any(|part| stated.contains(part)),
            _ => true,
        });
        standing
    }

    fn premises(&self, rule: usize) -> Vec<Term> {
        let Houdini { horn, facts, .. } = &*self.houdini;
        let all = |at: Predicate| [facts[at.0].clone(), self.standing(at)].concat();
        let body = horn.rules[rule].body.iter();
        body.flat_map(|atom| instances(horn, atom, all(atom.predicate))).collect()
    }

    fn effort(&self) -> Option<Effort> {
        Some(self.budget.left()?.min(self.houdini.effort))
    }

    /// Looks for one counterexample to a clause, and says whether any candidate has changed.
    fn weaken(&mut self, rule: usize, head: &Atom) -> Option<bool> {
        let (at, premises) = (head.predicate, self.premises(rule));
        let mut after = arguments(&self.houdini.horn, head);
        let assumed: FxHashSet<Term> = premises.iter().copied().collect();
        let facts = self.standing(at).into_iter().filter(|&f| !self.deferred.contains(&(rule, f)));
        let goals = facts.map(|fact| (fact, goal(fact, &mut after)));
        let goals =
            goals.filter(|(_, goal)| !goal.is_true() && !assumed.contains(goal)).collect_vec();
        let (mut groups, mut has_changed) = (vec![&goals[..]], false);
        while let Some(group) = groups.pop().filter(|group| !group.is_empty()) {
            let (effort, Houdini { horn, solvers, .. }) = (self.effort()?, &mut *self.houdini);
            let event =
                horn.rules[rule].constraint & !Term::all(group.iter().map(|(_, goal)| *goal));
            let solver = solvers.of(horn, rule);
            match solver.check(&premises, event, effort) {
                Answer::Unsatisfiable => {}
                Answer::Satisfiable(model) => {
                    let failed =
                        group.iter().filter(|(_, g)| !solver.evaluate(&model, *g).is_true());
                    let failed = failed.map(|(fact, _)| *fact).collect_vec();
                    let is_exact = solver.is_exact(&premises, event);
                    let is_doubtful =
                        |fact: &&Term| !is_exact && self.candidates[at.0].contains(fact);
                    if failed.iter().any(|fact| is_doubtful(&fact)) {
                        self.deferred.extend(failed.iter().filter(is_doubtful).map(|&f| (rule, f)));
                        return Some(true);
                    }
                    let mut value = |parameter| solver.evaluate(&model, after.apply(parameter));
                    for widened in self.widening.admit(at, &mut value) {
                        self.pending.extend(&self.houdini.uses[widened.0]);
                    }
                    failed.into_iter().for_each(|fact| self.drop(at, fact));
                    return Some(true);
                }
                Answer::Unknown if group.len() > 1 => {
                    groups.extend(group.chunks(group.len().div_ceil(GROUPS)))
                }
                Answer::Unknown => {
                    self.drop(at, group[0].0);
                    has_changed = true;
                }
            }
        }
        Some(has_changed)
    }

    /// Gives the deferred candidates to the full solver. `proved` holds the queries it has refuted.
    fn settle_deferred(&mut self, proved: &mut FxHashSet<Term>) -> Option<()> {
        for (rule, candidate) in self.deferred.clone() {
            let clause = &self.houdini.horn.rules[rule];
            let at = clause.head.as_ref()?.predicate;
            if self.dropped.contains(&(at.0, candidate)) {
                continue;
            }
            let mut after = arguments(&self.houdini.horn, clause.head.as_ref()?);
            let query =
                Term::all(self.premises(rule)) & clause.constraint & !after.apply(candidate);
            if proved.contains(&query) {
                continue;
            }
            match smt::decide(query, self.effort()?) {
                Answer::Unsatisfiable => drop(proved.insert(query)),
                answer => {
                    self.drop(at, candidate);
                    let Some(model) = answer.model() else { continue };
                    for &other in &self.candidates[at.0] {
                        if model.evaluate(after.apply(other)).is_false() {
                            self.drop(at, other);
                        }
                    }
                }
            }
        }
        Some(())
    }

    fn drop(&mut self, at: Predicate, fact: Term) {
        if self.dropped.insert((at.0, fact)) {
            self.pending.extend(&self.houdini.uses[at.0]);
            // A disjunction that it stood for has not been checked where it was deferred.
            let unchecked = self.deferred.iter().filter(|(_, deferred)| *deferred == fact);
            self.pending.extend(unchecked.map(|(rule, _)| rule));
        }
    }
}
