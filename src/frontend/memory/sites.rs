//! Describes the allocations that may have many blocks at once, for shape analysis.

use super::Resolver;
use crate::frontend::flow::operation::{ObjectId, ObjectKind, Plane};
use crate::program::{Link, Site};

impl Resolver<'_> {
    pub(super) fn sites(&self) -> Vec<Site> {
        (0..self.lives.len()).map(ObjectId).filter_map(|id| self.site(id)).collect()
    }

    fn site(&self, id: ObjectId) -> Option<Site> {
        let (life, object) = (&self.lives[id.0], &self.memory[id]);
        let is_allocated = object.kind == ObjectKind::Heap
            || object.kind == ObjectKind::Alloca && object.identity.procedure().is_none();
        let counter = life.instances.as_ref().filter(|_| life.is_multiple && is_allocated)?.next;
        let (mut links, mut data) = (Vec::new(), Vec::from_iter(life.count));
        for region in &self.layout.regions[id.0] {
            let Some(cells) = region.separate_cells else { continue };
            let first =
                |component| Some(region.lanes.get(&(Plane::Pointer, component))?.variables[0]);
            let is_plain = cells == 1 && !region.has_marker() && !region.is_sliced;
            let link = first(0).zip(first(1)).filter(|_| is_plain);
            links.extend(link.map(|(object, instance)| Link {
                offset: region.origin,
                object,
                instance,
            }));
            let lanes = region.lanes.values().flat_map(|lane| lane.variables.iter().copied());
            data.extend(lanes.filter(|&lane| link.is_none_or(|(a, b)| lane != a && lane != b)));
        }
        let (alive, population) = (life.alive, life.population);
        Some(Site { object: id.0 as i128, counter, alive, population, links, data })
    }
}
