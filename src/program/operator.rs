//! What each operator does to concrete values: gcc's arithmetic on x86, with SSE floats.
//!
//! `logic::semantics` says the same of symbolic values, and a property test holds both to gcc. The
//! interpreter has these functions inlined for each common type, which leaves a few instructions.

use super::{BinaryOperator, Hazard, IntegerType, Type, UnaryOperator, Value};

/// Why an operation has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Undefined(Hazard),
    /// An ideal number that a [`Value`] cannot hold, or a value that the run has no means to tell.
    Unrepresentable,
}

const OVERFLOW: Failure = Failure::Undefined(Hazard::SignedOverflow);
const INVALID_SHIFT: Failure = Failure::Undefined(Hazard::InvalidShift);

#[inline(always)]
pub fn unary(operator: UnaryOperator, ty: Type, operand: Value) -> Result<Value, Failure> {
    match (operator, ty) {
        (UnaryOperator::Reinterpret, _) => Ok(operand),
        (UnaryOperator::Negate, _) if ty.is_float() => Ok(from_float(ty, -to_float(ty, operand))),
        (UnaryOperator::Negate, _) => binary(BinaryOperator::Subtract, ty, 0, operand),
        (UnaryOperator::Complement, Type::Machine(integer)) => Ok(integer.wrap(!operand)),
        (UnaryOperator::Complement, _) => Ok(!operand),
        (_, Type::Machine(_) | Type::Integer | Type::Real) => Err(Failure::Unrepresentable),
        (UnaryOperator::SquareRoot, _) => Ok(from_float(ty, to_float(ty, operand).sqrt())),
        (UnaryOperator::Absolute, _) => Ok(from_float(ty, to_float(ty, operand).abs())),
    }
}

/// `ty` is the type of the left operand.
#[inline(always)]
pub fn binary(
    operator: BinaryOperator,
    ty: Type,
    left: Value,
    right: Value,
) -> Result<Value, Failure> {
    match ty {
        Type::Machine(integer) if integer.signed => {
            signed(operator, u32::from(integer.bits), left, right, |exact| {
                exact.filter(|&value| integer.wrap(value) == value).ok_or(OVERFLOW)
            })
        }
        Type::Machine(integer) => unsigned(operator, integer, left as u128, right as u128),
        Type::Float | Type::Double => floating(operator, ty, left, right),
        Type::Real if operator == BinaryOperator::Divide && right != 0 => {
            let whole = left.checked_div(right).filter(|quotient| quotient * right == left);
            whole.ok_or(Failure::Unrepresentable)
        }
        Type::Integer | Type::Real => signed(operator, UNBOUNDED_SHIFTS, left, right, |exact| {
            exact.ok_or(Failure::Unrepresentable)
        }),
    }
}

/// A shift of an unbounded integer is defined for counts below this, as for the widest C type.
pub const UNBOUNDED_SHIFTS: u32 = 128;

#[inline(always)]
pub fn convert(from: Type, to: Type, value: Value) -> Result<Value, Failure> {
    let is_unsigned = matches!(from, Type::Machine(IntegerType { signed: false, .. }));
    match to {
        _ if from == to => Ok(value),
        Type::Float | Type::Double if from.is_float() => Ok(from_float(to, to_float(from, value))),
        // Not by way of a double, which would round twice.
        Type::Float if is_unsigned => Ok((value as u128 as f32).to_bits().into()),
        Type::Float => Ok((value as f32).to_bits().into()),
        Type::Double if is_unsigned => Ok((value as u128 as f64).to_bits().into()),
        Type::Double => Ok((value as f64).to_bits().into()),
        Type::Machine(integer) if from.is_float() => truncate(to_float(from, value), integer),
        Type::Machine(integer) => Ok(integer.wrap(value)),
        _ if from.is_float() || (is_unsigned && value < 0) => Err(Failure::Unrepresentable),
        Type::Integer | Type::Real => Ok(value),
    }
}

/// Whether [`unary`] is undefined for some operand.
pub fn unary_has_hazard(operator: UnaryOperator, ty: Type) -> bool {
    operator == UnaryOperator::Negate && is_signed(ty)
}

/// Whether [`binary`] is undefined for some left operand, and for this right one or else for some.
pub fn binary_has_hazard(operator: BinaryOperator, ty: Type, right: Option<Value>) -> bool {
    use BinaryOperator::*;
    match operator {
        Add | Subtract | Multiply => is_signed(ty),
        Divide | Remainder => !ty.is_float() && !matches!(right, Some(1.. | ..-1)),
        ShiftLeft if is_signed(ty) => true,
        ShiftLeft | ShiftRight => {
            let bits = ty.representation().map_or(UNBOUNDED_SHIFTS, |integer| integer.bits.into());
            !right.is_some_and(|count| (0..bits.into()).contains(&count))
        }
        _ => false,
    }
}

/// Whether [`convert`] is undefined for some value.
pub fn conversion_has_hazard(from: Type, to: Type) -> bool {
    from.is_float() && matches!(to, Type::Machine(_) | Type::Integer)
}

fn is_signed(ty: Type) -> bool {
    matches!(ty, Type::Machine(IntegerType { signed: true, .. }))
}

/// `fit` judges an exact result, which is `None` past 128 bits.
#[inline(always)]
fn signed(
    operator: BinaryOperator,
    bits: u32,
    left: Value,
    right: Value,
    fit: impl Fn(Option<Value>) -> Result<Value, Failure>,
) -> Result<Value, Failure> {
    use BinaryOperator::*;
    match operator {
        Add => fit(left.checked_add(right)),
        Subtract => fit(left.checked_sub(right)),
        Multiply => fit(left.checked_mul(right)),
        Divide | Remainder if right == 0 => Err(Failure::Undefined(Hazard::DivisionByZero)),
        Divide => fit(left.checked_div(right)),
        Remainder => fit(left.checked_div(right)).map(|quotient| left - quotient * right),
        ShiftLeft | ShiftRight if !(0..Value::from(bits)).contains(&right) => Err(INVALID_SHIFT),
        ShiftLeft => fit(Some(left << right).filter(|shifted| shifted >> right == left)),
        ShiftRight => Ok(left >> right),
        And => Ok(left & right),
        Or => Ok(left | right),
        Xor => Ok(left ^ right),
        _ => Ok(compare(operator, left, right)),
    }
}

#[inline(always)]
fn unsigned(
    operator: BinaryOperator,
    integer: IntegerType,
    left: u128,
    right: u128,
) -> Result<Value, Failure> {
    use BinaryOperator::*;
    let result = match operator {
        Add => left.wrapping_add(right),
        Subtract => left.wrapping_sub(right),
        Multiply => left.wrapping_mul(right),
        Divide | Remainder if right == 0 => return Err(Failure::Undefined(Hazard::DivisionByZero)),
        Divide => left / right,
        Remainder => left % right,
        ShiftLeft | ShiftRight if right >= integer.bits.into() => return Err(INVALID_SHIFT),
        ShiftLeft => left << right,
        ShiftRight => left >> right,
        And => left & right,
        Or => left | right,
        Xor => left ^ right,
        _ => return Ok(compare(operator, left, right)),
    };
    Ok(integer.wrap(result as Value))
}

/// A double has over twice a float's precision, so a float's result rounds correctly through it.
#[inline(always)]
fn floating(
    operator: BinaryOperator,
    ty: Type,
    left: Value,
    right: Value,
) -> Result<Value, Failure> {
    let (left, right) = (to_float(ty, left), to_float(ty, right));
    match operator {
        BinaryOperator::Add => Ok(from_float(ty, left + right)),
        BinaryOperator::Subtract => Ok(from_float(ty, left - right)),
        BinaryOperator::Multiply => Ok(from_float(ty, left * right)),
        BinaryOperator::Divide => Ok(from_float(ty, left / right)),
        _ if operator.is_comparison() => Ok(compare(operator, left, right)),
        _ => Err(Failure::Unrepresentable),
    }
}

#[inline(always)]
fn compare<T: PartialOrd>(operator: BinaryOperator, left: T, right: T) -> Value {
    Value::from(match operator {
        BinaryOperator::Equal => left == right,
        BinaryOperator::Less => left < right,
        BinaryOperator::LessOrEqual => left <= right,
        BinaryOperator::Greater => left > right,
        BinaryOperator::GreaterOrEqual => left >= right,
        _ => left != right,
    })
}

fn truncate(float: f64, integer: IntegerType) -> Result<Value, Failure> {
    let whole = float.trunc();
    let limit = 2f64.powi(i32::from(integer.bits) - i32::from(integer.signed));
    match integer.signed {
        true if (-limit..limit).contains(&whole) => Ok(whole as Value),
        false if (0.0..limit).contains(&whole) => Ok(whole as u128 as Value),
        _ => Err(Failure::Undefined(Hazard::FloatConversion)),
    }
}

/// The number that the bits of a `float` or `double` stand for.
#[inline]
pub fn to_float(ty: Type, bits: Value) -> f64 {
    if ty == Type::Float { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits as u64) }
}

/// Rounds to the type and gives its bits. Every NaN becomes the same one.
#[inline]
pub fn from_float(ty: Type, float: f64) -> Value {
    match ty {
        Type::Float if float.is_nan() => 0x7fc0_0000,
        Type::Float => (float as f32).to_bits().into(),
        _ if float.is_nan() => 0x7ff8_0000_0000_0000,
        _ => float.to_bits().into(),
    }
}
