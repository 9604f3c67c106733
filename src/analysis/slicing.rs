//! Slicing: finds the variables that can affect which way a run goes.
//!
//! In `while (i < n) { sum += i; i += step; }` those are `i`, `n` and `step`, and not `sum`.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use crate::logic::{Location, Stepper, Term};

/// The scalar variables among the [`relevant_symbols`].
pub fn relevant_variables(stepper: &Stepper) -> BTreeMap<Location, Vec<Term>> {
    let scalars = |(location, symbols): (Location, BTreeSet<Term>)| {
        let live = stepper.variables(location).into_iter();
        (location, live.filter(|live| !live.is_array() && symbols.contains(live)).collect())
    };
    relevant_symbols(stepper).into_iter().map(scalars).collect()
}

/// For each location, the symbols on which some later branch, hazard or use of an input depends.
pub fn relevant_symbols(stepper: &Stepper) -> BTreeMap<Location, BTreeSet<Term>> {
    let tested = |location| {
        let step = stepper.step(location);
        let arrivals = step.arrivals.iter().map(|arrival| arrival.guard());
        let endings = step.endings.iter().map(|ending| ending.guard());
        let draws = step.draws.iter().map(|draw| draw.condition);
        (location, arrivals.chain(endings).chain(draws).flat_map(Term::symbols).collect())
    };
    let mut relevant: BTreeMap<Location, BTreeSet<Term>> =
        stepper.locations().map(tested).collect();
    let mut followed = FxHashSet::default();
    loop {
        let known = followed.len();
        for from in stepper.locations() {
            for arrival in &stepper.step(from).arrivals {
                for (&id, &value) in &arrival.state {
                    if relevant[&Location::Head(arrival.at)].contains(&stepper.variable(id))
                        && followed.insert((from, value))
                    {
                        relevant.entry(from).or_default().extend(value.symbols());
                    }
                }
            }
        }
        if followed.len() == known {
            return relevant;
        }
    }
}
