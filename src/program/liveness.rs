//! Which variables a run may still read, at each node.
//!
//! This is the usual backward data-flow analysis. Written out, its answer has the size of the nodes
//! times the variables. But the sets of neighbouring nodes are nearly equal, so they are persistent
//! sets that share the rest, and the cost follows the size of the program.

use std::collections::BTreeSet;

use imbl::OrdSet;
use imbl::ordset::DiffItem;
use petgraph::Direction::Incoming;
use petgraph::visit::{DfsPostOrder, EdgeRef};

use super::{Action, End, Graph, NodeId, Program, VariableId};

type Variables = OrdSet<VariableId>;

pub struct Liveness {
    live: Vec<Variables>,
}

impl Liveness {
    pub fn of(program: &Program) -> Liveness {
        Liveness::of_graph(&program.graph, program.start)
    }

    fn of_graph(graph: &Graph, start: NodeId) -> Liveness {
        let order = post_order(graph, start);
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, node)| places[node.index()] = place);
        let mut live = vec![Variables::new(); order.len()];
        let mut pending: BTreeSet<usize> = (0..order.len()).collect();
        while let Some(node) = pending.pop_first().map(|place| order[place]) {
            let needs = graph.edges(node).map(|edge| {
                live_before(&edge.weight().action, live[edge.target().index()].clone())
            });
            let at_end = || graph[node].iter().flat_map(End::read).collect();
            let needed = needs.reduce(union).unwrap_or_else(at_end);
            // The sets only grow, so their sizes tell whether they have changed.
            if needed.len() > live[node.index()].len() {
                live[node.index()] = needed;
                let earlier = graph.neighbors_directed(node, Incoming);
                pending.extend(earlier.map(|earlier| places[earlier.index()]));
            }
        }
        Liveness { live }
    }

    /// In ascending order.
    pub fn at(&self, node: NodeId) -> Vec<VariableId> {
        self.live[node.index()].iter().copied().collect()
    }

    pub fn is_live(&self, variable: VariableId, node: NodeId) -> bool {
        self.live[node.index()].contains(&variable)
    }
}

/// All nodes, each after its successors but for those that close a cycle.
fn post_order(graph: &Graph, start: NodeId) -> Vec<NodeId> {
    let (mut search, mut order) = (DfsPostOrder::empty(graph), Vec::new());
    for root in std::iter::once(start).chain(graph.node_indices()) {
        search.move_to(root);
        order.extend(std::iter::from_fn(|| search.next(graph)));
    }
    order
}

/// A set is touched only where it changes, since any write copies a part that was shared.
fn live_before(action: &Action, mut live: Variables) -> Variables {
    let read = action.read();
    if let Some(written) = action.written().filter(|v| live.contains(v) && !read.contains(v)) {
        live.remove(&written);
    }
    for variable in read {
        if !live.contains(&variable) {
            live.insert(variable);
        }
    }
    live
}

/// Costs the size of the smaller set, or that of the parts which the two do not share.
fn union(a: Variables, b: Variables) -> Variables {
    let (small, mut large) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let missing: Vec<VariableId> = if 2 * small.len() < large.len() {
        small.iter().copied().filter(|variable| !large.contains(variable)).collect()
    } else {
        let added = |item| if let DiffItem::Add(&variable) = item { Some(variable) } else { None };
        large.diff(&small).filter_map(added).collect()
    };
    large.extend(missing);
    large
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::{BinaryOperator, Edge, Expression, InputId, Position, Type};

    /// The definition: some path reads the variable before any edge overwrites it.
    fn is_live(graph: &Graph, variable: VariableId, node: NodeId) -> bool {
        let (mut seen, mut pending) = (vec![false; graph.node_count()], vec![node]);
        while let Some(node) = pending.pop() {
            for edge in graph.edges(node) {
                let action = &edge.weight().action;
                if action.read().contains(&variable) {
                    return true;
                }
                if action.written() != Some(variable)
                    && !std::mem::replace(&mut seen[edge.target().index()], true)
                {
                    pending.push(edge.target());
                }
            }
        }
        false
    }

    /// Mostly a chain, with jumps anywhere: into loops, and past nodes that nothing else reaches.
    fn random_graph(random: &mut fastrand::Rng, nodes: usize, variables: u32) -> Graph {
        let mut graph = Graph::new();
        let nodes: Vec<NodeId> = (0..nodes).map(|_| graph.add_node(None)).collect();
        for pair in nodes.windows(2) {
            let [a, b, c] = [(); 3].map(|()| VariableId(random.u32(..variables)));
            let [left, right] = [b, c].map(|id| Expression::Variable(Type::INT, id));
            let sum = Expression::binary(BinaryOperator::Add, left.clone(), right.clone());
            let (next, far) = (pair[1], nodes[random.usize(..nodes.len())]);
            let edges = match random.u8(..12) {
                0 => vec![(Action::Skip, far)],
                1 => vec![(Action::Input(a, InputId(0)), next)],
                2 => vec![(Action::Store { array: a, index: left, value: right }, next)],
                3..6 => vec![(Action::Assume(sum, true), next), (Action::Assume(left, false), far)],
                _ => vec![(Action::Assign(a, sum), next)],
            };
            for (action, target) in edges {
                graph.add_edge(pair[0], target, Edge { action, position: Position::default() });
            }
        }
        graph
    }

    #[test]
    fn random_graphs_agree_with_the_definition() {
        let mut random = fastrand::Rng::with_seed(1);
        // The last size fills several nodes of the sets' trees.
        for (count, nodes, variables) in [(200, 8, 3), (20, 40, 12), (2, 200, 120)] {
            for _ in 0..count {
                let graph = random_graph(&mut random, nodes, variables);
                let liveness = Liveness::of_graph(&graph, NodeId::new(0));
                for node in graph.node_indices() {
                    let all = (0..variables).map(VariableId);
                    let expected: Vec<_> = all.filter(|&id| is_live(&graph, id, node)).collect();
                    assert_eq!(liveness.at(node), expected, "{node:?} of {graph:?}");
                }
            }
        }
    }
}
