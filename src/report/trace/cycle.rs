//! The loop that an endless run never leaves.

use std::time::Instant;

use petgraph::algo::kosaraju_scc;

use super::{Draw, Sample};
use crate::certificate::{Piece, Witness};
use crate::logic::{Arrival, Location};
use crate::program::{LoopId, LoopKind};
use crate::report::Subject;
use crate::smt;

pub struct Cycle {
    /// The outermost loop that it passes.
    pub head: LoopId,
    /// The draws of a turn, if they follow the trace's inputs and are the same in every turn.
    pub draws: Option<Vec<Draw>>,
}

impl Cycle {
    /// For a run that was not seen to repeat itself. It may still be in a long loop on the way, so
    /// the cycle is the last loop that the witness's regions let it get to from there.
    pub fn guess(subject: &Subject, witness: &Witness, samples: &[Sample]) -> Option<Cycle> {
        let late = samples[samples.len() / 2..].iter().filter_map(|sample| match sample.from {
            Location::Head(head) => Some(head),
            Location::Start => None,
        });
        let seen = outermost(subject, late).or(witness.pieces.last().map(|piece| piece.head));

        let program = subject.program;
        let mut components = vec![0; program.graph.node_count()];
        for (number, nodes) in kosaraju_scc(&program.graph).into_iter().enumerate() {
            nodes.into_iter().for_each(|node| components[node.index()] = number);
        }
        let component = |head: LoopId| components[program[head].head.index()];
        let deadline = subject.soon();
        let next_loop = |&head: &LoopId| {
            let is_outside = |other: LoopId| component(other) != component(head);
            let mut pieces = witness.pieces.iter().filter(|piece| !is_outside(piece.head));
            pieces.find_map(|piece| {
                let arrivals = &subject.stepper.step(Location::Head(piece.head)).arrivals;
                let mut exits = arrivals.iter().filter(|arrival| is_outside(arrival.at));
                Some(exits.find(|exit| may_take(subject, witness, piece, exit, deadline))?.at)
            })
        };
        Some(Cycle { head: std::iter::successors(seen, next_loop).last()?, draws: None })
    }
}

/// Whether the strategy arrives there from some state of the piece.
fn may_take(
    subject: &Subject,
    witness: &Witness,
    piece: &Piece,
    arrival: &Arrival,
    deadline: Instant,
) -> bool {
    let choices =
        piece.next.choices.keys().map(|&input| {
            (subject.stepper.input(input), piece.next.value_of(input, subject.stepper))
        });
    let taken = piece.region & arrival.guard().substitute(choices);
    witness.successors(&piece.next, arrival.at).next().is_some()
        && deadline
            .checked_duration_since(Instant::now())
            .is_some_and(|time| smt::decide(taken, time).model().is_some())
}

/// Loops are numbered in the order in which the front end meets them, an outer one first.
pub fn outermost(subject: &Subject, heads: impl Iterator<Item = LoopId>) -> Option<LoopId> {
    heads.min_by_key(|&head| (subject.program[head].kind == LoopKind::Synthetic, head))
}
