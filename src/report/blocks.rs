//! The control-flow graph as basic blocks, and the route that a run takes through them.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

use petgraph::Direction::Incoming;
use petgraph::visit::EdgeRef;

use super::Subject;
use super::trace::{Certainty, Sample, Trace};
use crate::certificate::Certificate;
use crate::logic::{Location, Stepper};
use crate::program::interpreter::Interpreter;
use crate::program::{Action, Edge, End, Loop, LoopId, LoopKind, NodeId, Program};

/// How many blocks of a replayed run are followed.
const LONGEST_ROUTE: usize = 20_000_000;

/// The blocks that can be reached from the start, by their first nodes.
pub type Blocks<'a> = BTreeMap<NodeId, Block<'a>>;

/// Pairs of blocks between which a run passes.
pub type Route = BTreeSet<(NodeId, NodeId)>;

#[derive(Default)]
pub struct Block<'a> {
    /// The last may be a branch, which stands for both of its edges.
    pub edges: Vec<&'a Edge>,
    /// After a branch, each comes with the truth of its condition.
    pub successors: Vec<(NodeId, Option<bool>)>,
    pub head: Option<LoopId>,
    pub end: Option<&'a End>,
}

pub fn blocks(program: &Program) -> Blocks<'_> {
    let (graph, heads) = (&program.graph, program.heads());
    let begins_block = |node: NodeId| {
        let is_join = graph.edges_directed(node, Incoming).nth(1).is_some();
        is_join || heads[node.index()].is_some() || graph[node].is_some()
    };
    let (mut blocks, mut pending) = (Blocks::new(), vec![program.start]);
    while let Some(first) = pending.pop() {
        if blocks.contains_key(&first) {
            continue;
        }
        let end = graph[first].as_ref();
        let (mut block, mut node) =
            (Block { head: heads[first.index()], end, ..Block::default() }, first);
        while let Some(edge) = graph.edges(node).next() {
            block.edges.push(edge.weight());
            if truth(edge.weight()).is_some() || begins_block(edge.target()) {
                block.successors =
                    graph.edges(node).map(|e| (e.target(), truth(e.weight()))).collect();
                break;
            }
            node = edge.target();
        }
        pending.extend(block.successors.iter().map(|&(next, _)| next));
        blocks.insert(first, block);
    }
    blocks
}

fn truth(edge: &Edge) -> Option<bool> {
    if let Action::Assume(_, truth) = edge.action { Some(truth) } else { None }
}

/// The route of the run behind a `false`. Of a run too long to follow, it has an example of each
/// step that the witness allows.
pub fn route(subject: &Subject, certificate: &Certificate, trace: &Trace) -> Route {
    let fine = with_heads_at_blocks(subject.program);
    let mut route = Route::new();
    match certificate {
        Certificate::Run(run) => {
            let (mut interpreter, mut oracle) = (Interpreter::new(&fine), run.replay(&fine));
            let passed = std::iter::from_fn(|| interpreter.step(&mut oracle).ok());
            passed.take(LONGEST_ROUTE).fold(fine.start, |from, to| {
                route.insert((from, fine[to].head));
                fine[to].head
            });
        }
        Certificate::Reachability(witness) | Certificate::Recurrence(witness) => {
            let stepper = Stepper::new(&fine);
            let is_unfinished = trace.certainty == Certainty::Unfinished;
            let examples = witness.examples(subject.stepper, |_| is_unfinished, subject.soon());
            let examples = examples.into_iter().map(|e| Sample::of_example(e, subject.stepper));
            let examples: Vec<Sample> = examples.collect();
            let until = subject.soon();
            for sample in
                examples.iter().chain(&trace.samples).take_while(|_| Instant::now() < until)
            {
                retrace(sample, &stepper, subject.program.loops.len(), &mut route);
            }
        }
        _ => {}
    }
    route
}

/// A copy of the program in which a step leads only from one block to the next.
fn with_heads_at_blocks(program: &Program) -> Program {
    let firsts = blocks(program).into_iter().filter(|(_, block)| block.head.is_none());
    let added = firsts.filter(|&(first, _)| first != program.start).map(|(head, _)| Loop {
        name: format!("block{}", head.index()),
        head,
        kind: LoopKind::Synthetic,
        position: Default::default(),
        function: String::new(),
        in_scope: Vec::new(),
    });
    Program { loops: program.loops.iter().cloned().chain(added).collect(), ..program.clone() }
}

/// Takes the sampled step again, a block at a time, until one of the first `loops` heads.
fn retrace(sample: &Sample, stepper: &Stepper, loops: usize, route: &mut Route) {
    let program = stepper.program;
    let (mut from, mut state) = (sample.from, sample.state.clone());
    loop {
        let step = stepper.step_from(from, state, &mut |input| sample.input(input, stepper));
        let taken = step.arrivals.into_iter().find(|next| sample.model.satisfies(next.guard()));
        let Some(arrival) = taken else { return };
        let first =
            if let Location::Head(head) = from { program[head].head } else { program.start };
        route.insert((first, program[arrival.at].head));
        if arrival.at.index() < loops {
            return;
        }
        (from, state) = (Location::Head(arrival.at), arrival.state);
    }
}

impl Block<'_> {
    /// What a run that comes here ends in.
    pub fn ending(&self) -> Option<String> {
        self.end.map(|end| match end {
            End::Exit => "exit".into(),
            End::Error { position, .. } => format!("error on line {}", position.line),
            End::Undefined(hazard, position) => format!("{hazard} on line {}", position.line),
            End::Memory(error) => format!("{} on line {}", error.kind, error.position.line),
            End::Unsupported { construct, .. } => format!("unsupported: {construct}"),
        })
    }
}
