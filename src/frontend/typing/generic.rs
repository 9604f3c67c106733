//! `_Generic` and `__builtin_types_compatible_p`, where every distinction between types shows.

use lang_c::ast::{self, GenericAssociation};
use lang_c::span::Node;

use super::{Checker, Result};
use crate::frontend::source::Mark;
use crate::frontend::tree::{CType, Length, Qualifiers, Spelling, Term, TermKind};
use crate::program::DataModel;

impl Checker<'_> {
    pub(super) fn generic_selection(&mut self, node: &Node<ast::GenericSelection>) -> Result<Term> {
        if self.source.marks.get(&node.span.start) == Some(&Mark::Compatibility) {
            return self.compatibility(node);
        }
        let ty = self.value(&node.node.expression)?.ty;
        let (mut matching, mut default) = (Vec::new(), None);
        for association in &node.node.associations {
            match &association.node {
                GenericAssociation::Default(expression) => default = Some(expression),
                GenericAssociation::Type(typed) => {
                    let named = self.type_name(&typed.node.type_name)?;
                    // The value has no qualifiers.
                    let is_qualified = named.qualifiers.standard() != Qualifiers::default();
                    match are_compatible(&ty, &named.ty, self.model) {
                        Some(true) if !is_qualified => matching.push(&typed.node.expression),
                        Some(_) => {}
                        None => return self.unsupported(node.span, "this `_Generic` selection"),
                    }
                }
            }
        }
        match (matching.as_slice(), default) {
            (&[chosen], _) | (&[], Some(chosen)) => self.term(chosen),
            _ => self.unsupported(node.span, "this `_Generic` selection"),
        }
    }

    /// `__builtin_types_compatible_p`, which ignores the outermost qualifiers.
    fn compatibility(&mut self, node: &Node<ast::GenericSelection>) -> Result<Term> {
        let mut types = Vec::new();
        for association in &node.node.associations {
            if let GenericAssociation::Type(typed) = &association.node {
                types.push(self.type_name(&typed.node.type_name)?);
            }
        }
        let answer = match &types[..] {
            [left, right] if left.qualifiers.is_atomic == right.qualifiers.is_atomic => {
                are_compatible(&left.ty, &right.ty, self.model)
            }
            _ => None,
        };
        match answer {
            Some(answer) => Ok(Term::new(
                TermKind::Integer(answer.into()),
                CType::INT,
                self.position(node.span),
            )),
            None => self.unsupported(node.span, "the compatibility of these types"),
        }
    }
}

/// C's compatibility in full; `None` where the types do not keep enough to tell.
fn are_compatible(left: &CType, right: &CType, model: DataModel) -> Option<bool> {
    use CType::{Array, Function, Integer, Opaque, Pointer};
    match (left, right) {
        (Opaque(name), _) | (_, Opaque(name))
            if !["long double", "_Complex", "_FloatN"].contains(&&**name) =>
        {
            None
        }
        (Opaque(_), Opaque(_)) => None,
        (Integer(integer), _) if integer.is_narrowed(model) => None,
        (Integer(left), Integer(right)) => Some(match (left.spelling, right.spelling) {
            (Spelling::Enumeration(_), Spelling::Standard)
            | (Spelling::Standard, Spelling::Enumeration(_)) => left == right,
            _ => left == right && left.spelling == right.spelling,
        }),
        (
            Pointer { target: left, qualifiers: ours },
            Pointer { target: right, qualifiers: theirs },
        ) => Some(ours.standard() == theirs.standard() && are_compatible(left, right, model)?),
        (Array(_, Length::Fixed(left)), Array(_, Length::Fixed(right))) if left != right => {
            Some(false)
        }
        (Array(left, _), Array(right, _)) => are_compatible(left, right, model),
        (Function(left), Function(right)) => {
            let (ours, theirs) = left.parameters.as_ref().zip(right.parameters.as_ref())?;
            let is_alike = ours.len() == theirs.len() && left.is_variadic == right.is_variadic;
            let mut pairs = ours.iter().zip(theirs).chain([(&left.result, &right.result)]);
            pairs.try_fold(is_alike, |all, (ours, theirs)| {
                Some(all && are_compatible(ours, theirs, model)?)
            })
        }
        _ => Some(left == right),
    }
}
