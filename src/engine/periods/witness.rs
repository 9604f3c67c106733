//! A timeline as a witness, with a piece for each stop of its two routes and a counter for the turn.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::route::{Route, Stop};
use super::timeline::{Timeline, is_timed};
use crate::algebra::Integer;
use crate::analysis::clauses::Facts;
use crate::analysis::stem::{counter, describe};
use crate::analysis::valuation::in_turn;
use crate::certificate::{Advice, Move, Piece, PieceId, Script, Witness};
use crate::logic::{Draw, Location, Stepper, Term};
use crate::program::{LoopId, Origin};

/// The facts are invariants of the program, for the numbers that have no pattern.
pub fn witness(stepper: &Stepper, timeline: &Timeline, facts: &Facts) -> Witness {
    let Timeline { stem, inputs, .. } = timeline;
    let (turns, last) =
        (counter(stepper.program, "turns1"), timeline.last.clone().map(Term::number));
    let main = PieceId(stem.stops.len() - 1);
    // `first` is the piece of the route's second stop.
    let next = |route: &Route, first: usize, stop: &Stop| {
        let following = route.stops[1..].iter().positions(|it| it.steps == stop.steps + 1);
        let ends = route.ends.iter().any(|end| end.steps == stop.steps + 1).then_some(main);
        let successors = following.map(|index| PieceId(first + index)).chain(ends).collect();
        let draws = stepper.step(stop.at).draws.iter().map(|draw| draw.input);
        let choices = draws.filter_map(|id| Some((id, *inputs.choices.get(&id)?))).collect();
        Move { choices, successors: Some(successors), ..Move::default() }
    };
    let piece = |stop: &Stop, now: Term, when: Term, next: Move, length: usize| {
        let Location::Head(head) = stop.at else { return None };
        let region = when & in_turn(region(stepper, stop, facts.get(head.index())), now);
        let rank = last.map(|last| vec![last - now, Term::number(length - stop.steps)]);
        Some(Piece { head, region, rank: rank.unwrap_or_default(), next })
    };
    let of_stem = stem.stops.iter().filter_map(|stop| {
        piece(stop, (-1).into(), turns.equals(0), next(stem, 0, stop), stem.stops.len())
    });
    let of_turn = timeline.turn.stops.iter().filter_map(|stop| {
        let mut next = next(&timeline.turn, main.0 + 1, stop);
        // The counter goes up in the first step of a turn.
        let now = if stop.steps == 0 { turns } else { turns - 1 };
        next.counters.extend((stop.steps == 0).then_some((turns, turns + 1)));
        let when = now.at_least(0) & Term::all(last.map(|last| now.at_most(last)));
        piece(stop, now, when, next, timeline.turn.stops.len())
    });
    Witness {
        ghosts: Vec::new(),
        counters: vec![turns],
        start: next(stem, 0, &stem.stops[0]),
        pieces: of_stem.chain(of_turn).collect(),
        advice: advice(stepper, timeline).unwrap_or_default(),
    }
}

fn region(stepper: &Stepper, stop: &Stop, facts: Option<&Vec<Term>>) -> Term {
    let values = stop.state.iter().map(|(&id, &value)| (stepper.variable(id), value));
    let unknown = values.clone().filter(|&(_, value)| !is_timed(value)).collect_vec();
    let is_needed = |fact: &&Term| unknown.iter().any(|&(variable, _)| fact.contains(variable));
    let tests = stop.guard.conjuncts().into_iter().filter(|&test| is_timed(test));
    let equations = values.map(|(variable, value)| describe(variable, value, &is_timed));
    Term::all(tests.chain(equations).chain(facts.into_iter().flatten().filter(is_needed).copied()))
}

/// How often the run passes each loop head, if its turns all pass the same ones.
fn turns(
    timeline: &Timeline,
    last: Term,
    in_the_last: &dyn Fn(Term) -> bool,
) -> Option<BTreeMap<LoopId, Integer>> {
    let (mut turns, last) = (BTreeMap::new(), last.as_integer()?);
    let in_stem = timeline.stem.stops.iter().map(|stop| (stop.at, Integer::ONE));
    let later =
        timeline.turn.stops.iter().map(|it| (it.at, &last + u8::from(in_the_last(it.guard))));
    for (at, count) in in_stem.chain(later) {
        if let Location::Head(head) = at {
            *turns.entry(head).or_default() += count;
        }
    }
    Some(turns)
}

/// There is some if the patterns say where the run ends, and all its turns have the same shape.
fn advice(stepper: &Stepper, timeline: &Timeline) -> Option<Advice> {
    let Timeline { stem, turn: any, .. } = timeline;
    let last = Term::number(timeline.last.clone()?);
    let ([first], [end]) = (&stem.ends[..], &any.ends[..]) else { return None };
    let in_the_last = |test: Term| in_turn(test, last).is_true();
    let of_last = any.stops.iter().filter(|stop| in_the_last(stop.guard)).count();
    let steps = last * Term::number(end.steps) + Term::number(first.steps + of_last - 1);
    let turns = turns(timeline, last, &in_the_last)
        .filter(|turns| Some(turns.values().sum()) == steps.as_integer());
    let results = |route: &Route, is_drawn: &dyn Fn(Term) -> Option<bool>| {
        let is_call = |draw: &&Draw| matches!(stepper.program[draw.input].origin, Origin::Call(_));
        let result =
            |draw: &Draw| Some(is_drawn(draw.condition)?.then_some(Script::Value(draw.value)));
        let all = route.draws.iter().filter(is_call).map(result).collect::<Option<Vec<_>>>()?;
        Some(all.into_iter().flatten().collect_vec())
    };
    let always = end.guard.conjuncts();
    let script = || {
        let body = results(any, &|when| {
            when.conjuncts().iter().all(|it| always.contains(it)).then_some(true)
        })?;
        let index = counter(stepper.program, "turns1");
        let repeat = (!body.is_empty()).then_some(Script::Repeat { index, times: last, body });
        let end = results(any, &|when| in_turn(when, last).as_truth())?;
        Some([results(stem, &Term::as_truth)?, Vec::from_iter(repeat), end].concat())
    };
    let advice =
        || Advice { steps: steps.as_integer(), turns: turns.unwrap_or_default(), script: script() };
    in_the_last(any.violates).then(advice)
}
