//! Which of a program's arrays are the members of allocated blocks.
//!
//! The graph says all that a run does. This tells [shape analysis](super::abstraction) how to read it.

use std::collections::BTreeSet;

use petgraph::visit::EdgeRef;

use super::{Action, Edge, LoopId, NodeId, Program, Value, VariableId};

#[derive(Clone, Debug, Default)]
pub struct Heap {
    pub sites: Vec<Site>,
    /// The first node of each search for lost blocks, and the node after it. A search ends the run if
    /// a block is alive that no chain of pointers leads to, from a variable and through live blocks.
    pub searches: Vec<[NodeId; 2]>,
}

/// An allocation that may have many blocks at once. Each has a number, its *instance*, which is the
/// index of its first cell in the arrays here. Those get their first values once, before any block is made.
#[derive(Clone, Debug)]
pub struct Site {
    /// What a pointer to one of its blocks has as its object. Null has 0.
    pub object: Value,
    /// The instance of the next block. It is set to a constant once, and then only rises.
    pub counter: VariableId,
    /// Not there if it never matters.
    pub alive: Option<VariableId>,
    /// How many blocks are alive, if leaks are looked for.
    pub population: Option<VariableId>,
    /// The member of `data` that has a block's number of elements, if that varies.
    pub count: Option<VariableId>,
    pub links: Vec<Link>,
    /// The other members.
    pub data: Vec<Member>,
}

/// The cell of an array that lies so many after a block's instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Member {
    pub array: VariableId,
    pub cell: usize,
}

impl Member {
    /// A block's larger arrays are not among its members.
    pub const MOST_CELLS: usize = 8;

    pub fn first(array: VariableId) -> Member {
        Member { array, cell: 0 }
    }
}

/// A member that is a pointer.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    /// Where it lies in the block.
    pub offset: Value,
    pub object: Member,
    pub instance: Member,
}

impl Program {
    /// The loops that belong to searches for lost blocks.
    pub fn loops_of_searches(&self) -> BTreeSet<LoopId> {
        let (mut nodes, mut pending) = (BTreeSet::new(), Vec::new());
        for &[first, after] in &self.heap.searches {
            pending.extend(self.graph.neighbors(first));
            while let Some(node) = pending.pop() {
                if node != after && nodes.insert(node) {
                    pending.extend(self.graph.neighbors(node));
                }
            }
        }
        self.loop_ids().filter(|&id| nodes.contains(&self[id].head)).collect()
    }

    /// A program whose runs are the same, but that none ends because it has lost a block.
    pub fn without_searches(&self) -> Program {
        let mut program = self.clone();
        for [first, after] in std::mem::take(&mut program.heap.searches) {
            let Some(position) = self.graph.edges(first).next().map(|it| it.weight().position)
            else {
                continue;
            };
            while let Some(edge) = program.graph.edges(first).next().map(|edge| edge.id()) {
                program.graph.remove_edge(edge);
            }
            program.graph.add_edge(first, after, Edge { action: Action::Skip, position });
        }
        program
    }
}
