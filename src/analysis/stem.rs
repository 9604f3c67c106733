//! A short run as the stem of a witness, with a piece for each state.
//!
//! `for (i = 0; i < 2; i++)` gives the pieces `i == 0`, `i == 1` and `i == 2`, in a chain.

use crate::certificate::{Move, Piece, PieceId, Run, Witness};
use crate::logic::{Arrival, Domain, Kind, Location, State, Stepper, Term};
use crate::program::Program;
use crate::program::interpreter::Oracle;

/// A longer run makes a witness that is slow to check and of no use to a reader.
const LONGEST_RUN: usize = 200;

/// A reachability witness for a run that ends soon enough.
pub fn witness_of_run(stepper: &Stepper, run: &Run) -> Option<Witness> {
    let mut witness = stem(stepper, &steps(stepper, run, LONGEST_RUN));
    let length = witness.pieces.len();
    for (index, piece) in witness.pieces.iter_mut().enumerate() {
        piece.rank = vec![Term::number(length - index)];
    }
    (length < LONGEST_RUN).then_some(witness)
}

/// The choices of a step, and its arrival unless it ends the run.
pub type Taken = (Move, Option<Arrival>);

/// At most so many steps of a run, with its arrays as terms.
pub fn steps(stepper: &Stepper, run: &Run, most: usize) -> Vec<Taken> {
    let (mut oracle, mut steps) = (run.replay(stepper.program), Vec::new());
    let mut position = Some((Location::Start, State::default()));
    while let Some((location, state)) = position.filter(|_| steps.len() < most) {
        let mut taken = Move::default();
        let mut step = stepper.step_from(location, state, &mut |input| {
            let value = oracle.scalar(input).unwrap_or(0);
            taken.choices.insert(input, Term::number(stepper.program[input].ty.number(value)));
            taken.value_of(input, stepper)
        });
        position = step.arrivals.last().map(|way| (Location::Head(way.at), way.state.clone()));
        steps.push((taken, step.arrivals.pop()));
    }
    steps
}

/// A piece without a rank for each arrival, which names the next. The last one's move may be open.
pub fn stem(stepper: &Stepper, steps: &[Taken]) -> Witness {
    let mut witness = Witness::default();
    for (index, (taken, arrival)) in steps.iter().enumerate() {
        let next = witness.pieces.last_mut().map_or(&mut witness.start, |piece| &mut piece.next);
        *next =
            Move { successors: arrival.as_ref().map(|_| vec![PieceId(index)]), ..taken.clone() };
        let Some(Arrival { at, state, .. }) = arrival else { break };
        let region = Term::all(state.iter().map(|(&id, &v)| has_value(stepper.variable(id), v)));
        witness.pieces.push(Piece { head: *at, region, rank: Vec::new(), next: Move::default() });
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
