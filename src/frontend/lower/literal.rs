//! Comparisons with a string literal and searches in one, which need no loop and so no invariant.
//!
//! ```c
//! strcmp("-v", text)    // '-' != text[0] ? '-' - text[0] : 'v' != text[1] ? 'v' - text[1] : -text[2]
//! ```

use super::call::Invocation;
use super::{Lowerer, Place, Value};
use crate::frontend::flow::address::{Address, Linear};
use crate::frontend::flow::build;
use crate::frontend::flow::operation::{Operation, Query};
use crate::frontend::tree::{BYTE, CType};
use crate::program::BinaryOperator::{Equal, Greater, Subtract};
use crate::program::{Expression, Type};

/// The most bytes of a literal that become code.
const LONGEST: usize = 100;

impl Lowerer<'_> {
    /// The bytes of the first argument and its terminating zero, if it is a short known string. `None`
    /// also in a program that the first release could read, whose certificates name the loops of the
    /// models.
    pub(super) fn short_string(&self, invocation: &Invocation) -> Option<Vec<u8>> {
        let text = self.known_string(invocation, 0).filter(|_| self.unit.has_later_models)?;
        (text.len() <= LONGEST).then(|| [text, vec![0]].concat())
    }

    /// Whether the pointer is into a string literal, whose length then needs no loop. It is false
    /// throughout a program in which some literal has a zero byte before its end.
    pub(super) fn is_in_literal(&mut self, text: Address) -> Expression {
        if !self.unit.has_later_models || self.unit.has_zero_inside_literal {
            return build::boolean(false);
        }
        let is_literal = self.temporary_number(Type::INT);
        self.flow.operate(Operation::IsTerminated(is_literal, text));
        self.flow.value(is_literal)
    }

    pub(super) fn length_in_literal(&mut self, text: Address, ty: &CType) -> Value {
        let room = self.temporary_number(Type::Integer);
        self.flow.operate(Operation::Probe(text.clone(), false));
        self.flow.operate(Operation::Ask(room, Query::Room { is_store: false }, text));
        let length = build::with_constant(Subtract, self.flow.value(room), 1);
        Value::Number(build::convert(self.number_type(ty), length))
    }

    pub(super) fn index_in_known(&mut self, invocation: &Invocation) -> Option<Value> {
        let (text, ty) = (self.short_string(invocation)?, self.number_type(&CType::INT));
        let wanted = self.argument_as(invocation, 1, &CType::CHAR).number(Type::INT);
        let index =
            text.iter().enumerate().rfold(build::constant(ty, -1), |later, (index, &byte)| {
                let is_here = build::with_constant(Equal, wanted.clone(), (byte as i8).into());
                build::conditional(is_here, build::constant(ty, index as i128), later)
            });
        Some(Value::Number(index))
    }

    pub(super) fn compare_with_known(&mut self, invocation: &Invocation) -> Option<Value> {
        let (text, ty) = (self.short_string(invocation)?, self.number_type(&CType::INT));
        let (other, limit) =
            (invocation.arguments[1].clone().address(), self.size_argument(invocation, 2));
        let (difference, end) = (self.temporary_number(ty), self.flow.fresh());
        self.flow.clear(difference);
        for (index, byte) in (0..).zip(text) {
            self.flow.continue_if(build::with_constant(Greater, limit.clone(), index), end);
            let place = Place::Memory(other.clone().moved(&Linear::fixed(index * BYTE)));
            let found = self.read(&place, &CType::CHAR).number(Type::INT);
            let found = build::convert(ty, build::convert(build::unsigned(8), found));
            self.flow.assign(
                difference,
                build::binary(Subtract, build::constant(ty, byte.into()), found),
            );
            self.flow.continue_if(build::not(self.flow.value(difference)), end);
        }
        self.flow.join(end);
        Some(Value::Number(self.flow.value(difference)))
    }
}
