//! Lets a run make two calls in either order.
//!
//! ```c
//! push(pop() + pop());    // an input chooses between this and a copy that begins at the right
//! ```
//!
//! Calls do not interleave, so if nothing else in the operands is contested there are just these two
//! orders. The one that gcc does not take is doubtful.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{ASSUMPTION, Conflict};
use crate::frontend::flow::unspecified::{Doubt, RARE};
use crate::frontend::flow::{Flow, StepId, StepKind, build};
use crate::frontend::limits;
use crate::program::{Action, BinaryOperator, InputId, ORDER_LABEL};

/// Says whether the operands can be swapped. If not, it leaves them as they are.
pub fn install(flow: &mut Flow, conflict: &Conflict, later: &BTreeSet<StepId>) -> bool {
    let [first, second] = conflict.rivals()[..] else { return false };
    let is_one_call = |index: usize| {
        let outside = &conflict.footprints[index].outside;
        !conflict.is_touched_by(outside) && !outside.may_exit && !outside.may_fail
    };
    let (start, middle, end) = (
        conflict.operands[first].start,
        conflict.operands[second].start,
        conflict.operands[second].end,
    );
    let (before, after) = (flow.steps_between(start, middle), flow.steps_between(middle, end));
    let reaches =
        |steps: &[StepId], to| steps.iter().any(|&it| flow[it].kind.successors().contains(&to));
    let mut seen = BTreeSet::new();
    let can_copy = |&step: &StepId| {
        let is_end = matches!(flow[step].kind, StepKind::End(_));
        is_end
            || seen.insert(step)
                && !later.contains(&step)
                && !flow.long_jumps.contains(&step)
                && !matches!(flow[step].kind, StepKind::Return(_))
    };
    let can_swap = conflict.has_order_of_gcc()
        && [first, second].into_iter().all(is_one_call)
        && before.len() + after.len() <= limits::REORDERED_STEPS
        && reaches(&before, middle)
        && reaches(&after, end)
        && before.iter().chain(&after).all(can_copy);
    if !can_swap {
        return false;
    }
    flow.assumptions.insert(ASSUMPTION.into());
    let then = copy(flow, &before, middle, end);
    let swapped = copy(flow, &after, end, then);
    let kind = flow.reopen(start);
    let choice = flow.unspecified(build::unsigned(16), ORDER_LABEL, "$order");
    let usual = flow.fork(build::with_constant(BinaryOperator::Equal, choice, RARE));
    flow.doubt(Doubt::Order);
    flow.jump(swapped);
    flow.current = usual;
    flow.close(kind);
    true
}

/// Copies some steps, which then go on to `next` in place of `end`, and gives the first copy.
fn copy(flow: &mut Flow, steps: &[StepId], end: StepId, next: StepId) -> StepId {
    let mut copies: FxHashMap<StepId, StepId> =
        steps.iter().map(|&it| (it, flow.begin(true))).collect();
    copies.insert(end, next);
    for step in steps {
        let mut kind = flow[*step].kind.clone();
        kind.successors_mut()
            .iter_mut()
            .for_each(|to| *to = copies.get(to).copied().unwrap_or(*to));
        if let StepKind::Act(Action::Input(_, input), _) = &mut kind {
            flow.inputs.push(flow.inputs[input.index()].clone());
            *input = InputId(flow.inputs.len() as u32 - 1);
        }
        (flow.current, flow.position) = (copies[step], flow[*step].position);
        flow[copies[step]].head = flow[*step].head.clone();
        flow.close(kind);
    }
    copies[&steps[0]]
}
