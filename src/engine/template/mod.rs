//! The paper's algorithm: templates, constraint pairs, a positivity theorem, and a solver.
//!
//! For `x = 0; while (x < 1000) x++; reach_error();` it takes a region `a * x + b >= 0` and a rank
//! `c * x + d`, and solves for unknowns with which each step stays inside and lowers the rank.
//!
//! | Step of section 4 | Module |
//! |---|---|
//! | 1. templates | [`sketch`], with rows from [`seeds`] or [`routes`], and choices from [`strategy`] |
//! | 2. and 4. constraint pairs, initial state | [`pairs`], shrunk by [`pruning`] |
//! | 3. Farkas, Handelman, Putinar, Nullstellensatz | [`crate::system::refutation`] |
//! | 5. solving | [`attempt`], at each [`size`] |

mod attempt;
mod linearise;
mod pairs;
mod pruning;
mod routes;
mod seeds;
mod size;
mod sketch;
mod statistics;
mod strategy;

use std::collections::{BTreeMap, BTreeSet};

use super::{Note, Search};
use crate::smt::{Budget, Effort};
use crate::system::TransitionSystem;
use attempt::{Attempt, Outcome};
use routes::Routes;
use seeds::Seeds;
use size::Size;
use sketch::Sketch;

/// What a job gets at first, which is enough for most. Each retry gets three times as much.
const FIRST_EFFORT: Effort = Effort::nominal_ms(1000);

/// What every part of this engine works on.
#[derive(Clone, Copy)]
struct Problem<'a> {
    search: &'a Search<'a>,
    system: &'a TransitionSystem<'a>,
}

#[derive(Clone, Copy)]
enum Job {
    /// Templates of this size at each loop head.
    Templates(Size),
    /// Templates along guessed routes to the target.
    Routes,
}

struct Synthesis<'a> {
    problem: Problem<'a>,
    routes: Routes<'a>,
    /// By their degree.
    seeds: BTreeMap<usize, Seeds>,
    /// The most rows with which no linear witness exists.
    excluded_rows: Option<usize>,
}

pub fn search(search: &Search) {
    let system = match TransitionSystem::of(search.stepper) {
        Ok(system) => system,
        Err(cause) => {
            return search.note(Note::Finding(format!("No template was tried: {cause}.")));
        }
    };
    let problem = Problem { search, system: &system };
    let routes = Routes::new(problem);
    let mut synthesis = Synthesis { problem, routes, seeds: BTreeMap::new(), excluded_rows: None };
    let jobs = jobs(problem);
    let first_turn = |(place, &(cost, _)): (usize, &(usize, Job))| (cost, place, FIRST_EFFORT);
    let mut agenda: BTreeSet<_> = jobs.iter().enumerate().map(first_turn).collect();
    while let Some((turn, place, effort)) = agenda.pop_first() {
        let (cost, job) = jobs[place];
        let outcome = match job {
            Job::Templates(size) => synthesis.try_templates(size, effort),
            Job::Routes => synthesis.try_routes(effort),
        };
        if outcome == Outcome::OutOfEffort {
            // The cheap jobs are also the likely ones, so they come back sooner.
            agenda.insert((turn + cost + 1, place, effort * 3));
        }
    }
}

/// The jobs with their costs. Among those of one cost, the earlier goes first.
fn jobs(problem: Problem) -> Vec<(usize, Job)> {
    let sizes = Size::all(problem).into_iter();
    let mut jobs: Vec<_> = sizes.map(|(cost, size)| (cost, Job::Templates(size))).collect();
    let settings = problem.search.settings;
    if settings.rows.is_none() && settings.degree.is_none() && problem.has_loops() {
        // Products make templates large, while a route's pairs keep to one variable.
        let place = if problem.system.is_linear() { jobs.len() } else { 0 };
        jobs.insert(place, (0, Job::Routes));
    }
    jobs
}

impl Problem<'_> {
    fn has_loops(self) -> bool {
        self.system.variables.len() > 1
    }
}

impl Synthesis<'_> {
    fn try_templates(&mut self, size: Size, effort: Effort) -> Outcome {
        let problem = self.problem;
        let is_linear = size.degree == 1 || !problem.has_loops();
        if is_linear && self.excluded_rows.is_some_and(|most| size.rows <= most) {
            return Outcome::Failed;
        }
        let seeds =
            self.seeds.entry(size.degree).or_insert_with(|| seeds::of(problem, size.degree));
        let sketch = Sketch::at_loop_heads(problem, seeds, size);
        let outcome = Attempt::new(problem, size, effort).make(&sketch);
        if outcome == Outcome::Impossible && is_linear {
            self.excluded_rows = Some(size.rows);
            problem.search.note(Note::Finding(if problem.has_loops() {
                format!("No linear witness with k = {} exists over the reals.", size.rows)
            } else {
                "No witness exists over the reals.".into()
            }));
        }
        outcome
    }

    fn try_routes(&mut self, effort: Effort) -> Outcome {
        let (problem, budget) = (self.problem, Budget::of(effort));
        while let Some(sketch) = self.routes.next(&budget) {
            for size in Size::for_routes(problem) {
                Attempt::new(problem, size, effort * 3).make(&sketch);
            }
        }
        if self.routes.are_exhausted() { Outcome::Failed } else { Outcome::OutOfEffort }
    }
}
