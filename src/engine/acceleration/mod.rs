//! Loop acceleration: finds the cycles of short symbolic runs, and takes any number of turns at once.
//!
//! `explorer` grows a tree of traces from `path`s, and `library` turns the ends of traces into
//! cycles, which may contain earlier ones. A cycle's `summary` comes from its `recurrence` and its
//! `guard`. A trace that violates the property becomes a `witness`, and a tree that covers all runs
//! an `enclosure`; the size of neither depends on how long the runs are.

mod branching;
mod enclosure;
mod explorer;
mod guard;
mod laps;
mod layout;
mod library;
mod limit;
mod node;
mod oracle;
mod path;
mod ration;
mod recurrence;
mod segment;
mod strategy;
mod summary;
mod sweep;
mod turn;
mod valuation;
mod witness;

use std::time::{Duration, Instant};

use super::Search;
use crate::certificate::{Certificate, Property};
use crate::program::Origin;
use explorer::{Explorer, Outcome};
use ration::Rations;

/// An enclosure with parameters is hard on readers and validators, so a plain invariant gets this
/// long to come first.
const COURTESY: Duration = Duration::from_millis(80);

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
    let started = Instant::now();
    let asks_termination = question.property == Property::Termination;
    let explore = |rations: Rations| Explorer::new(stepper, question, &rations).explore();
    // Rations leave out runs, so their searches can only find a violation.
    let plain = Rations::of(search.program).filter(|_| !asks_termination);
    let dodging = plain.as_ref().and_then(|plain| plain.dodging(stepper));
    let mut rationed = plain.into_iter().chain(dodging).map(explore);
    let found = rationed.find(|outcome| matches!(outcome, Outcome::Violation(_)));
    match found.unwrap_or_else(|| explore(Rations::default())) {
        Outcome::Violation(end) => Some(Certificate::Reachability(witness::of_run(&end, stepper))),
        Outcome::Covered(tree) if asks_termination => {
            enclosure::of_tree(&tree, stepper).map(Certificate::Termination)
        }
        Outcome::Covered(tree) => {
            let mut enclosure = enclosure::of_tree(&tree, stepper)?;
            enclosure.pieces.iter_mut().for_each(|piece| piece.rank.clear());
            if enclosure::has_parameters(&tree) {
                std::thread::sleep(COURTESY.saturating_sub(started.elapsed()));
            }
            Some(Certificate::Enclosure(enclosure))
        }
        Outcome::Stuck => None,
    }
}
