//! Constant expressions: array lengths, enumerators, case labels and static initialisers.

use lang_c::ast::Expression;
use lang_c::span::Node;

use super::{Checker, Result};
use crate::frontend::tree::{BYTE, Bits, Duration, Term, TermKind};
use crate::program::{BinaryOperator, DataModel, IntegerType, Type, Value, operator};

impl Checker<'_> {
    pub(super) fn integer_constant(&mut self, expression: &Node<Expression>) -> Result<Value> {
        match evaluate(&self.integer(expression)?) {
            Some(value) => Ok(value),
            None => self.invalid(expression.span, "this is not an integer constant"),
        }
    }

    /// Whether a term can be evaluated before the program starts. Like gcc, this reads variables
    /// that are `const`.
    pub(super) fn is_static_constant(&self, term: &Term) -> bool {
        use TermKind::*;
        let all = |terms: &[&Term]| terms.iter().all(|term| self.is_static_constant(term));
        match &term.kind {
            Integer(_) | Floating(..) | Function(_) | Unsupported(_) => true,
            Variable(id) => !matches!(self.unit[*id].duration, Duration::Automatic),
            Load(place) => {
                let whole = if let Element(array, _) = &place.kind { array } else { place };
                // One without a name is a compound literal or a string.
                let is_literal =
                    matches!(whole.kind, Variable(id) if self.unit[id].name.is_empty());
                (place.qualifiers.is_const || is_literal) && all(&[place])
            }
            Dereference(inner) | Member(inner, _) | Address(inner) => all(&[inner]),
            Convert(inner) | Unary(_, inner) | Not(inner) => all(&[inner]),
            Element(left, right)
            | Binary(_, left, right)
            | Advance(left, right, _)
            | Distance(left, right)
            | And(left, right)
            | Or(left, right) => all(&[left, right]),
            Conditional(condition, then, otherwise) => all(&[condition, then, otherwise]),
            _ => false,
        }
    }
}

/// The value on the machine of an arithmetic term, if it is a constant.
pub fn evaluate(term: &Term) -> Option<Value> {
    let ty = term.ty.machine()?;
    match &term.kind {
        TermKind::Integer(value) | TermKind::Floating(value, _) => Some(*value),
        TermKind::Convert(inner) if term.ty.is_bool() => truth(inner).map(Value::from),
        TermKind::Convert(inner) => {
            operator::convert(inner.ty.machine()?, ty, evaluate(inner)?).ok()
        }
        TermKind::Unary(unary, inner) => operator::unary(*unary, ty, evaluate(inner)?).ok(),
        TermKind::Binary(BinaryOperator::ShiftLeft, left, right) => {
            let integer = ty.representation()?;
            let unsigned = Type::Machine(IntegerType { signed: false, ..integer });
            let (left, right) = (evaluate(left)?, evaluate(right)?);
            let shifted = operator::binary(BinaryOperator::ShiftLeft, unsigned, left, right);
            shifted.ok().map(|value| integer.wrap(value))
        }
        TermKind::Binary(binary, left, right) => {
            operator::binary(*binary, left.ty.machine()?, evaluate(left)?, evaluate(right)?).ok()
        }
        TermKind::Not(inner) => Some((!truth(inner)?).into()),
        TermKind::And(left, right) => Some((truth(left)? && truth(right)?).into()),
        TermKind::Or(left, right) => Some((truth(left)? || truth(right)?).into()),
        TermKind::Conditional(condition, then, otherwise) => {
            evaluate(if truth(condition)? { then } else { otherwise })
        }
        _ => None,
    }
}

fn truth(term: &Term) -> Option<bool> {
    let compared =
        operator::binary(BinaryOperator::NotEqual, term.ty.machine()?, evaluate(term)?, 0);
    compared.ok().map(|value| value != 0)
}

/// The number that a pointer is, if it is made from a constant: `&((struct s *)0)->member`.
pub fn constant_address(term: &Term, model: DataModel) -> Option<Value> {
    match &term.kind {
        TermKind::Convert(inner) if inner.ty.is_integer() => evaluate(inner),
        TermKind::Convert(inner) | TermKind::Address(inner) | TermKind::Dereference(inner) => {
            constant_address(inner, model)
        }
        TermKind::Member(whole, offset) => {
            constant_address(whole, model)?.checked_add(offset / BYTE)
        }
        TermKind::Element(array, index) => moved(array, index, term.ty.size(model)?, model),
        TermKind::Advance(start, index, direction) => {
            moved(start, index, direction * term.ty.target()?.size(model)?, model)
        }
        _ => None,
    }
}

fn moved(start: &Term, index: &Term, stride: Bits, model: DataModel) -> Option<Value> {
    constant_address(start, model)?.checked_add(evaluate(index)?.checked_mul(stride / BYTE)?)
}
