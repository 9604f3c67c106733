//! The types of scalars.

use dashu_int::IBig;

/// A scalar at run time. An integer is held as its value (an `unsigned __int128` as its bits), and
/// a float as its IEEE 754 bits.
pub type Value = i128;

/// The widths of `long` and of pointers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DataModel {
    /// 32 bits.
    Ilp32,
    /// 64 bits.
    #[default]
    Lp64,
}

/// What C's arithmetic types mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Arithmetic {
    /// As gcc on x86.
    #[default]
    Machine,
    /// As `Machine`, but signed arithmetic has exact results and never overflows. Inputs stay in
    /// the range of their C type, and narrowing conversions still wrap.
    UnboundedSigned,
    /// The paper's model: integer types but `_Bool` are ℤ, and floating types are ℝ.
    Ideal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Machine(IntegerType),
    Float,
    Double,
    /// ℤ.
    Integer,
    /// ℝ.
    Real,
}

/// A two's complement integer of 1 to 128 bits. Signed arithmetic that leaves it is undefined;
/// unsigned arithmetic and all conversions wrap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IntegerType {
    pub bits: u8,
    pub signed: bool,
}

impl Type {
    /// What holds a `_Bool`. C's conversion to it is a comparison with zero.
    pub const BOOL: Type = Type::Machine(IntegerType { bits: 1, signed: false });
    pub const INT: Type = Type::Machine(IntegerType { bits: 32, signed: true });

    #[inline]
    pub fn is_float(self) -> bool {
        matches!(self, Type::Float | Type::Double)
    }

    /// The machine integer that holds this type's values, or its bits for a float.
    pub fn representation(self) -> Option<IntegerType> {
        match self {
            Type::Machine(integer) => Some(integer),
            Type::Float => Some(IntegerType { bits: 32, signed: false }),
            Type::Double => Some(IntegerType { bits: 64, signed: false }),
            Type::Integer | Type::Real => None,
        }
    }

    /// For a float, the unsigned integer of its width, and the other way round.
    pub fn reinterpreted(self) -> Type {
        match self {
            Type::Machine(IntegerType { bits: 32, signed: false }) => Type::Float,
            Type::Machine(IntegerType { bits: 64, signed: false }) => Type::Double,
            _ => self.representation().map_or(self, Type::Machine),
        }
    }

    /// The number that a value of this type stands for; for a float, its bits.
    pub fn number(self, value: Value) -> IBig {
        match self.representation() {
            Some(IntegerType { signed: false, .. }) => IBig::from(value as u128),
            _ => IBig::from(value),
        }
    }

    /// The inverse of [`Type::number`], if the number is in range.
    pub fn value(self, number: &IBig) -> Option<Value> {
        let value = match self.representation() {
            Some(IntegerType { signed: false, .. }) => u128::try_from(number).ok()? as Value,
            _ => Value::try_from(number).ok()?,
        };
        self.representation().is_none_or(|integer| integer.wrap(value) == value).then_some(value)
    }
}

impl IntegerType {
    pub fn min(self) -> IBig {
        if self.signed { -(IBig::ONE << usize::from(self.bits - 1)) } else { IBig::ZERO }
    }

    pub fn max(self) -> IBig {
        (IBig::ONE << usize::from(self.bits - u8::from(self.signed))) - 1
    }

    /// The value of this type that has the same low bits.
    #[inline]
    pub fn wrap(self, value: Value) -> Value {
        let unused = 128 - u32::from(self.bits);
        let raised = value << unused;
        if self.signed { raised >> unused } else { (raised as u128 >> unused) as Value }
    }
}
