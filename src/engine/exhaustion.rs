//! Proves a program correct by carrying out all its runs, when its inputs allow few enough.
//!
//! `n = input(); assume(0 <= n && n < 100);` leaves a hundred runs. The checker carries them out.
//! A program without inputs has one run, unless it depends on uninitialised memory. If that run goes
//! wrong, it is the bug.

use super::Search;
use crate::algebra::Integer;
use crate::certificate::check::{Condition, Rejection};
use crate::certificate::{Certificate, Exhaustion, Run};
use crate::logic::{Location, Term};
use crate::program::Origin;
use crate::smt::Simplified;

/// So many short runs take the checker some seconds.
const MOST_RUNS: u64 = 1 << 23;

pub fn search(search: &Search) {
    let Some(exhaustion) = few_runs(search) else { return };
    let is_one_run = exhaustion.ranges.is_empty();
    let rejection = search.propose(&Certificate::Exhaustion(exhaustion));
    if is_one_run && matches!(rejection, Rejection::Invalid(Condition::Outcome, _)) {
        search.propose(&Certificate::Run(Run::default()));
    }
}

/// The ranges that the program's own assumptions give its inputs, if they are small.
fn few_runs(search: &Search) -> Option<Exhaustion> {
    let (program, stepper) = (search.program, search.stepper);
    // A run seldom depends on memory that it has not written.
    let inputs: Vec<_> =
        program.input_ids().filter(|&id| program[id].origin != Origin::Uninitialised).collect();
    let mut exhaustion = Exhaustion::default();
    if inputs.is_empty() {
        return Some(exhaustion);
    }
    let first = stepper.step(Location::Start);
    let goes_on = Term::any(first.arrivals.iter().map(|arrival| arrival.guard()));
    let simplified = Simplified::of(goes_on | first.ends(|end| search.question.forbids(end)));
    let mut runs = Integer::ONE;
    for input in inputs {
        first.draws.iter().find(|draw| draw.input == input)?;
        let (low, high) = simplified.value_of(stepper.input(input)).range().ends()?;
        runs *= high - low + 1;
        let ty = program[input].ty;
        exhaustion.ranges.insert(input, [ty.value(low)?, ty.value(high)?]);
    }
    tracing::info!("the inputs allow {runs} runs");
    (runs <= MOST_RUNS.into()).then_some(exhaustion)
}
