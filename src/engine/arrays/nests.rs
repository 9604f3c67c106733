//! How loops nest, and what the text of each says about its variables.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::analysis::cases;
use crate::logic::{Arrival, Kind, Location, Stepper, Term};
use crate::program::{LoopId, VariableId};

pub struct Nests<'a> {
    stepper: &'a Stepper<'a>,
    /// By the index of the loop: itself, and the loops inside it.
    bodies: Vec<BTreeSet<LoopId>>,
}

impl<'a> Nests<'a> {
    pub fn of(stepper: &'a Stepper<'a>) -> Self {
        let heads = || stepper.program.loop_ids();
        let targets = |from| stepper.step(Location::Head(from)).arrivals.iter().map(|way| way.at);
        let edges = heads().flat_map(|from| targets(from).map(move |to| (from, to))).collect_vec();
        let reversed = edges.iter().map(|&(from, to)| (to, from)).collect_vec();
        // Loops are numbered in the order of the text, so an earlier one is not inside.
        let reached = |head: LoopId, edges: &[(LoopId, LoopId)]| {
            let (mut seen, mut pending) = (BTreeSet::from([head]), vec![head]);
            while let Some(at) = pending.pop() {
                let next = edges.iter().filter(|&&(from, to)| from == at && to > head);
                pending.extend(next.map(|&(_, to)| to).filter(|&to| seen.insert(to)));
            }
            seen
        };
        let bodies = heads().map(|head| &reached(head, &edges) & &reached(head, &reversed));
        Nests { stepper, bodies: bodies.collect() }
    }

    pub fn contains(&self, outer: LoopId, place: Location) -> bool {
        matches!(place, Location::Head(inner) if self.body(outer).contains(&inner))
    }

    pub fn body(&self, head: LoopId) -> &BTreeSet<LoopId> {
        &self.bodies[head.index()]
    }

    /// The steps that stay inside the loop, each after its source.
    fn steps(&self, head: LoopId) -> impl Iterator<Item = (LoopId, &'a Arrival)> {
        let all = self.body(head).iter().flat_map(|&from| {
            self.stepper.step(Location::Head(from)).arrivals.iter().map(move |way| (from, way))
        });
        all.filter(move |(_, arrival)| self.body(head).contains(&arrival.at))
    }

    /// Whether some loop moves over an array with a counter, and none follows links from cell to cell.
    pub fn traverse_arrays(&self) -> bool {
        let mut has_counter = false;
        for head in self.stepper.program.loop_ids() {
            let terms =
                self.steps(head).flat_map(|(_, way)| way.state.values().chain([&way.condition]));
            let indices =
                terms.flat_map(|term| term.subterms()).filter_map(|part| match *part.kind() {
                    Kind::Cell(_, index) | Kind::Store(_, index, _) => Some(index),
                    _ => None,
                });
            let in_indices: BTreeSet<Term> = indices.flat_map(Term::symbols).collect();
            for id in self.changed(head) {
                let variable = self.stepper.variable(id);
                let is_link =
                    |value: Term| matches!(value.kind(), Kind::Cell(_, at) if *at == variable);
                let values = self.steps(head).filter_map(|(_, way)| way.state.get(&id));
                if values
                    .filter(|value| !value.is_array())
                    .flat_map(|&value| cases::values(value))
                    .any(is_link)
                {
                    return false;
                }
                has_counter |= in_indices.contains(&variable) && self.stride(head, id).is_some();
            }
        }
        has_counter
    }

    /// The variables that are live at the head, and that a turn may change.
    pub fn changed(&self, head: LoopId) -> Vec<VariableId> {
        let is_changed = |id: &VariableId| {
            let mut values = self.steps(head).filter_map(|(_, arrival)| arrival.state.get(id));
            values.any(|&value| value != self.stepper.variable(*id))
        };
        self.stepper.live(Location::Head(head)).iter().copied().filter(is_changed).collect()
    }

    /// The constant that each turn adds to the variable. One that the loop tests or indexes with is
    /// taken not to wrap around.
    pub fn stride(&self, head: LoopId, id: VariableId) -> Option<Term> {
        let variable = Some(self.stepper.variable(id)).filter(|symbol| !symbol.is_array())?;
        let is_tested = self.steps(head).any(|(_, arrival)| arrival.condition.contains(variable));
        let (mut offsets, mut strides) = (BTreeMap::from([(head, Term::number(0))]), Vec::new());
        for (from, arrival) in self.steps(head) {
            let change = *arrival.state.get(&id)? - variable;
            let change = if is_tested { cases::values(change).exactly_one().ok()? } else { change };
            let offset = *offsets.get(&from)? + Term::number(change.as_integer()?);
            if arrival.at == head {
                strides.push(offset);
            } else if *offsets.entry(arrival.at).or_insert(offset) != offset {
                return None;
            }
        }
        strides.into_iter().all_equal_value().ok()
    }
}
