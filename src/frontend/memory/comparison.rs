//! Equality, order and differences of pointers.

use super::Resolver;
use super::pointer::{Parts, only_instance};
use super::targets::{Targets, is_displaced};
use crate::frontend::flow::address::{Address, Linear, gcd};
use crate::frontend::flow::build;
use crate::frontend::flow::operation::{INSTANCE, ObjectId};
use crate::frontend::tree::Bits;
use crate::program::{BinaryOperator, Expression, VariableId};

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
                let offsets = self.offsets_in_one_object(left, right);
                let [left, right] =
                    self.in_common_units(&offsets).map(|index| self.flow.signed_offset(index));
                build::binary(operator, left, right)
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

    /// C orders and subtracts only pointers into one object.
    fn offsets_in_one_object(&mut self, left: &Address, right: &Address) -> [Linear; 2] {
        let [left, right] = [left, right].map(|address| self.parts(address));
        let unrelated =
            self.flow.unsupported("an order or a difference of pointers into no common object");
        for condition in [
            build::binary(BinaryOperator::Greater, left.object.clone(), ObjectId::FOREIGN.tag()),
            build::binary(BinaryOperator::Equal, left.object, right.object),
            build::binary(BinaryOperator::Equal, left.instance, right.instance),
        ] {
            self.flow.require(condition, unrelated.clone());
        }
        [left.offset, right.offset]
    }

    pub(super) fn distance(
        &mut self,
        result: VariableId,
        left: &Address,
        right: &Address,
        size: Bits,
    ) {
        let [mut difference, subtracted] = self.offsets_in_one_object(left, right);
        difference.add(&subtracted.negated());
        self.flow.assign(result, self.flow.signed_offset(self.flow.quotient(&difference, 0, size)));
    }
}
