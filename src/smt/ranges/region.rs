//! A range for each node, and the rules that narrow them without losing a model.
//!
//! Forwards, a node keeps only the results that its operands can give. Backwards, an operand loses
//! an end of its range if that end gives no result that the node has left.

use super::affine;
use super::form::Form;
use super::graph::{Graph, Node, NodeId};
use super::operation::Operation;
use super::range::Range;
use crate::smt::Effort;

/// Ranges can creep toward each other for ever.
const MOST_ROUNDS: usize = 4;
/// The operands of arithmetic are narrowed only roughly, with so many steps of a binary search.
const STEPS_FOR_ARITHMETIC: u32 = 16;
const EFFORT_OF_AN_IMAGE: Effort = Effort::nominal_ns(70);

/// The models in which each node has a value of its range. A method that gives `None` has found that
/// there is no such model.
#[derive(Clone)]
pub struct Region {
    pub ranges: Vec<Range>,
    /// Whether a node has lost values that its operands may still give.
    pub is_restricted: Vec<bool>,
}

impl Region {
    pub fn all(graph: &Graph) -> Region {
        let ranges = graph.nodes.iter().map(|node| node.range).collect();
        Region { ranges, is_restricted: vec![false; graph.nodes.len()] }
    }

    /// Keeps the models in which the node's value is in the range.
    pub fn restrict(&mut self, id: NodeId, range: Range) -> Option<()> {
        self.is_restricted[id] |= !self.ranges[id].is_within(range);
        self.ranges[id] = self.ranges[id].intersection(range)?;
        Some(())
    }

    /// Takes in a range that follows from those of the nodes before.
    pub fn imply(&mut self, id: NodeId, range: Range) -> Option<()> {
        self.is_restricted[id] &= !range.is_within(self.ranges[id]);
        self.ranges[id] = self.ranges[id].intersection(range)?;
        Some(())
    }

    /// The models in which the node's value is before the place, and the others.
    pub fn cut(&self, id: NodeId, place: i128) -> impl Iterator<Item = Region> {
        self.ranges[id].cut(place).filter_map(move |range| {
            let mut part = self.clone();
            part.restrict(id, range).map(|()| part)
        })
    }

    /// Gives forms that are not negative in any model.
    pub fn narrow(&mut self, graph: &Graph) -> Option<Vec<Form>> {
        self.propagate(graph)?;
        let constraints = affine::narrow(graph, self)?;
        self.backwards(graph)?;
        Some(constraints)
    }

    pub fn forwards(&mut self, graph: &Graph) -> Option<()> {
        (EFFORT_OF_AN_IMAGE * graph.nodes.len() as u32).spend();
        (0..graph.nodes.len()).try_for_each(|id| self.update(graph, id))
    }

    /// Keeps the results that the node's operands can give.
    pub fn update(&mut self, graph: &Graph, id: NodeId) -> Option<()> {
        self.imply(id, graph.nodes[id].image(|operand| self.ranges[operand]))
    }

    fn propagate(&mut self, graph: &Graph) -> Option<()> {
        for _ in 0..MOST_ROUNDS {
            self.forwards(graph)?;
            if !self.backwards(graph)? {
                break;
            }
        }
        Some(())
    }

    /// Says whether a range has lost so much that another round is worth its cost.
    fn backwards(&mut self, graph: &Graph) -> Option<bool> {
        let mut has_shrunk = false;
        for (id, node) in graph.nodes.iter().enumerate().rev() {
            for &operand in if self.is_restricted[id] { &node.operands[..] } else { &[] } {
                let kept = self.supported(node, self.ranges[id], operand)?;
                let [old, new] = [self.ranges[operand], kept].map(|it| it.low.abs_diff(it.high));
                has_shrunk |= old - new > old / 8;
                self.restrict(operand, kept)?;
            }
        }
        Some(has_shrunk)
    }

    /// The operand's range, without ends with which the node has none of these results.
    fn supported(&self, node: &Node, results: Range, operand: NodeId) -> Option<Range> {
        let whole = self.ranges[operand];
        if whole.is_point() {
            return Some(whole);
        }
        let is_excluded = |a: i128, b: i128| {
            EFFORT_OF_AN_IMAGE.spend();
            let part = Range { low: a.min(b), high: a.max(b) };
            let image = node.image(|id| if id == operand { part } else { self.ranges[id] });
            image.intersection(results).is_none()
        };
        let is_arithmetic = node.ty.is_float()
            && matches!((node.operation, &node.operands[..]), (Operation::Float(_), [_, _]));
        let steps = if is_arithmetic { STEPS_FOR_ARITHMETIC } else { i128::BITS };
        // The new end. All from the old one up to `excluded` can go, and `far` stays.
        let shave = |end: i128, mut far: i128| {
            if !is_excluded(end, end) {
                return end;
            }
            let mut excluded = end;
            for _ in 0..steps {
                if excluded.abs_diff(far) <= 1 {
                    break;
                }
                let middle = excluded.midpoint(far);
                *if is_excluded(end, middle) { &mut excluded } else { &mut far } = middle;
            }
            if end < far { excluded + 1 } else { excluded - 1 }
        };
        Range::new(shave(whole.low, whole.high), shave(whole.high, whole.low))
    }
}
