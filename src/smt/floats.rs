//! Floating-point operations in Z3's IEEE 754 theory, from bits to bits.

use z3::Sort;
use z3::ast::{Ast, BV, Bool, Float, RoundingMode};

use crate::logic::FloatOperator;
use crate::program::{BinaryOperator, IntegerType, Type, UnaryOperator, operator};

pub(super) fn encode(operator: FloatOperator, operands: &[BV]) -> Option<BV> {
    let nearest = RoundingMode::round_nearest_ties_to_even();
    let ty = operator.operand_type();
    if let (FloatOperator::Convert(_, to), Type::Machine(integer)) = (operator, ty) {
        return to_bits(&from_integer(&operands[0], integer, to, &nearest)?, to);
    }
    let a = from_bits(&operands[0], ty)?;
    let result = match operator {
        FloatOperator::Unary(UnaryOperator::Negate, _) => a.unary_neg(),
        FloatOperator::Unary(UnaryOperator::Absolute, _) => a.unary_abs(),
        FloatOperator::Unary(UnaryOperator::SquareRoot, _) => a.sqrt_with_rounding_mode(&nearest),
        FloatOperator::Binary(operator, _) => {
            let b = from_bits(&operands[1], ty)?;
            match operator {
                BinaryOperator::Add => nearest.add(&a, &b),
                BinaryOperator::Subtract => nearest.sub(&a, &b),
                BinaryOperator::Multiply => nearest.mul(&a, &b),
                BinaryOperator::Divide => nearest.div(&a, &b),
                _ => return compare(operator, &a, &b).map(|holds| bit(&holds)),
            }
        }
        FloatOperator::Convert(_, Type::Machine(integer)) => {
            let (toward_zero, width) = (RoundingMode::round_towards_zero(), integer.bits.into());
            let whole = match integer.signed {
                true => a.to_sbv_with_rounding_mode(&toward_zero, width),
                false => a.to_ubv_with_rounding_mode(&toward_zero, width),
            };
            return Some(fits(&a, integer).ite(&whole, &BV::from_u64(0, width)));
        }
        FloatOperator::Converts(_, Type::Machine(integer)) => return Some(bit(&fits(&a, integer))),
        FloatOperator::Convert(_, to) if to.is_float() => {
            a.to_fp_with_rounding_mode(&nearest, &sort(to))
        }
        _ => return None,
    };
    to_bits(&result, operator.result_type())
}

fn compare(operator: BinaryOperator, a: &Float, b: &Float) -> Option<Bool> {
    Some(match operator {
        BinaryOperator::Equal => a.eq_fpa(b),
        BinaryOperator::NotEqual => a.eq_fpa(b).not(),
        BinaryOperator::Less => a.lt(b),
        BinaryOperator::LessOrEqual => a.le(b),
        BinaryOperator::Greater => a.gt(b),
        BinaryOperator::GreaterOrEqual => a.ge(b),
        _ => return None,
    })
}

fn fits(float: &Float, integer: IntegerType) -> Bool {
    let toward_zero = RoundingMode::round_towards_zero();
    let whole = float.round_to_integral_with_rounding_mode(&toward_zero);
    let whole = whole.to_fp_with_rounding_mode(&toward_zero, &Sort::double());
    let limit = 2f64.powi(i32::from(integer.bits) - i32::from(integer.signed));
    whole.ge(Float::from_f64(if integer.signed { -limit } else { 0.0 }))
        & whole.lt(Float::from_f64(limit))
}

fn bit(holds: &Bool) -> BV {
    holds.ite(&BV::from_u64(1, 1), &BV::from_u64(0, 1))
}

fn sort(ty: Type) -> Sort {
    if ty == Type::Float { Sort::float32() } else { Sort::double() }
}

/// Z3 leaves the bits of a NaN open, and `program::operator` does not.
fn to_bits(float: &Float, ty: Type) -> Option<BV> {
    let nan = u64::try_from(operator::from_float(ty, f64::NAN)).ok()?;
    Some(
        float
            .is_nan()
            .ite(&BV::from_u64(nan, ty.representation()?.bits.into()), &float.to_ieee_bv()),
    )
}

fn from_bits(bits: &BV, ty: Type) -> Option<Float> {
    let (context, sort) = (bits.get_ctx(), ty.is_float().then(|| sort(ty))?);
    // SAFETY: all the arguments are live and of this context, and the result is a float.
    unsafe {
        let raw = context.get_z3_context();
        let float = z3_sys::Z3_mk_fpa_to_fp_bv(raw, bits.get_z3_ast(), sort.get_z3_sort())?;
        Some(Float::wrap(context, float))
    }
}

fn from_integer(bits: &BV, from: IntegerType, to: Type, mode: &RoundingMode) -> Option<Float> {
    let (context, sort) = (bits.get_ctx(), sort(to));
    let convert =
        if from.signed { z3_sys::Z3_mk_fpa_to_fp_signed } else { z3_sys::Z3_mk_fpa_to_fp_unsigned };
    // SAFETY: all the arguments are live and of this context, and the result is a float.
    unsafe {
        let raw = context.get_z3_context();
        let float = convert(raw, mode.get_z3_ast(), bits.get_z3_ast(), sort.get_z3_sort())?;
        Some(Float::wrap(context, float))
    }
}
