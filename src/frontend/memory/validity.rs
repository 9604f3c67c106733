//! The checks that an access is valid: to a live object, within its bounds, and not a write to a
//! constant.

use super::Resolver;
use super::errors::access;
use super::grid::Offsets;
use super::pointer::Target;
use crate::frontend::flow::address::{Address, Base, Linear, gcd};
use crate::frontend::flow::build;
use crate::frontend::flow::operation::{ObjectId, ObjectKind};
use crate::frontend::tree::{BYTE, Bits};
use crate::program::{BinaryOperator, End, Expression, Flaw, Hazard, VariableId};

impl Resolver<'_> {
    /// Ends the run unless so many bits at the target of an address can be read, or written.
    pub(super) fn require_valid(
        &mut self,
        address: &Address,
        target: &Target,
        width: Bits,
        is_store: bool,
    ) {
        let used = access(width, is_store);
        match self.memory[target.object].kind {
            ObjectKind::Empty if target.object > ObjectId::FOREIGN => {
                self.flow.give_up("a function as data")
            }
            ObjectKind::Empty => self.reject(used, target),
            ObjectKind::Constant | ObjectKind::String if is_store && !address.is_initial => {
                self.reject(used, target)
            }
            _ => {
                if let Base::Pointer(_) = address.base {
                    self.require_alive(used, target);
                }
                let outside = match self.memory.undefined.contains(&target.object) {
                    true => {
                        self.flow.unsupported("an access beside a variable that is not defined")
                    }
                    false => self.invalid(used, Flaw::OutOfBounds, target),
                };
                self.require_in_bounds(address, target, width, outside);
            }
        }
    }

    pub(super) fn probe(&mut self, address: &Address, is_store: bool) {
        self.dispatch(address, |this, target| this.require_valid(address, &target, BYTE, is_store));
    }

    pub(super) fn is_terminated(&mut self, result: VariableId, address: &Address) {
        self.dispatch(address, |this, target| {
            let is_literal = this.memory[target.object].kind == ObjectKind::String;
            // No string can be read at these, so they need no loop that tries.
            if is_literal || [ObjectId::NULL, ObjectId::INDETERMINATE].contains(&target.object) {
                this.require_valid(address, &target, BYTE, false);
            }
            let is_known = is_literal || target.object == ObjectId::FOREIGN;
            this.flow.assign(result, build::boolean(is_known));
        });
    }

    /// Like gcc and its sanitizers, this lets an object be copied onto itself.
    pub(super) fn require_apart(&mut self, left: &Address, right: &Address, bytes: Expression) {
        let [ours, theirs] = [left, right].map(|address| self.analysis.targets(address));
        let may_overlap = |(object, offsets): (&ObjectId, &Offsets)| {
            theirs.get(object).is_some_and(|other| match bytes {
                Expression::Constant(_, bytes) => {
                    offsets.grid.least_distance(other.grid).is_some_and(|bits| bits / BYTE < bytes)
                }
                _ => true,
            })
        };
        if ours.range(ObjectId::FOREIGN..).any(may_overlap) {
            let overlap = build::or(
                self.is_among(left, right, 1, &bytes),
                self.is_among(right, left, 1, &bytes),
            );
            if self.checked.mention_memory_errors() {
                return self.check_overlapping_copy(overlap, [left, right], bytes);
            }
            self.flow.require(build::not(overlap), self.undefined(Hazard::Overlap));
        }
    }

    /// An overlap ends a run harmlessly if only memory errors are asked for. So it must not hide
    /// that the same copy is also an invalid access.
    fn check_overlapping_copy(
        &mut self,
        overlap: Expression,
        [to, from]: [&Address; 2],
        bytes: Expression,
    ) {
        let (apart, bytes) = (self.flow.fork(overlap), self.flow.offset(bytes));
        let is_size = build::with_constant(
            BinaryOperator::Greater,
            self.flow.signed_offset(bytes.clone()),
            0,
        );
        self.flow.require(is_size, self.undefined(Hazard::OutOfBounds));
        let mut last = Linear::scaled(bytes, BYTE, None);
        last.constant -= BYTE;
        for (start, is_store) in [(from, false), (to, true)] {
            self.probe(start, is_store);
            self.probe(&start.clone().moved(&last), is_store);
        }
        self.flow.end(self.undefined(Hazard::Overlap));
        self.flow.current = apart;
    }

    pub(super) fn require_outside(
        &mut self,
        pointer: &Address,
        start: &Address,
        bytes: Expression,
    ) {
        let [ours, theirs] = [pointer, start].map(|address| self.analysis.targets(address));
        if ours.keys().any(|object| *object > ObjectId::FOREIGN && theirs.contains_key(object)) {
            let overlap = self.is_among(pointer, start, 0, &bytes);
            self.flow.require(build::not(overlap), self.undefined(Hazard::Overlap));
        }
    }

    /// Whether a pointer is at least `first` bytes past a start, and less than `end` bytes.
    fn is_among(
        &self,
        pointer: &Address,
        start: &Address,
        first: i128,
        end: &Expression,
    ) -> Expression {
        let [pointer, start] = [pointer, start].map(|address| self.parts(address));
        let mut difference = pointer.offset;
        difference.add(&start.offset.negated());
        let distance = self.flow.offset(self.flow.quotient(&difference, 0, BYTE));
        let signed = self.flow.signed_offset(distance.clone());
        let conditions = [
            build::binary(BinaryOperator::Equal, pointer.object, start.object),
            build::binary(BinaryOperator::Equal, pointer.instance, start.instance),
            build::with_constant(BinaryOperator::GreaterOrEqual, signed, first),
            self.flow.compare(BinaryOperator::Less, distance, end.clone()),
        ];
        conditions.into_iter().fold(build::boolean(true), build::and)
    }

    fn require_in_bounds(&mut self, address: &Address, target: &Target, width: Bits, outside: End) {
        let unit = self.memory[target.object].unit;
        match self.count(target.object, &target.instance) {
            Some(count) => self.require_within_count(&target.offset, width, unit, count, outside),
            None => self.require_within(&target.offset, width, 0..unit, outside),
        }
        if let Some(window) = target.base.moved(address).window {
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
}
