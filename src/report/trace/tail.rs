//! The last steps of a run, with all that it takes to carry them out again: a state, and inputs.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::backward::{self, LastSteps, cell_in};
use super::strategy::{Follower, Sample};
use super::{Certainty, Trace};
use crate::certificate::{Certificate, Property, Run, Witness};
use crate::logic::{Location, Stepper, Term};
use crate::program::interpreter::{Interpreter, Oracle};
use crate::program::{InputId, Value, VariableId};
use crate::report::Subject;

pub struct Tail<'a> {
    /// Where each step begins.
    pub route: Vec<Location>,
    /// Whether the proof allows other values here than these.
    pub is_example: bool,
    values: Values<'a>,
}

enum Values<'a> {
    /// See [`LastSteps::cells`].
    Sampled { samples: Vec<Sample>, cells: Term, stepper: &'a Stepper<'a> },
    /// With the interpreter as it was before the first step.
    Replayed(Interpreter<'a>, Draws),
}

/// By the step in which the input was used, the input, and for an array the cell. An array from before
/// the first step has no step.
type Draws = FxHashMap<(Option<usize>, InputId, Option<Value>), Value>;

/// A state of a long run after which it has no more inputs, and the steps up to it.
pub type Checkpoint<'a> = (Interpreter<'a>, u64);

impl<'a> Tail<'a> {
    /// At most so many steps. `None` if the end of the run is out of reach.
    pub fn of(
        subject: &'a Subject,
        certificate: &'a Certificate,
        trace: &Trace<'a>,
        most: usize,
    ) -> Option<Tail<'a>> {
        let is_finished = trace.certainty != Certainty::Unfinished;
        if trace.is_replayed() {
            return is_finished.then(|| Tail::of_run(subject, trace, most))?;
        }
        let (Certificate::Reachability(witness) | Certificate::Recurrence(witness)) = certificate
        else {
            return None;
        };
        let LastSteps { mut samples, is_example, cells } =
            if is_finished || subject.question.property == Property::Termination {
                let samples = followed(subject, witness, trace);
                LastSteps { samples, is_example: false, cells: Term::truth(true) }
            } else {
                backward::last_steps(subject, witness, trace.ends.first()?)?
            };
        samples.drain(..samples.len().saturating_sub(most));
        let route: Vec<Location> = samples.iter().map(|sample| sample.from).collect();
        let values = Values::Sampled { samples, cells, stepper: subject.stepper };
        (!route.is_empty()).then_some(Tail { route, is_example, values })
    }

    fn of_run(subject: &'a Subject, trace: &Trace<'a>, most: usize) -> Option<Tail<'a>> {
        let (run, start) = trace.run.as_ref().zip(trace.start.as_ref())?;
        let (program, no_inputs) = (subject.program, Run::default());
        let skipped = (u64::try_from(&trace.steps).ok()? + 1).saturating_sub(most as u64);
        let (mut interpreter, taken, run) =
            match trace.checkpoints.iter().rfind(|(_, taken)| *taken <= skipped) {
                Some((interpreter, taken)) => (interpreter.clone(), *taken, &no_inputs),
                None => (start.clone(), 0, run),
            };
        let mut oracle = run.replay(program);
        interpreter.run(&mut oracle, skipped - taken);
        let first = program.heads()[interpreter.node().index()].filter(|_| skipped > 0);
        let (before, mut route) =
            (interpreter.clone(), vec![first.map_or(Location::Start, Location::Head)]);
        let mut log =
            Log { oracle, step: 0, renewed: FxHashMap::default(), draws: Draws::default() };
        while let Ok(head) = interpreter.step(&mut log) {
            route.push(Location::Head(head));
            log.step += 1;
        }
        Some(Tail { route, is_example: false, values: Values::Replayed(before, log.draws) })
    }

    /// The value of a live variable, or of a cell, before the first step.
    pub fn initial(&self, variable: VariableId, index: Option<Value>) -> Option<Value> {
        match (&self.values, index) {
            (Values::Sampled { samples, cells, stepper }, _) => {
                let value = match samples[0].state.get(&variable) {
                    Some(&value) => samples[0].value(value, index),
                    None => cell_in(*cells, stepper.variable(variable), Term::number(index?))?,
                };
                stepper.program[variable].ty.value(&value.as_integer()?)
            }
            (Values::Replayed(before, _), None) => Some(before.value(variable)),
            (Values::Replayed(before, draws), Some(cell)) => before
                .cell(variable, cell)
                .or_else(|| draws.get(&(None, before.input_behind(variable)?, index)).copied()),
        }
    }

    /// What an input gives in one of the steps.
    pub fn input(&self, step: usize, input: InputId, index: Option<Value>) -> Option<Value> {
        match &self.values {
            Values::Sampled { samples, stepper, .. } => {
                let value = samples[step].value(samples[step].input(input, stepper), index);
                stepper.program[input].ty.value(&value.as_integer()?)
            }
            Values::Replayed(_, draws) => draws.get(&(Some(step), input, index)).copied(),
        }
    }
}

impl Sample {
    fn value(&self, term: Term, index: Option<Value>) -> Term {
        self.model.evaluate(index.map_or(term, |index| term.cell(Term::number(index))))
    }
}

/// The steps since the last leap, and a few that it leapt over.
fn followed(subject: &Subject, witness: &Witness, trace: &Trace) -> Vec<Sample> {
    let mut samples = Vec::new();
    if let Some((point, steps)) = &trace.approach {
        let follower = Follower {
            witness,
            stepper: subject.stepper,
            is_ranked: subject.question.property != Property::Termination,
            steps_left: Cell::new(*steps),
            deadline: subject.soon(),
        };
        let mut point = Some(point.clone());
        while let Some(taken) = point.and_then(|point| follower.step(Some(&point))) {
            samples.push(taken.sample);
            point = taken.outcome.ok();
        }
        if samples.len() < *steps {
            samples.clear();
        }
    }
    samples.extend_from_slice(&trace.samples[trace.samples_before_leap..]);
    samples
}

/// An oracle that writes down what another answers, and in which step.
struct Log<O> {
    oracle: O,
    step: usize,
    /// The step in which each input last made its array arbitrary.
    renewed: FxHashMap<InputId, usize>,
    draws: Draws,
}

impl<O: Oracle> Oracle for Log<O> {
    fn scalar(&mut self, input: InputId) -> Option<Value> {
        let value = self.oracle.scalar(input)?;
        self.draws.insert((Some(self.step), input, None), value);
        Some(value)
    }

    fn cell(&mut self, input: InputId, index: Value) -> Option<Value> {
        let value = self.oracle.cell(input, index)?;
        self.draws.insert((self.renewed.get(&input).copied(), input, Some(index)), value);
        Some(value)
    }

    fn renew(&mut self, input: InputId) {
        self.renewed.insert(input, self.step);
    }
}
