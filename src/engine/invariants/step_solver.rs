//! Asks whether facts at a location exclude something in the step from it.

use std::collections::BTreeMap;
use std::time::Duration;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::logic::{Domain, Kind, Location, Model, Step, Stepper, Substitution, Term};
use crate::smt::{self, Answer, Relaxation, Solver, instantiate};

/// A solver for each location, made when it is first needed.
pub struct StepSolvers<'a> {
    stepper: &'a Stepper<'a>,
    /// Whether they keep products, and so are slower and may fail to answer.
    keep_products: bool,
    made: BTreeMap<Location, StepSolver>,
}

impl<'a> StepSolvers<'a> {
    pub fn new(stepper: &'a Stepper<'a>, keep_products: bool) -> Self {
        StepSolvers { stepper, keep_products, made: BTreeMap::new() }
    }

    pub fn at(&mut self, from: Location) -> &mut StepSolver {
        let relaxation =
            if self.keep_products { Relaxation::of_floats } else { Relaxation::default };
        self.made
            .entry(from)
            .or_insert_with(|| StepSolver::new(self.stepper.step(from), relaxation()))
    }
}

/// An incremental solver on the linear relaxation, with quantified facts instantiated. What it
/// excludes is excluded, but its models may be spurious.
pub struct StepSolver {
    solver: Solver,
    relaxation: Relaxation,
    /// For each formula that was ever assumed, the symbol that switches it on.
    switches: FxHashMap<Term, Term>,
    instances: FxHashMap<(Term, Vec<Term>), Term>,
    /// The switches of the last check, each with its fact.
    assumed: Vec<(Term, Term)>,
}

impl StepSolver {
    fn new(step: &Step, mut relaxation: Relaxation) -> StepSolver {
        let values = step.arrivals.iter().flat_map(|arrival| arrival.state.values().copied());
        let conditions = step.endings.iter().map(|ending| ending.condition);
        // Any formula with all of the step in it tells which encoding suits the step.
        let tests = values.filter(|value| !value.is_array()).map(|value| value.equals(1));
        let whole = Term::sum(tests.chain(conditions).map(Term::indicator)).equals(1);
        let solver = Solver::new(smt::encodings_for(relaxation.apply(whole))[0]);
        let (switches, instances, assumed) = Default::default();
        StepSolver { solver, relaxation, switches, instances, assumed }
    }

    /// Looks for a model of the facts in which the event, which has no quantifier, happens.
    pub fn check(&mut self, facts: &[Term], event: Term, limit: Duration) -> Answer {
        let has_quantifier = facts.iter().any(|fact| matches!(fact.kind(), Kind::ForAll(..)));
        let indices = if has_quantifier { instantiate::ground_indices(event) } else { Vec::new() };
        let indices = indices.into_iter().sorted().collect_vec();
        self.assumed.clear();
        for &fact in facts {
            let ground = match fact.kind() {
                Kind::ForAll(..) => *(self.instances.entry((fact, indices.clone())))
                    .or_insert_with(|| instantiate::instances(fact, &indices)),
                _ => fact,
            };
            let switch = self.switch(ground);
            self.assumed.push((switch, fact));
        }
        let mut switches = self.assumed.iter().map(|(switch, _)| *switch).collect_vec();
        switches.push(self.switch(event));
        self.solver.check(&switches, limit)
    }

    /// After a check without a model: facts that suffice for that answer.
    pub fn core(&self) -> Vec<Term> {
        let core = self.solver.core();
        self.assumed.iter().filter(|(switch, _)| core.contains(switch)).map(|(_, f)| *f).collect()
    }

    /// A term's value in a model of the relaxation.
    pub fn evaluate(&mut self, model: &Model, term: Term) -> Term {
        model.evaluate(self.relaxation.apply(term))
    }

    /// Whether the relaxation loses nothing of these formulas.
    pub fn is_exact(&mut self, formulas: impl IntoIterator<Item = Term>) -> bool {
        let is_kept =
            |f: Term| matches!(f.kind(), Kind::ForAll(..)) || self.relaxation.apply(f) == f;
        formulas.into_iter().all(is_kept)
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

/// What must hold after an arrival for a fact to hold there. All quantified facts are tried at one
/// arbitrary index.
pub fn goal(fact: Term, after: &mut Substitution) -> Term {
    after.apply(match *fact.kind() {
        Kind::ForAll(bound, body) => {
            body.substitute([(bound, Term::symbol("any index", Domain::INTEGER))])
        }
        _ => fact,
    })
}
