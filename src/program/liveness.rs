//! Which variables a run may still read, at each node.

use petgraph::Direction::Incoming;
use petgraph::visit::EdgeRef;

use super::{NodeId, Program, VariableId};

pub struct Liveness {
    live: Vec<Vec<VariableId>>,
}

impl Liveness {
    /// Walks back from each variable's reads to its writes, so the cost is the size of the answer.
    pub fn of(program: &Program) -> Liveness {
        let graph = &program.graph;
        let mut readers = vec![Vec::new(); program.variables.len()];
        for edge in graph.edge_references() {
            for variable in edge.weight().action.read() {
                readers[variable.index()].push(edge.source());
            }
        }
        let mut live = vec![Vec::new(); graph.node_count()];
        for (variable, mut pending) in program.variable_ids().zip(readers) {
            while let Some(node) = pending.pop() {
                if live[node.index()].last() == Some(&variable) {
                    continue;
                }
                live[node.index()].push(variable);
                let keeping = graph
                    .edges_directed(node, Incoming)
                    .filter(|edge| edge.weight().action.written() != Some(variable));
                pending.extend(keeping.map(|edge| edge.source()));
            }
        }
        Liveness { live }
    }

    /// In ascending order.
    pub fn at(&self, node: NodeId) -> &[VariableId] {
        &self.live[node.index()]
    }
}
