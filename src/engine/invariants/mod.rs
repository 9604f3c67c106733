//! Invariants by guessing and checking, in stages from cheap guesses to rich ones.
//!
//! Each stage weakens its guesses until they are inductive, given what the earlier ones found. The
//! search ends as soon as the facts exclude the errors.

mod arrays;
mod claims;
mod control;
mod fixpoint;
mod outline;
mod points;
mod proof;
mod region;
mod spread;
mod step_solver;
mod templates;

use std::time::{Duration, Instant};

use itertools::Itertools;

use super::{Search, spacer};
use crate::certificate::{Certificate, Invariants};
use crate::logic::Term;
use crate::program::LoopId;
use fixpoint::{Facts, Fixpoint, Guesses};
pub use outline::integer_variables;
use outline::{Outline, outlines};
use points::{Points, Sampler};
use proof::Proof;
use region::Region;
use step_solver::StepSolvers;
use templates::Constants;

/// The most earlier steps that k-induction assumes.
const LONGEST_HISTORY: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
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
    /// The facts of [`Stage::Linear`] with products taken exactly.
    Products,
    /// The facts of [`Stage::Relations`] for each phase of a loop.
    RelationsInPhases,
}

fn stages(outlines: &[Outline]) -> Vec<Stage> {
    use Stage::*;
    let first = [Assertions, DecidingStates, Linear, NeededCells, EstablishedCells, AllStates];
    let rest: &[Stage] = if outlines.iter().any(Outline::multiplies) {
        &[Series, Polynomials, Relations, Products, Phases, RelationsInPhases]
    } else if outlines.iter().any(Outline::accumulates) {
        &[Polynomials, Relations, Phases, Series, RelationsInPhases]
    } else {
        &[Relations, Phases, Series, Polynomials, RelationsInPhases]
    };
    [&first, rest].concat()
}

/// The engine.
pub fn search(search: &Search) {
    let outlines = outlines(search);
    let mut inference = Inference::new(search, &outlines);
    for stage in stages(&outlines) {
        if inference.sampler.met_violation {
            return;
        }
        let budget = search.time_left() / 3;
        if inference.advance(stage, budget) || stage == Stage::Assertions {
            inference.propose(budget);
        }
    }
    let invariants = conjoin(&inference.facts);
    for history in 1..=LONGEST_HISTORY {
        let certificate = Certificate::Invariants(Invariants { history, ..invariants.clone() });
        search.portfolio.propose(&certificate, search.time_left() / 8);
    }
    spacer::strengthen(search, &inference.facts);
}

/// Inductive invariants without regard to any error: as much as can be found within the budget.
pub fn infer(search: &Search, budget: Duration) -> Invariants {
    let deadline = Instant::now() + budget;
    let outlines = outlines(search);
    let mut inference = Inference::new(search, &outlines);
    for stage in [Stage::Linear, Stage::Relations] {
        inference.advance(stage, deadline.saturating_duration_since(Instant::now()));
    }
    conjoin(&inference.facts)
}

pub fn conjoin(facts: &[Vec<Term>]) -> Invariants {
    let heads = (0..).map(LoopId).zip(facts).filter(|(_, facts)| !facts.is_empty());
    let at = heads.map(|(head, facts)| (head, Term::all(facts.iter().copied()))).collect();
    Invariants { at, history: 0 }
}

struct Inference<'a> {
    search: &'a Search<'a>,
    outlines: &'a [Outline<'a>],
    sampler: Sampler<'a>,
    solvers: StepSolvers<'a>,
    samples: Points,
    constants: Constants,
    /// For each loop, the claims so far. Each stage tries again those that have failed.
    claims: Facts,
    /// Inductive together.
    facts: Facts,
}

impl<'a> Inference<'a> {
    fn new(search: &'a Search<'a>, outlines: &'a [Outline<'a>]) -> Self {
        let mut sampler = Sampler::new(search, outlines);
        let samples = sampler.sample(24, 0.7);
        let none = vec![Vec::new(); outlines.len()];
        let (claims, facts, constants) = (none.clone(), none, Constants::of(search));
        let solvers = StepSolvers::new(search.stepper, false);
        Inference { search, outlines, sampler, solvers, samples, constants, claims, facts }
    }

    /// Runs a stage, and says whether it found new facts.
    fn advance(&mut self, stage: Stage, budget: Duration) -> bool {
        let new_claims = self.new_claims(stage, budget);
        let regions =
            self.outlines.iter().map(|outline| self.regions(stage, outline)).collect_vec();
        if new_claims.iter().all(Vec::is_empty) && regions.iter().all(Vec::is_empty) {
            return false;
        }
        if !matches!(stage, Stage::Assertions | Stage::DecidingStates | Stage::Linear) {
            // A solver slows down with every guess that it has seen.
            self.solvers = StepSolvers::new(self.search.stepper, stage == Stage::Products);
        }
        self.claims.iter_mut().zip(new_claims).for_each(|(old, new)| old.extend(new));
        let guesses = self.claims.iter().cloned().zip(regions);
        let guesses = guesses.map(|(claims, regions)| Guesses { claims, regions }).collect();
        let Some(found) = Fixpoint::new(self, guesses, budget).solve() else { return false };
        self.facts.iter_mut().zip(&found).for_each(|(old, new)| old.extend(new));
        found.iter().any(|facts| !facts.is_empty())
    }

    /// Proposes the facts that are needed, if they exclude the errors.
    fn propose(&mut self, budget: Duration) {
        let (search, solvers) = (self.search, &mut self.solvers);
        if let Some(needed) = Proof::find(search, self.outlines, &self.facts, solvers, budget / 6) {
            search.portfolio.propose(&Certificate::Invariants(conjoin(&needed)), budget * 2);
        }
    }

    fn new_claims(&mut self, stage: Stage, budget: Duration) -> Facts {
        let (search, outlines) = (self.search, self.outlines);
        let each = |claims: &dyn Fn(&Outline) -> Vec<Term>| outlines.iter().map(claims).collect();
        match stage {
            Stage::Assertions => claims::asserted(search, outlines, &self.samples),
            Stage::Linear => each(&|outline| claims::value_sets(outline, outlines)),
            Stage::Series => each(&|outline| claims::geometric_series(outline, outlines)),
            Stage::NeededCells => arrays::needed(search, outlines),
            Stage::EstablishedCells => arrays::established(outlines),
            Stage::DecidingStates | Stage::AllStates => {
                let mut tracked = control::state_variables(outlines);
                if stage == Stage::DecidingStates {
                    tracked = control::deciding(search, outlines, &tracked);
                }
                let (flags, deadline) =
                    (control::flags(search, &tracked), Instant::now() + budget / 2);
                let found = control::combinations(outlines, &tracked, &flags, deadline);
                each(&|outline| {
                    found.iter().flat_map(|all| all[outline.head.index()].conjuncts()).collect()
                })
            }
            Stage::Polynomials => {
                let samples = self.sampler.sample(300, 1.0);
                let multiplies = outlines.iter().any(Outline::multiplies);
                each(&|o| claims::polynomial_equalities(o, &samples[o.head.index()], multiplies))
            }
            _ => each(&|_| Vec::new()),
        }
    }

    fn regions(&self, stage: Stage, outline: &Outline) -> Vec<Region> {
        let mut guards = vec![Term::truth(true)];
        match stage {
            Stage::Linear | Stage::Relations | Stage::Products => {}
            Stage::Phases | Stage::RelationsInPhases => guards.extend(templates::phases(outline)),
            _ => return Vec::new(),
        }
        let mut forms =
            templates::plain_forms(outline, &self.samples[outline.head.index()], &guards);
        if matches!(stage, Stage::Relations | Stage::RelationsInPhases) {
            forms = templates::relational_forms(outline, forms);
        }
        let template = templates::template(outline, forms, &self.constants);
        guards.into_iter().map(|guard| Region::new(guard, template.clone())).collect()
    }
}
