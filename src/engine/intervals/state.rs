//! Abstract states, and what the program's actions do to them.

use std::cell::Cell;

use imbl::OrdMap;
use imbl::ordmap::DiffItem;

use super::values::{Values, tracked};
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
                values.ends()?;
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
    fn assume(&self, expression: &Expression, flag: bool, state: State) -> Option<State> {
        match expression {
            Expression::Conditional(condition, then, otherwise) => {
                let arm = |(arm, taken): (&Expression, bool)| {
                    self.assume(arm, flag, self.assume(condition, taken, state.clone())?)
                };
                let arms = [(&**then, true), (otherwise, false)].into_iter().filter_map(arm);
                State::join(&arms.collect::<Vec<_>>())
            }
            Expression::Binary(comparison, left, right) if comparison.is_comparison() => {
                let comparison = if flag { *comparison } else { negated(*comparison) };
                self.compare(comparison, left, right, state)
            }
            _ => {
                let comparison =
                    if flag { BinaryOperator::NotEqual } else { BinaryOperator::Equal };
                self.compare(
                    comparison,
                    expression,
                    &Expression::Constant(expression.ty(), 0),
                    state,
                )
            }
        }
    }

    fn compare(
        &self,
        comparison: BinaryOperator,
        left: &Expression,
        right: &Expression,
        mut state: State,
    ) -> Option<State> {
        let (a, b) = (self.evaluate(left, &state), self.evaluate(right, &state));
        if tracked(left.ty()).is_none() {
            return Some(state);
        }
        let sides =
            [(left, &a, a.filter(comparison, &b)), (right, &b, b.filter(mirrored(comparison), &a))];
        for (side, old, new) in sides {
            new.ends()?;
            // A conversion that keeps all of the variable's values is as good as none.
            if let Some(inner @ &Expression::Variable(ty, variable)) = Some(unconverted(side))
                && tracked(ty).is_some()
                && new != *old
                && self.evaluate(inner, &state).ends().is_some_and(|ends| fits(ends, side.ty()))
            {
                state.0.insert(variable, new);
            }
        }
        Some(state)
    }

    fn evaluate(&self, expression: &Expression, state: &State) -> Values {
        let any = || Values::of_type(expression.ty());
        let ty = tracked(expression.ty());
        match expression {
            Expression::Constant(_, value) => Values::listed([*value]),
            Expression::Variable(_, variable) => state.0.get(variable).cloned().unwrap_or_else(any),
            Expression::Convert(_, inner)
                if let Some(to) = ty.filter(|_| tracked(inner.ty()).is_some()) =>
            {
                self.evaluate(inner, state).convert(to)
            }
            Expression::Unary(UnaryOperator::Negate, inner) if !inner.ty().is_float() => {
                let zero = Expression::Constant(inner.ty(), 0);
                self.evaluate(
                    &Expression::binary(BinaryOperator::Subtract, zero, (**inner).clone()),
                    state,
                )
            }
            Expression::Cell(_, _, inner)
            | Expression::Convert(_, inner)
            | Expression::Unary(_, inner) => {
                self.evaluate(inner, state);
                any()
            }
            Expression::Binary(comparison, left, right) if comparison.is_comparison() => {
                let (a, b) = (self.evaluate(left, state), self.evaluate(right, state));
                let outcomes = [(negated(*comparison), 0), (*comparison, 1)].into_iter();
                let is_untracked = tracked(left.ty()).is_none();
                let possible =
                    outcomes.filter(|(c, _)| is_untracked || a.filter(*c, &b).ends().is_some());
                Values::listed(possible.map(|(_, outcome)| outcome))
            }
            Expression::Binary(operator, left, right) => {
                let (a, b) = (self.evaluate(left, state), self.evaluate(right, state));
                let (values, may_overflow) = match ty.filter(|_| tracked(right.ty()).is_some()) {
                    Some(ty) => a.binary(*operator, ty, &b),
                    None => (any(), matches!(left.ty(), Type::Machine(integer) if integer.signed)),
                };
                self.may_overflow.update(|before| before || may_overflow);
                values
            }
            Expression::Conditional(condition, then, otherwise) => {
                let arm = |arm: &Expression, taken: bool| match self.assume(
                    condition,
                    taken,
                    state.clone(),
                ) {
                    Some(state) => self.evaluate(arm, &state),
                    None => Values::listed([]),
                };
                arm(then, true).join(&arm(otherwise, false))
            }
        }
    }
}

/// The operand, if the expression is a conversion.
pub fn unconverted(expression: &Expression) -> &Expression {
    if let Expression::Convert(_, inner) = expression { inner } else { expression }
}

fn fits((low, high): (i128, i128), ty: Type) -> bool {
    tracked(ty).is_some_and(|ty| ty.wrap(low) == low && ty.wrap(high) == high)
}

fn negated(comparison: BinaryOperator) -> BinaryOperator {
    use BinaryOperator::*;
    match comparison {
        Equal => NotEqual,
        NotEqual => Equal,
        Less => GreaterOrEqual,
        LessOrEqual => Greater,
        Greater => LessOrEqual,
        _ => Less,
    }
}

fn mirrored(comparison: BinaryOperator) -> BinaryOperator {
    use BinaryOperator::*;
    match comparison {
        Less => Greater,
        LessOrEqual => GreaterOrEqual,
        Greater => Less,
        GreaterOrEqual => LessOrEqual,
        symmetric => symmetric,
    }
}
