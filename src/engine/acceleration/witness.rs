//! The reachability witness of one run, with the advice that a report and a harness need.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::builder::{Builder, Exit, Scope, turn_index};
use super::node::Node;
use super::segment::{Cycle, Part, Segment};
use crate::analysis::closed_form::sum_below;
use crate::analysis::valuation::Valuation;
use crate::certificate::{Advice, Script, Witness};
use crate::logic::{Domain, Location, Stepper, Term};
use crate::program::{InputId, LoopId, Origin};

/// The witness for a run of the trace that ends in the node.
pub fn of_run(end: &Node, stepper: &Stepper) -> Witness {
    let parts = concrete_parts(end);
    let mut builder = Builder::new(stepper, true);
    let (facts, counters) = (Term::truth(true), Valuation::default());
    let (first, scope) = (builder.label(), Scope { facts, rank: Vec::new(), counters, level: 0 });
    builder.sequence(first, &scope, &parts, &[Exit::to(Vec::new(), 0)]);
    let turns = turns(&parts, 0).and_then(|turns| {
        turns.into_iter().map(|(head, count)| Some((head, count.as_integer()?))).collect()
    });
    let advice = Advice::new(turns, Some(script(&parts, &Valuation::default(), stepper)));
    Witness { advice, ..builder.finish() }
}

fn concrete_parts(end: &Node) -> Vec<Part> {
    let run = end.run();
    let parts = end.trace().into_iter().map(|(node, segment)| Part {
        before: node.state.map(|value| run.evaluate(value)),
        segment: segment.map(|parameter| run.evaluate(parameter)),
    });
    parts.filter(|part| !part.segment.is_empty()).collect()
}

/// A symbol for the turns taken, and the parts of the turn that follows them.
fn any_turn(cycle: &Cycle, before: &Valuation, count: Term, level: usize) -> (Term, Vec<Part>) {
    let taken = turn_index(count, level);
    (taken, cycle.parts_from(&cycle.iteration.from(before).after(taken)))
}

/// How many steps the parts take from each loop head, if polynomials can say that.
fn turns(parts: &[Part], level: usize) -> Option<BTreeMap<LoopId, Term>> {
    let mut counts = Vec::new();
    for part in parts {
        match (&part.segment, part.segment.start()) {
            (_, Location::Start) => {}
            (Segment::Step { .. }, Location::Head(head)) => counts.push((head, Term::number(1))),
            (Segment::Repeat { cycle, count }, _) => {
                let (taken, turn) = any_turn(cycle, &part.before, *count, level);
                for (head, each) in turns(&turn, level + 1)? {
                    counts.push((head, sum_below(each, taken)?.substitute([(taken, *count)])));
                }
            }
        }
    }
    let by_head = counts.into_iter().into_group_map().into_iter();
    Some(by_head.map(|(head, counts)| (head, Term::sum(counts))).collect())
}

/// `indices` has the script's index for the turns taken of each repetition around the parts.
fn script(parts: &[Part], indices: &Valuation, stepper: &Stepper) -> Vec<Script> {
    let (mut items, level) = (Vec::new(), indices.0.len());
    let is_call = |id: InputId| matches!(stepper.program[id].origin, Origin::Call(_));
    for part in parts {
        let results = part.drawn().into_iter().filter(|&(input, _)| is_call(input));
        items.extend(results.map(|(_, value)| Script::Value(indices.apply(value))));
        if let Segment::Repeat { cycle, count } = &part.segment {
            let (taken, turn) = any_turn(cycle, &part.before, *count, level);
            let index = Term::symbol(&format!("turns{}", level + 1), Domain::INTEGER);
            let body = script(&turn, &indices.with([(taken, index)]), stepper);
            let times = indices.apply(*count);
            items.extend((!body.is_empty()).then_some(Script::Repeat { index, times, body }));
        }
    }
    items
}
