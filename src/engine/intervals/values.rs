//! The abstract domain: the values that an integer may have, as a few or as an interval.

use itertools::{Itertools, iproduct};

use crate::program::operator::{self, Failure};
use crate::program::{BinaryOperator, Hazard, IntegerType, Type, Value};

/// Enough for the states of a small machine. A counter costs a sweep of its loop for each.
const MOST_LISTED: usize = 8;
const OVERFLOW: Failure = Failure::Undefined(Hazard::SignedOverflow);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Values {
    /// In ascending order. None at all means that no run gets here.
    Listed(Vec<Value>),
    /// More than can be listed, with both ends.
    Between(Value, Value),
}

/// The type, if its values are followed. Those of 64 bits leave room to calculate in a [`Value`].
pub fn tracked(ty: Type) -> Option<IntegerType> {
    if let Type::Machine(integer @ IntegerType { bits: ..=64, .. }) = ty {
        Some(integer)
    } else {
        None
    }
}

impl Values {
    pub fn of_type(ty: Type) -> Values {
        match tracked(ty) {
            Some(IntegerType { bits, signed }) => {
                let low = if signed { -1 << (bits - 1) } else { 0 };
                Values::between(low, low + (1 << bits) - 1)
            }
            None => Values::Between(Value::MIN, Value::MAX),
        }
    }

    pub fn between(low: Value, high: Value) -> Values {
        let is_short = high.saturating_sub(low) < MOST_LISTED as Value;
        if is_short { Values::Listed((low..=high).collect()) } else { Values::Between(low, high) }
    }

    pub fn listed(values: impl IntoIterator<Item = Value>) -> Values {
        let values = values.into_iter().sorted().dedup().collect_vec();
        match values[..] {
            [low, .., high] if values.len() > MOST_LISTED => Values::Between(low, high),
            _ => Values::Listed(values),
        }
    }

    /// The least and the greatest, if there are any.
    pub fn ends(&self) -> Option<(Value, Value)> {
        match self {
            Values::Listed(values) => Some((*values.first()?, *values.last()?)),
            Values::Between(low, high) => Some((*low, *high)),
        }
    }

    pub fn join(&self, other: &Values) -> Values {
        if let (Values::Listed(these), Values::Listed(those)) = (self, other) {
            return Values::listed(these.iter().chain(those).copied());
        }
        let ends = [self, other].into_iter().flat_map(Values::ends);
        let (low, high) = ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).expect("one has ends");
        Values::Between(low, high)
    }

    /// Those that stand in the relation to one of the others.
    pub fn filter(&self, comparison: BinaryOperator, others: &Values) -> Values {
        use BinaryOperator::*;
        let Some((least, most)) = others.ends() else { return others.clone() };
        let (low, high) = match comparison {
            Less => (Value::MIN, most - 1),
            LessOrEqual => (Value::MIN, most),
            Greater => (least + 1, Value::MAX),
            GreaterOrEqual => (least, Value::MAX),
            Equal => (least, most),
            _ => (Value::MIN, Value::MAX),
        };
        let is_excluded = |value: Value| comparison == NotEqual && (least, most) == (value, value);
        match *self {
            Values::Listed(ref values) => Values::listed(
                values.iter().copied().filter(|&v| (low..=high).contains(&v) && !is_excluded(v)),
            ),
            Values::Between(first, last) => Values::between(
                low.max(first + Value::from(is_excluded(first))),
                high.min(last - Value::from(is_excluded(last))),
            ),
        }
    }

    /// The results of a conversion between tracked types.
    pub fn convert(&self, to: IntegerType) -> Values {
        match *self {
            Values::Listed(ref values) => Values::listed(values.iter().map(|&v| to.wrap(v))),
            Values::Between(low, high) if to.wrap(low) == low && to.wrap(high) == high => {
                self.clone()
            }
            Values::Between(..) => Values::of_type(Type::Machine(to)),
        }
    }

    /// The results of an operator other than a comparison, and whether it may overflow.
    pub fn binary(
        &self,
        operator: BinaryOperator,
        ty: IntegerType,
        other: &Values,
    ) -> (Values, bool) {
        if let (Values::Listed(these), Values::Listed(those)) = (self, other) {
            let result = |(&a, &b)| operator::binary(operator, Type::Machine(ty), a, b);
            let results = iproduct!(these, those).map(result).collect_vec();
            let overflows = results.contains(&Err(OVERFLOW));
            return (Values::listed(results.into_iter().flatten()), overflows);
        }
        let all = Values::of_type(Type::Machine(ty));
        let ranges = self.ends().zip(other.ends());
        let Some((low, high)) = ranges.and_then(|(a, b)| exact_range(operator, a, b)) else {
            let is_bitwise =
                matches!(operator, BinaryOperator::And | BinaryOperator::Or | BinaryOperator::Xor);
            return (all, ty.signed && !is_bitwise);
        };
        let exact = Values::between(low, high);
        match ty.wrap(low) == low && ty.wrap(high) == high {
            true => (exact, false),
            // An overflow ends the run.
            false if ty.signed => (exact.filter(BinaryOperator::Equal, &all), true),
            false => (all, false),
        }
    }
}

/// Bounds on an operator's results over the integers, where that is easy.
fn exact_range(
    operator: BinaryOperator,
    (a, b): (Value, Value),
    (c, d): (Value, Value),
) -> Option<(Value, Value)> {
    use BinaryOperator::*;
    let at_corners = |apply: fn(Value, Value) -> Value| {
        iproduct!([a, b], [c, d]).map(|(x, y)| apply(x, y)).minmax().into_option()
    };
    match operator {
        Add => Some((a + c, b + d)),
        Subtract => Some((a - d, b - c)),
        Multiply => at_corners(Value::saturating_mul),
        Divide if c > 0 => at_corners(|x, y| x / y),
        Remainder if c > 0 => Some((a.clamp(1 - d, 0), b.clamp(0, d - 1))),
        ShiftRight if c >= 0 && d < 64 => at_corners(|x, y| x >> y),
        And if c >= 0 => Some((0, d)),
        And if a >= 0 => Some((0, b)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use BinaryOperator::*;

    fn members(values: &Values) -> Vec<Value> {
        match values {
            Values::Listed(listed) => listed.clone(),
            Values::Between(low, high) => (*low..=*high).collect(),
        }
    }

    #[test]
    fn operators_and_filters_lose_no_value() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..200 {
            let ty = IntegerType { bits: 5, signed: round % 2 == 0 };
            let [a, b] = [(); 2].map(|()| {
                let [x, y] = [(); 2].map(|()| ty.wrap(random.i128(..)));
                if random.bool() {
                    Values::listed([x, y])
                } else {
                    Values::between(x.min(y), x.max(y))
                }
            });
            let concrete = |operator, x, y| operator::binary(operator, Type::Machine(ty), x, y);
            for operator in [Add, Subtract, Multiply, Divide, Remainder, ShiftRight, And, Or] {
                let (results, may_overflow) = a.binary(operator, ty, &b);
                for (x, y) in iproduct!(members(&a), members(&b)) {
                    let is_covered = match concrete(operator, x, y) {
                        Ok(value) => members(&results).contains(&value),
                        Err(failure) => may_overflow || failure != OVERFLOW,
                    };
                    assert!(is_covered, "{x} {operator:?} {y}, in {a:?} and {b:?}");
                }
            }
            for comparison in [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual] {
                let kept = members(&a.filter(comparison, &b));
                for (x, y) in iproduct!(members(&a), members(&b)) {
                    assert!(kept.contains(&x) || concrete(comparison, x, y) == Ok(0));
                }
            }
        }
    }
}
