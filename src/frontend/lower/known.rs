//! What a variable that is never assigned is known to hold while its function is inlined.
//!
//! ```c
//! void report(const char *format, ...) { ... vsnprintf(line, 80, format, list); ... }
//! report("%d items", count);       // in this copy of `report`, the format is "%d items"
//! ```
//!
//! Only the models of the C library use this, so the program's own code stays as it is written.

use rustc_hash::FxHashMap;

use super::call::Invocation;
use super::{Lowerer, Place, Value};
use crate::frontend::flow::address::{Address, Base};
use crate::frontend::flow::build;
use crate::frontend::flow::operation::PointerId;
use crate::frontend::tree::{CType, DeclarationId, Duration, Initializer, Term, TermKind};
use crate::program::{self, Expression, VariableId};

#[derive(Default)]
pub struct Known {
    numbers: FxHashMap<VariableId, Expression>,
    /// Each points to the start of a constant array.
    arrays: FxHashMap<PointerId, DeclarationId>,
}

impl Lowerer<'_> {
    /// Notes the value that a parameter or a local starts with.
    pub(super) fn note_first_value(&mut self, id: DeclarationId, place: &Place, value: &Value) {
        match (place, value) {
            _ if self.unit[id].is_assigned => {}
            (&Place::Number(variable), Value::Number(number)) => {
                let number = build::convert(self.flow[variable].ty, self.resolved(number));
                if let Expression::Constant(..) = number {
                    self.known.numbers.insert(variable, number);
                }
            }
            (&Place::Pointer(pointer), Value::Address(address)) => {
                let array = self.constant_array(address);
                self.known.arrays.extend(array.map(|array| (pointer, array)));
            }
            _ => {}
        }
    }

    /// As [`Self::note_first_value`], for `const char *format = "...";`.
    pub(super) fn note_initializer(&mut self, id: DeclarationId, initializer: &Initializer) {
        if let [(0, text)] = initializer.as_slice()
            && self.unit[id].ty.is_pointer()
            && self.unit.string(text).is_some()
            && !self.frame.body[self.frame.block].has_label
        {
            let (place, value) = (self.place_of(id), self.value(text));
            self.note_first_value(id, &place, &value);
        }
    }

    /// A `const` parameter of a model stands for its argument if that is a constant, so that the
    /// model's code for other values is left out.
    pub(super) fn model_constant(&self, lvalue: &Term) -> Option<Value> {
        if self.frame.body.is_built_in
            && lvalue.qualifiers.is_const
            && let TermKind::Variable(id) = lvalue.kind
            && let Some(Place::Number(variable)) = self.frame.places.get(&id)
        {
            return self.known.numbers.get(variable).cloned().map(Value::Number);
        }
        None
    }

    fn resolved(&self, number: &Expression) -> Expression {
        build::substitute(number, &|read| match read {
            Expression::Variable(_, id) => self.known.numbers.get(&id).cloned().unwrap_or(read),
            _ => read,
        })
    }

    pub(super) fn known_number(&self, value: &Value) -> Option<program::Value> {
        let Value::Number(number) = value else { return None };
        if let Expression::Constant(_, constant) = self.resolved(number) {
            Some(constant)
        } else {
            None
        }
    }

    fn constant_array(&self, address: &Address) -> Option<DeclarationId> {
        let id = match address.base {
            _ if address.offset.extremes() != Some((0, 0)) => return None,
            Base::Pointer(pointer) => *self.known.arrays.get(&pointer)?,
            Base::Object(object) => self.memory[object].identity.declaration?,
        };
        let array = &self.unit[id];
        let is_constant = array.qualifiers.is_const && !array.qualifiers.is_volatile;
        (is_constant || matches!(array.duration, Duration::ReadOnly(_))).then_some(id)
    }

    /// The bytes before the zero of the string that an argument points to, if they are known.
    pub(super) fn known_string(&self, invocation: &Invocation, index: usize) -> Option<Vec<u8>> {
        let id = match (&invocation.call.arguments.get(index)?, &invocation.arguments[index]) {
            (_, Value::Address(address)) => self.constant_array(address)?,
            (literal, _) => self.unit.string_object(literal)?,
        };
        let (Duration::ReadOnly(cells) | Duration::Static(Some(cells))) = &self.unit[id].duration
        else {
            return None;
        };
        let length = self.unit[id].ty.size(self.options.data_model)? / 8;
        let is_of_bytes =
            matches!(self.unit[id].ty.innermost(), CType::Integer(it) if it.width == 8);
        let mut text = Vec::new();
        for (offset, term) in cells {
            match term.kind {
                _ if !is_of_bytes || *offset != 8 * text.len() as i128 => return None,
                TermKind::Integer(0) => break,
                TermKind::Integer(code) => text.push(code as u8),
                _ => return None,
            }
        }
        ((text.len() as i128) < length).then_some(text)
    }
}
