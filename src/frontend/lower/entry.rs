//! The arguments of an entry function other than `main`.
//!
//! ```c
//! int push(struct stack *stack, const int *values, int count);
//! // stack:  null, or a block with one struct that has any contents
//! // values: null, or a block with any number of ints
//! ```

use super::contents::{Before, Supplier, contents};
use super::{Lowerer, Value};
use crate::frontend::Shape;
use crate::frontend::flow::address::{Address, Base};
use crate::frontend::flow::operation::{Alignment, Creation, Object, ObjectKind, Operation};
use crate::frontend::flow::{Identity, build};
use crate::frontend::tree::{
    BYTE, CType, Declaration, DeclarationId, FunctionId, Integer, Length, Member, Rank,
};
use crate::program::{BinaryOperator, Origin, Parameter, Subproperty, Type};

/// The type of the input that gives the last index of a parameter's array.
const LENGTH: CType = CType::Integer(Integer::exactly(Rank::Short, false, 16));

impl Lowerer<'_> {
    pub(super) fn takes_objects(&self, entry: FunctionId) -> bool {
        let function = &self.unit[entry];
        let mut parameters = function.body.iter().flat_map(|body| &body.parameters);
        function.name != "main"
            && parameters.any(|&id| match &self.unit[id] {
                Declaration { is_used: false, .. } => false,
                Declaration { ty: CType::Pointer { .. }, .. } => {
                    self.options.shape == Shape::Current
                }
                other => !other.ty.is_arithmetic(),
            })
    }

    pub(super) fn any_argument(&mut self, id: DeclarationId) -> Value {
        let (declared, model) = (&self.unit[id], self.options.data_model);
        let Declaration { name: label, ty, position, .. } = declared;
        let (value, parameter) = match ty {
            CType::Pointer { .. } if !declared.is_used => (Value::Void, Parameter::UnusedPointer),
            CType::Pointer { target, .. } => self.any_pointer(id, target),
            _ if ty.is_arithmetic() => {
                let value = self.any_scalar(ty, Origin::Parameter, label, *position);
                (value, Parameter::Number(self.range(ty)))
            }
            _ => match contents(ty, Before::Arbitrary, model) {
                None if declared.is_used => return self.give_up(format!("an arbitrary `{ty}`")),
                None => (Value::Void, Parameter::UnusedPointer),
                Some(mut unread) if !declared.is_used => {
                    unread.parts.clear();
                    (Value::Void, Parameter::Record(unread))
                }
                Some(contents) => {
                    let supplier =
                        Supplier { origin: Origin::Parameter, label, position: *position };
                    (self.any_record(ty, &supplier).0, Parameter::Record(contents))
                }
            },
        };
        self.flow.environment.parameters.push(parameter);
        value
    }

    fn any_pointer(&mut self, id: DeclarationId, target: &CType) -> (Value, Parameter) {
        let Declaration { name, ty, position, declared_length, .. } = &self.unit[id];
        let target = match (target, declared_length) {
            (CType::Void, _) => CType::BYTE,
            (_, Some(length)) => CType::Array(target.clone().into(), Length::Fixed(*length)),
            _ => target.clone(),
        };
        let is_flexible = |last: &Member| matches!(last.ty, CType::Array(_, Length::Unknown));
        let is_array = target.is_arithmetic() || target.last_members().iter().any(is_flexible);
        let contents = contents(&target, Before::Arbitrary, self.options.data_model);
        let Some(contents) = contents.filter(|_| self.options.shape == Shape::Current) else {
            self.assume_if_reached(&format!(
                "`{name}` is null, or points to nothing of the program's."
            ));
            return (
                self.any_scalar(ty, Origin::Parameter, name, *position),
                Parameter::OpaquePointer,
            );
        };
        let what = match (&target, declared_length) {
            (CType::Array(element, _), Some(length)) => format!("an array of {length} `{element}`"),
            _ if is_array => format!("an array of 1 to 65,536 `{target}`"),
            _ => format!("one `{target}`"),
        };
        self.assume_if_reached(&format!(
            "`{name}` is null, or points to an object of its own: {what}, with any contents."
        ));
        let input = |this: &mut Self, ty, label: String| {
            this.any_scalar(ty, Origin::Parameter, &label, *position).number(Type::INT)
        };
        let is_set = input(self, &CType::BOOL, format!("{name} != NULL"));
        let pointer = self.temporary(ty);
        self.write(&pointer, ty, Value::Address(Address::NULL));
        let null = self.flow.fork(is_set);
        let count = is_array.then(|| {
            let last = input(self, &LENGTH, format!("the last index of {name}"));
            let last =
                build::convert(self.flow.offset_type(), build::convert(self.range(&LENGTH), last));
            self.snapshot(build::with_constant(BinaryOperator::Add, last, 1))
        });
        let object = self.memory.add(self.callers_block(id, &target, contents.bytes));
        self.flow.operate(Operation::Create(Creation {
            object,
            count,
            is_zeroed: false,
            is_new: true,
        }));
        let (start, label) = (Address::at(Base::Object(object)), &format!("*{name}"));
        let supplier = Supplier { origin: Origin::Parameter, label, position: *position };
        self.supply_parts(&start, &contents.parts, &supplier);
        self.write(&pointer, ty, Value::Address(start));
        self.flow.join(null);
        let value = self.read(&pointer, ty);
        // The caller still has it, whatever the function does with its parameter.
        self.hold(std::slice::from_ref(&value));
        (value, Parameter::Pointer { target: contents, is_array })
    }

    /// The object that a pointer parameter points to. It is a block of `malloc`, so that the function
    /// may free it. Under `valid-memcleanup` it is static, or else the function would have to free it.
    fn callers_block(&self, id: DeclarationId, ty: &CType, bytes: i128) -> Object {
        let Declaration { name, position, .. } = &self.unit[id];
        let name = Some(format!("{name}$block"));
        // The caller may pass a member or an element, which only its type aligns.
        let least = ty.alignment(self.options.data_model).unwrap_or(BYTE);
        Object {
            kind: match self.options.checked.contains(Subproperty::ValidMemcleanup) {
                true => ObjectKind::Static,
                false => ObjectKind::Heap,
            },
            identity: Identity { name, ..Identity::temporary(self.frame.context) },
            ty: ty.clone(),
            unit: bytes * BYTE,
            alignment: Alignment { least, usual: least },
            position: *position,
            function: self.function_name(),
        }
    }
}
