//! What C's arithmetic types and conversions are under each kind of arithmetic.

use super::{Lowerer, Value};
use crate::frontend::flow::address::{Address, Base};
use crate::frontend::flow::operation::{ObjectId, Operation, PointerId};
use crate::frontend::flow::{Identity, build};
use crate::frontend::tree::{CType, Integer};
use crate::program::{self, Arithmetic, BinaryOperator, End, Expression, Hazard, Type};

impl Lowerer<'_> {
    /// The type that holds the values of an arithmetic type.
    pub(super) fn number_type(&self, ty: &CType) -> Type {
        match (self.options.arithmetic, ty) {
            (
                Arithmetic::UnboundedSigned,
                CType::Integer(Integer { signed: true, width: 32.., .. }),
            ) => Type::Integer,
            _ => self.range(ty),
        }
    }

    /// The type of an input of an arithmetic type.
    pub(super) fn range(&self, ty: &CType) -> Type {
        match (self.options.arithmetic, ty) {
            (Arithmetic::Ideal, CType::Float | CType::Double) => Type::Real,
            (Arithmetic::Ideal, CType::Integer(_)) if !ty.is_bool() => Type::Integer,
            _ => ty.machine().unwrap_or(Type::INT),
        }
    }

    pub(super) fn floating(
        &mut self,
        ty: &CType,
        bits: program::Value,
        fraction: Option<(program::Value, program::Value)>,
    ) -> Value {
        let real = |whole| Expression::Constant(Type::Real, whole);
        match (self.number_type(ty), fraction) {
            (Type::Real, Some((above, below))) => {
                Value::Number(build::binary(BinaryOperator::Divide, real(above), real(below)))
            }
            (Type::Real, None) => self.give_up("a real constant with this many digits"),
            (ty, _) => Value::Number(Expression::Constant(ty, bits)),
        }
    }

    /// `ty` is the C type of the left operand. A shift keeps to its width even where signed
    /// integers are unbounded.
    pub(super) fn arithmetic(
        &mut self,
        operator: BinaryOperator,
        ty: &CType,
        left: Expression,
        mut right: Expression,
    ) -> Expression {
        match (operator, self.range(ty)) {
            (BinaryOperator::ShiftLeft, Type::Machine(integer))
                if !self.options.shifts_overflow =>
            {
                let bits = build::convert(build::unsigned(integer.bits), left);
                let shifted =
                    build::convert(Type::Machine(integer), build::binary(operator, bits, right));
                return build::convert(self.number_type(ty), shifted);
            }
            (BinaryOperator::ShiftRight, Type::Machine(integer)) if left.ty() == Type::Integer => {
                right = self.settle_number(right);
                let width = build::constant(Type::INT, integer.bits.into());
                let invalid = End::Undefined(Hazard::InvalidShift, self.flow.position);
                self.flow.require_index(right.clone(), width, invalid);
            }
            _ => {}
        }
        build::binary(operator, left, right)
    }

    pub(super) fn convert(&mut self, value: Value, from: &CType, to: &CType) -> Value {
        let address_type = CType::size_type(self.options.data_model);
        match (value, to) {
            (value, CType::Void) => {
                self.discard(value);
                Value::Void
            }
            (value, _) if from == to || from.is_pointer() && to.is_pointer() => value,
            (Value::Void, _) => Value::Void,
            (value, _) if to.is_bool() && from.is_scalar() => {
                Value::Number(build::convert(Type::BOOL, build::truth(self.test(value))))
            }
            (Value::Number(number), _) if to.is_arithmetic() => {
                Value::Number(self.convert_number(number, from, to))
            }
            (Value::Number(number), CType::Pointer { .. }) if from.is_integer() => {
                let number = self.convert_number(number, from, &address_type);
                Value::Address(self.forge(number))
            }
            (Value::Address(address), CType::Integer(_)) if from.is_pointer() => {
                let number = self.temporary_number(self.number_type(&address_type));
                self.flow.operate(Operation::ToInteger(number, address));
                let signed = CType::Integer(Integer::pointer_sized(true, self.options.data_model));
                // gcc extends the sign of a pointer.
                let extended = self.convert_number(self.flow.value(number), &address_type, &signed);
                Value::Number(self.convert_number(extended, &signed, to))
            }
            _ => self.give_up(format!("a conversion from `{from}` to `{to}`")),
        }
    }

    /// An unbounded signed integer wraps only in a conversion that could change a value in C.
    fn convert_number(&self, number: Expression, from: &CType, to: &CType) -> Expression {
        let (ty, range) = (self.number_type(to), self.range(to));
        let is_exact = build::is_lossless(self.range(from), range);
        build::convert(ty, if is_exact { number } else { build::convert(range, number) })
    }

    fn forge(&mut self, number: Expression) -> Address {
        if matches!(number, Expression::Constant(_, 0)) {
            return Address::NULL;
        }
        let pointer = self.pointer_variable(Identity::temporary(self.frame.context));
        self.flow.operate(Operation::Forge(pointer, number));
        Address::at(Base::Pointer(pointer))
    }

    pub(super) fn obscure(&mut self, pointer: PointerId, object: ObjectId, condition: Expression) {
        self.flow.operate(Operation::Obscure(pointer, object, condition));
    }

    /// A number that is zero just when a scalar is zero or null.
    pub(super) fn test(&mut self, value: Value) -> Expression {
        match value {
            Value::Address(address) => {
                self.compare_pointers(BinaryOperator::NotEqual, address, Address::NULL)
            }
            other => other.number(Type::INT),
        }
    }

    pub(super) fn compare_pointers(
        &mut self,
        operator: BinaryOperator,
        left: Address,
        right: Address,
    ) -> Expression {
        let result = self.temporary_number(Type::INT);
        self.flow.operate(Operation::Compare(result, operator, left, right));
        self.flow.value(result)
    }
}
