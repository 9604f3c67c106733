//! Which encoding suits a formula.
//!
//! A SAT solver is far faster on many branches over flags and small numbers. Z3 is on sums of wide
//! numbers, which a SAT solver has to take bit by bit.

use super::{Encoding, bits};
use crate::algebra::{Rational, exact_log2};
use crate::logic::{FloatOperator, Kind, Term};

/// Z3 decides a smaller formula at once, whatever its shape.
const MANY_TERMS: usize = 300;
/// A formula suits a SAT solver if it has this many terms for each wide calculation.
const TERMS_FOR_A_CALCULATION: usize = 100;
const NARROW_BITS: usize = 17;

/// The encodings that can express the formula, the more promising first.
pub fn encodings_for(formula: Term) -> Vec<Encoding> {
    let terms: Vec<Term> = formula.subterms().collect();
    let calculations = terms.iter().copied().filter(is_wide_calculation).count();
    let is_logic = terms.len() >= MANY_TERMS.max(calculations * TERMS_FOR_A_CALCULATION);
    if !terms.iter().copied().all(bits::can_encode) {
        vec![Encoding::Integers]
    } else if is_logic || terms.iter().copied().any(needs_bits) {
        vec![Encoding::BitVectors, Encoding::Integers]
    } else {
        vec![Encoding::Integers, Encoding::BitVectors]
    }
}

/// The encoding for a search that learns from models, for which Z3's small numbers are the better.
pub fn encoding_for_small_queries(formula: Term) -> Encoding {
    let suits_bits = formula.subterms().any(needs_bits) && formula.subterms().all(bits::can_encode);
    if suits_bits { Encoding::BitVectors } else { Encoding::Integers }
}

/// Whether it calculates with floats, or compares them where no circuit can.
pub fn suits_ranges(formula: Term) -> bool {
    let operator = |term: Term| {
        if let Kind::Float(operator, _) = *term.kind() { Some(operator) } else { None }
    };
    let operators: Vec<FloatOperator> = formula.subterms().filter_map(operator).collect();
    let calculates = |operator: &FloatOperator| {
        !matches!(operator, FloatOperator::Convert(..)) && operator.result_type().is_float()
    };
    operators.iter().any(calculates)
        || !operators.is_empty() && !formula.subterms().all(bits::can_encode)
}

fn needs_bits(term: Term) -> bool {
    matches!(term.kind(), Kind::Bitwise(..) | Kind::Float(..) | Kind::PowerOfTwo(_))
}

/// Whether it multiplies or divides wide numbers, or adds them other than to compare two.
fn is_wide_calculation(term: &Term) -> bool {
    let is_wide = |term: &Term| term.range().signed_width().is_none_or(|bits| bits > NARROW_BITS);
    match *term.kind() {
        Kind::Sum(ref polynomial) => {
            let wide = polynomial
                .terms()
                .iter()
                .filter(|(monomial, _)| monomial.factors().iter().any(is_wide));
            let (count, total) = wide
                .fold((0, Rational::ZERO), |(count, total), (monomial, factor)| {
                    (count + monomial.degree(), total + factor)
                });
            count > 2 || count == 2 && !total.is_zero()
        }
        Kind::Quotient(a, b) | Kind::Modulo(a, b) => {
            is_wide(&a) && b.as_integer().as_ref().and_then(exact_log2).is_none()
        }
        Kind::Product(..) => true,
        _ => false,
    }
}
