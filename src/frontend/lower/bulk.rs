//! Copying and filling whole objects, a scalar at a time, so that memory keeps its types.

use super::allocation::factor;
use super::call::Invocation;
use super::{Lowerer, Place, Value};
use crate::frontend::flow::address::{Address, Base, Linear};
use crate::frontend::flow::build;
use crate::frontend::flow::operation::{Access, Cell, ObjectKind, Plane};
use crate::frontend::tree::{BYTE, Bits, CType, Integer, Length, Rank, Site, Term};
use crate::program::{BinaryOperator, Expression, LoopKind, Type};

/// Up to this many elements are handled one by one, and more in a loop.
const UNROLLED: i128 = 16;

/// What to do with the scalar of a type at an offset. The flag says that it is in a union.
type Visit<'v, 'a> = &'v mut dyn FnMut(&mut Lowerer<'a>, &CType, &Linear, bool);

impl<'a> Lowerer<'a> {
    /// Visits the scalars of `count` elements that start at an offset.
    fn each_element(
        &mut self,
        element: &CType,
        count: Expression,
        start: &Linear,
        is_raw: bool,
        visit: Visit<'_, 'a>,
    ) {
        let mut at = |this: &mut Self, index, bound| {
            let mut offset = this.element_offset(element, index, bound);
            offset.add(start);
            this.each_scalar(element, &offset, is_raw, visit);
        };
        let bound = if let Expression::Constant(_, count) = count { Some(count) } else { None };
        if let Some(count @ ..=UNROLLED) = bound {
            return (0..count)
                .for_each(|index| at(self, Expression::Constant(Type::INT, index), None));
        }
        let count = self.snapshot(self.flow.offset(count));
        let (counter, head) = (self.temporary_number(count.ty()), self.flow.fresh());
        let index = self.flow.value(counter);
        self.flow.clear(counter);
        self.head(head, LoopKind::Synthetic, Site { position: self.flow.position, scope: None });
        let exit = self.flow.fork(build::binary(BinaryOperator::Less, index.clone(), count));
        at(self, index.clone(), bound);
        self.flow.assign(counter, build::with_constant(BinaryOperator::Add, index, 1));
        self.flow.jump(head);
        self.flow.current = exit;
    }

    /// Visits the scalars of an object, and its padding as unsigned integers.
    fn each_scalar(&mut self, ty: &CType, start: &Linear, is_raw: bool, visit: Visit<'_, 'a>) {
        let at = |offset| Linear { constant: start.constant + offset, ..start.clone() };
        match (ty, ty.layout()) {
            _ if self.flow.is_past_limit() => {
                self.flow.give_up("a program past the limit on steps")
            }
            (CType::Array(element, Length::Fixed(length)), _) => {
                self.each_element(
                    element,
                    build::constant(self.flow.offset_type(), *length),
                    start,
                    is_raw,
                    visit,
                );
            }
            (CType::Record(record), Some(layout)) => {
                let (is_raw, mut covered) = (is_raw || record.is_union, 0);
                let members = layout.members.iter().map(|member| (member.offset, Some(&member.ty)));
                for (offset, member) in members.chain([(layout.size, None)]) {
                    while covered < offset && !self.flow.is_past_limit() {
                        let width = (offset - covered).min(BYTE - covered % BYTE);
                        let padding =
                            Integer { rank: Rank::Char, signed: false, width: width as u8 };
                        visit(self, &CType::Integer(padding), &at(covered), is_raw);
                        covered += width;
                    }
                    if let Some(ty) = member {
                        self.each_scalar(ty, &at(offset), is_raw, visit);
                        covered =
                            covered.max(offset + ty.size(self.options.data_model).unwrap_or(0));
                    }
                }
            }
            _ if ty.is_scalar() => visit(self, ty, start, is_raw),
            (CType::Array(_, Length::Unknown), _) => {}
            _ => self.flow.give_up(format!("a copy of `{ty}`")),
        }
    }

    pub(super) fn copy_object(&mut self, to: &Address, from: &Address, ty: &CType) {
        self.copy_elements(to, from, ty, Expression::Constant(Type::INT, 1));
    }

    pub(super) fn copy_elements(
        &mut self,
        to: &Address,
        from: &Address,
        element: &CType,
        count: Expression,
    ) {
        let is_mixed = !holds_only(element, &CType::is_integer);
        self.each_element(
            element,
            count,
            &Linear::default(),
            false,
            &mut |this, ty, offset, is_in_union| {
                let (is_raw, cell) = (is_in_union && is_mixed, this.access(Address::NULL, ty).cell);
                let bits = build::unsigned(cell.width as u8);
                let marker = Cell { plane: Plane::Marker, ty: bits, range: bits, ..cell };
                for cell in [cell].into_iter().chain(is_raw.then_some(marker)) {
                    let value =
                        this.load(Access { address: from.clone().moved(offset), cell, is_raw });
                    this.store(Access { address: to.clone().moved(offset), cell, is_raw }, value);
                }
            },
        );
    }

    /// What the first of these pointers that says so points to, with its size; or else bytes.
    pub(super) fn element_type(&self, pointers: &[Term]) -> (CType, Bits) {
        let targets =
            pointers.iter().filter_map(|pointer| pointer.before_pointer_casts().ty.target());
        let sized = |ty: &CType| Some((ty.clone(), ty.size(self.options.data_model)?));
        let mut elements = targets.map(CType::innermost).filter_map(sized);
        elements
            .find(|(ty, size)| *size > BYTE || ty.is_arithmetic())
            .unwrap_or((CType::BYTE, BYTE))
    }

    /// The type and the number of the elements that some bytes make up.
    pub(super) fn elements(
        &mut self,
        bytes: Expression,
        (element, size): (CType, Bits),
    ) -> (CType, Expression) {
        let remainder = build::with_constant(BinaryOperator::Remainder, bytes.clone(), size / BYTE);
        match (factor(bytes.clone()), remainder) {
            ((count, unit), _) if unit == size => (element, count),
            (_, Expression::Constant(_, 1..)) => (CType::BYTE, bytes),
            (_, remainder) => {
                let partial =
                    self.flow.unsupported(format!("a copy or a fill of part of `{element}`"));
                self.flow.require(build::not(remainder), partial);
                (element, build::with_constant(BinaryOperator::Divide, bytes, size / BYTE))
            }
        }
    }

    fn copied(&mut self, invocation: &Invocation) -> ([Address; 2], CType, Expression) {
        let bytes = self.size_argument(invocation, 2);
        let (element, count) =
            self.elements(bytes, self.element_type(&invocation.call.arguments[..2]));
        ([0, 1].map(|index| invocation.arguments[index].clone().address()), element, count)
    }

    pub(super) fn memcpy(&mut self, invocation: &Invocation) -> Address {
        let ([to, from], element, count) = self.copied(invocation);
        self.copy_elements(&to, &from, &element, count);
        to
    }

    pub(super) fn memmove(&mut self, invocation: &Invocation) -> Address {
        let ([to, from], element, count) = self.copied(invocation);
        let size = element.size(self.options.data_model).unwrap_or(BYTE);
        let buffer = self.new_block(invocation, ObjectKind::Local { outer_pointers: 0 }, size);
        let buffer = self.allocate(buffer, count.clone(), false);
        self.copy_elements(&buffer, &from, &element, count.clone());
        self.copy_elements(&to, &buffer, &element, count);
        to
    }

    pub(super) fn memset(&mut self, invocation: &Invocation) -> Address {
        let to = invocation.arguments[0].clone().address();
        let byte = self.argument_as(invocation, 1, &CType::BYTE).number(build::unsigned(8));
        let is_zero = matches!(byte, Expression::Constant(_, 0));
        let (element, size) = self.element_type(&invocation.call.arguments[..1]);
        let is_whole_bytes = |ty: &CType| {
            matches!(*ty, CType::Integer(integer) if integer.rank != Rank::Bool
                && integer == Integer::new(integer.rank, integer.signed, self.options.data_model))
        };
        let is_typed = is_zero || holds_only(&element, &is_whole_bytes);
        let (element, size) = if is_typed { (element, size) } else { (CType::BYTE, BYTE) };
        let bytes = self.size_argument(invocation, 2);
        let (element, count) = self.elements(bytes, (element, size));
        if is_zero && self.is_whole_object(&to, &element, &count) {
            self.create(&Place::Memory(to.clone()), &element, true, false);
            return to;
        }
        self.each_element(
            &element,
            count,
            &Linear::default(),
            false,
            &mut |this, ty, offset, _| {
                let value = if is_zero { Value::Void } else { this.repeated(byte.clone(), ty) };
                this.write(&Place::Memory(to.clone().moved(offset)), ty, value);
            },
        );
        to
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
            && object.ty.size(model) == element.size(model).map(|size| size.saturating_mul(*count))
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

/// Whether every scalar in a type passes a test.
fn holds_only(ty: &CType, test: &impl Fn(&CType) -> bool) -> bool {
    let (mut pending, mut seen) = (vec![ty], Vec::new());
    while let Some(ty) = pending.pop().map(CType::innermost) {
        match ty.layout() {
            Some(_) if seen.contains(&ty) => {}
            Some(layout) => {
                seen.push(ty);
                pending.extend(layout.members.iter().map(|member| &member.ty));
            }
            None if !test(ty) => return false,
            None => {}
        }
    }
    true
}
