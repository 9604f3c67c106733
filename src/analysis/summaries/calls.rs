//! Follows the calls of sample runs, for the points that summaries and invariants have to admit.

use std::collections::BTreeMap;

use super::rules::Rules;
use crate::algebra::Integer;
use crate::analysis::random_runs::RandomRuns;
use crate::analysis::sampler::Point;
use crate::certificate::Outline;
use crate::program::interpreter::Interpreter;
use crate::program::{Loop, LoopKind, Program, VariableId};

/// Many runs, since one gives few distinct calls.
const RUNS: u64 = 100;
/// Enough for the calls of a doubly recursive function on a small argument to return.
const STEPS_OF_A_RUN: u64 = 400;
/// Spares most of the runs where each takes all its steps.
const STEPS_IN_ALL: u64 = 10_000;

/// For each predicate of the rules, some of its points.
pub fn sample(original: &Program, outline: &Outline, rules: &Rules) -> Vec<Vec<Point>> {
    let (program, heads) = (with_stops(original), rules.program.heads());
    let (mut runs, mut steps_left) = (RandomRuns::new(&program), STEPS_IN_ALL);
    let mut states = vec![Vec::new(); rules.variables.len()];
    for seed in 0..if program.inputs.is_empty() { 1 } else { RUNS } {
        // For each call that is open, the variables that hold the values at its entry.
        let mut frames: Vec<BTreeMap<VariableId, Integer>> = Vec::new();
        // An entry may be the head of a loop too, whose turns are no calls.
        let mut is_calling = false;
        let steps = STEPS_OF_A_RUN.min(steps_left);
        runs.reseed(seed, 1.0);
        runs.follow(&mut runs.start.clone(), steps, |state: &Interpreter, _| {
            steps_left -= 1;
            let node = state.node();
            let now = |id: VariableId| {
                Some(program.variables.get(id.index())?.ty.number(state.value(id)))
            };
            let entered = program.procedures.iter().position(|procedure| procedure.entry == node);
            if let Some(index) = entered.filter(|_| is_calling) {
                let before = outline.interfaces[index].before.iter();
                frames.push(before.filter_map(|&(id, old)| Some((old, now(id)?))).collect());
            }
            let left = program.procedures.iter().position(|procedure| procedure.exit == node);
            let at_exit = left.map(|index| rules.program.loops.len() + index);
            if let Some(predicate) = at_exit.or(heads[node.index()].map(|head| head.index())) {
                let value = |id: &VariableId| now(*id).or_else(|| frames.last()?.get(id).cloned());
                states[predicate].extend(
                    rules.variables[predicate].iter().map(value).collect::<Option<Vec<_>>>(),
                );
            }
            frames.pop_if(|_| left.is_some());
            let mut calls = program.procedures.iter().flat_map(|procedure| &procedure.calls);
            is_calling = calls.any(|call| call.before == node);
        });
    }
    states.into_iter().map(Point::shuffled).collect()
}

/// The program with a loop head, at which the interpreter stops, at each call, entry and exit.
fn with_stops(original: &Program) -> Program {
    let mut program = original.clone();
    for procedure in &original.procedures {
        let calls = procedure.calls.iter().map(|call| call.before);
        program.loops.extend(calls.chain([procedure.entry, procedure.exit]).map(|head| Loop {
            name: String::new(),
            head,
            kind: LoopKind::Synthetic,
            position: Default::default(),
            function: String::new(),
            in_scope: Vec::new(),
        }));
    }
    program
}
