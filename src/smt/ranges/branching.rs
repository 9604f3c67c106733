//! Chooses where to cut a region in two. Any choice is sound, so nothing here is trusted.

use super::graph::{Graph, NodeId};
use super::operation::Operation;
use super::range::{Range, number_at, place_of_number};
use super::region::Region;
use crate::logic::FloatOperator;
use crate::program::Type;

/// A range whose ends differ by more than this factor is cut in the middle of their exponents.
const WIDE: f64 = 1e5;

/// A node, and the first place of the second part of its range.
pub type Cut = (NodeId, i128);

/// What a search cuts first. Neither suits all formulas.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Preference {
    /// For branches that calculate different things, such as a filter with a reset.
    Conditions,
    /// For many branches that depend on few inputs, such as the turns of Newton's method.
    Inputs,
}

/// The nodes whose values decide whether a model is in a region.
pub struct Undecided<'a> {
    graph: &'a Graph,
    region: &'a Region,
    /// The latest first.
    nodes: Vec<NodeId>,
}

impl<'a> Undecided<'a> {
    pub fn of(graph: &'a Graph, region: &'a Region) -> Self {
        let is_required = |id| region.is_restricted[id] && !Self::is_leaf(graph, id);
        Undecided::below(graph, region, (0..graph.nodes.len()).map(is_required).collect())
    }

    /// Those on which the value of one node depends.
    pub fn for_node(graph: &'a Graph, region: &'a Region, node: NodeId) -> Self {
        Undecided::below(graph, region, (0..graph.nodes.len()).map(|id| id == node).collect())
    }

    fn below(graph: &'a Graph, region: &'a Region, mut matters: Vec<bool>) -> Self {
        let mut nodes = Vec::new();
        for (id, node) in graph.nodes.iter().enumerate().rev() {
            let is_open = region.is_restricted[id] || !region.ranges[id].is_point();
            if !matters[id] || !is_open {
                continue;
            }
            nodes.push(id);
            let read = match (node.operation, node.operands.first().map(|&it| region.ranges[it])) {
                (Operation::Choice, Some(Range::TRUE)) => &node.operands[1..2],
                (Operation::Choice, Some(Range::FALSE)) => &node.operands[2..],
                _ => &node.operands,
            };
            read.iter().for_each(|&operand| matters[operand] = true);
        }
        Undecided { graph, region, nodes }
    }

    /// `cuts` says how often each node has been cut on the way to this region.
    pub fn cut(&self, preference: Preference, cuts: impl Fn(NodeId) -> usize) -> Option<Cut> {
        let first = match preference {
            Preference::Conditions => self.condition(),
            Preference::Inputs => self.assumption(),
        };
        first.or_else(|| self.input(cuts)).or_else(|| self.condition())
    }

    /// The leaf that has been cut least often.
    pub fn input(&self, cuts: impl Fn(NodeId) -> usize) -> Option<Cut> {
        let is_input = |&id: &NodeId| Self::is_leaf(self.graph, id) && !self.range(id).is_point();
        self.nodes
            .iter()
            .copied()
            .filter(is_input)
            .min_by_key(|&id| cuts(id))
            .map(|id| self.halve(id))
    }

    /// The first open comparison that would bound a float leaf. Mostly it holds in each of several
    /// alternatives, so that propagation has not found that it must.
    pub fn assumption(&self) -> Option<Cut> {
        let is_bounded = |id: NodeId| self.range(id).finite(self.graph.nodes[id].ty).is_some();
        let is_input = |id: NodeId| match self.graph.nodes[id].operation {
            Operation::Float(FloatOperator::Convert(..) | FloatOperator::Unary(..)) => {
                Self::is_leaf(self.graph, self.graph.nodes[id].operands[0])
            }
            operation => operation == Operation::Leaf,
        };
        let bounds = |&id: &NodeId| match self.graph.nodes[id].operands[..] {
            [a, b] if self.range(id) == Range::BOOLEAN => [(a, b), (b, a)]
                .into_iter()
                .any(|(a, b)| is_input(a) && !is_bounded(a) && is_bounded(b)),
            _ => false,
        };
        self.nodes.iter().copied().rfind(bounds).map(|id| (id, 1))
    }

    /// The latest branch or alternative that is open.
    pub fn condition(&self) -> Option<Cut> {
        self.nodes.iter().find_map(|&id| self.alternative(id).or_else(|| self.branch(id)))
    }

    fn is_leaf(graph: &Graph, id: NodeId) -> bool {
        graph.nodes[id].operation == Operation::Leaf
    }

    fn range(&self, id: NodeId) -> Range {
        self.region.ranges[id]
    }

    /// An operand of a disjunction that has to hold, or of a conjunction that has to fail.
    fn alternative(&self, id: NodeId) -> Option<Cut> {
        let node = &self.graph.nodes[id];
        let is_disjunction = matches!(
            (node.operation, self.range(id)),
            (Operation::Any, Range::TRUE) | (Operation::All, Range::FALSE)
        );
        let open = node.operands.iter().filter(|&&operand| !self.range(operand).is_point());
        open.max().filter(|_| is_disjunction).map(|&operand| (operand, 1))
    }

    /// The condition of a choice. A table is a long chain of choices, so its index is halved instead.
    fn branch(&self, id: NodeId) -> Option<Cut> {
        let index = |choice: NodeId| {
            let node =
                Some(&self.graph.nodes[choice]).filter(|it| it.operation == Operation::Choice)?;
            let test = &self.graph.nodes[node.operands[0]];
            (test.operation == Operation::Equal).then(|| test.operands[0])
        };
        let node = &self.graph.nodes[id];
        if node.operation != Operation::Choice || self.range(node.operands[0]).is_point() {
            return None;
        }
        match index(id).filter(|&it| index(node.operands[2]) == Some(it)) {
            Some(index) if !self.range(index).is_point() => Some(self.halve(index)),
            _ => Some((node.operands[0], 1)),
        }
    }

    fn halve(&self, id: NodeId) -> Cut {
        let (range, ty) = (self.range(id), self.graph.nodes[id].ty);
        let place =
            if ty.is_float() { middle(ty, range) } else { range.low.midpoint(range.high) + 1 };
        (id, place.clamp(range.low + 1, range.high))
    }
}

/// Parts the signs first, and then NaNs and infinities from the numbers.
fn middle(ty: Type, range: Range) -> i128 {
    if range.high < 0 {
        return -middle(ty, Range { low: -1 - range.high, high: -1 - range.low });
    }
    let [low, high] = [range.low, range.high].map(|place| number_at(ty, place));
    let infinity = place_of_number(ty, f64::INFINITY);
    match () {
        _ if range.low < 0 => 0,
        _ if range.low > infinity => range.low.midpoint(range.high),
        _ if range.high > infinity => infinity + 1,
        _ if range.high == infinity => infinity,
        _ if high > WIDE * low.max(1.0) => place_of_number(ty, high.sqrt() * low.max(1.0).sqrt()),
        _ if high > WIDE * low && high < 1.0 / WIDE => range.low.midpoint(range.high),
        _ => place_of_number(ty, low / 2.0 + high / 2.0),
    }
}
