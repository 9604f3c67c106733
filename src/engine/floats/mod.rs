//! Proves loops over floats correct, with a range for each variable at each loop head.
//!
//! ```c
//! for (x = 0; input();) x = x * 0.5 + 1;  // 0.0 <= x <= 2.0
//! ```
//!
//! Where plain ranges are too weak, it tries separate ranges for the values of small integers, bounds
//! that move with a counter, and ranges that hold by k-induction. `docs/floats.md` has an example of each.

mod drift;
mod fixpoint;
mod quantity;
mod transition;
mod widening;

use std::time::Duration;

use itertools::Itertools;

use super::Search;
use crate::certificate::check::Rejection;
use crate::certificate::{Certificate, Invariants};
use crate::logic::{Location, Term, Unrolling};
use crate::smt::{self, Answer, Budget, Effort};
use drift::Drift;
use fixpoint::{Fixpoint, Template};
use widening::Widening;

/// For each template in the first round. Each later round has four times as much.
const FIRST_EFFORT: Effort = Effort::nominal_ms(400);
/// The CPU time for a check in the first round.
const FIRST_CHECK: Duration = Duration::from_secs(5);
/// The rounding errors in one turn of a loop that the margins of [`Drift`] allow for.
const ROUNDINGS: [f64; 4] = [1.0, 2.0, 4.0, 16.0];
/// A stable filter forgets its state, so from some k on, k steps keep it within its ranges.
const STEPS: [usize; 8] = [2, 4, 8, 16, 32, 64, 128, 256];
/// The selectors of a loop have at most so many combinations of values.
const MOST_COMBINATIONS: i128 = 130;

pub fn search(search: &Search) {
    let (stepper, widening) = (search.stepper, Widening::of(search.stepper));
    let quantities =
        search.program.loop_ids().map(|head| quantity::variables(stepper, head)).collect_vec();
    let plain = Template { selectors: vec![Vec::new(); quantities.len()], quantities, k: 1 };
    let Some(first) = Fixpoint::find(stepper, &plain, &widening, Budget::unlimited()) else {
        return;
    };
    let is_open = try_proof(search, first.invariants(), 1);
    let mut templates =
        is_open.then(|| plain.clone()).into_iter().chain(richer(search, &first)).collect_vec();
    for scale in (0..).map(|round| 4_u32.pow(round)) {
        // Once a template is too costly for this round, so are those with more steps.
        let mut most_steps = usize::MAX;
        templates.retain(|template| {
            if template.k > most_steps {
                return true;
            }
            let budget = Budget::of(FIRST_EFFORT * scale);
            let found = Fixpoint::find(stepper, template, &widening, budget);
            tracing::info!("{template}: effort {}", budget.spent());
            match found {
                Some(found) => try_proof(search, found.invariants(), scale),
                None if template.k > 2 => {
                    most_steps = template.k;
                    true
                }
                None => budget.left().is_none(),
            }
        });
        if templates.is_empty() {
            return;
        }
    }
}

/// The templates to try after the plain one, given its ranges.
fn richer(search: &Search, first: &Fixpoint) -> Vec<Template> {
    let plain = first.template;
    let mut templates = Vec::new();
    let mut selectors = plain.selectors.clone();
    for ((head, _), ranges) in &first.ranges {
        let is_integer = |&index: &usize| {
            let quantity = &plain.quantities[head.index()][index];
            !quantity.ty.is_float() && quantity.term.is_symbol() && !ranges[index].is_point()
        };
        let values = |index: usize| ranges[index].high - ranges[index].low + 1;
        let mut combinations = 1_i128;
        let integers = (0..ranges.len()).filter(is_integer).sorted_by_key(|&index| values(index));
        selectors[head.index()].extend(integers.take_while(|&index| {
            combinations *= values(index);
            combinations <= MOST_COMBINATIONS
        }));
    }
    if selectors != plain.selectors {
        templates.push(Template { selectors, ..plain.clone() });
    }
    let drifts = search.program.loop_ids().filter_map(|head| Drift::of(first, head)).collect_vec();
    for (k, roundings) in [1, 2].into_iter().cartesian_product(ROUNDINGS) {
        let mut template = Template { k, ..plain.clone() };
        drifts.iter().for_each(|drift| drift.extend(&mut template, roundings));
        if template.size() > plain.size() {
            templates.push(template);
        }
    }
    templates.extend(STEPS.map(|k| Template { k, ..plain.clone() }));
    templates
}

/// Proposes the invariants if they seem to exclude the errors. It says whether more effort might help.
fn try_proof(search: &Search, invariants: Invariants, scale: u32) -> bool {
    tracing::debug!("{:?}", invariants.at);
    for from in search.stepper.locations().filter(|&from| from != Location::Start) {
        let mut runs = Unrolling::from(search.stepper, from);
        (0..invariants.history).for_each(|_| drop(runs.advance()));
        let endings =
            runs.advance().into_iter().filter(|ending| search.question.forbids(&ending.end));
        let harmful = invariants.of(from) & Term::any(endings.map(|ending| ending.guard()));
        match smt::decide(harmful, FIRST_EFFORT * scale / 2) {
            Answer::Unsatisfiable => {}
            answer => return matches!(answer, Answer::Unknown),
        }
    }
    let rejection =
        search.portfolio.propose(&Certificate::Invariants(invariants), FIRST_CHECK * scale);
    matches!(rejection, Rejection::Undecided(_))
}
