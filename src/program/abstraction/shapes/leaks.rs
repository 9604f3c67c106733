//! Lets a search for lost blocks run on the concrete blocks alone.
//!
//! Pointers lead from the source of an edge to all its summarised blocks, so those are tracked if it
//! is. It remains to show that the concrete blocks are. For that the search runs aside, on a state
//! in which each edge has become a shortest way to its end, with only the pointers that are certain.

use petgraph::visit::{Dfs, EdgeFiltered, EdgeRef, Walker};
use rustc_hash::FxHashMap;

use super::{Block, Edge, EdgeEnd, Graph, Instance, Shapes, Slot, Target, first_index};
use crate::program::abstraction::{State, Symbol};
use crate::program::{Liveness, Member, NodeId, Program};

const NULL: (i128, i128) = (0, 0);

/// For the first node of each search that changes nothing but its own variables, the node after it.
pub fn skippable_searches(program: &Program, liveness: &Liveness) -> FxHashMap<NodeId, NodeId> {
    let is_skippable = |&(first, after): &(NodeId, NodeId)| {
        let inside = EdgeFiltered::from_fn(&program.graph, |edge| edge.target() != after);
        let edges = Dfs::new(&inside, first).iter(&inside).flat_map(|it| program.graph.edges(it));
        edges
            .filter_map(|edge| edge.weight().action.written())
            .all(|it| !liveness.is_live(it, after))
    };
    program
        .heap
        .searches
        .iter()
        .map(|&[first, after]| (first, after))
        .filter(is_skippable)
        .collect()
}

impl Shapes<'_> {
    /// The state without summaries, and with plain numbers for instances. `None` if a
    /// summary hangs from a block that may not be alive, or that a search would not miss.
    pub fn without_summaries(&self, mut state: State) -> Option<State> {
        for (source, edge) in std::mem::take(&mut state.graph.edges) {
            self.is_alive(&state, source.0).filter(|&is_alive| is_alive)?;
            let can_leak = |site| self.site(site).population.is_some();
            if !can_leak(state.graph.blocks[source.0])
                && edge.summary.links.keys().any(|label| can_leak(label.site))
            {
                return None;
            }
            self.shorten(&mut state, source, &edge);
        }
        let Graph { blocks, instances, .. } = std::mem::take(&mut state.graph);
        let freed = blocks.len();
        for alive in self.program.heap.sites.iter().filter_map(|site| site.alive) {
            state.set(Member::first(alive).of(freed), Symbol::ZERO.plus(0));
        }
        for (place, instance) in instances {
            match instance {
                Instance::Of(block) => state.set(place, Symbol::ZERO.plus(first_index(block))),
                Instance::Freed(_) => state.set(place, Symbol::ZERO.plus(first_index(freed))),
                _ => state.clear(super::Place::of(place.variable)),
            }
        }
        Some(state)
    }

    fn shorten(&self, state: &mut State, mut source: Slot, edge: &Edge) {
        let (summary, Some(end)) = (&edge.summary, edge.end) else {
            let certain = edge.summary.targets().filter_map(|target| match *target {
                Target::Fixed((low, high)) if low == high && edge.summary.always_has(target) => {
                    Some((low, high))
                }
                _ => None,
            });
            return self.fix_link(state, source, certain.max().unwrap_or(NULL));
        };
        let leads_back = summary.links.keys().all(|it| it.onward.is_none() || it.back.is_some());
        let connect = |state: &mut State, source, end: EdgeEnd| {
            self.connect(state, source, Some(end));
            let uncertain = end.back.filter(|_| !leads_back);
            uncertain.into_iter().for_each(|back| self.fix_link(state, (end.block, back), NULL));
        };
        // The search follows a link only to the sites that it can point to, so some blocks have to stay.
        for label in summary.shortest_way() {
            let block = self.make_concrete(state, label, edge);
            self.clear_pointers(state, block);
            connect(state, source, EdgeEnd { block, back: label.back });
            source = (block, label.onward.unwrap_or_default());
        }
        connect(state, source, end);
    }

    /// The real way may have other blocks, so one that stands in for them must keep nothing tracked.
    /// Data can be pointers too: those to an allocation that is made only once have no instance.
    fn clear_pointers(&self, state: &mut State, block: Block) {
        for slot in std::mem::take(&mut state.graph.edges).into_keys() {
            self.fix_link(state, slot, NULL);
        }
        let site = self.site(state.graph.blocks[block]);
        for member in site.data.iter().filter(|member| Some(member.array) != site.count) {
            state.set(member.of(block), Symbol::ZERO.plus(0));
        }
    }
}
