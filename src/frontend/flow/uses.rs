//! Where the reachable steps come from, where they use each variable, and where it is live.

use super::{Flow, StepId, StepKind};
use crate::program::{Action, VariableId};

pub struct Uses {
    pub steps: Vec<StepId>,
    pub predecessors: Lists,
    /// By variable, with a step once for each mention.
    pub readers: Lists,
    /// A procedure's entry counts as writing its parameters.
    pub writers: Lists,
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
        let (mut predecessors, mut readers, mut writers) = (Vec::new(), Vec::new(), Vec::new());
        let steps = flow.reachable();
        for &step in &steps {
            let kind = &flow[step].kind;
            kind.successors().iter().for_each(|next| predecessors.push((next.0, step)));
            kind.for_each_read(|variable| readers.push((variable.index(), step)));
            kind.written().iter().for_each(|variable| writers.push((variable.index(), step)));
            // A store that cannot be dropped needs an array to store into.
            if let StepKind::Act(Action::Store { array, .. }, _) = kind
                && kind.has_hazard()
            {
                readers.push((array.index(), step));
            }
        }
        for procedure in &flow.procedures {
            procedure
                .parameters
                .iter()
                .for_each(|variable| writers.push((variable.index(), procedure.entry)));
        }
        let marks = vec![None; flow.steps.len()];
        let budget = LEAST_BUDGET + BUDGET_PER_STEP * steps.len();
        Uses {
            steps,
            predecessors: Lists::new(flow.steps.len(), &predecessors),
            readers: Lists::new(flow.variables.len(), &readers),
            writers: Lists::new(flow.variables.len(), &writers),
            marks,
            budget,
        }
    }

    /// Finds the steps before which a variable is live, taking a call to use only its arguments.
    ///
    /// Exact liveness is quadratic in a long program with many globals, so this may give up.
    pub fn trace(&mut self, flow: &Flow, variable: VariableId) -> Option<Vec<StepId>> {
        let mut pending = self.readers[variable.index()].to_vec();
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

/// A list of steps for each index, all in one allocation, since every pass makes them anew.
pub struct Lists {
    starts: Vec<usize>,
    steps: Vec<StepId>,
}

impl Lists {
    fn new(count: usize, entries: &[(usize, StepId)]) -> Lists {
        let mut starts = vec![0; count + 1];
        entries.iter().for_each(|&(index, _)| starts[index] += 1);
        for index in 0..count {
            starts[index + 1] += starts[index];
        }
        let mut steps = vec![StepId::default(); entries.len()];
        for &(index, step) in entries.iter().rev() {
            starts[index] -= 1;
            steps[starts[index]] = step;
        }
        Lists { starts, steps }
    }
}

impl std::ops::Index<usize> for Lists {
    type Output = [StepId];

    fn index(&self, index: usize) -> &[StepId] {
        &self.steps[self.starts[index]..self.starts[index + 1]]
    }
}
