//! Horn clauses for the numbers that have no pattern.
//!
//! They speak of those numbers alone. A timer is any value to them, and a failure that only timers decide is
//! left to their patterns.

use itertools::Itertools;

use super::timeline::{Timeline, is_timed};
use crate::analysis::clauses;
use crate::analysis::valuation::Valuation;
use crate::logic::{Location, Stepper, Term};
use crate::program::{End, LoopId, VariableId};
use crate::smt::horn::Horn;

/// Their solutions keep those numbers from causing an `unwanted` end.
pub fn clauses(stepper: &Stepper, timeline: &Timeline, unwanted: impl Fn(&End) -> bool) -> Horn {
    let stops =
        timeline.stem.stops.iter().chain(&timeline.turn.stops).into_group_map_by(|it| it.at);
    let values =
        |at, id: VariableId| stops.get(&at).into_iter().flatten().map(move |it| it.state[&id]);
    let untimed = |head: LoopId| {
        let integers = clauses::integer_variables(stepper, head).into_iter();
        integers.filter(|&id| !values(Location::Head(head), id).all(is_timed)).collect_vec()
    };
    let ids = stepper.program.loop_ids().map(untimed).collect_vec();
    let predicates = ids.iter().map(|ids| clauses::symbols(stepper, ids)).collect();
    let mut horn = Horn { predicates, rules: Vec::new() };
    for from in stepper.locations().filter(|from| stops.contains_key(from)) {
        let constant = |&id: &VariableId| {
            let value = values(from, id).all_equal_value().ok()?;
            value.symbols().is_empty().then(|| (stepper.variable(id), value))
        };
        let inputs = timeline.inputs.choices.keys();
        let inputs = inputs.map(|&id| (stepper.input(id), timeline.inputs.value_of(id, stepper)));
        let known: Valuation =
            stepper.live(from).iter().filter_map(constant).chain(inputs).collect();
        let (mut known, step) = (known.substitution(), stepper.step(from));
        let atom = |head: LoopId, state: &_| clauses::atom(head.index(), &ids[head.index()], state);
        let body = match from {
            Location::Start => Vec::new(),
            Location::Head(head) => vec![atom(head, &stepper.symbolic_state(from))],
        };
        for arrival in &step.arrivals {
            let state =
                arrival.state.iter().map(|(&id, &value)| (id, known.apply(value))).collect();
            horn.rule(&body, known.apply(arrival.guard()), Some(atom(arrival.at, &state)));
        }
        let passed = step.arrivals.iter().flat_map(|way| way.guard().conjuncts()).collect_vec();
        let is_theirs = |test: &Term| {
            let mut numbers = body.iter().flat_map(|atom| &atom.arguments);
            !passed.contains(test) && numbers.any(|&number| test.contains(number))
        };
        for ending in step.endings.iter().filter(|ending| unwanted(&ending.end)) {
            if ending.guard().conjuncts().iter().any(is_theirs) {
                horn.rule(&body, known.apply(ending.guard()), None);
            }
        }
    }
    horn
}
