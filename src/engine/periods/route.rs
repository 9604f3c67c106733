//! All the ways from a state to the head of the main loop, with the loops between them unrolled.

use std::collections::BTreeMap;

use crate::analysis::prover::Prover;
use crate::certificate::Move;
use crate::engine::Search;
use crate::logic::{Draw, Location, State, Term};

/// Each stop becomes a piece of the certificate.
const MOST_STOPS: usize = 160;

pub struct Route {
    /// The first is where it begins.
    pub stops: Vec<Stop>,
    pub ends: Vec<Stop>,
    /// That it ends in a violation of the property.
    pub violates: Term,
    pub draws: Vec<Draw>,
}

/// The runs that are at a location after some steps.
pub struct Stop {
    pub at: Location,
    pub steps: usize,
    pub guard: Term,
    pub state: State,
}

impl Route {
    /// `None` if a run may take too many steps. `inputs` has a constant for some of the inputs.
    pub fn of(
        search: &Search,
        (from, to): (Location, Location),
        state: State,
        inputs: &Move,
        prover: &mut Prover,
    ) -> Option<Route> {
        let Search { stepper, question, .. } = *search;
        let (stops, ends, draws) = Default::default();
        let mut route = Route { stops, ends, violates: Term::truth(false), draws };
        let mut frontier = vec![Stop { at: from, steps: 0, guard: Term::truth(true), state }];
        while !frontier.is_empty() {
            let mut next: BTreeMap<Location, Vec<Stop>> = BTreeMap::new();
            for stop in frontier {
                let mut value_of = |input| inputs.value_of(input, stepper);
                let step = stepper.step_from(stop.at, stop.state.clone(), &mut value_of);
                let violates = step.ends(|end| question.is_violated_by(end));
                route.violates = route.violates | (stop.guard & violates);
                let drawn = |draw: Draw| Draw { condition: stop.guard & draw.condition, ..draw };
                route.draws.extend(step.draws.into_iter().map(drawn));
                let branches = step.arrivals.len() > 1;
                for arrival in step.arrivals {
                    let (at, guard) = (Location::Head(arrival.at), stop.guard & arrival.guard());
                    if !(guard.is_false() || (branches && prover.refutes(guard))) {
                        let steps = stop.steps + 1;
                        next.entry(at).or_default().push(Stop {
                            at,
                            steps,
                            guard,
                            state: arrival.state,
                        });
                    }
                }
                route.stops.push(stop);
            }
            route.ends.extend(next.remove(&to).into_iter().flatten());
            frontier = next.values().filter_map(|stops| merged(stops)).collect();
            if route.stops.len() > MOST_STOPS {
                return None;
            }
        }
        Some(route)
    }

    /// The runs that get to the main loop.
    pub fn end(&self) -> Option<Stop> {
        merged(&self.ends)
    }
}

fn merged(stops: &[Stop]) -> Option<Stop> {
    let (last, others) = stops.split_last()?;
    let value = |(&id, &value)| {
        (id, others.iter().fold(value, |rest, stop| stop.guard.choose(stop.state[&id], rest)))
    };
    let guard = Term::any(stops.iter().map(|stop| stop.guard));
    Some(Stop { guard, state: last.state.iter().map(value).collect(), ..*last })
}
