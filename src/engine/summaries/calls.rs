//! Follows the calls of sample runs, for the points that summaries and invariants have to admit.

use std::collections::{BTreeMap, BTreeSet};

use super::rules::Rules;
use crate::algebra::Integer;
use crate::certificate::Outline;
use crate::engine::samples::Dice;
use crate::program::interpreter::Interpreter;
use crate::program::{Loop, LoopKind, Program, VariableId};

const RUNS: u64 = 100;
const STEPS_OF_A_RUN: usize = 400;
const STEPS_IN_ALL: usize = 10_000;

/// A value for each of a predicate's parameters.
pub type Point = Vec<Integer>;

/// For each predicate of the rules, some of its points.
pub fn sample(original: &Program, outline: &Outline, rules: &Rules) -> Vec<BTreeSet<Point>> {
    let program = with_stops(original);
    let (start, mut dice) = (Interpreter::new(&program), Dice::new(&program));
    let heads = rules.program.heads();
    let mut points = vec![BTreeSet::new(); rules.variables.len()];
    let mut budget = 0..STEPS_IN_ALL;
    for seed in 0..if program.inputs.is_empty() { 1 } else { RUNS } {
        dice.throw(seed, 1.0);
        let mut run = Run { program: &program, interpreter: start.clone(), frames: Vec::new() };
        // An entry may be the head of a loop too, whose turns are no calls.
        let mut is_calling = false;
        for _ in budget.by_ref().take(STEPS_OF_A_RUN) {
            if run.interpreter.step(&mut dice).is_err() {
                break;
            }
            let node = run.interpreter.node();
            let entered = program.procedures.iter().position(|procedure| procedure.entry == node);
            if let Some(index) = entered.filter(|_| is_calling) {
                run.enter(&outline.interfaces[index].before);
            }
            let left = program.procedures.iter().position(|procedure| procedure.exit == node);
            let at_exit = left.map(|index| rules.program.loops.len() + index);
            if let Some(predicate) = at_exit.or(heads[node.index()].map(|head| head.index())) {
                points[predicate].extend(run.point(&rules.variables[predicate]));
            }
            run.frames.pop_if(|_| left.is_some());
            let mut calls = program.procedures.iter().flat_map(|procedure| &procedure.calls);
            is_calling = calls.any(|call| call.before == node);
        }
    }
    points
}

struct Run<'a> {
    program: &'a Program,
    interpreter: Interpreter<'a>,
    /// For each call that is open, the variables that hold the values at its entry.
    frames: Vec<BTreeMap<VariableId, Integer>>,
}

impl Run<'_> {
    fn enter(&mut self, before: &[(VariableId, VariableId)]) {
        self.frames
            .push(before.iter().filter_map(|&(id, old)| Some((old, self.value(id)?))).collect());
    }

    fn point(&self, variables: &[VariableId]) -> Option<Point> {
        variables.iter().map(|&id| self.value(id)).collect()
    }

    fn value(&self, id: VariableId) -> Option<Integer> {
        match self.program.variables.get(id.index()) {
            Some(variable) => Some(variable.ty.number(self.interpreter.value(id))),
            None => self.frames.last()?.get(&id).cloned(),
        }
    }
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
