//! `sizeof`, `_Alignof` and `offsetof`.

use lang_c::ast::{self, Expression, OffsetMember};
use lang_c::span::{Node, Span};

use super::constant::evaluate;
use super::{Checker, Qualified, Result};
use crate::frontend::tree::{BYTE, Bits, CType, Term, TermKind};
use crate::program::{BinaryOperator, Position};

impl Checker<'_> {
    fn size_constant(&self, size: Bits, position: Position) -> Term {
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
        for step in &node.node.designator.node.members {
            let next = match (&step.node, &ty) {
                (OffsetMember::Member(name), _) => {
                    Some(self.find_member(&ty, name).map(|(member, offset)| (member.ty, offset))?)
                }
                (OffsetMember::Index(index), CType::Array(element, _)) => {
                    let index =
                        evaluate(&self.integer(index)?).and_then(|index| u32::try_from(index).ok());
                    let size = element.size(self.model).zip(index);
                    size.map(|(size, index)| ((**element).clone(), size * Bits::from(index)))
                }
                _ => None,
            };
            let Some(next) = next else {
                return self.unsupported(step.span, "this use of `offsetof`");
            };
            (ty, offset) = (next.0, offset + next.1);
        }
        Ok(self.size_constant(offset, self.position(node.span)))
    }

    /// `_Alignof` gives what a member needs, and GNU's `__alignof__` what a variable gets. With 32
    /// bits, that is more for a `double` and a `long long`.
    pub(super) fn alignment_of(&mut self, node: &Node<ast::AlignOf>) -> Result<Term> {
        let Qualified { ty, qualifiers } = self.type_name(&node.node.0)?;
        let is_gnu = self.source.text[node.span.start..].starts_with("__");
        let alignment = match qualifiers.is_atomic || is_gnu && ty.innermost().is_scalar() {
            true => ty.atomic_alignment(self.model),
            false => ty.alignment(self.model),
        };
        match alignment {
            Some(alignment) => Ok(self.size_constant(alignment, self.position(node.span))),
            None => self.unsupported(node.span, "the alignment of this type"),
        }
    }
}
