//! Reading an lvalue, which under `--volatile input` gives any value if it is `volatile`.

use super::contents::Supplier;
use super::{Lowerer, Place, Value};
use crate::frontend::flow::address::Linear;
use crate::frontend::flow::operation::Operation;
use crate::frontend::tree::{BYTE, CType, Term, TermKind};
use crate::program::Origin;

impl Lowerer<'_> {
    pub(super) fn read_lvalue(&mut self, lvalue: &Term, place: &Place) -> Value {
        let (ty, is_volatile) = (&lvalue.ty, lvalue.qualifiers.is_volatile);
        if !self.options.volatile_is_input {
            if is_volatile {
                self.assume_if_reached(
                    "`volatile` is plain memory, which only the program changes.",
                );
            }
            return self.read(place, ty);
        }
        if !is_volatile {
            return match has_volatile_member(ty) {
                true => self.give_up(format!("a copy of `{ty}`, which is `volatile` in part")),
                false => self.read(place, ty),
            };
        }
        self.assume_if_reached("Each read of a `volatile` object gives any value.");
        if let (Place::Memory(address), Some(size)) = (place, ty.size(self.options.data_model)) {
            for offset in [0, (size - 1) / BYTE * BYTE] {
                self.flow.operate(Operation::Probe(
                    address.clone().moved(&Linear::fixed(offset)),
                    false,
                ));
            }
        }
        let (label, position) = (&self.name_of(lvalue), self.flow.position);
        match ty.is_scalar() {
            true => self.any_scalar(ty, Origin::Device, label, position),
            false => self.any_record(ty, &Supplier { origin: Origin::Device, label, position }).0,
        }
    }

    /// What a person would know the lvalue by.
    fn name_of(&self, lvalue: &Term) -> String {
        match &lvalue.kind {
            TermKind::Variable(id) => self.unit[*id].name.clone(),
            TermKind::Element(array, _) => format!("{}[]", self.name_of(array)),
            TermKind::Member(whole, offset) => {
                let members = whole.ty.layout().into_iter().flat_map(|layout| &layout.members);
                let mut here = members.filter(|it| it.offset == *offset && it.ty == lvalue.ty);
                here.find_map(|member| member.name.clone()).unwrap_or_else(|| self.name_of(whole))
            }
            _ => format!("volatile {}", lvalue.ty),
        }
    }
}

pub fn has_volatile_member(ty: &CType) -> bool {
    let (mut pending, mut seen) = (vec![ty], Vec::new());
    while let Some(ty) = pending.pop().map(CType::innermost) {
        for member in ty.layout().iter().filter(|_| !seen.contains(&ty)).flat_map(|it| &it.members)
        {
            if member.qualifiers.is_volatile {
                return true;
            }
            pending.push(&member.ty);
        }
        seen.push(ty);
    }
    false
}
