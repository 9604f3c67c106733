//! Steps 2 to 5 for one sketch at one size.

use std::time::{Duration, Instant};

use super::Problem;
use super::linearise::linearise;
use super::pairs::Pairs;
use super::size::{Products, Size};
use super::sketch::Sketch;
use super::statistics::Statistics;
use crate::certificate::{Certificate, Witness};
use crate::engine::Note;
use crate::logic::{Model, Term};
use crate::smt::{Answer, Budget, Effort, Encoding, Solver};
use crate::system::refutation::{self, Encoder, Pair};

/// A witness that the checker cannot decide in this much CPU time must make way for the next.
const CHECK: Duration = Duration::from_secs(30);
/// So many terms of a formula are made in a nominal millisecond.
const TERMS_PER_MS: u32 = 100;

/// Why an attempt did not end the search with a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The encoding is the complete one, and has no solution.
    Impossible,
    Failed,
    /// A longer attempt might do better.
    OutOfEffort,
}

pub struct Attempt<'a> {
    problem: Problem<'a>,
    size: Size,
    /// For generating one system of constraints, and again for solving it.
    effort: Effort,
    statistics: Statistics,
}

struct Solution {
    model: Model,
    pairs: Pairs,
}

impl<'a> Attempt<'a> {
    pub fn new(problem: Problem<'a>, size: Size, effort: Effort) -> Self {
        Attempt { problem, size, effort, statistics: Statistics::default() }
    }

    pub fn make(mut self, sketch: &Sketch) -> Outcome {
        let search = self.problem.search;
        let cost = Budget::unlimited();
        let found = self.witness(sketch);
        tracing::info!("{:?}: {:?}, effort {}", self.size, found.as_ref().err(), cost.spent());
        search.note(Note::Statistics(self.statistics.columns(self.problem, sketch, self.size)));
        match found {
            Ok(witness) => {
                search.portfolio.propose(&Certificate::Reachability(witness), CHECK);
                Outcome::Failed
            }
            Err(outcome) => outcome,
        }
    }

    /// Solves for the regions alone and then for their ranks, which is far easier than both at
    /// once. Only if those regions have no ranks does it take both.
    fn witness(&mut self, sketch: &Sketch) -> Result<Witness, Outcome> {
        if self.size.rows > 0 {
            let regions = sketch.with_regions_from(&self.solve(sketch)?.model);
            let mut degrees = 1..=self.size.degree;
            if let Some(witness) = degrees.find_map(|degree| self.ranked(&regions, degree).ok()) {
                return Ok(witness);
            }
        }
        self.ranked(sketch, self.size.degree)
    }

    fn ranked(&mut self, sketch: &Sketch, degree: usize) -> Result<Witness, Outcome> {
        let sketch = &sketch.with_ranks(degree);
        let Solution { model, pairs } = self.solve(sketch)?;
        Ok(sketch.witness(self.problem, &model, &pairs.failures))
    }

    fn solve(&mut self, sketch: &Sketch) -> Result<Solution, Outcome> {
        let (started, budget) = (Instant::now(), Budget::of(self.effort));
        // The multipliers of a premise with unknowns could not all be small.
        let mut encoder = Encoder::new(self.size.theorem, self.size.products == Products::Full);
        let Some((pairs, formula)) = self.generate(sketch, &mut encoder, &budget) else {
            return Err(undecided(&budget));
        };
        let mut solver = Solver::new(Encoding::Integers);
        solver.assert(formula);
        self.statistics.count(&pairs, &encoder, formula);
        self.statistics.generating += started.elapsed();
        self.dump(&solver);
        let (started, budget) = (Instant::now(), Budget::of(self.effort));
        let answer = refutation::solve(&mut solver, &encoder.grams, &budget);
        self.statistics.solving += started.elapsed();
        match answer {
            Answer::Satisfiable(model) => {
                self.statistics.count_squares(&encoder, &model);
                Ok(Solution { model, pairs })
            }
            Answer::Unsatisfiable if self.is_complete(sketch, &pairs) => Err(Outcome::Impossible),
            Answer::Unsatisfiable => Err(Outcome::Failed),
            Answer::Unknown => Err(undecided(&budget)),
        }
    }

    fn generate(
        &self,
        sketch: &Sketch,
        encoder: &mut Encoder,
        budget: &Budget,
    ) -> Option<(Pairs, Term)> {
        let pairs = Pairs::of(self.problem, sketch, budget)?;
        let mut parts = Vec::new();
        for pair in &pairs.kept {
            budget.left()?;
            let refuted = encoder.refutes(pair)?;
            (Effort::nominal_ms(refuted.subterms().count() as u64) / TERMS_PER_MS).spend();
            parts.push(pair.condition.implies(refuted));
        }
        let formula = match self.size.products {
            Products::Limited(largest) => linearise(Term::all(parts), &sketch.inputs, largest),
            Products::Full => Term::all(parts),
        };
        Some((pairs, formula))
    }

    /// Whether every witness of this size that holds over the reals is a solution.
    fn is_complete(&self, sketch: &Sketch, pairs: &Pairs) -> bool {
        let is_linear =
            |pair: &Pair| pair.degree() <= 1 && pair.variables().iter().all(|v| v.is_symbol());
        self.size.products == Products::Full
            && sketch.covers_all_strategies
            && pairs.kept.iter().all(is_linear)
    }

    fn dump(&self, solver: &Solver) {
        let search = self.problem.search;
        if let Some(path) = &search.settings.dump_constraints
            && let Err(cause) = std::fs::write(path, solver.to_smt_lib())
        {
            search.note(Note::Finding(format!("{} was not written: {cause}.", path.display())));
        }
    }
}

fn undecided(budget: &Budget) -> Outcome {
    if budget.is_half_spent() { Outcome::OutOfEffort } else { Outcome::Failed }
}
