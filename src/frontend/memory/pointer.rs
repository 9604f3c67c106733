//! Pointers as numbers: assigning and converting them, and branching on their objects.

use super::Resolver;
use super::addresses::UNKNOWN_ADDRESS;
use super::grid::{Grid, Offsets};
use super::lifetime::Life;
use super::targets::{Targets, is_displaced};
use crate::frontend::flow::address::{Address, Base, Linear, Summand};
use crate::frontend::flow::build;
use crate::frontend::flow::operation::{INSTANCE, ObjectId, PointerId};
use crate::frontend::tree::BYTE;
use crate::program::{BinaryOperator, Expression, Flaw, Use};

/// Which components of a pointer vary, and so have to be stored.
#[derive(Clone, Copy)]
pub struct Format {
    only_object: Option<ObjectId>,
    has_instance: bool,
    has_displacement: bool,
    /// The stored offset is an index into this, so that a pointer into an array counts elements.
    grid: Grid,
}

/// The value of a pointer. One that is null or was made from an integer has a displacement in
/// place of an offset, and only the object means anything if that is indeterminate.
#[derive(Clone)]
pub struct Parts {
    pub object: Expression,
    pub instance: Expression,
    pub offset: Linear,
    pub displacement: Linear,
}

/// The value of a pointer, once its object is known.
pub struct Target {
    pub object: ObjectId,
    pub instance: Expression,
    pub offset: Linear,
    /// Where the address's base can point in the object.
    pub base: Offsets,
}

/// The instance of an object that has only one.
pub fn only_instance() -> Expression {
    build::constant(INSTANCE, 0)
}

impl Parts {
    pub fn start(object: Expression, instance: Expression) -> Parts {
        Parts { object, instance, offset: Linear::default(), displacement: Linear::default() }
    }

    /// The pointer that is just a number, and points into no object.
    pub fn of_number(number: Expression) -> Parts {
        let object =
            build::conditional(number.clone(), ObjectId::INTEGER.tag(), ObjectId::NULL.tag());
        Parts::start(object, build::convert(INSTANCE, number))
    }

    pub fn is(&self, object: ObjectId) -> Expression {
        build::binary(BinaryOperator::Equal, self.object.clone(), object.tag())
    }
}

impl Format {
    pub fn of(targets: &Targets, lives: &[Life]) -> Format {
        let only_object = targets.keys().next().copied().filter(|_| targets.len() == 1);
        let has_instance =
            targets.keys().any(|&id| id == ObjectId::INTEGER || lives[id.0].instances.is_some());
        let grid =
            targets.range(ObjectId::FOREIGN..).map(|(_, offsets)| offsets.grid).reduce(Grid::join);
        let has_displacement = is_displaced(targets);
        Format { only_object, has_instance, has_displacement, grid: grid.unwrap_or_default() }
    }

    /// The object that every such pointer is to, if that has just one instance.
    pub fn certain_target(&self) -> Option<ObjectId> {
        self.only_object.filter(|_| !self.has_instance)
    }

    pub fn stores(&self) -> [bool; 4] {
        [
            self.only_object.is_none(),
            self.has_instance,
            self.grid.stride != 0,
            self.has_displacement,
        ]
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
        [object, instance, index, bytes]: [Expression; 4],
    ) -> Parts {
        let mut offset = Linear::scaled(index, format.grid.stride, None);
        offset.constant += format.grid.residue;
        Parts {
            object: format.only_object.map_or(object, ObjectId::tag),
            instance: if format.has_instance { instance } else { only_instance() },
            offset,
            displacement: Linear::scaled(
                bytes,
                if format.has_displacement { BYTE } else { 0 },
                None,
            ),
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
        let bytes = self.flow.quotient(&parts.displacement, 0, BYTE);
        let components = [parts.object, parts.instance, index, bytes].into_iter().enumerate();
        components.filter(move |(component, _)| format.stores()[*component])
    }

    /// What an address adds to its base. An unsigned index from the start of an object can stay
    /// unsigned in an access, which is out of bounds either way if the index is huge. It has to
    /// where the object's size varies, as the object may be as huge.
    fn offset(&self, address: &Address, is_accessed: bool) -> Linear {
        let Linear { constant, summands } = &address.offset;
        let [Summand { unwrapped: Some(index), scale, .. }] = &summands[..] else {
            return address.offset.clone();
        };
        let stays_unsigned = |(object, base): (&ObjectId, &Offsets)| {
            base.grid == Grid::default()
                && (is_accessed || self.analysis.contents[object.0].has_variable_size)
        };
        let bases = self.analysis.bases(address);
        match (0..*scale).contains(constant) && bases.range(ObjectId::FOREIGN..).all(stays_unsigned)
        {
            true => Linear { constant: *constant, ..Linear::scaled(index.clone(), *scale, None) },
            false => address.offset.clone(),
        }
    }

    pub(super) fn parts(&self, address: &Address) -> Parts {
        let mut parts = match address.base {
            Base::Object(object) => Parts::start(object.tag(), self.current_instance(object)),
            Base::Pointer(pointer) => {
                let components =
                    self.memory[pointer].components.map(|variable| self.flow.value(variable));
                self.decode(self.formats[pointer.0], components)
            }
        };
        parts.offset.add(&self.offset(address, false));
        parts.displacement.add(&address.offset);
        parts
    }

    pub(super) fn point(&mut self, pointer: PointerId, parts: Parts) {
        for (component, value) in self.encode(self.formats[pointer.0], parts) {
            self.flow.assign(self.memory[pointer].components[component], value);
        }
    }

    /// The number that a pointer is, if it is null or was made from this integer.
    pub(super) fn numeric_address(&self, parts: &Parts, integer: Expression) -> Expression {
        let bytes = self.flow.quotient(&parts.displacement, 0, BYTE);
        let [integer, bytes] = [integer, bytes].map(|part| build::convert(self.address_type, part));
        build::binary(BinaryOperator::Add, integer, bytes)
    }

    pub(super) fn displace(&mut self, pointer: PointerId, address: &Address) {
        let parts = self.parts(address);
        self.dispatch(address, |this, Target { object, instance, offset, .. }| match object {
            ObjectId::NULL => {
                this.point(pointer, Parts::of_number(this.numeric_address(&parts, instance)))
            }
            ObjectId::INTEGER => this.forge(pointer, this.numeric_address(&parts, instance)),
            ObjectId::INDETERMINATE | ObjectId::FOREIGN => this.flow.give_up(UNKNOWN_ADDRESS),
            _ => this.point(pointer, Parts { offset, ..Parts::start(object.tag(), instance) }),
        });
    }

    pub(super) fn obscure(&mut self, pointer: PointerId, object: ObjectId, condition: Expression) {
        let object = build::conditional(condition, object.tag(), ObjectId::NULL.tag());
        self.point(pointer, Parts::start(object, only_instance()));
    }

    /// Branches on the object that an address is in, and lets `emit` handle each.
    pub(super) fn dispatch(&mut self, address: &Address, mut emit: impl FnMut(&mut Self, Target)) {
        let (parts, bases, end) =
            (self.parts(address), self.analysis.bases(address), self.flow.fresh());
        let last = bases.keys().next_back().copied();
        for (object, base) in bases {
            let next = (Some(object) != last).then(|| self.flow.fork(parts.is(object)));
            let mut offset = parts.offset.clone();
            if base.grid.stride == 0 {
                offset = self.offset(address, true);
                offset.constant += base.grid.residue;
            }
            let has_instances =
                object == ObjectId::INTEGER || self.lives[object.0].instances.is_some();
            let instance = if has_instances { parts.instance.clone() } else { only_instance() };
            emit(self, Target { object, instance, offset, base });
            self.flow.jump(end);
            self.flow.current = next.unwrap_or(self.flow.current);
        }
        self.flow.give_up("a pointer that never has a value");
        self.flow.current = end;
    }

    /// Ends a run that uses a pointer to something that is not an object fit for the use.
    pub(super) fn reject(&mut self, used: Use, target: &Target) {
        match target.object {
            ObjectId::INTEGER => {
                self.flow.give_up("a use of a pointer that was made from an integer")
            }
            ObjectId::FOREIGN => self.flow.give_up("a use of memory from outside the program"),
            ObjectId::NULL => self.flow.end(self.invalid(used, Flaw::Null, target)),
            ObjectId::INDETERMINATE => {
                self.flow.end(self.invalid(used, Flaw::Uninitialised, target))
            }
            _ => self.flow.end(self.invalid(used, Flaw::WrongObject, target)),
        }
    }
}
