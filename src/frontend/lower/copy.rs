//! Assignments of structs and unions, `memcpy` and `memmove`.
//!
//! Each becomes moves of cells, and a move takes along all that is stored in its cell, whatever
//! type that has. A struct, or an array that is copied whole to another of its type, is cut into
//! cells along its members. Other bytes are cut once it is known what the pointers point to.

use super::Lowerer;
use super::allocation::factor;
use super::call::Invocation;
use super::scalars::holds_only;
use crate::frontend::Shape;
use crate::frontend::flow::address::{Address, Linear};
use crate::frontend::flow::operation::{ByteCopy, ObjectKind, Operation};
use crate::frontend::flow::{Identity, build};
use crate::frontend::tree::{BYTE, Bits, CType, Site, Term, pointer_width};
use crate::program::{BinaryOperator, End, Expression, Hazard, LoopKind, Type};

/// What a copy takes.
#[derive(Clone)]
pub enum Extent {
    Elements(CType, Expression),
    Bytes(Expression),
}

/// How many elements of a size some bytes are, if they plainly are a whole number.
pub fn whole_elements(bytes: &Expression, size: Bits) -> Option<Expression> {
    match (factor(bytes.clone()), bytes) {
        ((count, unit), _) if unit == size => Some(count),
        _ if size == BYTE => Some(bytes.clone()),
        (_, Expression::Constant(ty, bytes)) if bytes % (size / BYTE) == 0 => {
            Some(Expression::Constant(*ty, bytes / (size / BYTE)))
        }
        _ => None,
    }
}

impl Lowerer<'_> {
    pub(super) fn copy_object(&mut self, to: &Address, from: &Address, ty: &CType) {
        let bytes = self.bytes_of(ty);
        self.flow.operate(Operation::Apart(to.clone(), from.clone(), bytes));
        self.copy_elements(to, from, ty, Expression::Constant(Type::INT, 1));
    }

    fn bytes_of(&self, ty: &CType) -> Expression {
        let size = ty.size(self.options.data_model).unwrap_or(0);
        build::constant(self.flow.offset_type(), size / BYTE)
    }

    fn copy_elements(&mut self, to: &Address, from: &Address, element: &CType, count: Expression) {
        self.each_element(element, count, &Linear::default(), &mut |this, ty, offset| {
            let [to, from] = [to, from].map(|start| start.clone().moved(offset));
            let is_union = ty.record().is_some_and(|record| record.is_union)
                && this.options.shape == Shape::Current;
            if ty.is_scalar() {
                let (cell, identity) = (this.cell(ty), Identity::temporary(this.frame.context));
                let operation = this.memory.move_cell(&mut this.flow, [to, from], cell, identity);
                this.flow.operate(operation);
            } else if is_union && !holds_only(ty, &CType::is_integer) {
                // The members would cut each other's pointers and floats.
                this.copy_bytes(&to, &from, this.bytes_of(ty));
            } else {
                return false;
            }
            true
        });
    }

    fn copy_bytes(&mut self, to: &Address, from: &Address, bytes: Expression) {
        self.require_bytes(from, bytes.clone(), false);
        self.require_bytes(to, bytes.clone(), true);
        let [count, counter] = [(); 2].map(|()| self.temporary_number(self.flow.offset_type()));
        let site = Site { position: self.flow.position, scope: None };
        let (to, from, head) = (to.clone(), from.clone(), self.new_head(LoopKind::Synthetic, site));
        self.flow.operate(Operation::Copy(ByteCopy { to, from, bytes, count, counter, head }));
    }

    /// Ends the run unless so many bytes can be read, or written.
    pub(super) fn require_bytes(&mut self, start: &Address, bytes: Expression, is_store: bool) {
        let (bytes, end) = (self.flow.offset(bytes), self.flow.fresh());
        let none = self.flow.fork(bytes.clone());
        // More than any object has would wrap around to a last byte that seems valid.
        let most = (1 << pointer_width(self.options.data_model).min(63)) - 1;
        let outside = End::Undefined(Hazard::OutOfBounds, self.flow.position);
        self.flow.require(
            build::with_constant(BinaryOperator::LessOrEqual, bytes.clone(), most),
            outside,
        );
        let mut last = Linear::scaled(bytes, BYTE, None);
        last.constant -= BYTE;
        for address in [start.clone(), start.clone().moved(&last)] {
            self.flow.operate(Operation::Probe(address, is_store));
        }
        self.flow.jump(end);
        self.flow.current = none;
        self.flow.join(end);
    }

    /// What a pointer is declared to point to, or to an array of, unless that is nothing.
    pub(super) fn element_type(&self, pointer: &Term) -> Option<CType> {
        let element = pointer.before_pointer_casts().ty.target()?.innermost();
        let size = element.size(self.options.data_model)?;
        (size > BYTE || element.is_arithmetic()).then(|| element.clone())
    }

    /// What so many bytes are, at the first one or two arguments.
    pub(super) fn extent(&mut self, pointers: &[Term], bytes: Expression) -> Extent {
        let types: Vec<Option<CType>> =
            pointers.iter().map(|each| self.element_type(each)).collect();
        if self.options.shape != Shape::Current {
            let element = types.into_iter().flatten().next().unwrap_or(CType::BYTE);
            let (element, count) = self.elements(bytes, element);
            return Extent::Elements(element, count);
        }
        let elements = match &types[..] {
            [Some(to), Some(from)] => Some(to.clone()).filter(|to| to == from),
            [to, from] => to.clone().or(from.clone()),
            _ => None,
        };
        let counted = elements.and_then(|element| {
            let count = whole_elements(&bytes, element.size(self.options.data_model)?)?;
            Some(Extent::Elements(element, count))
        });
        counted.unwrap_or(Extent::Bytes(bytes))
    }

    pub(super) fn copy_extent(&mut self, to: &Address, from: &Address, extent: Extent) {
        match extent {
            Extent::Elements(element, count) => self.copy_elements(to, from, &element, count),
            Extent::Bytes(bytes) => self.copy_bytes(to, from, bytes),
        }
    }

    pub(super) fn memcpy(&mut self, invocation: &Invocation) -> Address {
        let [to, from] = [0, 1].map(|index| invocation.arguments[index].clone().address());
        let bytes = self.size_argument(invocation, 2);
        self.flow.operate(Operation::Apart(to.clone(), from.clone(), bytes.clone()));
        let extent = self.extent(&invocation.call.arguments[..2], bytes);
        self.copy_extent(&to, &from, extent);
        to
    }

    pub(super) fn memmove(&mut self, invocation: &Invocation) -> Address {
        let [to, from] = [0, 1].map(|index| invocation.arguments[index].clone().address());
        let bytes = self.size_argument(invocation, 2);
        let extent = self.extent(&invocation.call.arguments[..2], bytes);
        let (unit, count) = match extent.clone() {
            Extent::Elements(element, count) => (element.size(self.options.data_model), count),
            Extent::Bytes(bytes) => (None, bytes),
        };
        let kind = ObjectKind::Local { outer_pointers: 0 };
        let buffer =
            self.allocate(self.new_block(invocation, kind, unit.unwrap_or(BYTE)), count, false);
        self.copy_extent(&buffer, &from, extent.clone());
        self.copy_extent(&to, &buffer, extent);
        to
    }
}
