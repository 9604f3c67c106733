//! Non-termination as safety. With a constant for each input, a program has one run, and that run
//! is endless if invariants exclude every end. This reaches cycles that lie too deep to trace.

use std::collections::BTreeMap;

use crate::analysis::inference::Inference;
use crate::certificate::{Certificate, Move, Piece, Property, Question, Witness};
use crate::engine::Search;
use crate::logic::{Location, Stepper, Term};
use crate::program::{Action, End, Expression, InputId, Position, Program, Value};
use crate::smt::Effort;

/// Looks for such invariants. An input that has no choice is zero.
pub fn search(search: &Search, choices: &BTreeMap<InputId, Value>, effort: Effort) {
    let value = |input: InputId| choices.get(&input).copied().unwrap_or(0);
    let program = &deterministic(search.program, &value);
    let number = |input: InputId| (input, Term::number(program[input].ty.number(value(input))));
    let step = |from: Location| {
        let choices = search.stepper.step(from).draws.iter().map(|draw| number(draw.input));
        Move { choices: choices.collect(), ..Move::default() }
    };
    let question = Question { property: Property::UNREACH_CALL, universal: false };
    Inference::new(&Stepper::new(program), question).run(effort, |_, proof| {
        let Some(invariants) = proof else { return };
        let piece = |head| {
            let at = Location::Head(head);
            Piece { head, region: invariants.of(at), rank: Vec::new(), next: step(at) }
        };
        let (start, pieces) = (step(Location::Start), program.loop_ids().map(piece).collect());
        search.propose(&Certificate::Recurrence(Witness { start, pieces, ..Witness::default() }));
    });
}

/// The program with the values in place of its inputs, and with ends that no proof may allow.
fn deterministic(original: &Program, value: &dyn Fn(InputId) -> Value) -> Program {
    let mut program = original.clone();
    for edge in program.graph.edge_weights_mut() {
        if let Action::Input(id, input) = edge.action {
            let constant = Expression::Constant(original[input].ty, value(input));
            let constant = Expression::Convert(original[id].ty, constant.into());
            let set = if original[id].is_array { Action::Fill } else { Action::Assign };
            edge.action = set(id, constant);
        }
    }
    for node in original.graph.externals(petgraph::Outgoing) {
        let (construct, position) = ("the end of the run".into(), Position::default());
        program.graph[node] = Some(End::Unsupported { construct, position });
    }
    program
}
