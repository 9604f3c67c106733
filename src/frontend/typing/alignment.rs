//! `_Alignof`, and alignments that attributes give as expressions.

use itertools::Itertools;
use lang_c::ast::{Expression, ExternalDeclaration};
use lang_c::span::Node;

use super::constant::evaluate;
use super::{Checker, Qualified, Result, Symbol};
use crate::frontend::source::{Attribute, Source, tokenize};
use crate::frontend::tree::{BYTE, Bits, CType, Term, TermKind};

impl Checker<'_> {
    /// `_Alignof` of a type gives what a member needs. Of an expression, and as GNU's `__alignof__`,
    /// it gives what a variable gets. With 32 bits, that is more for a `double` and a `long long`.
    pub(super) fn alignment_of(&mut self, node: &Node<Expression>, is_gnu: bool) -> Result<Term> {
        let alignment = match &node.node {
            Expression::SizeOfTy(operand) => {
                let named = self.type_name(&operand.node.0)?;
                self.alignment_of_type(&named, is_gnu)
            }
            Expression::SizeOfVal(operand) => {
                let operand = self.term(&operand.node.0)?;
                self.alignment_of_operand(&operand)
            }
            _ => None,
        };
        match alignment {
            Some(alignment) => Ok(self.size_constant(alignment, self.position(node.span))),
            None => self.unsupported(node.span, "the alignment of this"),
        }
    }

    fn alignment_of_type(&self, named: &Qualified, is_of_variable: bool) -> Option<Bits> {
        if let Some(bytes) = named.qualifiers.alignment {
            return Some(Bits::from(bytes) * BYTE);
        }
        match named.qualifiers.is_atomic || is_of_variable && named.ty.innermost().is_scalar() {
            true => named.ty.atomic_alignment(self.model),
            false => named.ty.alignment(self.model),
        }
    }

    fn alignment_of_operand(&self, operand: &Term) -> Option<Bits> {
        let named = Qualified { ty: operand.ty.clone(), qualifiers: operand.qualifiers };
        match &operand.kind {
            TermKind::Variable(id) if !self.unit[*id].linkage.alignments.is_empty() => {
                let asked = self.unit[*id].linkage.alignments.iter().copied();
                Some(Bits::from(asked.collect::<Option<Vec<_>>>()?.into_iter().max()?) * BYTE)
            }
            TermKind::Member(whole, _) => {
                let has_attributes =
                    self.definitions.iter().any(|it| it.ty == whole.ty && it.is_shaped);
                self.alignment_of_type(&named, false).filter(|_| !has_attributes)
            }
            // gcc looks through casts, and at what `&` was applied to.
            TermKind::Dereference(pointer)
                if matches!(pointer.kind, TermKind::Convert(_) | TermKind::Address(_)) =>
            {
                None
            }
            // A computed value may keep the alignment of its operand's typedef.
            _ if !operand.is_lvalue() && evaluate(operand).is_none() => None,
            _ if matches!(operand.ty, CType::Function(_)) => None,
            _ => self.alignment_of_type(&named, true),
        }
    }

    /// Works out an alignment that is written as an expression, with the names that are in scope.
    pub(super) fn evaluated(&mut self, attribute: Attribute) -> Attribute {
        let Attribute::AlignedBy(expression) = attribute else { return attribute };
        let tokens = tokenize(&expression, self.source.id);
        let words = tokens.iter().map(|token| token.text).unique();
        // The parser has to know which words are types.
        let types = words.filter(|word| matches!(self.lookup(word), Some(Symbol::Type(_))));
        let declarations = types.map(|name| format!("typedef int {name}; ")).join("");
        let parse = |operator: &str| {
            Source::built_in(&format!(
                "{declarations}_Static_assert({operator}{expression}, \"\");"
            ))
        };
        // `_Alignas` also takes a type.
        let source = parse("").or_else(|_| parse("_Alignof"));
        let bytes = source.ok().and_then(|source| {
            let ExternalDeclaration::StaticAssert(holder) = &source.syntax.last()?.node else {
                return None;
            };
            let mut inner = Checker::new(&source, self.model, std::mem::take(&mut self.unit));
            self.swap_scopes(&mut inner);
            let bytes = inner.integer_constant(&holder.node.expression);
            self.swap_scopes(&mut inner);
            self.unit = inner.unit;
            u32::try_from(bytes.ok()?).ok()
        });
        Attribute::Aligned(bytes.filter(|bytes| bytes.is_power_of_two()))
    }

    fn swap_scopes(&mut self, other: &mut Checker) {
        std::mem::swap(&mut self.file_scope, &mut other.file_scope);
        std::mem::swap(&mut self.inner_scopes, &mut other.inner_scopes);
        std::mem::swap(&mut self.definitions, &mut other.definitions);
    }
}
