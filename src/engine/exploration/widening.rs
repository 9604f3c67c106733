//! The states that have been reached, kept finite by predicate abstraction of the data.
//!
//! A place that takes many values counts as data. The constants that the program compares it with cut
//! its values into classes. States that agree in all else, and in those classes, are joined into one,
//! whose ranges grow to round numbers and at last to the whole class.
//!
//! With `if (n < 100) n++;` the states are 0, 1, ..., 16, then 17..=99, and 100.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::predicates::{self, Thresholds};
use crate::certificate::States;
use crate::program::abstraction::range::{self, Range};
use crate::program::abstraction::shapes::{self, Summary, Target};
use crate::program::abstraction::{Linear, Path, Place, State};
use crate::program::{BinaryOperator, LoopId, Program, Value};

/// After so many joins to round numbers, a bound that still moves goes to the end of its class.
const ROUNDED_JOINS: usize = 12;
/// A summary takes about as much memory as so many values.
const VALUES_OF_A_SUMMARY: usize = 40;

#[derive(Clone, Copy)]
pub struct Granularity {
    /// A place is data once it has had more values than this.
    pub exact_values: usize,
    /// A state's ranges grow only as far as they must, so many times.
    pub exact_joins: usize,
    /// Then they grow to numbers with so many significant digits.
    pub digits: u32,
    pub summaries: Apart,
}

/// What of their summaries keeps states from being joined.
#[derive(Clone, Copy, Debug)]
pub enum Apart {
    Nothing,
    /// Which links may have blocks behind them, and which may have none.
    Emptiness,
    Everything,
}

/// All that the states of one entry have in common.
type Class = (LoopId, Box<[u8]>, Vec<Summary>);

pub struct Reached<'a> {
    program: &'a Program,
    granularity: Granularity,
    thresholds: Thresholds,
    /// For each place that is no data yet, the offsets and ranges that it has had.
    history: FxHashMap<Place, FxHashSet<(i32, Range)>>,
    data: FxHashSet<Place>,
    entries: Vec<Listed>,
    /// The index of each entry, by its state with whole classes for the data.
    by_class: FxHashMap<Class, usize>,
    value_count: usize,
}

struct Listed {
    head: LoopId,
    state: Rc<State>,
    /// To the state that it first stood for.
    path: Path,
    joins: usize,
    /// Whether its present state has yet to be explored.
    is_waiting: bool,
}

impl<'a> Reached<'a> {
    pub fn new(program: &'a Program, granularity: Granularity) -> Self {
        let (history, data, entries, by_class, value_count) = Default::default();
        let thresholds = predicates::thresholds(program, BinaryOperator::is_comparison);
        Reached { program, granularity, thresholds, history, data, entries, by_class, value_count }
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn value_count(&self) -> usize {
        self.value_count
    }

    pub fn has_widened(&self) -> bool {
        !self.data.is_empty()
    }

    /// Makes some entry cover the state. Gives its index, if it now begins to wait.
    pub fn add(&mut self, head: LoopId, state: State, path: Path) -> Option<usize> {
        match self.by_class.entry((head, self.classes(&state), self.kinds_of_summaries(&state))) {
            Entry::Occupied(known) => {
                let index = *known.get();
                self.join(index, &state)
            }
            Entry::Vacant(unknown) => {
                unknown.insert(self.entries.len());
                self.value_count += state.values().len() + state.orders().len() + 1;
                self.value_count += VALUES_OF_A_SUMMARY * state.graph.edges.len();
                self.look_for_data(&state);
                let state = Rc::new(state);
                self.entries.push(Listed { head, state, path, joins: 0, is_waiting: true });
                Some(self.entries.len() - 1)
            }
        }
    }

    /// Ends an entry's wait.
    pub fn take(&mut self, index: usize) -> (LoopId, Rc<State>, Path) {
        let entry = &mut self.entries[index];
        entry.is_waiting = false;
        (entry.head, entry.state.clone(), entry.path.clone())
    }

    pub fn states(&self, shapes: Option<shapes::Precision>) -> States {
        let listed = self.entries.iter().map(|entry| (entry.head, entry.state.clone()));
        let widened = self.data.iter().map(|place| place.variable).collect();
        States { at: listed.into_group_map().into_iter().collect(), widened, shapes }
    }

    /// The state with its class for each place of data, which is then related to no other.
    fn classes(&self, state: &State) -> Box<[u8]> {
        if self.data.is_empty() {
            return state.packed();
        }
        let mut changed = state.clone();
        for &(place, value) in state.values().iter().filter(|(place, _)| self.data.contains(place))
        {
            let class = changed.fresh(self.class(place, state.range(value)));
            changed.set(place, class);
        }
        changed.restricted(|_| true).packed()
    }

    fn kinds_of_summaries(&self, state: &State) -> Vec<Summary> {
        let kind = |summary: &Rc<Summary>| match self.granularity.summaries {
            Apart::Nothing => None,
            Apart::Emptiness => {
                let plain =
                    |it: &Target| if it.label().is_some() { Target::Anything } else { it.clone() };
                Some(Summary {
                    first: summary.first.iter().map(plain).collect(),
                    ..Summary::default()
                })
            }
            Apart::Everything => Some(Summary::clone(summary)),
        };
        state.graph.summaries().filter_map(kind).collect()
    }

    fn class(&self, place: Place, values: Range) -> Range {
        static NONE: BTreeSet<Value> = BTreeSet::new();
        let marks = self.thresholds.get(&place.variable).unwrap_or(&NONE);
        let ty = range::representation(self.program[place.variable].ty);
        ty.map_or(values, |ty| range::rounded(values, marks, ty))
    }

    fn join(&mut self, index: usize, state: &State) -> Option<usize> {
        let Listed { state: old, joins, .. } = &self.entries[index];
        if **old == *state || old.covers(state, self.program) {
            return None;
        }
        let joined = Rc::new(self.joined(old, state, *joins));
        let entry = &mut self.entries[index];
        let has_moved = joined.packed() != entry.state.packed();
        (entry.state, entry.joins) = (joined, entry.joins + usize::from(has_moved));
        (!std::mem::replace(&mut entry.is_waiting, true)).then_some(index)
    }

    /// A state that covers two with the same classes. A place of data stays at a constant distance
    /// from another if it is at that distance in both.
    fn joined(&self, old: &State, new: &State, joins: usize) -> State {
        let mut joined = old.clone();
        let pairs =
            old.values().iter().zip(new.values()).map(|(&(place, a), &(_, b))| (place, a, b));
        let (data, control): (Vec<_>, Vec<_>) =
            pairs.partition(|(place, ..)| self.data.contains(place));
        // The values that others may follow: in the old state, the new one and their join.
        let varying = control.into_iter().filter(|&(_, a, _)| old.constant(a).is_none());
        let mut leaders = varying.map(|(_, a, b)| [a, b, a]).collect_vec();
        for (place, a, b) in data {
            let (least, most) = self.class(place, old.range(a));
            let follows = |&[x, y, leader]: &[Linear; 3]| {
                let distance = old.distance(x, a).filter(|&it| Some(it) == new.distance(y, b))?;
                Some((leader, distance))
            };
            let value = match leaders.iter().find_map(follows) {
                Some((leader, distance)) => {
                    let value = joined.shifted(leader, distance);
                    let inside = range::intersection(joined.range(value), (least, most));
                    inside.into_iter().for_each(|range| joined.narrow(value, range));
                    value
                }
                None => {
                    let ((low, high), (new_low, new_high)) = (old.range(a), new.range(b));
                    let low =
                        if new_low < low { least.max(-self.raised(-new_low, joins)) } else { low };
                    let high =
                        if new_high > high { most.min(self.raised(new_high, joins)) } else { high };
                    let value = joined.fresh((low, high));
                    leaders.push([a, b, value]);
                    value
                }
            };
            joined.set(place, value);
        }
        for (edge, more) in joined.graph.edges.values_mut().zip(new.graph.summaries()) {
            if !edge.summary.covers(more) {
                edge.summary = edge.summary.union(more).into();
            }
        }
        joined.restricted(|_| true)
    }

    /// An upper bound that is at least this one, for a state that has had so many joins.
    fn raised(&self, bound: Value, joins: usize) -> Value {
        let Granularity { exact_joins, digits, .. } = self.granularity;
        let length = bound.unsigned_abs().checked_ilog10().unwrap_or(0) + 1;
        let unit = Value::pow(10, length.saturating_sub(digits));
        match joins.checked_sub(exact_joins) {
            None => bound,
            Some(..ROUNDED_JOINS) => bound + (-bound).rem_euclid(unit),
            Some(_) => Value::MAX,
        }
    }

    fn look_for_data(&mut self, state: &State) {
        for &(place, value) in state.values().iter() {
            if !self.data.contains(&place) {
                let history = self.history.entry(place).or_default();
                history.insert((value.offset, state.range(value)));
                if history.len() > self.granularity.exact_values {
                    self.history.remove(&place);
                    self.data.insert(place);
                }
            }
        }
    }
}
