//! Follows all paths from abstract states to the next loop heads.
//!
//! A path is followed from its first state each time, with other cases taken at its splits. After a
//! split it stops where paths meet, and goes on from there only if that state is new.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use petgraph::Incoming;
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashSet;

use super::State;
use super::evaluation::{Evaluation, Stop};
use crate::program::operator::Failure;
use crate::program::{End, Liveness, LoopId, NodeId, Program};

/// The states that were met are forgotten when they take this many bytes, which only costs time.
const MOST_REMEMBERED: usize = 100 << 20;

pub struct Executor<'a> {
    program: &'a Program,
    liveness: Liveness,
    heads: Vec<Option<LoopId>>,
    /// For each node, by index, whether several edges lead to it.
    is_join: Vec<bool>,
    /// Each start with the cases to take at its first splits.
    pending: Vec<(Start, Vec<u8>)>,
    /// The starts between loop heads that are pending or done.
    met: FxHashSet<(NodeId, Box<[u8]>)>,
    remembered: usize,
    /// The edges followed and the values copied so far.
    pub work: u64,
}

#[derive(Clone)]
struct Start {
    node: NodeId,
    state: Rc<State>,
    path: Path,
}

pub enum Outcome {
    Arrives(LoopId, State),
    Ends(End),
    /// A value has a type that has no abstraction here, so what follows is unknown.
    IsLost,
}

/// The branches that led to a state. For each node with two edges, whether its first was taken.
#[derive(Clone, Default)]
pub struct Path(Option<Rc<(Path, FixedBitSet)>>);

impl Path {
    pub fn branches(&self) -> Vec<bool> {
        let parts = std::iter::successors(self.0.as_ref(), |part| part.0.0.as_ref());
        let parts: Vec<&FixedBitSet> = parts.map(|part| &part.1).collect();
        parts.iter().rev().flat_map(|part| (0..part.len()).map(|place| part[place])).collect()
    }
}

impl Drop for Path {
    /// Without recursion, which a long path has no stack for.
    fn drop(&mut self) {
        while let Some((mut earlier, _)) = self.0.take().and_then(Rc::into_inner) {
            self.0 = earlier.0.take();
        }
    }
}

impl<'a> Executor<'a> {
    pub fn new(program: &'a Program) -> Self {
        let graph = &program.graph;
        let is_join = |node| graph.edges_directed(node, Incoming).nth(1).is_some();
        Executor {
            program,
            liveness: Liveness::of(program),
            heads: program.heads(),
            is_join: graph.node_indices().map(is_join).collect(),
            pending: Vec::new(),
            met: FxHashSet::default(),
            remembered: 0,
            work: 0,
        }
    }

    /// Adds the paths from a state at a node.
    pub fn begin(&mut self, node: NodeId, state: Rc<State>, path: Path) {
        self.pending.push((Start { node, state, path }, Vec::new()));
    }

    /// Whether [`Self::advance`] has given, for each concrete run from each state that was begun
    /// with, an outcome that stands for the run's own at its next loop head or its end.
    pub fn is_done(&self) -> bool {
        self.pending.is_empty()
    }

    /// Follows one piece of a path, which may have no outcome yet.
    pub fn advance(&mut self) -> Option<(Outcome, Path)> {
        let (start, given) = self.pending.pop()?;
        let (program, state) = (self.program, State::clone(&start.state));
        let mut evaluation = Evaluation { program, state, given: &given, splits: Vec::new() };
        let mut branches = FixedBitSet::new();
        let (node, stop) = self.follow(start.node, &mut evaluation, &mut branches);
        self.pending.extend(evaluation.other_cases().map(|cases| (start.clone(), cases)));
        self.work += 2 * evaluation.state.values().len() as u64;
        let path = Path(Some(Rc::new((start.path, branches))));
        let outcome = match (stop, program.graph.edges(node).next()) {
            (Some(Stop::Infeasible), _) => return None,
            (Some(Stop::Failed(Failure::Undefined(hazard))), Some(edge)) => {
                Outcome::Ends(End::Undefined(hazard, edge.weight().position))
            }
            (Some(Stop::Failed(_)), _) => Outcome::IsLost,
            (None, None) => Outcome::Ends(program.graph[node].clone().unwrap_or(End::Exit)),
            (None, Some(_)) => {
                let state =
                    evaluation.state.restricted(|at| self.liveness.is_live(at.variable, node));
                let Some(head) = self.heads[node.index()] else {
                    self.go_on(node, Rc::new(state), path);
                    return None;
                };
                Outcome::Arrives(head, state)
            }
        };
        Some((outcome, path))
    }

    /// Gives the node at which the piece ends, and what went wrong there.
    fn follow(
        &mut self,
        mut node: NodeId,
        evaluation: &mut Evaluation,
        branches: &mut FixedBitSet,
    ) -> (NodeId, Option<Stop>) {
        loop {
            self.work += 1;
            let mut edges = self.program.graph.edges(node);
            let Some(first) = edges.next() else { return (node, None) };
            node = match (evaluation.perform(&first.weight().action), edges.next()) {
                (Err(stop), _) => return (node, Some(stop)),
                (Ok(_), None) => first.target(),
                (Ok(is_taken), Some(second)) => {
                    branches.grow(branches.len() + 1);
                    branches.set(branches.len() - 1, is_taken);
                    if is_taken { first.target() } else { second.target() }
                }
            };
            let may_meet = self.is_join[node.index()] && !evaluation.splits.is_empty();
            if may_meet || self.heads[node.index()].is_some() {
                return (node, None);
            }
        }
    }

    fn go_on(&mut self, node: NodeId, state: Rc<State>, path: Path) {
        if self.remembered > MOST_REMEMBERED {
            self.met.clear();
            self.remembered = 0;
        }
        let packed = state.packed();
        let size = packed.len() + size_of::<(NodeId, Box<[u8]>)>();
        if self.met.insert((node, packed)) {
            self.remembered += size;
            self.begin(node, state, path);
        }
    }
}
