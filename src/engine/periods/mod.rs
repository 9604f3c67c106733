//! Decides main loops in which things happen periodically, whatever the periods and their number.
//!
//! ```c
//! for (;;) {
//!   if (++a == 1009) a = 0;
//!   if (++b == 1013) b = 0;
//!   assert(a != 7 || b != 8);
//! }
//! ```
//!
//! The loop as a whole repeats only after a million turns, but each variable has a short `pattern` of its
//! own: `a == turn mod 1009` and `b == turn mod 1013`. The `timeline` finds such patterns, and the first
//! turn in which they let the run end. With invariants for the other variables, they are a `witness`.

mod bounds;
mod earliest;
mod pattern;
mod route;
mod timeline;
mod witness;

use std::cell::LazyCell;
use std::time::Duration;

use itertools::Itertools;
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use super::Search;
use crate::analysis::clauses::{Facts, complete_by_spacer};
use crate::analysis::inference::{Inference, Stage};
use crate::analysis::prover::Prover;
use crate::certificate::{Certificate, Move};
use crate::logic::{Location, Stepper, Term};
use crate::program::End;
use crate::smt::Effort;
use earliest::Earliest;
use timeline::Timeline;

/// For Spacer, and for each stage of the invariants.
const EFFORT: Effort = Effort::nominal_ms(3000);
/// The CPU time for a check.
const CHECK: Duration = Duration::from_secs(6);
/// The loops before these mostly set things up.
const MOST_MAIN_LOOPS: usize = 2;
/// For the patterns of each round. The first has counters and deadlines, and leaves the rest to invariants.
/// The second has a period of up to seven changes, which has to be seen twice.
const MOST_CHANGES: [usize; 2] = [4, 16];

pub fn search(search: &Search) {
    let (stepper, solver) = (search.stepper, &mut Earliest::default());
    let (mut promising, ranges) = (Vec::new(), LazyCell::new(|| cheap_invariants(search)));
    let attempt = |timeline: &Timeline| {
        if timeline.is_promising() {
            complete(search, timeline, || &ranges)
                .inspect(|facts| propose(search, timeline, facts));
        }
    };
    for head in main_loops(stepper).into_iter().take(MOST_MAIN_LOOPS) {
        let free = Timeline::of(search, head, MOST_CHANGES[0], Move::default(), solver);
        let strategies = constant_inputs(stepper, free.as_ref(), &mut solver.prover);
        let mut learn = |changes, inputs| Timeline::of(search, head, changes, inputs, solver);
        let fixed = strategies.into_iter().filter_map(|inputs| learn(MOST_CHANGES[0], inputs));
        let first = free.into_iter().chain(fixed).inspect(attempt).collect_vec();
        for timeline in first.iter().filter(|it| it.is_cut_short && it.is_periodic) {
            learn(MOST_CHANGES[1], timeline.inputs.clone()).inspect(attempt);
        }
        promising.extend(first.into_iter().filter(Timeline::is_promising));
    }
    if !promising.is_empty() {
        Inference::new(stepper, search.question).run(EFFORT, |facts, _| {
            promising.iter().for_each(|timeline| propose(search, timeline, facts));
        });
    }
}

fn cheap_invariants(search: &Search) -> Facts {
    let mut inference = Inference::new(search.stepper, search.question);
    for stage in [Stage::Assertions, Stage::Linear] {
        inference.advance(stage, EFFORT);
    }
    inference.facts().clone()
}

/// The invariants that the numbers without a pattern need.
fn complete<'a>(
    search: &Search,
    timeline: &Timeline,
    known: impl Fn() -> &'a Facts,
) -> Option<Facts> {
    let horn = bounds::clauses(search.stepper, timeline, |end| match timeline.ends_in_a_bug() {
        true => *end != End::Exit,
        false => search.question.forbids(end),
    });
    match horn.rules.iter().any(|rule| rule.head.is_none()) {
        true => complete_by_spacer(&horn, known(), EFFORT),
        false => Some(Facts::new()),
    }
}

fn propose(search: &Search, timeline: &Timeline, facts: &Facts) {
    let mut witness = witness::witness(search.stepper, timeline, facts);
    let certificate = if timeline.ends_in_a_bug() {
        Certificate::Reachability(witness)
    } else {
        witness.pieces.iter_mut().for_each(|piece| piece.rank.clear());
        Certificate::Enclosure(witness)
    };
    search.portfolio.propose(&certificate, CHECK);
}

/// The heads of the outermost loops, the last first.
fn main_loops(stepper: &Stepper) -> Vec<Location> {
    let steps = stepper.locations().flat_map(|from| {
        stepper.step(from).arrivals.iter().map(move |way| (from, Location::Head(way.at)))
    });
    let graph: DiGraphMap<Location, ()> = steps.collect();
    let nests = tarjan_scc(&graph).into_iter().filter_map(|nest| nest.into_iter().min());
    nests.filter(|&head| head != Location::Start).collect()
}

/// A few ways to hold each input at one value. `free` shows which values let a run go on, or fail.
fn constant_inputs(stepper: &Stepper, free: Option<&Timeline>, prover: &mut Prover) -> Vec<Move> {
    let goes_on = |route: &route::Route| Term::any(route.ends.iter().map(|end| end.guard));
    let (survives, fails) = free.map_or((Term::truth(true), Term::truth(true)), |free| {
        (goes_on(&free.stem) & goes_on(&free.turn), goes_on(&free.stem) & free.turn.violates)
    });
    let inputs = stepper.program.input_ids().map(|id| (id, stepper.input(id))).collect_vec();
    let greatest = |input: Term| input.range().high.clone().map_or(1.into(), Term::number);
    let wishes: [(Term, &dyn Fn(Term) -> Term); 4] = [
        (survives, &|_| 0.into()),
        (survives, &|_| 1.into()),
        (survives, &greatest),
        (fails, &|_| 1.into()),
    ];
    let strategy = |(mut goal, wish): (Term, &dyn Fn(Term) -> Term)| {
        let tested = inputs.iter().filter(|(_, input)| goal.contains(*input) && !input.is_array());
        let tested = tested.map(|&(_, input)| input).collect_vec();
        for &input in &tested {
            let granted = goal & input.equals(wish(input));
            goal = if prover.decide(granted).model().is_some() { granted } else { goal };
        }
        let model =
            if tested.is_empty() { Default::default() } else { prover.decide(goal).model()? };
        let value =
            |input: Term| if tested.contains(&input) { model.evaluate(input) } else { wish(input) };
        Some(inputs.iter().map(|&(id, input)| (id, value(input))).collect_vec())
    };
    let all = wishes.into_iter().filter_map(strategy).filter(|all| !all.is_empty()).unique();
    all.map(|choices| Move { choices: choices.into_iter().collect(), ..Move::default() }).collect()
}
