//! Loads, stores and moves: the cells that they touch, and what those hold.

mod pointer_bytes;

use std::collections::BTreeMap;

use super::Resolver;
use super::grid::Span;
use super::pointer::{Parts, Target};
use super::region::Region;
use crate::frontend::flow::address::{Address, Base, Linear};
use crate::frontend::flow::build::{self, all};
use crate::frontend::flow::operation::{
    Access, Carrier, Cell, INSTANCE, Move, ObjectId, Plane, PointerId,
};
use crate::frontend::tree::{BYTE, Bits};
use crate::program::{Arithmetic, BinaryOperator, Expression, Hazard, Type, Value, VariableId};

const PUNNED: &str = "the bytes of a pointer, read or written as another type";

/// The cells of a region that an access covers.
struct Location<'a> {
    object: ObjectId,
    region: &'a Region,
    /// For each cell, lowest first: which of a lane's variables it is in, and at what index.
    cells: Vec<(usize, Option<Expression>)>,
}

/// What a scalar of a plane leaves in the marker of one of the cells that it covers. Only an
/// integer leaves zero, and no two parts of other scalars leave the same.
fn mark(plane: Plane, region: &Region, part: usize) -> Expression {
    let (bytes, first): (Value, Value) = match plane {
        Plane::Integer | Plane::Marker => return build::constant(region.marker_type(), 0),
        Plane::Float => (0x1413_1211, 0x40),
        Plane::Double => (0x2827_2625_2423_2221, 0x80),
        Plane::Pointer => (0x3837_3635_3433_3231, 0xc0),
    };
    let (granule, part) = (region.granule, part as Bits);
    let mark = if granule % BYTE == 0 { bytes >> (granule * part).min(64) } else { first + part };
    build::constant(region.marker_type(), mark)
}

fn equal(left: Expression, right: Expression) -> Expression {
    build::binary(BinaryOperator::Equal, left, right)
}

impl<'a> Resolver<'a> {
    /// Lets `emit` handle each location that a valid access can be at, and ends the other runs.
    fn locate(
        &mut self,
        access: &Access,
        is_store: bool,
        mut emit: impl FnMut(&mut Self, &Location),
    ) {
        self.dispatch(&access.address, |this, target| {
            this.require_valid(&access.address, &target, access.cell.width, is_store);
            if this.flow.is_reached()
                && let Some(location) = this.location(access, &target)
            {
                emit(this, &location);
            }
        });
    }

    /// `None` after ending the run.
    fn location(&mut self, access: &Access, target: &Target) -> Option<Location<'a>> {
        let Some(span) = self.analysis.span(access, target.object, &target.base) else {
            self.flow.end(self.undefined(Hazard::OutOfBounds));
            return None;
        };
        let region = self.layout.region(target.object, span);
        if self.flow.arithmetic == Arithmetic::Ideal && (!region.is_uniform || region.has_marker())
        {
            self.flow.give_up("the bytes of an ideal number");
            return None;
        }
        Some(self.cells(target.object, &target.instance, span, &target.offset))
    }

    fn cells(
        &self,
        object: ObjectId,
        instance: &Expression,
        span: Span,
        offset: &Linear,
    ) -> Location<'a> {
        let (region, slot) = (self.layout.region(object, span), self.slot(object, instance));
        let offset = if span.stride == 0 { Linear::fixed(span.low) } else { offset.clone() };
        let cell = |part: Bits| {
            if region.separate_cells.is_some() {
                return (
                    ((span.low - region.origin) / region.granule + part) as usize,
                    slot.clone(),
                );
            }
            let index =
                self.flow.quotient(&offset, region.origin - part * region.stride, region.stride);
            let in_instance = |first| {
                build::binary(BinaryOperator::Add, first, build::convert(INSTANCE, index.clone()))
            };
            (0, Some(slot.clone().map(in_instance).unwrap_or(index)))
        };
        Location { object, region, cells: (0..span.width / region.granule).map(cell).collect() }
    }

    /// The object and the instance of the pointer at a valid offset, or those of null if something
    /// else is stored there. The region must hold its pointers whole.
    pub(super) fn peek_pointer(
        &self,
        object: ObjectId,
        instance: &Expression,
        span: Span,
        offset: &Linear,
    ) -> Parts {
        let location = &self.cells(object, instance, span, offset);
        let mut components =
            [0, 1, 2, 3].map(|part| self.read_cell(location, (Plane::Pointer, part), 0));
        if location.region.has_marker() {
            let is_pointer = self.is_marked(location, Plane::Pointer);
            components[0] =
                build::conditional(is_pointer, components[0].clone(), ObjectId::NULL.tag());
        }
        self.decode(location.region.format.in_memory(), components)
    }

    fn read_cell(&self, location: &Location, lane: (Plane, usize), part: usize) -> Expression {
        let (variable, index) = &location.cells[part];
        self.flow.load(location.region.lanes[&lane].variables[*variable], index.clone())
    }

    fn write_cell(
        &mut self,
        location: &Location,
        lane: (Plane, usize),
        part: usize,
        value: Expression,
    ) {
        let (variable, index) = &location.cells[part];
        self.flow.store(location.region.lanes[&lane].variables[*variable], index.clone(), value);
    }

    /// The little-endian integer that the cells hold together.
    fn read_integer(&self, location: &Location) -> Expression {
        let (granule, lane) = (location.region.granule, (Plane::Integer, 0));
        let whole = build::unsigned((granule * location.cells.len() as Bits) as u8);
        (1..location.cells.len()).fold(self.read_cell(location, lane, 0), |lower, part| {
            let piece = build::convert(whole, self.read_cell(location, lane, part));
            let weight = 1 << (granule * part as Bits);
            let weighted = build::with_constant(BinaryOperator::Multiply, piece, weight);
            build::binary(BinaryOperator::Add, build::convert(whole, lower), weighted)
        })
    }

    fn write_integer(&mut self, location: &Location, mut value: Expression) {
        let (granule, count) = (location.region.granule, location.cells.len());
        if count > 1 {
            value = build::convert(build::unsigned((granule * count as Bits) as u8), value);
        }
        for part in 0..count {
            let shift = granule * part as Bits;
            let piece = build::with_constant(BinaryOperator::ShiftRight, value.clone(), shift);
            self.write_cell(location, (Plane::Integer, 0), part, piece);
        }
    }

    /// A float, or a component of a pointer, if the cells were last written in its plane.
    fn read_whole(
        &mut self,
        location: &Location,
        lane: (Plane, usize),
        is_own: &Expression,
    ) -> Expression {
        // Zero equals minus zero, so a float's sign has to come from its last part.
        let last = if location.region.is_sliced { location.cells.len() - 1 } else { 0 };
        let value = self.read_cell(location, lane, last);
        let agree =
            all((0..last).map(|part| equal(self.read_cell(location, lane, part), value.clone())));
        self.flow
            .require(build::or(agree, build::not(is_own.clone())), self.flow.unsupported(PUNNED));
        value
    }

    fn write_whole(&mut self, location: &Location, lane: (Plane, usize), value: Expression) {
        for part in 0..if location.region.is_sliced { location.cells.len() } else { 1 } {
            self.write_cell(location, lane, part, value.clone());
        }
    }

    fn is_marked(&self, location: &Location, plane: Plane) -> Expression {
        self.is_marked_from(location, plane, 0)
    }

    /// Whether the cells hold the parts of a scalar of this plane, from the given one on.
    fn is_marked_from(&self, location: &Location, plane: Plane, first: usize) -> Expression {
        all((0..location.cells.len()).map(|part| {
            let marker = self.read_cell(location, (Plane::Marker, 0), part);
            equal(marker, mark(plane, location.region, first + part))
        }))
    }

    /// Checks that the cells were last written in the plane of the access, and gives whether they
    /// were. If not, they hold integers that are all zero, which is zero in every plane.
    fn require_plane(&mut self, plane: Plane, location: &Location) -> Expression {
        if !location.region.has_marker() {
            return build::boolean(true);
        }
        let (is_integer, punned) =
            (self.is_marked(location, Plane::Integer), self.flow.unsupported(PUNNED));
        if plane == Plane::Integer {
            self.flow.require(is_integer, punned);
            return build::boolean(true);
        }
        let is_own = self.is_marked(location, plane);
        let is_zero = build::and(is_integer, build::not(self.read_integer(location)));
        self.flow.require(build::or(is_own.clone(), is_zero), punned);
        is_own
    }

    fn record_plane(&mut self, plane: Plane, location: &Location) {
        for part in (0..location.cells.len()).filter(|_| location.region.has_marker()) {
            self.write_cell(location, (Plane::Marker, 0), part, mark(plane, location.region, part));
        }
    }

    pub(super) fn load_number(&mut self, result: VariableId, access: &Access) {
        self.locate(access, false, |this, location| {
            let (plane, end) = (location.region.plane_for(access.cell.plane), this.flow.fresh());
            this.if_pointer_bytes(access, location, |this, bytes| {
                this.assign_loaded(result, access.cell, bytes);
                this.flow.jump(end);
            });
            let is_own = this.require_plane(plane, location);
            let value = if plane == Plane::Integer {
                this.read_integer(location)
            } else {
                let float = this.read_whole(location, (plane, 0), &is_own);
                build::conditional(is_own, float, Expression::Constant(access.cell.ty, 0))
            };
            this.assign_loaded(result, access.cell, value);
            this.flow.join(end);
        });
    }

    /// `value` is in the type of the cell, or else is its bits.
    fn assign_loaded(&mut self, result: VariableId, cell: Cell, mut value: Expression) {
        let Cell { ty, range, .. } = cell;
        if range == Type::BOOL && value.ty() != range {
            let is_truth = build::with_constant(BinaryOperator::LessOrEqual, value.clone(), 1);
            let other = self.flow.unsupported("a `_Bool` whose byte is neither 0 nor 1");
            self.flow.require(is_truth, other);
        }
        if value.ty() != ty {
            let convert = if ty.is_float() { build::float_of_bits } else { build::convert };
            value = convert(range, value);
        }
        self.flow.assign(result, value);
    }

    pub(super) fn store_number(&mut self, access: &Access, value: &Expression) {
        self.locate(access, true, |this, location| {
            let plane = location.region.plane_for(access.cell.plane);
            this.record_plane(plane, location);
            match plane {
                Plane::Integer if value.ty().is_float() => {
                    let function = &this.memory[location.object].function;
                    let bits = this.flow.bits_of_float(value.clone(), function);
                    this.write_integer(location, bits)
                }
                Plane::Integer => this.write_integer(location, value.clone()),
                plane => this.write_whole(location, (plane, 0), value.clone()),
            }
        });
    }

    pub(super) fn load_pointer(&mut self, result: PointerId, access: &Access) {
        self.locate(access, false, |this, location| {
            let end = this.flow.fresh();
            if location.region.has_marker() && this.analysis.is_punned_number(access) {
                let other = this.flow.fork(this.is_marked(location, Plane::Integer));
                this.forge(result, build::convert(this.address_type, this.read_integer(location)));
                this.flow.jump(end);
                this.flow.current = other;
            }
            let is_own = this.require_plane(Plane::Pointer, location);
            let [object, instance, offset, displacement] = [0, 1, 2, 3]
                .map(|component| this.read_whole(location, (Plane::Pointer, component), &is_own));
            let none = build::constant(displacement.ty(), 0);
            let components = [
                build::conditional(is_own.clone(), object, ObjectId::NULL.tag()),
                instance,
                offset,
                build::conditional(is_own, displacement, none),
            ];
            this.point(result, this.decode(location.region.format.in_memory(), components));
            this.flow.join(end);
        });
    }

    pub(super) fn store_pointer(&mut self, access: &Access, value: &Address) {
        self.locate(access, true, |this, location| {
            this.record_plane(Plane::Pointer, location);
            for (component, value) in
                this.encode(location.region.format.in_memory(), this.parts(value))
            {
                this.write_whole(location, (Plane::Pointer, component), value);
            }
        });
    }

    pub(super) fn move_cell(&mut self, Move { to, from, carrier }: &Move) {
        let source = self.analysis.spans(from).pop();
        let by_lanes =
            source.is_some_and(|(object, span)| self.layout.region(object, span).is_moved_by_lanes);
        match *carrier {
            Carrier::Number(carrier) if by_lanes => self.move_lanes(to, from, carrier),
            Carrier::Pointer(carrier) if by_lanes => {
                self.move_lanes(to, from, self.memory[carrier].components[0])
            }
            Carrier::Number(carrier) => {
                self.load_number(carrier, from);
                self.store_number(to, &self.flow.value(carrier));
            }
            Carrier::Pointer(carrier) => {
                self.load_pointer(carrier, from);
                self.store_pointer(to, &Address::at(Base::Pointer(carrier)));
            }
        }
    }

    /// Copies each lane of each cell as it is, through temporaries like the given one.
    fn move_lanes(&mut self, to: &Access, from: &Access, like: VariableId) {
        let mut temporaries = BTreeMap::new();
        self.locate(from, false, |this, location| {
            for &lane in location.region.lanes.keys() {
                for part in 0..location.cells.len() {
                    let value = this.read_cell(location, lane, part);
                    let temporary = *temporaries.entry((lane, part)).or_insert_with(|| {
                        this.flow.local(value.ty(), this.flow[like].identity.clone())
                    });
                    this.flow.assign(temporary, value);
                }
            }
        });
        self.locate(to, true, |this, location| {
            for (&(lane, part), &temporary) in &temporaries {
                this.write_cell(location, lane, part, this.flow.value(temporary));
            }
        });
    }
}
