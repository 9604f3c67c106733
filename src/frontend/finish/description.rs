//! Makes the [`Description`]: copies the flow before it is simplified, and afterwards says what has
//! become of its variables, inputs and loop heads.

use super::{Emitter, stack};
use crate::frontend::flow::{self, Flow, StepId};
use crate::frontend::tree::{Duration, Unit};
use crate::program::description::{
    Call, Description, Function, Procedure, Step, StepKind, Variable,
};
use crate::program::{Action, InputId, LoopId, VariableId};

pub fn begin_description(flow: &mut Flow, unit: &Unit) -> Description {
    let step = |(index, step): (usize, &flow::Step)| Step {
        kind: kind_of(flow, StepId(index)),
        position: step.position,
        head: None,
        remarks: Vec::new(),
    };
    let mut steps: Vec<Step> = flow.steps.iter().enumerate().map(step).collect();
    let remarks = std::mem::take(&mut flow.remarks);
    remarks.list.into_iter().for_each(|(step, remark)| steps[step.0].remarks.push(remark));
    let procedures = flow.procedures.iter().map(|procedure| Procedure {
        entry: procedure.entry.0,
        parameters: procedure.parameters.clone(),
        ..Procedure::default()
    });
    let mut procedures: Vec<Procedure> = procedures.collect();
    for (id, variable) in (0..).map(VariableId).zip(&flow.variables) {
        variable.owner.into_iter().for_each(|owner| procedures[owner.0].locals.push(id));
    }
    let functions = unit.functions.iter().map(|function| {
        let body = function.body.as_ref().filter(|body| !body.is_built_in);
        let end = body.and_then(|body| body.blocks.first()).map(|block| block.end);
        Function { name: function.name.clone(), extent: end.map(|end| [function.position, end]) }
    });
    Description {
        steps,
        start: flow.start.0,
        procedures,
        pointers: remarks.pointers,
        objects: remarks.objects,
        functions: functions.collect(),
        enumerations: unit.enumerations.clone(),
        ..Description::default()
    }
}

fn kind_of(flow: &Flow, step: StepId) -> StepKind {
    match &flow[step].kind {
        flow::StepKind::Jump(next) | flow::StepKind::Memory(_, next) => {
            StepKind::Act(Action::Skip, next.0)
        }
        flow::StepKind::Act(action, next) => StepKind::Act(action.clone(), next.0),
        flow::StepKind::Branch(test, both) => StepKind::Branch(test.clone(), both.map(|it| it.0)),
        flow::StepKind::Call(call, next) => StepKind::Call(Box::new(Call {
            procedure: call.procedure.0,
            arguments: call.arguments.clone(),
            targets: call.targets.clone(),
            next: next.0,
        })),
        flow::StepKind::Return(results) => StepKind::Return {
            procedure: flow.procedures.iter().position(|it| it.exit == step).unwrap_or_default(),
            results: results.clone(),
        },
        flow::StepKind::End(end) => StepKind::End(end.clone()),
    }
}

/// Whether a variable holds numbers of the source, as `u.$float` does, and not bookkeeping such as
/// `p.$offset`.
fn holds_numbers(name: &str) -> bool {
    name.rsplit_once(".$").is_none_or(|(_, part)| ["integer", "float", "double"].contains(&part))
}

impl Emitter<'_> {
    pub(super) fn complete(
        &self,
        mut description: Description,
        steps: &[StepId],
        records: &[stack::Record],
        stack: Option<stack::Stack>,
    ) -> Description {
        let (flow, counterpart) = (self.flow, |id| self.renumbered.get(&id).copied());
        let variable = |(id, variable): (VariableId, &flow::Variable)| {
            let declaration = variable.identity.declaration.map(|id| &self.unit[id]);
            Variable {
                is_of_source: variable.identity.name.as_deref().is_some_and(holds_numbers),
                counterpart: counterpart(id),
                replacement: flow.remarks.replacements.get(&id).cloned(),
                dead_writes: flow.remarks.dead_writes.get(&id).cloned().unwrap_or_default(),
                replaced_at: Vec::new(),
                notation: variable.identity.notation,
                is_constant: declaration.is_some_and(|it| match it.duration {
                    Duration::ReadOnly(_) => true,
                    Duration::Static(_) => it.qualifiers.is_const,
                    Duration::Automatic | Duration::External => false,
                }),
            }
        };
        description.variables = (0..).map(VariableId).zip(&flow.variables).map(variable).collect();
        let inputs = (0..flow.inputs.len() as u32).map(|id| self.input_ids.get(&InputId(id)));
        description.inputs = inputs.map(Option::<&_>::copied).collect();
        for (id, (_, step)) in (0..).map(LoopId).zip(self.heads(steps)) {
            description.steps[step.0].head = Some(id);
            for variable in flow.replaced.get(&step).into_iter().flat_map(|all| all.keys()) {
                description.variables[variable.index()].replaced_at.push(id);
            }
        }
        let Some(stack) = stack else { return description };
        description.call_depth = counterpart(stack.depth);
        description.call_sites = counterpart(stack.sites);
        for record in records {
            let call = |call: &stack::CallRecord| {
                let slot = |&id| Some((id, counterpart(*stack.slots.get(&id)?)?));
                (call.before.0, call.saved.iter().filter_map(slot).collect())
            };
            description.procedures[record.id.0].calls = record.calls.iter().map(call).collect();
        }
        description
    }
}
