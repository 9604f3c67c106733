//! Integers that carry a pointer, as in `*(int *)((uintptr_t)base + 4)`.
//!
//! An address is an input, which every engine pays for. So such an integer is kept as the pointer, for
//! as long as it is only copied, moved by some bytes, compared for equality, or converted back.

use super::operands::Unordered;
use super::{Lowerer, Place, Value};
use crate::frontend::flow::Identity;
use crate::frontend::flow::address::{Address, Base, Linear};
use crate::frontend::flow::operation::{Operation, PointerId};
use crate::frontend::tree::{BYTE, CType, Integer, Term, TermKind};
use crate::program::{BinaryOperator, Expression, Type};

impl Lowerer<'_> {
    pub(super) fn carries_pointer(&self, term: &Term) -> bool {
        self.unit.carries_pointer(term, self.options.data_model)
    }

    pub(super) fn carrier(&mut self, identity: Identity) -> PointerId {
        let pointer = self.pointer_variable(identity);
        self.memory[pointer].is_carrier = true;
        pointer
    }

    /// The pointer that an integer converts to.
    pub(super) fn carried(&mut self, term: &Term) -> Value {
        let value = match &term.kind {
            _ if !self.carries_pointer(term) => self.value(term),
            TermKind::Convert(inner) if inner.ty.is_pointer() => return self.value(inner),
            TermKind::Convert(inner) => return self.carried(inner),
            TermKind::Binary(operator, base, bytes) => {
                return self.displaced(*operator, base, bytes);
            }
            TermKind::Load(it) if it.qualifiers.is_volatile && self.options.volatile_is_input => {
                self.value(term)
            }
            TermKind::Load(variable) => match self.place(variable) {
                Place::Pointer(pointer) => {
                    return Value::Address(Address::at(Base::Pointer(pointer)));
                }
                place => self.read(&place, &term.ty),
            },
            _ => self.value(term),
        };
        self.convert(value, &term.ty, &CType::Void.pointer())
    }

    fn displaced(&mut self, operator: BinaryOperator, base: &Term, bytes: &Term) -> Value {
        let mut group = Unordered::among([base, bytes]);
        let address = self.operand(&mut group, |this| this.carried(base)).address();
        let amount = self.operand(&mut group, |this| this.value(bytes));
        self.finish(group);
        let signed = Integer::pointer_sized(true, self.options.data_model);
        let amount = self.convert(amount, &bytes.ty, &CType::Integer(signed)).number(Type::INT);
        let offset = Linear::scaled(self.settle_number(amount), BYTE, None);
        let offset = if operator == BinaryOperator::Subtract { offset.negated() } else { offset };
        let pointer = self.carrier(Identity::temporary(self.frame.context));
        self.flow.operate(Operation::Displace(pointer, address.moved(&offset)));
        Value::Address(Address::at(Base::Pointer(pointer)))
    }

    /// Compares two integers as pointers, if they are pointers or zero.
    pub(super) fn compare_carried(
        &mut self,
        operator: BinaryOperator,
        terms: [&Term; 2],
    ) -> Option<Expression> {
        let is_pointer = |term: &&Term| self.carries_pointer(term) || term.is_zero();
        if !matches!(operator, BinaryOperator::Equal | BinaryOperator::NotEqual)
            || !terms.iter().all(is_pointer)
        {
            return None;
        }
        let mut group = Unordered::among(terms);
        let [left, right] =
            terms.map(|term| self.operand(&mut group, |this| this.carried(term)).address());
        self.finish(group);
        Some(self.compare_pointers(operator, left, right))
    }

    /// Evaluates what is to be stored in a place.
    pub(super) fn value_for(&mut self, place: &Place, term: &Term) -> Value {
        match place {
            Place::Pointer(_) if term.ty.is_integer() => self.carried(term),
            _ => self.value(term),
        }
    }
}
