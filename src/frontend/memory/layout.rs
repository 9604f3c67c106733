//! Splits each object into regions that no access straddles, and gives each region variables.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::grid::{Grid, Span};
use super::lifetime::Life;
use super::pointer::Format;
use super::targets::{Analysis, Targets, extend};
use crate::frontend::flow::address::gcd;
use crate::frontend::flow::operation::{Cell, Object, ObjectId, Operation, Plane};
use crate::frontend::flow::{Flow, Identity, StepId, build};
use crate::frontend::tree::{Bits, CType, Length};
use crate::program::{DataModel, Type, VariableId};

pub struct Layout {
    /// By object.
    pub regions: Vec<Vec<Region>>,
    /// Which of its object's regions each span is in.
    region_of: FxHashMap<(ObjectId, Span), usize>,
}

/// Cells of `granule` bits, at `origin + stride * index`. An access covers whole cells.
pub struct Region {
    pub origin: Bits,
    pub stride: Bits,
    pub granule: Bits,
    /// If every access is at a constant offset, the number of cells: each is a variable.
    pub separate_cells: Option<usize>,
    /// Whether every access covers one cell.
    pub is_uniform: bool,
    /// By plane, and for a pointer by component.
    pub lanes: BTreeMap<(Plane, usize), Lane>,
    /// How its pointers are stored.
    pub format: Format,
}

/// The values of a region's cells in one plane.
pub struct Lane {
    /// One for each separate cell, or else one array.
    pub variables: Vec<VariableId>,
    /// The type of the value of a cell that was never written; `None` if that is zero.
    pub range: Option<Type>,
}

type Accesses = BTreeMap<Span, Vec<Cell>>;

impl Layout {
    pub fn new(
        flow: &mut Flow,
        analysis: &Analysis,
        lives: &[Life],
        operations: &[(StepId, Operation)],
        model: DataModel,
    ) -> Layout {
        let mut accesses = vec![Accesses::new(); lives.len()];
        for access in operations.iter().filter_map(|(_, operation)| operation.access()) {
            for (object, span) in analysis.spans(access) {
                let cells = accesses[object.0].entry(span).or_default();
                cells.extend((!cells.contains(&access.cell)).then_some(access.cell));
            }
        }
        let mut layout = Layout { regions: Vec::new(), region_of: FxHashMap::default() };
        for (object, accesses) in (0..).map(ObjectId).zip(accesses) {
            let mut regions = Vec::new();
            for spans in overlapping_groups(&accesses) {
                layout.region_of.extend(spans.iter().map(|span| ((object, *span), regions.len())));
                let mut stored = Targets::new();
                for targets in
                    spans.iter().filter_map(|span| analysis.contents[object.0].pointers.get(span))
                {
                    extend(&mut stored, targets.clone());
                }
                let mut region = Region::covering(&spans, Format::of(&stored, lives));
                let cells: Vec<Cell> =
                    spans.iter().flat_map(|span| &accesses[span]).copied().collect();
                let is_multiple = lives[object.0].is_multiple;
                region.add_lanes(
                    flow,
                    &cells,
                    &Namer { object: &analysis.memory[object], is_multiple, model },
                );
                regions.push(region);
            }
            layout.regions.push(regions);
        }
        layout
    }

    pub fn region(&self, object: ObjectId, span: Span) -> &Region {
        &self.regions[object.0][self.region_of[&(object, span)]]
    }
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

impl Region {
    fn covering(spans: &[Span], format: Format) -> Region {
        let Span { low: origin, width, .. } = spans[0];
        let grid = spans.iter().map(Span::grid).fold(spans[0].grid(), Grid::join);
        let is_uniform =
            spans.iter().all(|span| span.width == width) && !(1..width).contains(&grid.stride);
        let granule = spans
            .iter()
            .fold(if is_uniform { 0 } else { grid.stride }, |all, span| gcd(all, span.width));
        let stride = if is_uniform { grid.stride.max(width) } else { granule };
        let high = spans.iter().fold(origin, |high, span| high.max(span.high));
        let is_constant = spans.iter().all(|span| span.stride == 0);
        let separate_cells = is_constant.then(|| ((high - origin) / granule) as usize);
        Region {
            origin,
            stride,
            granule,
            separate_cells,
            is_uniform,
            lanes: BTreeMap::new(),
            format,
        }
    }

    pub fn has_marker(&self) -> bool {
        self.lanes.contains_key(&(Plane::Marker, 0))
    }

    fn add_lanes(&mut self, flow: &mut Flow, cells: &[Cell], namer: &Namer) {
        let mut planes: BTreeSet<Plane> = cells.iter().map(|cell| cell.plane).collect();
        if planes.len() > 1 || !self.is_uniform && !planes.contains(&Plane::Integer) {
            planes.extend([Plane::Integer, Plane::Marker]);
        }
        let (bits, offset) = (build::unsigned(self.granule as u8), flow.offset_type());
        let is_plain = planes.len() == 1 && self.is_uniform;
        for plane in planes {
            let mut own = cells
                .iter()
                .filter(|cell| cell.plane == plane)
                .map(|cell| (cell.ty, Some(cell.range)));
            let first = own.next().unwrap_or((bits, Some(bits)));
            let lanes = match plane {
                Plane::Integer if self.is_uniform && own.all(|other| other == first) => vec![first],
                Plane::Integer => vec![(bits, Some(bits))],
                Plane::Float | Plane::Double => vec![first],
                Plane::Pointer => {
                    vec![(Type::INT, Some(Type::BOOL)), (offset, None), (offset, None)]
                }
                Plane::Marker => vec![(bits, None)],
            };
            for (component, (ty, range)) in lanes.into_iter().enumerate() {
                let part = match plane {
                    Plane::Pointer => Some(["object", "instance", "offset"][component].into()),
                    _ => (!is_plain).then(|| format!("{plane:?}").to_lowercase()),
                };
                let is_array = namer.is_multiple || self.separate_cells.is_none();
                let variable = |cell: usize| {
                    let whole = namer.identity(self, cell, ty);
                    flow.global(
                        ty,
                        is_array,
                        part.as_ref().map_or(whole.clone(), |part| whole.hidden_part(part)),
                    )
                };
                let variables = (0..self.separate_cells.unwrap_or(1)).map(variable).collect();
                self.lanes.insert((plane, component), Lane { variables, range });
            }
        }
    }
}

/// Names the variables of an object after the members that they hold.
struct Namer<'a> {
    object: &'a Object,
    is_multiple: bool,
    model: DataModel,
}

impl Namer<'_> {
    fn identity(&self, region: &Region, cell: usize, held: Type) -> Identity {
        let (mut ty, mut offset) = (&self.object.ty, region.origin + region.granule * cell as Bits);
        let is_scalar = region.separate_cells.is_some();
        let (mut name, mut source, mut dimensions) = (String::new(), String::new(), 0);
        let block = CType::Array(ty.clone().into(), Length::Unknown);
        if self.object.identity.declaration.is_none()
            && ty.size(self.model) != Some(self.object.unit)
        {
            ty = &block;
        }
        loop {
            if let CType::Array(element, _) = ty {
                let size = element.size_factors(self.model).map_or(1, |(size, _)| size.max(1));
                if is_scalar {
                    name += &format!(".{}", offset / size);
                    source += &format!("[{}]", offset / size);
                }
                (ty, offset, dimensions) = (element, offset % size, dimensions + 1);
            } else if let Some(member) = ty
                .layout()
                .and_then(|layout| layout.members.iter().rfind(|member| member.offset <= offset))
            {
                let own = member.name.as_ref().map_or(String::new(), |own| format!(".{own}"));
                (name, source) = (name + &own, source + &own);
                (ty, offset) = (&member.ty, offset - member.offset);
            } else {
                break;
            }
        }
        let is_exact =
            offset == 0 && (ty.machine() == Some(held) || held.representation().is_none());
        let is_plain_array = dimensions == 1
            && name.is_empty()
            && region.origin == 0
            && region.stride == region.granule;
        let is_denoted = is_exact && !self.is_multiple && (is_scalar || is_plain_array);
        let whole = &self.object.identity;
        Identity {
            name: whole.name.as_ref().map(|whole| format!("{whole}{name}")),
            source: whole
                .source
                .as_ref()
                .filter(|_| is_denoted)
                .map(|whole| format!("{whole}{source}")),
            ..whole.clone()
        }
    }
}
