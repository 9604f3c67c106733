//! Stops a run where its result could depend on an order of evaluation that C leaves open.
//!
//! The order does not matter for a variable that nothing depends on, or that the operands only count
//! up. Two calls can be made in both orders, which [`swap`] does. Or [`watch`] adds steps that tell
//! whether one operand touches a cell that another writes. Failing all that, runs stop before the
//! first operand.
//!
//! Operands that are calls are evaluated as gcc does it, so a bug after them is real. There a stop
//! only rules out a proof.

mod swap;
mod watch;

use std::collections::BTreeSet;

use super::flow::unspecified::Doubt;
use super::flow::{Effects, Flow, Operand, StepId, StepKind, Uses};
use super::simplify;
use crate::program::{Action, BinaryOperator, Expression, ORDER_LABEL, VariableId};

const ASSUMPTION: &str = "Where the order of evaluation matters, a bug counts only in gcc's order.";

/// What an operand may do.
struct Footprint {
    steps: Vec<StepId>,
    /// With those of the procedures that it calls, and with the reads of its value.
    effects: Effects,
    /// The variables that its value is made of.
    value: Vec<VariableId>,
    /// Whether it has a call.
    calls: bool,
    /// What it does outside its last call.
    outside: Effects,
}

/// Operands whose order of evaluation may matter.
struct Conflict<'a> {
    operands: &'a [Operand],
    footprints: Vec<Footprint>,
    /// The variables that they may disagree about.
    contested: BTreeSet<VariableId>,
    /// What a call of each procedure may do.
    procedures: &'a [Effects],
}

impl Conflict<'_> {
    fn is_touched_by(&self, effects: &Effects) -> bool {
        self.contested.iter().any(|&id| effects.touches(id))
    }

    /// The indices of the operands whose place in the order may matter.
    fn rivals(&self) -> Vec<usize> {
        let is_about_ends = exits_before_error(&self.footprints);
        let is_rival = |&index: &usize| {
            let effects = &self.footprints[index].effects;
            self.is_touched_by(effects) || is_about_ends && (effects.may_exit || effects.may_fail)
        };
        (0..self.footprints.len()).filter(is_rival).collect()
    }

    /// gcc may read a variable before or after a call beside it, but keeps calls in their order.
    fn has_order_of_gcc(&self) -> bool {
        self.rivals().into_iter().map(|index| &self.footprints[index]).all(|operand| {
            operand.calls && !operand.value.iter().any(|id| self.contested.contains(id))
        })
    }
}

/// Stops a run, or only rules out a proof if the order is gcc's.
fn stop(flow: &mut Flow, has_order_of_gcc: bool) {
    flow.assumptions.extend(has_order_of_gcc.then(|| ASSUMPTION.into()));
    match has_order_of_gcc {
        true => flow.rule_out_proof(Doubt::Order.construct(), ORDER_LABEL, "$order"),
        false => flow.give_up(Doubt::Order.construct()),
    }
}

/// `later` are the steps that later passes will change, which must not be copied.
pub fn stop_where_it_matters(flow: &mut Flow, later: &BTreeSet<StepId>) {
    let (procedures, groups) = (flow.procedure_effects(), std::mem::take(&mut flow.unordered));
    let conflicts = |operands: &[Operand]| {
        let all = footprints(flow, operands, &procedures);
        !contested(flow, &all).is_empty() || exits_before_error(&all)
    };
    let groups: Vec<_> = groups.into_iter().filter(|operands| conflicts(operands)).collect();
    let needed = (!groups.is_empty()).then(|| simplify::needed_variables(flow, &Uses::of(flow)));
    for operands in groups {
        let all = footprints(flow, &operands, &procedures);
        // The search for leaks, which is added later, reads the parts of pointers. Those have no name
        // in the source, so they never count as idle.
        let is_idle = |id: VariableId| {
            flow[id].identity.source.is_some() && needed.iter().all(|all| !all[id.index()])
        };
        let mut variables = contested(flow, &all);
        variables.retain(|&id| !is_idle(id) && !is_counter(flow, &all, &procedures, id));
        let conflict = Conflict {
            operands: &operands,
            footprints: all,
            contested: variables,
            procedures: &procedures,
        };
        // Operands that share a scalar are likely to meet there, and those that share an array are not.
        let is_likely = conflict.contested.iter().any(|&id| !flow[id].is_array);
        let is_handled = conflict.rivals().is_empty()
            || is_likely && swap::install(flow, &conflict, later)
            || watch::install(flow, &conflict);
        if !is_handled {
            let first = flow.reopen(operands[0].start);
            stop(flow, conflict.has_order_of_gcc());
            flow.close(first);
        }
    }
}

fn footprints(flow: &Flow, operands: &[Operand], procedures: &[Effects]) -> Vec<Footprint> {
    let footprint = |operand: &Operand| {
        let between = |[start, end]: [StepId; 2]| flow.steps_between(start, end);
        let mut steps = between([operand.start, operand.end]);
        steps.retain(|step| !flow.order_free_steps.contains(step));
        let mut effects = flow.effects_of(&steps).with_calls(procedures);
        effects.reads.extend(&operand.reads);
        let inside = operand.call.map_or(Vec::new(), between);
        let inside: BTreeSet<StepId> = inside.into_iter().collect();
        let rest: Vec<StepId> = steps.iter().copied().filter(|it| !inside.contains(it)).collect();
        let mut outside = flow.effects_of(&rest).with_calls(procedures);
        outside.reads.extend(&operand.reads);
        Footprint {
            steps,
            effects,
            value: operand.reads.clone(),
            calls: operand.call.is_some(),
            outside,
        }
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
