//! Chooses where to instantiate a quantified formula: where its reads of an array meet other reads
//! of the same array. Any choice is sound.
//!
//! The pattern `a[r * m + c]` meets the read `a[i * m + j + 1]` at `r == i` and `c == j + 1`.

use itertools::Itertools;

use crate::algebra::{Polynomial, Rational};
use crate::logic::{Kind, Term};

/// An index of at least so many bits is taken not to wrap around.
const NARROWEST_INDEX: u32 = 32;

/// An array symbol and an index.
pub type Read = (Term, Term);

pub fn reads(formula: Term) -> impl Iterator<Item = Read> {
    let read = |part: Term| if let Kind::Cell(a, i) = *part.kind() { Some((a, i)) } else { None };
    formula.subterms().filter_map(read)
}

/// Values for the quantifiers that the formula begins with, the outermost first.
pub fn matches(formula: Term, ground: &[Read]) -> Vec<Vec<Term>> {
    let (mut variables, mut body) = (Vec::new(), formula);
    while let Kind::ForAll(variable, inner) = *body.kind() {
        variables.push(variable);
        body = inner;
    }
    let mut found = Vec::new();
    for (array, pattern) in reads(body) {
        let pattern = pattern.without_wrapping(NARROWEST_INDEX);
        let Some((strides, offset)) = linear_form(pattern, &variables) else { continue };
        let order = (0..strides.len()).sorted_by_key(|&at| size(strides[at])).rev().collect_vec();
        let sorted = order.iter().map(|&at| strides[at]).collect_vec();
        for &(_, index) in ground.iter().filter(|(other, _)| *other == array) {
            for digits in digits(index.without_wrapping(NARROWEST_INDEX) - offset, &sorted) {
                found.push(order.iter().zip(digits).sorted().map(|(_, digit)| digit).collect());
            }
        }
    }
    found.into_iter().unique().collect()
}

/// The factor of each variable, and what is left, if none of these has a variable and no factor is 0.
fn linear_form(pattern: Term, variables: &[Term]) -> Option<(Vec<Term>, Term)> {
    let strides = variables.iter().map(|&v| pattern.substitute([(v, v + 1)]) - pattern);
    let strides = strides.collect_vec();
    let offset = pattern.substitute(variables.iter().map(|&v| (v, Term::number(0))));
    let is_ground = |term: Term| !term.subterms().any(Term::is_bound);
    let is_linear = strides.iter().all(|&stride| stride != 0.into() && is_ground(stride));
    (is_linear && is_ground(offset)).then_some((strides, offset))
}

/// Orders strides as those of the dimensions of an array are.
pub fn size(stride: Term) -> (usize, Rational) {
    let polynomial = stride.polynomial();
    let leading = polynomial.terms().first().map_or(Rational::ZERO, |(_, factor)| factor.clone());
    (polynomial.degree(), leading.clone().max(-leading))
}

/// Likely ways to write the number as a sum of multiples of the strides, which are in falling order.
fn digits(number: Term, strides: &[Term]) -> Vec<Vec<Term>> {
    let (&stride, lower) = strides.split_first().expect("a quantifier has a variable");
    let (quotient, rest) = divide(number, stride);
    let exact = || match stride.as_constant() {
        Some(_) => number.over(stride).floor(),
        None => number.quotient(stride),
    };
    if lower.is_empty() {
        return vec![vec![if rest == 0.into() { quotient } else { exact() }]];
    }
    let mut leading = vec![quotient];
    // What is left has to have the sign of the next stride, or else it borrows from this digit.
    let is_backward = is_negative(lower[0]);
    if rest.polynomial().terms().iter().any(|(_, f)| (*f < Rational::ZERO) != is_backward) {
        leading.push(if is_negative(stride) == is_backward { quotient - 1 } else { quotient + 1 });
    }
    if quotient == 0.into() && rest.as_constant().is_none() {
        leading.push(exact());
    }
    let complete = |digit: Term| {
        let others = digits(number - digit * stride, lower).into_iter();
        others.map(move |others| [vec![digit], others].concat())
    };
    leading.into_iter().flat_map(complete).collect()
}

fn is_negative(stride: Term) -> bool {
    stride.polynomial().terms().first().is_some_and(|(_, factor)| *factor < Rational::ZERO)
}

/// A quotient with whole coefficients, and the smallest polynomial that it can leave as the rest.
pub fn divide(number: Term, divisor: Term) -> (Term, Term) {
    let by = divisor.polynomial();
    let (mut quotient, mut rest) = (Polynomial::ZERO, number.polynomial());
    let half = Rational::ONE / Rational::from(2);
    while let Some(part) = by.terms().first().and_then(|(leading, unit)| {
        rest.terms().iter().find_map(|(monomial, factor)| {
            let ratio = factor / unit;
            let is_positive = ratio > Rational::ZERO;
            let whole = if is_positive { (ratio - &half).ceil() } else { (ratio + &half).floor() };
            let part = Polynomial::from_iter([(monomial.divide(leading)?, whole.into())]);
            (!part.is_zero()).then_some(part)
        })
    }) {
        rest = &rest - &(&part * &by);
        quotient = &quotient + &part;
    }
    (quotient.into(), rest.into())
}
