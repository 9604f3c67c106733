//! Invariants by guessing and checking, in stages from cheap guesses to rich ones.
//!
//! Each stage weakens its guesses until they are inductive, given what the earlier ones found. The
//! search ends as soon as the facts exclude the errors.

mod arrays;
mod claims;
mod fixpoint;
mod outline;
mod points;
mod proof;
mod prover;
mod region;
mod spread;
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
use templates::Constants;

/// The most earlier steps that k-induction assumes.
const LONGEST_HISTORY: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    /// The program's assertions alone.
    Assertions,
    /// Linear equalities, and bounds and congruences of variables and of what the program compares.
    Linear,
    /// Facts about ranges of cells.
    Arrays,
    /// Polynomial equalities.
    Polynomials,
    /// Bounds on sums and differences.
    Relations,
    /// The facts of [`Stage::Linear`] for each phase of a loop.
    Phases,
    /// The facts of [`Stage::Relations`] for each phase of a loop.
    RelationsInPhases,
}

/// The engine.
pub fn search(search: &Search) {
    use Stage::*;
    let outlines = outlines(search);
    let mut inference = Inference::new(search, &outlines);
    for stage in [Assertions, Linear, Arrays, Polynomials, Relations, Phases, RelationsInPhases] {
        if inference.sampler.met_violation {
            return;
        }
        let budget = search.time_left() / 3;
        let t = Instant::now();
        let adv = inference.advance(stage, budget);
        if std::env::var("DBG").is_ok() {
            eprintln!("{stage:?} {:?} {adv} {:?}", t.elapsed(), inference.facts);
        }
        if (adv || stage == Assertions)
            && let Some(needed) = Proof::find(search, &outlines, &inference.facts, budget / 6)
        {
            if std::env::var("DBG").is_ok() {
                eprintln!("proof {:?} {needed:?}", t.elapsed());
            }
            let r =
                search.portfolio.propose(&Certificate::Invariants(conjoin(&needed)), budget * 2);
            if std::env::var("DBG").is_ok() {
                eprintln!("{r}");
            }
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
        Inference { search, outlines, sampler, samples, constants, claims, facts }
    }

    /// Runs a stage, and says whether it found new facts.
    fn advance(&mut self, stage: Stage, budget: Duration) -> bool {
        let new_claims = self.new_claims(stage);
        let regions =
            self.outlines.iter().map(|outline| self.regions(stage, outline)).collect_vec();
        if new_claims.iter().all(Vec::is_empty) && regions.iter().all(Vec::is_empty) {
            return false;
        }
        self.claims.iter_mut().zip(new_claims).for_each(|(old, new)| old.extend(new));
        let guesses = self.claims.iter().cloned().zip(regions);
        let guesses = guesses.map(|(claims, regions)| Guesses { claims, regions }).collect();
        let stepper = self.search.stepper;
        let fixpoint =
            Fixpoint::new(stepper, self.outlines, &mut self.sampler, &self.facts, guesses, budget);
        let Some(found) = fixpoint.solve(&self.samples) else { return false };
        self.facts.iter_mut().zip(&found).for_each(|(old, new)| old.extend(new));
        found.iter().any(|facts| !facts.is_empty())
    }

    fn new_claims(&mut self, stage: Stage) -> Facts {
        let outlines = self.outlines;
        match stage {
            Stage::Assertions => claims::asserted(self.search, outlines, &self.samples),
            Stage::Linear => outlines.iter().map(|o| claims::value_sets(o, outlines)).collect(),
            Stage::Arrays => arrays::guesses(self.search, outlines),
            Stage::Polynomials => {
                let samples = self.sampler.sample(300, 1.0);
                let heads = outlines.iter().zip(&samples);
                heads
                    .map(|(outline, points)| claims::polynomial_equalities(outline, points))
                    .collect()
            }
            _ => vec![Vec::new(); outlines.len()],
        }
    }

    fn regions(&self, stage: Stage, outline: &Outline) -> Vec<Region> {
        let points = &self.samples[outline.head.index()];
        let forms = match stage {
            Stage::Assertions | Stage::Arrays | Stage::Polynomials => return Vec::new(),
            Stage::Linear | Stage::Phases => templates::plain_forms(outline, points),
            _ => templates::relational_forms(outline, points),
        };
        let mut guards = vec![Term::truth(true)];
        if matches!(stage, Stage::Phases | Stage::RelationsInPhases) {
            guards.extend(templates::phases(outline));
        }
        let template = templates::template(outline, forms, &self.constants);
        guards.into_iter().map(|guard| Region::new(guard, template.clone())).collect()
    }
}
