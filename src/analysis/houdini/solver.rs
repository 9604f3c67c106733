//! Asks whether facts about the body of a clause exclude something under its constraint.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Domain, Kind, Model, Substitution, Term};
use crate::smt::horn::{Horn, Rule};
use crate::smt::{self, Answer, Effort, Encoding, Relaxation, Solver, instantiate};

/// Solvers that are made when first needed. By default all clauses share one, since starting a
/// solver costs more than a small clause does.
#[derive(Default)]
pub struct Solvers {
    is_split: bool,
    are_for_arrays: bool,
    made: BTreeMap<Option<usize>, RelaxedSolver>,
}

impl Solvers {
    /// One for each run of clauses with the same first predicate, which suits large clauses.
    pub fn for_each_predicate() -> Solvers {
        Solvers { is_split: true, ..Solvers::default() }
    }

    /// As [`Self::for_each_predicate`], each of them [`RelaxedSolver::for_arrays`].
    pub fn for_arrays() -> Solvers {
        Solvers { are_for_arrays: true, ..Solvers::for_each_predicate() }
    }

    pub(super) fn of(&mut self, horn: &Horn, rule: usize) -> &mut RelaxedSolver {
        let key = |rule: &Rule| rule.body.first().filter(|_| self.is_split).map(|a| a.predicate.0);
        let (before, after) = horn.rules.split_at(rule);
        let is_served = |other: &&Rule| key(other) == key(&after[0]);
        let served =
            before.iter().rev().take_while(is_served).chain(after.iter().take_while(is_served));
        self.made.entry(key(&after[0])).or_insert_with(|| match self.are_for_arrays {
            true => RelaxedSolver::for_arrays(),
            false => RelaxedSolver::new(served),
        })
    }
}

/// An incremental solver on the linear relaxation, with quantified facts instantiated. What it
/// excludes is excluded, but its models may be spurious.
pub struct RelaxedSolver {
    solver: Solver,
    relaxation: Relaxation,
    /// For each formula that was ever assumed, the symbol that switches it on.
    switches: FxHashMap<Term, Term>,
    instances: FxHashMap<(Term, Vec<Term>), Term>,
    /// Whether a fact is instantiated only where it reads the same array as the rest does. Such
    /// queries cost too much to shrink a core with.
    pub(super) matches_arrays: bool,
    /// The instances of that kind in the last check.
    matched: Vec<Term>,
    /// The switches of the last check, each with its fact.
    assumed: Vec<(Term, Term)>,
}

impl RelaxedSolver {
    fn new<'a>(rules: impl Iterator<Item = &'a Rule>) -> Self {
        // Any formula with all of the clauses in it tells which encoding suits them.
        let tests = rules.flat_map(|rule| {
            let values = rule.head.iter().flat_map(|head| &head.arguments);
            values.filter(|v| !v.is_array()).map(|value| value.equals(1)).chain([rule.constraint])
        });
        let whole = Term::sum(tests.map(Term::indicator)).equals(1);
        let mut relaxation = Relaxation::default();
        Self::with(smt::encoding_for_small_queries(relaxation.apply(whole)), relaxation)
    }

    /// One for facts with several quantifiers, and for facts that need each other's instances.
    pub fn for_arrays() -> Self {
        RelaxedSolver {
            matches_arrays: true,
            ..Self::with(Encoding::Integers, Relaxation::to_arrays())
        }
    }

    fn with(encoding: Encoding, relaxation: Relaxation) -> Self {
        let (solver, (switches, instances, matches_arrays, matched, assumed)) =
            (Solver::new(encoding), Default::default());
        RelaxedSolver { solver, relaxation, switches, instances, matches_arrays, matched, assumed }
    }

    /// Looks for a model of the facts in which the event, which has no quantifier, happens.
    pub fn check(&mut self, facts: &[Term], event: Term, effort: Effort) -> Answer {
        let has_quantifier = facts.iter().any(|fact| matches!(fact.kind(), Kind::ForAll(..)));
        let (mut indices, mut reads) = (Vec::new(), Vec::new());
        if has_quantifier && self.matches_arrays {
            reads = instantiate::further_reads(Term::all(facts.iter().copied()) & event);
        } else if has_quantifier {
            indices.extend(instantiate::ground_indices(event).into_iter().sorted());
        }
        self.assumed.clear();
        self.matched.clear();
        for &fact in facts {
            let ground = match fact.kind() {
                Kind::ForAll(..) if self.matches_arrays => {
                    self.matched.push(instantiate::matched_instances(fact, &reads));
                    self.matched[self.matched.len() - 1]
                }
                Kind::ForAll(..) => *(self.instances.entry((fact, indices.clone())))
                    .or_insert_with(|| instantiate::instances(fact, &indices)),
                _ => fact,
            };
            let switch = self.switch(ground);
            self.assumed.push((switch, fact));
        }
        let mut switches = self.assumed.iter().map(|(switch, _)| *switch).collect_vec();
        switches.push(self.switch(event));
        if self.matches_arrays {
            let plain = facts.iter().filter(|fact| !matches!(fact.kind(), Kind::ForAll(..)));
            let whole = Term::all(plain.chain(&self.matched).copied()) & event;
            switches.push(self.switch(smt::lemmas_for_arrays(whole)));
        }
        self.solver.check(&switches, effort)
    }

    /// After a check without a model: facts that suffice for that answer.
    pub fn core(&self) -> Vec<Term> {
        let core: FxHashSet<Term> = self.solver.core().into_iter().collect();
        self.assumed.iter().filter(|(switch, _)| core.contains(switch)).map(|(_, f)| *f).collect()
    }

    /// A term's value in a model of the relaxation.
    pub fn evaluate(&mut self, model: &Model, term: Term) -> Term {
        model.evaluate(self.relaxation.apply(term))
    }

    /// Whether the relaxation loses nothing of the facts and the event.
    pub fn is_exact(&mut self, facts: &[Term], event: Term) -> bool {
        let is_kept =
            |f: Term| matches!(f.kind(), Kind::ForAll(..)) || self.relaxation.apply(f) == f;
        facts.iter().chain(&self.matched).copied().chain([event]).all(is_kept)
    }

    fn switch(&mut self, formula: Term) -> Term {
        *self.switches.entry(formula).or_insert_with(|| {
            let switch = Term::fresh("switch", Domain::BOOLEAN);
            self.solver.assert(switch.implies(self.relaxation.apply(formula)));
            let lemmas = self.relaxation.take_lemmas();
            if !lemmas.is_true() {
                self.solver.assert(lemmas);
            }
            switch
        })
    }
}

/// What must hold of the head of a clause for a fact to hold there. All quantified facts are tried
/// at the same arbitrary indices.
pub fn goal(mut fact: Term, after: &mut Substitution) -> Term {
    let mut name = String::from("any index");
    while let Kind::ForAll(..) = fact.kind() {
        fact = fact.instance(Term::symbol(&name, Domain::INTEGER));
        name.push('\'');
    }
    after.apply(fact)
}
