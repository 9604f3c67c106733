//! Calls into the models of `typing/library`, and the primitives that those are written in terms of.
//! `primitives.c` says what each means.

use super::allocation::factor;
use super::call::Invocation;
use super::{Lowerer, Place, Value};
use crate::frontend::flow::address::{Address, Base, Linear};
use crate::frontend::flow::build;
use crate::frontend::flow::operation::{
    Alignment, Creation, Object, ObjectId, ObjectKind, Operation,
};
use crate::frontend::flow::unspecified::Doubt;
use crate::frontend::tree::{BYTE, CType, Integer, Rank};
use crate::program::{self, Expression, Origin, Type};

/// The primitives that take a text, which need not be put in memory.
pub const TAKING_TEXT: [&str; 3] =
    ["__builtin_assumption", "__builtin_unsupported", "__builtin_input"];

pub const ENOMEM: program::Value = 12;
pub const EDOM: program::Value = 33;

pub fn integer(value: program::Value) -> Value {
    Value::Number(Expression::Constant(Type::Integer, value))
}

impl Lowerer<'_> {
    /// Numbers are converted to the types of the parameters.
    pub(super) fn call_model(&mut self, name: &str, arguments: Vec<Value>) -> Value {
        match self.unit.models.get(name) {
            Some(_) if !self.flow.is_reached() => Value::Void,
            Some(&id) => self.call_defined(id, arguments, &self.unit[id].signature.result),
            None => self.give_up("this use of the C library"),
        }
    }

    fn has_errno(&self) -> bool {
        self.unit.models.contains_key("set_errno")
    }

    /// `has_failed` is lowered only for a program that looks at `errno`.
    pub(super) fn set_errno_if(
        &mut self,
        code: Value,
        has_failed: impl FnOnce(&mut Self) -> Expression,
    ) {
        if self.has_errno() {
            let has_failed = has_failed(self);
            let end = self.flow.fork(has_failed);
            self.call_model("set_errno", vec![code]);
            self.flow.join(end);
        }
    }

    /// `None` if the name is no primitive's.
    pub(super) fn primitive(&mut self, name: &str, invocation: &Invocation) -> Option<Value> {
        let (arguments, result) = (&invocation.arguments, &invocation.call.signature.result);
        let address = |index: usize| arguments[index].clone().address();
        let text = |this: &Self| {
            String::from_utf8_lossy(&this.known_string(invocation, 0).unwrap_or_default())
                .into_owned()
        };
        match name.strip_prefix("__builtin_")? {
            "require_readable" => {
                let bytes = self.size_argument(invocation, 1);
                self.require_bytes(&address(0), bytes, false);
            }
            "require_outside" => {
                let bytes = self.size_argument(invocation, 2);
                self.flow.operate(Operation::Outside(address(0), address(1), bytes));
            }
            "require_string" => {
                if self.known_string(invocation, 0).is_none() {
                    self.read_string(invocation, 0, None, false);
                }
            }
            "only_if" => self.flow.assume(arguments[0].clone().number(Type::INT)),
            "set_errno" => self.set_errno_if(arguments[0].clone(), |_| build::boolean(true)),
            "assumption" => self.assume_if_reached(&text(self)),
            "unsupported" => self.flow.give_up(text(self)),
            "is_known" => {
                return Some(Value::Number(build::boolean(
                    self.short_string(invocation).is_some(),
                )));
            }
            "index_in_known" => return self.index_in_known(invocation),
            "compare_with_known" => return self.compare_with_known(invocation),
            "note_reading_bytes" => self.reads_bytes = true,
            "reads_bytes" => {
                let flow = &mut self.flow;
                let flag = *self
                    .reads_bytes_flag
                    .get_or_insert_with(|| flow.hidden(Type::INT, "$reads_bytes"));
                return Some(Value::Number(self.flow.value(flag)));
            }
            "is_in_literal" => return Some(Value::Number(self.is_in_literal(address(0)))),
            "length_in_literal" => return Some(self.length_in_literal(address(0), result)),
            "element" => return Some(Value::Address(self.nth_element(invocation))),
            "reserve" => return Some(Value::Address(self.reserve(invocation))),
            "unknown_string" => {
                let Place::Pointer(pointer) = self.temporary(result) else { return None };
                self.obscure(pointer, ObjectId::FOREIGN, build::boolean(true));
                return Some(Value::Address(Address::at(Base::Pointer(pointer))));
            }
            "input" => {
                let [bits, signed] = [1, 2].map(|index| self.known_number(&arguments[index]));
                let ty = Integer::exactly(Rank::LongLong, signed? != 0, bits? as u8);
                return Some(self.library_input(&text(self), &CType::Integer(ty), result));
            }
            "input_double" => return Some(self.library_input(&text(self), result, result)),
            "doubtful_size" | "doubtful_double" => {
                let (ty, function) = (self.number_type(result), self.function_name());
                let value = self.flow.unspecified(ty, "a result of the C library", &function);
                self.flow.doubt(Doubt::Library);
                return Some(Value::Number(self.snapshot(value)));
            }
            _ => return None,
        }
        Some(Value::Void)
    }

    /// `__builtin_element`. It keeps the index and the size apart, so the analysis sees where elements
    /// start.
    fn nth_element(&mut self, invocation: &Invocation) -> Address {
        let [index, size] = [1, 2].map(|index| self.size_argument(invocation, index));
        let offset = match size {
            Expression::Constant(_, size) => Linear::scaled(index, size * BYTE, None),
            _ => {
                let bytes = build::binary(program::BinaryOperator::Multiply, index, size);
                Linear::scaled(bytes, BYTE, None)
            }
        };
        invocation.arguments[0].clone().address().moved(&offset)
    }

    /// An `alloca` that no return ends.
    fn reserve(&mut self, invocation: &Invocation) -> Address {
        let (count, unit) = factor(self.size_argument(invocation, 0));
        let block = self.new_block(invocation, ObjectKind::Alloca, unit);
        let object = self.memory.add(Object { alignment: Alignment::UNKNOWN, ..block });
        let count = Some(self.settle_number(count));
        self.flow.operate(Operation::Create(Creation {
            object,
            count,
            is_zeroed: true,
            is_new: true,
        }));
        Address::at(Base::Object(object))
    }

    fn library_input(&mut self, source: &str, ty: &CType, result: &CType) -> Value {
        let value = self.any_scalar(ty, Origin::library(source), source, self.flow.position);
        self.convert(value, ty, result)
    }
}
