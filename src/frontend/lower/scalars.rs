//! Walks over the scalars of an object, so that copying or filling it keeps memory in its types.

use super::Lowerer;
use crate::frontend::flow::address::Linear;
use crate::frontend::flow::build;
use crate::frontend::limits::UNROLLED;
use crate::frontend::tree::{BYTE, CType, Integer, Length, Rank, Site};
use crate::program::{BinaryOperator, Expression, LoopKind, Type};

/// What to do with the part of a type at an offset. It says whether it has dealt with the part;
/// if not, it is given each of the part's own parts.
type Visit<'v, 'a> = &'v mut dyn FnMut(&mut Lowerer<'a>, &CType, &Linear) -> bool;

impl<'a> Lowerer<'a> {
    /// Visits `count` elements that start at an offset.
    pub(super) fn each_element(
        &mut self,
        element: &CType,
        count: Expression,
        start: &Linear,
        visit: Visit<'_, 'a>,
    ) {
        let mut at = |this: &mut Self, index, bound| {
            let mut offset = this.element_offset(element, index, bound);
            offset.add(start);
            this.each_part(element, &offset, visit);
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
        self.flow.counted_loops.insert(head);
        self.head(head, LoopKind::Synthetic, Site { position: self.flow.position, scope: None });
        let exit = self.flow.fork(build::binary(BinaryOperator::Less, index.clone(), count));
        at(self, index.clone(), bound);
        self.flow.assign(counter, build::with_constant(BinaryOperator::Add, index, 1));
        self.flow.jump(head);
        self.flow.current = exit;
    }

    /// Visits an object, or else its members, and its padding as unsigned integers.
    pub(super) fn each_part(&mut self, ty: &CType, start: &Linear, visit: Visit<'_, 'a>) {
        let at = |offset| Linear { constant: start.constant + offset, ..start.clone() };
        if self.flow.is_past_limit() {
            return self.flow.give_up("a program past the limit on steps");
        }
        match (ty, ty.layout()) {
            _ if visit(self, ty, start) => {}
            (CType::Array(element, Length::Fixed(length)), _) => {
                let length = build::constant(self.flow.offset_type(), *length);
                self.each_element(element, length, start, visit);
            }
            (CType::Array(_, Length::Unknown), _) => {}
            _ if ty.is_long_double() => {
                let model = self.options.data_model;
                let [size, used] =
                    [ty, &CType::LONG_DOUBLE_BITS].map(|it| it.size(model).unwrap_or(0));
                let padding = Integer::of_width((size - used) as u8, false, model);
                visit(self, &CType::LONG_DOUBLE_BITS, start);
                visit(self, &CType::Integer(padding), &at(used));
            }
            (_, Some(layout)) => {
                let mut covered = 0;
                let members = layout.members.iter().map(|member| (member.offset, Some(&member.ty)));
                for (offset, member) in members.chain([(layout.size, None)]) {
                    while covered < offset && !self.flow.is_past_limit() {
                        let width = (offset - covered).min(BYTE - covered % BYTE);
                        let padding = Integer::exactly(Rank::Char, false, width as u8);
                        visit(self, &CType::Integer(padding), &at(covered));
                        covered += width;
                    }
                    if let Some(ty) = member {
                        self.each_part(ty, &at(offset), visit);
                        covered =
                            covered.max(offset + ty.size(self.options.data_model).unwrap_or(0));
                    }
                }
            }
            _ => self.flow.give_up(format!("a copy of `{ty}`")),
        }
    }
}

/// Whether every scalar in a type passes a test.
pub fn holds_only(ty: &CType, test: &impl Fn(&CType) -> bool) -> bool {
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
