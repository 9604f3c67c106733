//! What bounded model checking needs, however it unrolls: a solver that keeps what it has learned, and
//! the run that a model describes.

use super::prover::Prover;
use crate::certificate::{Recorder, Run};
use crate::logic::{Location, Model, Term, Unrolling};
use crate::program::interpreter::{Interpreter, Oracle};
use crate::program::{InputId, Program, Value};
use crate::smt::{self, Answer, Effort, Encoding};

/// The solver that is kept gets no more than this, since it does not simplify the formula first.
const MOST_INCREMENTAL_EFFORT: Effort = Effort::nominal_ms(2000);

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
