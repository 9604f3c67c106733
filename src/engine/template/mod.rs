//! The paper's algorithm: templates, constraint pairs, a positivity theorem, and a solver.
//!
//! For `x = 0; while (x < 1000) x++; reach_error();` it takes a region `a * x + b >= 0` and a rank
//! `c * x + d`, and solves for unknowns with which each step stays inside and lowers the rank.
//!
//! | Step of section 4 | Module |
//! |---|---|
//! | 1. templates | [`sketch`], for loop heads or their [`phases`], with rows from [`seeds`] or [`routes`], and choices from [`strategy`] or a [`guess`] |
//! | 2. and 4. constraint pairs, initial state | [`pairs`], shrunk by [`pruning`] |
//! | 3. Farkas, Handelman, Putinar, Nullstellensatz | [`crate::system::refutation`] |
//! | 5. solving | [`attempt`], at each [`size`] |

mod attempt;
mod guess;
mod linearise;
mod pairs;
mod phases;
mod pruning;
mod routes;
mod seeds;
mod size;
mod sketch;
mod statistics;
mod strategy;

use std::collections::{BTreeMap, BTreeSet};

use super::{Note, Search};
use crate::logic::Location;
use crate::smt::{Budget, Effort};
use crate::system::{MOST_TRANSITIONS, Target, Transition, TransitionSystem};
use attempt::{Attempt, Outcome};
use guess::Guess;
use routes::Routes;
use seeds::Seeds;
use size::{Inputs, Size};
use sketch::Sketch;

/// What a job gets at first, which is enough for most. Each retry gets three times as much.
const FIRST_EFFORT: Effort = Effort::nominal_ms(500);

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
    /// Made when they are first needed, with the seeds of that time.
    guesses: Option<Vec<Guess>>,
    /// The most rows with which no linear witness exists.
    excluded_rows: Option<usize>,
}

pub fn search(search: &Search) {
    let system = match TransitionSystem::of(search.stepper, MOST_TRANSITIONS) {
        Ok(system) => system,
        Err(cause) => {
            return search.note(Note::Finding(format!("No template was tried: {cause}.")));
        }
    };
    let problem = Problem { search, system: &system };
    let routes = Routes::new(problem);
    let mut synthesis =
        Synthesis { problem, routes, seeds: BTreeMap::new(), guesses: None, excluded_rows: None };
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

    fn heads(self) -> impl Iterator<Item = Location> {
        self.system.variables.keys().copied().filter(|&at| at != Location::Start)
    }

    fn reaches_target(self, transition: &Transition) -> bool {
        matches!(&transition.to, Target::End(end) if self.search.question.is_violated_by(end))
    }

    /// The loop heads from which some transitions lead to the target. No other needs a region.
    fn useful_heads(self) -> Vec<Location> {
        let mut useful = Vec::new();
        loop {
            let leads_on = |way: &Transition| {
                self.reaches_target(way) || way.to.location().is_some_and(|to| useful.contains(&to))
            };
            let more = self.heads().filter(|&head| self.system.leaving(head).any(leads_on));
            let more: Vec<Location> = more.collect();
            if more == useful {
                return useful;
            }
            useful = more;
        }
    }
}

impl Synthesis<'_> {
    fn try_templates(&mut self, size: Size, effort: Effort) -> Outcome {
        let problem = self.problem;
        let is_plain =
            !size.is_split && !size.has_equation && !matches!(size.inputs, Inputs::Guessed(_));
        let is_linear = is_plain && (size.degree == 1 || !problem.has_loops());
        if is_linear && self.excluded_rows.is_some_and(|most| size.rows <= most) {
            return Outcome::Failed;
        }
        let degree = size.highest_degree(problem);
        let seeds = self.seeds.entry(degree).or_insert_with(|| seeds::of(problem, degree));
        let guess = match size.inputs {
            Inputs::Guessed(index) => {
                let guesses = self.guesses.get_or_insert_with(|| guess::all(problem, seeds));
                let Some(guess) = guesses.get(index) else { return Outcome::Failed };
                Some(guess)
            }
            Inputs::Unknown | Inputs::Adaptive => None,
        };
        let sketch = Sketch::at_loop_heads(problem, seeds, guess, size);
        let outcome = Attempt::new(problem, size, effort).make(&sketch);
        if outcome == Outcome::Impossible && is_linear && (size.rows > 0 || !problem.has_loops()) {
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
