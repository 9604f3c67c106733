//! The values with which calls begin and end in sample runs.

use std::collections::BTreeSet;

use crate::algebra::Integer;
use crate::certificate::Outline;
use crate::engine::samples::Dice;
use crate::program::interpreter::Interpreter;
use crate::program::{Loop, LoopKind, Program, VariableId};

const RUNS: u64 = 200;
const STEPS_OF_A_RUN: usize = 600;
const STEPS_IN_ALL: usize = 30_000;

/// For each procedure, some points with a value for each of its summary's symbols.
pub fn sample(original: &Program, outline: &Outline) -> Vec<Vec<Vec<Integer>>> {
    let program = with_stops(original);
    let (start, mut dice) = (Interpreter::new(&program), Dice::new(&program));
    let mut points = vec![BTreeSet::new(); program.procedures.len()];
    let mut budget = 0..STEPS_IN_ALL;
    for seed in 0..if program.inputs.is_empty() { 1 } else { RUNS } {
        dice.throw(seed, 1.0);
        let (mut interpreter, mut open) = (start.clone(), Vec::<Vec<Integer>>::new());
        let mut is_calling = false;
        for _ in budget.by_ref().take(STEPS_OF_A_RUN) {
            if interpreter.step(&mut dice).is_err() {
                break;
            }
            let node = interpreter.node();
            let number = |id: VariableId| program[id].ty.number(interpreter.value(id));
            for (index, procedure) in program.procedures.iter().enumerate() {
                let interface = &outline.interfaces[index];
                is_calling |= procedure.calls.iter().any(|call| call.before == node);
                // The entry may be the head of a loop too, whose turns are no calls.
                if node == procedure.entry && std::mem::take(&mut is_calling) {
                    open.push(interface.before.iter().map(|&(id, _)| number(id)).collect());
                }
                if node == procedure.exit
                    && let Some(mut point) = open.pop()
                {
                    point.extend(interface.after.iter().copied().map(number));
                    points[index].insert(point);
                }
            }
        }
    }
    points.into_iter().map(Vec::from_iter).collect()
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
