//! Infers invariants by guessing and checking, in stages from cheap candidates to rich ones.
//!
//! Take `i = 0; j = 9; while (i < 9) { i++; j--; } assert(j == 0);`. The first stage tries the
//! assertion itself, in vain. A later one fits `i + j == 9` and `i <= 9` to sample runs. Houdini
//! shows that they are inductive, and that they exclude the error.

mod arrays;
mod explicit_states;
mod formulas;
mod interval;
mod loop_view;
mod region;
mod templates;

use std::cell::OnceCell;

use itertools::Itertools;

use super::clauses::{self, Facts};
use super::houdini::{Houdini, Solvers};
use super::sampler::{Points, Sampler};
use crate::certificate::{Invariants, Question};
use crate::logic::{Location, Stepper, Term};
use crate::smt::{Budget, Effort};
use loop_view::{LoopView, Loops};
use region::{Region, Regions};
use templates::Constants;

/// The runs that linear facts start from, and the share of small inputs in them. Counterexamples
/// make up for what they miss.
const LINEAR_SAMPLE: (usize, f32) = (24, 0.7);
/// Polynomial equalities need many more points, and get no second chance. Large inputs overflow.
const POLYNOMIAL_SAMPLE: (usize, f32) = (300, 1.0);
/// A query gets this share of its stage's effort, so that a few hopeless ones do not sink it.
const QUERIES_PER_STAGE: u32 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// The program's assertions alone.
    Assertions,
    /// The combinations of the state variables that the errors depend on directly.
    DecidingStates,
    /// Linear equalities, and bounds and congruences of variables and of what the program compares.
    Linear,
    /// What the assertions need of ranges of cells.
    NeededCells,
    /// What the program makes true of cells.
    EstablishedCells,
    /// The combinations of all state variables.
    AllStates,
    /// That a variable is a member of a geometric series.
    Series,
    /// Polynomial equalities.
    Polynomials,
    /// Bounds on sums and differences.
    Relations,
    /// The facts of [`Stage::Linear`] for each phase of a loop.
    Phases,
    /// The facts of [`Stage::Relations`] for each phase of a loop.
    RelationsInPhases,
}

pub struct Inference<'a> {
    loops: Loops<'a>,
    sampler: Sampler<'a>,
    samples: Points,
    constants: OnceCell<Constants>,
    houdini: Houdini,
    /// For each loop, the candidates so far. Each stage tries again those that have failed.
    candidates: Facts,
}

impl<'a> Inference<'a> {
    pub fn new(stepper: &'a Stepper<'a>, question: Question) -> Self {
        let live = |stepper: &Stepper, head| stepper.live(Location::Head(head)).to_vec();
        let mut houdini = Houdini::new(clauses::of_steps(stepper, question, live));
        houdini.solvers = Solvers::for_each_predicate();
        let mut sampler = Sampler::new(stepper);
        let samples = sampler.reachable(LINEAR_SAMPLE.0, LINEAR_SAMPLE.1);
        let (loops, candidates) = (Loops::of(stepper, question), houdini.facts.clone());
        Inference { loops, sampler, samples, constants: OnceCell::new(), houdini, candidates }
    }

    /// Adds the guess that the array has a zero at this index, which no read passes.
    pub fn suspect_sentinel(&mut self, array: Term, index: Term) {
        let guess = array.cell(index).equals(0);
        let views = self.loops.views.iter_mut().zip(&mut self.candidates);
        for (view, candidates) in views.filter(|(view, _)| view.can_state(guess)) {
            candidates.push(guess);
            view.comparisons.splice(0..0, arrays::sentinel_comparisons(view, array, index));
        }
    }

    /// For each loop, what has been shown to hold at its head.
    pub fn facts(&self) -> &Facts {
        &self.houdini.facts
    }

    /// Whether a sample run has ended in a way that no invariant can exclude.
    pub fn is_hopeless(&self) -> bool {
        self.sampler.ends.iter().any(|end| self.loops.question.forbids(end))
    }

    /// Goes through all stages with this effort for each. After one that adds facts, `report` gets
    /// all facts, and the part of them that excludes the errors if there is one.
    pub fn run(&mut self, effort: Effort, mut report: impl FnMut(&Facts, Option<Invariants>)) {
        use Stage::*;
        let mut try_all = |inference: &mut Self, stages: &[Stage]| {
            for &stage in stages {
                if !inference.is_hopeless()
                    && (inference.advance(stage, effort) || stage == Assertions)
                {
                    let proof = inference.houdini.proof();
                    report(inference.facts(), proof.as_deref().map(clauses::invariants));
                }
            }
        };
        try_all(
            self,
            &[Assertions, DecidingStates, Linear, NeededCells, EstablishedCells, AllStates],
        );
        if self.loops.iter().any(LoopView::multiplies) {
            try_all(self, &[Series, Polynomials, Relations, Phases, RelationsInPhases]);
        } else if self.loops.iter().any(LoopView::accumulates) {
            try_all(self, &[Polynomials, Relations, Phases, Series, RelationsInPhases]);
        } else {
            try_all(self, &[Relations, Phases, Series, Polynomials, RelationsInPhases]);
        }
    }

    /// Runs a stage, and says whether it found new facts.
    pub fn advance(&mut self, stage: Stage, effort: Effort) -> bool {
        let budget = Budget::of(effort);
        self.houdini.effort = effort / QUERIES_PER_STAGE;
        let formulas = self.formulas(stage, effort);
        let regions = self.loops.iter().map(|view| self.regions(stage, view)).collect_vec();
        if formulas.iter().all(Vec::is_empty) && regions.iter().all(Vec::is_empty) {
            return false;
        }
        if !matches!(stage, Stage::DecidingStates | Stage::Linear) {
            // A solver slows down with every candidate that it has seen.
            self.houdini.solvers = Solvers::for_each_predicate();
        }
        self.candidates.iter_mut().zip(formulas).for_each(|(old, new)| old.extend(new));
        let mut regions = Regions { loops: &self.loops, sampler: &mut self.sampler, regions };
        regions.admit_all(&self.samples);
        let found = self.houdini.strengthen(&self.candidates, &mut regions, &budget);
        let outcome = found.map_or("gave up".into(), |count| format!("{count} new facts"));
        tracing::info!("stage {stage:?}: {outcome}, effort {}", budget.spent());
        found > Some(0)
    }

    /// The stage's candidates that stand or fall as a whole.
    fn formulas(&mut self, stage: Stage, effort: Effort) -> Facts {
        let loops = &self.loops;
        let each = |of: &dyn Fn(&LoopView) -> Vec<Term>| loops.iter().map(of).collect();
        match stage {
            Stage::Assertions => formulas::asserted(loops, &self.samples),
            Stage::Linear => each(&|view| formulas::value_sets(view, loops)),
            Stage::Series => each(&|view| formulas::geometric_series(view, loops)),
            Stage::NeededCells => arrays::needed(loops),
            Stage::EstablishedCells => arrays::established(loops),
            Stage::DecidingStates | Stage::AllStates => {
                let mut tracked = explicit_states::state_variables(loops);
                if stage == Stage::DecidingStates {
                    tracked = explicit_states::deciding(loops, &tracked);
                }
                let found = explicit_states::reachable(loops, &tracked, &Budget::of(effort / 2));
                found.unwrap_or_else(|| each(&|_| Vec::new()))
            }
            Stage::Polynomials => {
                let samples = self.sampler.reachable(POLYNOMIAL_SAMPLE.0, POLYNOMIAL_SAMPLE.1);
                let multiplies = loops.iter().any(LoopView::multiplies);
                each(&|view| {
                    formulas::polynomial_equalities(view, samples.at(view.head), multiplies)
                })
            }
            _ => each(&|_| Vec::new()),
        }
    }

    /// The stage's candidates that widen with each counterexample.
    fn regions(&self, stage: Stage, view: &LoopView) -> Vec<Region> {
        let mut guards = vec![Term::truth(true)];
        match stage {
            Stage::Linear | Stage::Relations => {}
            Stage::Phases | Stage::RelationsInPhases => guards.extend(templates::phases(view)),
            _ => return Vec::new(),
        }
        let mut forms = templates::plain_forms(view, self.samples.at(view.head), &guards);
        if matches!(stage, Stage::Relations | Stage::RelationsInPhases) {
            forms = templates::relational_forms(view, forms);
        }
        let constants = self.constants.get_or_init(|| Constants::of(&self.loops));
        let template = templates::template(view, forms, constants);
        guards.into_iter().map(|guard| Region::new(guard, template.clone())).collect()
    }
}
