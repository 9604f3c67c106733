//! Puts concrete blocks into summaries, so that only finitely many states come up at a loop head.
//!
//! A block stays concrete if a variable points to it, if several edges end in it, or if the ways to two
//! ends part at it. The folded state stands for no fewer concrete ones.

use std::rc::Rc;

use itertools::Itertools;

use super::{Block, Edge, EdgeEnd, Instance, Label, Shapes, Size, Slot, Summary, Target, Targets};
use crate::program::Member;
use crate::program::abstraction::{Place, State, range};

impl Shapes<'_> {
    /// The result is in a form that equal states share.
    pub fn folded(&self, mut state: State) -> State {
        self.forget_freed_blocks(&mut state);
        self.turn_links_into_edges(&mut state);
        state = self.without_garbage(&state);
        while (0..state.graph.blocks.len()).rev().filter(|&it| self.absorb(&mut state, it)).count()
            > 0
        {}
        self.without_garbage(&state)
    }

    fn slots(&self, state: &State, block: Block) -> impl Iterator<Item = Slot> + use<> {
        (0..self.site(state.graph.blocks[block]).links.len()).map(move |link| (block, link))
    }

    /// Leaves nothing pointing to a freed block.
    fn forget_freed_blocks(&self, state: &mut State) {
        for block in 0..state.graph.blocks.len() {
            if self.is_alive(state, block) != Some(false)
                || self.slots(state, block).any(|slot| state.graph.is_in_edge(slot))
            {
                continue;
            }
            let (site, graph) = (state.graph.blocks[block], &mut state.graph);
            let copies = graph.instances.values_mut().filter(|it| **it == Instance::Of(block));
            copies.for_each(|copy| *copy = Instance::Freed(site));
            for edge in graph.edges.values_mut().filter(|edge| ends_in(edge, block)) {
                (edge.summary, edge.end) =
                    (edge.summary.continued_by(&Target::Freed(site)).into(), None);
            }
        }
    }

    /// Afterwards each link is the source of an edge, or the way back of one.
    fn turn_links_into_edges(&self, state: &mut State) {
        // A way back may have been set since such an edge was made.
        let direct = state.graph.edges.extract_if(.., |_, edge| edge.summary.is_direct());
        for (source, edge) in direct.collect_vec() {
            self.connect(state, source, edge.end);
        }
        let slots = (0..state.graph.blocks.len()).flat_map(|block| self.slots(state, block));
        let rank = |state: &State, slot| {
            self.link(state, slot).offset * if self.precision.is_back_first { -1 } else { 1 }
        };
        for source in slots.sorted_by_key(|&slot| rank(state, slot)) {
            if state.graph.is_in_edge(source) {
                continue;
            }
            let (target, block) = self.target(state, source);
            let end = block.map(|block| {
                let is_back = |&slot: &Slot| {
                    rank(state, slot) > rank(state, source)
                        && self.target(state, slot).1 == Some(source.0)
                };
                EdgeEnd {
                    block,
                    back: self.slots(state, block).find(is_back).map(|(_, link)| link),
                }
            });
            let back = end.and_then(|end| Some((end.block, end.back?)));
            for slot in back.into_iter().chain([source]) {
                let link = self.link(state, slot);
                [link.object, link.instance].into_iter().for_each(|it| state.clear(it.of(slot.0)));
            }
            state.graph.edges.insert(source, Edge::new(Summary::of(target), end));
        }
    }

    /// Where a link with values of its own points. A concrete block counts as the end.
    fn target(&self, state: &State, slot: Slot) -> (Target, Option<Block>) {
        let link = self.link(state, slot);
        let [object, instance] = [link.object, link.instance].map(|part| part.of(slot.0));
        let object = state.get(object).map(|object| state.range(object));
        let is_of = |site| object == Some((self.site(site).object, self.site(site).object));
        let is_zero = state.get(instance).is_some_and(|it| state.constant(it) == Some(0));
        match (object, state.graph.instances.get(&instance)) {
            (_, Some(&Instance::Of(block))) if is_of(state.graph.blocks[block]) => {
                (Target::End, Some(block))
            }
            (_, Some(&Instance::Freed(site))) if is_of(site) => (Target::Freed(site), None),
            (Some(object), None) if is_zero => (Target::Fixed(object), None),
            _ => (Target::Anything, None),
        }
    }

    /// The blocks that variables point to.
    fn roots<'s>(&'s self, state: &'s State) -> impl Iterator<Item = Block> + 's {
        state.graph.instances.iter().filter_map(|(place, instance)| match *instance {
            Instance::Of(block) if !self.is_member(place.variable) => Some(block),
            _ => None,
        })
    }

    /// Joins the block, and the edges from it, to the one edge that ends in it. Says whether it could.
    fn absorb(&self, state: &mut State, block: Block) -> bool {
        let edges = &state.graph.edges;
        let is_loop = |source: &Slot, edge: &Edge| {
            source.0 == block && ends_in(edge, block) && edge.summary.is_direct()
        };
        let incoming =
            edges.iter().filter(|(source, edge)| ends_in(edge, block) && !is_loop(source, edge));
        let outgoing = edges.range((block, 0)..(block + 1, 0));
        let onward = outgoing.filter(|(source, edge)| edge.end.is_some() && !is_loop(source, edge));
        let (Ok((&source, before)), Ok(onward)) = (incoming.exactly_one(), onward.at_most_one())
        else {
            return false;
        };
        if source.0 == block
            || self.roots(state).contains(&block)
            || self.is_alive(state, block) != Some(true)
        {
            return false;
        }
        let (site, end) = (state.graph.blocks[block], onward.and_then(|(_, edge)| edge.end));
        let label = Rc::new(Label {
            site,
            data: self.site(site).data.iter().map(|&it| self.class(state, it.of(block))).collect(),
            onward: onward.map(|(&(_, link), _)| link),
            back: before.end.and_then(|end| end.back),
        });
        let mut summary = before.summary.continued_by(&Target::Block(label.clone()));
        let parts = edges.range((block, 0)..(block + 1, 0)).map(|(_, edge)| edge);
        let size = size_of_all(&parts.chain([before]).collect_vec());
        let mut links = vec![Targets::new(); self.site(site).links.len()];
        for (from, edge) in state.graph.edges.extract_if((block, 0)..(block + 1, 0), |_, _| true) {
            if is_loop(&from, &edge) {
                let both = edge.end.and_then(|end| end.back).into_iter().chain([from.1]);
                both.for_each(|link| links[link] = [Target::Itself].into());
            } else {
                links[from.1] = edge.summary.first.clone();
                summary.add_blocks(&edge.summary);
            }
        }
        summary.add_block(label, links);
        state.graph.edges.insert(source, Edge { summary: summary.into(), end, size });
        self.change_population(state, site, -1);
        true
    }

    fn class(&self, state: &State, place: Place) -> Option<range::Range> {
        let ty = range::representation(self.program[place.variable].ty)?;
        Some(range::rounded(state.range(state.get(place)?), &self.precision.thresholds, ty))
    }

    /// With only the blocks that can be reached, numbered in the order in which they are.
    fn without_garbage(&self, state: &State) -> State {
        let (graph, mut order) = (&state.graph, self.roots(state).unique().collect_vec());
        for visited in 0.. {
            let Some(&block) = order.get(visited) else { break };
            for slot in self.slots(state, block) {
                let end = graph.edges.get(&slot).and_then(|edge| Some(edge.end?.block));
                let next = end.or_else(|| Some(graph.edge_back_from(slot)?.0));
                order.extend(next.filter(|next| !order.contains(next)));
            }
        }
        let number = |block: Block| order.iter().position(|&kept| kept == block);
        let moved = |place: Place| match self.is_member(place.variable) {
            true => Member::at(place).and_then(|(member, block)| Some(member.of(number(block)?))),
            false => Some(place),
        };
        let mut result = state.rearranged(moved);
        result.graph.blocks = order.iter().map(|&block| graph.blocks[block]).collect();
        for (&place, &instance) in
            graph.instances.iter().filter(|(it, _)| !self.is_member(it.variable))
        {
            let instance = match instance {
                Instance::Of(block) => number(block).map_or(Instance::Unknown, Instance::Of),
                other => other,
            };
            result.graph.instances.insert(place, instance);
        }
        for (&(block, link), Edge { summary, end, size }) in &graph.edges {
            let Some(block) = number(block) else {
                let sites = summary.links.keys().map(|label| self.site(label.site));
                sites.filter_map(|site| site.population).for_each(|it| result.forget(it));
                continue;
            };
            let end = end.and_then(|end| Some(EdgeEnd { block: number(end.block)?, ..end }));
            result
                .graph
                .edges
                .insert((block, link), Edge { summary: summary.clone(), end, size: *size });
        }
        result.restricted(|_| true)
    }
}

fn ends_in(edge: &Edge, block: Block) -> bool {
    edge.end.is_some_and(|end| end.block == block)
}

/// The size of an edge which is made of these and of one more block.
fn size_of_all(parts: &[&Edge]) -> Option<Size> {
    match parts.iter().filter(|part| !part.summary.links.is_empty()).at_most_one().ok()? {
        Some(only) => only.size_with(1),
        None => parts.iter().filter_map(|part| part.size_with(1)).min_by_key(|size| size.plus),
    }
}
