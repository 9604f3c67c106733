//! Removes assignments and uninitialised values that nothing depends on.

use crate::frontend::flow::{Flow, StepId, StepKind, Uses};
use crate::program::{Action, Origin, VariableId};

pub fn remove(flow: &mut Flow, mut uses: Uses, is_shared: &[bool]) -> bool {
    let is_needed = needed_variables(flow, &uses);
    let mut dead: Vec<StepId> = Vec::new();
    for variable in (0..flow.variables.len() as u32).map(VariableId) {
        let index = variable.index();
        if !is_needed[index] {
            dead.extend(&uses.writers[index]);
        } else if uses.writers[index].len() > 1
            && !is_shared[index]
            && uses.trace(flow, variable).is_some()
        {
            let is_dead =
                |step: &&StepId| !uses.is_live(variable, flow[**step].kind.successors()[0]);
            dead.extend(uses.writers[index].iter().filter(is_dead));
        }
    }
    dead.retain(|&step| is_removable(flow, step));
    for &step in &dead {
        flow.remark_dead_write(step);
        flow[step].kind = StepKind::Jump(flow[step].kind.successors()[0]);
    }
    !dead.is_empty()
}

/// A harness counts the calls for input, and a hazard can end the run.
fn is_removable(flow: &Flow, step: StepId) -> bool {
    match &flow[step].kind {
        StepKind::Act(Action::Input(_, input), _) => {
            matches!(flow.inputs[input.index()].origin, Origin::Uninitialised | Origin::Device)
        }
        kind @ StepKind::Act(..) => !kind.has_hazard(),
        _ => false,
    }
}

/// The variables whose values can reach a step that has to stay.
pub fn needed_variables(flow: &Flow, uses: &Uses) -> Vec<bool> {
    let mut is_needed = vec![false; flow.variables.len()];
    let mut pending: Vec<StepId> =
        uses.steps.iter().copied().filter(|&step| !is_removable(flow, step)).collect();
    while let Some(step) = pending.pop() {
        let mut need = |variable: VariableId| {
            if !std::mem::replace(&mut is_needed[variable.index()], true) {
                pending.extend(&uses.writers[variable.index()]);
            }
        };
        flow[step].kind.for_each_read(&mut need);
        if let StepKind::Act(Action::Store { array, .. }, _) = flow[step].kind {
            need(array);
        }
    }
    is_needed
}
