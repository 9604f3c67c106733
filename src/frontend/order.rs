//! Stops a run where its result could depend on an order of evaluation that C leaves open.

use super::flow::{Effects, Flow, Operand};

pub fn stop_where_it_matters(flow: &mut Flow) {
    let procedures = flow.procedure_effects();
    for operands in std::mem::take(&mut flow.unordered) {
        if interfere(flow, &operands, &procedures) {
            flow.reopen(operands[0].start);
            flow.give_up("a result that depends on the order of evaluation");
        }
    }
}

fn interfere(flow: &Flow, operands: &[Operand], procedures: &[Effects]) -> bool {
    let mut earlier = Effects::default();
    operands.iter().any(|operand| {
        let mut effects = flow.effects(operand.start, operand.end).with_calls(procedures);
        effects.reads.extend(&operand.reads);
        effects.writes.retain(|variable| !flow.order_free.contains(variable));
        let conflicts = disturbs(&earlier, &effects) || disturbs(&effects, &earlier);
        earlier.add(&effects);
        conflicts
    })
}

/// Whether doing `first` can change what `second` does, or keep it from reaching the error.
fn disturbs(first: &Effects, second: &Effects) -> bool {
    !first.writes.is_disjoint(&second.reads)
        || !first.writes.is_disjoint(&second.writes)
        || first.may_exit && second.may_fail
}
