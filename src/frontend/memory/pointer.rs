//! Pointers as numbers: assigning, comparing and converting them.

use super::Resolver;
use super::grid::{Grid, Offsets};
use super::lifetime::Life;
use super::targets::Targets;
use crate::frontend::flow::address::{Address, Base, Linear, gcd};
use crate::frontend::flow::build;
use crate::frontend::flow::operation::{ObjectId, PointerId};
use crate::frontend::tree::{BYTE, Bits};
use crate::program::{BinaryOperator, Expression, Hazard, Type, VariableId};

const UNKNOWN_ADDRESS: &str = "the address of an object as an integer";

/// Which components of a pointer vary, and so have to be stored.
#[derive(Clone, Copy)]
pub struct Format {
    only_object: Option<ObjectId>,
    has_instance: bool,
    /// The stored offset is an index into this, so that a pointer into an array counts elements.
    grid: Grid,
}

/// The value of a pointer. Only the object means anything if that is null or indeterminate.
#[derive(Clone)]
pub struct Parts {
    pub object: Expression,
    pub instance: Expression,
    pub offset: Linear,
}

/// The value of a pointer, once its object is known.
pub struct Target {
    pub object: ObjectId,
    pub instance: Expression,
    pub offset: Linear,
    /// Where the address's base can point in the object.
    pub base: Offsets,
}

impl Format {
    pub fn of(targets: &Targets, lives: &[Life]) -> Format {
        let only_object = targets.keys().next().copied().filter(|_| targets.len() == 1);
        let has_instance =
            targets.keys().any(|&id| id == ObjectId::INTEGER || lives[id.0].instances.is_some());
        let grid =
            targets.range(ObjectId::INTEGER..).map(|(_, offsets)| offsets.grid).reduce(Grid::join);
        Format { only_object, has_instance, grid: grid.unwrap_or_default() }
    }

    pub fn stores(&self) -> [bool; 3] {
        [self.only_object.is_none(), self.has_instance, self.grid.stride != 0]
    }

    /// The same, for memory, which can also hold a pointer that was never stored.
    pub fn in_memory(self) -> Format {
        Format { only_object: None, ..self }
    }
}

impl Resolver<'_> {
    /// The value of a pointer that is stored in these components.
    pub(super) fn decode(
        &self,
        format: Format,
        [object, instance, index]: [Expression; 3],
    ) -> Parts {
        let mut offset = Linear::scaled(index, format.grid.stride, None);
        offset.constant += format.grid.residue;
        Parts {
            object: format.only_object.map_or(object, ObjectId::tag),
            instance: if format.has_instance { instance } else { self.zero() },
            offset,
        }
    }

    /// The components that store the value of a pointer, each with its number.
    pub(super) fn encode(
        &self,
        format: Format,
        parts: Parts,
    ) -> impl Iterator<Item = (usize, Expression)> + use<> {
        let index =
            self.flow.quotient(&parts.offset, format.grid.residue, format.grid.stride.max(1));
        let components = [parts.object, parts.instance, index].into_iter().enumerate();
        components.filter(move |(component, _)| format.stores()[*component])
    }

    fn zero(&self) -> Expression {
        build::constant(self.flow.offset_type(), 0)
    }

    pub(super) fn parts(&self, address: &Address) -> Parts {
        let mut parts = match address.base {
            Base::Object(object) => Parts {
                object: object.tag(),
                instance: self.current_instance(object),
                offset: Linear::default(),
            },
            Base::Pointer(pointer) => {
                let components =
                    self.memory[pointer].components.map(|variable| self.flow.value(variable));
                self.decode(self.formats[pointer.0], components)
            }
        };
        parts.offset.add(&address.offset);
        parts
    }

    pub(super) fn point(&mut self, pointer: PointerId, parts: Parts) {
        for (component, value) in self.encode(self.formats[pointer.0], parts) {
            self.flow.assign(self.memory[pointer].components[component], value);
        }
    }

    pub(super) fn forge(&mut self, pointer: PointerId, number: Expression) {
        let object =
            build::conditional(number.clone(), ObjectId::INTEGER.tag(), ObjectId::NULL.tag());
        self.point(
            pointer,
            Parts { object, instance: self.flow.offset(number), offset: Linear::default() },
        );
    }

    pub(super) fn displace(&mut self, pointer: PointerId, address: &Address, ty: Type) {
        self.dispatch(address, |this, Target { object, instance, offset, .. }| match object {
            ObjectId::NULL | ObjectId::INTEGER => {
                let sum = build::binary(
                    BinaryOperator::Add,
                    instance,
                    this.flow.offset(this.flow.quotient(&offset, 0, BYTE)),
                );
                this.forge(pointer, build::convert(ty, sum));
            }
            ObjectId::INDETERMINATE | ObjectId::FOREIGN => this.flow.give_up(UNKNOWN_ADDRESS),
            _ => this.point(pointer, Parts { object: object.tag(), instance, offset }),
        });
    }

    pub(super) fn obscure(&mut self, pointer: PointerId, object: ObjectId, condition: Expression) {
        let object = build::conditional(condition, object.tag(), ObjectId::NULL.tag());
        self.point(pointer, Parts { object, instance: self.zero(), offset: Linear::default() });
    }

    /// Branches on the object that an address is in, and lets `emit` handle each.
    pub(super) fn dispatch(&mut self, address: &Address, mut emit: impl FnMut(&mut Self, Target)) {
        let (parts, bases, end) =
            (self.parts(address), self.analysis.bases(address), self.flow.fresh());
        let last = bases.keys().next_back().copied();
        for (object, base) in bases {
            let next = (Some(object) != last).then(|| self.flow.fork(is(&parts, object)));
            let mut offset = parts.offset.clone();
            if base.grid.stride == 0 {
                offset = Linear {
                    constant: base.grid.residue + address.offset.constant,
                    ..address.offset.clone()
                };
            }
            let has_instances =
                object == ObjectId::INTEGER || self.lives[object.0].instances.is_some();
            let instance = if has_instances { parts.instance.clone() } else { self.zero() };
            emit(self, Target { object, instance, offset, base });
            self.flow.jump(end);
            self.flow.current = next.unwrap_or(self.flow.current);
        }
        self.flow.give_up("a pointer that never has a value");
        self.flow.current = end;
    }

    /// Ends a run that uses a pointer to something that is not an object fit for the use.
    pub(super) fn reject(&mut self, object: ObjectId) {
        match object {
            ObjectId::INTEGER => {
                self.flow.give_up("a use of a pointer that was made from an integer")
            }
            ObjectId::FOREIGN => self.flow.give_up("a use of memory from outside the program"),
            _ => self.flow.end(self.undefined(Hazard::InvalidPointer)),
        }
    }

    /// The objects whose pointers have an address that is not known, among these targets.
    fn obscure_objects(targets: &Targets) -> impl Iterator<Item = ObjectId> {
        targets.range(ObjectId::INDETERMINATE..=ObjectId::FOREIGN).filter_map(
            |(&object, offsets)| {
                (object != ObjectId::INTEGER || offsets.grid != Grid::default()).then_some(object)
            },
        )
    }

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

    fn equal(&mut self, left: &Address, right: &Address) -> Expression {
        let [ours, theirs] = [left, right].map(|address| self.analysis.targets(address));
        let [left, right] = [left, right].map(|address| self.parts(address));
        for (targets, own, other) in [(&ours, &left, &right), (&theirs, &right, &left)] {
            for object in Self::obscure_objects(targets) {
                let is_decided = build::or(is(other, ObjectId::NULL), build::not(is(own, object)));
                self.flow.require(
                    is_decided,
                    self.flow.unsupported("a comparison of a pointer whose address is not known"),
                );
            }
        }
        let shared: Vec<ObjectId> =
            ours.keys().copied().filter(|object| theirs.contains_key(object)).collect();
        let same_object = build::binary(BinaryOperator::Equal, left.object.clone(), right.object);
        match shared.as_slice() {
            [] => build::boolean(false),
            [ObjectId::NULL] => same_object,
            [first, ..] => {
                let is_null = if *first == ObjectId::NULL {
                    build::not(left.object)
                } else {
                    build::boolean(false)
                };
                let [ours, theirs] = self.in_common_units(&[left.offset, right.offset]);
                let same_instance =
                    build::binary(BinaryOperator::Equal, left.instance, right.instance);
                let same_place =
                    build::and(same_instance, build::binary(BinaryOperator::Equal, ours, theirs));
                build::and(same_object, build::or(is_null, same_place))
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

    pub(super) fn convert_to_integer(&mut self, result: VariableId, address: &Address) {
        let is_unmoved = address.offset.extremes() == Some((0, 0));
        self.dispatch(address, |this, target| match target.object {
            ObjectId::NULL if is_unmoved => this.flow.clear(result),
            ObjectId::INTEGER if target.offset.extremes() == Some((0, 0)) => {
                this.flow.assign(result, target.instance)
            }
            _ => this.flow.give_up(UNKNOWN_ADDRESS),
        });
    }
}

fn is(pointer: &Parts, object: ObjectId) -> Expression {
    build::binary(BinaryOperator::Equal, pointer.object.clone(), object.tag())
}
