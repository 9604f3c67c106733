//! Takes a block out of a summary, in each of the cases that the summary allows.

use std::rc::Rc;

use itertools::Itertools;

use super::{Block, Edge, EdgeEnd, Instance, Label, Shapes, Slot, Summary, Target};
use crate::program::Member;
use crate::program::abstraction::State;
use crate::program::abstraction::evaluation::{Evaluated, Evaluation};

impl Evaluation<'_> {
    /// Gives a link values of its own, if an edge stands for it.
    pub(super) fn expose(&mut self, shapes: &Shapes, slot: Slot) -> Evaluated<()> {
        if let Some(edge) = self.state.graph.edges.remove(&slot) {
            let fits = |target: &&Target| target.leads_to_end() == edge.end.is_some();
            let targets = edge.summary.first.iter().filter(fits).collect_vec();
            let target = targets[self.split(targets.len())?];
            shapes.unfold_first(&mut self.state, slot, &edge, target);
        } else if let Some(source) = self.state.graph.edge_back_from(slot)
            && let Some(edge) = self.state.graph.edges.remove(&source)
        {
            let is_direct = edge.summary.first.contains(&Target::End).then_some(None);
            let lasts = edge.summary.last_blocks().map(Some).chain(is_direct).collect_vec();
            match lasts[self.split(lasts.len())?] {
                Some(label) => shapes.unfold_last(&mut self.state, source, &edge, label),
                None => shapes.connect(&mut self.state, source, edge.end),
            }
        }
        Ok(())
    }
}

impl Shapes<'_> {
    fn unfold_first(&self, state: &mut State, source: Slot, edge: &Edge, target: &Target) {
        match *target {
            Target::Fixed(object) => self.fix_link(state, source, object),
            Target::Freed(site) => {
                let object = self.site(site).object;
                self.set_link(state, source, (object, object), Instance::Freed(site));
            }
            Target::Anything => {}
            Target::Itself => self.point(state, source, source.0),
            Target::End => self.connect(state, source, edge.end),
            Target::Block(ref label) => {
                let block = self.make_concrete(state, label, edge);
                self.connect(state, source, Some(EdgeEnd { block, back: label.back }));
            }
        }
    }

    fn unfold_last(&self, state: &mut State, source: Slot, edge: &Edge, label: &Rc<Label>) {
        let block = self.make_concrete(state, label, edge);
        if let Some(onward) = label.onward {
            state.graph.edges.remove(&(block, onward));
            self.connect(state, (block, onward), edge.end);
        }
        let (summary, end) =
            (edge.summary.before(label).into(), Some(EdgeEnd { block, back: label.back }));
        state.graph.edges.insert(source, Edge { summary, end, size: edge.size_with(-1) });
    }

    /// Makes a link point straight to an end.
    pub(super) fn connect(&self, state: &mut State, source: Slot, end: Option<EdgeEnd>) {
        let Some(EdgeEnd { block, back }) = end else { return };
        self.point(state, source, block);
        back.into_iter().for_each(|back| self.point(state, (block, back), source.0));
    }

    /// A new concrete block, with an edge from each link but its way back.
    pub(super) fn make_concrete(&self, state: &mut State, label: &Label, edge: &Edge) -> Block {
        let (block, site) = (state.graph.blocks.len(), self.site(label.site));
        state.graph.blocks.push(label.site);
        self.change_population(state, label.site, 1);
        let data =
            site.data.iter().zip(&label.data).filter_map(|(&it, range)| Some((it, (*range)?)));
        for (member, range) in data.chain(site.alive.map(|alive| (Member::first(alive), (1, 1)))) {
            let value = state.fresh(range);
            state.set(member.of(block), value);
        }
        for (link, targets) in edge.summary.links[label].iter().enumerate() {
            if Some(link) != label.back {
                let summary: Rc<Summary> = edge.summary.below(targets).into();
                let end = edge.end.filter(|_| Some(link) == label.onward);
                state
                    .graph
                    .edges
                    .insert((block, link), Edge { summary, end, size: edge.size_with(-1) });
            }
        }
        block
    }
}
