//! The arguments after a `...`.
//!
//! A call puts them in an array of slots, and passes its address as a last, hidden parameter. A
//! `va_list` holds a cursor, which points to the next slot. A slot has a member for each class of
//! argument, and says which it holds:
//!
//! ```c
//! struct slot { int class; int word; long long wide; double real; void *pointer; };
//! ```

use super::call::Invocation;
use super::{Lowerer, Place, Value};
use crate::frontend::flow::address::{Address, Linear};
use crate::frontend::flow::build;
use crate::frontend::flow::operation::ObjectId;
use crate::frontend::tree::{Bits, CType, Integer, Length, Rank, Term};
use crate::program::{BinaryOperator, DataModel, Type};

const SLOT: Bits = 256;

/// How an argument is passed.
#[derive(PartialEq)]
struct Class {
    number: i128,
    /// The member of a slot that holds it. A struct is held by the address of its copy.
    offset: Bits,
    ty: CType,
}

/// Where `printf` or `scanf` takes its next argument from.
pub enum Arguments<'c> {
    Written(&'c Invocation<'c>, usize),
    /// With the place of the cursor.
    Listed(Place),
}

/// `None` for a type that arguments are promoted from, or that has no model.
fn class(ty: &CType, model: DataModel) -> Option<Class> {
    let (number, offset, ty) = match (ty, ty.size(model)?) {
        (CType::Integer(_), 32) => (1, 32, CType::INT),
        (CType::Integer(_), 64) => {
            (2, 64, CType::Integer(Integer::new(Rank::LongLong, true, model)))
        }
        (CType::Double, _) => (3, 128, CType::Double),
        (CType::Pointer { .. }, _) => (4, 192, CType::Void.pointer()),
        (CType::Record(_), size) => (5 + size, 192, CType::Void.pointer()),
        _ => return None,
    };
    Some(Class { number, offset, ty })
}

fn member(slot: &Address, offset: Bits) -> Place {
    Place::Memory(slot.clone().moved(&Linear::fixed(offset)))
}

impl Lowerer<'_> {
    pub(super) fn fill_slots(&mut self, terms: &[Term], values: &[Value]) -> ObjectId {
        let bytes = Length::Fixed(SLOT / 8 * terms.len() as i128);
        let ty = CType::Array(CType::BYTE.into(), bytes);
        let array = self.temporary_object(&ty);
        self.create(&array, &ty, true, true);
        let slots = self.read(&array, &ty).address();
        for (start, (term, value)) in (0..).step_by(SLOT as usize).zip(terms.iter().zip(values)) {
            let Some(class) = class(&term.ty, self.options.data_model) else { continue };
            let number = Value::Number(build::constant(Type::INT, class.number));
            self.write(&member(&slots, start), &CType::INT, number);
            let value = self.convert_unless_record(value.clone(), &term.ty, &class.ty);
            self.write(&member(&slots, start + class.offset), &class.ty, value);
        }
        array.object().unwrap_or_default()
    }

    fn convert_unless_record(&mut self, value: Value, from: &CType, to: &CType) -> Value {
        if from.is_scalar() && to.is_scalar() { self.convert(value, from, to) } else { value }
    }

    /// `va_arg`. Past the last argument, it is an access outside the array.
    pub(super) fn next_listed(&mut self, cursor: &Place, ty: &CType) -> Value {
        let mismatch = format!("taking a `{ty}` from a `va_list` that has another type next");
        let Some(class) = class(ty, self.options.data_model) else { return self.give_up(mismatch) };
        let slot = self.advance_cursor(cursor);
        let held = self.read(&member(&slot, 0), &CType::INT).number(Type::INT);
        let fits = build::with_constant(BinaryOperator::Equal, held, class.number);
        self.flow.require(fits, self.flow.unsupported(mismatch));
        let value = self.read(&member(&slot, class.offset), &class.ty);
        self.convert_unless_record(value, &class.ty, ty)
    }

    /// Gives the slot that the cursor has passed.
    fn advance_cursor(&mut self, cursor: &Place) -> Address {
        let pointer = CType::Void.pointer();
        let slot = self.read(cursor, &pointer);
        let slot = self.copy(slot, &pointer).address();
        self.write(cursor, &pointer, Value::Address(slot.clone().moved(&Linear::fixed(SLOT))));
        slot
    }

    /// The arguments from `first` on, or those in the `va_list` that is passed there.
    pub(super) fn open_arguments<'c>(
        &mut self,
        invocation: &'c Invocation,
        first: usize,
        is_listed: bool,
    ) -> Arguments<'c> {
        let Some(list) = invocation.arguments.get(first).filter(|_| is_listed) else {
            return Arguments::Written(invocation, first);
        };
        Arguments::Listed(match self.options.data_model {
            DataModel::Lp64 => Place::Memory(list.clone().address()),
            DataModel::Ilp32 => {
                let cursor = self.temporary(&CType::Void.pointer());
                self.write(&cursor, &CType::Void.pointer(), list.clone());
                cursor
            }
        })
    }

    pub(super) fn next_argument(&mut self, arguments: &mut Arguments, ty: &CType) -> Value {
        let (invocation, index) = match arguments {
            Arguments::Listed(cursor) => return self.next_listed(cursor, ty),
            Arguments::Written(invocation, next) => {
                (invocation, std::mem::replace(next, *next + 1))
            }
        };
        let model = self.options.data_model;
        match invocation.call.arguments.get(index) {
            // A printer's literals are not put in memory until they are needed.
            Some(text) if ty.is_pointer() && self.unit.string(text).is_some() => self.value(text),
            Some(term) if class(&term.ty, model) == class(ty, model) => {
                self.argument_as(invocation, index, ty)
            }
            _ => self.give_up("an argument that does not match its format"),
        }
    }

    pub(super) fn skip_argument(&mut self, arguments: &mut Arguments) {
        match arguments {
            Arguments::Listed(cursor) => drop(self.advance_cursor(cursor)),
            Arguments::Written(_, next) => *next += 1,
        }
    }
}
