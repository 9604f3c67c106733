//! Addresses, as a base and a linear offset in bits, and the arithmetic that turns them into indices.
//!
//! That arithmetic never overflows a signed type, since that would count as the program's overflow.

use std::ops::Range;

use super::operation::{INSTANCE, ObjectId, PointerId};
use super::{Flow, build};
use crate::frontend::tree::Bits;
use crate::program::{Arithmetic, BinaryOperator, End, Expression, IntegerType, Type};

#[derive(Clone, Debug)]
pub struct Address {
    pub base: Base,
    pub offset: Linear,
    /// The member array that it points into, as offsets from the base.
    pub window: Option<Range<Bits>>,
    /// Whether it was cast to point to a struct. If it has left its member array, that is taken to be
    /// a struct around the array, as in `container_of`.
    pub is_recast: bool,
    /// Whether it is used to give an object its first value, which even a constant one takes.
    pub is_initial: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Base {
    /// The start of an object.
    Object(ObjectId),
    /// Where a pointer variable points.
    Pointer(PointerId),
}

#[derive(Clone, Debug, Default)]
pub struct Linear {
    pub constant: Bits,
    pub summands: Vec<Summand>,
}

#[derive(Clone, Debug)]
pub struct Summand {
    /// An integer whose evaluation has no hazard.
    pub index: Expression,
    pub scale: Bits,
    /// Set if the index is known to be at least zero and below this.
    pub bound: Option<i128>,
    /// Set if the index is an unsigned one made signed, as the address wraps: that unsigned one.
    pub unwrapped: Option<Expression>,
}

pub fn gcd(left: Bits, right: Bits) -> Bits {
    if right == 0 { left.abs() } else { gcd(right, left % right) }
}

impl Address {
    pub const NULL: Address = Address::at(Base::Object(ObjectId::NULL));

    pub const fn at(base: Base) -> Address {
        let offset = Linear { constant: 0, summands: Vec::new() };
        Address { base, offset, window: None, is_recast: false, is_initial: false }
    }

    pub fn moved(mut self, offset: &Linear) -> Address {
        self.offset.add(offset);
        self
    }
}

impl Linear {
    /// Constants are cut off here, far outside any object, so that sums of them cannot overflow.
    pub const FARTHEST: Bits = 1 << 96;

    pub fn fixed(constant: Bits) -> Linear {
        Linear { constant: constant.clamp(-Self::FARTHEST, Self::FARTHEST), summands: Vec::new() }
    }

    pub fn scaled(index: Expression, scale: Bits, bound: Option<i128>) -> Linear {
        match index {
            _ if scale == 0 => Linear::default(),
            // On the machine, a negative offset is held as a huge one.
            Expression::Constant(ty, value) if ty == build::unsigned(64) => {
                Linear::fixed(scale.saturating_mul((value as i64).into()))
            }
            Expression::Constant(_, value) => Linear::fixed(scale.saturating_mul(value)),
            _ => Linear {
                constant: 0,
                summands: vec![Summand { index, scale, bound, unwrapped: None }],
            },
        }
    }

    pub fn add(&mut self, other: &Linear) {
        self.constant += other.constant;
        self.summands.extend(other.summands.iter().cloned());
    }

    /// Replaces each index by what `change` makes of it, and folds those that become constants.
    pub fn rewrite(&mut self, change: impl Fn(&Expression) -> Expression) {
        for mut summand in std::mem::take(&mut self.summands) {
            summand.index = change(&summand.index);
            summand.unwrapped = summand.unwrapped.as_ref().map(&change);
            match summand.index {
                Expression::Constant(..) => {
                    self.add(&Linear::scaled(summand.index, summand.scale, None))
                }
                _ => self.summands.push(summand),
            }
        }
    }

    pub fn negated(mut self) -> Linear {
        self.constant = -self.constant;
        self.summands.iter_mut().for_each(|summand| summand.scale = -summand.scale);
        self
    }

    /// What any two of its values differ by a multiple of.
    pub fn stride(&self) -> Bits {
        self.summands.iter().fold(0, |stride, summand| gcd(stride, summand.scale))
    }

    /// Something positive that all its values are multiples of.
    pub fn unit(&self) -> Bits {
        gcd(self.stride(), self.constant).max(1)
    }

    /// Its least and greatest values, if they are known.
    pub fn extremes(&self) -> Option<(Bits, Bits)> {
        self.summands.iter().try_fold(
            (self.constant, self.constant),
            |(least, greatest), summand| {
                let reach = summand.scale.checked_mul(summand.bound? - 1)?;
                Some((least + reach.min(0), greatest + reach.max(0)))
            },
        )
    }
}

impl Flow {
    /// The type of offsets. On the machine it wraps, and a negative offset is a huge one.
    pub fn offset_type(&self) -> Type {
        if self.arithmetic == Arithmetic::Machine { build::unsigned(64) } else { Type::Integer }
    }

    /// The types of the components of a pointer.
    pub fn component_types(&self) -> [Type; 4] {
        [Type::INT, INSTANCE, self.offset_type(), self.offset_type()]
    }

    pub fn offset(&self, integer: Expression) -> Expression {
        build::convert(self.offset_type(), integer)
    }

    /// An offset, in a type in which a negative one is negative.
    pub fn signed_offset(&self, offset: Expression) -> Expression {
        match self.offset(offset) {
            offset if self.arithmetic != Arithmetic::Machine => offset,
            offset => build::convert(Type::Machine(IntegerType { bits: 64, signed: true }), offset),
        }
    }

    /// `(linear - origin) / stride`, where that division is known to be exact.
    pub fn quotient(&self, linear: &Linear, origin: Bits, stride: Bits) -> Expression {
        let constant = linear.constant - origin;
        let unit = gcd(gcd(linear.stride(), constant), stride);
        let reduce = |summand: &Summand| Summand { scale: summand.scale / unit, ..summand.clone() };
        let sum = self.sum(Linear {
            constant: constant / unit,
            summands: linear.summands.iter().map(reduce).collect(),
        });
        if unit == stride {
            return sum;
        }
        self.offset(build::with_constant(
            BinaryOperator::Divide,
            self.signed_offset(sum),
            stride / unit,
        ))
    }

    fn sum(&self, linear: Linear) -> Expression {
        if let (0, [Summand { index, scale: 1, .. }]) =
            (linear.constant, linear.summands.as_slice())
        {
            return index.clone();
        }
        let is_small = self.arithmetic == Arithmetic::Machine
            && linear.summands.iter().all(|summand| (1..=i32::MAX.into()).contains(&summand.scale))
            && linear
                .extremes()
                .is_some_and(|(least, greatest)| least >= 0 && greatest <= i32::MAX.into());
        let ty = if is_small { Type::INT } else { self.offset_type() };
        let sign =
            |factor: Bits| if factor < 0 { BinaryOperator::Subtract } else { BinaryOperator::Add };
        let sum = linear.summands.into_iter().fold(build::constant(ty, 0), |sum, summand| {
            let index = build::convert(ty, summand.index);
            let product =
                build::with_constant(BinaryOperator::Multiply, index, summand.scale.abs());
            build::binary(sign(summand.scale), sum, product)
        });
        build::with_constant(sign(linear.constant), sum, linear.constant.abs())
    }

    /// Compares two integers that are not negative, whatever their types.
    pub fn compare(
        &self,
        operator: BinaryOperator,
        left: Expression,
        right: Expression,
    ) -> Expression {
        let fits = |number: &Expression, ty: Type| match *number {
            Expression::Constant(_, value) => {
                build::constant(ty, value) == Expression::Constant(ty, value)
            }
            _ => build::is_lossless(number.ty(), ty),
        };
        let ty = match (left.ty(), right.ty()) {
            (ty, _) if fits(&right, ty) => ty,
            (_, ty) if fits(&left, ty) => ty,
            _ => self.offset_type(),
        };
        build::binary(operator, build::convert(ty, left), build::convert(ty, right))
    }

    /// Ends the run unless the index is at least zero and below the limit.
    pub fn require_index(&mut self, index: Expression, limit: Expression, end: End) {
        if index.ty().representation().is_none_or(|integer| integer.signed) {
            let is_natural = build::with_constant(BinaryOperator::GreaterOrEqual, index.clone(), 0);
            self.require(is_natural, end.clone());
        }
        self.require(self.compare(BinaryOperator::Less, index, limit), end);
    }
}
