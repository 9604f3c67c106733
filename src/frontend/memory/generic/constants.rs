//! Finds the variables that hold one constant in all the code that can run, and puts it in their place.
//!
//! This is sparse conditional constant propagation, with one value for each variable.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::frontend::flow::operation::Operation;
use crate::frontend::flow::{Flow, StepId, StepKind, Uses, build};
use crate::program::{Action, Expression, Value, VariableId};

/// What the steps so far write to each variable: one constant, or `None` for anything.
#[derive(Default)]
struct Values(FxHashMap<VariableId, Option<Value>>);

pub fn propagate(flow: &mut Flow) {
    let (values, steps) = find(flow);
    for step in steps {
        let kind = &mut flow[step].kind;
        kind.rewrite(|expression| values.substitute(expression));
        match kind {
            StepKind::Branch(Expression::Constant(_, holds), next) => {
                *kind = StepKind::Jump(next[usize::from(*holds == 0)])
            }
            StepKind::Memory(operation, _) => operation.rewrite(|it| values.substitute(it)),
            _ => {}
        }
    }
}

/// Also gives the steps that can run.
fn find(flow: &Flow) -> (Values, Vec<StepId>) {
    let (mut values, unread) = (Values::default(), unread_inputs(flow));
    values.0.extend(flow.procedures.iter().flat_map(|it| &it.parameters).map(|&id| (id, None)));
    // An operand that ends the run must not hide what the others would do in another order.
    let mut others: FxHashMap<StepId, Vec<StepId>> = FxHashMap::default();
    for group in &flow.unordered {
        others.entry(group[0].start).or_default().extend(group.iter().map(|it| it.start));
    }
    loop {
        let (mut steps, mut pending, mut has_changed) = (Vec::new(), vec![flow.start], false);
        let mut is_seen = vec![false; flow.steps.len()];
        while let Some(step) = pending.pop() {
            if std::mem::replace(&mut is_seen[step.0], true) {
                continue;
            }
            steps.push(step);
            let kind = &flow[step].kind;
            for &variable in kind.written().iter().filter(|_| !unread.contains(&step)) {
                has_changed |= values.write(variable, values.result(kind));
            }
            pending.extend(others.get(&step).into_iter().flatten().rev());
            match kind {
                StepKind::Branch(condition, next) if let Some(holds) = values.of(condition) => {
                    pending.push(next[usize::from(holds == 0)])
                }
                StepKind::Call(call, next) => pending.extend([*next, flow[call.procedure].entry]),
                _ => pending.extend(kind.successors()),
            }
        }
        if !has_changed {
            return (values, steps);
        }
    }
}

/// The steps that give a local a value that is never read, as in `int size; size = 4;`.
fn unread_inputs(flow: &Flow) -> FxHashSet<StepId> {
    let (mut uses, mut unread) = (Uses::of(flow), FxHashSet::default());
    for variable in (0..flow.variables.len() as u32).map(VariableId) {
        let is_input =
            |step: &StepId| matches!(flow[*step].kind, StepKind::Act(Action::Input(..), _));
        let (inputs, others): (Vec<StepId>, Vec<StepId>) =
            uses.writers[variable.index()].iter().copied().partition(is_input);
        let is_local = flow[variable].identity.context.is_some();
        if is_local
            && !inputs.is_empty()
            && !others.is_empty()
            && uses.trace(flow, variable).is_some()
        {
            let is_read = |step: &StepId| uses.is_live(variable, flow[*step].kind.successors()[0]);
            unread.extend(inputs.into_iter().filter(|step| !is_read(step)));
        }
    }
    unread
}

impl Values {
    /// Says whether that changes what is known.
    fn write(&mut self, variable: VariableId, value: Option<Value>) -> bool {
        let known = self.0.get(&variable).copied();
        let joined = value.filter(|_| known.is_none_or(|known| known == value));
        self.0.insert(variable, joined) != Some(joined)
    }

    /// The constant that a step writes, if it is one.
    fn result(&self, kind: &StepKind) -> Option<Value> {
        match kind {
            StepKind::Act(Action::Assign(_, value), _) => self.of(value),
            StepKind::Memory(operation, _) => match &**operation {
                Operation::Distance(_, to, from, size) if to.base == from.base => {
                    let is_fixed = to.offset.summands.is_empty() && from.offset.summands.is_empty();
                    let count = (to.offset.constant - from.offset.constant) / size;
                    Some(count).filter(|&count| is_fixed && i32::try_from(count).is_ok())
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn of(&self, expression: &Expression) -> Option<Value> {
        if let Expression::Constant(_, value) = self.substitute(expression) {
            Some(value)
        } else {
            None
        }
    }

    fn substitute(&self, expression: &Expression) -> Expression {
        build::substitute(expression, &|read| match read {
            Expression::Variable(ty, id) if let Some(&Some(value)) = self.0.get(&id) => {
                Expression::Constant(ty, value)
            }
            _ => read,
        })
    }
}
