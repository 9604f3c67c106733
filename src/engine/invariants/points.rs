//! States at loop heads that invariants have to admit.

use std::cell::OnceCell;

use itertools::Itertools;

use super::outline::Outline;
use crate::algebra::Integer;
use crate::engine::Search;
use crate::engine::samples::Dice;
use crate::logic::{Model, Term};
use crate::program::interpreter::{Interpreter, Stop};
use crate::program::{LoopId, VariableId};

/// How many visits of a head in one run are all recorded. Later ones grow ever rarer.
const FIRST_VISITS: usize = 8;
const MOST_POINTS: usize = 500;
const STEPS_AFTER_COUNTEREXAMPLE: usize = 48;

pub struct Point {
    /// One for each of the outline's variables.
    pub values: Vec<Integer>,
    model: OnceCell<Model>,
}

impl Point {
    pub fn new(values: Vec<Integer>) -> Point {
        Point { values, model: OnceCell::new() }
    }

    pub fn model(&self, outline: &Outline) -> &Model {
        let numbers = self.values.iter().map(|value| Term::number(value.clone()));
        self.model.get_or_init(|| outline.variables.iter().copied().zip(numbers).collect())
    }
}

/// For each loop, some points.
pub type Points = Vec<Vec<Point>>;

pub struct Sampler<'a> {
    search: &'a Search<'a>,
    outlines: &'a [Outline<'a>],
    interpreter: Interpreter<'a>,
    dice: Dice<'a>,
    throws: u64,
    /// Whether a run from the start has ended in a way that no invariant can exclude.
    pub met_violation: bool,
}

impl<'a> Sampler<'a> {
    pub fn new(search: &'a Search<'a>, outlines: &'a [Outline<'a>]) -> Self {
        let (interpreter, dice) = (Interpreter::new(search.program), Dice::new(search.program));
        Sampler { search, outlines, interpreter, dice, throws: 0, met_violation: false }
    }

    /// Reachable states, from at most so many runs. The first runs may be the longest.
    pub fn sample(&mut self, runs: usize, modesty: f32) -> Points {
        let mut found = vec![Vec::new(); self.outlines.len()];
        for run in 0..runs {
            let steps = 40 + 30 * runs / (run + 1).pow(2);
            let stop = self.follow(self.interpreter.clone(), steps, modesty, &mut found);
            self.met_violation |=
                matches!(stop, Some(Stop::End(end)) if self.search.question.forbids(&end));
        }
        points(found)
    }

    /// The state, and some that follow it. An inductive invariant that admits it admits them all.
    pub fn successors(&mut self, head: LoopId, values: Vec<Integer>) -> Points {
        let (outline, program) = (&self.outlines[head.index()], self.search.program);
        let state = outline.ids.iter().zip(&values);
        let state: Option<Vec<_>> =
            state.map(|(&id, value)| Some((id, program[id].ty.value(value)?))).collect();
        let mut found = vec![Vec::new(); self.outlines.len()];
        found[head.index()].push(values);
        let live = outline.stepper.live(outline.location());
        let scalars = live.iter().filter(|&&id| !program[id].is_array).count();
        if let Some(state) = state.filter(|state| state.len() == scalars) {
            let mut interpreter = self.interpreter.clone();
            interpreter.jump(head, state);
            self.follow(interpreter, STEPS_AFTER_COUNTEREXAMPLE, 0.9, &mut found);
        }
        points(found)
    }

    fn follow(
        &mut self,
        mut interpreter: Interpreter,
        steps: usize,
        modesty: f32,
        found: &mut [Vec<Vec<Integer>>],
    ) -> Option<Stop> {
        self.throws += 1;
        self.dice.throw(self.throws, modesty);
        let mut random = fastrand::Rng::with_seed(self.throws);
        let mut visits = vec![0_usize; found.len()];
        for _ in 0..steps {
            let head = match interpreter.step(&mut self.dice) {
                Ok(head) => head.index(),
                Err(stop) => return Some(stop),
            };
            visits[head] += 1;
            if random.usize(..visits[head]) < FIRST_VISITS {
                let number =
                    |&id: &VariableId| self.search.program[id].ty.number(interpreter.value(id));
                found[head].push(self.outlines[head].ids.iter().map(number).collect());
            }
        }
        None
    }
}

fn points(found: Vec<Vec<Vec<Integer>>>) -> Points {
    let thin = |states: Vec<Vec<Integer>>| {
        let mut states = states.into_iter().unique().collect_vec();
        fastrand::Rng::with_seed(0).shuffle(&mut states);
        states.into_iter().take(MOST_POINTS).map(Point::new).collect()
    };
    found.into_iter().map(thin).collect()
}
