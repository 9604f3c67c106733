//! All runs at once, a loop at a time.
//!
//! An [`Unrolling`] joins the runs that have taken equally many steps. After `while (input());` those
//! are in different turns of `for (i = 0; i < 8; i++)`, and `i` is a constant no longer. Here the runs
//! that have left a loop wait for the others, so that they go through the next one together.

#[cfg(test)]
mod tests;

use itertools::Itertools;
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use super::{Ending, Location, Stepper, Term, Unrolling};
use crate::program::LoopId;

/// Each run is in one of the endings, or has been cut off.
pub struct Unwinding<'a> {
    pub runs: Unrolling<'a>,
    pub endings: Vec<Ending>,
    /// When a run is in a loop that was not allowed another turn.
    pub cut_off: Vec<Term>,
}

/// A turn of a loop that some run may be about to take.
pub struct Turn {
    pub head: LoopId,
    /// The turns since the runs came to the loop.
    pub taken: usize,
    /// Whether some run may have left the loop in those.
    pub may_have_left: bool,
}

/// A loop, with those inside it in an order that runs keep to during a turn.
struct Nest {
    head: LoopId,
    /// The heads of this loop and of all inside it.
    members: Vec<Location>,
    inner: Vec<Nest>,
}

impl<'a> Unwinding<'a> {
    pub fn new(stepper: &'a Stepper<'a>, allows: &mut dyn FnMut(Turn) -> bool) -> Self {
        let mut runs = Unrolling::from_start(stepper);
        let mut unwinding = Unwinding { endings: runs.advance(), runs, cut_off: Vec::new() };
        let heads = stepper.program.loop_ids().collect_vec();
        nests(stepper, &heads).iter().for_each(|nest| unwinding.unwind(nest, allows));
        unwinding.cut_off.push(unwinding.runs.goes_on());
        unwinding
    }

    fn unwind(&mut self, nest: &Nest, allows: &mut dyn FnMut(Turn) -> bool) {
        let guards = |runs: &Unrolling, inside: bool| {
            let chosen = runs.frontier.iter().filter(|(at, _)| nest.members.contains(at) == inside);
            chosen.map(|(_, (guard, _))| *guard).collect_vec()
        };
        let waiting = guards(&self.runs, false);
        for taken in 0.. {
            let inside = guards(&self.runs, true);
            let may_have_left = guards(&self.runs, false) != waiting;
            if inside.is_empty() || !allows(Turn { head: nest.head, taken, may_have_left }) {
                self.runs.frontier.retain(|at, _| !nest.members.contains(at));
                return self.cut_off.extend(inside);
            }
            self.endings.extend(self.runs.advance_from(Location::Head(nest.head)));
            nest.inner.iter().for_each(|inner| self.unwind(inner, allows));
        }
    }
}

/// Bourdoncle's weak topological order of the heads.
fn nests(stepper: &Stepper, heads: &[LoopId]) -> Vec<Nest> {
    let mut graph = DiGraphMap::<LoopId, ()>::new();
    for &head in heads {
        graph.add_node(head);
        let next = stepper.step(Location::Head(head)).arrivals.iter().map(|arrival| arrival.at);
        graph
            .extend(next.filter(|next| heads.binary_search(next).is_ok()).map(|next| (head, next)));
    }
    let nest = |mut component: Vec<LoopId>| {
        // Loops are numbered in the order of the source, so the outermost comes first.
        component.sort();
        let members = component.iter().copied().map(Location::Head).collect();
        Nest { head: component[0], members, inner: nests(stepper, &component[1..]) }
    };
    tarjan_scc(&graph).into_iter().rev().map(nest).collect()
}
