//! The run behind a `false`, as far as it can be followed: its inputs, its length and its end.

mod backward;
mod cycle;
mod inputs;
mod late_searches;
mod leap;
mod replay;
mod script;
mod strategy;
mod tail;

use std::cell::Cell;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::Subject;
use crate::algebra::{Integer, Rational};
use crate::certificate::{Certificate, Piece, Property, Run, Witness};
use crate::logic::{Ending, Location, Model, Term};
use crate::program::interpreter::Interpreter;
use crate::program::{End, InputId, LoopId};
use cycle::{Cycle, outermost};
pub use inputs::{Burst, Draw, Inputs, literal};
use leap::Past;
#[cfg(test)]
pub use replay::Answers;
pub use replay::{as_uninitialised, survives_garbage};
pub use strategy::Sample;
use strategy::{Follower, Point};
use tail::Checkpoint;
pub use tail::Tail;

/// How many steps of a strategy are evaluated, beyond one for each piece. Fewer do where the
/// witness's advice already tells the most.
const STEPS: usize = 8_000;
const STEPS_WITH_ADVICE: usize = 600;
/// A test has to list every input.
const STEPS_FOR_TESTS: usize = 1_000_000;

#[derive(Default)]
pub struct Trace<'a> {
    pub inputs: Inputs,
    /// Whether the run draws nothing after these.
    pub has_all_inputs: bool,
    /// What it may draw after these. An input is listed with each of its values, or with `None` if
    /// they are not known.
    pub later_inputs: Vec<(InputId, Option<Rational>)>,
    /// How often it passed a loop head while it was followed.
    pub steps: Integer,
    /// The same for each head apart.
    pub turns: BTreeMap<LoopId, Integer>,
    pub certainty: Certainty,
    /// How it ends. Several are given only where it is not known which is right.
    pub ends: Vec<End>,
    /// For an overflow, the operation and its operands.
    pub operation: Option<String>,
    /// Those of the first end's [`End::expressions`] that are known.
    pub values: Vec<Option<Integer>>,
    /// For a run that never ends, what it repeats.
    pub cycle: Option<Cycle>,
    /// The steps of a strategy that were seen.
    pub samples: Vec<Sample>,
    /// How many of them come before the last leap, and the [approach](leap::Leap::approach) of that.
    samples_before_leap: usize,
    approach: Option<(Point, usize)>,
    /// The run, if the interpreter has carried it out.
    run: Option<Run>,
    /// That interpreter, before its first step.
    start: Option<Interpreter<'a>>,
    checkpoints: Vec<Checkpoint<'a>>,
}

/// How the end of a run was come to.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Certainty {
    /// It was not.
    #[default]
    Unfinished,
    Extrapolated,
    Followed,
}

impl<'a> Trace<'a> {
    /// `None` for a certificate of `true`.
    pub fn of(subject: &Subject<'a>, certificate: &Certificate) -> Option<Trace<'a>> {
        let mut trace = match certificate {
            Certificate::Run(run) => replay::trace(subject, run),
            Certificate::Reachability(witness) | Certificate::Recurrence(witness) => {
                let has_arrays = subject.program.variables.iter().any(|variable| variable.is_array);
                match has_arrays.then(|| script::run(subject, witness)).flatten() {
                    Some(run) => replay::trace(subject, &run),
                    None => Trace::of_witness(subject, witness),
                }
            }
            _ => return None,
        };
        if trace.ends.is_empty() && subject.question.property != Property::Termination {
            trace.ends = possible_violations(subject);
        }
        Some(trace)
    }

    /// Whether the interpreter has carried it out, and so can start at any of its steps.
    pub fn is_replayed(&self) -> bool {
        self.run.is_some()
    }

    fn of_witness(subject: &Subject, witness: &Witness) -> Trace<'a> {
        let Subject { stepper, question, .. } = *subject;
        let is_advised = witness.advice.steps.is_some() && witness.advice.script.is_some();
        let (steps, deadline) = match (subject.wants_tests, is_advised) {
            (true, _) => (STEPS_FOR_TESTS, subject.deadline),
            (false, true) => (STEPS_WITH_ADVICE, subject.soon()),
            (false, false) => (STEPS, subject.soon()),
        };
        let is_ranked = question.property != Property::Termination;
        let steps_left = Cell::new(steps + witness.pieces.len());
        let mut trace = Trace::default();
        trace.follow(subject, &Follower { witness, stepper, is_ranked, steps_left, deadline });
        trace.inputs.close();
        if witness.advice.steps.as_ref().is_some_and(|steps| *steps != trace.steps)
            && trace.certainty == Certainty::Extrapolated
        {
            (trace.certainty, trace.ends) = (Certainty::Unfinished, Vec::new());
        }
        trace.has_all_inputs = trace.certainty != Certainty::Unfinished
            || (!trace.samples.is_empty() && later_draws(subject, witness).next().is_none());
        if !trace.has_all_inputs {
            trace.later_inputs = trace.foresee_inputs(subject, witness);
        }
        if trace.certainty == Certainty::Unfinished && is_ranked {
            trace.find_ends(subject, witness);
        } else if let [End::Undefined(..)] = trace.ends[..] {
            let last = trace.samples.last();
            trace.operation = last.and_then(|sample| replay::operation_in(subject, sample));
        }
        trace
    }

    fn follow(&mut self, subject: &Subject, follower: &Follower) {
        let (mut point, mut history) = (None, Vec::new());
        let mut certainty = Certainty::Followed;
        while let Some(taken) = follower.step(point.as_ref()) {
            self.samples.push(taken.sample);
            taken.draws.iter().cloned().for_each(|draw| self.inputs.push(draw));
            let arrived = match taken.outcome {
                Ok(arrived) => arrived,
                Err(Ending { end, values, .. }) if subject.question.is_violated_by(&end) => {
                    self.values = values_in(&Model::default(), &values);
                    (self.ends, self.certainty) = (vec![end], certainty);
                    return;
                }
                Err(_) => break,
            };
            let head = |point: &Point| follower.witness.pieces[point.piece.0].head;
            self.steps += 1;
            *self.turns.entry(head(&arrived)).or_default() += 1;
            point = Some(arrived.clone());
            history.push(Past { draws: taken.draws, point: arrived });
            let Some(leap) = leap::find(follower, &history) else { continue };
            if leap.landing.is_none() && !follower.is_ranked {
                let is_constant = leap.burst.pattern.iter().all(|(_, stride)| stride.is_zero());
                let draws = is_constant.then(|| leap.burst.turn(0.into()).collect());
                let heads = leap.period.iter().map(head);
                self.cycle = outermost(subject, heads).map(|head| Cycle { head, draws });
                return;
            }
            self.steps += &leap.burst.times * leap.period.len();
            for point in &leap.period {
                *self.turns.entry(head(point)).or_default() += &leap.burst.times;
            }
            self.inputs.push_burst(leap.burst);
            let Some(landing) = leap.landing else { break };
            (self.samples_before_leap, self.approach) = (self.samples.len(), Some(leap.approach));
            (point, certainty) = (Some(landing), Certainty::Extrapolated);
            history.clear();
        }
        if !follower.is_ranked {
            self.cycle = Cycle::guess(subject, follower.witness, &self.samples);
        }
    }

    /// What the strategy draws after the steps that were followed.
    fn foresee_inputs(
        &self,
        subject: &Subject,
        witness: &Witness,
    ) -> Vec<(InputId, Option<Rational>)> {
        if let Some(Cycle { draws: Some(turn), .. }) = &self.cycle {
            return turn.iter().map(|(input, value)| (*input, Some(value.clone()))).collect();
        }
        if self.samples.is_empty() {
            return unknown_inputs(subject);
        }
        // Where the strategy makes no choice any value will do, and the steps so far took zero.
        let value = |(input, piece): (InputId, &Piece)| {
            let choice = piece.next.choices.get(&input);
            let constant = choice.map_or(Some(Integer::ZERO), |choice| choice.as_integer());
            (input, constant.map(Rational::from))
        };
        later_draws(subject, witness).map(value).collect()
    }

    /// Finds the ends that the witness's regions allow.
    fn find_ends(&mut self, subject: &Subject, witness: &Witness) {
        self.ends.extend(only_violation(subject));
        if !self.ends.is_empty() {
            return;
        }
        let is_last =
            |end: Option<&End>| end.is_some_and(|end| subject.question.is_violated_by(end));
        for example in witness.examples(subject.stepper, is_last, subject.soon()) {
            let ending = example.ending.clone().filter(|ending| !self.ends.contains(&ending.end));
            let sample = Sample::of_example(example, subject.stepper);
            if let Some(ending) = ending.as_ref().filter(|_| self.ends.is_empty()) {
                self.operation = replay::operation_in(subject, &sample);
                self.values = values_in(&sample.model, &ending.values);
            }
            self.ends.extend(ending.map(|ending| ending.end));
        }
    }
}

fn values_in(model: &Model, terms: &[Term]) -> Vec<Option<Integer>> {
    terms.iter().map(|&term| model.evaluate(term).as_integer()).collect()
}

/// The inputs that a run may draw after its first step, each with the piece that draws it.
pub fn later_draws<'a>(
    subject: &'a Subject,
    witness: &'a Witness,
) -> impl Iterator<Item = (InputId, &'a Piece)> {
    witness.pieces.iter().flat_map(|piece| {
        let draws = &subject.stepper.step(Location::Head(piece.head)).draws;
        draws.iter().filter(|draw| subject.is_call(draw.input)).map(move |draw| (draw.input, piece))
    })
}

fn unknown_inputs(subject: &Subject) -> Vec<(InputId, Option<Rational>)> {
    subject.program.input_ids().map(|input| (input, None)).collect()
}

/// The program's one error, if it has no other. Overflows have no node, so they are not counted.
fn only_violation(subject: &Subject) -> Option<End> {
    (!subject.question.property.subproperties().cover_overflows()).then_some(())?;
    let ends = subject.program.graph.node_weights().flatten();
    let violations = ends.filter(|end| subject.question.is_violated_by(end)).unique();
    violations.exactly_one().ok().filter(|end| matches!(end, End::Error { .. })).cloned()
}

/// Every violation that some step can end in, for when there was no time to learn more.
fn possible_violations(subject: &Subject) -> Vec<End> {
    let stepper = subject.stepper;
    let endings = stepper.locations().flat_map(|from| &stepper.step(from).endings);
    let ends = endings.map(|ending| &ending.end).filter(|end| subject.question.is_violated_by(end));
    ends.unique().cloned().collect()
}
