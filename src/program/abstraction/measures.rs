//! Numbers that cannot fall for ever, and how a step changes them.
//!
//! ```c
//! for (i = 0; p; i++) p = p->next;    // `i` gets nearer to INT_MAX, and the list after `p` shorter
//! ```

use super::shapes::{Size, Slot};
use super::{Order, Place, State};
use crate::program::{Program, VariableId};

/// The cell in which a scalar keeps the value that it had when the step began.
const FORMER: Option<i32> = Some(i32::MIN);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Measure {
    /// How far a variable is above the least value that a state can give it.
    Above(VariableId),
    /// How far it is below the greatest.
    Below(VariableId),
    /// The number of an edge's summarised blocks.
    Length(Slot),
}

/// What a measure after a step is at most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Change {
    /// A measure before the step. Without one, it is zero.
    pub bound: Option<Measure>,
    pub is_less: bool,
}

impl Place {
    pub(super) fn is_former(self, program: &Program) -> bool {
        self.index == FORMER && !program[self.variable].is_array
    }
}

impl State {
    /// The same state, with a record of its measures that the states after it inherit.
    pub fn measured(&self, program: &Program) -> State {
        let mut result = self.clone();
        for &(Place { variable, .. }, value) in self.values() {
            if !program[variable].is_array {
                result.set(Place { variable, index: FORMER }, value);
            }
        }
        for (&slot, edge) in &mut result.graph.edges {
            edge.size = Some(Size { of: slot, plus: 0 });
        }
        result
    }

    /// The state without that record, and the measures that have not grown, in their order.
    pub fn changes(&self, program: &Program) -> (State, Vec<(Measure, Change)>) {
        let mut changes = Vec::new();
        for &(place, former) in self.values().iter().filter(|(place, _)| place.is_former(program)) {
            let Some(value) = self.get(Place::of(place.variable)) else { continue };
            let order = self.order(value, former);
            for (measure, growth) in [
                (Measure::Above(place.variable), Order::GREATER),
                (Measure::Below(place.variable), Order::LESS),
            ] {
                let change = Change { bound: Some(measure), is_less: !order.allows(Order::EQUAL) };
                changes.extend((!order.allows(growth)).then_some((measure, change)));
            }
        }
        let mut plain = self.restricted(|place| !place.is_former(program));
        for (&slot, edge) in &mut plain.graph.edges {
            let change = match edge.size.take().filter(|size| size.plus <= 0) {
                Some(Size { of, plus }) => {
                    Change { bound: Some(Measure::Length(of)), is_less: plus < 0 }
                }
                None if edge.summary.links.is_empty() => Change { bound: None, is_less: false },
                None => continue,
            };
            changes.push((Measure::Length(slot), change));
        }
        changes.sort_by_key(|(measure, _)| *measure);
        (plain, changes)
    }
}
