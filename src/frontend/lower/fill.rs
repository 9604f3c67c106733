//! `memset`, and filling an object with zeros.

use super::call::Invocation;
use super::copy::whole_elements;
use super::scalars::holds_only;
use super::{Lowerer, Place, Value};
use crate::frontend::flow::address::{Address, Base, Linear};
use crate::frontend::flow::build;
use crate::frontend::flow::operation::ObjectKind;
use crate::frontend::tree::{BYTE, CType, Rank};
use crate::program::{BinaryOperator, Expression};

impl Lowerer<'_> {
    /// Any type that keeps the byte's pattern gives the same memory. That of the pointer's target
    /// is the one that the program is likely to read it in.
    pub(super) fn memset(&mut self, invocation: &Invocation) -> Address {
        let (to, model) = (invocation.arguments[0].clone().address(), self.options.data_model);
        let byte = self.argument_as(invocation, 1, &CType::BYTE).number(build::unsigned(8));
        let is_zero = matches!(byte, Expression::Constant(_, 0));
        let is_whole_bytes = |ty: &CType| matches!(*ty, CType::Integer(integer) if integer.rank != Rank::Bool && !integer.is_narrowed(model));
        let element = self.element_type(&invocation.call.arguments[0]);
        let element = element.filter(|element| is_zero || holds_only(element, &is_whole_bytes));
        let bytes = self.size_argument(invocation, 2);
        let (element, count) = self.elements(bytes, element.unwrap_or(CType::BYTE));
        if is_zero && self.is_whole_object(&to, &element, &count) {
            self.create(&Place::Memory(to.clone()), &element, true, false);
        } else {
            self.fill(&to, &element, count, Some(byte).filter(|_| !is_zero));
        }
        to
    }

    /// Gives every byte of some elements a value, or else zero.
    pub(super) fn fill(
        &mut self,
        to: &Address,
        element: &CType,
        count: Expression,
        byte: Option<Expression>,
    ) {
        self.each_element(element, count, &Linear::default(), &mut |this, ty, offset| {
            if ty.is_scalar() {
                let value = byte.clone().map_or(Value::Void, |byte| this.repeated(byte, ty));
                this.write(&Place::Memory(to.clone().moved(offset)), ty, value);
            }
            ty.is_scalar()
        });
    }

    /// The type and the number of the elements that some bytes make up.
    pub(super) fn elements(&mut self, bytes: Expression, element: CType) -> (CType, Expression) {
        let size = element.size(self.options.data_model).unwrap_or(BYTE);
        match whole_elements(&bytes, size) {
            Some(count) => (element, count),
            None if matches!(bytes, Expression::Constant(..)) => (CType::BYTE, bytes),
            None => {
                let rest =
                    build::with_constant(BinaryOperator::Remainder, bytes.clone(), size / BYTE);
                let partial =
                    self.flow.unsupported(format!("a copy or a fill of part of `{element}`"));
                self.flow.require(build::not(rest), partial);
                (element, build::with_constant(BinaryOperator::Divide, bytes, size / BYTE))
            }
        }
    }

    /// Whether the elements at an address are plainly all of a variable that exists only once.
    fn is_whole_object(&self, address: &Address, element: &CType, count: &Expression) -> bool {
        let (Base::Object(id), Expression::Constant(_, count)) = (address.base, count) else {
            return false;
        };
        let (object, model) = (&self.memory[id], self.options.data_model);
        matches!(object.kind, ObjectKind::Static | ObjectKind::Local { .. })
            && object.identity.procedure().is_none()
            && address.offset.extremes() == Some((0, 0))
            && object.ty.size(model) == Some(object.unit)
            && element.size(model).map(|size| size.saturating_mul(*count)) == Some(object.unit)
    }

    /// The integer of which every byte is the same.
    fn repeated(&self, byte: Expression, ty: &CType) -> Value {
        let bits = build::unsigned(ty.size(self.options.data_model).unwrap_or(BYTE) as u8);
        let ones = (u128::MAX / 0xff) as i128;
        let pattern =
            build::with_constant(BinaryOperator::Multiply, build::convert(bits, byte), ones);
        let pattern = build::convert(ty.machine().unwrap_or(bits), pattern);
        Value::Number(build::convert(self.number_type(ty), pattern))
    }
}
