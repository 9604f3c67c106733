//! From a flow to a [`Program`], which keeps only the steps, variables and inputs that are used.

mod description;
mod heap;
mod names;
mod stack;
mod written;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::{Flow, Head, StepId, StepKind, build};
use super::tree::{DeclarationId, Unit};
use crate::program::description::Description;
use crate::program::{
    Action, Call, Edge, End, Expression, Graph, Input, InputId, Inventory, Loop, NodeId, Procedure,
    Program, SourceFile, Variable, VariableId,
};
pub use description::begin_description;
use names::Names;

/// How many of the latest declarations a loop lists as being in scope.
const LISTED_DECLARATIONS: usize = 256;

pub fn program(
    mut flow: Flow,
    unit: &Unit,
    files: Vec<SourceFile>,
    inventory: Inventory,
    description: Option<Description>,
) -> Program {
    let (records, stack) = stack::install(&mut flow, unit);
    let mut steps = flow.reachable();
    // A procedure that never returns still has an exit, and its calls still have their ends.
    let mut seen: FxHashSet<StepId> = steps.iter().copied().collect();
    let mut pending: Vec<StepId> = records.iter().map(|record| flow[record.id].exit).collect();
    while let Some(step) = pending.pop() {
        if seen.insert(step) {
            steps.push(step);
            pending.extend(flow[step].kind.successors());
        }
    }
    let mut emitter = Emitter::new(&flow, unit, &steps, &records);
    let variables = emitter.variables();
    let (inputs, loops) = (emitter.inputs(&steps), emitter.loops(&steps));
    let procedures = records.iter().map(|record| emitter.procedure(record)).collect();
    let (graph, start) = (emitter.graph(&steps), emitter.nodes[&flow.start]);
    let written = emitter.written(&steps, &records);
    let heap = emitter.heap();
    let description =
        description.map(|begun| Arc::new(emitter.complete(begun, &steps, &records, stack)));
    let assumptions = flow.assumptions.into_iter().collect();
    Program {
        graph,
        start,
        variables,
        inputs,
        loops,
        procedures,
        heap,
        files,
        externals: flow.externals,
        environment: flow.environment,
        assumptions,
        written,
        inventory,
        description,
    }
}

struct Emitter<'a> {
    flow: &'a Flow,
    unit: &'a Unit,
    names: Names,
    nodes: FxHashMap<StepId, NodeId>,
    /// The flow's variables that are used, in the order of their new ids.
    kept: Vec<VariableId>,
    renumbered: FxHashMap<VariableId, VariableId>,
    input_ids: FxHashMap<InputId, InputId>,
}

impl<'a> Emitter<'a> {
    fn new(
        flow: &'a Flow,
        unit: &'a Unit,
        steps: &[StepId],
        records: &[stack::Record],
    ) -> Emitter<'a> {
        let mut kept = Vec::new();
        for &step in steps {
            flow[step].kind.for_each_read(|variable| kept.push(variable));
            kept.extend(flow[step].kind.written());
        }
        for record in records {
            kept.extend(flow[record.id].parameters.iter().chain(&record.results));
        }
        // The first of several variables of one name keeps it: a global, or else an outer one.
        kept.sort_by_key(|&id| (flow[id].identity.context.map(|context| context.copy), id));
        kept.dedup();
        Emitter {
            flow,
            unit,
            names: Names::new(),
            nodes: steps
                .iter()
                .enumerate()
                .map(|(index, &step)| (step, NodeId::new(index)))
                .collect(),
            renumbered: kept.iter().copied().zip((0..).map(VariableId)).collect(),
            kept,
            input_ids: FxHashMap::default(),
        }
    }

    fn variables(&mut self) -> Vec<Variable> {
        let variable = |&id: &VariableId| {
            let (variable, identity) = (&self.flow[id], &self.flow[id].identity);
            let function =
                identity.context.map_or("static", |context| &self.unit[context.function].name);
            let name = match &identity.name {
                Some(name) => self.names.variable(name, function),
                None => self.names.numbered("$t"),
            };
            Variable {
                name,
                ty: variable.ty,
                is_array: variable.is_array,
                source: identity.source.clone(),
            }
        };
        self.kept.iter().map(variable).collect()
    }

    fn inputs(&mut self, steps: &[StepId]) -> Vec<Input> {
        let input = |&step: &StepId| match self.flow[step].kind {
            StepKind::Act(Action::Input(_, input), _) => Some(input),
            _ => None,
        };
        let mut used: Vec<InputId> = steps.iter().filter_map(input).collect();
        used.sort();
        self.input_ids = used.iter().copied().zip((0..).map(InputId)).collect();
        let inputs = used.iter().map(|id| &self.flow.inputs[id.index()]);
        inputs
            .map(|input| Input {
                name: self.names.numbered(&format!("{}.input", input.function)),
                ..input.clone()
            })
            .collect()
    }

    /// In the order of their [`LoopId`](crate::program::LoopId)s.
    fn heads(&self, steps: &[StepId]) -> Vec<(&'a Head, StepId)> {
        let flow = self.flow;
        let mut heads: Vec<(&Head, StepId)> =
            steps.iter().filter_map(|&step| Some((flow[step].head.as_deref()?, step))).collect();
        heads.sort_by_key(|(head, _)| head.order);
        heads
    }

    fn loops(&mut self, steps: &[StepId]) -> Vec<Loop> {
        let mut declared: FxHashMap<_, Vec<VariableId>> = FxHashMap::default();
        for id in &self.kept {
            let identity = &self.flow[*id].identity;
            if let (Some(declaration), Some(_)) = (identity.declaration, &identity.source) {
                let copy = identity.context.map(|context| context.copy);
                declared.entry((declaration, copy)).or_default().push(self.renumbered[id]);
            }
        }
        let heads = self.heads(steps);
        let describe = |(head, step): (&Head, StepId)| {
            let function = self.unit[head.context.function].name.clone();
            let keys = visible(self.unit, head.site.scope)
                .flat_map(|id| [(id, Some(head.context.copy)), (id, None)]);
            let mut in_scope: Vec<VariableId> =
                keys.filter_map(|key| declared.get(&key)).flatten().copied().collect();
            in_scope.sort();
            let name = self.names.numbered(&format!("{function}.loop"));
            Loop {
                name,
                head: self.nodes[&step],
                kind: head.kind,
                position: head.site.position,
                function,
                in_scope,
            }
        };
        heads.into_iter().map(describe).collect()
    }

    fn procedure(&self, record: &stack::Record) -> Procedure {
        let renumber =
            |variables: &[VariableId]| variables.iter().map(|id| self.renumbered[id]).collect();
        let call = |call: &stack::CallRecord| Call {
            before: self.nodes[&call.before],
            after: self.nodes[&call.after],
            arguments: call
                .site
                .arguments
                .iter()
                .map(|argument| self.expression(argument))
                .collect(),
            targets: renumber(&call.site.targets),
        };
        let procedure = &self.flow[record.id];
        let function = &self.unit[procedure.context.function];
        Procedure {
            // Each file can have a `static` function of this name.
            name: match function.linkage.private_to {
                Some(file) if self.unit.is_ambiguous(&function.name) => {
                    format!("{}@{}", function.name, file.0 + 1)
                }
                _ => function.name.clone(),
            },
            entry: self.nodes[&procedure.entry],
            exit: self.nodes[&procedure.exit],
            parameters: renumber(&procedure.parameters),
            results: renumber(&record.results),
            shared: renumber(&record.shared),
            calls: record.calls.iter().map(call).collect(),
        }
    }

    fn graph(&self, steps: &[StepId]) -> Graph {
        let mut graph = Graph::with_capacity(steps.len(), steps.len());
        for &step in steps {
            graph.add_node(match &self.flow[step].kind {
                StepKind::End(end) => {
                    let mut end = (**end).clone();
                    end.expressions_mut().for_each(|value| *value = self.expression(value));
                    Some(end)
                }
                kind => kind.successors().is_empty().then_some(End::Exit),
            });
        }
        for &step in steps {
            let (kind, position) = (&self.flow[step].kind, self.flow[step].position);
            for (next, holds) in kind.successors().iter().zip([true, false]) {
                let action = match kind {
                    StepKind::Act(action, _) => self.action(action),
                    StepKind::Branch(condition, _) => {
                        Action::Assume(self.expression(condition), holds)
                    }
                    _ => Action::Skip,
                };
                graph.add_edge(self.nodes[&step], self.nodes[next], Edge { action, position });
            }
        }
        graph
    }

    fn action(&self, action: &Action) -> Action {
        match action {
            Action::Assign(variable, value) => {
                Action::Assign(self.renumbered[variable], self.expression(value))
            }
            Action::Fill(array, value) => {
                Action::Fill(self.renumbered[array], self.expression(value))
            }
            Action::Input(variable, input) => {
                Action::Input(self.renumbered[variable], self.input_ids[input])
            }
            Action::Store { array, index, value } => Action::Store {
                array: self.renumbered[array],
                index: self.expression(index),
                value: self.expression(value),
            },
            Action::Skip | Action::Assume(..) => Action::Skip,
        }
    }

    fn expression(&self, expression: &Expression) -> Expression {
        build::substitute(expression, &|read| match read {
            Expression::Variable(ty, variable) => {
                Expression::Variable(ty, self.renumbered[&variable])
            }
            Expression::Cell(ty, array, index) => {
                Expression::Cell(ty, self.renumbered[&array], index)
            }
            other => other,
        })
    }
}

/// The declarations in a scope that no later one hides.
fn visible(unit: &Unit, latest: Option<DeclarationId>) -> impl Iterator<Item = DeclarationId> {
    let mut names = FxHashSet::default();
    let chain = std::iter::successors(latest, |&id| unit[id].previous).take(LISTED_DECLARATIONS);
    chain.filter(move |&id| names.insert(&unit[id].name))
}
