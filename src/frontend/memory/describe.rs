//! Says what the objects are, and what the pointers in remarks come to. Only reports use this.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Resolver;
use super::region::Region;
use crate::frontend::flow::operation::{self, ObjectId, Plane};
use crate::frontend::tree::{BYTE, CType, Duration, Record, TermKind, Unit};
use crate::program::DataModel;
use crate::program::description::{Characters, Object, ObjectKind, Parts, Pointer, Shape};

/// Makes the shape of each struct once.
struct Shapes {
    model: DataModel,
    known: FxHashMap<*const Record, Arc<Shape>>,
}

impl Resolver<'_> {
    pub(super) fn describe(&mut self, unit: &Unit) {
        let in_bits = |offset| self.flow.signed_offset(self.flow.quotient(&offset, 0, 1));
        let pointers = self.flow.remarks.addresses.iter().map(|address| {
            let parts = self.parts(address);
            let [offset, displacement] = [parts.offset, parts.displacement].map(in_bits);
            Pointer { object: parts.object, instance: parts.instance, offset, displacement }
        });
        let mut shapes = Shapes { model: self.model, known: FxHashMap::default() };
        let objects = (0..self.memory.objects.len()).map(ObjectId).map(|id| Object {
            kind: self.kind_of(id, unit),
            shape: shapes.of_object(&self.memory[id]),
            characters: self.characters(id),
        });
        (self.flow.remarks.pointers, self.flow.remarks.objects) =
            (pointers.collect(), objects.collect());
    }

    fn kind_of(&self, id: ObjectId, unit: &Unit) -> ObjectKind {
        use operation::ObjectKind::{Alloca, Heap};
        let object = &self.memory[id];
        let declaration = object.identity.declaration.map(|id| &unit[id]);
        match id {
            ObjectId::NULL => ObjectKind::Null,
            ObjectId::INDETERMINATE => ObjectKind::Uninitialised,
            ObjectId::INTEGER => ObjectKind::Number,
            ObjectId::FOREIGN => ObjectKind::Foreign,
            _ if let Some(name) = self.flow.remarks.function_names.get(&id) => {
                ObjectKind::Function(name.clone())
            }
            _ if let Some(Duration::ReadOnly(cells)) = declaration.map(|it| &it.duration)
                && object.ty.innermost().size(self.model) == Some(BYTE) =>
            {
                let bytes = cells.iter().map(|(_, term)| match term.kind {
                    TermKind::Integer(code) => code as u8,
                    _ => 0,
                });
                ObjectKind::Literal(bytes.take_while(|&byte| byte != 0).collect())
            }
            _ if let Some(name) = &object.identity.source => ObjectKind::Variable(name.clone()),
            _ if matches!(object.kind, Heap | Alloca) => {
                ObjectKind::Block(object.position, self.lives[id.0].is_multiple)
            }
            _ => ObjectKind::Unnamed(object.position),
        }
    }

    fn characters(&self, id: ObjectId) -> Option<Characters> {
        let is_of_bytes = |region: &&Region| {
            let is_array = region.separate_cells.is_none() && !self.lives[id.0].is_multiple;
            is_array && [region.stride, region.granule] == [BYTE; 2] && !region.has_marker()
        };
        let region = self.layout.regions[id.0].iter().find(is_of_bytes)?;
        Some(Characters {
            origin: region.origin / BYTE,
            bytes: self.bytes(id, &self.current_instance(id)),
            array: region.lanes.get(&(Plane::Integer, 0))?.variables[0],
        })
    }
}

impl Shapes {
    /// An allocated block is taken for an array, unless it has just the size of its type.
    fn of_object(&mut self, object: &operation::Object) -> Arc<Shape> {
        let shape = self.of(&object.ty);
        let is_one = shape.bits == Some(object.unit) && object.ty.record().is_some();
        if object.identity.declaration.is_some() || is_one || object.ty == CType::Void {
            return shape;
        }
        Arc::new(Shape { bits: None, parts: Parts::Elements(shape) })
    }

    fn of(&mut self, ty: &CType) -> Arc<Shape> {
        let key = if let CType::Record(record) = ty { Some(Rc::as_ptr(record)) } else { None };
        if let Some(known) = key.and_then(|key| self.known.get(&key)) {
            return known.clone();
        }
        let parts = match (ty, ty.layout()) {
            (CType::Array(element, _), _) => Parts::Elements(self.of(element)),
            (CType::Record(record), Some(layout)) if !record.is_union => {
                let members = layout.members.iter();
                Parts::Members(
                    members.map(|it| (it.name.clone(), it.offset, self.of(&it.ty))).collect(),
                )
            }
            _ if ty.is_scalar() => Parts::None,
            _ => Parts::Unknown,
        };
        let bits = ty.size(self.model).filter(|_| *ty != CType::Void);
        let shape = Arc::new(Shape { bits, parts });
        self.known.extend(key.map(|key| (key, shape.clone())));
        shape
    }
}
