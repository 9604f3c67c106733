//! Loads and stores: the checks that they are valid, and the cells that they touch.

use super::Resolver;
use super::layout::Region;
use super::pointer::Target;
use crate::frontend::flow::address::{Address, Base, Linear, gcd};
use crate::frontend::flow::build;
use crate::frontend::flow::operation::{Access, Cell, ObjectId, ObjectKind, Plane, PointerId};
use crate::frontend::tree::Bits;
use crate::program::{Arithmetic, BinaryOperator, End, Expression, Hazard, Value, VariableId};

/// The cells of a region that an access covers.
struct Location<'a> {
    region: &'a Region,
    /// For each cell, lowest first: which of a lane's variables it is in, and at what index.
    cells: Vec<(usize, Option<Expression>)>,
}

/// What a scalar of a plane leaves in the marker. Its bytes differ, so that parts do not pass.
fn mark(cell: Cell) -> Expression {
    let pattern: Value = match cell.plane {
        Plane::Integer | Plane::Marker => 0,
        Plane::Float => 0x1413_1211,
        Plane::Double => 0x2827_2625_2423_2221,
        Plane::Pointer => 0x3837_3635_3433_3231,
    };
    build::constant(build::unsigned(cell.width as u8), pattern)
}

impl<'a> Resolver<'a> {
    /// Lets `emit` handle each location that a valid access can be at, and ends the other runs.
    fn locate(
        &mut self,
        access: &Access,
        is_store: bool,
        mut emit: impl FnMut(&mut Self, &Location),
    ) {
        let is_direct = matches!(access.address.base, Base::Object(_));
        self.dispatch(&access.address, |this, target| match this.memory[target.object].kind {
            ObjectKind::Empty if target.object > ObjectId::FOREIGN => {
                this.flow.give_up("a function as data")
            }
            ObjectKind::Empty => this.reject(target.object),
            // A string's own initialisation is direct.
            ObjectKind::ReadOnly if is_store && !is_direct => this.reject(target.object),
            _ => {
                if !is_direct {
                    this.require_alive(target.object, &target.instance);
                }
                this.require_in_bounds(access, &target);
                if let Some(location) = this.location(access, &target) {
                    emit(this, &location);
                }
            }
        });
    }

    fn require_in_bounds(&mut self, access: &Access, target: &Target) {
        let (width, unit) = (access.cell.width, self.memory[target.object].unit);
        let outside = self.undefined(Hazard::OutOfBounds);
        match self.count(target.object, &target.instance) {
            Some(count) => self.require_within_count(&target.offset, width, unit, count, outside),
            None => self.require_within(&target.offset, width, 0..unit, outside),
        }
        if let Some(window) = target.base.moved(&access.address).window {
            let beside = self
                .flow
                .unsupported("an access outside the member array that a pointer came from");
            self.require_within(&target.offset, width, window, beside);
        }
    }

    fn require_within(
        &mut self,
        offset: &Linear,
        width: Bits,
        range: std::ops::Range<Bits>,
        end: End,
    ) {
        if offset
            .extremes()
            .is_some_and(|(least, greatest)| range.start <= least && greatest + width <= range.end)
        {
            return;
        }
        let stride = offset.stride();
        if stride == 0 {
            return self.flow.end(end);
        }
        let first = range.start + (offset.constant - range.start).rem_euclid(stride);
        let limit = ((range.end - width - first).div_euclid(stride) + 1).clamp(0, i64::MAX.into());
        let index = self.flow.quotient(offset, first, stride);
        self.flow.require_index(index, build::constant(self.flow.offset_type(), limit), end);
    }

    fn require_within_count(
        &mut self,
        offset: &Linear,
        width: Bits,
        unit: Bits,
        count: Expression,
        end: End,
    ) {
        let size = Linear::scaled(count, unit, None);
        // If elements tile the object and the access lies within one, its index is all that matters.
        let element = gcd(offset.stride(), unit).max(1);
        let inset = offset.constant.rem_euclid(element);
        let (stride, starts) = match inset + width <= element {
            true => (element, vec![inset]),
            false => {
                let granule = gcd(gcd(element, inset), width);
                (granule, vec![0, granule - width])
            }
        };
        for start in starts {
            let (index, limit) =
                (self.flow.quotient(offset, start, stride), self.flow.quotient(&size, 0, stride));
            self.flow.require_index(index, limit, end.clone());
        }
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
        let slot = self.slot(target.object, &target.instance);
        let offset = if span.stride == 0 { Linear::fixed(span.low) } else { target.offset.clone() };
        let cell = |part: Bits| {
            if region.separate_cells.is_some() {
                return (
                    ((span.low - region.origin) / region.granule + part) as usize,
                    slot.clone(),
                );
            }
            let index =
                self.flow.quotient(&offset, region.origin - part * region.stride, region.stride);
            let in_instance =
                |first| build::binary(BinaryOperator::Add, first, self.flow.offset(index.clone()));
            (0, Some(slot.clone().map(in_instance).unwrap_or(index)))
        };
        Some(Location { region, cells: (0..span.width / region.granule).map(cell).collect() })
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
    fn read_integer(&self, location: &Location, plane: Plane) -> Expression {
        let granule = location.region.granule;
        let whole = build::unsigned((granule * location.cells.len() as Bits) as u8);
        (1..location.cells.len()).fold(self.read_cell(location, (plane, 0), 0), |lower, part| {
            let piece = build::convert(whole, self.read_cell(location, (plane, 0), part));
            let weighted = build::with_constant(
                BinaryOperator::Multiply,
                piece,
                1 << (granule * part as Bits),
            );
            build::binary(BinaryOperator::Add, build::convert(whole, lower), weighted)
        })
    }

    fn write_integer(&mut self, location: &Location, plane: Plane, value: Expression) {
        let (granule, count) = (location.region.granule, location.cells.len());
        let value = if count > 1 {
            build::convert(build::unsigned((granule * count as Bits) as u8), value)
        } else {
            value
        };
        for part in 0..count {
            let piece = build::with_constant(
                BinaryOperator::ShiftRight,
                value.clone(),
                granule * part as Bits,
            );
            self.write_cell(location, (plane, 0), part, piece);
        }
    }

    /// Checks that the cells were last written in the plane of the access, and gives whether they
    /// were. If not, they hold integers that are all zero, which is zero in every plane.
    fn require_plane(&mut self, access: &Access, location: &Location) -> Expression {
        if access.is_raw || !location.region.has_marker() {
            return build::boolean(true);
        }
        let marker = self.read_integer(location, Plane::Marker);
        let is_own = build::binary(BinaryOperator::Equal, marker.clone(), mark(access.cell));
        let punned = self
            .flow
            .unsupported("the bytes of a pointer or a float, read or written as another type");
        if access.cell.plane == Plane::Integer {
            self.flow.require(is_own, punned);
            return build::boolean(true);
        }
        let is_zero =
            build::and(build::not(marker), build::not(self.read_integer(location, Plane::Integer)));
        self.flow.require(build::or(is_own.clone(), is_zero), punned);
        is_own
    }

    fn record_plane(&mut self, access: &Access, location: &Location) {
        if !access.is_raw && location.region.has_marker() {
            self.write_integer(location, Plane::Marker, mark(access.cell));
        }
    }

    pub(super) fn load_number(&mut self, result: VariableId, access: &Access) {
        let Cell { plane, ty, range, .. } = access.cell;
        self.locate(access, false, |this, location| {
            let is_own = this.require_plane(access, location);
            let value = match plane {
                Plane::Integer | Plane::Marker => this.read_integer(location, plane),
                _ => build::conditional(
                    is_own,
                    this.read_cell(location, (plane, 0), 0),
                    Expression::Constant(ty, 0),
                ),
            };
            this.flow.assign(
                result,
                if value.ty() == ty { value } else { build::convert(range, value) },
            );
        });
    }

    pub(super) fn store_number(&mut self, access: &Access, value: &Expression) {
        self.locate(access, true, |this, location| {
            this.record_plane(access, location);
            match access.cell.plane {
                plane @ (Plane::Integer | Plane::Marker) => {
                    this.write_integer(location, plane, value.clone())
                }
                plane => this.write_cell(location, (plane, 0), 0, value.clone()),
            }
        });
    }

    pub(super) fn load_pointer(&mut self, result: PointerId, access: &Access) {
        self.locate(access, false, |this, location| {
            let is_own = this.require_plane(access, location);
            let components =
                [0, 1, 2].map(|component| this.read_cell(location, (Plane::Pointer, component), 0));
            let mut parts = this.decode(location.region.format.in_memory(), components);
            parts.object = build::conditional(is_own, parts.object, ObjectId::NULL.tag());
            this.point(result, parts);
        });
    }

    pub(super) fn store_pointer(&mut self, access: &Access, value: &Address) {
        self.locate(access, true, |this, location| {
            this.record_plane(access, location);
            for (component, value) in
                this.encode(location.region.format.in_memory(), this.parts(value))
            {
                this.write_cell(location, (Plane::Pointer, component), 0, value);
            }
        });
    }
}
