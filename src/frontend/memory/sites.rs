//! Describes the allocations that may have many blocks at once, for shape analysis.

use super::Resolver;
use crate::frontend::flow::operation::{ObjectId, ObjectKind, Plane};
use crate::program::{Link, Member, Site};

impl Resolver<'_> {
    pub(super) fn sites(&self) -> Vec<Site> {
        (0..self.lives.len()).map(ObjectId).filter_map(|id| self.site(id)).collect()
    }

    fn site(&self, id: ObjectId) -> Option<Site> {
        let (life, object) = (&self.lives[id.0], &self.memory[id]);
        let is_allocated = object.kind == ObjectKind::Heap
            || object.kind == ObjectKind::Alloca && object.identity.procedure().is_none();
        let counter = life.instances.as_ref().filter(|_| life.is_multiple && is_allocated)?.next;
        let (mut links, mut data) = (Vec::new(), Vec::from_iter(life.count.map(Member::first)));
        for region in &self.layout.regions[id.0] {
            let cells = match region.separate_cells {
                Some(_) => 1,
                None => {
                    (object.unit.min(region.end) - region.origin + region.stride - 1)
                        / region.stride
                }
            };
            if cells > Member::MOST_CELLS as i128
                || region.separate_cells.is_none() && life.count.is_some()
            {
                continue;
            }
            let is_plain = region.is_uniform && !region.has_marker() && !region.is_sliced;
            for cell in 0..cells.max(0) as usize {
                let part =
                    |component| match region.lanes.get(&(Plane::Pointer, component))?.variables[..]
                    {
                        [array] if is_plain => Some(Member { array, cell }),
                        _ => None,
                    };
                let (link, offset) =
                    (part(0).zip(part(1)), region.origin + region.stride * cell as i128);
                links.extend(link.map(|(object, instance)| Link { offset, object, instance }));
                let arrays = region.lanes.values().flat_map(|lane| &lane.variables);
                let members = arrays.map(|&array| Member { array, cell });
                data.extend(members.filter(|&it| link.is_none_or(|(a, b)| it != a && it != b)));
            }
        }
        let (alive, population, count) = (life.alive, life.population, life.count);
        Some(Site { object: id.0 as i128, counter, alive, population, count, links, data })
    }
}
