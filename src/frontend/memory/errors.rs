//! Describes memory errors, for a question that is about them.

use std::collections::BTreeMap;

use super::Resolver;
use super::pointer::Target;
use crate::frontend::flow::build;
use crate::frontend::flow::operation::{ObjectId, ObjectKind};
use crate::frontend::tree::{BYTE, Bits};
use crate::program::{End, Expression, Flaw, Hazard, MemoryError, MemoryErrorKind, NamedObject};
use crate::program::{NamedObjectKind, Quantity, Use};

/// An access to so many bits.
pub fn access(width: Bits, is_store: bool) -> Use {
    let bytes = (width + BYTE - 1) / BYTE;
    if is_store { Use::Write { bytes } } else { Use::Read { bytes } }
}

impl Resolver<'_> {
    /// How a run ends that uses a pointer which is not fit for it.
    pub(super) fn invalid(&self, used: Use, flaw: Flaw, target: &Target) -> End {
        if !self.checked.mention_memory_errors() {
            let is_outside = flaw == Flaw::OutOfBounds && used != Use::Free;
            return self.undefined(if is_outside {
                Hazard::OutOfBounds
            } else {
                Hazard::InvalidPointer
            });
        }
        let Target { object, instance, offset, .. } = target;
        let (life, mut quantities) = (&self.lives[object.0], BTreeMap::new());
        if self.memory[*object].kind != ObjectKind::Empty {
            let offset = self.flow.signed_offset(self.flow.quotient(offset, 0, BYTE));
            quantities.insert(Quantity::Offset, offset);
            // A variable-length array that has ended may have been made again, with another size.
            if flaw != Flaw::Dangling || life.is_multiple || life.instances.is_none() {
                quantities.insert(Quantity::Size, self.bytes(*object, instance));
            }
        }
        if let Some(free) = life.free.filter(|_| flaw == Flaw::Dangling) {
            quantities.insert(Quantity::Free, self.flow.load(free, self.slot(*object, instance)));
        }
        quantities.retain(|_, value| !build::has_hazard(value));
        self.memory_error(MemoryErrorKind::Invalid(used, flaw), *object, quantities)
    }

    /// How a run ends that leaks a block of this allocation.
    pub(super) fn leak(&self, kind: MemoryErrorKind, object: ObjectId) -> End {
        let mut quantities = BTreeMap::new();
        if !self.analysis.contents[object.0].has_variable_size {
            quantities.insert(Quantity::Size, self.bytes(object, &self.current_instance(object)));
        }
        self.memory_error(kind, object, quantities)
    }

    fn memory_error(
        &self,
        kind: MemoryErrorKind,
        object: ObjectId,
        quantities: BTreeMap<Quantity, Expression>,
    ) -> End {
        let object = (object > ObjectId::FOREIGN).then(|| self.named(object));
        End::Memory(Box::new(MemoryError {
            kind,
            position: self.flow.position,
            object,
            quantities,
        }))
    }

    fn named(&self, id: ObjectId) -> NamedObject {
        let object = &self.memory[id];
        let kind = match (object.kind, &object.identity.source) {
            (ObjectKind::Heap, _) => NamedObjectKind::Block,
            (ObjectKind::Alloca, _) => NamedObjectKind::Alloca,
            (ObjectKind::String, _) => NamedObjectKind::String,
            (_, Some(name)) => NamedObjectKind::Variable(name.clone()),
            (_, None) => NamedObjectKind::Unnamed,
        };
        let origin = (object.kind != ObjectKind::Empty).then_some(object.position);
        NamedObject { kind, origin, frees: self.lives[id.0].frees.clone() }
    }
}
