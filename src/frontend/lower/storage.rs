//! Gives variables their places, and begins and ends their lives.
//!
//! A scalar whose address is never taken is a variable of the flow. The rest are objects in memory.

use super::operands::Unordered;
use super::{Lowerer, Place, Value};
use crate::frontend::flow::address::{Address, Base, Linear};
use crate::frontend::flow::operation::{
    Creation, Object, ObjectId, ObjectKind, Operation, Pointer, PointerId,
};
use crate::frontend::flow::{Identity, build};
use crate::frontend::tree::{BlockId, CType, DeclarationId, Duration, Initializer};
use crate::program::{BinaryOperator, End, Expression, Hazard, Origin, Position, Type};

impl Place {
    /// The object that it is the start of.
    fn object(&self) -> Option<ObjectId> {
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
            Duration::Static(_) | Duration::External => ObjectKind::Static,
            Duration::ReadOnly(_) => ObjectKind::ReadOnly,
        };
        let is_local = matches!(kind, ObjectKind::Local { .. });
        let identity =
            Identity { context: is_local.then_some(self.frame.context), ..self.identity(id) };
        let place = match declaration.ty.is_scalar() && !declaration.is_addressed {
            true if declaration.carries_pointer && is_local => {
                Place::Pointer(self.pointer_variable(identity))
            }
            true => self.variable(&declaration.ty, identity),
            false => self.object(&declaration.ty, kind, identity, declaration.position),
        };
        if is_local {
            self.frame.places.insert(id, place.clone());
        } else {
            self.statics.insert(id, place.clone());
            self.pending_statics.push(id);
        }
        place
    }

    pub(super) fn identity(&self, id: DeclarationId) -> Identity {
        let name = Some(self.unit[id].name.clone()).filter(|name| !name.is_empty());
        Identity { source: name.clone(), name, declaration: Some(id), context: None }
    }

    pub(super) fn variable(&mut self, ty: &CType, identity: Identity) -> Place {
        match ty.is_pointer() {
            true => Place::Pointer(self.pointer_variable(identity)),
            false => Place::Number(self.flow.local(self.number_type(ty), identity)),
        }
    }

    pub(super) fn pointer_variable(&mut self, identity: Identity) -> PointerId {
        let offset = self.flow.offset_type();
        let parts = [("object", Type::INT), ("instance", offset), ("offset", offset)];
        let components = parts.map(|(part, ty)| self.flow.local(ty, identity.hidden_part(part)));
        self.memory.pointers.push(Pointer { components, is_static: identity.context.is_none() });
        PointerId(self.memory.pointers.len() - 1)
    }

    fn object(
        &mut self,
        ty: &CType,
        kind: ObjectKind,
        identity: Identity,
        position: Position,
    ) -> Place {
        let unit = ty.size_factors(self.options.data_model).map_or(0, |(unit, _)| unit);
        let function = self.function_name();
        let object =
            self.memory.add(Object { kind, identity, ty: ty.clone(), unit, position, function });
        Place::Memory(Address::at(Base::Object(object)))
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
            self.initialize(&place, ty, initializer, is_new && !is_circular);
        }
    }

    pub(super) fn bind_parameter(&mut self, id: DeclarationId, argument: Value) {
        let (place, ty) = (self.place_of(id), &self.unit[id].ty);
        for variable in self.variables(&place) {
            self.flow.variables[variable.index()].is_transient = true;
        }
        self.create(&place, ty, false, true);
        self.write(&place, ty, argument);
    }

    pub(super) fn initialize(
        &mut self,
        place: &Place,
        ty: &CType,
        initializer: &Initializer,
        is_new: bool,
    ) {
        if let [(0, value)] = initializer.as_slice()
            && value.ty == *ty
        {
            self.create(place, ty, false, is_new);
            let value = self.value_for(place, value);
            return self.write(place, ty, value);
        }
        self.create(place, ty, true, is_new);
        let Place::Memory(address) = place else {
            initializer.iter().for_each(|(_, value)| self.effect(value));
            return self.write(place, ty, Value::Void);
        };
        // gcc stores each value as it goes, but the stores must not count as effects of operands.
        let mut group = Unordered::among(initializer.iter().map(|(_, value)| value));
        for (offset, term) in initializer {
            let value = self.operand(&mut group, |this| this.value(term));
            self.write(
                &Place::Memory(address.clone().moved(&Linear::fixed(*offset))),
                &term.ty,
                value,
            );
        }
        self.finish(group);
    }

    pub(super) fn initialize_static(&mut self, id: DeclarationId) {
        let (declaration, place) = (&self.unit[id], self.place_of(id));
        self.flow.position = declaration.position;
        match &declaration.duration {
            Duration::Static(Some(values)) | Duration::ReadOnly(values) => {
                self.initialize(&place, &declaration.ty, values, true);
            }
            Duration::Static(None) | Duration::Automatic => {
                self.initialize(&place, &declaration.ty, &Vec::new(), true)
            }
            Duration::External => self.initialize_external(id, &place),
        }
    }

    fn initialize_external(&mut self, id: DeclarationId, place: &Place) {
        let declaration = &self.unit[id];
        let name = &declaration.name;
        if let (Place::Pointer(pointer), "stdin" | "stdout" | "stderr") = (place, name.as_str()) {
            return self.obscure(*pointer, ObjectId::FOREIGN, build::boolean(true));
        }
        if !declaration.ty.innermost().is_arithmetic() {
            return self.flow.give_up(format!("the variable `{name}`, which is not defined"));
        }
        self.flow
            .assumptions
            .insert(format!("`{name}` is not defined, and starts with an arbitrary value."));
        self.leave_uninitialised(id, true);
    }

    /// Begins the lives of the variables whose declarations a jump could pass over.
    pub(super) fn enter(&mut self, block: BlockId) {
        let block = &self.frame.body[block];
        if !block.has_label {
            return;
        }
        for &local in &block.locals {
            if self.unit[local].ty.size(self.options.data_model).is_some() {
                self.leave_uninitialised(local, true);
            }
        }
    }

    pub(super) fn leave(&mut self, block: BlockId) {
        self.destroy(&self.frame.body[block].locals);
    }

    pub(super) fn destroy(&mut self, locals: &[DeclarationId]) {
        for local in locals {
            if let Some(object) = self.frame.places.get(local).and_then(Place::object) {
                self.flow.operate(Operation::Destroy(object));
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
        let object = self.memory.add(object);
        self.frame.allocas.extend(is_alloca.then_some(object));
        self.flow.operate(Operation::Create(Creation { object, count, is_zeroed, is_new: true }));
        Address::at(Base::Object(object))
    }
}
