//! Questions about a whole flow: what is reachable, what lies on a cycle, what is read and written.

use std::collections::BTreeSet;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Flow, ProcedureId, StepId, StepKind};
use crate::program::{End, VariableId};

impl Flow {
    /// The steps that a run may come to, in procedures too, each after one that leads to it.
    pub fn reachable(&self) -> Vec<StepId> {
        let mut is_seen = vec![false; self.steps.len()];
        let (mut found, mut pending) = (Vec::new(), vec![self.start]);
        while let Some(step) = pending.pop() {
            if !std::mem::replace(&mut is_seen[step.0], true) {
                found.push(step);
                pending.extend(self[step].kind.successors().iter().rev());
                if let StepKind::Call(call, _) = &self[step].kind {
                    pending.push(self[call.procedure].entry);
                }
            }
        }
        found
    }

    /// The sets of these steps in which a cycle leads from each to each.
    pub fn cycles(&self, steps: &[StepId]) -> Vec<Vec<StepId>> {
        let mut graph = DiGraph::<StepId, ()>::with_capacity(steps.len(), steps.len());
        let nodes: FxHashMap<StepId, NodeIndex> =
            steps.iter().map(|&step| (step, graph.add_node(step))).collect();
        for step in steps {
            for &next in self[*step].kind.successors().iter().filter_map(|next| nodes.get(next)) {
                graph.add_edge(nodes[step], next, ());
            }
        }
        let components = kosaraju_scc(&graph).into_iter();
        components
            .filter(|nodes| nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]))
            .map(|nodes| nodes.into_iter().map(|node| graph[node]).collect())
            .collect()
    }

    /// The steps from `start` up to `end`, or to a `longjmp`.
    pub fn steps_between(&self, start: StepId, end: StepId) -> Vec<StepId> {
        self.steps_up_to(start, self.long_jumps.iter().copied().chain([end]))
    }

    /// The steps from `start` up to any of the ends, without the step at which runs are dropped.
    fn steps_up_to(&self, start: StepId, ends: impl IntoIterator<Item = StepId>) -> Vec<StepId> {
        let mut seen: FxHashSet<StepId> = self.dropped.into_iter().chain(ends).collect();
        let (mut found, mut pending) = (Vec::new(), vec![start]);
        while let Some(step) = pending.pop() {
            if seen.insert(step) {
                found.push(step);
                pending.extend(self[step].kind.successors());
            }
        }
        found
    }

    /// What the steps from `start` up to `end` may do, without what the procedures they call do.
    pub fn effects(&self, start: StepId, end: StepId) -> Effects {
        self.effects_of(&self.steps_up_to(start, [end]))
    }

    pub fn effects_of(&self, steps: &[StepId]) -> Effects {
        let mut effects = Effects::default();
        for &step in steps {
            let kind = &self[step].kind;
            kind.for_each_read(|variable| effects.reads.extend([variable]));
            effects.writes.extend(kind.written());
            match kind {
                StepKind::Call(call, _) => effects.calls.extend([call.procedure]),
                StepKind::End(end) => {
                    effects.may_exit |= **end == End::Exit;
                    effects.may_fail |= matches!(**end, End::Error { .. });
                }
                _ => {}
            }
        }
        effects
    }

    /// For each procedure, what a call may do that its caller can notice, callees included.
    pub fn procedure_effects(&self) -> Vec<Effects> {
        let own = |procedure: &super::Procedure| {
            let mut effects = self.effects(procedure.entry, procedure.exit);
            effects.reads.retain(|&variable| self[variable].owner.is_none());
            effects.writes.retain(|&variable| self[variable].owner.is_none());
            effects
        };
        let own: Vec<Effects> = self.procedures.iter().map(own).collect();
        own.iter().map(|effects| effects.clone().with_calls(&own)).collect()
    }
}

#[derive(Clone, Default)]
pub struct Effects {
    pub reads: FxHashSet<VariableId>,
    pub writes: FxHashSet<VariableId>,
    pub calls: BTreeSet<ProcedureId>,
    pub may_exit: bool,
    pub may_fail: bool,
}

impl Effects {
    pub fn touches(&self, variable: VariableId) -> bool {
        self.reads.contains(&variable) || self.writes.contains(&variable)
    }

    pub fn add(&mut self, other: &Effects) {
        self.reads.extend(&other.reads);
        self.writes.extend(&other.writes);
        self.calls.extend(&other.calls);
        self.may_exit |= other.may_exit;
        self.may_fail |= other.may_fail;
    }

    /// Adds the effects of the procedures that are called, directly or not.
    pub fn with_calls(mut self, procedures: &[Effects]) -> Effects {
        let mut added = BTreeSet::new();
        while let Some(&next) = self.calls.difference(&added).next() {
            added.insert(next);
            self.add(&procedures[next.0]);
        }
        self
    }
}
