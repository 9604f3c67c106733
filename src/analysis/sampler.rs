//! Samples the values of integer variables at loop heads, for candidate invariants to fit.
//!
//! `for (i = 0, j = 9; i < j; i++, j--)` gives the points (0, 9), (1, 8) and so on up to (5, 4).

use std::cell::OnceCell;
use std::collections::BTreeMap;

use fastrand::Rng;
use itertools::Itertools;

use super::clauses::integer_variables;
use super::random_runs::RandomRuns;
use crate::algebra::Integer;
use crate::logic::{Location, Model, Stepper, Term};
use crate::program::interpreter::Interpreter;
use crate::program::{End, LoopId, VariableId};

/// So many visits of a head in one run are all recorded. Later ones grow ever rarer, lest one long
/// run crowd out the others.
const FIRST_VISITS: usize = 8;
/// About twice the monomials that an equality is sought among.
const MOST_POINTS: usize = 500;
/// Every run may take this many steps, which shows several turns of two nested loops.
const SHORT_RUN: usize = 40;
/// The first run may take this many more for each run that there is, to get past a long first loop.
const STEPS_FOR_EACH_RUN: usize = 30;

/// Values for some variables.
#[derive(Clone)]
pub struct Point {
    pub values: Vec<Integer>,
    model: OnceCell<Model>,
}

impl Point {
    /// The variables' symbols have to be the same in every call.
    pub fn model(&self, variables: &[Term]) -> &Model {
        let numbers = self.values.iter().map(|value| Term::number(value.clone()));
        self.model.get_or_init(|| variables.iter().copied().zip(numbers).collect())
    }

    /// The distinct ones among the states, in an order of which any prefix is a fair sample.
    pub fn shuffled(states: Vec<Vec<Integer>>) -> Vec<Point> {
        let mut states = states.into_iter().unique().collect_vec();
        Rng::with_seed(0).shuffle(&mut states);
        states.into_iter().map(|values| Point { values, model: OnceCell::new() }).collect()
    }
}

/// Points over the [`integer_variables`] of some loop heads.
pub struct Points(pub BTreeMap<LoopId, Vec<Point>>);

type States = BTreeMap<LoopId, Vec<Vec<Integer>>>;

impl Points {
    fn of(states: States) -> Points {
        let thin = |states| Point::shuffled(states).into_iter().take(MOST_POINTS).collect();
        Points(states.into_iter().map(|(head, states)| (head, thin(states))).collect())
    }

    pub fn at(&self, head: LoopId) -> &[Point] {
        self.0.get(&head).map_or(&[], Vec::as_slice)
    }
}

pub struct Sampler<'a> {
    stepper: &'a Stepper<'a>,
    runs: RandomRuns<'a>,
    /// By the index of the loop.
    variables: Vec<Vec<VariableId>>,
    seed: u64,
    /// How the runs from the start have ended.
    pub ends: Vec<End>,
}

impl<'a> Sampler<'a> {
    pub fn new(stepper: &'a Stepper<'a>) -> Self {
        let variables = stepper.program.loop_ids().map(|at| integer_variables(stepper, at));
        let runs = RandomRuns::new(stepper.program);
        Sampler { stepper, runs, variables: variables.collect(), seed: 0, ends: Vec::new() }
    }

    /// Reachable states from so many runs, in which this share of the inputs is small.
    pub fn reachable(&mut self, runs: usize, small_share: f32) -> Points {
        let mut found = States::new();
        for run in 1..=runs {
            let steps = SHORT_RUN + STEPS_FOR_EACH_RUN * runs / run.pow(2);
            let end = self.record(self.runs.start.clone(), steps, small_share, &mut found);
            self.ends.extend(end);
        }
        Points::of(found)
    }

    /// The state, and some that follow it. An inductive invariant that admits it admits them all.
    pub fn successors(&mut self, head: LoopId, values: Vec<Integer>) -> Points {
        let program = self.stepper.program;
        let state = self.variables[head.index()].iter().zip(&values);
        let state: Option<Vec<_>> =
            state.map(|(&id, value)| Some((id, program[id].ty.value(value)?))).collect();
        let mut found = States::from([(head, vec![values])]);
        let live = self.stepper.live(Location::Head(head));
        let scalars = live.iter().filter(|&&id| !program[id].is_array).count();
        if let Some(state) = state.filter(|state| state.len() == scalars) {
            let mut interpreter = self.runs.start.clone();
            interpreter.jump(head, state);
            // A few large inputs show which bounds are accidents.
            self.record(interpreter, SHORT_RUN, 0.9, &mut found);
        }
        Points::of(found)
    }

    fn record(
        &mut self,
        mut from: Interpreter,
        steps: usize,
        share: f32,
        found: &mut States,
    ) -> Option<End> {
        self.seed += 1;
        self.runs.reseed(self.seed, share);
        let (mut random, mut visits) = (Rng::with_seed(self.seed), BTreeMap::new());
        let visit = |state: &Interpreter, head: LoopId| {
            let visits = *visits.entry(head).and_modify(|count| *count += 1).or_insert(1);
            if random.usize(..visits) < FIRST_VISITS {
                let number = |&id: &VariableId| self.stepper.program[id].ty.number(state.value(id));
                let values = self.variables[head.index()].iter().map(number).collect();
                found.entry(head).or_default().push(values);
            }
        };
        self.runs.follow(&mut from, steps as u64, visit).map(|(end, _)| end)
    }
}
