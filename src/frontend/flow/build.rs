//! Makes expressions, folding what is constant. An operation that has a hazard is never folded away.

use crate::program::{
    BinaryOperator, Expression, IntegerType, Type, UnaryOperator, Value, VariableId, operator,
};
use BinaryOperator::*;
use Expression::{Binary, Cell, Conditional, Constant, Convert, Unary, Variable};

pub fn boolean(holds: bool) -> Expression {
    Constant(Type::INT, holds.into())
}

/// The integer that has the low bits of a number.
pub fn constant(ty: Type, value: Value) -> Expression {
    Constant(ty, ty.representation().map_or(value, |integer| integer.wrap(value)))
}

pub fn unsigned(bits: u8) -> Type {
    Type::Machine(IntegerType { bits, signed: false })
}

/// The signed integer that has the same bits.
pub fn signed(integer: Expression) -> Expression {
    match integer.ty() {
        Type::Machine(own) => convert(Type::Machine(IntegerType { signed: true, ..own }), integer),
        _ => integer,
    }
}

/// Whether every value of one integer type is a value of the other.
pub fn is_lossless(from: Type, to: Type) -> bool {
    match (from, to) {
        (Type::Machine(from), Type::Machine(to)) if from.signed == to.signed => {
            from.bits <= to.bits
        }
        (Type::Machine(from), Type::Machine(to)) => to.signed && from.bits < to.bits,
        (Type::Machine(_) | Type::Integer, Type::Integer) => true,
        _ => false,
    }
}

fn is_integer(ty: Type) -> bool {
    matches!(ty, Type::Machine(_) | Type::Integer)
}

/// Whether it is an `int` that can only be 0 or 1.
fn is_boolean(expression: &Expression) -> bool {
    match expression {
        Constant(Type::INT, 0 | 1) => true,
        Binary(operator, ..) => operator.is_comparison(),
        Conditional(_, then, otherwise) => is_boolean(then) && is_boolean(otherwise),
        _ => false,
    }
}

/// Whether a conversion of this operand keeps its value.
fn keeps_value(to: Type, operand: &Expression) -> bool {
    is_lossless(operand.ty(), to) || is_lossless(Type::BOOL, to) && is_boolean(operand)
}

pub fn convert(to: Type, operand: Expression) -> Expression {
    match operand {
        _ if operand.ty() == to => operand,
        Constant(from, value) => match operator::convert(from, to, value) {
            Ok(converted) => Constant(to, converted),
            Err(_) => Convert(to, Box::new(operand)),
        },
        Convert(middle, inner) if keeps_value(middle, &inner) => convert(to, *inner),
        _ => Convert(to, Box::new(operand)),
    }
}

pub fn unary(operator: UnaryOperator, operand: Expression) -> Expression {
    if let Constant(ty, value) = operand
        && let Ok(result) = operator::unary(operator, ty, value)
    {
        return Constant(Unary(operator, Box::new(operand)).ty(), result);
    }
    match (operator, operand) {
        (UnaryOperator::Reinterpret, Unary(UnaryOperator::Reinterpret, inner)) => *inner,
        (_, operand) => Unary(operator, Box::new(operand)),
    }
}

/// The `float` or `double` that has the low bits of an integer.
pub fn float_of_bits(ty: Type, bits: Expression) -> Expression {
    unary(UnaryOperator::Reinterpret, convert(ty.reinterpreted(), bits))
}

pub fn binary(operator: BinaryOperator, left: Expression, right: Expression) -> Expression {
    let ty = left.ty();
    match (operator, &left, &right) {
        (_, Constant(_, first), Constant(_, second)) => {
            match operator::binary(operator, ty, *first, *second) {
                Ok(result) => {
                    Constant(if operator.is_comparison() { Type::INT } else { ty }, result)
                }
                Err(_) => Expression::binary(operator, left, right),
            }
        }
        _ if !is_integer(ty) => Expression::binary(operator, left, right),
        (Add | Subtract | ShiftLeft | ShiftRight | Or | Xor, _, Constant(_, 0))
        | (Multiply | Divide, _, Constant(_, 1)) => left,
        (Add, Constant(_, 0), _) | (Multiply, Constant(_, 1), _) => right,
        (NotEqual, _, Constant(_, 0)) => truth(left),
        (Equal, _, Constant(_, 0)) => not(left),
        _ => Expression::binary(operator, left, right),
    }
}

/// Applies an operator to an integer and a constant of its type.
pub fn with_constant(operator: BinaryOperator, left: Expression, right: Value) -> Expression {
    let right = constant(left.ty(), right);
    binary(operator, left, right)
}

pub fn conditional(test: Expression, then: Expression, otherwise: Expression) -> Expression {
    match (condition(test), then, otherwise) {
        (Constant(_, 0), _, otherwise) => otherwise,
        (Constant(..), then, _) => then,
        (test, Constant(Type::INT, 1), Constant(_, 0)) => truth(test),
        (test, then, otherwise) if then == otherwise && !has_hazard(&test) => then,
        (test, then, otherwise) => Conditional(Box::new(test), Box::new(then), Box::new(otherwise)),
    }
}

pub fn and(left: Expression, right: Expression) -> Expression {
    conditional(left, truth(right), boolean(false))
}

pub fn or(left: Expression, right: Expression) -> Expression {
    conditional(left, boolean(true), truth(right))
}

pub fn all(conditions: impl IntoIterator<Item = Expression>) -> Expression {
    conditions.into_iter().fold(boolean(true), and)
}

/// -1, 0 or 1, in the type of the integer.
pub fn sign(integer: Expression) -> Expression {
    let [above, below] = [Greater, Less].map(|order| with_constant(order, integer.clone(), 0));
    convert(integer.ty(), conditional(below, constant(Type::INT, -1), above))
}

/// An integer that is zero just when the number is.
pub fn condition(number: Expression) -> Expression {
    match number {
        Convert(to, inner) if keeps_value(to, &inner) => condition(*inner),
        _ if is_integer(number.ty()) => number,
        _ => truth(number),
    }
}

/// `number != 0`.
pub fn truth(number: Expression) -> Expression {
    match number {
        Convert(to, inner) if keeps_value(to, &inner) => truth(*inner),
        _ if is_boolean(&number) => number,
        _ => compare_with_zero(NotEqual, number),
    }
}

/// `number == 0`.
pub fn not(number: Expression) -> Expression {
    match number {
        Convert(to, inner) if keeps_value(to, &inner) => not(*inner),
        // With a NaN, `a < b` and `a >= b` are both false.
        Binary(operator, left, right) if operator.is_comparison() && !left.ty().is_float() => {
            Binary(opposite(operator), left, right)
        }
        _ => compare_with_zero(Equal, number),
    }
}

fn compare_with_zero(operator: BinaryOperator, number: Expression) -> Expression {
    let zero = Constant(number.ty(), 0);
    match number {
        Constant(..) => binary(operator, number, zero),
        _ => Expression::binary(operator, number, zero),
    }
}

fn opposite(comparison: BinaryOperator) -> BinaryOperator {
    match comparison {
        Equal => NotEqual,
        Less => GreaterOrEqual,
        LessOrEqual => Greater,
        Greater => LessOrEqual,
        GreaterOrEqual => Less,
        _ => Equal,
    }
}

/// Whether evaluating it may be undefined.
pub fn has_hazard(expression: &Expression) -> bool {
    let mut found = false;
    expression.visit(&mut |part| found = found || is_hazardous(part));
    found
}

fn is_hazardous(operation: &Expression) -> bool {
    match operation {
        Convert(to, operand) => operator::conversion_has_hazard(operand.ty(), *to),
        Unary(unary, operand) => operator::unary_has_hazard(*unary, operand.ty()),
        Binary(binary, left, right) => {
            let right = if let Constant(_, value) = **right { Some(value) } else { None };
            operator::binary_has_hazard(*binary, left.ty(), right)
        }
        _ => false,
    }
}

pub fn for_each_read(expression: &Expression, found: &mut impl FnMut(VariableId)) {
    expression.visit(&mut |part| {
        if let Variable(_, variable) | Cell(_, variable, _) = part {
            found(*variable);
        }
    });
}

/// The number of operators and operands.
pub fn size(expression: &Expression) -> usize {
    let mut size = 0;
    expression.visit(&mut |_| size += 1);
    size
}

/// Rebuilds an expression with what `replace` gives for each variable and cell.
pub fn substitute(
    expression: &Expression,
    replace: &impl Fn(Expression) -> Expression,
) -> Expression {
    let part = |part: &Expression| substitute(part, replace);
    match expression {
        Constant(..) => expression.clone(),
        Variable(..) => replace(expression.clone()),
        Cell(ty, array, index) => replace(Cell(*ty, *array, Box::new(part(index)))),
        Convert(to, operand) => convert(*to, part(operand)),
        Unary(operator, operand) => unary(*operator, part(operand)),
        Binary(operator, left, right) => binary(*operator, part(left), part(right)),
        Conditional(test, then, otherwise) => conditional(part(test), part(then), part(otherwise)),
    }
}
