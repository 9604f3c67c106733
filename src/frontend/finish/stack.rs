//! Turns calls of procedures into jumps, with arrays for a stack.

use std::collections::BTreeMap;

use crate::frontend::flow::{
    CallSite, Effects, Flow, Head, Identity, ProcedureId, StepId, StepKind, Uses, build,
};
use crate::frontend::simplify;
use crate::frontend::tree::{Site, Unit};
use crate::program::{BinaryOperator, Expression, LoopKind, Type, VariableId};

/// A procedure as it was before its calls were replaced.
pub struct Record {
    pub id: ProcedureId,
    pub results: Vec<VariableId>,
    pub shared: Vec<VariableId>,
    pub calls: Vec<CallRecord>,
}

pub struct CallRecord {
    pub site: CallSite,
    pub before: StepId,
    pub after: StepId,
    /// The caller's variables that the call could overwrite, and that are used after it.
    pub saved: Vec<VariableId>,
}

pub struct Stack {
    pub depth: VariableId,
    /// At each depth, which of the callee's calls is under way.
    pub sites: VariableId,
    /// For each variable that is saved, its value at each depth.
    pub slots: BTreeMap<VariableId, VariableId>,
}

pub fn install(flow: &mut Flow, unit: &Unit) -> (Vec<Record>, Option<Stack>) {
    let records = records(flow);
    if records.is_empty() {
        return (records, None);
    }
    let named = |name: &str| Identity { name: Some(name.into()), ..Identity::default() };
    let depth = flow.global(Type::Integer, false, named("$depth"));
    let mut stack = Stack {
        depth,
        sites: flow.global(Type::INT, true, named("$site")),
        slots: BTreeMap::new(),
    };
    for record in &records {
        for (number, call) in (0..).zip(&record.calls) {
            stack.enter(flow, call, (record.calls.len() > 1).then_some(number));
        }
        stack.leave(flow, record);
        let procedure = &flow[record.id];
        let (context, ends) = (procedure.context, [procedure.entry, procedure.exit]);
        let site = Site { position: unit[context.function].position, scope: None };
        for (step, order) in ends.into_iter().zip([0, usize::MAX]) {
            flow[step].head =
                Some(Box::new(Head { kind: LoopKind::Synthetic, site, context, order }));
        }
    }
    initialize_live_variables(flow);
    let afters = records.iter().flat_map(|record| &record.calls).map(|call| call.after);
    let kept = afters.chain(flow.leak_searches.iter().flatten().copied()).collect();
    simplify::bypass(flow, &kept);
    (records, Some(stack))
}

fn records(flow: &mut Flow) -> Vec<Record> {
    if flow.procedures.is_empty() {
        return Vec::new();
    }
    let (mut uses, effects) = (Uses::of(flow), flow.procedure_effects());
    let mut saved = saved_variables(flow, &mut uses, &effects);
    let mut calls: BTreeMap<ProcedureId, Vec<CallRecord>> = BTreeMap::new();
    for &step in &uses.steps {
        if let StepKind::Call(site, next) = flow[step].kind.clone() {
            // No other step may lead to the one after a call.
            let is_private = uses.predecessors[next.0].len() == 1
                && flow[next].head.is_none()
                && matches!(flow[next].kind, StepKind::Act(..) | StepKind::Branch(..));
            let mut after = next;
            if !is_private {
                flow.position = flow[step].position;
                after = flow.begin(true);
                flow.jump(next);
            }
            let saved = saved.remove(&step).unwrap_or_default();
            calls.entry(site.procedure).or_default().push(CallRecord {
                site: *site,
                before: step,
                after,
                saved,
            });
        }
    }
    let record = |(id, calls): (ProcedureId, _)| {
        let mut shared: Vec<VariableId> =
            effects[id.0].reads.union(&effects[id.0].writes).copied().collect();
        shared.sort();
        let mut results = Vec::new();
        flow[flow[id].exit].kind.for_each_read(|result| results.push(result));
        Record { id, results, shared, calls }
    };
    calls.into_iter().map(record).collect()
}

fn saved_variables(
    flow: &Flow,
    uses: &mut Uses,
    effects: &[Effects],
) -> BTreeMap<StepId, Vec<VariableId>> {
    let mut saved: BTreeMap<StepId, Vec<VariableId>> = BTreeMap::new();
    for variable in (0..flow.variables.len() as u32).map(VariableId) {
        let Some(owner) = flow[variable].owner else { continue };
        let live = uses.trace(flow, variable).unwrap_or_else(|| uses.steps.clone());
        for &before in live.iter().flat_map(|step| &uses.predecessors[step.0]) {
            if let StepKind::Call(call, _) = &flow[before].kind
                && effects[call.procedure.0].calls.contains(&owner)
                && !call.targets.contains(&variable)
            {
                saved.entry(before).or_default().push(variable);
            }
        }
    }
    saved
}

impl Stack {
    fn top(&self, flow: &Flow) -> Option<Expression> {
        Some(flow.value(self.depth))
    }

    fn slot(&mut self, flow: &mut Flow, variable: VariableId) -> VariableId {
        let (ty, identity) = (flow[variable].ty, flow[variable].identity.hidden_part("stack"));
        *self.slots.entry(variable).or_insert_with(|| flow.global(ty, true, identity))
    }

    fn enter(&mut self, flow: &mut Flow, call: &CallRecord, number: Option<i128>) {
        flow.reopen(call.before);
        for &variable in &call.saved {
            let slot = self.slot(flow, variable);
            flow.store(slot, self.top(flow), flow.value(variable));
        }
        if let Some(number) = number {
            flow.store(self.sites, self.top(flow), Expression::Constant(Type::INT, number));
        }
        flow.assign(
            self.depth,
            build::with_constant(BinaryOperator::Add, flow.value(self.depth), 1),
        );
        let parameters = flow[call.site.procedure].parameters.clone();
        assign_together(flow, &parameters, call.site.arguments.clone());
        flow.jump(flow[call.site.procedure].entry);
    }

    fn leave(&mut self, flow: &mut Flow, record: &Record) {
        flow.reopen(flow[record.id].exit);
        flow.assign(
            self.depth,
            build::with_constant(BinaryOperator::Subtract, flow.value(self.depth), 1),
        );
        for (number, call) in record.calls.iter().enumerate() {
            flow.position = flow[call.before].position;
            let is_site = build::with_constant(
                BinaryOperator::Equal,
                flow.load(self.sites, self.top(flow)),
                number as i128,
            );
            let next = (number + 1 < record.calls.len()).then(|| flow.fork(is_site));
            let results = record.results.iter().map(|&result| flow.value(result)).collect();
            assign_together(flow, &call.site.targets, results);
            for &variable in &call.saved {
                let slot = self.slot(flow, variable);
                flow.assign(variable, flow.load(slot, self.top(flow)));
            }
            flow.jump(call.after);
            flow.current = next.unwrap_or(flow.current);
        }
    }
}

/// Gives each variable the value that its expression had before any of them changed.
fn assign_together(flow: &mut Flow, targets: &[VariableId], mut values: Vec<Expression>) {
    for (index, value) in values.iter_mut().enumerate() {
        let mut is_disturbed = false;
        build::for_each_read(value, &mut |read| is_disturbed |= targets[..index].contains(&read));
        if is_disturbed {
            let temporary = flow.global(value.ty(), false, Identity::default());
            flow.assign(temporary, std::mem::replace(value, flow.value(temporary)));
        }
    }
    for (&target, value) in targets.iter().zip(values) {
        if value != flow.value(target) {
            flow.assign(target, value);
        }
    }
}

/// A path of the graph can return to the wrong call, and so read what no step has written.
fn initialize_live_variables(flow: &mut Flow) {
    let mut uses = Uses::of(flow);
    let is_live = |&variable: &VariableId| {
        uses.trace(flow, variable).is_none() || uses.is_live(variable, flow.start)
    };
    let live: Vec<VariableId> =
        (0..flow.variables.len() as u32).map(VariableId).filter(is_live).collect();
    let old = flow.start;
    flow.position = flow[old].position;
    flow.start = flow.begin(true);
    live.into_iter().for_each(|variable| flow.clear(variable));
    flow.jump(old);
}
