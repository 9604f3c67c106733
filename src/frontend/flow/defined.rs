//! The condition under which a step has no undefined behaviour. Evaluating the condition never has any.
//!
//! For `a / b` on unsigned numbers it is `b != 0`.

use super::StepKind;
use super::build::{
    all, and, binary, boolean, conditional, constant, convert, has_hazard, or, with_constant,
};
use crate::program::BinaryOperator::*;
use crate::program::Expression::{
    self, Binary, Cell, Conditional, Constant, Convert, Unary, Variable,
};
use crate::program::{BinaryOperator, Type, UnaryOperator, operator};

/// It holds only if the step meets no hazard. Near the limits of a type it may fail needlessly.
pub fn for_step(step: &StepKind) -> Expression {
    all(step.expressions().map(condition))
}

fn condition(expression: &Expression) -> Expression {
    match expression {
        _ if !has_hazard(expression) => boolean(true),
        Constant(..) | Variable(..) => boolean(true),
        Convert(to, float) if float.ty().is_float() && !to.is_float() => {
            and(condition(float), truncates((**float).clone(), *to))
        }
        Unary(UnaryOperator::Negate, inner) => {
            and(condition(inner), operates(Subtract, constant(inner.ty(), 0), (**inner).clone()))
        }
        Cell(_, _, inner) | Convert(_, inner) | Unary(_, inner) => condition(inner),
        Binary(operator, left, right) => {
            let own = operates(*operator, (**left).clone(), (**right).clone());
            all([condition(left), condition(right), own])
        }
        Conditional(test, then, otherwise) => and(
            condition(test),
            conditional((**test).clone(), condition(then), condition(otherwise)),
        ),
    }
}

fn truncates(float: Expression, to: Type) -> Expression {
    let Type::Machine(integer) = to else { return boolean(false) };
    let (ty, limit) = (float.ty(), 2f64.powi(i32::from(integer.bits) - i32::from(integer.signed)));
    let [low, high] = [if integer.signed { -limit } else { -1.0 }, limit]
        .map(|end| Constant(ty, operator::from_float(ty, end)));
    and(binary(Less, low, float.clone()), binary(Less, float, high))
}

fn operates(operator: BinaryOperator, left: Expression, right: Expression) -> Expression {
    let ty = left.ty();
    let signed = ty.representation().filter(|integer| integer.signed);
    let exact = |number| convert(Type::Integer, number);
    let is_valid = match operator {
        _ if ty.is_float() => return boolean(true),
        Divide | Remainder if signed.is_some() => {
            let least = constant(ty, 1 << signed.map_or(0, |integer| integer.bits - 1));
            let fits =
                or(binary(NotEqual, left, least), with_constant(NotEqual, right.clone(), -1));
            return and(right, fits);
        }
        Divide | Remainder => return or(right, boolean(false)),
        ShiftLeft | ShiftRight => {
            let bits = ty.representation().map_or(operator::UNBOUNDED_SHIFTS, |it| it.bits.into());
            let count = exact(right.clone());
            and(
                with_constant(GreaterOrEqual, count.clone(), 0),
                with_constant(Less, count, bits.into()),
            )
        }
        Add | Subtract | Multiply => boolean(true),
        _ => return boolean(true),
    };
    if signed.is_none() || operator == ShiftRight {
        return is_valid;
    }
    let result = binary(operator, exact(left), exact(right));
    and(is_valid, binary(Equal, exact(convert(ty, result.clone())), result))
}
