//! Turns a folded trace into regions that its choices never leave.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::trace::{Folding, Trace, Visit};
use crate::certificate::{Move, Piece, PieceId, Witness};
use crate::engine::prover::Prover;
use crate::engine::vocabulary::{Vocabulary, is_cell};
use crate::engine::{guesses, houdini, stem};
use crate::logic::{Location, State, Step, Stepper, Term};
use crate::program::LoopId;
use crate::smt::horn::{Atom, Horn, Predicate};

/// A piece in the making.
struct Stage {
    head: LoopId,
    /// The visits that it stands for.
    visits: Vec<usize>,
    next: Move,
    /// The step that those choices make.
    step: Step,
    /// The stage that follows at each head that the trace went on to.
    successors: BTreeMap<LoopId, usize>,
    /// What its region speaks of.
    numbers: Vec<Term>,
}

pub fn close(
    vocabulary: &Vocabulary,
    trace: &Trace,
    folding: Folding,
    prover: &mut Prover,
) -> Option<Witness> {
    let stepper = vocabulary.stepper;
    let states = states(stepper, &trace.visits[..folding.end])?;
    let mut stages = stages(vocabulary, trace, folding);
    add_cells_needed_later(&mut stages, vocabulary);
    let horn = rules(stepper, &stages, &states[folding.start]);
    let guesses = stages.iter().map(|stage| stage.guesses(vocabulary, &states)).collect();
    let facts = houdini::sift(&horn, guesses, prover);
    if !houdini::suffice(&horn, &facts, prover) {
        return None;
    }
    let run = trace.run();
    let mut witness = stem::stem(stepper, &mut run.replay(stepper.program), folding.start + 1);
    witness.pieces.truncate(folding.start);
    for (stage, facts) in stages.into_iter().zip(facts) {
        let successors = stage.successors.values().map(|next| PieceId(folding.start + next));
        witness.pieces.push(Piece {
            head: stage.head,
            region: Term::all(prover.essential(&facts)),
            rank: Vec::new(),
            next: Move { successors: Some(successors.collect()), ..stage.next },
        });
    }
    Some(witness)
}

/// The state at each visit, with its arrays.
fn states(stepper: &Stepper, visits: &[Visit]) -> Option<Vec<State>> {
    let (mut location, mut states) = (Location::Start, Vec::<State>::new());
    for visit in visits {
        let (state, taken) = (states.last().cloned().unwrap_or_default(), moved(stepper, [visit]));
        let mut step = stepper.step_from(location, state, &mut |id| taken.value_of(id, stepper));
        states.push(step.arrivals.pop()?.state);
        location = Location::Head(visit.head);
    }
    Some(states)
}

/// The move with the latest choice for each input on the way to these visits.
fn moved<'a>(stepper: &Stepper, visits: impl IntoIterator<Item = &'a Visit>) -> Move {
    let choices = visits.into_iter().flat_map(|visit| &visit.choices);
    let choices =
        choices.map(|&(id, value)| (id, Term::number(stepper.program[id].ty.number(value))));
    Move { choices: choices.collect(), ..Move::default() }
}

/// The stage of the first folded visit comes first.
fn stages(vocabulary: &Vocabulary, trace: &Trace, folding: Folding) -> Vec<Stage> {
    let Folding { start, end, period } = folding;
    let stepper = vocabulary.stepper;
    let heads = trace.visits[start..end].iter().map(|visit| visit.head).unique().collect_vec();
    let stage_of = |visit: usize| match period {
        Some(period) => Some((visit - start) % period),
        None => heads.iter().position(|&head| head == trace.visits[visit].head),
    };
    let stage = |index: usize| {
        let visits = (start..end).filter(|&visit| stage_of(visit) == Some(index)).collect_vec();
        let head = trace.visits[visits[0]].head;
        let next = moved(stepper, visits.iter().map(|visit| &trace.visits[visit + 1]));
        let (from, mut choose) = (Location::Head(head), |id| next.value_of(id, stepper));
        let step = stepper.step_from(from, stepper.symbolic_state(from), &mut choose);
        let successor = |visit: &usize| Some((trace.visits[visit + 1].head, stage_of(visit + 1)?));
        let successors = visits.iter().filter_map(successor).collect();
        Stage { head, visits, next, step, successors, numbers: vocabulary.measures(head).to_vec() }
    };
    (0..period.unwrap_or(heads.len())).map(stage).collect()
}

/// A stage has to know the cells that later ones read, such as the frames on a stack.
fn add_cells_needed_later(stages: &mut [Stage], vocabulary: &Vocabulary) {
    const MOST_NUMBERS: usize = 32;
    for index in (0..stages.len()).rev().chain((0..stages.len()).rev()) {
        let stage = &stages[index];
        let mut numbers = stage.numbers.clone();
        for arrival in &stage.step.arrivals {
            let Some(&next) = stage.successors.get(&arrival.at) else { continue };
            let mut after = vocabulary.stepper.substitution(&arrival.state);
            let parts =
                stages[next].numbers.iter().flat_map(|&number| after.apply(number).subterms());
            numbers.extend(
                parts.filter(|part| is_cell(part) && vocabulary.is_about(stage.head, *part)),
            );
        }
        let room = MOST_NUMBERS.max(stage.numbers.len());
        stages[index].numbers = numbers.into_iter().unique().take(room).collect();
    }
}

/// That the first stage holds the state, and that each leads to its successors and nowhere else.
fn rules(stepper: &Stepper, stages: &[Stage], first: &State) -> Horn {
    let mut horn = Horn::default();
    let atom = |index: usize, state: &State| {
        let live = stepper.live(Location::Head(stages[index].head));
        Atom { predicate: Predicate(index), arguments: live.iter().map(|id| state[id]).collect() }
    };
    horn.rule(&[], Term::truth(true), Some(atom(0, first)));
    for (index, stage) in stages.iter().enumerate() {
        let location = Location::Head(stage.head);
        horn.predicate(stepper.variables(location));
        let body = [atom(index, &stepper.symbolic_state(location))];
        for arrival in &stage.step.arrivals {
            let next = stage.successors.get(&arrival.at).map(|&next| atom(next, &arrival.state));
            horn.rule(&body, arrival.guard(), next);
        }
        horn.rule(&body, stage.step.ends(|_| true), None);
    }
    horn
}

impl Stage {
    fn guesses(&self, vocabulary: &Vocabulary, states: &[State]) -> Vec<Term> {
        let point = |&visit: &usize| {
            let mut values = vocabulary.stepper.substitution(&states[visit]);
            self.numbers
                .iter()
                .map(|&number| values.apply(number).as_integer())
                .collect::<Option<_>>()
        };
        let points = self.visits.iter().filter_map(point).collect_vec();
        let mut guesses = guesses::fitting(&self.numbers, &points, 1);
        if self.visits.len() > 1 {
            let tests = [vocabulary.all_tests(self.head), vocabulary.drifts(self.head)].concat();
            guesses.extend(guesses::blind(&self.numbers, &tests));
        }
        guesses
    }
}
