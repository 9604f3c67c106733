//! A short run as the stem of a witness, with a piece for each state.
//!
//! `for (i = 0; i < 2; i++)` gives the pieces `i == 0`, `i == 1` and `i == 2`, each naming the
//! next.

use crate::certificate::{Move, Piece, PieceId, Run, Witness};
use crate::logic::{Domain, Kind, Location, State, Stepper, Term};
use crate::program::Program;
use crate::program::interpreter::Oracle;

/// A longer run makes a witness that is slow to check and of no use to a reader.
const LONGEST_RUN: usize = 200;

/// A reachability witness for a run that ends soon enough.
pub fn witness_of_run(stepper: &Stepper, run: &Run) -> Option<Witness> {
    let mut witness = stem(stepper, &mut run.replay(stepper.program), LONGEST_RUN);
    let length = witness.pieces.len();
    for (index, piece) in witness.pieces.iter_mut().enumerate() {
        piece.rank = vec![Term::number(length - index)];
    }
    (length < LONGEST_RUN).then_some(witness)
}

/// A piece without a rank for each of the first states that the oracle leads to, each naming the
/// next. If there are as many as were asked for, the last one's move is left open.
pub fn stem(stepper: &Stepper, oracle: &mut dyn Oracle, states: usize) -> Witness {
    let mut witness = Witness::default();
    let (mut location, mut state) = (Location::Start, State::default());
    while witness.pieces.len() < states {
        let mut next =
            Move { successors: Some(vec![PieceId(witness.pieces.len())]), ..Move::default() };
        let mut step = stepper.step_from(location, state, &mut |input| {
            let value = oracle.scalar(input).unwrap_or(0);
            next.choices.insert(input, Term::number(stepper.program[input].ty.number(value)));
            next.value_of(input, stepper)
        });
        let arrival = step.arrivals.pop();
        next.successors = next.successors.filter(|_| arrival.is_some());
        *witness.pieces.last_mut().map_or(&mut witness.start, |piece| &mut piece.next) = next;
        let Some(arrival) = arrival else { break };
        let facts =
            arrival.state.iter().map(|(&id, &value)| has_value(stepper.variable(id), value));
        let region = Term::all(facts);
        witness.pieces.push(Piece {
            head: arrival.at,
            region,
            rank: Vec::new(),
            next: Move::default(),
        });
        (location, state) = (Location::Head(arrival.at), arrival.state);
    }
    witness
}

/// A counter for a witness, named like nothing in the program.
pub fn counter(program: &Program, name: &str) -> Term {
    let variables = program.variables.iter().map(|variable| &variable.name);
    let mut names = variables.chain(program.inputs.iter().map(|input| &input.name));
    match names.any(|taken| taken == name) {
        true => counter(program, &format!("{name}_")),
        false => Term::symbol(name, Domain::INTEGER),
    }
}

fn has_value(variable: Term, value: Term) -> Term {
    if !variable.is_array() {
        return variable.equals(value);
    }
    let index = Term::bound("cell");
    let mut stored = Vec::new();
    let mut older = value;
    while let Kind::Store(array, at, _) = *older.kind() {
        stored.push(at);
        older = array;
    }
    let is_stored = Term::any(stored.iter().map(|&at| index.equals(at)));
    let rest = Term::for_all(index, is_stored | variable.cell(index).equals(older.cell(index)));
    Term::all(stored.iter().map(|&at| variable.cell(at).equals(value.cell(at)))) & rest
}
