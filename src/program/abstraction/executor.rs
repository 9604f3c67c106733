//! Follows all paths from abstract states to the next loop heads.
//!
//! A path is followed from its first state each time, with other cases taken at its splits. After a
//! split it stops where paths meet, and goes on from there only if that state is new.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use petgraph::Incoming;
use petgraph::visit::EdgeRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::State;
use super::evaluation::{Evaluation, Stop};
use super::shapes::{self, Edge, Shapes};
use crate::program::operator::Failure;
use crate::program::{End, Liveness, LoopId, NodeId, Program};

/// The states that were met are forgotten when they take this many bytes, which only costs time.
const MOST_REMEMBERED: usize = 100 << 20;
const BYTES_OF_A_SUMMARY: usize = 300;
/// Copying an edge of a shape graph is as much work as copying so many values.
const WORK_OF_AN_EDGE: usize = 10;
/// A search that runs aside passes its loop heads for so many edges, and then lets the caller have a turn.
const LONGEST_ASIDE: u64 = 10_000;

pub struct Executor<'a> {
    program: &'a Program,
    liveness: Liveness,
    /// For the nodes that pieces of paths have ended at, the variables that a state keeps there.
    kept: FxHashMap<NodeId, FixedBitSet>,
    shapes: Option<Shapes<'a>>,
    /// In shape analysis, the node after each search for lost blocks, by its first.
    searches: FxHashMap<NodeId, NodeId>,
    heads: Vec<Option<LoopId>>,
    /// For each node, by index, whether several edges lead to it.
    is_join: Vec<bool>,
    /// Each start with the cases to take at its first splits.
    pending: Vec<(Start, Vec<usize>)>,
    /// The starts between loop heads that are pending or done.
    met: FxHashSet<Met>,
    remembered: usize,
    /// The edges followed and the values copied so far.
    pub work: u64,
}

type Met = (NodeId, Option<NodeId>, Box<[u8]>, Box<[Edge]>);

#[derive(Clone)]
struct Start {
    node: NodeId,
    state: Rc<State>,
    path: Path,
    /// If it is in a search for lost blocks that runs aside, the node after that.
    aside_until: Option<NodeId>,
}

pub enum Outcome {
    Arrives(LoopId, State),
    Ends(End),
    /// A value at this node has no abstraction here, so what follows is unknown.
    IsLost(NodeId),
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
    /// With a precision for shapes, it summarises lists and trees.
    pub fn new(program: &'a Program, shapes: Option<shapes::Precision>) -> Self {
        let (graph, liveness) = (&program.graph, Liveness::of(program));
        let is_join = |node| graph.edges_directed(node, Incoming).nth(1).is_some();
        let searches = shapes.as_ref().map(|_| shapes::skippable_searches(program, &liveness));
        Executor {
            program,
            liveness,
            kept: FxHashMap::default(),
            shapes: shapes.map(|precision| Shapes::new(program, precision)),
            searches: searches.unwrap_or_default(),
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
        self.pending.push((Start { node, state, path, aside_until: None }, Vec::new()));
    }

    /// Lets the next paths give their outcomes, even if earlier ones gave the same.
    pub fn forget_paths(&mut self) {
        self.met.clear();
        self.remembered = 0;
    }

    /// Whether [`Self::advance`] has given, for each concrete run from each state that was begun
    /// with, an outcome that stands for the run's own at its next loop head or its end.
    pub fn is_done(&self) -> bool {
        self.pending.is_empty()
    }

    /// Follows one piece of a path, which may have no outcome yet.
    pub fn advance(&mut self) -> Option<(Outcome, Path)> {
        let (start, given) = self.pending.pop()?;
        if let (Some(&after), None) = (self.searches.get(&start.node), start.aside_until) {
            return self.search_aside(start, after);
        }
        let (program, state) = (self.program, State::clone(&start.state));
        let shapes = self.shapes.as_ref().filter(|_| start.aside_until.is_none());
        let mut evaluation =
            Evaluation { program, shapes, state, given: &given, splits: Vec::new() };
        let mut branches = FixedBitSet::new();
        let (node, stop, length) = self.follow(&start, &mut evaluation, &mut branches);
        self.pending.extend(evaluation.other_cases().map(|cases| (start.clone(), cases)));
        let state = evaluation.state;
        let size = state.values().len() + WORK_OF_AN_EDGE * state.graph.edges.len();
        self.work += length + 2 * size as u64;
        let path = Path(Some(Rc::new((start.path, branches))));
        let outcome = match (stop, program.graph.edges(node).next()) {
            (Some(Stop::Infeasible), _) => return None,
            (Some(Stop::Failed(Failure::Undefined(hazard))), Some(edge)) => {
                Outcome::Ends(End::Undefined(hazard, edge.weight().position))
            }
            (Some(Stop::Failed(_)), _) => Outcome::IsLost(node),
            _ if start.aside_until == Some(node) => return None,
            (None, None) => Outcome::Ends(program.graph[node].clone().unwrap_or(End::Exit)),
            (None, Some(_)) => {
                let state = self.live_part(&state, node);
                let (Some(head), None) = (self.heads[node.index()], start.aside_until) else {
                    self.go_on(Start { node, state: Rc::new(state), path, ..start });
                    return None;
                };
                match &self.shapes {
                    Some(shapes) => Outcome::Arrives(head, shapes.folded(state)),
                    None => Outcome::Arrives(head, state),
                }
            }
        };
        Some((outcome, path))
    }

    fn live_part(&mut self, state: &State, node: NodeId) -> State {
        let is_member = |&id: &_| self.shapes.as_ref().is_some_and(|it| it.is_member(id));
        let kept = self.kept.entry(node).or_insert_with(|| {
            let members = self.program.variable_ids().filter(is_member);
            self.liveness.at(node).into_iter().chain(members).map(|id| id.index()).collect()
        });
        state.restricted(|at| kept.contains(at.variable.index()) || at.is_former(self.program))
    }

    /// Lets the search run aside, and the run go on after it.
    fn search_aside(&mut self, start: Start, after: NodeId) -> Option<(Outcome, Path)> {
        let Some(plain) = self.shapes.as_ref()?.without_summaries(State::clone(&start.state))
        else {
            return Some((Outcome::IsLost(start.node), start.path));
        };
        let (state, plain) =
            (self.live_part(&start.state, after), self.live_part(&plain, start.node));
        self.go_on(Start { node: after, state: Rc::new(state), ..start.clone() });
        self.go_on(Start { state: Rc::new(plain), aside_until: Some(after), ..start });
        None
    }

    /// Gives the node at which the piece ends, what went wrong there, and the number of its edges.
    fn follow(
        &self,
        start: &Start,
        evaluation: &mut Evaluation,
        branches: &mut FixedBitSet,
    ) -> (NodeId, Option<Stop>, u64) {
        let (mut node, mut length) = (start.node, 0);
        loop {
            length += 1;
            let mut edges = self.program.graph.edges(node);
            let Some(first) = edges.next() else { return (node, None, length) };
            node = match (evaluation.perform(&first.weight().action), edges.next()) {
                (Err(stop), _) => return (node, Some(stop), length),
                (Ok(_), None) => first.target(),
                (Ok(is_taken), Some(second)) => {
                    branches.grow(branches.len() + 1);
                    branches.set(branches.len() - 1, is_taken);
                    if is_taken { first.target() } else { second.target() }
                }
            };
            let may_meet = self.is_join[node.index()] && !evaluation.splits.is_empty();
            let must_stop = match start.aside_until {
                Some(after) => {
                    node == after || self.heads[node.index()].is_some() && length > LONGEST_ASIDE
                }
                None => self.heads[node.index()].is_some() || self.searches.contains_key(&node),
            };
            if may_meet || must_stop {
                return (node, None, length);
            }
        }
    }

    fn go_on(&mut self, start: Start) {
        if self.remembered > MOST_REMEMBERED {
            self.forget_paths();
        }
        let (packed, graph) = (start.state.packed(), &start.state.graph);
        let size = packed.len() + size_of::<Met>() + BYTES_OF_A_SUMMARY * graph.edges.len();
        let edges = graph.edges.values().cloned().collect();
        if self.met.insert((start.node, start.aside_until, packed, edges)) {
            self.remembered += size;
            self.pending.push((start, Vec::new()));
        }
    }
}
