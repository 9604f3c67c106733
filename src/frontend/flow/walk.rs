//! Questions about a whole flow: what is reachable, what lies on a cycle, what is read and written.

use std::collections::BTreeSet;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Flow, ProcedureId, StepId, StepKind};
use crate::program::{Action, End, VariableId};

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

    /// What the steps from `start` up to `end` may do, without what the procedures they call do.
    pub fn effects(&self, start: StepId, end: StepId) -> Effects {
        let mut effects = Effects::default();
        let (mut seen, mut pending) = (FxHashSet::from_iter([end]), vec![start]);
        while let Some(step) = pending.pop() {
            if !seen.insert(step) {
                continue;
            }
            let kind = &self[step].kind;
            kind.for_each_read(|variable| effects.reads.extend([variable]));
            effects.writes.extend(kind.written());
            pending.extend(kind.successors());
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

/// Where the reachable steps come from, and where they use each variable.
pub struct Uses {
    pub steps: Vec<StepId>,
    pub predecessors: Vec<Vec<StepId>>,
    /// By variable, with a step once for each mention.
    pub readers: Vec<Vec<StepId>>,
    /// A procedure's entry counts as writing its parameters.
    pub writers: Vec<Vec<StepId>>,
    /// For each step, the last variable that [`Self::trace`] found to be live before it.
    marks: Vec<Option<VariableId>>,
    /// How many more steps all traces together may take beyond their allowances.
    budget: usize,
}

/// The steps that a trace may take for each mention of its variable.
const ALLOWANCE: usize = 32;
/// The steps that all traces may take beyond that, for each step of the flow and in any case.
const BUDGET_PER_STEP: usize = 4;
const LEAST_BUDGET: usize = 200_000;

impl Uses {
    pub fn of(flow: &Flow) -> Uses {
        let mut predecessors = vec![Vec::new(); flow.steps.len()];
        let mut readers = vec![Vec::new(); flow.variables.len()];
        let mut writers = readers.clone();
        let steps = flow.reachable();
        for &step in &steps {
            let kind = &flow[step].kind;
            kind.successors().iter().for_each(|next| predecessors[next.0].push(step));
            kind.for_each_read(|variable| readers[variable.index()].push(step));
            kind.written().iter().for_each(|variable| writers[variable.index()].push(step));
            // A store that cannot be dropped needs an array to store into.
            if let StepKind::Act(Action::Store { array, .. }, _) = kind
                && kind.has_hazard()
            {
                readers[array.index()].push(step);
            }
        }
        for procedure in &flow.procedures {
            procedure
                .parameters
                .iter()
                .for_each(|variable| writers[variable.index()].push(procedure.entry));
        }
        let marks = vec![None; flow.steps.len()];
        let budget = LEAST_BUDGET + BUDGET_PER_STEP * steps.len();
        Uses { steps, predecessors, readers, writers, marks, budget }
    }

    /// Finds the steps before which a variable is live, taking a call to use only its arguments.
    ///
    /// Exact liveness is quadratic in a long program with many globals, so this may give up.
    pub fn trace(&mut self, flow: &Flow, variable: VariableId) -> Option<Vec<StepId>> {
        let mut pending = self.readers[variable.index()].clone();
        let allowance = ALLOWANCE * (pending.len() + self.writers[variable.index()].len());
        let mut live = Vec::new();
        while let Some(step) = pending.pop() {
            if self.marks[step.0].replace(variable) == Some(variable) {
                continue;
            }
            live.push(step);
            if live.len() > allowance {
                self.budget = self.budget.checked_sub(1)?;
            }
            let keeps = |before: &&StepId| match &flow[**before].kind {
                StepKind::Act(Action::Store { .. }, _) => true,
                kind => !kind.written().contains(&variable),
            };
            pending.extend(self.predecessors[step.0].iter().filter(keeps));
        }
        Some(live)
    }

    /// Whether the latest trace, which was of this variable, found it live before the step.
    pub fn is_live(&self, variable: VariableId, step: StepId) -> bool {
        self.marks[step.0] == Some(variable)
    }
}
