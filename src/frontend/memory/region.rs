//! A part of an object that no access straddles, and the variables that hold it.

use std::collections::{BTreeMap, BTreeSet};

use super::grid::{Grid, Span};
use super::lifetime::Life;
use super::names::Namer;
use super::pointer::Format;
use super::targets::{Targets, extend};
use crate::frontend::flow::address::gcd;
use crate::frontend::flow::operation::{COMPONENTS, Cell, Plane};
use crate::frontend::flow::{Flow, build};
use crate::frontend::tree::{BYTE, Bits};
use crate::program::{Type, VariableId};

/// Cells of `granule` bits, at `origin + stride * index`. An access covers whole cells.
pub struct Region {
    pub origin: Bits,
    /// No access reaches past this.
    pub end: Bits,
    pub stride: Bits,
    pub granule: Bits,
    /// If every access is at a constant offset, the number of cells: each is a variable.
    pub separate_cells: Option<usize>,
    /// Whether every access covers one cell.
    pub is_uniform: bool,
    /// Whether moves copy each of its lanes, as no one type holds all that may be stored in it.
    /// The regions that such moves connect have the same granule, lanes and format.
    pub is_moved_by_lanes: bool,
    /// Whether a move may take part of a pointer or a float. Each cell that one covers then holds
    /// all of it, so that parts of different values do not pass for a value.
    pub is_sliced: bool,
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

/// How a region is used, or how all the regions that moves connect are.
#[derive(Clone)]
pub struct Usage {
    pub cells: Vec<Cell>,
    /// What the pointers that are stored in it point to.
    pub targets: Targets,
    pub granule: Bits,
    pub is_uniform: bool,
    /// Whether the accesses that are moves, or are of pointers and floats, never overlap in part.
    pub moves_whole_values: bool,
}

fn grid_of(spans: &[Span]) -> Grid {
    spans.iter().map(Span::grid).reduce(Grid::join).unwrap_or_default()
}

/// Whether any two of the accesses are to the same bits, or to none in common.
pub fn are_uniform(spans: &[Span]) -> bool {
    let stride = grid_of(spans).stride;
    spans.iter().all(|span| span.width == spans[0].width && !(1..span.width).contains(&stride))
}

/// The widest cell of which each access covers a whole number.
pub fn granule_of(spans: &[Span]) -> Bits {
    let stride = if are_uniform(spans) { 0 } else { grid_of(spans).stride };
    spans.iter().fold(stride, |granule, span| gcd(granule, span.width))
}

impl Usage {
    pub fn add(&mut self, other: &Usage) {
        let new: Vec<Cell> =
            other.cells.iter().filter(|cell| !self.cells.contains(cell)).copied().collect();
        self.cells.extend(new);
        extend(&mut self.targets, other.targets.clone());
        self.granule = gcd(self.granule, other.granule);
        self.is_uniform &= other.is_uniform;
        self.moves_whole_values &= other.moves_whole_values;
    }

    fn planes(&self) -> BTreeSet<Plane> {
        let mut planes: BTreeSet<Plane> = self.cells.iter().map(|cell| cell.plane).collect();
        if planes.len() > 1 || !self.is_uniform && !planes.contains(&Plane::Integer) {
            planes.extend([Plane::Integer, Plane::Marker]);
        }
        planes
    }

    /// The same, with floats held as integers if their bytes may be used as anything else.
    pub fn with_floats_as_bits(&self) -> Usage {
        let is_mixed = self.planes().len() > 1;
        let held = |&cell: &Cell| match cell.ty.is_float() && is_mixed {
            true => Cell::bits(cell.width),
            false => cell,
        };
        Usage { cells: self.cells.iter().map(held).collect(), ..self.clone() }
    }

    /// Whether a value of the type of any access keeps all that is stored in the bits it covers.
    /// A `_Bool` keeps only one bit of its byte.
    pub fn is_kept_by_any_access(&self) -> bool {
        let is_narrow = |cell: &Cell| cell.range == Type::BOOL && cell.width > 1;
        self.planes().len() == 1
            && (!self.cells.iter().any(is_narrow)
                || self.is_uniform && self.cells.iter().all(is_narrow))
    }
}

impl Region {
    pub fn covering(
        spans: &[Span],
        usage: &Usage,
        is_moved_by_lanes: bool,
        lives: &[Life],
    ) -> Region {
        let (origin, granule, is_uniform) = (spans[0].low, usage.granule, usage.is_uniform);
        let high = spans.iter().fold(origin, |high, span| high.max(span.high));
        let is_constant = spans.iter().all(|span| span.stride == 0);
        Region {
            origin,
            end: high,
            stride: if is_uniform { grid_of(spans).stride.max(granule) } else { granule },
            granule,
            separate_cells: is_constant.then(|| ((high - origin) / granule) as usize),
            is_uniform,
            is_moved_by_lanes,
            is_sliced: is_moved_by_lanes && !usage.moves_whole_values,
            lanes: BTreeMap::new(),
            format: Format::of(&usage.targets, lives),
        }
    }

    /// The plane in which it holds the scalars of a plane.
    pub fn plane_for(&self, plane: Plane) -> Plane {
        if self.lanes.contains_key(&(plane, 0)) { plane } else { Plane::Integer }
    }

    pub fn has_marker(&self) -> bool {
        self.lanes.contains_key(&(Plane::Marker, 0))
    }

    /// The marker of a cell tells which part of which kind of value it holds, so it needs a byte.
    pub fn marker_type(&self) -> Type {
        build::unsigned(if self.granule % BYTE == 0 { self.granule } else { BYTE } as u8)
    }

    pub fn add_lanes(&mut self, flow: &mut Flow, usage: &Usage, namer: &Namer) {
        let planes = usage.planes();
        let bits = build::unsigned(self.granule as u8);
        let is_plain = planes.len() == 1 && self.is_uniform;
        for plane in planes {
            let own = usage.cells.iter().filter(|cell| cell.plane == plane);
            let mut own = own.map(|cell| (cell.ty, Some(cell.range)));
            let first = own.next().unwrap_or((bits, Some(bits)));
            let lanes = match plane {
                Plane::Integer if self.is_uniform && own.all(|other| other == first) => vec![first],
                Plane::Integer => vec![(bits, Some(bits))],
                Plane::Float | Plane::Double => vec![first],
                // An uninitialised pointer's object is null or indeterminate.
                Plane::Pointer => {
                    let ranges = [Some(Type::BOOL), None, None, None];
                    flow.component_types().into_iter().zip(ranges).collect()
                }
                Plane::Marker => vec![(self.marker_type(), None)],
            };
            for (component, (ty, range)) in lanes.into_iter().enumerate() {
                let part = match plane {
                    Plane::Pointer => Some(COMPONENTS[component].into()),
                    _ => (!is_plain).then(|| format!("{plane:?}").to_lowercase()),
                };
                let is_array = namer.is_multiple || self.separate_cells.is_none();
                let variable = |cell: usize| {
                    let whole = namer.identity(self, cell, ty);
                    let part = part.as_ref().map(|part| whole.hidden_part(part));
                    flow.global(ty, is_array, part.unwrap_or(whole))
                };
                let variables = (0..self.separate_cells.unwrap_or(1)).map(variable).collect();
                self.lanes.insert((plane, component), Lane { variables, range });
            }
        }
    }
}
