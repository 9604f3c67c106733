//! The solver's floating-point operations against the interpreter's, on the values at which they
//! differ most easily.

use std::time::Duration;

use fastrand::Rng;

use super::seeds;
use crate::logic::{Domain, FloatOperator, Term};
use crate::program::{BinaryOperator, IntegerType, Type, UnaryOperator, Value, operator};
use crate::smt::{Encoding, Solver};

const LIMIT: Duration = Duration::from_secs(20);
/// The widths of integers and of significands, and the exponents at which floats end.
const EXPONENTS: [i32; 20] =
    [-1074, -1022, -149, -126, -1, 0, 1, 7, 8, 24, 25, 31, 32, 53, 54, 63, 64, 127, 128, 1023];

pub fn float_operator(random: &mut Rng) -> FloatOperator {
    use BinaryOperator::*;
    let (ty, other) =
        if random.bool() { (Type::Float, Type::Double) } else { (Type::Double, Type::Float) };
    let bits = random.choice([1, 3, 8, 32, 64, 128]).unwrap();
    let integer = Type::Machine(IntegerType { bits, signed: random.bool() });
    let unary = [UnaryOperator::Negate, UnaryOperator::Absolute, UnaryOperator::SquareRoot];
    let comparisons = [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual];
    match random.u8(..7) {
        0 => FloatOperator::Unary(random.choice(unary).unwrap(), ty),
        1 => FloatOperator::Binary(random.choice([Add, Subtract, Multiply, Divide]).unwrap(), ty),
        2 => FloatOperator::Binary(random.choice(comparisons).unwrap(), ty),
        3 => FloatOperator::Convert(ty, other),
        4 => FloatOperator::Convert(integer, ty),
        5 => FloatOperator::Convert(ty, integer),
        _ => FloatOperator::Converts(ty, integer),
    }
}

/// A value at or next to zero, a power of two, an infinity or a NaN.
pub fn operand(random: &mut Rng, ty: Type) -> Value {
    let (exponent, sign) = (random.choice(EXPONENTS).unwrap(), random.choice([-1, 1]).unwrap());
    let landmark = if ty.is_float() {
        let special = random.choice([0.0, f64::INFINITY, f64::NAN]).unwrap();
        let size = if random.u8(..4) == 0 { special } else { f64::from(exponent).exp2() };
        operator::from_float(ty, size * f64::from(sign))
    } else {
        Value::from(sign) << exponent.clamp(0, 127)
    };
    ty.representation().unwrap().wrap(landmark.wrapping_add(random.i128(-3..=3) / 2))
}

#[test]
fn the_encoding_of_floats_agrees_with_the_interpreter() {
    let mut decided = 0;
    for seed in seeds(40) {
        let mut random = Rng::with_seed(seed);
        let operator = float_operator(&mut random);
        let ty = operator.operand_type();
        let arity = if matches!(operator, FloatOperator::Binary(..)) { 2 } else { 1 };
        let symbols = ["a", "b"].map(|name| Term::symbol(name, Domain::of_type(ty)));
        let values = [(); 2].map(|()| Term::number(ty.number(operand(&mut random, ty))));
        let expected = Term::float(operator, &values[..arity]);
        let given = Term::all(symbols.iter().zip(values).map(|(a, value)| a.equals(value)));
        let mut solver = Solver::new(Encoding::BitVectors);
        solver.assert(given & Term::float(operator, &symbols[..arity]).equals(expected));
        let answer = solver.check(&[], LIMIT);
        assert!(!answer.is_unsatisfiable(), "seed {seed}: {operator:?}{values:?} = {expected}");
        decided += usize::from(answer.model().is_some());
    }
    assert!(decided > 0);
}
