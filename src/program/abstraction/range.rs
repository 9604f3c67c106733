//! Interval arithmetic on the values of integers of up to 64 bits.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};

use crate::program::{BinaryOperator, IntegerType, Type, Value};

/// The least and the greatest value.
pub type Range = (Value, Value);

/// Types up to this width leave room to calculate in a [`Value`].
pub const WIDEST: u8 = 64;

/// The values of the type. For a wider one, only those that leave that room.
pub fn of_type(IntegerType { bits, signed }: IntegerType) -> Range {
    let most = (1 << WIDEST.min(bits - u8::from(signed))) - 1;
    (if signed { -most - Value::from(bits <= WIDEST) } else { 0 }, most)
}

/// The integer type that holds the type's values, or its bits. ℤ counts as a wide type, of whose
/// values only those in [`of_type`] are followed.
pub fn representation(ty: Type) -> Option<IntegerType> {
    ty.representation().or((ty == Type::Integer).then_some(IntegerType { bits: 128, signed: true }))
}

pub fn is_within(inner: Range, outer: Range) -> bool {
    outer.0 <= inner.0 && inner.1 <= outer.1
}

pub fn intersection(a: Range, b: Range) -> Option<Range> {
    Some((a.0.max(b.0), a.1.min(b.1))).filter(|(low, high)| low <= high)
}

pub fn hull(a: Range, b: Range) -> Range {
    (a.0.min(b.0), a.1.max(b.1))
}

/// The range, of values of the type, widened to the nearest thresholds. Each of those is a class by itself.
pub fn rounded((low, high): Range, thresholds: &BTreeSet<Value>, ty: IntegerType) -> Range {
    let (least, most) = of_type(ty);
    let below = thresholds.range(..=low).next_back().map(|&mark| mark + Value::from(mark < low));
    let above = thresholds.range(high..).next().map(|&mark| mark - Value::from(mark > high));
    (below.unwrap_or(least).max(least), above.unwrap_or(most).min(most))
}

/// Bounds on what the numbers wrap to in the type.
pub fn wrapped((low, high): Range, ty: IntegerType) -> Range {
    let is_unbroken = high.checked_sub(low) == Some(ty.wrap(high) - ty.wrap(low));
    if is_unbroken { (ty.wrap(low), ty.wrap(high)) } else { of_type(ty) }
}

/// Bounds on an operator's results over the integers, where that is easy.
pub fn exact(operator: BinaryOperator, (a, b): Range, (c, d): Range) -> Option<Range> {
    use BinaryOperator::*;
    let at_corners = |apply: fn(Value, Value) -> Option<Value>| {
        let corners: Option<Vec<Value>> =
            iproduct!([a, b], [c, d]).map(|(x, y)| apply(x, y)).collect();
        corners?.into_iter().minmax().into_option()
    };
    match operator {
        Add => Some((a + c, b + d)),
        Subtract => Some((a - d, b - c)),
        Multiply => at_corners(Value::checked_mul),
        Divide if c > 0 || d < 0 => at_corners(Value::checked_div),
        Remainder if c == d && c > 0 && a / c == b / c => Some((a % c, b % c)),
        Remainder if c > 0 => Some((a.clamp(1 - d, 0), b.clamp(0, d - 1))),
        ShiftLeft if c >= 0 && d < 64 => at_corners(|x, y| Some(x << y)),
        ShiftRight if c >= 0 && d < 64 => at_corners(|x, y| Some(x >> y)),
        And if c >= 0 => Some((0, d)),
        And if a >= 0 => Some((0, b)),
        And | Or | Xor => {
            let width = Value::BITS - b.max(d).max(!a).max(!c).leading_zeros();
            Some((if a.min(c) < 0 { -1 << width } else { 0 }, (1 << width) - 1))
        }
        _ => None,
    }
}
