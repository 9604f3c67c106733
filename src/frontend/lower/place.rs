//! Lvalues: where they are, and reading and writing them.

use super::external::is_absent;
use super::operands::Unordered;
use super::storage::Life;
use super::{Lowerer, Place, Value};
use crate::frontend::flow::address::{Address, Base, Linear};
use crate::frontend::flow::operation::{Access, Cell, Object, Operation, Plane};
use crate::frontend::flow::{Identity, build};
use crate::frontend::tree::{
    BYTE, Bits, CType, DeclarationId, FunctionId, Length, Term, TermKind, pointer_width,
};
use crate::program::{Arithmetic, BinaryOperator, DataModel, Expression, IntegerType, Type};

/// What the address of an lvalue is wanted for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Read,
    Write,
    Pointer,
}

impl Lowerer<'_> {
    pub(super) fn place(&mut self, term: &Term) -> Place {
        match term.kind {
            TermKind::Variable(id) => self.place_of(id),
            _ => Place::Memory(self.address(term, Purpose::Read)),
        }
    }

    /// Only an address that is accessed has its indices checked: `&a[n]` is valid.
    pub(super) fn address(&mut self, term: &Term, purpose: Purpose) -> Address {
        match &term.kind {
            TermKind::Variable(id) => match self.place_of(*id) {
                Place::Memory(address) => address,
                _ => self.give_up("the address of this variable").address(),
            },
            TermKind::Function(id) => self.function_address(*id),
            TermKind::Dereference(pointer) => self.value(pointer).address(),
            TermKind::Member(whole, offset) => {
                let mut address = self.address(whole, purpose).moved(&Linear::fixed(*offset));
                if let Some(Length::Fixed(length)) = binding_length(term, self.options.data_model)
                    && let Some(size) = element_size(term, self.options.data_model)
                    && address.offset.summands.is_empty()
                {
                    let start = address.offset.constant;
                    address.window = Some(start..start + length * size);
                }
                address
            }
            TermKind::Element(array, index) => self.element(array, index, &term.ty, purpose),
            TermKind::Literal(id, initializer) => {
                // One that a pointer can point to lives as long as its block.
                let (place, life) = match self.unit[*id].is_addressed {
                    true => (self.place_of(*id), Life::Continued),
                    false => (self.temporary_object(&term.ty), Life::New),
                };
                self.initialize(&place, &self.unit[*id].ty, initializer, life);
                self.read(&place, &CType::Void).address()
            }
            _ => self.value(term).address(),
        }
    }

    pub(super) fn function_address(&mut self, id: FunctionId) -> Address {
        let function = &self.unit[id];
        if is_absent(function) {
            return self.absent(&function.name);
        }
        let order = function.body.as_ref().filter(|body| !body.is_built_in).map(|body| body.order);
        let object = self.function_objects.entry((
            function.name.clone(),
            function.linkage.private_to,
            order,
        ));
        let object = *object.or_insert_with(|| self.memory.add(Object::empty()));
        self.flow.remarks.function_names.entry(object).or_insert_with(|| function.name.clone());
        Address::at(Base::Object(object))
    }

    pub(super) fn absent(&mut self, name: &str) -> Address {
        self.flow
            .assumptions
            .insert(format!("`{name}` is weak and not defined, so its address is null."));
        Address::NULL
    }

    fn element(
        &mut self,
        array: &Term,
        index: &Term,
        element: &CType,
        purpose: Purpose,
    ) -> Address {
        let mut group = Unordered::among([array, index]);
        let base = self.operand(&mut group, |this| Value::Address(this.address(array, purpose)));
        let index = self.operand(&mut group, |this| this.value(index)).number(Type::INT);
        self.finish(group);
        let index = self.settle_number(index);
        let (base, length) = (base.address(), binding_length(array, self.options.data_model));
        if purpose == Purpose::Pointer {
            // Unlike a pointer, an array of known length cannot be indexed backwards.
            return match length.is_some_and(|length| length != Length::Unknown) {
                true => base.moved(&self.element_offset(element, index, None)),
                false => self.advance(base, element, index, 1),
            };
        }
        let is_whole_object =
            matches!(array.kind, TermKind::Variable(_)) && !matches!(element, CType::Array(..));
        let (limit, bound) = match (length, &array.ty) {
            (Some(Length::Fixed(length)), _) => {
                (Some(build::constant(self.flow.offset_type(), length)), Some(length))
            }
            // The access itself is checked against the size of the object.
            (Some(Length::Variable(holder)), _) if !is_whole_object => {
                (Some(self.length(holder)), None)
            }
            (None, CType::Array(_, Length::Fixed(1))) if !ends_pointed_object(array) => {
                (Some(build::constant(self.flow.offset_type(), 1)), None)
            }
            _ => (None, None),
        };
        if let Some(limit) = limit {
            let may_be_flexible = match bound {
                Some(_) => ends_pointed_object(array) && !has_room(array),
                None => ends_member_with_room(array),
            };
            if may_be_flexible {
                self.refuse_flexible_use(&base, element, index.clone(), limit.clone());
            }
            let outside = self.invalid_index(array, purpose, [&index, &limit]);
            self.flow.require_index(index.clone(), limit, outside);
        }
        base.moved(&self.element_offset(element, index, bound))
    }

    /// Stops a run that indexes past a last array and yet stays in the object. gcc lets it do so,
    /// but the array was not taken for a flexible one.
    fn refuse_flexible_use(
        &mut self,
        array: &Address,
        element: &CType,
        index: Expression,
        length: Expression,
    ) {
        let is_past = self.flow.compare(BinaryOperator::GreaterOrEqual, index.clone(), length);
        let is_positive = build::with_constant(BinaryOperator::Greater, index.clone(), 0);
        let inside = self.flow.fork(build::and(is_past, is_positive));
        let address = array.clone().moved(&self.element_offset(element, index, None));
        self.flow.operate(Operation::Probe(Address { window: None, ..address }, false));
        self.flow.give_up("an index past the last array of a struct");
        self.flow.current = inside;
    }

    /// The length of a variable-length array.
    pub(super) fn length(&mut self, holder: DeclarationId) -> Expression {
        let place = self.place_of(holder);
        self.read(&place, &self.unit[holder].ty).number(Type::INT)
    }

    /// A factor times the lengths of variable-length arrays.
    pub(super) fn times_lengths(
        &mut self,
        factor: Expression,
        lengths: &[DeclarationId],
    ) -> Expression {
        lengths.iter().fold(factor, |product, &holder| {
            let length = self.length(holder);
            build::binary(
                BinaryOperator::Multiply,
                self.flow.offset(product),
                self.flow.offset(length),
            )
        })
    }

    pub(super) fn element_offset(
        &mut self,
        element: &CType,
        index: Expression,
        bound: Option<i128>,
    ) -> Linear {
        let Some((size, lengths)) = element.size_factors(self.options.data_model) else {
            self.flow.give_up(format!("an array of `{element}`"));
            return Linear::default();
        };
        let index = self.settle_number(index);
        Linear::scaled(
            self.times_lengths(index, &lengths),
            size,
            bound.filter(|_| lengths.is_empty()),
        )
    }

    /// Pointer arithmetic. Addresses wrap at the width of a pointer, so adding a huge unsigned
    /// number moves a pointer back.
    pub(super) fn advance(
        &mut self,
        start: Address,
        element: &CType,
        index: Expression,
        direction: i128,
    ) -> Address {
        let offset = self.wrapping_offset(element, index);
        let mut address = start.moved(&if direction < 0 { offset.negated() } else { offset });
        if self.options.arithmetic != Arithmetic::Ideal {
            let bits = pointer_width(self.options.data_model) as u8 + BYTE.ilog2() as u8;
            address.offset.constant =
                IntegerType { bits, signed: true }.wrap(address.offset.constant);
        }
        address
    }

    /// What [`Self::advance`] adds, with each index that varies made to wrap.
    fn wrapping_offset(&mut self, element: &CType, index: Expression) -> Linear {
        let width = pointer_width(self.options.data_model) as u8;
        let may_be_huge = matches!(index.ty(), Type::Machine(own) if own.bits > width || own.bits == width && !own.signed);
        let mut offset = self.element_offset(element, index, None);
        if self.options.arithmetic == Arithmetic::Ideal {
            return offset;
        }
        let signed = |bits| IntegerType { bits, signed: true };
        // Where offsets are as wide as pointers, they wrap by themselves.
        if may_be_huge && self.flow.offset_type() != build::unsigned(width) {
            for summand in &mut offset.summands {
                let shifted_out = ((summand.scale / BYTE).trailing_zeros() as u8).min(width / 2);
                let index = summand.unwrapped.insert(summand.index.clone()).clone();
                summand.index = build::convert(Type::Machine(signed(width - shifted_out)), index);
            }
        }
        offset
    }

    /// What an access to a scalar of this type reads or writes.
    pub(super) fn cell(&self, ty: &CType) -> Cell {
        let plane = match ty {
            CType::Float => Plane::Float,
            CType::Double => Plane::Double,
            CType::Pointer { .. } => Plane::Pointer,
            _ => Plane::Integer,
        };
        let width: Bits = ty.size(self.options.data_model).unwrap_or_default();
        Cell { plane, width, ty: self.number_type(ty), range: self.range(ty) }
    }

    pub(super) fn read(&mut self, place: &Place, ty: &CType) -> Value {
        match place {
            Place::Number(variable) => Value::Number(self.flow.value(*variable)),
            Place::Pointer(pointer) => {
                let value = Value::Address(Address::at(Base::Pointer(*pointer)));
                if ty.is_integer() {
                    self.convert(value, &CType::Void.pointer(), ty)
                } else {
                    value
                }
            }
            Place::Memory(address) if ty.is_scalar() => {
                self.load(Access { address: address.clone(), cell: self.cell(ty) })
            }
            Place::Memory(address) => Value::Address(address.clone()),
        }
    }

    fn load(&mut self, access: Access) -> Value {
        if access.cell.plane == Plane::Pointer {
            let pointer = self.pointer_variable(Identity::temporary(self.frame.context));
            self.flow.operate(Operation::LoadPointer(pointer, access));
            return Value::Address(Address::at(Base::Pointer(pointer)));
        }
        let number = self.temporary_number(access.cell.ty);
        self.flow.operate(Operation::LoadNumber(number, access));
        Value::Number(self.flow.value(number))
    }

    pub(super) fn write(&mut self, place: &Place, ty: &CType, value: Value) {
        match place {
            _ if *ty == CType::Void => {}
            Place::Number(variable) => {
                self.flow.assign(*variable, value.number(self.flow[*variable].ty))
            }
            Place::Pointer(pointer) => {
                let value = match value {
                    Value::Number(_) => self.convert(value, ty, &CType::Void.pointer()),
                    _ => value,
                };
                self.flow.operate(Operation::Point(*pointer, value.address()));
            }
            Place::Memory(address) if ty.is_scalar() => {
                self.store(Access { address: address.clone(), cell: self.cell(ty) }, value)
            }
            Place::Memory(address) => self.copy_object(address, &value.address(), ty),
        }
    }

    fn store(&mut self, access: Access, value: Value) {
        let operation = match access.cell.plane {
            Plane::Pointer => Operation::StorePointer(access, value.address()),
            _ => {
                let number = self.settle_number(value.number(access.cell.ty));
                Operation::StoreNumber(access, number)
            }
        };
        self.flow.operate(operation);
    }
}

fn element_size(array: &Term, model: DataModel) -> Option<Bits> {
    if let CType::Array(element, _) = &array.ty { element.size(model) } else { None }
}

/// The length that the layout of memory takes an array's indices to stay below.
///
/// Before C99, a member of length 0 or 1 was how to write a flexible array member. gcc lets a last
/// member of any length be used so through a pointer, and then only the object's size limits it.
fn binding_length(array: &Term, model: DataModel) -> Option<Length> {
    match (&array.kind, &array.ty) {
        (TermKind::Member(..), CType::Array(_, Length::Fixed(..=1))) => None,
        (_, CType::Array(_, Length::Fixed(_)))
            if has_room(array)
                && let Some(size @ 1..) = element_size(array, model) =>
        {
            Some(Length::Fixed(i128::from(i64::MAX) * BYTE / size))
        }
        (_, CType::Array(_, length)) => Some(*length),
        _ => None,
    }
}

/// Whether the program seems to use a last array as a flexible one: its struct may lie in larger
/// memory, and is not taken to be one of many there.
fn has_room(array: &Term) -> bool {
    let TermKind::Member(whole, _) = &array.kind else { return false };
    let is_one_of_many = |pointer: &Term| matches!(&pointer.kind, TermKind::Advance(_, index, _) if !index.is_zero());
    whole.ty.record().is_some_and(|record| record.may_have_room.get())
        && pointer_to_whole(array).is_some_and(|pointer| !is_one_of_many(pointer))
}

/// Whether an array ends a member that may have room after it.
fn ends_member_with_room(array: &Term) -> bool {
    let TermKind::Member(whole, offset) = &array.kind else { return false };
    matches!(whole.kind, TermKind::Member(..))
        && whole.ty.record().is_some_and(|record| record.may_have_room.get())
        && whole.ty.last_members().iter().any(|member| member.offset <= *offset)
}

/// Whether a place is a member at the end of something that a pointer points to.
fn ends_pointed_object(place: &Term) -> bool {
    matches!(place.kind, TermKind::Member(..)) && pointer_to_whole(place).is_some()
}

/// The pointer to what a place is the end of, if it is reached through one.
fn pointer_to_whole(place: &Term) -> Option<&Term> {
    match &place.kind {
        TermKind::Member(whole, offset) => {
            let is_last = whole.ty.last_members().iter().any(|member| member.offset <= *offset);
            pointer_to_whole(whole).filter(|_| is_last)
        }
        TermKind::Dereference(pointer) => Some(pointer),
        _ => None,
    }
}
