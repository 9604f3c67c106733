//! What bounded model checking needs: a bound for each loop, a solver that keeps what it has learned,
//! and the run that a model describes.

use std::collections::BTreeMap;

use super::prover::Prover;
use crate::certificate::{Recorder, Run};
use crate::logic::{Location, Model, Stepper, Term, Turn, Unrolling, Unwinding};
use crate::program::interpreter::{Interpreter, Oracle};
use crate::program::{InputId, LoopId, Program, Value};
use crate::smt::{self, Answer, Effort, Encoding};

/// The solver that is kept gets no more than this, since it does not simplify the formula first.
const MOST_INCREMENTAL_EFFORT: Effort = Effort::nominal_ms(2000);

/// An unwinding, and the bounds with which a certificate names it.
pub struct Unwound<'a> {
    pub unwinding: Unwinding<'a>,
    pub bounds: BTreeMap<LoopId, usize>,
    /// In all loops together.
    pub turns: usize,
}

/// Unwinds each loop up to the bound. `None` if that takes `most_turns` in all.
pub fn unwind<'a>(
    stepper: &'a Stepper<'a>,
    bound: usize,
    most_turns: usize,
) -> Option<Unwound<'a>> {
    let (mut bounds, mut turns) = (BTreeMap::new(), 0);
    let unwinding = Unwinding::new(stepper, &mut |Turn { head, taken, may_have_left }| {
        // A loop that no run has left most likely counts to a constant, so it gets more turns.
        let limit = if may_have_left { bound } else { bound * bound };
        let is_allowed = taken < limit && turns < most_turns;
        turns += usize::from(is_allowed);
        let most = bounds.entry(head).or_insert(0);
        *most = (taken + usize::from(is_allowed)).max(*most);
        is_allowed
    });
    (turns < most_turns).then_some(Unwound { unwinding, bounds, turns })
}

/// Decides a question about an unrolling, which has most of its terms in common with the last one.
pub fn decide(prover: &mut Prover, formula: Term, effort: Effort) -> Answer {
    let suits_bits = smt::encodings_for(formula)[0] == Encoding::BitVectors;
    let first_effort = MOST_INCREMENTAL_EFFORT.min(effort / 2);
    let first = match suits_bits {
        true if smt::suits_ranges(formula) => Answer::Unknown,
        true => prover.check(Encoding::BitVectors, &[formula], first_effort),
        false if formula.as_truth().is_some() || formula.is_nonlinear() => Answer::Unknown,
        false => prover.check(Encoding::Integers, &[formula], first_effort),
    };
    match first {
        Answer::Unknown => smt::decide(formula, effort),
        answer => answer,
    }
}

/// The run that a model of the unrolling's inputs describes.
pub fn run(program: &Program, runs: &Unrolling, model: &Model) -> Run {
    let renewed = vec![0; program.inputs.len()];
    let mut recorder = Recorder::new(Modelled { program, runs, model, depth: 0, renewed });
    let mut interpreter = Interpreter::new(program);
    while let Ok(head) = interpreter.step(&mut recorder) {
        let Some(depth) = runs.next_depth(Location::Head(head), recorder.oracle.depth) else {
            break;
        };
        recorder.oracle.depth = depth;
    }
    recorder.run
}

/// Answers with a model's values.
struct Modelled<'a> {
    program: &'a Program,
    runs: &'a Unrolling<'a>,
    model: &'a Model,
    depth: usize,
    /// For each input of an array, the depth at which it was last drawn.
    renewed: Vec<usize>,
}

impl Oracle for Modelled<'_> {
    fn scalar(&mut self, input: InputId) -> Option<Value> {
        self.program[input].ty.value(&self.model.integer(self.runs.input(input, self.depth)))
    }

    fn cell(&mut self, input: InputId, index: Value) -> Option<Value> {
        let array = self.runs.input(input, self.renewed[input.index()]);
        self.program[input].ty.value(&self.model.integer(array.cell(Term::number(index))))
    }

    fn renew(&mut self, input: InputId) {
        self.renewed[input.index()] = self.depth;
    }
}
