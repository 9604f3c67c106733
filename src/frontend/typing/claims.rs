//! What has to be known of structs and unions once the whole file is read: whose layouts gcc has
//! to confirm, and whose last arrays may be flexible.

use lang_c::span::Span;

use super::Checker;
use super::constant::evaluate;
use crate::frontend::source::{Claim, Fact, Subject};
use crate::frontend::tree::{BYTE, Bits, CType, Layout, Term, TermKind};

/// The definition of a struct or a union.
pub struct Definition {
    pub ty: CType,
    pub span: Span,
    pub is_in_function: bool,
    /// Whether an attribute, a pragma, `_Atomic` or a bit-field has a say in its layout.
    pub is_shaped: bool,
}

/// Notes that a result may depend on the layout of a type.
pub fn mark_used(ty: &CType) {
    ty.innermost().record().into_iter().for_each(|record| record.is_used.set(true));
}

fn mark_room(ty: &CType) {
    ty.record().into_iter().for_each(|record| record.may_have_room.set(true));
}

impl Checker<'_> {
    /// A pointer that is converted to point to a struct may point to something larger, unless it is
    /// a new block of just that size.
    pub(super) fn note_conversion(&self, pointer: &Term, target: &CType) {
        let bytes = match &pointer.kind {
            TermKind::Call(call) if let TermKind::Function(id) = call.callee.kind => {
                let factors = call.arguments.iter().map(evaluate);
                let product = factors.reduce(|left, right| left?.checked_mul(right?)).flatten();
                product.filter(|_| ["malloc", "calloc"].contains(&self.unit[id].library_name()))
            }
            _ => None,
        };
        let is_exact = bytes.is_some() && bytes == target.size(self.model).map(|size| size / BYTE);
        if !is_exact && pointer.ty.target() != Some(target) && !pointer.is_null_constant() {
            mark_room(target);
        }
        // As in `allocate((void **)&packet)`.
        if *target == CType::Void.pointer() {
            pointer.ty.target().and_then(CType::target).into_iter().for_each(mark_room);
        }
    }

    /// A member's definition ends before that of its record, so one pass from the last will do.
    pub(super) fn pass_marks_to_members(&self) {
        for Definition { ty, .. } in self.definitions.iter().rev() {
            let (Some(record), Some(layout)) = (ty.record(), ty.layout()) else { continue };
            if record.is_used.get() {
                layout.members.iter().for_each(|member| mark_used(&member.ty));
            }
            for last in ty.last_members() {
                let is_smaller = record.is_union && last.ty.size(self.model) < Some(layout.size);
                if record.may_have_room.get() || is_smaller {
                    mark_room(&last.ty);
                }
            }
            // As in `struct { struct packet packet; char payload[64]; }`.
            for [member, next] in layout.members.array_windows() {
                if matches!(next.ty, CType::Array(..)) {
                    mark_room(&member.ty);
                }
            }
        }
    }

    pub(super) fn claims(&mut self) -> Vec<Claim> {
        let claim = |definition: &Definition| {
            let (record, layout) = definition.ty.record().zip(definition.ty.layout())?;
            let mut facts =
                vec![Fact::Size(layout.size / BYTE), Fact::Alignment(layout.alignment / BYTE)];
            list_members(layout, 0, &mut facts);
            (definition.is_shaped && record.is_used.get()).then(|| Claim {
                subject: Subject::Definition(record.tag.clone()),
                span: definition.span.start..definition.span.end,
                is_in_function: definition.is_in_function,
                facts,
            })
        };
        let records = self.definitions.iter().filter_map(claim);
        records.chain(self.claims.drain(..)).collect()
    }

    /// Has gcc confirm the size and the sign that an attribute gave an integer type.
    pub(super) fn claim_integer(&mut self, subject: Subject, span: Span, ty: &CType) {
        if let CType::Integer(integer) = ty {
            self.claims.push(Claim {
                subject,
                span: span.start..span.end,
                is_in_function: self.function.is_some(),
                facts: vec![
                    Fact::Size(Bits::from(integer.width) / BYTE),
                    Fact::IsSigned(integer.signed),
                ],
            });
        }
    }
}

fn list_members(layout: &Layout, start: Bits, facts: &mut Vec<Fact>) {
    for member in &layout.members {
        let offset = start + member.offset;
        match (&member.name, &member.ty) {
            (Some(name), CType::Integer(integer)) if member.is_bit_field => {
                facts.push(Fact::BitField(name.clone(), offset..offset + Bits::from(integer.width)))
            }
            (Some(name), _) => facts.push(Fact::Offset(name.clone(), offset / BYTE)),
            (None, ty) => {
                ty.layout().into_iter().for_each(|inner| list_members(inner, offset, facts))
            }
        }
    }
}
