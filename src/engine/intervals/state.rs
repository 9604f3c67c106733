//! Abstract states, and what the program's actions do to them.

use std::cell::Cell;

use imbl::OrdMap;
use imbl::ordmap::DiffItem;

use super::values::{Comparison, Values, limits, tracked};
use crate::analysis::predicates::unconverted;
use crate::program::{Action, BinaryOperator, Expression, Type, UnaryOperator, VariableId};

/// A variable that is missing may have any value. States share what their paths have left alone.
#[derive(Clone, Default)]
pub struct State(pub OrdMap<VariableId, Values>);

#[derive(Default)]
pub struct Transfer {
    /// Whether some signed operation so far may have overflowed.
    pub may_overflow: Cell<bool>,
}

impl State {
    /// Each is compared with the one before it, so the cost is that of what their paths have changed.
    pub fn join(states: &[State]) -> Option<State> {
        let mut joined = states.first()?.0.clone();
        for pair in states.windows(2) {
            for variable in pair[0].differences(&pair[1]) {
                match joined.get(&variable).zip(pair[1].0.get(&variable)) {
                    Some((old, new)) => joined.insert(variable, old.join(new)),
                    None => joined.remove(&variable),
                };
            }
        }
        Some(State(joined))
    }

    pub fn differences(&self, other: &State) -> Vec<VariableId> {
        let variables = self.0.diff(&other.0).map(|difference| match difference {
            DiffItem::Add(&id, _) | DiffItem::Remove(&id, _) => id,
            DiffItem::Update { new: (&id, _), .. } => id,
        });
        variables.collect()
    }
}

impl Transfer {
    /// The state after the action, if a run can get past it.
    pub fn perform(&self, action: &Action, mut state: State) -> Option<State> {
        match action {
            Action::Assume(condition, flag) => return self.assume(condition, *flag, state),
            Action::Assign(variable, value) if tracked(value.ty()).is_some() => {
                let values = self.evaluate(value, &state);
                values.hull()?;
                state.0.insert(*variable, values);
            }
            _ => {
                action.expressions().for_each(|part| drop(self.evaluate(part, &state)));
                action.written().map(|variable| state.0.remove(&variable));
            }
        }
        Some(state)
    }

    /// The part of the state in which the expression's being non-zero equals the flag.
    fn assume(&self, expression: &Expression, flag: bool, mut state: State) -> Option<State> {
        let zero = Expression::Constant(expression.ty(), 0);
        let (operator, left, right) = match expression {
            Expression::Conditional(condition, then, otherwise) => {
                let arm = |(arm, taken): (&Expression, bool)| {
                    self.assume(arm, flag, self.assume(condition, taken, state.clone())?)
                };
                let arms = [(&**then, true), (otherwise, false)].into_iter().filter_map(arm);
                return State::join(&arms.collect::<Vec<_>>());
            }
            Expression::Binary(op, left, right) if op.is_comparison() => (*op, &**left, &**right),
            _ => (BinaryOperator::NotEqual, expression, &zero),
        };
        let comparison = Comparison::of(operator, flag);
        let (a, b) = (self.evaluate(left, &state), self.evaluate(right, &state));
        let narrowed = [a.filter(comparison, &b), b.filter(comparison.mirrored(), &a)];
        for ((side, old), new) in [(left, a), (right, b)].into_iter().zip(narrowed) {
            new.hull()?;
            // A conversion that keeps all of the variable's values is as good as none.
            if let inner @ &Expression::Variable(ty, variable) = unconverted(side)
                && tracked(ty).is_some()
                && new != old
                && self.evaluate(inner, &state) == old
            {
                state.0.insert(variable, new);
            }
        }
        Some(state)
    }

    fn evaluate(&self, expression: &Expression, state: &State) -> Values {
        let any = || Values::of([limits(expression.ty())]);
        let binary = |operator, a: Values, b: Values| {
            let (values, may_overflow) = match tracked(expression.ty()) {
                Some(ty) => a.binary(operator, ty, &b),
                None => (any(), matches!(expression.ty(), Type::Machine(wide) if wide.signed)),
            };
            self.may_overflow.update(|before| before || may_overflow);
            values
        };
        match expression {
            Expression::Constant(ty, _) if tracked(*ty).is_none() => any(),
            Expression::Constant(_, value) => Values::of([(*value, *value)]),
            Expression::Variable(_, variable) => state.0.get(variable).cloned().unwrap_or_else(any),
            Expression::Convert(ty, inner) if let Some(to) = tracked(*ty) => {
                self.evaluate(inner, state).convert(to)
            }
            Expression::Unary(UnaryOperator::Negate, inner) => {
                binary(BinaryOperator::Subtract, Values::of([(0, 0)]), self.evaluate(inner, state))
            }
            Expression::Cell(_, _, inner)
            | Expression::Convert(_, inner)
            | Expression::Unary(_, inner) => {
                self.evaluate(inner, state);
                any()
            }
            Expression::Binary(operator, left, right) => {
                let (a, b) = (self.evaluate(left, state), self.evaluate(right, state));
                if !operator.is_comparison() {
                    return binary(*operator, a, b);
                }
                let can_be = |outcome| a.filter(Comparison::of(*operator, outcome), &b).hull();
                Values::of([(can_be(false).is_none().into(), can_be(true).is_some().into())])
            }
            Expression::Conditional(condition, then, otherwise) => {
                let arm = |(arm, taken): (&Expression, bool)| {
                    Some(self.evaluate(arm, &self.assume(condition, taken, state.clone())?).0)
                };
                let arms = [(&**then, true), (otherwise, false)].into_iter().filter_map(arm);
                Values::of(arms.flatten())
            }
        }
    }
}
