//! `sizeof` and `offsetof`.

use lang_c::ast::{self, Expression, OffsetMember};
use lang_c::span::{Node, Span};

use super::constant::evaluate;
use super::{Checker, Qualified, Result};
use crate::frontend::tree::{BYTE, Bits, CType, Term, TermKind};
use crate::program::{BinaryOperator, Position};

impl Checker<'_> {
    pub(super) fn size_constant(&self, size: Bits, position: Position) -> Term {
        Term::new(TermKind::Integer(size / BYTE), CType::size_type(self.model), position)
    }

    pub(super) fn size_of_value(&mut self, operand: &Node<Expression>) -> Result<Term> {
        let term = self.term(operand)?;
        let size = self.size_of(&term.ty, operand.span)?;
        let is_evaluated = term.has_effects && term.ty.size(self.model).is_none();
        Ok(if is_evaluated { self.decayed(term)?.followed_by(size) } else { size })
    }

    pub(super) fn size_of(&self, ty: &CType, span: Span) -> Result<Term> {
        let position = self.position(span);
        let (size, lengths) = match ty.size_factors(self.model) {
            // Arithmetic on a wide bit-field has its width, and the size of the next standard type.
            Some((size, lengths)) if ty.is_integer() => {
                (((size as u32).next_power_of_two() as Bits).max(BYTE), lengths)
            }
            Some(factors) => factors,
            None if ty.is_opaque() => return self.unsupported(span, format!("the size of `{ty}`")),
            None => return self.invalid(span, format!("the incomplete type `{ty}` has no size")),
        };
        Ok(lengths.into_iter().fold(self.size_constant(size, position), |product, holder| {
            let holder = self.variable(holder, position);
            let (ty, size_type) = (holder.ty.clone(), product.ty.clone());
            let length =
                Term::new(TermKind::Load(Box::new(holder)), ty, position).converted(&size_type);
            let kind =
                TermKind::Binary(BinaryOperator::Multiply, Box::new(length), Box::new(product));
            Term::new(kind, size_type, position)
        }))
    }

    pub(super) fn offset_of(&mut self, node: &Node<ast::OffsetOfExpression>) -> Result<Term> {
        let whole = self.type_name(&node.node.type_name)?.ty;
        let (Qualified { mut ty, .. }, mut offset) =
            self.find_member(&whole, &node.node.designator.node.base)?;
        let (size_type, position) = (CType::size_type(self.model), self.position(node.span));
        let arithmetic = |operator, left, right| {
            Term::new(
                TermKind::Binary(operator, Box::new(left), Box::new(right)),
                size_type.clone(),
                position,
            )
        };
        let mut indexed = Vec::new();
        for step in &node.node.designator.node.members {
            match (&step.node, ty.clone()) {
                (OffsetMember::Member(name), _) => {
                    let (member, within) = self.find_member(&ty, name)?;
                    (ty, offset) = (member.ty, offset + within);
                }
                (OffsetMember::Index(index), CType::Array(element, _)) => {
                    let index = self.integer(index)?.converted(&size_type);
                    indexed.push(arithmetic(
                        BinaryOperator::Multiply,
                        index,
                        self.size_of(&element, step.span)?,
                    ));
                    ty = (*element).clone();
                }
                _ => return self.unsupported(step.span, "this use of `offsetof`"),
            }
        }
        let add = |sum, part| arithmetic(BinaryOperator::Add, sum, part);
        let sum = indexed.into_iter().fold(self.size_constant(offset, position), add);
        Ok(evaluate(&sum).map_or(sum, |bytes| self.size_constant(bytes * BYTE, position)))
    }
}
