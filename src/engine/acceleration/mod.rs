//! Loop acceleration: finds the cycles of short symbolic runs, and takes many turns at once.
//!
//! In `x = 0; while (x < n) x += 2; assert(x != 1000000);` two turns in a row take the same path.
//! It becomes "t turns add `2 * t` to `x`, if `x + 2 * (t - 1) < n`", and the solver finds t.
//!
//! `explorer` grows a tree of traces from `path`s, and `learning` turns the ends of traces into
//! cycles, which may contain earlier ones. A cycle's `iteration` comes from its closed forms and
//! its `guard`. A trace that violates the property becomes a `witness`, and a tree that covers all
//! runs a disjunctive `invariant`; the size of neither depends on how long the runs are.

mod builder;
mod explorer;
mod feasibility;
mod guard;
mod input_strategy;
mod invariant;
mod iteration;
mod learning;
mod limit;
mod node;
mod path;
mod quotients;
mod segment;
mod sliced_step;
mod turn;
mod witness;

use super::Search;
use crate::certificate::{Certificate, Property};
use crate::program::Origin;
use explorer::{Explorer, Outcome};
use input_strategy::InputStrategy;

pub fn search(search: &Search) {
    let has_adversary = search.program.inputs.iter().any(|input| input.origin != Origin::Parameter);
    if search.question.universal && has_adversary {
        return;
    }
    if let Some(certificate) = certificate(search) {
        search.propose(&certificate);
    }
}

fn certificate(search: &Search) -> Option<Certificate> {
    let Search { stepper, question, .. } = *search;
    let asks_termination = question.property == Property::Termination;
    let explore = |strategy: InputStrategy| {
        tracing::info!("exploring with {strategy}");
        Explorer::new(stepper, question, &strategy).explore()
    };
    // A strategy for the inputs leaves out runs, so its search can only find a violation.
    let quotas = InputStrategy::quotas(search.program).filter(|_| !asks_termination);
    let interleaved = quotas.as_ref().and_then(|quotas| quotas.interleaved(stepper));
    let mut restricted = quotas.into_iter().chain(interleaved).map(explore);
    let found = restricted.find(|outcome| matches!(outcome, Outcome::Violation(_)));
    match found.unwrap_or_else(|| explore(InputStrategy::default())) {
        Outcome::Violation(end) => Some(Certificate::Reachability(witness::of_run(&end, stepper))),
        Outcome::Covered(tree) if asks_termination => {
            invariant::of_tree(&tree, stepper).map(Certificate::Termination)
        }
        Outcome::Covered(tree) => {
            let mut invariant = invariant::of_tree(&tree, stepper)?;
            invariant.pieces.iter_mut().for_each(|piece| piece.rank.clear());
            Some(Certificate::Enclosure(invariant))
        }
        Outcome::Stuck => None,
    }
}
