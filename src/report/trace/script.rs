//! Carries out a witness's script in the interpreter, which is far quicker with arrays than terms are.

use super::replay::{Answers, SHORT_RUN};
use crate::certificate::{Recorder, Run, Script, Witness};
use crate::logic::Term;
use crate::program::Value;
use crate::program::interpreter::{Interpreter, Stop};
use crate::report::Subject;

/// A script's terms are evaluated at most this often.
const MOST_EVALUATIONS: usize = 20_000;

/// The witness's run, if it is short and its advice does lead to a violation.
pub fn run(subject: &Subject, witness: &Witness) -> Option<Run> {
    let program = subject.program;
    let steps = u64::try_from(witness.advice.steps.as_ref()?).ok().filter(|&n| n < SHORT_RUN)?;
    let mut allowance = MOST_EVALUATIONS;
    let mut results = values(witness.advice.script.as_ref()?, &[], &mut allowance)?.into_iter();
    let mut recorder = Recorder::new(Answers(|input| match witness.start.choices.get(&input) {
        _ if subject.is_call(input) => results.next(),
        Some(choice) => program[input].ty.value(&choice.as_integer()?),
        None => Some(0),
    }));
    let stop = Interpreter::new(program).run(&mut recorder, steps + 1)?;
    matches!(stop, Stop::End(end) if subject.question.is_violated_by(&end)).then_some(recorder.run)
}

fn values(items: &[Script], indices: &[(Term, Term)], allowance: &mut usize) -> Option<Vec<Value>> {
    let mut found = Vec::new();
    for item in items {
        *allowance = allowance.checked_sub(1)?;
        let evaluate = |term: &Term| term.substitute(indices.iter().copied()).as_integer();
        match item {
            Script::Value(value) => found.push(Value::try_from(evaluate(value)?).ok()?),
            Script::Repeat { index, times, body } => {
                let times = u64::try_from(evaluate(times)?).ok().filter(|&n| n < SHORT_RUN)?;
                // A body that has a value without its index is the same in every turn.
                if let Some(turn) = values(body, indices, allowance) {
                    (0..times).for_each(|_| found.extend(&turn));
                    continue;
                }
                for turn in 0..times {
                    let indices = [indices, &[(*index, Term::number(turn))]].concat();
                    found.extend(values(body, &indices, allowance)?);
                }
            }
        }
    }
    Some(found)
}
