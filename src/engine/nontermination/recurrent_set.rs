//! Turns a folded trace into a recurrent set: regions that its choices never leave.
//!
//! The visits `x == 1, 3, 5` of `while (x > 0) x += 2;` suggest `x >= 1`, `x <= 5` and
//! `x % 2 == 1`. Houdini drops the second, and the rest excludes the exit.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::trace::{Folding, Trace};
use crate::analysis::houdini::Houdini;
use crate::analysis::predicates::{Predicates, is_cell};
use crate::analysis::prover::Prover;
use crate::analysis::stem::{self, Taken};
use crate::analysis::{candidates, clauses};
use crate::certificate::{Move, Piece, PieceId, Witness};
use crate::logic::{Location, State, Step, Stepper, Term};
use crate::program::LoopId;
use crate::smt::horn::Horn;

/// The cells that later steps read reach ever deeper into a stack, and only the top ones matter.
const MOST_NUMBERS: usize = 32;

/// A piece in the making.
struct Draft {
    head: LoopId,
    /// The visits that it stands for.
    visits: Vec<usize>,
    next: Move,
    /// The step that those choices make.
    step: Step,
    /// The draft that follows at each head that the trace went on to.
    successors: BTreeMap<LoopId, usize>,
    /// What its region speaks of.
    numbers: Vec<Term>,
}

pub fn of(
    predicates: &Predicates,
    trace: &Trace,
    folding: Folding,
    prover: &mut Prover,
) -> Option<Witness> {
    let stepper = predicates.stepper;
    let steps = stem::steps(stepper, &trace.run(), folding.end + 1);
    let arrivals = steps.iter().map(|(_, arrival)| Some(&arrival.as_ref()?.state));
    let states: Vec<&State> = arrivals.collect::<Option<_>>()?;
    let mut drafts = drafts(predicates, trace, &steps, folding);
    add_cells_needed_later(&mut drafts, predicates);
    let horn = rules(stepper, &drafts, states[folding.start]);
    let candidates = drafts.iter().map(|draft| draft.candidates(predicates, &states)).collect();
    let mut houdini = Houdini::new(horn);
    houdini.keep_inductive(&candidates);
    let facts = houdini.proof()?;
    let mut witness = stem::stem(stepper, &steps[..=folding.start]);
    witness.pieces.truncate(folding.start);
    for (draft, facts) in drafts.into_iter().zip(facts) {
        let successors = draft.successors.values().map(|next| PieceId(folding.start + next));
        witness.pieces.push(Piece {
            head: draft.head,
            region: Term::all(prover.essential(&facts)),
            rank: Vec::new(),
            next: Move { successors: Some(successors.collect()), ..draft.next },
        });
    }
    Some(witness)
}

/// The draft of the first folded visit comes first.
fn drafts(predicates: &Predicates, trace: &Trace, steps: &[Taken], folding: Folding) -> Vec<Draft> {
    let Folding { start, end, period } = folding;
    let stepper = predicates.stepper;
    let heads = trace.visits[start..end].iter().map(|visit| visit.head).unique().collect_vec();
    let draft_of = |visit: usize| match period {
        Some(period) => Some((visit - start) % period),
        None => heads.iter().position(|&head| head == trace.visits[visit].head),
    };
    let draft = |index: usize| {
        let visits = (start..end).filter(|&visit| draft_of(visit) == Some(index)).collect_vec();
        let head = trace.visits[visits[0]].head;
        // Each input keeps the latest value that it had after one of these visits.
        let choices = visits.iter().flat_map(|visit| steps[visit + 1].0.choices.clone()).collect();
        let next = Move { choices, ..Move::default() };
        let (from, mut choose) = (Location::Head(head), |id| next.value_of(id, stepper));
        let step = stepper.step_from(from, stepper.symbolic_state(from), &mut choose);
        let successor = |visit: &usize| Some((trace.visits[visit + 1].head, draft_of(visit + 1)?));
        let successors = visits.iter().filter_map(successor).collect();
        Draft { head, visits, next, step, successors, numbers: predicates.measures(head).to_vec() }
    };
    (0..period.unwrap_or(heads.len())).map(draft).collect()
}

/// A draft has to know the cells that later ones read, such as the frames on a stack.
fn add_cells_needed_later(drafts: &mut [Draft], predicates: &Predicates) {
    for index in (0..drafts.len()).rev().chain((0..drafts.len()).rev()) {
        let draft = &drafts[index];
        let mut numbers = draft.numbers.clone();
        for arrival in &draft.step.arrivals {
            let Some(&next) = draft.successors.get(&arrival.at) else { continue };
            let mut after = predicates.stepper.substitution(&arrival.state);
            let parts =
                drafts[next].numbers.iter().flat_map(|&number| after.apply(number).subterms());
            numbers.extend(
                parts.filter(|part| is_cell(part) && predicates.is_about(draft.head, *part)),
            );
        }
        let room = MOST_NUMBERS.max(draft.numbers.len());
        drafts[index].numbers = numbers.into_iter().unique().take(room).collect();
    }
}

/// That the first draft holds the state, and that each leads to its successors and nowhere else.
fn rules(stepper: &Stepper, drafts: &[Draft], first: &State) -> Horn {
    let mut horn = Horn::default();
    let atom = |index: usize, state: &State| {
        clauses::atom(index, stepper.live(Location::Head(drafts[index].head)), state)
    };
    horn.rule(&[], Term::truth(true), Some(atom(0, first)));
    for (index, draft) in drafts.iter().enumerate() {
        let location = Location::Head(draft.head);
        horn.predicate(stepper.variables(location));
        let body = [atom(index, &stepper.symbolic_state(location))];
        for arrival in &draft.step.arrivals {
            let next = draft.successors.get(&arrival.at).map(|&next| atom(next, &arrival.state));
            horn.rule(&body, arrival.guard(), next);
        }
        horn.rule(&body, draft.step.ends(|_| true), None);
    }
    horn
}

impl Draft {
    fn candidates(&self, predicates: &Predicates, states: &[&State]) -> Vec<Term> {
        let point = |&visit: &usize| {
            let mut values = predicates.stepper.substitution(states[visit]);
            self.numbers.iter().map(|&number| values.apply(number).as_integer()).collect()
        };
        let points = self.visits.iter().filter_map(point).collect_vec();
        let mut candidates = candidates::fitting(&self.numbers, &points, 1);
        if self.visits.len() > 1 {
            let tests = [predicates.all_tests(self.head), predicates.drifts(self.head)].concat();
            candidates.extend(candidates::signs(&self.numbers, &tests));
        }
        candidates
    }
}
