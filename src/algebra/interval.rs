//! Closed intervals with whole or infinite ends.

use dashu_base::{BitTest, UnsignedAbs};

use super::{Integer, Rational};

/// `None` is an infinite end.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Interval {
    pub low: Option<Integer>,
    pub high: Option<Integer>,
}

/// An end on the extended number line.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum End {
    Below,
    At(Integer),
    Above,
}

impl Interval {
    pub const ALL: Interval = Interval { low: None, high: None };

    pub fn between(low: impl Into<Integer>, high: impl Into<Integer>) -> Interval {
        Interval { low: Some(low.into()), high: Some(high.into()) }
    }

    /// The smallest interval that holds the number.
    pub fn around(number: &Rational) -> Interval {
        Interval::between(number.floor(), number.ceil())
    }

    /// Both ends, if they are finite.
    pub fn ends(&self) -> Option<(&Integer, &Integer)> {
        self.low.as_ref().zip(self.high.as_ref())
    }

    pub fn is_empty(&self) -> bool {
        self.ends().is_some_and(|(low, high)| low > high)
    }

    pub fn is_non_negative(&self) -> bool {
        self.low.as_ref().is_some_and(|low| *low >= Integer::ZERO)
    }

    pub fn is_negative(&self) -> bool {
        self.high.as_ref().is_some_and(|high| *high < Integer::ZERO)
    }

    pub fn contains(&self, number: &Integer) -> bool {
        self.low.as_ref().is_none_or(|low| low <= number)
            && self.high.as_ref().is_none_or(|high| number <= high)
    }

    pub fn is_within(&self, outer: &Interval) -> bool {
        outer.lower() <= self.lower() && self.upper() <= outer.upper()
    }

    /// The greatest absolute value.
    pub fn magnitude(&self) -> Option<Integer> {
        self.ends().map(|(low, high)| low.unsigned_abs().max(high.unsigned_abs()).into())
    }

    /// The bits that two's complement needs for every member.
    pub fn signed_width(&self) -> Option<usize> {
        let bits = |end: &Integer| if *end < Integer::ZERO { !end } else { end.clone() }.bit_len();
        self.ends().map(|(low, high)| bits(low).max(bits(high)) + 1)
    }

    pub fn hull(&self, other: &Interval) -> Interval {
        Interval::of(self.lower().min(other.lower()), self.upper().max(other.upper()))
    }

    pub fn intersection(&self, other: &Interval) -> Interval {
        Interval::of(self.lower().max(other.lower()), self.upper().min(other.upper()))
    }

    pub fn add(&self, other: &Interval) -> Interval {
        let sum = |a: &Option<Integer>, b: &Option<Integer>| Some(a.as_ref()? + b.as_ref()?);
        Interval { low: sum(&self.low, &other.low), high: sum(&self.high, &other.high) }
    }

    pub fn scale(&self, factor: &Rational) -> Interval {
        if factor.is_zero() {
            return Interval::between(0, 0);
        }
        let (low, high) = if *factor > Rational::ZERO {
            (&self.low, &self.high)
        } else {
            (&self.high, &self.low)
        };
        Interval {
            low: low.as_ref().map(|end| (factor * end).floor()),
            high: high.as_ref().map(|end| (factor * end).ceil()),
        }
    }

    pub fn multiply(&self, other: &Interval) -> Interval {
        let mut corners = [
            self.lower().times(&other.lower()),
            self.lower().times(&other.upper()),
            self.upper().times(&other.lower()),
            self.upper().times(&other.upper()),
        ];
        corners.sort();
        let [low, _, _, high] = corners;
        Interval::of(low, high)
    }

    pub fn power(&self, exponent: usize) -> Interval {
        let raise = |end: &Option<Integer>| end.as_ref().map(|end| end.pow(exponent));
        if exponent % 2 == 1 || self.is_non_negative() {
            Interval { low: raise(&self.low), high: raise(&self.high) }
        } else if self.is_negative() {
            Interval { low: raise(&self.high), high: raise(&self.low) }
        } else {
            Interval { low: Some(Integer::ZERO), high: raise(&self.magnitude()) }
        }
    }

    fn lower(&self) -> End {
        self.low.clone().map_or(End::Below, End::At)
    }

    fn upper(&self) -> End {
        self.high.clone().map_or(End::Above, End::At)
    }

    fn of(low: End, high: End) -> Interval {
        let finite = |end| if let End::At(number) = end { Some(number) } else { None };
        Interval { low: finite(low), high: finite(high) }
    }
}

impl End {
    fn times(&self, other: &End) -> End {
        let zero = End::At(Integer::ZERO);
        match (self, other) {
            (End::At(a), End::At(b)) => End::At(a * b),
            _ if *self == zero || *other == zero => zero,
            _ if (*self > zero) == (*other > zero) => End::Above,
            _ => End::Below,
        }
    }
}
