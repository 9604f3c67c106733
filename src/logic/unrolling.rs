//! All runs at once, a step at a time.

use std::collections::BTreeMap;

use super::{Ending, Location, State, Stepper, Term};
use crate::program::InputId;

/// The states that runs can be in after some number of steps.
#[derive(Clone)]
pub struct Unrolling<'a> {
    stepper: &'a Stepper<'a>,
    /// For each location, when a run is there and in what state. The guards exclude each other.
    pub frontier: BTreeMap<Location, (Term, State)>,
    /// The steps taken.
    pub depth: usize,
    /// For each location, the depths at which runs have left it.
    departures: BTreeMap<Location, Vec<usize>>,
}

impl<'a> Unrolling<'a> {
    pub fn from_start(stepper: &'a Stepper<'a>) -> Self {
        Unrolling::from(stepper, Location::Start)
    }

    /// The runs from every state at the location.
    pub fn from(stepper: &'a Stepper<'a>, location: Location) -> Self {
        let first = (Term::truth(true), stepper.symbolic_state(location));
        let frontier = BTreeMap::from([(location, first)]);
        Unrolling { stepper, frontier, depth: 0, departures: BTreeMap::new() }
    }

    /// The symbol for an input's value in the step that begins at this depth.
    pub fn input(&self, input: InputId, depth: usize) -> Term {
        self.stepper.input(input).at_step(depth)
    }

    /// That the run has not ended yet.
    pub fn goes_on(&self) -> Term {
        Term::any(self.frontier.values().map(|(guard, _)| *guard))
    }

    /// Takes a step, and gives the ways in which a run can end during it.
    pub fn advance(&mut self) -> Vec<Ending> {
        let all = std::mem::take(&mut self.frontier);
        self.take_step(all)
    }

    /// As [`Self::advance`], but the runs at other locations wait.
    pub fn advance_from(&mut self, location: Location) -> Vec<Ending> {
        let chosen = self.frontier.remove_entry(&location);
        self.take_step(chosen)
    }

    /// The depth of the next step for a run that has come to the location in the step at this one.
    pub fn next_depth(&self, location: Location, last: usize) -> Option<usize> {
        let depths = self.departures.get(&location)?;
        depths.get(depths.partition_point(|&depth| depth <= last)).copied()
    }

    fn take_step(
        &mut self,
        runs: impl IntoIterator<Item = (Location, (Term, State))>,
    ) -> Vec<Ending> {
        let mut endings = Vec::new();
        for (location, (before, state)) in runs {
            self.departures.entry(location).or_default().push(self.depth);
            let step =
                self.stepper.step_from(location, state, &mut |input| self.input(input, self.depth));
            for ending in step.endings {
                endings.push(Ending { condition: before & ending.condition, ..ending });
            }
            for arrival in step.arrivals {
                self.arrive(Location::Head(arrival.at), before & arrival.guard(), arrival.state);
            }
        }
        self.depth += 1;
        endings
    }

    fn arrive(&mut self, at: Location, mut guard: Term, mut state: State) {
        if guard.is_false() {
            return;
        }
        if let Some((other_guard, other)) = self.frontier.remove(&at) {
            state.iter_mut().for_each(|(id, value)| *value = guard.choose(*value, other[id]));
            guard = guard | other_guard;
        }
        self.frontier.insert(at, (guard, state));
    }
}
