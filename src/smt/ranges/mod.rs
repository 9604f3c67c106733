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
mod operation;
mod range;
mod region;
mod simplex;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use super::{Answer, Budget, Effort};
use crate::logic::{Model, Sort, Term};
use branching::{Preference, Undecided};
pub use enclosure::Enclosure;
use form::Form;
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
                if let Some(model) = self.guess(&region, &constraints) {
                    // Only a leaf that stands for a whole term can mislead, and it would again.
                    self.searches.clear();
                    let is_real = model.satisfies(self.formula);
                    return if is_real { Answer::Satisfiable(model) } else { Answer::Unknown };
                }
                let count = |id| cuts.iter().filter(|&&cut| cut == id).count();
                let cut = Undecided::of(&self.graph, &region).cut(search.preference, count);
                let has_room = search.open.len() * self.graph.nodes.len() < MOST_RANGES;
                let Some((node, place)) = cut.filter(|_| has_room) else { continue };
                let cuts = [&cuts[..], &[node]].concat();
                search.open.extend(region.cut(node, place).map(|part| (part, cuts.clone())));
            }
            search.spent = search.spent + turn.spent();
            self.searches.push(search);
        }
        Answer::Unknown
    }

    /// Tries a point of the region. It gives the leaves' values if the root holds there.
    fn guess(&mut self, region: &Region, constraints: &[Form]) -> Option<Model> {
        // Mostly it is the corner that suits the constraint with the least room.
        let room = |form: &&Form| form.center / form.radius();
        let tightest = constraints.iter().min_by(|a, b| room(a).total_cmp(&room(b)));
        let slopes =
            tightest.filter(|_| self.random.u8(..4) > 0).map_or(&[][..], |form| &form.terms);
        let mut point = Region::all(&self.graph);
        for &(id, _) in &self.graph.unknowns {
            let Range { low, high } = region.ranges[id];
            point.ranges[id] =
                Range::point(match slopes.binary_search_by_key(&id, |term| term.0) {
                    Ok(term) => {
                        if slopes[term].1 > 0.0 {
                            high
                        } else {
                            low
                        }
                    }
                    Err(_) => [low, high, 0.clamp(low, high), self.random.i128(low..=high)]
                        [self.random.usize(..4)],
                });
        }
        point.forwards(&self.graph).filter(|()| point.ranges[self.root] == Range::TRUE)?;
        let value = |&(id, term): &(NodeId, Term)| {
            let value = value_at(self.graph.nodes[id].ty, point.ranges[id].low);
            let is_formula = term.sort() == Sort::Boolean;
            (term, if is_formula { Term::truth(value == 1) } else { Term::number(value) })
        };
        Some(self.graph.unknowns.iter().map(value).collect())
    }
}
