//! `malloc` and its kin. They never run out of memory, as in SV-COMP. They fail only where glibc
//! always does and the program plainly asks for it.

use super::call::Invocation;
use super::{Lowerer, Value};
use crate::frontend::Shape;
use crate::frontend::flow::address::{Address, Base};
use crate::frontend::flow::operation::{Alignment, Object, ObjectKind, Operation};
use crate::frontend::flow::{Identity, build};
use crate::frontend::tree::{BYTE, Bits, CType, pointer_width};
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
            alignment: Alignment::BLOCK,
            position: self.flow.position,
            function: self.function_name(),
        }
    }

    /// Whether a size is a constant above `PTRDIFF_MAX`.
    fn is_too_large(&self, bytes: &Expression) -> bool {
        let most = (1 << (pointer_width(self.options.data_model) - 1)) - 1;
        matches!(*bytes, Expression::Constant(Type::Machine(_), bytes) if bytes > most)
    }

    pub(super) fn malloc(
        &mut self,
        invocation: &Invocation,
        size: usize,
        kind: ObjectKind,
    ) -> Address {
        let bytes = self.size_argument(invocation, size);
        if kind == ObjectKind::Heap && self.is_too_large(&bytes) {
            return Address::NULL;
        }
        let (count, unit) = factor(bytes);
        self.allocate(self.new_block(invocation, kind, unit), count, false)
    }

    /// Gives null if the size does not fit a `size_t`.
    pub(super) fn calloc(&mut self, invocation: &Invocation) -> Address {
        let [count, bytes] = match [0, 1].map(|index| self.size_argument(invocation, index)) {
            [bytes @ Expression::Constant(..), count]
                if !matches!(count, Expression::Constant(..)) =>
            {
                [count, bytes]
            }
            factors => factors,
        };
        if self.is_too_large(&build::binary(BinaryOperator::Multiply, count.clone(), bytes.clone()))
        {
            return Address::NULL;
        }
        let overflows = product_overflows(&count, &bytes);
        let (count, unit) = match bytes {
            Expression::Constant(_, bytes) => (count, bytes.saturating_mul(BYTE)),
            _ => {
                let [count, bytes] = [count, bytes].map(|factor| self.flow.offset(factor));
                (build::binary(BinaryOperator::Multiply, count, bytes), BYTE)
            }
        };
        self.null_if(
            overflows,
            |_| {},
            |this| this.allocate(this.new_block(invocation, ObjectKind::Heap, unit), count, true),
        )
    }

    /// As in glibc, a size of zero frees the block and gives null.
    pub(super) fn realloc(&mut self, invocation: &Invocation) -> Address {
        let old = invocation.arguments[0].clone().address();
        let bytes = self.size_argument(invocation, 1);
        if self.is_too_large(&bytes) {
            if self.options.checked.mention_memory_errors() {
                // To ask for a block's size is to require that it could be freed.
                let unused = self.temporary_number(self.flow.offset_type());
                self.flow.operate(Operation::Size(unused, old));
            }
            return Address::NULL;
        }
        let frees = match build::not(bytes) {
            never @ Expression::Constant(_, 0) => never,
            is_empty => build::and(is_empty, self.test(Value::Address(old.clone()))),
        };
        let free = |this: &mut Self| this.flow.operate(Operation::Free(old.clone()));
        self.null_if(frees, free, |this| {
            let new = this.malloc(invocation, 1, ObjectKind::Heap);
            let (is_set, end) = (this.test(Value::Address(old.clone())), this.flow.fresh());
            let null = this.flow.fork(is_set);
            let [kept, room] = [&old, &new].map(|block| {
                let size = this.temporary_number(this.flow.offset_type());
                this.flow.operate(Operation::Size(size, block.clone()));
                this.flow.value(size)
            });
            let shrinks = build::binary(BinaryOperator::Less, room.clone(), kept.clone());
            let bytes = this.snapshot(build::conditional(shrinks, room, kept));
            let extent = this.extent(&invocation.call.arguments[..1], bytes);
            this.copy_extent(&new, &old, extent);
            free(this);
            this.flow.jump(end);
            this.flow.current = null;
            this.flow.join(end);
            new
        })
    }

    /// Lowers `fail` for when the condition holds and `succeed` for when it does not.
    fn null_if(
        &mut self,
        condition: Expression,
        fail: impl FnOnce(&mut Self),
        succeed: impl FnOnce(&mut Self) -> Address,
    ) -> Address {
        if let Expression::Constant(_, 0) = condition {
            return succeed(self);
        }
        if self.options.shape != Shape::Current {
            let null = self.flow.unsupported("an allocation that gives null");
            self.flow.require(build::not(condition), null);
            return succeed(self);
        }
        let result = self.pointer_variable(Identity::temporary(self.frame.context));
        let (success, end) = (self.flow.fork(condition), self.flow.fresh());
        fail(self);
        self.flow.operate(Operation::Point(result, Address::NULL));
        self.flow.jump(end);
        self.flow.current = success;
        let block = succeed(self);
        self.flow.operate(Operation::Point(result, block));
        self.flow.join(end);
        Address::at(Base::Pointer(result))
    }
}

/// Whether the product of two sizes is too large for their type.
fn product_overflows(count: &Expression, bytes: &Expression) -> Expression {
    let Type::Machine(size) = count.ty() else { return build::boolean(false) };
    let bits = |factor: &Expression| match factor {
        Expression::Constant(_, value) => (i128::BITS - (*value - 1).max(0).leading_zeros()) as u8,
        Expression::Convert(_, inner) => match inner.ty() {
            Type::Machine(narrow) if !narrow.signed => narrow.bits,
            _ => size.bits,
        },
        _ => size.bits,
    };
    if bits(count) + bits(bytes) <= size.bits && !matches!(count, Expression::Constant(..)) {
        return build::boolean(false);
    }
    let most =
        build::binary(BinaryOperator::Divide, build::constant(count.ty(), -1), bytes.clone());
    build::and(bytes.clone(), build::binary(BinaryOperator::Greater, count.clone(), most))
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
