//! Stops a run where its result could depend on an order of evaluation that C leaves open.
//!
//! The order does not matter for a variable that nothing depends on, or that the operands only count
//! up. Nor does it in a run in which no operand touches a cell that another writes, and
//! [`watch`] adds the steps that tell. Where it cannot, every run stops before the first operand.

mod watch;

use std::collections::BTreeSet;

use super::flow::{Effects, Flow, Operand, StepId, StepKind, Uses};
use super::simplify;
use crate::program::{Action, BinaryOperator, Expression, VariableId};

const CONSTRUCT: &str = "a result that depends on the order of evaluation";

/// What an operand may do.
struct Footprint {
    steps: Vec<StepId>,
    /// With those of the procedures that it calls, and with the reads of its value.
    effects: Effects,
    /// The variables that its value is made of.
    value: Vec<VariableId>,
}

pub fn stop_where_it_matters(flow: &mut Flow) {
    let (procedures, groups) = (flow.procedure_effects(), std::mem::take(&mut flow.unordered));
    let conflicts = |operands: &[Operand]| {
        let all = footprints(flow, operands, &procedures);
        !contested(flow, &all).is_empty() || exits_before_error(&all)
    };
    let groups: Vec<_> = groups.into_iter().filter(|operands| conflicts(operands)).collect();
    let needed = (!groups.is_empty()).then(|| simplify::needed_variables(flow, &Uses::of(flow)));
    for operands in groups {
        let all = footprints(flow, &operands, &procedures);
        // The search for leaks, which comes later, reads pointers. C denotes no part of one.
        let is_idle = |id: VariableId| {
            flow[id].identity.source.is_some() && needed.iter().all(|all| !all[id.index()])
        };
        let mut variables = contested(flow, &all);
        variables.retain(|&id| !is_idle(id) && !is_counter(flow, &all, &procedures, id));
        if !watch::install(flow, operands[0].start, &all, &procedures, &variables) {
            flow.reopen(operands[0].start);
            flow.give_up(CONSTRUCT);
        }
    }
}

fn footprints(flow: &Flow, operands: &[Operand], procedures: &[Effects]) -> Vec<Footprint> {
    let footprint = |operand: &Operand| {
        let steps =
            flow.steps_between(operand.start, flow.long_jumps.iter().copied().chain([operand.end]));
        let mut effects = flow.effects_of(&steps).with_calls(procedures);
        effects.reads.extend(&operand.reads);
        Footprint { steps, effects, value: operand.reads.clone() }
    };
    operands.iter().map(footprint).collect()
}

/// The variables that one operand may write and another may read or write.
fn contested(flow: &Flow, all: &[Footprint]) -> BTreeSet<VariableId> {
    let (mut earlier, mut found) = (Effects::default(), BTreeSet::new());
    for Footprint { effects, .. } in all {
        found.extend(effects.writes.intersection(&earlier.reads));
        found.extend(effects.writes.intersection(&earlier.writes));
        found.extend(effects.reads.intersection(&earlier.writes));
        earlier.add(effects);
    }
    found.retain(|variable| !flow.order_free.contains(variable));
    found
}

/// Whether one operand can exit while another can reach the error.
fn exits_before_error(all: &[Footprint]) -> bool {
    let failing: Vec<usize> = (0..all.len()).filter(|&index| all[index].effects.may_fail).collect();
    (0..all.len()).any(|own| all[own].effects.may_exit && failing.iter().any(|&other| other != own))
}

/// Whether the operands do nothing with a variable but add positive constants to it. Its last value,
/// and whether it overflows, are then the same in any order.
fn is_counter(flow: &Flow, all: &[Footprint], procedures: &[Effects], id: VariableId) -> bool {
    let counts = |kind: &StepKind| match kind {
        StepKind::Act(Action::Assign(to, Expression::Binary(BinaryOperator::Add, old, by)), _) => {
            let is_own = *to == id && **old == flow.value(id) && !flow[id].ty.is_float();
            is_own && matches!(**by, Expression::Constant(_, 1..))
        }
        _ => false,
    };
    let others = |operand: &Footprint| {
        let steps: Vec<StepId> =
            operand.steps.iter().copied().filter(|&step| !counts(&flow[step].kind)).collect();
        flow.effects_of(&steps).with_calls(procedures)
    };
    all.iter().all(|operand| !operand.value.contains(&id) && !others(operand).touches(id))
}
