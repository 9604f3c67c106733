//! Equality, order and differences of pointers.

use super::Resolver;
use super::pointer::{Parts, only_instance};
use super::targets::{Targets, is_displaced};
use crate::frontend::flow::address::{Address, Linear, gcd};
use crate::frontend::flow::build;
use crate::frontend::flow::operation::{INSTANCE, ObjectId};
use crate::frontend::tree::{BYTE, Bits};
use crate::program::{BinaryOperator, Expression, Subproperty, VariableId};

impl Resolver<'_> {
    pub(super) fn compare(
        &mut self,
        result: VariableId,
        operator: BinaryOperator,
        left: &Address,
        right: &Address,
    ) {
        let holds = match operator {
            BinaryOperator::Equal => self.equal(left, right),
            BinaryOperator::NotEqual => build::not(self.equal(left, right)),
            _ => {
                let by_offsets = |this: &Self, offsets| {
                    let [left, right] =
                        this.in_common_units(&offsets).map(|index| this.flow.signed_offset(index));
                    build::binary(operator, left, right)
                };
                let by_addresses =
                    |[left, right]: [Expression; 2]| build::binary(operator, left, right);
                return self.relate(result, [left, right], by_offsets, by_addresses);
            }
        };
        self.flow.assign(result, holds);
    }

    /// The value of a pointer and its targets, with any displacement folded in: null plus one is
    /// the pointer made from the integer 1, and that minus one is null.
    fn without_displacement(&self, address: &Address) -> (Parts, Targets) {
        let (parts, mut targets) = (self.parts(address), self.analysis.targets(address));
        if !is_displaced(&targets) {
            return (parts, targets);
        }
        let mut is_numeric = parts.is(ObjectId::NULL);
        let mut integer = only_instance();
        if targets.contains_key(&ObjectId::INTEGER) {
            is_numeric = build::or(is_numeric, parts.is(ObjectId::INTEGER));
            integer = build::conditional(parts.object.clone(), parts.instance.clone(), integer);
        }
        targets.extend([ObjectId::NULL, ObjectId::INTEGER].map(|id| (id, Default::default())));
        let number = self.numeric_address(&parts, integer);
        let object =
            build::conditional(number.clone(), ObjectId::INTEGER.tag(), ObjectId::NULL.tag());
        let object = build::conditional(is_numeric.clone(), object, parts.object);
        let instance =
            build::conditional(is_numeric, build::convert(INSTANCE, number), parts.instance);
        (Parts { object, instance, ..parts }, targets)
    }

    fn equal(&mut self, left: &Address, right: &Address) -> Expression {
        let [(left, ours), (right, theirs)] =
            [left, right].map(|address| self.without_displacement(address));
        for (targets, own, other) in [(&ours, &left, &right), (&theirs, &right, &left)] {
            for object in [ObjectId::INDETERMINATE, ObjectId::FOREIGN] {
                if targets.contains_key(&object) {
                    self.flow.require(
                        build::or(other.is(ObjectId::NULL), build::not(own.is(object))),
                        self.flow
                            .unsupported("a comparison of a pointer whose address is not known"),
                    );
                }
            }
        }
        self.refuse_two_undefined([&left, &right], [&ours, &theirs]);
        let mut is_equal = self.is_same_place([&left, &right], [&ours, &theirs]);
        for (targets, own, other, others) in
            [(&ours, &left, &right, &theirs), (&theirs, &right, &left, &ours)]
        {
            if self.addresses.is_some() && targets.contains_key(&ObjectId::INTEGER) {
                is_equal = build::or(is_equal, self.is_address_of(own, other, others));
            }
        }
        is_equal
    }

    /// A linker script may give two names one address, or put them at the ends of one region.
    fn refuse_two_undefined(&mut self, pointers: [&Parts; 2], targets: [&Targets; 2]) {
        let [ours, theirs] = [0, 1].map(|side| {
            let undefined =
                self.memory.undefined.iter().filter(|id| targets[side].contains_key(id));
            undefined.map(|&id| pointers[side].is(id)).reduce(build::or)
        });
        let Some((ours, theirs)) = ours.zip(theirs) else { return };
        let [left, right] = pointers.map(|pointer| pointer.object.clone());
        let differ = build::binary(BinaryOperator::NotEqual, left, right);
        let stop =
            self.flow.unsupported("comparing the addresses of two variables that are not defined");
        self.flow.require(build::not(build::all([ours, theirs, differ])), stop);
    }

    fn is_same_place(&self, pointers: [&Parts; 2], [ours, theirs]: [&Targets; 2]) -> Expression {
        let [left, right] = pointers.map(Parts::clone);
        let shared: Vec<ObjectId> =
            ours.keys().copied().filter(|object| theirs.contains_key(object)).collect();
        let both_are = |object| match shared.contains(&object) {
            true => left.is(object),
            false => build::boolean(false),
        };
        let (are_null, are_integers) = (both_are(ObjectId::NULL), both_are(ObjectId::INTEGER));
        let same_object = build::binary(BinaryOperator::Equal, left.object, right.object);
        match shared.as_slice() {
            [] => build::boolean(false),
            [ObjectId::NULL] => same_object,
            _ => {
                let [ours, theirs] = self.in_common_units(&[left.offset, right.offset]);
                let same_offset = build::binary(BinaryOperator::Equal, ours, theirs);
                let same_place = build::and(
                    build::binary(BinaryOperator::Equal, left.instance, right.instance),
                    build::or(are_integers, same_offset),
                );
                build::and(same_object, build::or(are_null, same_place))
            }
        }
    }

    /// Two offsets as numbers that compare as the offsets do.
    fn in_common_units(&self, offsets: &[Linear; 2]) -> [Expression; 2] {
        let [left, right] = offsets;
        let unit = gcd(gcd(left.stride(), right.stride()), left.constant - right.constant).max(1);
        let origin = left.constant.rem_euclid(unit);
        [left, right].map(|offset| self.flow.offset(self.flow.quotient(offset, origin, unit)))
    }

    /// C orders and subtracts only pointers into one object. The machine takes the addresses of any
    /// others, and so does this if they have addresses and undefined behaviour is not asked for.
    fn relate(
        &mut self,
        result: VariableId,
        both: [&Address; 2],
        by_offsets: impl FnOnce(&Self, [Linear; 2]) -> Expression,
        by_addresses: impl FnOnce([Expression; 2]) -> Expression,
    ) {
        let [left, right] = both.map(|address| self.parts(address));
        let [unrelated, end] = [(); 2].map(|()| self.flow.fresh());
        for condition in [
            build::binary(BinaryOperator::Greater, left.object.clone(), ObjectId::FOREIGN.tag()),
            build::binary(BinaryOperator::Equal, left.object, right.object),
            build::binary(BinaryOperator::Equal, left.instance, right.instance),
        ] {
            self.flow.continue_if(condition, unrelated);
        }
        self.flow.assign(result, by_offsets(self, [left.offset, right.offset]));
        self.flow.jump(end);
        self.flow.current = unrelated;
        let [left, right] = both.map(|address| self.address_for_order(address));
        self.flow.assign(result, by_addresses([left, right]));
        self.flow.join(end);
    }

    /// Stops a run in which the pointer has no address to compare.
    fn address_for_order(&mut self, address: &Address) -> Expression {
        let is_strict = self.checked.contains(Subproperty::DefBehavior);
        let (parts, mut targets) = (self.parts(address), self.analysis.bases(address));
        targets.retain(|&id, _| match id {
            ObjectId::NULL | ObjectId::INTEGER => self.memory.has_addresses,
            _ => !is_strict && self.is_exposed(id),
        });
        let has_address = targets.keys().map(|&id| parts.is(id));
        let unrelated =
            self.flow.unsupported("an order or a difference of pointers into no common object");
        self.flow.require(has_address.fold(build::boolean(false), build::or), unrelated);
        let number = self.flow.hidden(self.address_type, "$address");
        self.assign_address(number, &parts, &targets);
        self.flow.value(number)
    }

    pub(super) fn distance(
        &mut self,
        result: VariableId,
        left: &Address,
        right: &Address,
        size: Bits,
    ) {
        let by_offsets = |this: &Self, [mut difference, subtracted]: [Linear; 2]| {
            difference.add(&subtracted.negated());
            this.flow.signed_offset(this.flow.quotient(&difference, 0, size))
        };
        let by_addresses = |[left, right]: [Expression; 2]| {
            let bytes = build::binary(BinaryOperator::Subtract, left, right);
            build::with_constant(BinaryOperator::Divide, build::signed(bytes), size / BYTE)
        };
        self.relate(result, [left, right], by_offsets, by_addresses);
    }
}
