//! `malloc` and its kin. They never fail, as in SV-COMP.

use super::Lowerer;
use super::call::Invocation;
use crate::frontend::flow::address::Address;
use crate::frontend::flow::operation::{Object, ObjectKind, Operation};
use crate::frontend::flow::{Identity, build};
use crate::frontend::tree::{BYTE, Bits, CType};
use crate::program::{BinaryOperator, Expression, Type};

impl Lowerer<'_> {
    pub(super) fn size_argument(&mut self, invocation: &Invocation, index: usize) -> Expression {
        let ty = CType::size_type(self.options.data_model);
        self.argument_as(invocation, index, &ty).number(self.number_type(&ty))
    }

    pub(super) fn new_block(
        &self,
        invocation: &Invocation,
        kind: ObjectKind,
        unit: Bits,
    ) -> Object {
        let call = invocation.call;
        let name = call.receiver.as_deref().unwrap_or("");
        Object {
            kind,
            identity: Identity {
                name: Some(format!("{name}$block")),
                ..Identity::temporary(self.frame.context)
            },
            ty: call.intended_target.clone().unwrap_or(CType::Void),
            unit,
            position: self.flow.position,
            function: self.function_name(),
        }
    }

    pub(super) fn malloc(
        &mut self,
        invocation: &Invocation,
        size: usize,
        kind: ObjectKind,
    ) -> Address {
        let (count, unit) = factor(self.size_argument(invocation, size));
        self.allocate(self.new_block(invocation, kind, unit), count, false)
    }

    pub(super) fn calloc(&mut self, invocation: &Invocation) -> Address {
        let (count, bytes) = match [0, 1].map(|index| self.size_argument(invocation, index)) {
            [count, Expression::Constant(_, bytes)] | [Expression::Constant(_, bytes), count] => {
                (count, bytes)
            }
            [count, bytes] => (
                build::binary(
                    BinaryOperator::Multiply,
                    self.flow.offset(count),
                    self.flow.offset(bytes),
                ),
                1,
            ),
        };
        self.allocate(
            self.new_block(invocation, ObjectKind::Heap, bytes.saturating_mul(BYTE)),
            count,
            true,
        )
    }

    pub(super) fn realloc(&mut self, invocation: &Invocation) -> Address {
        let element = self.element_type(&invocation.call.arguments[..1]);
        let old = invocation.arguments[0].clone().address();
        let new = self.malloc(invocation, 1, ObjectKind::Heap);
        let (is_set, end) = (self.test(invocation.arguments[0].clone()), self.flow.fresh());
        let null = self.flow.fork(is_set);
        let [kept, room] = [&old, &new].map(|block| {
            let size = self.temporary_number(self.flow.offset_type());
            self.flow.operate(Operation::Size(size, block.clone()));
            self.flow.value(size)
        });
        let shrinks = build::binary(BinaryOperator::Less, room.clone(), kept.clone());
        let bytes = self.snapshot(build::conditional(shrinks, room, kept));
        let (element, count) = self.elements(bytes, element);
        self.copy_elements(&new, &old, &element, count);
        self.flow.operate(Operation::Free(old));
        self.flow.jump(end);
        self.flow.current = null;
        self.flow.join(end);
        new
    }
}

/// Splits a number of bytes into a count and a unit in bits, where that is exact even if it wraps.
pub fn factor(bytes: Expression) -> (Expression, Bits) {
    if let Expression::Binary(BinaryOperator::Multiply, left, right) = &bytes
        && let (count, &Expression::Constant(ty, size @ 2..=0xffff))
        | (&Expression::Constant(ty, size @ 2..=0xffff), count) = (&**left, &**right)
    {
        match ty {
            Type::Machine(integer) if !integer.signed && size.count_ones() == 1 => {
                let modulus = (1 << integer.bits) / size;
                return (
                    build::with_constant(BinaryOperator::Remainder, count.clone(), modulus),
                    size * BYTE,
                );
            }
            Type::Integer => return (count.clone(), size * BYTE),
            _ => {}
        }
    }
    (bytes, BYTE)
}
