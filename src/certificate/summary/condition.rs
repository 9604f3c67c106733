//! A summary as a condition for the graph's edges.
//!
//! The condition computes in ℤ and divides only by positive constants, so that evaluating it is
//! never undefined. A return could otherwise end harmlessly before its summary was tested.

use std::collections::BTreeMap;

use crate::algebra::Rational;
use crate::logic::{Kind, Term};
use crate::program::{BinaryOperator, Expression, Type, Value};

type Values = BTreeMap<Term, Expression>;

/// A term shares its parts and an expression does not, so a short text can unfold exponentially.
const MOST_OPERANDS: usize = 1 << 20;

/// Whether the formula's translation would fit in memory.
pub fn is_small(formula: Term) -> bool {
    operands(formula, &mut BTreeMap::new()) <= MOST_OPERANDS
}

/// The size of the term as a tree.
fn operands(term: Term, known: &mut BTreeMap<Term, usize>) -> usize {
    if let Some(&count) = known.get(&term) {
        return count;
    }
    let parts = match term.kind() {
        Kind::Sum(sum) => sum.terms().iter().flat_map(|(m, _)| m.factors()).copied().collect(),
        _ => term.children(),
    };
    let count = parts.into_iter().map(|part| operands(part, known)).fold(1, usize::saturating_add);
    known.insert(term, count);
    count
}

/// The formula with a value in place of each symbol. It comes to 0 or 1.
pub fn translate(formula: Term, values: &Values) -> Option<Expression> {
    let truth = |truth: bool| Expression::Constant(Type::INT, truth.into());
    let compare = |operator, term| {
        let zero = Expression::Constant(Type::Integer, 0);
        Some(Expression::binary(operator, number(term, values)?, zero))
    };
    let part = |&part: &Term| translate(part, values);
    match formula.kind() {
        Kind::Truth(holds) => Some(truth(*holds)),
        Kind::NonNegative(term) => compare(BinaryOperator::GreaterOrEqual, *term),
        Kind::Zero(term) => compare(BinaryOperator::Equal, *term),
        Kind::Not(inner) => Some(choose(part(inner)?, truth(false), truth(true))),
        Kind::And(parts) => parts
            .iter()
            .try_fold(truth(true), |all, next| Some(choose(all, part(next)?, truth(false)))),
        Kind::Or(parts) => parts
            .iter()
            .try_fold(truth(false), |any, next| Some(choose(any, truth(true), part(next)?))),
        _ => None,
    }
}

fn number(term: Term, values: &Values) -> Option<Expression> {
    use BinaryOperator::{Add, Multiply, Remainder};
    match *term.kind() {
        Kind::Symbol(..) => {
            Some(Expression::Convert(Type::Integer, values.get(&term)?.clone().into()))
        }
        Kind::Sum(ref polynomial) => {
            let mut sum = constant(&Rational::ZERO)?;
            for (monomial, coefficient) in polynomial.terms() {
                let mut product = constant(coefficient)?;
                for &atom in monomial.factors() {
                    product = Expression::binary(Multiply, product, number(atom, values)?);
                }
                sum = Expression::binary(Add, sum, product);
            }
            Some(sum)
        }
        Kind::Choice(test, then, otherwise) => Some(choose(
            translate(test, values)?,
            number(then, values)?,
            number(otherwise, values)?,
        )),
        Kind::Modulo(dividend, divisor) => {
            let modulus = constant(&divisor.as_constant().filter(|size| *size > Rational::ZERO)?)?;
            let signed = Expression::binary(Remainder, number(dividend, values)?, modulus.clone());
            let positive = Expression::binary(Add, signed, modulus.clone());
            Some(Expression::binary(Remainder, positive, modulus))
        }
        _ => None,
    }
}

fn constant(value: &Rational) -> Option<Expression> {
    let whole = Value::try_from(value.numerator()).ok().filter(|_| value.is_int())?;
    Some(Expression::Constant(Type::Integer, whole))
}

fn choose(test: Expression, then: Expression, otherwise: Expression) -> Expression {
    Expression::Conditional(test.into(), then.into(), otherwise.into())
}
