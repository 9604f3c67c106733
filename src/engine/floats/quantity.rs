//! What gets a range at a loop head, and that range as a formula.

use itertools::Itertools;

use crate::logic::{Domain, Kind, Location, Stepper, Term};
use crate::program::{BinaryOperator, LoopId, Type, VariableId};
use crate::smt::ranges::{Range, number_at, place_of_number, value_at};

/// An array with more cells at constant indices has only a range for all its cells.
const MOST_CELLS: usize = 64;

/// A variable, a cell, or a float that is calculated from variables.
#[derive(Clone, Copy)]
pub struct Quantity {
    pub term: Term,
    pub ty: Type,
    /// Its range includes this one from the start, since only the other end is of interest.
    pub granted: Option<Range>,
}

/// The index of the cell that stands for all cells of its array. No variable has this name.
pub fn any_index() -> Term {
    Term::symbol("any index", Domain::INTEGER)
}

/// The variables and cells that are live at the head, as far as ranges can hold them.
pub fn variables(stepper: &Stepper, head: LoopId) -> Vec<Quantity> {
    let parts = |&id: &VariableId| {
        let (symbol, ty) = (stepper.variable(id), stepper.program[id].ty);
        let terms = match symbol.is_array() {
            _ if ty.representation().is_none_or(|integer| integer.bits > 64) => Vec::new(),
            true => indices(stepper, id).into_iter().map(|index| symbol.cell(index)).collect(),
            false => vec![symbol],
        };
        terms.into_iter().map(move |term| Quantity { term, ty, granted: None })
    };
    stepper.live(Location::Head(head)).iter().flat_map(parts).collect()
}

/// The constant indices at which the array is written, if they are few, and [`any_index`].
fn indices(stepper: &Stepper, array: VariableId) -> Vec<Term> {
    let arrivals = stepper.locations().flat_map(|from| &stepper.step(from).arrivals);
    let parts =
        arrivals.filter_map(|arrival| arrival.state.get(&array)).flat_map(|it| it.subterms());
    let index = |part: Term| match *part.kind() {
        Kind::Store(_, index, _) => index.as_integer(),
        _ => None,
    };
    let constants = parts.filter_map(index).sorted().dedup().map(Term::number).collect_vec();
    let constants = if constants.len() <= MOST_CELLS { constants } else { Vec::new() };
    [constants, vec![any_index()]].concat()
}

impl Quantity {
    /// The range of all its values.
    pub fn all(&self) -> Range {
        match self.ty.representation() {
            Some(integer) if !self.ty.is_float() => {
                let [low, high] = [integer.min(), integer.max()].map(|end| self.ty.value(&end));
                Range { low: low.unwrap_or(i128::MIN), high: high.unwrap_or(i128::MAX) }
            }
            _ => Range::of_floats(self.ty),
        }
    }

    /// The least range around this one that comparisons can state. They do not tell the two zeros
    /// apart, and say nothing of a value that may be a NaN.
    pub fn statable(&self, range: Range) -> Range {
        let range = range.intersection(self.all()).unwrap_or(self.all());
        let range = self.granted.map_or(range, |granted| granted.hull(range));
        let [low, high] = [range.low, range.high].map(|place| number_at(self.ty, place));
        match self.ty.is_float() {
            true if low.is_nan() || high.is_nan() => self.all(),
            true if low == 0.0 || high == 0.0 => range.hull(Range { low: -1, high: 0 }),
            _ => range,
        }
    }

    /// The comparisons that say that it is in a [`Self::statable`] range.
    pub fn facts(&self, range: Range) -> Vec<Term> {
        let (term, ty) = (self.term, self.ty);
        if range == self.all() {
            return Vec::new();
        }
        let [low, high] = [range.low, range.high].map(|place| match number_at(ty, place) {
            0.0 => Term::number(0),
            _ => Term::number(value_at(ty, place)),
        });
        match (ty.is_float(), low == high) {
            (false, true) => vec![term.equals(low)],
            (false, false) => vec![term.at_least(low), term.at_most(high)],
            (true, true) => vec![term.compare_floats(BinaryOperator::Equal, ty, low)],
            (true, false) => {
                let infinity = place_of_number(ty, f64::INFINITY);
                let above = term.compare_floats(BinaryOperator::GreaterOrEqual, ty, low);
                let below = term.compare_floats(BinaryOperator::LessOrEqual, ty, high);
                // One comparison has to stay, to say that it is no NaN.
                match (range.low == -1 - infinity, range.high == infinity) {
                    (true, _) => vec![below],
                    (_, true) => vec![above],
                    _ => vec![above, below],
                }
            }
        }
    }
}
