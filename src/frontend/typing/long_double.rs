//! `long double`, which has a size and can be stored and copied, but not computed with.
//!
//! A store takes the 80 bits of x87's format as one unsigned integer.

use lang_c::ast::Expression;
use lang_c::span::Node;

use super::constant::evaluate;
use super::{Checker, Result};
use crate::frontend::tree::{CType, Term, TermKind};
use crate::program::{Value, operator};

impl Checker<'_> {
    /// The bits of what is stored in a `long double`: another one, or a constant.
    pub(super) fn long_double_bits(&mut self, value: &Node<Expression>) -> Result<Term> {
        let term = self.exact_constant(value).unwrap_or_else(|| self.term(value))?;
        let position = term.position;
        if term.ty.is_long_double() && term.is_lvalue() {
            return self.decayed(bits_of(term));
        }
        let number = term.ty.machine().zip(evaluate(&term)).and_then(|(ty, value)| match ty {
            _ if ty.is_float() => Some(operator::to_float(ty, value)),
            _ => i32::try_from(ty.number(value)).ok().map(f64::from),
        });
        match number.and_then(extended) {
            Some(bits) => Ok(Term::new(TermKind::Integer(bits), CType::LONG_DOUBLE_BITS, position)),
            None => self.unsupported(value.span, "`long double`"),
        }
    }

    /// The assignment has no value, since nothing could be done with one.
    pub(super) fn assign_long_double(
        &mut self,
        to: Term,
        value: &Node<Expression>,
    ) -> Result<Term> {
        Ok(bits_of(to).assigned(self.long_double_bits(value)?).converted(&CType::Void))
    }
}

fn bits_of(place: Term) -> Term {
    let (position, qualifiers) = (place.position, place.qualifiers);
    let kind = TermKind::Member(Box::new(place), 0);
    Term { qualifiers, ..Term::new(kind, CType::LONG_DOUBLE_BITS, position) }
}

/// x87's format has a wider exponent, and spells out the leading 1 of the significand.
fn extended(number: f64) -> Option<Value> {
    let bits = Value::from(number.to_bits());
    let (sign, exponent, fraction) = (bits >> 63 << 79, bits >> 52 & 0x7ff, bits & ((1 << 52) - 1));
    match number {
        0.0 => Some(sign),
        _ if number.is_normal() => {
            Some(sign | (exponent - 1023 + 16383) << 64 | 1 << 63 | fraction << 11)
        }
        _ => None,
    }
}
