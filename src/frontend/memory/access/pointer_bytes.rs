//! Reads parts of a stored pointer: for a load of a number, and for the search for lost blocks.
//!
//! ```c
//! void *p = &x;
//! unsigned char low = *(unsigned char *)&p;    // the lowest byte of the address of `x`
//! ```

use super::{Location, equal, mark};
use crate::frontend::flow::build::{self, all};
use crate::frontend::flow::operation::{Access, INSTANCE, ObjectId, Plane};
use crate::frontend::memory::Resolver;
use crate::frontend::memory::pointer::Parts;
use crate::frontend::memory::region::Region;
use crate::frontend::tree::Bits;
use crate::program::{BinaryOperator, Expression, Type, Value};

/// One cell's part of a pointer.
pub struct Piece {
    /// Its object and its instance; null if the cell holds something else.
    pub pointer: Parts,
    /// Whether the cells on both sides hold the parts that belong there.
    pub is_in_whole: Expression,
}

impl Location<'_> {
    /// The location so many cells earlier, unless there is plainly none.
    fn moved_back(&self, count: usize) -> Option<Self> {
        let earlier =
            |(variable, index): &(usize, Option<Expression>)| match self.region.separate_cells {
                Some(_) => Some((variable.checked_sub(count)?, index.clone())),
                None => {
                    let index = build::convert(INSTANCE, index.clone()?);
                    Some((
                        0,
                        Some(build::with_constant(BinaryOperator::Subtract, index, count as Value)),
                    ))
                }
            };
        Some(Location { cells: self.cells.iter().map(earlier).collect::<Option<_>>()?, ..*self })
    }
}

impl Resolver<'_> {
    /// What one cell of a sliced region holds, if that is a piece of a pointer. `index` counts cells
    /// from the origin, and is a constant if they are separate.
    pub(in crate::frontend::memory) fn peek_piece(
        &self,
        object: ObjectId,
        instance: &Expression,
        region: &Region,
        index: &Expression,
    ) -> Piece {
        let slot = self.slot(object, instance);
        let read = |distance: Value| {
            let index = build::with_constant(BinaryOperator::Add, index.clone(), distance);
            let cell = match (region.separate_cells, &index, slot.clone()) {
                (Some(count), &Expression::Constant(_, at), slot) => {
                    (usize::try_from(at).ok().filter(|&at| at < count)?, slot)
                }
                (.., Some(first)) => (0, Some(build::binary(BinaryOperator::Add, first, index))),
                _ => (0, Some(index)),
            };
            let location = Location { object, region, cells: vec![cell] };
            let lanes = [(Plane::Marker, 0), (Plane::Pointer, 0), (Plane::Pointer, 1)];
            Some(lanes.map(|lane| self.read_cell(&location, lane, 0)))
        };
        let [first, second] = [0, 1].map(|part| mark(Plane::Pointer, region, part));
        let step = build::binary(BinaryOperator::Subtract, second, first.clone());
        let are_linked = |left: Value| match read(left).zip(read(left + 1)) {
            Some(([marker, object, instance], next)) => {
                let expected =
                    [build::binary(BinaryOperator::Add, marker, step.clone()), object, instance];
                all(expected.into_iter().zip(next).map(|(own, next)| equal(own, next)))
            }
            None => build::boolean(false),
        };
        let bits = self.address_type.representation().map_or(0, |integer| Bits::from(integer.bits));
        let last = mark(Plane::Pointer, region, (bits / region.granule).max(1) as usize - 1);
        let [marker, object, instance] =
            read(0).unwrap_or_else(|| [(); 3].map(|()| build::boolean(false)));
        let is_in_whole = build::and(
            build::or(equal(marker.clone(), first), are_linked(-1)),
            build::or(equal(marker.clone(), last), are_linked(0)),
        );
        let object = build::conditional(marker, object, ObjectId::NULL.tag());
        let zero = || build::constant(self.flow.offset_type(), 0);
        Piece {
            pointer: self.decode(region.format.in_memory(), [object, instance, zero(), zero()]),
            is_in_whole,
        }
    }

    /// Handles the runs in which a load of a number reads bytes of one pointer: `emit` gets them.
    pub(super) fn if_pointer_bytes(
        &mut self,
        access: &Access,
        location: &Location,
        emit: impl FnOnce(&mut Self, Expression),
    ) {
        let (region, targets) = (location.region, self.analysis.punned_pointers(access));
        let (Some(address), false) = (self.address_type.representation(), targets.is_empty())
        else {
            return;
        };
        if !region.lanes.contains_key(&(Plane::Pointer, 0)) {
            return;
        }
        let pointer = self.flow.component_types().map(|ty| self.flow.hidden(ty, "$pointer"));
        let (shift, found) = (self.flow.hidden(Type::INT, "$shift"), self.flow.fresh());
        let parts = (Bits::from(address.bits) / region.granule) as usize;
        for first in 0..(parts + 1).saturating_sub(location.cells.len()) {
            // A store of a number leaves the components in the pointer's first cell as they are.
            let Some(whole) = location.moved_back(if region.is_sliced { 0 } else { first }) else {
                break;
            };
            let other = self.flow.fork(self.is_marked_from(location, Plane::Pointer, first));
            for (component, &variable) in pointer.iter().enumerate() {
                let value =
                    self.read_whole(&whole, (Plane::Pointer, component), &build::boolean(true));
                self.flow.assign(variable, value);
            }
            self.flow.assign(shift, build::constant(Type::INT, region.granule * first as Bits));
            self.flow.jump(found);
            self.flow.current = other;
        }
        let other = std::mem::replace(&mut self.flow.current, found);
        let pointer =
            self.decode(region.format.in_memory(), pointer.map(|part| self.flow.value(part)));
        let address = self.flow.hidden(self.address_type, "$address");
        self.assign_address(address, &pointer, &targets);
        let bytes = build::binary(
            BinaryOperator::ShiftRight,
            self.flow.value(address),
            self.flow.value(shift),
        );
        emit(self, build::convert(build::unsigned(access.cell.width as u8), bytes));
        self.flow.current = other;
    }
}
