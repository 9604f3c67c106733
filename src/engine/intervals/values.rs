//! The abstract domain: the values that an integer may have, as a few intervals.
//!
//! If `x` is in 0..=9, the test `x != 5` leaves 0..=4 and 6..=9.

use itertools::{Itertools, iproduct};

use crate::program::abstraction::range::{self, Range};
use crate::program::operator::{self, Failure};
use crate::program::{BinaryOperator, Hazard, IntegerType, Type, Value};

/// Enough for the states of a small machine. An operator costs the square of this.
const MOST_INTERVALS: usize = 8;
const OVERFLOW: Failure = Failure::Undefined(Hazard::SignedOverflow);

/// In ascending order, with gaps between them. None at all means that no run gets here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Values(pub Vec<Range>);

/// A comparison, as whether it holds of a left side that is less, equal and greater.
#[derive(Clone, Copy)]
pub struct Comparison([bool; 3]);

impl Comparison {
    /// That the operator has this outcome.
    pub fn of(operator: BinaryOperator, outcome: bool) -> Comparison {
        let holds = |left| operator::binary(operator, Type::INT, left, 0) == Ok(outcome.into());
        Comparison([-1, 0, 1].map(holds))
    }

    pub fn mirrored(mut self) -> Comparison {
        self.0.reverse();
        self
    }
}

/// The type, if its values are followed.
pub fn tracked(ty: Type) -> Option<IntegerType> {
    ty.representation().filter(|integer| !ty.is_float() && integer.bits <= range::WIDEST)
}

pub fn limits(ty: Type) -> Range {
    tracked(ty).map_or((Value::MIN, Value::MAX), range::of_type)
}

impl Values {
    /// The union of the intervals, or their hull if that has too many.
    pub fn of(intervals: impl IntoIterator<Item = Range>) -> Values {
        let sorted = intervals.into_iter().filter(|(low, high)| low <= high).sorted();
        let merge = |a: Range, b: Range| {
            if b.0 <= a.1.saturating_add(1) { Ok((a.0, a.1.max(b.1))) } else { Err((a, b)) }
        };
        let union = Values(sorted.coalesce(merge).collect());
        if union.0.len() > MOST_INTERVALS { Values::of(union.hull()) } else { union }
    }

    pub fn hull(&self) -> Option<Range> {
        Some((self.0.first()?.0, self.0.last()?.1))
    }

    pub fn members(&self) -> impl Iterator<Item = Value> + Clone {
        self.0.iter().flat_map(|&(low, high)| low..=high)
    }

    pub fn join(&self, other: &Values) -> Values {
        Values::of(self.0.iter().chain(&other.0).copied())
    }

    /// Those that compare so with one of the others.
    pub fn filter(&self, comparison: Comparison, others: &Values) -> Values {
        let Some((least, most)) = others.hull() else { return others.clone() };
        let parts = [&[(Value::MIN, most - 1)], &others.0[..], &[(least + 1, Value::MAX)]];
        let allowed = parts.into_iter().zip(comparison.0).filter(|(_, holds)| *holds);
        let pairs = allowed.flat_map(|(part, _)| part).cartesian_product(&self.0);
        Values::of(pairs.map(|(a, b)| (a.0.max(b.0), a.1.min(b.1))))
    }

    pub fn convert(&self, to: IntegerType) -> Values {
        Values::of(self.0.iter().map(|&part| range::wrapped(part, to)))
    }

    /// The results of an operator other than a comparison, and whether it may overflow.
    pub fn binary(&self, op: BinaryOperator, ty: IntegerType, other: &Values) -> (Values, bool) {
        let ((least, most), mut may_overflow) = (limits(Type::Machine(ty)), false);
        let results = Values::of(iproduct!(&self.0, &other.0).filter_map(|(&a, &b)| {
            if a.0 == a.1 && b.0 == b.1 {
                let result = operator::binary(op, Type::Machine(ty), a.0, b.0);
                may_overflow |= result == Err(OVERFLOW);
                return result.ok().map(|value| (value, value));
            }
            let (low, high) = range::exact(op, a, b).unwrap_or((Value::MIN, Value::MAX));
            let fits = least <= low && high <= most;
            may_overflow |= ty.signed && !fits;
            // An overflow ends the run, while an unsigned result wraps around.
            Some(if fits || ty.signed { (low.max(least), high.min(most)) } else { (least, most) })
        }));
        (results, may_overflow)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use BinaryOperator::*;

    #[test]
    fn operators_and_filters_lose_no_value() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..200 {
            let ty = IntegerType { bits: 5, signed: round % 2 == 0 };
            let [a, b] = [(); 2].map(|()| {
                let [x, y] = [(); 2].map(|()| ty.wrap(random.i128(..)));
                Values::of([(x, x), (y, if random.bool() { x.max(y) } else { y })])
            });
            for (x, y) in iproduct!(a.members(), b.members()) {
                let concrete = |operator| operator::binary(operator, Type::Machine(ty), x, y);
                for op in
                    [Add, Subtract, Multiply, Divide, Remainder, ShiftLeft, ShiftRight, And, Or]
                {
                    let (results, may_overflow) = a.binary(op, ty, &b);
                    let is_covered = match concrete(op) {
                        Ok(value) => results.members().contains(&value),
                        Err(failure) => may_overflow || failure != OVERFLOW,
                    };
                    assert!(is_covered, "{x} {op:?} {y}, in {a:?} and {b:?}");
                }
                for op in [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual] {
                    let outcome = Comparison::of(op, concrete(op) == Ok(1));
                    assert!(a.filter(outcome, &b).members().contains(&x));
                    assert!(b.filter(outcome.mirrored(), &a).members().contains(&y));
                }
            }
        }
    }
}
