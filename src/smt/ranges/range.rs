//! Ranges of integers and of floats.
//!
//! A value is given by its place in the order of its type. An integer is its own place. Floats are
//! in IEEE 754's total order, in which every pattern of bits has a place of its own:
//!
//! ```text
//! NaNs with a sign < -infinity < ... < -0.0 < 0.0 < ... < infinity < NaNs without
//! ```

use crate::program::{Type, Value, operator};

/// The places from `low` to `high`, of which there is at least one. A formula's values are 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: i128,
    pub high: i128,
}

/// The value of a float's sign bit. For another type, a number that no value reaches.
#[inline]
pub fn sign_bit(ty: Type) -> i128 {
    match ty {
        Type::Float => 1 << 31,
        Type::Double => 1 << 63,
        _ => i128::MAX,
    }
}

#[inline]
pub fn place_of_value(ty: Type, value: Value) -> i128 {
    if ty.is_float() && value >= sign_bit(ty) { sign_bit(ty) - 1 - value } else { value }
}

#[inline]
pub fn value_at(ty: Type, place: i128) -> Value {
    if ty.is_float() && place < 0 { sign_bit(ty) - 1 - place } else { place }
}

/// The place of the float that is nearest to the number, or of the integer towards zero.
#[inline]
pub fn place_of_number(ty: Type, number: f64) -> i128 {
    if ty.is_float() {
        place_of_value(ty, operator::from_float(ty, number))
    } else {
        number as i128
    }
}

/// It is exact for a float, and rounded for a large integer.
#[inline]
pub fn number_at(ty: Type, place: i128) -> f64 {
    if ty.is_float() { operator::to_float(ty, value_at(ty, place)) } else { place as f64 }
}

impl Range {
    pub const FALSE: Range = Range::point(0);
    pub const TRUE: Range = Range::point(1);
    pub const BOOLEAN: Range = Range { low: 0, high: 1 };

    #[inline]
    pub fn new(low: i128, high: i128) -> Option<Range> {
        (low <= high).then_some(Range { low, high })
    }

    pub const fn point(place: i128) -> Range {
        Range { low: place, high: place }
    }

    /// All floats of the type.
    pub fn of_floats(ty: Type) -> Range {
        Range { low: -sign_bit(ty), high: sign_bit(ty) - 1 }
    }

    /// The least range with these places, unless there are none.
    pub fn around(places: impl IntoIterator<Item = i128>) -> Option<Range> {
        places.into_iter().map(Range::point).reduce(Range::hull)
    }

    #[inline]
    pub fn is_point(self) -> bool {
        self.low == self.high
    }

    #[inline]
    pub fn is_within(self, other: Range) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    #[inline]
    pub fn hull(self, other: Range) -> Range {
        Range { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    #[inline]
    pub fn intersection(self, other: Range) -> Option<Range> {
        Range::new(self.low.max(other.low), self.high.min(other.high))
    }

    /// The parts before the place and from it on, as far as they have values.
    pub fn cut(self, place: i128) -> impl Iterator<Item = Range> + Clone {
        let before = (self.low < place).then(|| Range { high: self.high.min(place - 1), ..self });
        before.into_iter().chain(Range::new(self.low.max(place), self.high))
    }

    pub fn ends(self) -> impl Iterator<Item = i128> + Clone {
        [self.low, self.high].into_iter().take(if self.is_point() { 1 } else { 2 })
    }

    /// The ends as numbers, unless there is an infinity or a NaN in the range.
    #[inline]
    pub fn finite(self, ty: Type) -> Option<[f64; 2]> {
        let ends = [self.low, self.high].map(|place| number_at(ty, place));
        ends.iter().all(|end| end.is_finite()).then_some(ends)
    }
}
