//! Describes an index outside the array that it is applied to.

use super::Lowerer;
use super::place::Purpose;
use crate::frontend::flow::build;
use crate::frontend::tree::{BYTE, CType, Duration, Term, TermKind};
use crate::program::{BinaryOperator, End, Expression, Flaw, Hazard, MemoryError, MemoryErrorKind};
use crate::program::{NamedObject, NamedObjectKind, Quantity, Type, Use};

impl Lowerer<'_> {
    pub(super) fn invalid_index(
        &self,
        array: &Term,
        purpose: Purpose,
        [index, length]: [&Expression; 2],
    ) -> End {
        let position = self.flow.position;
        let declared =
            if let TermKind::Variable(id) = array.kind { Some(&self.unit[id]) } else { None };
        if declared.is_some_and(|it| it.may_mark_region()) {
            return self.flow.unsupported("an access beside a variable that is not defined");
        }
        let element = if let CType::Array(element, _) = &array.ty { Some(element) } else { None };
        let size = element.and_then(|element| element.size(self.options.data_model));
        let Some(size) = size.filter(|_| self.options.checked.mention_memory_errors()) else {
            return End::Undefined(Hazard::OutOfBounds, position);
        };
        let bytes = size / BYTE;
        let in_bytes = |count: &Expression| {
            let count = build::convert(Type::Integer, count.clone());
            build::with_constant(BinaryOperator::Multiply, count, bytes)
        };
        let quantities = [
            (Quantity::Index, index.clone()),
            (Quantity::Length, length.clone()),
            (Quantity::Offset, in_bytes(index)),
            (Quantity::Size, in_bytes(length)),
        ];
        let kind = match (declared.map(|declared| &declared.duration), self.spelling(array)) {
            (Some(Duration::ReadOnly(_)), _) => NamedObjectKind::String,
            (_, Some(name)) => NamedObjectKind::Variable(name),
            (_, None) => NamedObjectKind::Unnamed,
        };
        let origin = declared.map(|declared| declared.position);
        let used =
            if purpose == Purpose::Write { Use::Write { bytes } } else { Use::Read { bytes } };
        End::Memory(Box::new(MemoryError {
            kind: MemoryErrorKind::Invalid(used, Flaw::OutOfBounds),
            position,
            object: Some(NamedObject { kind, origin, frees: Vec::new() }),
            quantities: quantities.into(),
        }))
    }

    /// An lvalue as C, without its indices: `log->entries[].text`.
    fn spelling(&self, place: &Term) -> Option<String> {
        match &place.kind {
            TermKind::Variable(id) => Some(self.unit[*id].name.clone()).filter(|it| !it.is_empty()),
            TermKind::Load(inner) | TermKind::Convert(inner) | TermKind::Address(inner) => {
                self.spelling(inner)
            }
            TermKind::Element(array, _) => Some(self.spelling(array)? + "[]"),
            TermKind::Dereference(pointer) => match &pointer.kind {
                TermKind::Advance(start, ..) => Some(self.spelling(start)? + "[]"),
                _ => Some(format!("(*{})", self.spelling(pointer)?)),
            },
            TermKind::Member(whole, offset) => {
                let mut members = whole.ty.layout()?.members.iter();
                let member =
                    members.find(|member| member.offset == *offset && member.ty == place.ty);
                let (name, whole) = (member?.name.as_ref()?, self.spelling(whole)?);
                Some(match whole.strip_prefix("(*").and_then(|rest| rest.strip_suffix(')')) {
                    Some(pointer) => format!("{pointer}->{name}"),
                    None => format!("{whole}.{name}"),
                })
            }
            _ => None,
        }
    }
}
