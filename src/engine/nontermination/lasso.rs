//! Asks the solver for inputs that random runs miss: those with which a run comes back to a state.
//!
//! `while (x != 0) x = 2 * x - 12345;` comes back to its state only from `x == 12345`.

use itertools::Itertools;

use crate::analysis::predicates::Predicates;
use crate::analysis::prover::SMALL_QUERY;
use crate::logic::{Location, Model, Term, Unrolling};
use crate::program::{InputId, Value};
use crate::smt;

/// The value of each input in each step, for a stem and a cycle that follows it again and again.
pub fn find(
    predicates: &Predicates,
    stem: usize,
    longest_period: usize,
) -> Option<impl FnMut(usize, InputId) -> Option<Value>> {
    // A cycle that begins within the stem is found too, since the run is still in it at the end.
    let mut runs = Unrolling::from_start(predicates.stepper);
    (0..stem).for_each(|_| drop(runs.advance()));
    let mut later = runs.clone();
    let one_step_later = |_| {
        later.advance();
        has_returned(predicates, &runs, &later)
    };
    let cases = (0..longest_period).map(one_step_later).collect_vec();
    let effort = SMALL_QUERY * (stem - 1) as u32;
    let model = smt::decide(Term::any(cases.clone()), effort).model()?;
    let period = cases.iter().position(|&case| model.satisfies(case))? + 1;
    Some(strategy(predicates, runs, model, stem, period))
}

/// The same for a run that is only known to last so long, and then repeats its last inputs. It may be
/// in a cycle that is too long to unroll.
pub fn survivor(
    predicates: &Predicates,
    steps: usize,
) -> Option<impl FnMut(usize, InputId) -> Option<Value>> {
    let mut runs = Unrolling::from_start(predicates.stepper);
    (0..=steps).for_each(|_| drop(runs.advance()));
    let model = smt::decide(runs.goes_on(), SMALL_QUERY * steps as u32).model()?;
    Some(strategy(predicates, runs, model, steps, 1))
}

fn strategy(
    predicates: &Predicates,
    runs: Unrolling,
    model: Model,
    stem: usize,
    period: usize,
) -> impl FnMut(usize, InputId) -> Option<Value> {
    move |step, input| {
        let depth = step.checked_sub(stem).map_or(step, |past| stem + past % period);
        let symbol = runs.input(input, depth);
        let value = if symbol.is_array() { symbol.cell(0.into()) } else { symbol };
        predicates.stepper.program[input].ty.value(&model.integer(value))
    }
}

/// That the run is at one head at both depths, with the same values of all that matters there.
fn has_returned(predicates: &Predicates, earlier: &Unrolling, later: &Unrolling) -> Term {
    Term::any(later.frontier.iter().filter_map(|(location, (arrives, after))| {
        let Location::Head(head) = *location else { return None };
        let (passed, before) = earlier.frontier.get(location)?;
        let [mut old, mut new] = [before, after].map(|at| predicates.stepper.substitution(at));
        let kept = predicates.measures(head).iter().map(|&m| old.apply(m).equals(new.apply(m)));
        Some(*passed & *arrives & Term::all(kept))
    }))
}
