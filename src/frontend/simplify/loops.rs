//! Keeps, of the steps that could be loop heads, only enough to cut every cycle.

use rustc_hash::FxHashSet;

use crate::frontend::flow::{Flow, StepId, Uses};

pub fn choose_heads(flow: &mut Flow) {
    let uses = Uses::of(flow);
    let mut chosen = FxHashSet::default();
    let mut pending = flow.cycles(&uses.steps);
    let cyclic: FxHashSet<StepId> = pending.iter().flatten().copied().collect();
    while let Some(mut cycle) = pending.pop() {
        let members: FxHashSet<StepId> = cycle.iter().copied().collect();
        let is_inner =
            |step: StepId| uses.predecessors[step.0].iter().all(|before| members.contains(before));
        // A cycle is best cut where it is entered, and else at its first head in the source.
        let preference = |&step: &StepId| {
            flow[step].head.as_ref().map(|head| (is_inner(step), head.order, step))
        };
        if let Some((.., head)) = cycle.iter().filter_map(preference).min() {
            chosen.insert(head);
            cycle.retain(|&step| step != head);
            pending.extend(flow.cycles(&cycle));
        }
    }
    for step in uses.steps.into_iter().filter(|step| !chosen.contains(step)) {
        if let Some(head) = flow[step].head.take() {
            let is_repeated = cyclic.contains(&step) || head.context.procedure.is_some();
            *flow.straight_visits.entry((head.site.position, head.kind)).or_default() +=
                1 + usize::from(is_repeated);
        }
    }
}
