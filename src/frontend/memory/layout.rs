//! Splits each object into regions that no access straddles, and lays out alike the regions that
//! moves connect.

use std::collections::BTreeMap;

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::grid::Span;
use super::lifetime::Life;
use super::names::Namer;
use super::region::{Region, Usage, are_uniform, granule_of};
use super::targets::{Analysis, Targets, extend};
use crate::frontend::flow::Flow;
use crate::frontend::flow::operation::{Cell, Move, ObjectId, Operation, Plane};
use crate::frontend::{Options, Shape};

pub struct Layout {
    /// By object.
    pub regions: Vec<Vec<Region>>,
    /// Which of its object's regions each span is in.
    region_of: FxHashMap<(ObjectId, Span), usize>,
}

/// The accesses to one object.
type Accesses = BTreeMap<Span, Vec<Cell>>;

/// The spans that make up a region.
struct Group {
    object: ObjectId,
    spans: Vec<Span>,
    usage: Usage,
}

impl Layout {
    pub fn new(
        flow: &mut Flow,
        analysis: &Analysis,
        lives: &[Life],
        operations: &[&Operation],
        options: &Options,
    ) -> Layout {
        let sides = |operation: &&Operation| match operation {
            Operation::Move(Move { to, from, .. }) => {
                Some([analysis.spans(to), analysis.spans(from)].concat())
            }
            _ => None,
        };
        let moves: Vec<Vec<(ObjectId, Span)>> = operations.iter().filter_map(sides).collect();
        let groups = groups(analysis, operations, &moves.iter().flatten().copied().collect());
        let shared = shared_usages(&groups, &moves);
        let regions = lives.iter().map(|_| Vec::new()).collect();
        let mut layout = Layout { regions, region_of: FxHashMap::default() };
        for (Group { object, spans, usage }, shared) in groups.iter().zip(&shared) {
            let usage = shared.as_ref().unwrap_or(usage);
            let usage = &match options.shape {
                Shape::Current => usage.with_floats_as_bits(),
                _ => usage.clone(),
            };
            let mut region = Region::covering(spans, usage, shared.is_some(), lives);
            let (is_multiple, model) = (lives[object.0].is_multiple, options.data_model);
            let namer = Namer { object: &analysis.memory[*object], is_multiple, model };
            region.add_lanes(flow, usage, &namer);
            let regions = &mut layout.regions[object.0];
            layout.region_of.extend(spans.iter().map(|span| ((*object, *span), regions.len())));
            regions.push(region);
        }
        layout
    }

    pub fn is_accessed(&self, object: ObjectId, span: Span) -> bool {
        self.region_of.contains_key(&(object, span))
    }

    pub fn region(&self, object: ObjectId, span: Span) -> &Region {
        &self.regions[object.0][self.region_of[&(object, span)]]
    }
}

fn groups(
    analysis: &Analysis,
    operations: &[&Operation],
    moved: &FxHashSet<(ObjectId, Span)>,
) -> Vec<Group> {
    let mut accesses = vec![Accesses::new(); analysis.contents.len()];
    for access in operations.iter().flat_map(|each| each.read().into_iter().chain(each.written())) {
        for (object, span) in analysis.spans(access) {
            let cells = accesses[object.0].entry(span).or_default();
            cells.extend((!cells.contains(&access.cell)).then_some(access.cell));
        }
    }
    let mut groups = Vec::new();
    for (object, accesses) in (0..).map(ObjectId).zip(accesses) {
        for spans in overlapping_groups(&accesses) {
            let mut targets = Targets::new();
            let pointers = &analysis.contents[object.0].pointers;
            for stored in spans.iter().filter_map(|span| pointers.get(span)) {
                extend(&mut targets, stored.clone());
            }
            let must_be_whole = |span: &Span| {
                moved.contains(&(object, *span))
                    || accesses[span].iter().any(|cell| cell.plane != Plane::Integer)
            };
            let whole: Vec<Span> = spans.iter().copied().filter(must_be_whole).collect();
            let usage = Usage {
                cells: spans.iter().flat_map(|span| &accesses[span]).copied().unique().collect(),
                targets,
                granule: granule_of(&spans),
                is_uniform: are_uniform(&spans),
                moves_whole_values: are_uniform(&whole),
            };
            groups.push(Group { object, spans, usage });
        }
    }
    groups
}

/// For each group whose moves could lose something as loads and stores, the usage of all the
/// groups that moves connect it with.
fn shared_usages(groups: &[Group], moves: &[Vec<(ObjectId, Span)>]) -> Vec<Option<Usage>> {
    let mut group_of = FxHashMap::default();
    for (index, group) in groups.iter().enumerate() {
        group_of.extend(group.spans.iter().map(|span| ((group.object, *span), index)));
    }
    let (mut classes, mut is_moved) = (UnionFind::new(groups.len()), vec![false; groups.len()]);
    for sides in moves {
        for side in sides {
            classes.union(group_of[&sides[0]], group_of[side]);
            is_moved[group_of[side]] = true;
        }
    }
    let classes = classes.into_labeling();
    let mut usages: FxHashMap<usize, Usage> = FxHashMap::default();
    for index in (0..groups.len()).filter(|&index| is_moved[index]) {
        let own = &groups[index].usage;
        usages.entry(classes[index]).and_modify(|all| all.add(own)).or_insert_with(|| own.clone());
    }
    usages.retain(|_, usage| !usage.is_kept_by_any_access());
    classes.iter().map(|class| usages.get(class).cloned()).collect()
}

/// The spans come sorted by where they start, so each need only be compared with those still open.
fn overlapping_groups(accesses: &Accesses) -> Vec<Vec<Span>> {
    let spans: Vec<Span> = accesses.keys().copied().collect();
    let mut sets = UnionFind::new(spans.len());
    let mut open: Vec<usize> = Vec::new();
    for (index, span) in spans.iter().enumerate() {
        open.retain(|&earlier| spans[earlier].high > span.low);
        for &earlier in open.iter().filter(|&&earlier| span.overlaps(&spans[earlier])) {
            sets.union(earlier, index);
        }
        open.push(index);
    }
    let mut groups: BTreeMap<usize, Vec<Span>> = BTreeMap::new();
    for (span, set) in spans.into_iter().zip(sets.into_labeling()) {
        groups.entry(set).or_default().push(span);
    }
    groups.into_values().collect()
}
