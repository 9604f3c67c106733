//! Gives variables their places, and begins and ends their lives.
//!
//! A scalar whose address is never taken is a variable of the flow. The rest are objects in memory.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::external::{is_absent_if_weak, is_in_library};
use super::operands::Unordered;
use super::volatile::has_volatile_member;
use super::{Lowerer, Place, Value};
use crate::frontend::flow::address::{Address, Base, Linear};
use crate::frontend::flow::operation::{
    Alignment, Creation, Object, ObjectId, ObjectKind, Operation, PointerId,
};
use crate::frontend::flow::{Identity, StepId, build};
use crate::frontend::tree::{BYTE, Bits, BlockId, CType, DeclarationId, Duration, Initializer};
use crate::program::{BinaryOperator, End, Expression, Hazard, Origin, Position, Type};

/// Whether initialising an object begins its life.
#[derive(Clone, Copy, PartialEq)]
pub enum Life {
    New,
    /// It began with the block, and no pointer to it has been made since.
    Begun,
    /// It may have been initialised before, and pointers to it stay valid.
    Continued,
}

impl Place {
    /// The object that it is the start of.
    pub fn object(&self) -> Option<ObjectId> {
        match self {
            Place::Memory(Address { base: Base::Object(object), .. }) => Some(*object),
            _ => None,
        }
    }
}

impl Lowerer<'_> {
    pub(super) fn place_of(&mut self, id: DeclarationId) -> Place {
        let declaration = &self.unit[id];
        if declaration.ty.size_factors(self.options.data_model).is_none() {
            let ty = declaration.ty.innermost();
            return Place::Memory(
                self.give_up(format!("an object of type `{ty}` that has no known size")).address(),
            );
        }
        if let Some(place) = self.frame.places.get(&id).or_else(|| self.statics.get(&id)) {
            return place.clone();
        }
        let kind = match declaration.duration {
            Duration::Automatic => ObjectKind::Local { outer_pointers: self.frame.outer_pointers },
            Duration::External
                if declaration.linkage.is_weak && is_absent_if_weak(&declaration.name) =>
            {
                return Place::Memory(self.absent(&declaration.name));
            }
            Duration::Static(_) if declaration.qualifiers.is_const => ObjectKind::Constant,
            Duration::Static(_) | Duration::External => ObjectKind::Static,
            Duration::ReadOnly(_) => ObjectKind::String,
        };
        let is_local = matches!(kind, ObjectKind::Local { .. });
        let identity =
            Identity { context: is_local.then_some(self.frame.context), ..self.identity(id) };
        let place = match declaration.ty.is_scalar() && !declaration.is_addressed {
            true if declaration.carries_pointer && is_local => {
                Place::Pointer(self.carrier(identity))
            }
            true => self.variable(&declaration.ty, identity),
            false => self.object(&declaration.ty, kind, identity, declaration.position),
        };
        if let Some(object) = place.object() {
            self.memory[object].unit += declaration.flexible_size.min(Linear::FARTHEST);
            if declaration.may_mark_region() {
                self.memory.undefined.push(object);
            }
            if declaration.qualifiers.is_volatile {
                self.memory.volatile.push(object);
            } else if self.options.volatile_is_input && has_volatile_member(&declaration.ty) {
                self.memory.partly_volatile.push(object);
            }
        }
        self.mark_declared(&place);
        if is_local {
            self.frame.places.insert(id, place.clone());
        } else {
            self.statics.insert(id, place.clone());
            self.pending_statics.push(id);
        }
        place
    }

    pub(super) fn mark_declared(&mut self, place: &Place) {
        if let Place::Pointer(pointer) = *place {
            self.memory[pointer].is_declared = true;
        }
    }

    pub(super) fn identity(&self, id: DeclarationId) -> Identity {
        let name = Some(self.unit[id].name.clone()).filter(|name| !name.is_empty());
        let notation = self.unit[id].ty.notation();
        Identity { source: name.clone(), name, declaration: Some(id), context: None, notation }
    }

    pub(super) fn variable(&mut self, ty: &CType, identity: Identity) -> Place {
        match ty.is_pointer() {
            true => Place::Pointer(self.pointer_variable(identity)),
            false => Place::Number(self.flow.local(self.number_type(ty), identity)),
        }
    }

    pub(super) fn pointer_variable(&mut self, identity: Identity) -> PointerId {
        self.memory.add_pointer(&mut self.flow, identity)
    }

    fn object(
        &mut self,
        ty: &CType,
        kind: ObjectKind,
        identity: Identity,
        position: Position,
    ) -> Place {
        let unit = ty.size_factors(self.options.data_model).map_or(0, |(unit, _)| unit);
        let (function, alignment) = (self.function_name(), self.alignment(ty, &identity));
        let object = Object { kind, identity, ty: ty.clone(), unit, alignment, position, function };
        Place::Memory(Address::at(Base::Object(self.memory.add(object))))
    }

    /// gcc aligns large objects more than their types ask, and up to a page if we cannot tell.
    fn alignment(&self, ty: &CType, identity: &Identity) -> Alignment {
        let model = self.options.data_model;
        let written = identity.declaration.map_or(&[][..], |id| &self.unit[id].linkage.alignments);
        let asked = written.iter().flatten().max().map(|&bytes| Bits::from(bytes) * BYTE);
        let least = asked.or(ty.alignment(model)).unwrap_or(BYTE);
        let usual = match ty.size(model) {
            _ if written.contains(&None) => 4096 * BYTE,
            Some(size @ ..256) => 1 << size.max(BYTE).ilog2(),
            _ => 256,
        };
        Alignment { least, usual: usual.max(least) }
    }

    /// A place for a value on its way.
    pub(super) fn temporary(&mut self, ty: &CType) -> Place {
        if !matches!(ty, CType::Record(_)) {
            return self.variable(ty, Identity::temporary(self.frame.context));
        }
        let place = self.temporary_object(ty);
        self.create(&place, ty, false, true);
        place
    }

    /// An object that has no name, and is not yet created.
    pub(super) fn temporary_object(&mut self, ty: &CType) -> Place {
        let identity = Identity::temporary(self.frame.context);
        self.object(ty, ObjectKind::Local { outer_pointers: 0 }, identity, self.flow.position)
    }

    pub(super) fn create(&mut self, place: &Place, ty: &CType, is_zeroed: bool, is_new: bool) {
        let Some(object) = place.object() else { return };
        let lengths =
            ty.size_factors(self.options.data_model).map_or(Vec::new(), |(_, lengths)| lengths);
        for &holder in &lengths {
            let is_positive = build::with_constant(BinaryOperator::Greater, self.length(holder), 0);
            self.flow.require(is_positive, End::Undefined(Hazard::InvalidSize, self.flow.position));
        }
        let count = lengths.split_first().map(|(&first, rest)| {
            let first = self.length(first);
            self.times_lengths(first, rest)
        });
        let is_new = is_new || count.is_some();
        self.flow.operate(Operation::Create(Creation { object, count, is_zeroed, is_new }));
    }

    /// Leaves a variable with an arbitrary value.
    fn leave_uninitialised(&mut self, id: DeclarationId, is_new: bool) {
        let declaration = &self.unit[id];
        let place = self.place_of(id);
        self.create(&place, &declaration.ty, false, is_new);
        self.arbitrary(
            &place,
            &declaration.ty,
            Origin::Uninitialised,
            &declaration.name,
            declaration.position,
        );
    }

    pub(super) fn declare(
        &mut self,
        id: DeclarationId,
        initializer: Option<&Initializer>,
        is_circular: bool,
    ) {
        let ty = &self.unit[id].ty;
        if ty.is_opaque() {
            return initializer.into_iter().flatten().for_each(|(_, value)| self.effect(value));
        }
        let is_new = !self.frame.body[self.frame.block].has_label;
        if initializer.is_none() || is_circular {
            self.leave_uninitialised(id, is_new);
        }
        if let Some(initializer) = initializer {
            let place = self.place_of(id);
            let life = match is_new && !is_circular {
                true => Life::New,
                false if self.frame.is_past_label => Life::Continued,
                false => Life::Begun,
            };
            self.initialize(&place, ty, initializer, life);
        }
    }

    pub(super) fn bind_parameter(&mut self, id: DeclarationId, argument: Value) {
        let (place, ty) = (self.place_of(id), &self.unit[id].ty);
        for variable in self.variables(&place) {
            self.flow.variables[variable.index()].is_transient = true;
        }
        self.note_first_value(id, &place, &argument);
        self.create(&place, ty, false, true);
        self.write(&place, ty, argument);
    }

    pub(super) fn initialize(
        &mut self,
        place: &Place,
        ty: &CType,
        initializer: &Initializer,
        life: Life,
    ) {
        if let [(0, value)] = initializer.as_slice()
            && value.ty == *ty
        {
            self.create(place, ty, false, life == Life::New);
            let value = self.value_for(place, value);
            self.remark_first_value(place, ty, &value);
            return self.write(place, ty, value);
        }
        let mut group = Unordered::among(initializer.iter().map(|(_, value)| &**value));
        if life == Life::Continued && self.frame.is_past_label {
            // After a `goto`, a value may read what the object held before, which gcc may not have cleared.
            group = Unordered::with_effects();
            self.operand(&mut group, |this| {
                this.zero(place, ty, life);
                Value::Void
            });
        } else {
            self.zero(place, ty, life);
        }
        let Place::Memory(address) = place else {
            initializer.iter().for_each(|(_, value)| self.effect(value));
            return self.write(place, ty, Value::Void);
        };
        // gcc stores each value as it goes, but the stores must not count as effects of operands.
        let mut shared = FxHashMap::default();
        for (offset, term) in initializer {
            let mut evaluate = || self.operand(&mut group, |this| this.value(term));
            let value = match term.has_effects {
                true => shared.entry(Rc::as_ptr(term)).or_insert_with(evaluate).clone(),
                false => evaluate(),
            };
            self.write(
                &Place::Memory(address.clone().moved(&Linear::fixed(*offset))),
                &term.ty,
                value,
            );
        }
        self.finish(group);
    }

    fn zero(&mut self, place: &Place, ty: &CType, life: Life) {
        match place {
            // A recursive function's object can only be zeroed at once by making a new instance.
            Place::Memory(address)
                if life == Life::Continued && self.frame.context.procedure.is_some() =>
            {
                self.fill(address, ty, Expression::Constant(Type::INT, 1), None)
            }
            _ => self.create(place, ty, true, life == Life::New),
        }
    }

    pub(super) fn initialize_static(&mut self, id: DeclarationId) {
        let (declaration, mut place) = (&self.unit[id], self.place_of(id));
        if let Place::Memory(address) = &mut place {
            address.is_initial = true;
        }
        self.flow.position = declaration.position;
        match &declaration.duration {
            Duration::Static(Some(values)) | Duration::ReadOnly(values) => {
                let start = self.flow.current;
                self.initialize(&place, &declaration.ty, values, Life::New);
                self.refuse_undefined_constants(start);
            }
            Duration::Static(None) | Duration::Automatic => {
                self.initialize(&place, &declaration.ty, &Vec::new(), Life::New)
            }
            Duration::External => self.initialize_external(id, &place),
        }
    }

    /// gcc works out a static initialiser before the run, and makes up a value for what overflows.
    /// What is constant and has not been folded in the steps from `start` on is such a value.
    fn refuse_undefined_constants(&mut self, start: StepId) {
        let is_undefined = |value: &Expression| {
            let mut is_constant = true;
            build::for_each_read(value, &mut |_| is_constant = false);
            is_constant && build::has_hazard(value)
        };
        let mut steps = self.flow.steps[start.0..].iter();
        if !self.options.shifts_overflow
            && steps.any(|step| step.kind.expressions().any(is_undefined))
        {
            self.flow.reopen(start);
            self.flow.give_up("a static initialiser whose arithmetic is undefined");
        }
    }

    fn initialize_external(&mut self, id: DeclarationId, place: &Place) {
        let declaration = &self.unit[id];
        let name = &declaration.name;
        if let (Place::Pointer(pointer), "stdin" | "stdout" | "stderr") = (place, name.as_str()) {
            return self.obscure(*pointer, ObjectId::FOREIGN, build::boolean(true));
        }
        // The linker defines these at the ends of a section, where other objects lie.
        let is_boundary = name.starts_with("__start_") || name.starts_with("__stop_");
        if is_boundary
            || is_in_library(name)
            || !super::scalars::holds_only(&declaration.ty, &CType::is_arithmetic)
        {
            return self.flow.give_up(format!("the variable `{name}`, which is not defined"));
        }
        self.flow
            .assumptions
            .insert(format!("`{name}` is not defined, and starts with an arbitrary value."));
        self.leave_uninitialised(id, true);
    }

    /// Begins the lives of the variables whose declarations a jump could pass over, and of the
    /// compound literals that pointers can point to.
    pub(super) fn enter(&mut self, block: BlockId) {
        let block = &self.frame.body[block];
        for &local in &block.locals {
            let declaration = &self.unit[local];
            let is_literal = declaration.name.is_empty();
            let is_early = if is_literal { declaration.is_addressed } else { block.has_label };
            if is_early && declaration.ty.size(self.options.data_model).is_some() {
                self.leave_uninitialised(local, true);
            }
        }
    }

    pub(super) fn leave(&mut self, block: BlockId) {
        self.destroy(&self.frame.body[block].locals);
    }

    pub(super) fn destroy(&mut self, locals: &[DeclarationId]) {
        for local in locals {
            let Some(place) = self.frame.places.get(local) else { continue };
            match (place, place.object()) {
                (_, Some(object)) => self.flow.operate(Operation::Destroy(object)),
                (&Place::Pointer(pointer), _) if self.options.checked.cover_leaks() => {
                    self.flow.operate(Operation::Forget(pointer))
                }
                _ => {}
            }
        }
    }

    /// Creates an object that holds `count` units, and gives its address.
    pub(super) fn allocate(
        &mut self,
        mut object: Object,
        count: Expression,
        is_zeroed: bool,
    ) -> Address {
        let count = match count {
            Expression::Constant(_, constant) => {
                object.unit = object.unit.saturating_mul(constant).clamp(0, Linear::FARTHEST);
                None
            }
            _ => Some(self.settle_number(count)),
        };
        let is_alloca = object.kind == ObjectKind::Alloca;
        if is_alloca || object.kind == ObjectKind::Heap {
            self.assume_if_reached("Allocation never fails for lack of memory.");
        }
        let object = self.memory.add(object);
        self.frame.allocas.extend(is_alloca.then_some(object));
        self.flow.operate(Operation::Create(Creation { object, count, is_zeroed, is_new: true }));
        Address::at(Base::Object(object))
    }
}
