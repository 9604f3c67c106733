//! Adds the steps that stop a run in which one operand touches what another writes.
//!
//! ```c
//! sum = a[i] + clear(&a[j]);    // the read notes `i`, and the write stops the run if `j` is noted
//! ```
//!
//! Each contested variable gets two shadows, which say for each cell which operand first read it and
//! which wrote it. If no operand touches what another wrote, every order gives the same result. An
//! operand that ends the run keeps the later ones from showing what they touch, so that is a stop too.

use std::collections::{BTreeMap, BTreeSet};

use super::{Conflict, Footprint, stop};
use crate::frontend::flow::unspecified::Doubt;
use crate::frontend::flow::{Effects, Flow, Identity, StepId, StepKind, build, defined};
use crate::program::{Action, BinaryOperator, End, Expression, Type, VariableId};

/// Each holds the number of an operand, from 1, or else 0.
struct Shadows {
    reader: VariableId,
    writer: VariableId,
}

/// A use of a variable, or of the cell at an index.
struct Touch {
    variable: VariableId,
    index: Option<Expression>,
    is_write: bool,
}

/// Says whether these operands can be watched. If not, it leaves them as they are.
pub fn install(flow: &mut Flow, conflict: &Conflict) -> bool {
    let Conflict { footprints: all, contested, procedures, operands } = conflict;
    let Some(stops) = decisive_ends(flow, conflict) else { return false };
    let is_soft = conflict.has_order_of_gcc();
    let mut watched = Vec::new();
    for (own, operand) in all.iter().enumerate() {
        let in_calls = Effects { calls: operand.effects.calls.clone(), ..Effects::default() };
        let in_calls = in_calls.with_calls(procedures);
        // A call may come to these operands again, and there is only one shadow of a local.
        let has_calls = !in_calls.calls.is_empty();
        if contested.iter().any(|&id| in_calls.touches(id) || has_calls && flow[id].owner.is_some())
        {
            return false;
        }
        for &step in &operand.steps {
            let Some(touches) = touches(flow, &flow[step].kind, contested) else { return false };
            watched.extend((!touches.is_empty()).then_some((own, step, touches)));
        }
    }
    for step in stops {
        let kind = flow.reopen(step);
        let goes_on = match kind {
            StepKind::End(_) => build::boolean(false),
            _ => defined::for_step(&kind),
        };
        flow.require(goes_on, flow.unsupported(Doubt::Order.construct()));
        flow.close(kind);
    }
    let shadows: BTreeMap<_, _> = contested.iter().map(|&id| (id, Shadows::of(flow, id))).collect();
    for (own, step, touches) in watched {
        let kind = flow.reopen(step);
        for touch in touches {
            let is_in_value =
                |other: usize| other != own && all[other].value.contains(&touch.variable);
            if touch.is_write && (0..all.len()).any(is_in_value) {
                stop(flow, false);
            }
            shadows[&touch.variable].note(flow, own + 1, touch, is_soft);
        }
        flow.close(kind);
    }
    // A jump out of an operand can lead to watched steps, so the shadows need values from the start.
    for step in [operands[0].start, flow.prologue] {
        let kind = flow.reopen(step);
        shadows.values().flat_map(|it| [it.reader, it.writer]).for_each(|id| flow.clear(id));
        flow.close(kind);
    }
    true
}

/// The steps at which an operand may end the run, if another order could avoid that or put it after
/// another end that matters. `None` if the run may also go on for ever there, or end in a procedure.
fn decisive_ends(flow: &Flow, conflict: &Conflict) -> Option<Vec<StepId>> {
    let Conflict { footprints: all, contested, procedures, .. } = conflict;
    let (mut later, mut ends) = (Effects::default(), Vec::new());
    for Footprint { steps, effects, .. } in all.iter().rev() {
        let reads = flow.effects_of(steps).with_calls(procedures).reads;
        let is_disturbed =
            contested.iter().any(|id| reads.contains(id) && later.writes.contains(id));
        let is_rival = effects.may_exit && later.may_fail || effects.may_fail && later.may_exit;
        if is_disturbed && !flow.cycles(steps).is_empty()
            || (is_disturbed || is_rival) && !effects.calls.is_empty()
        {
            return None;
        }
        ends.extend(steps.iter().filter(|&&step| match &flow[step].kind {
            StepKind::End(end) => match **end {
                End::Unsupported { .. } => false,
                End::Exit => is_disturbed || later.may_fail,
                End::Error { .. } => is_disturbed || later.may_exit,
                _ => is_disturbed,
            },
            kind => is_disturbed && kind.has_hazard(),
        }));
        later.add(effects);
    }
    Some(ends)
}

/// What a step does with the contested variables; `None` if that cannot be watched.
fn touches(flow: &Flow, kind: &StepKind, contested: &BTreeSet<VariableId>) -> Option<Vec<Touch>> {
    let mut all = Vec::new();
    for expression in kind.expressions() {
        expression.visit(&mut |part| match part {
            Expression::Variable(_, id) => all.push((*id, None, false)),
            Expression::Cell(_, id, index) => all.push((*id, Some(&**index), false)),
            _ => {}
        });
    }
    match kind {
        StepKind::Act(Action::Store { array, index, .. }, _) => {
            all.push((*array, Some(index), true))
        }
        _ => all.extend(kind.written().iter().map(|&id| (id, None, true))),
    }
    let watch = |(variable, index, is_write): (VariableId, Option<&Expression>, bool)| {
        let is_one_cell = flow[variable].is_array == index.is_some();
        let is_movable = !matches!(kind, StepKind::Call(..) | StepKind::Return(_));
        (is_one_cell && is_movable && !index.is_some_and(build::has_hazard)).then(|| Touch {
            variable,
            index: index.cloned(),
            is_write,
        })
    };
    all.into_iter().filter(|(id, ..)| contested.contains(id)).map(watch).collect()
}

impl Shadows {
    fn of(flow: &mut Flow, id: VariableId) -> Shadows {
        let [reader, writer] = ["$reader", "$writer"].map(|name| {
            let identity = Identity { name: Some(name.into()), ..Identity::default() };
            flow.bookkeeping(Type::INT, flow[id].is_array, identity)
        });
        Shadows { reader, writer }
    }

    fn note(
        &self,
        flow: &mut Flow,
        operand: usize,
        Touch { index, is_write, .. }: Touch,
        is_soft: bool,
    ) {
        let own = build::constant(Type::INT, operand as i128);
        let [reader, writer] = [self.reader, self.writer].map(|id| flow.load(id, index.clone()));
        for rival in [writer].into_iter().chain(is_write.then(|| reader.clone())) {
            let is_own = build::binary(BinaryOperator::Equal, rival.clone(), own.clone());
            let clear = flow.fork(build::and(rival, build::not(is_own)));
            stop(flow, is_soft);
            flow.join(clear);
        }
        match is_write {
            true => flow.store(self.writer, index, own),
            false => {
                flow.store(self.reader, index, build::conditional(reader.clone(), reader, own))
            }
        }
    }
}
