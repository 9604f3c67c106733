//! Removes the steps that do nothing.

use rustc_hash::FxHashSet;

use crate::frontend::flow::{Flow, StepId, StepKind, Uses, build};
use crate::program::Expression;

/// Leads every step past the jumps that follow it, except those to be kept, and says whether a branch was removed.
pub fn bypass(flow: &mut Flow, kept: &FxHashSet<StepId>) -> bool {
    let mut has_changed = false;
    // Successors come first, so that removing one branch lets the one before it go too.
    for step in flow.reachable().into_iter().rev() {
        for index in 0..flow[step].kind.successors().len() {
            let target = destination(flow, flow[step].kind.successors()[index], kept);
            flow[step].kind.successors_mut()[index] = target;
        }
        let only = match &flow[step].kind {
            StepKind::Branch(Expression::Constant(_, value), both) => {
                both[usize::from(*value == 0)]
            }
            StepKind::Branch(condition, [then, otherwise])
                if is_alike(flow, *then, *otherwise) && !build::has_hazard(condition) =>
            {
                *then
            }
            _ => continue,
        };
        (flow[step].kind, has_changed) = (StepKind::Jump(only), true);
    }
    has_changed
}

fn is_alike(flow: &Flow, left: StepId, right: StepId) -> bool {
    left == right
        || matches!((&flow[left].kind, &flow[right].kind), (StepKind::End(a), StepKind::End(b)) if a == b)
}

/// The first step from here that does something, is a head, or is kept. Every cycle has a head.
fn destination(flow: &mut Flow, start: StepId, kept: &FxHashSet<StepId>) -> StepId {
    let (mut step, mut passed) = (start, Vec::new());
    while let (StepKind::Jump(next), None) = (&flow[step].kind, &flow[step].head)
        && !kept.contains(&step)
    {
        passed.push(step);
        step = *next;
    }
    passed.into_iter().for_each(|jump| flow[jump].kind = StepKind::Jump(step));
    step
}

/// Lets a head or an entry do the work of its successor, if nothing else leads to that.
pub fn advance_heads(flow: &mut Flow) {
    let uses = Uses::of(flow);
    for &step in &uses.steps {
        if let StepKind::Jump(next) = flow[step].kind
            && uses.predecessors[next.0].len() == 1
            && flow[next].head.is_none()
            && matches!(flow[next].kind, StepKind::Act(..) | StepKind::Branch(..))
        {
            (flow[step].kind, flow[step].position) = (flow[next].kind.clone(), flow[next].position);
        }
    }
}
