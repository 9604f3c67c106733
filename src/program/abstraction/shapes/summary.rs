//! Sets of lists and trees, given by which kinds of block may follow which.
//!
//! Red and black blocks with no two reds in a row are: first red or black; after red, black; after black,
//! red, black or null.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

use super::SiteId;
use crate::program::abstraction::range::Range;

/// A kind of summarised block. Such a block is alive, and one link holds it. Only itself, and the
/// blocks that its own links point to, may point to it too.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label {
    pub site: SiteId,
    /// For each of the site's data. `None` allows anything.
    pub data: Vec<Option<Range>>,
    /// The link that leads towards the edge's end, if the block is on the way there.
    pub onward: Option<usize>,
    /// The link that points to the block that holds this one.
    pub back: Option<usize>,
}

/// What a link may point to.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    /// Instance 0 of one of these objects, such as null or a variable.
    Fixed(Range),
    Freed(SiteId),
    Anything,
    /// The block that has the link.
    Itself,
    End,
    Block(Rc<Label>),
}

pub type Targets = BTreeSet<Target>;

/// Stands for each finite tree that can be made by choosing one target for each link. The links on the way
/// to an end choose among the targets that [lead there](Target::leads_to_end), and the rest among the others.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Summary {
    /// For the edge's source.
    pub first: Targets,
    /// For each link of each kind of block. A way back has no targets.
    pub links: BTreeMap<Rc<Label>, Vec<Targets>>,
}

impl Target {
    pub fn label(&self) -> Option<&Rc<Label>> {
        if let Target::Block(label) = self { Some(label) } else { None }
    }

    pub fn leads_to_end(&self) -> bool {
        *self == Target::End || self.label().is_some_and(|label| label.onward.is_some())
    }
}

impl Summary {
    pub fn of(target: Target) -> Summary {
        Summary { first: [target].into(), links: BTreeMap::new() }
    }

    /// Whether the source points straight to the end.
    pub fn is_direct(&self) -> bool {
        self.first.iter().eq([&Target::End])
    }

    /// The targets of all its links.
    pub fn targets(&self) -> impl Iterator<Item = &Target> {
        self.links.values().flatten().chain([&self.first]).flatten()
    }

    pub fn has_blocks_of(&self, site: SiteId) -> bool {
        self.links.keys().any(|label| label.site == site)
    }

    pub fn covers(&self, other: &Summary) -> bool {
        let covers = |(label, links): (&Rc<Label>, &Vec<Targets>)| {
            let own = self.links.get(label);
            own.is_some_and(|own| own.iter().zip(links).all(|(own, other)| own.is_superset(other)))
        };
        self.first.is_superset(&other.first) && other.links.iter().all(covers)
    }

    /// Stands for all that either does.
    pub fn union(&self, other: &Summary) -> Summary {
        let mut both = self.clone();
        both.first.extend(other.first.iter().cloned());
        both.add_blocks(other);
        both
    }

    pub(super) fn add_blocks(&mut self, other: &Summary) {
        other.links.iter().for_each(|(label, links)| self.add_block(label.clone(), links.clone()));
    }

    pub(super) fn add_block(&mut self, label: Rc<Label>, links: Vec<Targets>) {
        let known = self.links.entry(label).or_insert_with(|| vec![Targets::new(); links.len()]);
        known.iter_mut().zip(links).for_each(|(known, more)| known.extend(more));
    }

    /// What hangs from a link that has these targets.
    pub(super) fn below(&self, first: &Targets) -> Summary {
        let (mut links, mut pending) = (BTreeMap::new(), Vec::from_iter(first));
        while let Some(target) = pending.pop() {
            if let Some((label, own)) = target.label().and_then(|it| self.links.get_key_value(it))
                && !links.contains_key(label)
            {
                links.insert(label.clone(), own.clone());
                pending.extend(own.iter().flatten());
            }
        }
        Summary { first: first.clone(), links }
    }

    /// With this target in place of the end.
    pub(super) fn continued_by(&self, next: &Target) -> Summary {
        let relabelled = |label: &Rc<Label>| match label.onward {
            Some(_) if !next.leads_to_end() => {
                Rc::new(Label { onward: None, ..Label::clone(label) })
            }
            _ => label.clone(),
        };
        let replaced = |target: &Target| match target {
            Target::End => next.clone(),
            Target::Block(label) => Target::Block(relabelled(label)),
            other => other.clone(),
        };
        let all = |targets: &Targets| targets.iter().map(replaced).collect();
        let mut result = Summary { first: all(&self.first), links: BTreeMap::new() };
        for (label, links) in &self.links {
            result.add_block(relabelled(label), links.iter().map(all).collect());
        }
        result
    }

    /// The kinds of block that may point to the end.
    pub(super) fn last_blocks(&self) -> impl Iterator<Item = &Rc<Label>> {
        let is_last = |(label, links): &(&Rc<Label>, &Vec<Targets>)| {
            label.onward.is_some_and(|onward| links[onward].contains(&Target::End))
        };
        self.links.iter().filter(is_last).map(|(label, _)| label)
    }

    /// What comes before the last block on the way to the end, if that is of this kind. It is then the end.
    pub(super) fn before(&self, last: &Rc<Label>) -> Summary {
        // The targets from which such a block can be reached.
        let mut leading = Targets::from([Target::Block(last.clone())]);
        let onward = |label: &Rc<Label>| Some(&self.links[label][label.onward?]);
        while let Some(label) = self.links.keys().find(|&label| {
            onward(label).is_some_and(|next| !next.is_disjoint(&leading))
                && !leading.contains(&Target::Block(label.clone()))
        }) {
            leading.insert(Target::Block(label.clone()));
        }
        // One that is not followed by another such block has nothing left to lead to.
        let goes_on = |target: &&Target| {
            target.label().and_then(onward).is_some_and(|next| !next.is_disjoint(&leading))
        };
        let cut = |targets: &Targets| -> Targets {
            let end = targets.contains(&Target::Block(last.clone())).then_some(Target::End);
            targets.iter().filter(goes_on).cloned().chain(end).collect()
        };
        let mut shortened = self.clone();
        for (label, links) in &mut shortened.links {
            label.onward.into_iter().for_each(|onward| links[onward] = cut(&links[onward]));
        }
        shortened.below(&cut(&self.first))
    }

    /// The fewest blocks that may lie between the source and the end.
    pub(super) fn shortest_way(&self) -> Vec<&Rc<Label>> {
        let (mut ways, mut seen) = (VecDeque::from([(&self.first, Vec::new())]), BTreeSet::new());
        while let Some((targets, way)) = ways.pop_front() {
            if targets.contains(&Target::End) {
                return way;
            }
            for label in targets.iter().filter_map(Target::label).filter(|&it| seen.insert(it)) {
                let next = label.onward.map(|onward| &self.links[label][onward]);
                ways.extend(next.map(|next| (next, [&way[..], &[label]].concat())));
            }
        }
        Vec::new()
    }

    /// Whether every tree has a link with this target.
    pub(super) fn always_has(&self, wanted: &Target) -> bool {
        let mut certain: BTreeSet<&Rc<Label>> = self.links.keys().collect();
        let has = |targets: &Targets, certain: &BTreeSet<&Rc<Label>>| {
            let has =
                |it: &Target| it == wanted || it.label().is_some_and(|it| certain.contains(it));
            !targets.is_empty() && targets.iter().all(has)
        };
        // Trees are finite, so blocks that only vouch for each other are enough.
        while let Some(label) = certain
            .iter()
            .copied()
            .find(|&label| !self.links[label].iter().any(|targets| has(targets, &certain)))
        {
            certain.remove(label);
        }
        has(&self.first, &certain)
    }
}
