//! Floating-point operations, on the integers of their operands' bits.

use super::{Domain, Kind, Term};
use crate::program::operator::Failure;
use crate::program::{BinaryOperator, Type, UnaryOperator, Value, operator};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatOperator {
    Unary(UnaryOperator, Type),
    /// A comparison gives 0 or 1.
    Binary(BinaryOperator, Type),
    /// From the first type to the second; zero where that is undefined.
    Convert(Type, Type),
    /// 1 where that conversion is defined, and 0 elsewhere.
    Converts(Type, Type),
}

impl FloatOperator {
    #[inline]
    pub fn operand_type(self) -> Type {
        match self {
            Self::Unary(_, ty) | Self::Binary(_, ty) => ty,
            Self::Convert(ty, _) | Self::Converts(ty, _) => ty,
        }
    }

    #[inline]
    pub fn result_type(self) -> Type {
        match self {
            Self::Binary(operator, _) if operator.is_comparison() => Type::BOOL,
            Self::Converts(..) => Type::BOOL,
            Self::Unary(_, ty) | Self::Binary(_, ty) | Self::Convert(_, ty) => ty,
        }
    }

    /// `None` where the interpreter has no answer, which is not to say that C has none.
    #[inline]
    pub fn compute(self, operands: &[Value]) -> Option<Value> {
        let result = match self {
            Self::Unary(unary, ty) => operator::unary(unary, ty, operands[0]),
            Self::Binary(binary, ty) => operator::binary(binary, ty, operands[0], operands[1]),
            Self::Convert(from, to) => operator::convert(from, to, operands[0]),
            Self::Converts(from, to) => operator::convert(from, to, operands[0]).map(|_| 1),
        };
        match result {
            Ok(value) => Some(value),
            Err(Failure::Undefined(_)) => Some(0),
            Err(Failure::Unrepresentable) => None,
        }
    }
}

impl Term {
    /// The float of the type that is nearest to the number.
    pub fn float_constant(ty: Type, number: f64) -> Term {
        Term::number(operator::from_float(ty, number))
    }

    /// The formula that a comparison of this float with another holds.
    pub fn compare_floats(self, comparison: BinaryOperator, ty: Type, other: Term) -> Term {
        !Term::float(FloatOperator::Binary(comparison, ty), &[self, other]).equals(0)
    }

    /// The inverse of [`Term::compare_floats`].
    pub fn as_float_comparison(self) -> Option<(Term, BinaryOperator, Type, Term)> {
        match *self.negated()?.as_zero()?.kind() {
            Kind::Float(FloatOperator::Binary(operator, ty), ref operands) => {
                operator.is_comparison().then(|| (operands[0], operator, ty, operands[1]))
            }
            _ => None,
        }
    }

    /// Operands wrap into their type.
    pub fn float(operator: FloatOperator, operands: &[Term]) -> Term {
        let ty = operator.operand_type();
        let fit = |&operand: &Term| ty.representation().map_or(operand, |bits| operand.wrap(bits));
        let mut operands: Vec<Term> = operands.iter().map(fit).collect();
        // With one NaN for all results, these are commutative to the bit.
        if matches!(
            operator,
            FloatOperator::Binary(BinaryOperator::Add | BinaryOperator::Multiply, _)
        ) && operands.iter().all(|operand| operand.as_constant().is_none())
        {
            operands.sort();
        }
        let values: Option<Vec<Value>> =
            operands.iter().map(|operand| ty.value(&operand.as_integer()?)).collect();
        let result = operator.result_type();
        match values.and_then(|values| operator.compute(&values)) {
            Some(value) => Term::number(result.number(value)),
            None => Term::intern(Kind::Float(operator, operands), |_| Domain::of_type(result)),
        }
    }
}
