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
}

impl<'a> Unrolling<'a> {
    pub fn from_start(stepper: &'a Stepper<'a>) -> Self {
        Unrolling::from(stepper, Location::Start)
    }

    /// The runs from every state at the location.
    pub fn from(stepper: &'a Stepper<'a>, location: Location) -> Self {
        let first = (Term::truth(true), stepper.symbolic_state(location));
        Unrolling { stepper, frontier: BTreeMap::from([(location, first)]), depth: 0 }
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
        let mut endings = Vec::new();
        for (location, (before, state)) in std::mem::take(&mut self.frontier) {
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
