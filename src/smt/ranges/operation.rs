//! Interval arithmetic: the results that an operation can have on ranges of operands.
//!
//! Rounding keeps the order of numbers. So where a float operation is monotonic in each operand, its
//! results lie between those at the corners, and the interpreter's own arithmetic gives these.

use super::range::{Range, place_of_number, place_of_value, sign_bit, value_at};
use crate::logic::{BitOperator, FloatOperator};
use crate::program::{BinaryOperator, Type, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// A constant, a symbol, or a term of which only the range is known.
    Leaf,
    Not,
    All,
    Any,
    Choice,
    /// From here on, the operands are integers.
    AtMost,
    Equal,
    Add,
    Multiply,
    Quotient,
    Modulo,
    PowerOfTwo,
    Bitwise(BitOperator),
    /// The float of this type that has these bits.
    FromBits(Type),
    /// From here on, the operands have the given type.
    ToBits(Type),
    /// Of the comparisons, only `<` and `<=` are monotonic and may be used.
    Float(FloatOperator),
}

impl Operation {
    /// A range with all results, unless nothing is known. `are_same` says that the two operands
    /// always have the same value.
    pub fn image(self, mut operands: impl Iterator<Item = Range>, are_same: bool) -> Option<Range> {
        let a = operands.next()?;
        let mut next = || operands.next();
        let truth = |must: bool, may: bool| Range::new(must.into(), may.into());
        match self {
            Operation::Leaf => None,
            Operation::Not => Range::new(1 - a.high, 1 - a.low),
            Operation::All => Some(operands.fold(a, |a, b| each_end(a, b, i128::min))),
            Operation::Any => Some(operands.fold(a, |a, b| each_end(a, b, i128::max))),
            Operation::Choice => match (a, next()?, next()?) {
                (Range::TRUE, then, _) => Some(then),
                (Range::FALSE, _, otherwise) => Some(otherwise),
                (_, then, otherwise) => Some(then.hull(otherwise)),
            },
            Operation::AtMost => next().and_then(|b| truth(a.high <= b.low, a.low <= b.high)),
            Operation::Equal => {
                next().and_then(|b| truth(a == b && a.is_point(), a.intersection(b).is_some()))
            }
            Operation::Add => corners(a, next()?, i128::checked_add),
            Operation::Multiply => corners(a, next()?, i128::checked_mul),
            Operation::Quotient => {
                corners(a, next().filter(|b| b.low > 0)?, i128::checked_div_euclid)
            }
            Operation::Modulo => modulo(a, next().filter(|b| b.low > 0)?),
            Operation::PowerOfTwo if a.high < 127 => Range::around(a.ends().map(|n| 1 << n.max(0))),
            Operation::PowerOfTwo => None,
            Operation::Bitwise(operator) => bitwise(operator, a, next()?),
            Operation::FromBits(ty) => {
                let ends = a.cut(sign_bit(ty)).flat_map(Range::ends);
                Range::around(ends.map(|bits| place_of_value(ty, bits)))
            }
            Operation::ToBits(ty) => {
                Range::around(a.cut(0).flat_map(Range::ends).map(|place| value_at(ty, place)))
            }
            Operation::Float(operator) => float(operator, a, next(), are_same),
        }
    }
}

fn each_end(a: Range, b: Range, combine: fn(i128, i128) -> i128) -> Range {
    Range { low: combine(a.low, b.low), high: combine(a.high, b.high) }
}

fn corners(a: Range, b: Range, apply: fn(i128, i128) -> Option<i128>) -> Option<Range> {
    let at = |x| Some([apply(x, b.low)?, apply(x, b.high)?]);
    Range::around([at(a.low)?, at(a.high)?].into_iter().flatten())
}

fn modulo(a: Range, b: Range) -> Option<Range> {
    if corners(a, b, i128::checked_div_euclid)?.is_point() {
        corners(a, b, i128::checked_rem_euclid)
    } else {
        Range::new(0, b.high - 1)
    }
}

/// All values of a range have the leading bits that its ends share.
fn bitwise(operator: BitOperator, a: Range, b: Range) -> Option<Range> {
    let varying = |range: Range| {
        let differences = Some(range.low ^ range.high).filter(|&bits| bits >= 0)?;
        Some(i128::MAX >> (differences.leading_zeros() - 1))
    };
    let (in_a, in_b) = (varying(a)?, varying(b)?);
    let (least, most) = ((a.low & !in_a, b.low & !in_b), (a.low | in_a, b.low | in_b));
    match (operator, a.low ^ b.low) {
        (BitOperator::And, _) => Range::new(least.0 & least.1, most.0 & most.1),
        (BitOperator::Or, _) => Range::new(least.0 | least.1, most.0 | most.1),
        (BitOperator::Xor, one) => Range::new(one & !(in_a | in_b), one | in_a | in_b),
    }
}

fn float(operator: FloatOperator, a: Range, b: Option<Range>, are_same: bool) -> Option<Range> {
    let (from, to) = (operator.operand_type(), operator.result_type());
    // Outside the integer type a conversion gives zero, which is out of order.
    if matches!(operator, FloatOperator::Convert(_, Type::Machine(_)))
        && float(FloatOperator::Converts(from, to), a, None, false)? != Range::TRUE
    {
        return None;
    }
    // `x / x` is a NaN at zero and at infinity, and 1 in between.
    let is_diagonal = are_same && operator != FloatOperator::Binary(BinaryOperator::Divide, from);
    let (mut low, mut high) = (i128::MAX, i128::MIN);
    let (left, right) =
        (Corners::of(from, a), b.filter(|_| !is_diagonal).map(|b| Corners::of(from, b)));
    for x in left.values() {
        for y in right.as_ref().map_or(std::slice::from_ref(x), Corners::values) {
            let place = place_of_value(to, operator.compute(&[*x, *y])?);
            (low, high) = (low.min(place), high.max(place));
        }
    }
    Range::new(low, high)
}

/// The values at the ends of a range's negative part and of its positive part, and a NaN if it has
/// any. No operation tells one NaN from another.
#[derive(Default)]
struct Corners {
    values: [Value; 5],
    count: usize,
}

impl Corners {
    #[inline]
    fn of(ty: Type, range: Range) -> Corners {
        if !ty.is_float() {
            return Corners { values: [range.low, range.high, 0, 0, 0], count: 2 };
        }
        let (mut corners, infinity) = (Corners::default(), place_of_number(ty, f64::INFINITY));
        let mut add = |is_in: bool, place| {
            corners.values[corners.count] = value_at(ty, place);
            corners.count += usize::from(is_in);
        };
        let (low, high) = (range.low.max(-1 - infinity), range.high.min(infinity));
        add(low <= high, low);
        add(low < high, high);
        add(low < -1 && high > -1, -1);
        add(low < 0 && high > 0, 0);
        add(range != Range { low, high }, infinity + 1);
        corners
    }

    #[inline]
    fn values(&self) -> &[Value] {
        &self.values[..self.count]
    }
}
