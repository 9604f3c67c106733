//! Finds where the two ways from a branch come together again.

use std::collections::BTreeSet;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

use super::is_alike;
use crate::program::description::{Description, Step, StepKind};
use crate::program::{End, VariableId};

pub struct Joins<'a> {
    steps: &'a [Step],
    /// For each step, its place in reverse postorder. A step has none if all ways from it end
    /// otherwise than the run does.
    places: Vec<Option<usize>>,
}

impl<'a> Joins<'a> {
    pub fn of(description: &'a Description, end: Option<&End>) -> Joins<'a> {
        let steps = &description.steps;
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<NodeIndex> = steps.iter().map(|_| graph.add_node(())).collect();
        for (step, &from) in steps.iter().zip(&nodes) {
            graph.extend_with_edges(step.kind.successors().iter().map(|&next| (from, nodes[next])));
        }
        let (mut search, mut places) = (DfsPostOrder::empty(&graph), vec![Some(0); steps.len()]);
        let mut place = steps.len();
        for start in description.procedures.iter().map(|it| it.entry).chain([description.start]) {
            search.move_to(nodes[start]);
            while let Some(node) = search.next(&graph) {
                let may_be_taken = match &steps[node.index()].kind {
                    StepKind::End(own) => end.is_some_and(|end| is_alike(own, end)),
                    // The run may end in a call or in a hazard.
                    StepKind::Call(_) | StepKind::Return { .. } => true,
                    _ if matches!(end, Some(End::Undefined(_, at)) if *at == steps[node.index()].position) => {
                        true
                    }
                    kind => kind.successors().iter().any(|&next| places[next].is_some()),
                };
                (places[node.index()], place) = (may_be_taken.then_some(place), place - 1);
            }
        }
        Joins { steps, places }
    }

    /// The first step that both ways come to, and the variables that they may write before it. `None`
    /// if they get to different loop heads, or make a call.
    pub fn after(&self, ways: [usize; 2]) -> Option<(usize, Vec<VariableId>)> {
        let key = |&step: &usize| Some((self.steps[step].head.is_some(), self.places[step]?, step));
        let mut pending: BTreeSet<_> = ways.iter().filter_map(key).collect();
        let mut written = Vec::new();
        while pending.len() > 1 {
            let (is_head, place, step) = pending.pop_first()?;
            match &self.steps[step].kind {
                _ if is_head => return None,
                StepKind::Call(_) | StepKind::Return { .. } => return None,
                StepKind::Act(action, _) => written.extend(action.written()),
                StepKind::Branch(..) | StepKind::End(_) => {}
            }
            let later = self.steps[step].kind.successors().iter().filter_map(key);
            pending.extend(later.filter(|&(is_head, next, _)| is_head || next > place));
        }
        Some((pending.pop_first()?.2, written))
    }
}
