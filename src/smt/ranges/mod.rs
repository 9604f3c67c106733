//! Decides formulas about floats by branch and prune, on ranges of values.
//!
//! A circuit for one product of doubles has some ten thousand gates, and a SAT solver is lost in a few
//! of them. But most claims about floats have room to spare: `x * (1 - x) <= 0.3` for all `x` in
//! [0, 1] follows from interval arithmetic, once that range is cut into a few parts.

mod affine;
mod branching;
mod enclosure;
mod form;
mod graph;
mod guess;
mod operation;
mod range;
mod region;
mod simplex;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use super::{Answer, Budget, Effort};
use crate::logic::Term;
use branching::{Preference, Undecided};
pub use enclosure::Enclosure;
use graph::{Graph, NodeId};
pub use range::{Range, number_at, place_of_number, value_at};
use region::Region;

/// A search is given up before the regions that wait in it have more ranges than this.
const MOST_RANGES: usize = 1 << 21;

/// A search gains ground if a part of a turn refutes this share of what was left.
const LEAST_GAIN: f64 = 0.02;
const PARTS_OF_A_TURN: u32 = 8;

/// It goes on where its last budget ended.
pub struct RangeSolver {
    formula: Term,
    graph: Graph,
    root: NodeId,
    /// Each would decide the formula by itself. They get equal efforts.
    searches: Vec<Search>,
    random: Rng,
}

struct Search {
    preference: Preference,
    /// Every model is in one of these regions. Each has the nodes that were cut on the way to it.
    open: Vec<(Region, Vec<NodeId>)>,
    spent: Effort,
}

impl RangeSolver {
    pub fn new(formula: Term) -> RangeSolver {
        let mut graph = Graph::default();
        let root = graph.formula(graph::relate_cells(formula).apply(formula));
        let mut region = Region::all(&graph);
        let open =
            Vec::from_iter(region.restrict(root, Range::TRUE).map(|()| (region, Vec::new())));
        let search =
            |preference| Search { preference, open: open.clone(), spent: Effort::nominal_ns(0) };
        let searches = [Preference::Conditions, Preference::Inputs].map(search).into();
        RangeSolver { formula, graph, root, searches, random: Rng::with_seed(0) }
    }

    pub fn has_given_up(&self) -> bool {
        self.searches.is_empty()
    }

    /// Takes a turn among other solvers. It gets more for as long as it gains ground.
    pub(super) fn take_turn(&mut self, slice: Effort, budget: Budget) -> Answer {
        loop {
            let before = self.share_left();
            let answer = self.check(budget.turn(slice / PARTS_OF_A_TURN));
            if !matches!(answer, Answer::Unknown)
                || self.share_left() >= before * (1.0 - LEAST_GAIN)
            {
                return answer;
            }
        }
    }

    /// How much of its tree the furthest search has not refuted yet, if each cut makes equal halves.
    fn share_left(&self) -> f64 {
        let share = |search: &Search| {
            search.open.iter().map(|(_, cuts)| 0.5_f64.powi(cuts.len() as i32)).sum()
        };
        self.searches.iter().map(share).fold(1.0, f64::min)
    }

    pub fn check(&mut self, budget: Budget) -> Answer {
        while budget.left().is_some() && !self.has_given_up() {
            self.searches.sort_by_key(|search| search.spent);
            let (mut search, turn) = (self.searches.remove(0), Budget::unlimited());
            let Some((mut region, cuts)) = search.open.pop() else { return Answer::Unsatisfiable };
            if let Some(constraints) = region.narrow(&self.graph) {
                let guess =
                    guess::model(&self.graph, self.root, &region, &constraints, &mut self.random);
                if let Some(model) = guess {
                    // A guess is wrong only where the graph has a leaf for a term that is no symbol.
                    // Later guesses would go wrong in the same way, so the search ends either way.
                    self.searches.clear();
                    let is_real = model.satisfies(self.formula);
                    return if is_real { Answer::Satisfiable(model) } else { Answer::Unknown };
                }
                let count = |id| cuts.iter().filter(|&&cut| cut == id).count();
                let cut = Undecided::of(&self.graph, &region).cut(search.preference, count);
                let has_room = search.open.len() * self.graph.nodes.len() < MOST_RANGES;
                // A search that cannot go on is dropped.
                let Some((node, place)) = cut.filter(|_| has_room) else { continue };
                let cuts = [&cuts[..], &[node]].concat();
                search.open.extend(region.cut(node, place).map(|part| (part, cuts.clone())));
            }
            search.spent = search.spent + turn.spent();
            self.searches.push(search);
        }
        Answer::Unknown
    }
}
