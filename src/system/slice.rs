//! Finds the variables that can affect which way a run goes.

use std::collections::{BTreeMap, BTreeSet};

use crate::logic::{Location, Stepper, Term};

/// For each location, the scalar variables on which a guard depends, now or after some steps.
pub fn relevant_variables(stepper: &Stepper) -> BTreeMap<Location, Vec<Term>> {
    let mut pending: Vec<(Location, Term)> = Vec::new();
    for location in stepper.locations() {
        let step = stepper.step(location);
        let arrivals = step.arrivals.iter().map(|arrival| arrival.guard());
        let guards = arrivals.chain(step.endings.iter().map(|ending| ending.guard()));
        pending.extend(guards.flat_map(Term::symbols).map(|symbol| (location, symbol)));
    }
    let mut relevant = BTreeSet::new();
    while let Some((location, symbol)) = pending.pop() {
        if !relevant.insert((location, symbol)) {
            continue;
        }
        let live = stepper.live(location);
        let Some(id) = live.iter().find(|&&id| stepper.variable(id) == symbol) else { continue };
        for source in stepper.locations() {
            let arrivals = stepper.step(source).arrivals.iter();
            for arrival in arrivals.filter(|arrival| Location::Head(arrival.at) == location) {
                pending.extend(arrival.state[id].symbols().into_iter().map(|used| (source, used)));
            }
        }
    }
    let scalars = |location| {
        let is_kept = |symbol: &Term| !symbol.is_array() && relevant.contains(&(location, *symbol));
        (location, stepper.variables(location).into_iter().filter(is_kept).collect())
    };
    stepper.locations().map(scalars).collect()
}
