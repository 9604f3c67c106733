//! Carries the allocation sites and the searches for lost blocks over into the program, without the
//! variables and steps that simplification has removed.

use super::Emitter;
use crate::program::{Heap, Link, Member, Site, VariableId};

impl Emitter<'_> {
    pub(super) fn heap(&self) -> Heap {
        let searches = self.flow.leak_searches.iter();
        let searches = searches.map(|steps| steps.map(|step| self.nodes.get(&step).copied()));
        Heap {
            sites: self.flow.sites.iter().filter_map(|site| self.site(site)).collect(),
            searches: searches.filter_map(|[first, after]| Some([first?, after?])).collect(),
        }
    }

    fn site(&self, site: &Site) -> Option<Site> {
        let kept = |variable: VariableId| self.renumbered.get(&variable).copied();
        let member = |old: Member| Some(Member { array: kept(old.array)?, ..old });
        let (mut links, mut data) = (Vec::new(), Vec::new());
        for &link in &site.links {
            match (member(link.object), member(link.instance)) {
                (Some(object), Some(instance)) => links.push(Link { object, instance, ..link }),
                (object, instance) => data.extend(object.or(instance)),
            }
        }
        data.extend(site.data.iter().copied().filter_map(member));
        let [alive, population, count] =
            [site.alive, site.population, site.count].map(|it| it.and_then(kept));
        Some(Site { counter: kept(site.counter)?, alive, population, count, links, data, ..*site })
    }
}
