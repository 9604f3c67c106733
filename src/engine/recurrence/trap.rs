//! Non-termination as safety. With a constant for each input, a program has one run, and that run
//! is endless if invariants exclude every end. This reaches cycles that lie too deep to trace.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use crate::certificate::check::{Condition, Rejection};
use crate::certificate::{Certificate, Move, Piece, Property, Question, Witness};
use crate::engine::{Note, Portfolio, Search, invariants};
use crate::logic::{Location, Stepper, Term};
use crate::program::{Action, End, Expression, InputId, Position, Program, Value};

/// Looks for such invariants. An input that has no choice is zero.
pub fn search(search: &Search, choices: &BTreeMap<InputId, Value>, budget: Duration) {
    let value = |input: InputId| choices.get(&input).copied().unwrap_or(0);
    let program = &deterministic(search.program, &value);
    let number = |input: InputId| (input, Term::number(program[input].ty.number(value(input))));
    let strategy = program.input_ids().map(number).collect();
    invariants::search(&Search {
        program,
        stepper: &Stepper::new(program),
        question: Question { property: Property::UnreachCall, universal: false },
        deadline: search.deadline.min(Instant::now() + budget),
        portfolio: &Trapping { outer: search, strategy },
        ..*search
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

/// Turns invariants of the deterministic program into a recurrent set of the original.
struct Trapping<'a> {
    outer: &'a Search<'a>,
    strategy: BTreeMap<InputId, Term>,
}

impl Trapping<'_> {
    fn step(&self, from: Location) -> Move {
        let draws = self.outer.stepper.step(from).draws.iter();
        let choices = draws.map(|draw| (draw.input, self.strategy[&draw.input])).collect();
        Move { choices, ..Move::default() }
    }
}

impl Portfolio for Trapping<'_> {
    fn propose(&self, certificate: &Certificate, limit: Duration) -> Rejection {
        match certificate {
            Certificate::Invariants(invariants) if invariants.history == 0 => {
                let piece = |head| {
                    let at = Location::Head(head);
                    Piece { head, region: invariants.of(at), rank: Vec::new(), next: self.step(at) }
                };
                let pieces = self.outer.program.loop_ids().map(piece).collect();
                let witness =
                    Witness { start: self.step(Location::Start), pieces, ..Witness::default() };
                self.outer.portfolio.propose(&Certificate::Recurrence(witness), limit)
            }
            _ => Rejection::Invalid(Condition::Relevance, "it gives no recurrent set".into()),
        }
    }

    fn note(&self, _: Note) {}
}
