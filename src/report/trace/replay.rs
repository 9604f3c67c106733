//! What the interpreter can tell of a violation: its run, its operands, and what it depends on.

use std::time::Instant;

use super::strategy::Sample;
use super::{Certainty, Trace, late_searches};
use crate::certificate::Run;
use crate::logic::Location;
use crate::program::interpreter::{Interpreter, Oracle, Stop};
use crate::program::operator::{self, Failure};
use crate::program::{
    BinaryOperator, End, Expression, Hazard, InputId, Origin, Program, Type, UnaryOperator, Value,
};
use crate::program::{Flaw, MemoryError, MemoryErrorKind};
use crate::report::Subject;

/// How many steps are taken between looks at the clock.
const STRIDE: u64 = 1 << 16;
/// Past this many steps, a run whose inputs and end are known is followed only for a moment.
const LONG_RUN: u64 = 1 << 22;
/// A run with fewer steps than this can be tried many times.
pub const SHORT_RUN: u64 = 1 << 20;
/// Contents of memory that nobody chose. Each is wrapped to its variable's type.
const GARBAGE: [Value; 5] = [0, 1, -1, 0x5a5a_5a5a_5a5a_5a5b, -0x3c3c_3c3c_3c3c_3c3c];

/// An oracle made of a function.
pub struct Answers<F>(pub F);

impl<F: FnMut(InputId) -> Option<Value>> Oracle for Answers<F> {
    fn scalar(&mut self, input: InputId) -> Option<Value> {
        self.0(input)
    }
}

pub fn trace<'a>(subject: &Subject<'a>, run: &Run) -> Trace<'a> {
    let program = subject.program;
    let (mut trace, mut oracle) = (Trace::default(), run.replay(program));
    let start = late_searches::start(subject, run);
    let mut interpreter = start.clone();
    let mut unused: u64 =
        run.streams.values().flat_map(|stream| &stream.0).map(|item| item.1).sum();
    let only_end = super::only_violation(subject);
    let (mut steps, mut turns, soon) = (0, vec![0u64; program.loops.len()], subject.soon());
    let stop = loop {
        let mut recorder = Answers(|input| {
            let value = oracle.scalar(input)?;
            trace.inputs.push((input, program[input].ty.number(value).into()));
            unused = unused.saturating_sub(1);
            Some(value)
        });
        match interpreter.step(&mut recorder) {
            Ok(head) => turns[head.index()] += 1,
            Err(stop) => break Some(stop),
        }
        steps += 1;
        if steps % STRIDE != 0 {
            continue;
        }
        let is_all_known = steps >= LONG_RUN && unused == 0 && only_end.is_some();
        if Instant::now() >= if is_all_known { soon } else { subject.deadline } {
            break None;
        }
        // Checkpoints get rarer as the run goes on, since each copies all arrays.
        if unused == 0 && trace.checkpoints.last().is_none_or(|(_, at)| at + at / 4 <= steps) {
            trace.checkpoints.drain(..trace.checkpoints.len().saturating_sub(1));
            trace.checkpoints.push((interpreter.clone(), steps));
        }
    };
    trace.inputs.close();
    (trace.steps, trace.run, trace.start) = (steps.into(), Some(run.clone()), Some(start));
    let turns = program.loop_ids().zip(turns).filter(|&(_, count)| count > 0);
    trace.turns = turns.map(|(head, count)| (head, count.into())).collect();
    trace.has_all_inputs = stop.is_some() || unused == 0;
    if !trace.has_all_inputs {
        trace.later_inputs = super::unknown_inputs(subject);
    }
    if let Some(Stop::End(end)) = stop {
        trace.operation = operation(&interpreter, program);
        let number = |value: &Expression| Some(value.ty().number(evaluate(value, &interpreter)?));
        trace.values = end.expressions().map(number).collect();
        (trace.ends, trace.certainty) = (vec![end], Certainty::Followed);
    } else {
        trace.ends.extend(only_end);
    }
    trace
}

/// The operation that overflows in the sampled step, with its operands.
pub fn operation_in(subject: &Subject, sample: &Sample) -> Option<String> {
    let program = subject.program;
    let mut interpreter = Interpreter::new(program);
    if let Location::Head(head) = sample.from {
        let scalars = sample.state.iter().filter(|(_, value)| !value.is_array());
        let values =
            scalars.map(|(&id, value)| Some((id, program[id].ty.value(&value.as_integer()?)?)));
        interpreter.jump(head, values.collect::<Option<Vec<_>>>()?);
    }
    let answer =
        |id: InputId| program[id].ty.value(&sample.input(id, subject.stepper).as_integer()?);
    let Err(Stop::End(_)) = interpreter.step(&mut Answers(answer)) else { return None };
    operation(&interpreter, program)
}

/// The value of an expression where the interpreter has stopped, if it has one.
fn evaluate(expression: &Expression, interpreter: &Interpreter) -> Option<Value> {
    let value = |part: &Expression| evaluate(part, interpreter);
    match expression {
        Expression::Constant(_, constant) => Some(*constant),
        Expression::Variable(_, variable) => Some(interpreter.value(*variable)),
        Expression::Cell(_, array, index) => interpreter.cell(*array, value(index)?),
        Expression::Convert(to, a) => operator::convert(a.ty(), *to, value(a)?).ok(),
        Expression::Unary(unary, a) => operator::unary(*unary, a.ty(), value(a)?).ok(),
        Expression::Binary(binary, a, b) => {
            operator::binary(*binary, a.ty(), value(a)?, value(b)?).ok()
        }
        Expression::Conditional(a, b, c) => value(if value(a)? != 0 { b } else { c }),
    }
}

/// The operation at which the interpreter has stopped, if it stopped at one.
fn operation(interpreter: &Interpreter, program: &Program) -> Option<String> {
    let edge = program.graph.edges(interpreter.node()).next()?;
    let value = |part: &Expression| evaluate(part, interpreter);
    let mut culprit = edge.weight().action.expressions().find(|part| value(part).is_none())?;
    loop {
        let operands: Vec<&Expression> = match culprit {
            Expression::Constant(..) | Expression::Variable(..) => return None,
            Expression::Cell(_, _, a) | Expression::Convert(_, a) | Expression::Unary(_, a) => {
                vec![a]
            }
            Expression::Binary(_, a, b) => vec![a, b],
            Expression::Conditional(a, b, c) => vec![a, if value(a) == Some(0) { c } else { b }],
        };
        match operands.into_iter().find(|operand| value(operand).is_none()) {
            Some(operand) => culprit = operand,
            None => break,
        }
    }
    let text = match culprit {
        Expression::Binary(operator, a, b)
            if !overflows(*operator, a.ty(), value(a)?, value(b)?) =>
        {
            return Some(format!("{} {} {}", value(a)?, operator.symbol(), value(b)?));
        }
        Expression::Binary(operator, a, b) => {
            format!("{} {} {}", value(a)?, operator.symbol(), value(b)?)
        }
        Expression::Unary(UnaryOperator::Negate, a) => format!("-({})", value(a)?),
        _ => return None,
    };
    let Type::Machine(integer) = culprit.ty() else { return None };
    Some(format!("{text} does not fit in {} bits", integer.bits))
}

fn overflows(operation: BinaryOperator, ty: Type, left: Value, right: Value) -> bool {
    operator::binary(operation, ty, left, right) == Err(Failure::Undefined(Hazard::SignedOverflow))
}

/// Whether a harness that supplies the run's inputs still gets to the violation in about as many steps
/// when uninitialised memory holds other things. `None` if the run is too long to try.
pub fn survives_garbage<'a>(subject: &'a Subject, trace: &Trace<'a>) -> Option<bool> {
    let end_with = with_garbage(subject, trace)?;
    let survives = |trial| end_with(trial).is_some_and(|end| subject.question.is_violated_by(&end));
    let mut trials = itertools::iproduct!(GARBAGE, [0, 1]);
    trials.try_fold(true, |so_far, trial| {
        (Instant::now() < subject.deadline).then(|| so_far && survives(trial))
    })
}

/// The same error of an uninitialised pointer, if the null pointer that a run follows is one.
pub fn as_uninitialised<'a>(
    subject: &'a Subject,
    trace: &Trace<'a>,
    error: &MemoryError,
) -> Option<MemoryError> {
    let MemoryErrorKind::Invalid(used, Flaw::Null) = error.kind else { return None };
    let kind = MemoryErrorKind::Invalid(used, Flaw::Uninitialised);
    let End::Memory(other) = with_garbage(subject, trace)?((1, 0))? else {
        return None;
    };
    (other.kind == kind && other.position == error.position)
        .then(|| MemoryError { kind, ..error.clone() })
}

/// Tells how a short run ends if uninitialised memory holds a given value. With a drift, no two
/// variables or cells hold the same.
fn with_garbage<'a>(
    subject: &'a Subject,
    trace: &Trace<'a>,
) -> Option<impl Fn((Value, Value)) -> Option<End> + use<'a>> {
    let program = subject.program;
    let steps = u64::try_from(&trace.steps).ok().filter(|&steps| steps < SHORT_RUN)?;
    let is_garbage = |input: InputId| program[input].origin == Origin::Uninitialised;
    let supplied = trace.inputs.of(|input| !is_garbage(input));
    let start = trace.start.clone().unwrap_or_else(|| Interpreter::new(program));
    Some(move |(mut garbage, drift): (Value, Value)| {
        let mut draws = supplied.draws();
        let mut oracle = Answers(|input: InputId| {
            let value = if is_garbage(input) {
                garbage += drift;
                garbage - drift
            } else {
                draws
                    .next()
                    .and_then(|(id, value)| program[id].ty.value(&value.floor()))
                    .unwrap_or(0)
            };
            Some(program[input].ty.representation().map_or(value, |bits| bits.wrap(value)))
        });
        match start.clone().run(&mut oracle, 2 * steps + STRIDE) {
            Some(Stop::End(end)) => Some(end),
            _ => None,
        }
    })
}
