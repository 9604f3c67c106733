//! The conditions that the interpreter decides: on one run, and on all runs.

use super::{Checker, Condition, Rejection, describe};
use crate::certificate::{Exhaustion, Run};
use crate::logic::{Location, Term};
use crate::program::interpreter::{Inputs, Interpreter, Oracle, Shortcut, Stop};
use crate::program::{End, InputId, NAN_LABEL, Subproperty, Value};

/// How many steps are taken between looks at the clock.
const STRIDE: u64 = 1 << 16;

impl Checker<'_> {
    pub(super) fn run(&self, run: &Run) -> Result<Subproperty, Rejection> {
        let program = self.program;
        let nans = || program.input_ids().filter(|&input| program[input].label == NAN_LABEL);
        let end = if run.streams.is_empty()
            && !program.heap.searches.is_empty()
            && nans().count() == 0
        {
            let mut shortcut = Shortcut::new(program, Inputs::Zero);
            self.finish(|| shortcut.run(STRIDE))?
        } else {
            let mut replay =
                Watched { oracle: run.replay(program), drawn: vec![false; program.inputs.len()] };
            let mut interpreter = Interpreter::new(program);
            let end = self.finish(|| interpreter.run(&mut replay, STRIDE))?;
            if let Some(input) = nans().find(|input| replay.drawn[input.index()]) {
                let detail =
                    format!("the run chooses {}, which may take any value", program[input].name);
                return Err(Rejection::Invalid(Condition::Strategy, detail));
            }
            end
        };
        let violated = self.question.property.subproperties().violated_by(&end);
        violated.ok_or_else(|| Rejection::Invalid(Condition::Outcome, describe(&end)))
    }

    /// Every run ends harmlessly: those with an input outside its range do in their first step, and
    /// the rest are carried out one by one.
    pub(super) fn exhaustion(&self, exhaustion: &Exhaustion) -> Result<(), Rejection> {
        self.ranges_leave_out_no_run(exhaustion)?;
        if !self.program.heap.searches.is_empty() || !self.program.inputs.is_empty() {
            // This gives up unless all runs take one path.
            let mut shortcut = Shortcut::new(self.program, Inputs::Unknown);
            match self.finish(|| shortcut.run(STRIDE)) {
                Ok(end) if self.question.forbids(&end) => {
                    return Err(Rejection::Invalid(Condition::Outcome, describe(&end)));
                }
                Ok(_) => return Ok(()),
                Err(_) => self.keep_deadline()?,
            }
        }
        let mut interpreter = Interpreter::new(self.program);
        let mut odometer = Odometer { checker: self, exhaustion, digits: Vec::new(), used: 0 };
        loop {
            interpreter.restart();
            let end = self.finish(|| interpreter.run(&mut odometer, STRIDE))?;
            if self.question.forbids(&end) {
                let inputs: Vec<Value> = odometer.digits.iter().map(|digit| digit.value).collect();
                let detail = format!("{}, with the inputs {inputs:?}", describe(&end));
                return Err(Rejection::Invalid(Condition::Outcome, detail));
            }
            if !odometer.turn() {
                return Ok(());
            }
        }
    }

    fn ranges_leave_out_no_run(&self, exhaustion: &Exhaustion) -> Result<(), Rejection> {
        if exhaustion.ranges.is_empty() {
            return Ok(());
        }
        let heads = self.program.loop_ids().map(|head| self.stepper.step(Location::Head(head)));
        let mut repeated = heads.flat_map(|step| &step.draws).map(|draw| draw.input);
        let arrays =
            exhaustion.ranges.keys().filter(|&&input| self.stepper.input(input).is_array());
        if let Some(input) =
            repeated.find(|id| exhaustion.ranges.contains_key(id)).or(arrays.copied().next())
        {
            let detail =
                format!("{} has a range, and takes more than one value", self.program[input].name);
            return Err(Rejection::Invalid(Condition::Range, detail));
        }
        let first = self.stepper.step(Location::Start);
        let outside = first.draws.iter().filter_map(|draw| {
            let [low, high] = exhaustion
                .ranges
                .get(&draw.input)?
                .map(|end| Term::number(self.program[draw.input].ty.number(end)));
            Some(draw.condition & (draw.value.less_than(low) | draw.value.greater_than(high)))
        });
        let matters = Term::any(first.arrivals.iter().map(|arrival| arrival.guard()))
            | first.ends(|end| self.question.forbids(end));
        self.exclude(Term::any(outside) & matters, "the start", |_| {
            (Condition::Range, "a run with an input outside its range goes on".into())
        })
    }

    /// Carries out a run, a stride at a time.
    fn finish(&self, mut stride: impl FnMut() -> Option<Stop>) -> Result<End, Rejection> {
        loop {
            self.keep_deadline()?;
            self.step_effort.spend();
            match stride() {
                Some(Stop::End(end)) => return Ok(end),
                Some(Stop::Abandoned) => {
                    return Err(Rejection::Undecided("a value is beyond the interpreter".into()));
                }
                None => (self.step_effort * STRIDE as u32).spend(),
            }
        }
    }
}

/// An oracle that notes which inputs are drawn.
struct Watched<O> {
    oracle: O,
    drawn: Vec<bool>,
}

impl<O: Oracle> Oracle for Watched<O> {
    fn scalar(&mut self, input: InputId) -> Option<Value> {
        self.drawn[input.index()] = true;
        self.oracle.scalar(input)
    }
}

/// An oracle that goes through all sequences of inputs, a run at a time.
struct Odometer<'a> {
    checker: &'a Checker<'a>,
    exhaustion: &'a Exhaustion,
    digits: Vec<Digit>,
    /// How many digits this run has drawn.
    used: usize,
}

struct Digit {
    value: Value,
    last: Value,
}

impl Odometer<'_> {
    /// Moves to the next run, if there is one.
    fn turn(&mut self) -> bool {
        self.used = 0;
        while self.digits.pop_if(|digit| digit.value >= digit.last).is_some() {}
        self.digits.last_mut().map(|digit| digit.value += 1).is_some()
    }
}

impl Oracle for Odometer<'_> {
    fn scalar(&mut self, input: InputId) -> Option<Value> {
        if self.used == self.digits.len() {
            // No range can stand for all the reals, nor be counted through in 128 unsigned bits.
            let ty = self.checker.program[input].ty;
            let listed = self.exhaustion.ranges.get(&input).copied();
            let [value, last] = match ty.representation() {
                Some(bits) if bits.bits < 128 => {
                    listed.or_else(|| Some([ty.value(&bits.min())?, ty.value(&bits.max())?]))?
                }
                _ => listed.filter(|_| ty == crate::program::Type::Integer)?,
            };
            self.digits.push(Digit { value, last });
        }
        self.used += 1;
        Some(self.digits[self.used - 1].value)
    }
}
