//! Terms as text, in the syntax that [`parse`](super::parse) reads.

use std::fmt;

use itertools::Itertools;

use super::{BitOperator, Kind, Sort, Term, float_syntax};
use crate::algebra::{Polynomial, Rational};

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(text) = float_syntax::write(*self) {
            return f.write_str(&text);
        }
        match self.kind() {
            Kind::Symbol(symbol, _) => symbol.fmt(f),
            Kind::Choice(condition, then, otherwise) => {
                write!(f, "({condition} ? {then} : {otherwise})")
            }
            Kind::Sum(polynomial) => f.write_str(&sum(polynomial)),
            Kind::Product(a, b) => write!(f, "({a}) * ({b})"),
            Kind::Quotient(a, b) => write!(f, "div({a}, {b})"),
            Kind::Modulo(a, b) => write!(f, "mod({a}, {b})"),
            Kind::Reciprocal(a) => write!(f, "(1 / ({a}))"),
            Kind::Floor(a) => write!(f, "floor({a})"),
            Kind::PowerOfTwo(a) => write!(f, "pow2({a})"),
            Kind::Bitwise(BitOperator::And, a, b) => write!(f, "and({a}, {b})"),
            Kind::Bitwise(BitOperator::Or, a, b) => write!(f, "or({a}, {b})"),
            Kind::Bitwise(BitOperator::Xor, a, b) => write!(f, "xor({a}, {b})"),
            Kind::Float(operator, operands) => {
                write!(f, "{operator:?}({})", operands.iter().format(", "))
            }
            Kind::Cell(array, index) => write!(f, "{array}[{index}]"),
            Kind::Uniform(value) => write!(f, "uniform({value})"),
            Kind::Table(value) => write!(f, "table({value})"),
            Kind::Store(array, index, value) => write!(f, "store({array}, {index}, {value})"),
            Kind::Truth(truth) => write!(f, "{truth}"),
            Kind::NonNegative(a) => comparison(f, *a, ">="),
            Kind::Zero(a) => comparison(f, *a, "=="),
            Kind::Not(inner) => match inner.kind() {
                Kind::NonNegative(a) => comparison(f, *a, "<"),
                Kind::Zero(a) => comparison(f, *a, "!="),
                _ => write!(f, "!({inner})"),
            },
            Kind::And(parts) => f.write_str(&parts.iter().map(grouped).join(" && ")),
            Kind::Or(parts) => f.write_str(&parts.iter().map(grouped).join(" || ")),
            Kind::ForAll(..) => {
                let variable = unused_placeholder(*self);
                write!(f, "forall({variable}, {})", self.instance(variable))
            }
        }
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A placeholder that reads like no symbol of the formula.
fn unused_placeholder(formula: Term) -> Term {
    let symbols = formula.subterms().filter(|term| term.is_symbol());
    let taken = symbols.map(|symbol| symbol.to_string()).collect_vec();
    let mut name = String::from("k");
    while taken.contains(&name) {
        name.push('_');
    }
    Term::bound(&name)
}

fn grouped(formula: &Term) -> String {
    match formula.kind() {
        Kind::And(_) | Kind::Or(_) => format!("({formula})"),
        _ => formula.to_string(),
    }
}

impl Term {
    /// Two numbers whose difference this is, as a person would compare them: the positive
    /// monomials on the left, and the rest, with the constant, on the right.
    pub fn sides(self) -> (Term, Term) {
        let polynomial = self.polynomial();
        let positive =
            polynomial.terms().iter().filter(|(m, c)| m.degree() > 0 && *c > Rational::ZERO);
        let left = Term::from(positive.cloned().collect::<Polynomial<Term>>());
        (left, left - self)
    }
}

fn comparison(f: &mut fmt::Formatter, difference: Term, relation: &str) -> fmt::Result {
    let (left, right) = difference.sides();
    let has_unit_offset =
        difference.sort() == Sort::Integer && right.polynomial().constant_term().is_one();
    match relation {
        ">=" if has_unit_offset => write!(f, "{left} > {}", right - 1),
        "<" if has_unit_offset => write!(f, "{left} <= {}", right - 1),
        _ => write!(f, "{left} {relation} {right}"),
    }
}

fn sum(polynomial: &Polynomial<Term>) -> String {
    let mut text = String::new();
    for (monomial, coefficient) in polynomial.terms() {
        let is_negative = *coefficient < Rational::ZERO;
        text += match (text.is_empty(), is_negative) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        let size = if is_negative { -coefficient } else { coefficient.clone() };
        let size = (!size.is_one() || monomial.degree() == 0).then(|| size.to_string());
        text += &size.into_iter().chain(monomial.factors().iter().map(Term::to_string)).join(" * ");
    }
    if text.is_empty() { "0".to_string() } else { text }
}
