//! Shape analysis: abstract states for lists and trees of any size.
//!
//! ```c
//! while (input()) { p = malloc(sizeof *p); p->value = 1; p->next = head; head = p; }
//! // head is null, or is to a block with value 1, after which come any number of such blocks
//! ```
//!
//! The blocks that variables point to are *concrete*: they are numbered, and each of their members is
//! a place of the state. All others are in the [`Summary`] of an [`Edge`], which stands for the lists or
//! trees that may hang from one link of a concrete block. [`unfolding`] takes a block out of a summary
//! when a run needs it, and [`folding`] puts blocks back at each loop head.

mod access;
mod folding;
mod leaks;
mod summary;
mod unfolding;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::range::{self, Range};
use super::{Place, State};
use crate::program::{Action, Expression, Link, Member, Program, Site, Value, VariableId};
pub use access::{Index, Operand};
pub use leaks::skippable_searches;
pub use summary::{Label, Summary, Target, Targets};

/// An index into the program's sites.
pub type SiteId = usize;
/// An index into a state's concrete blocks.
pub type Block = usize;
/// A concrete block, and an index into its site's links.
pub type Slot = (Block, usize);

/// The number that tells a block from the others of its site. Only equality matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Instance {
    Of(Block),
    /// That of the site's next block.
    Unused(SiteId),
    /// That of some block that has been freed.
    Freed(SiteId),
    /// Any integer.
    Unknown,
}

/// What a state says about blocks, beside the numbers in them. Different blocks of a site, whether
/// concrete or summarised, have different instances.
///
/// The state's value for a site's population leaves out the summarised blocks.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Graph {
    pub blocks: Vec<SiteId>,
    /// Such a place has no other value in the state.
    pub instances: BTreeMap<Place, Instance>,
    /// Nor has a link that is an edge's source, or its way back.
    pub edges: BTreeMap<Slot, Edge>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub summary: Rc<Summary>,
    pub end: Option<EdgeEnd>,
    /// Only a step from a [measured](State::measured) state keeps track of it.
    pub size: Option<Size>,
}

/// An edge has at most as many blocks as another had when the step began, plus a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Size {
    pub of: Slot,
    pub plus: i32,
}

/// The concrete block to which exactly one link of an edge points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EdgeEnd {
    pub block: Block,
    /// Its link that points back to the block that has that one.
    pub back: Option<usize>,
}

/// How blocks are summarised. Every choice is sound.
#[derive(Clone, Debug, Default)]
pub struct Precision {
    /// A member's range is widened to the nearest of these.
    pub thresholds: BTreeSet<Value>,
    /// Of two links that point to each other's blocks, the later member is the way back, unless this is set.
    pub is_back_first: bool,
}

/// What a variable is to a site.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Counter,
    Population,
    Alive,
    /// It has the links and the data.
    Members,
}

/// A program's sites, ready for execution on abstract states.
pub struct Shapes<'a> {
    program: &'a Program,
    precision: Precision,
    roles: FxHashMap<VariableId, (SiteId, Role)>,
    /// For each member, its values in a block that nothing has been stored in. `None` allows anything.
    untouched: FxHashMap<VariableId, Option<Range>>,
}

impl<'a> Shapes<'a> {
    pub fn new(program: &'a Program, precision: Precision) -> Self {
        let mut roles = FxHashMap::default();
        for (id, site) in program.heap.sites.iter().enumerate() {
            roles.insert(site.counter, (id, Role::Counter));
            roles.extend(site.population.map(|variable| (variable, (id, Role::Population))));
            roles.extend(site.alive.map(|variable| (variable, (id, Role::Alive))));
            roles.extend(members(site).map(|member| (member.array, (id, Role::Members))));
        }
        let first_values = program.graph.edge_weights().filter_map(|edge| match edge.action {
            Action::Fill(array, Expression::Constant(_, value)) => {
                Some((array, Some((value, value))))
            }
            Action::Fill(array, _) => Some((array, None)),
            Action::Input(array, input) => {
                let ty = program[input].ty.representation().filter(|ty| ty.bits <= range::WIDEST);
                Some((array, ty.map(range::of_type)))
            }
            _ => None,
        });
        let mut untouched = FxHashMap::default();
        for (array, values) in first_values.filter(|(array, _)| roles.contains_key(array)) {
            let all = untouched.entry(array).or_insert(values);
            *all = all.zip(values).map(|(all, values)| range::hull(all, values));
        }
        Shapes { program, precision, roles, untouched }
    }

    /// Whether the variable is an array with a cell for each block of a site.
    pub fn is_member(&self, variable: VariableId) -> bool {
        self.program[variable].is_array && self.roles.contains_key(&variable)
    }

    fn site(&self, id: SiteId) -> &'a Site {
        &self.program.heap.sites[id]
    }

    fn link(&self, state: &State, (block, index): Slot) -> &'a Link {
        &self.site(state.graph.blocks[block]).links[index]
    }

    /// Whether the block is alive, if that is known.
    fn is_alive(&self, state: &State, block: Block) -> Option<bool> {
        let Some(alive) = self.site(state.graph.blocks[block]).alive else { return Some(true) };
        Some(state.constant(state.get(Member::first(alive).of(block))?)? != 0)
    }

    /// Makes a link point to a concrete block.
    fn point(&self, state: &mut State, slot: Slot, target: Block) {
        let object = self.site(state.graph.blocks[target]).object;
        self.set_link(state, slot, (object, object), Instance::Of(target));
    }

    fn set_link(&self, state: &mut State, slot: Slot, object: Range, instance: Instance) {
        let (link, object) = (self.link(state, slot), state.fresh(object));
        state.set(link.object.of(slot.0), object);
        state.set_instance(link.instance.of(slot.0), instance);
    }

    /// Makes a link null, or a pointer to an object that has only one instance.
    fn fix_link(&self, state: &mut State, slot: Slot, object: Range) {
        let link = self.link(state, slot);
        for (member, range) in [(link.object, object), (link.instance, (0, 0))] {
            let value = state.fresh(range);
            state.set(member.of(slot.0), value);
        }
    }

    fn change_population(&self, state: &mut State, site: SiteId, amount: Value) {
        let Some(place) = self.site(site).population.map(Place::of) else { return };
        if let Some(count) = state.get(place) {
            let changed = state.shifted(count, amount);
            state.set(place, changed);
        }
    }
}

impl Edge {
    pub fn new(summary: impl Into<Rc<Summary>>, end: Option<EdgeEnd>) -> Edge {
        Edge { summary: summary.into(), end, size: None }
    }

    /// Its size with so many more blocks.
    fn size_with(&self, more: i32) -> Option<Size> {
        self.size.map(|size| Size { plus: size.plus + more, ..size })
    }
}

impl Graph {
    /// Whether the two differ at most in this one's summaries standing for more.
    pub fn covers(&self, other: &Graph) -> bool {
        let covers = |((slot, edge), (other_slot, other)): ((&Slot, &Edge), (&Slot, &Edge))| {
            (slot, edge.end) == (other_slot, other.end) && edge.summary.covers(&other.summary)
        };
        (&self.blocks, &self.instances) == (&other.blocks, &other.instances)
            && self.edges.len() == other.edges.len()
            && self.edges.iter().zip(&other.edges).all(covers)
    }

    /// All but the summaries, as numbers.
    pub fn outline(&self) -> Vec<usize> {
        let mut numbers = vec![self.blocks.len(), self.instances.len()];
        numbers.extend(&self.blocks);
        for (place, instance) in &self.instances {
            let instance = match *instance {
                Instance::Of(block) => 4 * block,
                Instance::Unused(site) => 4 * site + 1,
                Instance::Freed(site) => 4 * site + 2,
                Instance::Unknown => 3,
            };
            let cell = place.index.map_or(0, |index| 1 + index as u32 as usize);
            numbers.extend([place.variable.index(), cell, instance]);
        }
        for (&(block, link), Edge { end, .. }) in &self.edges {
            let parts = [end.map(|end| end.block), end.and_then(|end| end.back)];
            numbers.extend([block, link]);
            numbers.extend(parts.map(|part| part.map_or(0, |part| part + 1)));
        }
        numbers
    }

    pub fn summaries(&self) -> impl Iterator<Item = &Rc<Summary>> {
        self.edges.values().map(|edge| &edge.summary)
    }

    /// The source of the edge whose way back the link is.
    fn edge_back_from(&self, (block, link): Slot) -> Option<Slot> {
        let end = Some(EdgeEnd { block, back: Some(link) });
        self.edges.iter().find(|(_, edge)| edge.end == end).map(|(&slot, _)| slot)
    }

    /// Whether an edge says where the link points.
    fn is_in_edge(&self, slot: Slot) -> bool {
        self.edges.contains_key(&slot) || self.edge_back_from(slot).is_some()
    }
}

/// A site's members, but for the one that says whether a block is alive.
fn members(site: &Site) -> impl Iterator<Item = Member> {
    site.links.iter().flat_map(|link| [link.object, link.instance]).chain(site.data.iter().copied())
}

/// The index of a concrete block's first cells in a state.
fn first_index(block: Block) -> i32 {
    (block * Member::MOST_CELLS) as i32
}

impl Member {
    pub fn of(self, block: Block) -> Place {
        Place { variable: self.array, index: Some(first_index(block) + self.cell as i32) }
    }

    /// Undoes [`Self::of`].
    pub fn at(place: Place) -> Option<(Member, Block)> {
        let index = usize::try_from(place.index?).ok()?;
        let (block, cell) = (index / Member::MOST_CELLS, index % Member::MOST_CELLS);
        Some((Member { array: place.variable, cell }, block))
    }
}
