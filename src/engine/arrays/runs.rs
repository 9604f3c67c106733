//! Runs on inputs with which the closed forms reach an error.
//!
//! After `for (i = 0; i < n; i++) a[i] = i >> 16 > 250;`, a cell is 1 only if `n > 16449536`. Random
//! runs do not try such an `n`.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::execution::Execution;
use super::ghosts::Ghost;
use crate::analysis::houdini::RelaxedSolver;
use crate::analysis::prover::SMALL_QUERY;
use crate::certificate::{Question, Recorder, Run, effort_of_a_step};
use crate::logic::{Location, Model, Term};
use crate::program::interpreter::{Interpreter, Oracle, Stop};
use crate::program::{InputId, Value};

/// Limits on the inputs, which are tried in turn so that the run is short.
const SIZES: [i64; 4] = [1 << 8, 1 << 14, 1 << 20, 1 << 25];
/// A run may take so many times its limit in steps.
const PASSES: u64 = 4;

/// Gives each input the same value every time.
struct Constants(BTreeMap<InputId, Value>);

impl Oracle for Constants {
    fn scalar(&mut self, input: InputId) -> Option<Value> {
        Some(self.0.get(&input).copied().unwrap_or(0))
    }
}

pub fn violation(execution: &mut Execution, question: Question) -> Option<Run> {
    let (stepper, program) = (execution.stepper, execution.stepper.program);
    for (head, path) in execution.heads.clone() {
        let from = Location::Head(head);
        let fails = stepper.step(from).ends(|end| question.is_violated_by(end));
        let fails = execution.values(from, &path).apply(fails);
        let symbols = (Term::all(path.facts.clone()) & fails).symbols().into_iter();
        let inputs = symbols.filter_map(|symbol| match execution.ghosts.meaning(symbol)? {
            Ghost::Input(id) if !symbol.is_array() => Some((id, symbol)),
            _ => None,
        });
        let inputs = inputs.collect_vec();
        let Some((size, model)) = small_model(&path.facts, fails, &inputs) else { continue };
        let value = |&(id, ghost): &(InputId, Term)| {
            Some((id, program[id].ty.value(&model.integer(ghost))?))
        };
        let mut recorder = Recorder::new(Constants(inputs.iter().filter_map(value).collect()));
        let steps = (size.unsigned_abs() * PASSES).min(effort_of_a_step(program).times_allowed());
        if let Some(Stop::End(end)) = Interpreter::new(program).run(&mut recorder, steps)
            && question.is_violated_by(&end)
        {
            return Some(recorder.run);
        }
    }
    None
}

fn small_model(facts: &[Term], event: Term, inputs: &[(InputId, Term)]) -> Option<(i64, Model)> {
    if event.is_false() || inputs.is_empty() {
        return None;
    }
    let mut solver = RelaxedSolver::for_arrays();
    solver.check(facts, event, SMALL_QUERY).model()?;
    SIZES.into_iter().find_map(|size| {
        let are_small = inputs.iter().map(|(_, ghost)| ghost.at_most(size) & ghost.at_least(-size));
        Some((size, solver.check(facts, event & Term::all(are_small), SMALL_QUERY).model()?))
    })
}
