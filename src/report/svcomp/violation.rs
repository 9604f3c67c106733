//! The segments of a violation witness: the inputs in order, then the target or the cycle.
//!
//! A waypoint to follow means the next visit of its place, so it takes a segment to state one draw.
//! A waypoint to avoid holds for its whole segment, so one can state any number of equal draws:
//!
//! ```c
//! for (i = 0; i < 1000000; i++) sum += f();   // avoid  \result != 3
//! if (sum == 3000000 && g() == 7)             // follow \result == 7
//!   reach_error();                            // target
//! ```

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::waypoint::{Action, Waypoint, Waypoints};
use crate::algebra::Rational;
use crate::program::{InputId, Position};
use crate::report::Subject;
use crate::report::trace::{Burst, Draw, Inputs, Trace};

/// How many draws get a segment of their own. Validators slow down with each.
const MOST_LISTED: usize = 2_000;
/// So many do if that is the only way to state them all.
const MOST_LISTED_OF_NECESSITY: usize = 10_000;
/// A repetition of more draws than this is folded, unless all of the run can be listed.
const LONG_BURST: usize = 100;

#[derive(Serialize)]
pub struct Segment {
    segment: Vec<Item>,
}

#[derive(Serialize)]
struct Item {
    waypoint: Waypoint,
}

/// A witness in the making.
struct Sequence<'a> {
    subject: &'a Subject<'a>,
    waypoints: &'a Waypoints<'a>,
    equations: &'a Equations,
    most_listed: usize,
    segments: Vec<Segment>,
    /// Whether some draws are neither listed nor the same throughout their segment.
    has_gaps: bool,
    /// The calls that the run has made since the last segment, each with its result if that was
    /// always the same.
    unlisted: BTreeMap<Position, Option<Draw>>,
}

/// `garbage` is the uninitialised values that the run may depend on. `None` if it is not known
/// where the run ends or cycles.
pub fn segments(subject: &Subject, trace: &Trace, garbage: &[InputId]) -> Option<Vec<Segment>> {
    let waypoints = &Waypoints::new(subject);
    let calls: FxHashSet<InputId> =
        subject.program.input_ids().filter(|&input| waypoints.has_result(input)).collect();
    let equations = equations(subject, waypoints, &trace.inputs, |input| {
        calls.contains(&input) || garbage.contains(&input)
    });
    let mut inputs = trace.inputs.of(|id| calls.contains(&id) || equations.contains_key(&id));
    let repeated = trace.cycle.iter().flat_map(|cycle| cycle.draws.iter().flatten());
    let mut repeated = repeated.filter(|(input, _)| calls.contains(input)).cloned().collect_vec();
    if !repeated.is_empty() {
        inputs.roll_into(&mut repeated);
    }

    let is_cut_off = !trace.has_all_inputs && repeated.is_empty();
    let stating = |most_listed| {
        let (segments, unlisted, equations) = (Vec::new(), BTreeMap::new(), &equations);
        let mut sequence = Sequence {
            subject,
            waypoints,
            equations,
            most_listed,
            segments,
            has_gaps: false,
            unlisted,
        };
        sequence.state(&inputs, is_cut_off);
        sequence
    };
    let mut sequence = stating(MOST_LISTED);
    if sequence.has_gaps && inputs.count() <= MOST_LISTED_OF_NECESSITY.into() {
        sequence = stating(MOST_LISTED_OF_NECESSITY);
    }

    if !repeated.is_empty() && sequence.unlisted.is_empty() {
        repeated.iter().for_each(|draw| sequence.end(waypoints.result(draw, Action::Cycle)));
        return Some(sequence.segments);
    }
    for (input, value) in trace.later_inputs.iter().filter(|(input, _)| calls.contains(input)) {
        sequence.pass(*input, value.clone());
    }
    sequence.end(match &trace.cycle {
        Some(cycle) => waypoints.turn(cycle.head),
        None => waypoints.target(trace.ends.first()?)?,
    });
    Some(sequence.segments)
}

/// For some inputs, what their variable equals, and before which statement.
type Equations = FxHashMap<InputId, (String, Position)>;

/// An uninitialised value can be stated only of its variable. So is the result in a plain
/// `x = f();`, where some validators miss the return. ESBMC takes one assumption for each place, so
/// this is only for what is drawn once.
fn equations(
    subject: &Subject,
    waypoints: &Waypoints,
    inputs: &Inputs,
    is_wanted: impl Fn(InputId) -> bool,
) -> Equations {
    let places = inputs.grouped_by(|input| subject.program[input].position);
    let single = places.values().filter_map(|draws| draws.draws().exactly_one().ok());
    let wanted = single.filter(|(input, _)| is_wanted(*input));
    wanted.filter_map(|draw| Some((draw.0, waypoints.equation(&draw)?))).collect()
}

impl Sequence<'_> {
    /// Lists the inputs, but for long repetitions in a long run or at the end of one that is cut off.
    fn state(&mut self, inputs: &Inputs, is_cut_off: bool) {
        let is_deep = inputs.count() > self.most_listed.into();
        for (index, burst) in inputs.bursts().iter().enumerate() {
            let may_fold = is_deep || is_cut_off && index + 1 == inputs.bursts().len();
            if may_fold && !burst.times.is_one() && burst.count() > LONG_BURST.into() {
                self.fold(burst);
            } else {
                self.list(burst.draws(), self.equations);
            }
        }
    }

    /// Gives each draw a segment, where it can have one.
    fn list(&mut self, draws: impl Iterator<Item = Draw>, equations: &Equations) {
        let Sequence { subject, waypoints, .. } = *self;
        let mut draws = draws.peekable();
        while let Some(draw) = draws.next() {
            let input = &subject.program[draw.0];
            if let Some((equation, at)) = equations.get(&draw.0) {
                // The variables of `int x, y;` share the visit of the next statement.
                let mut conjuncts = vec![equation.as_str()];
                let beside = |(id, _): &Draw| equations.get(id).is_some_and(|other| other.1 == *at);
                while let Some((id, _)) = draws.next_if(beside) {
                    conjuncts.push(&equations[&id].0);
                }
                self.end(waypoints.assumption(conjuncts.join(" && "), *at, &input.function));
            } else if self.segments.len() < self.most_listed
                && !self.unlisted.contains_key(&input.position)
            {
                self.end(waypoints.result(&draw, Action::Follow));
            } else {
                self.pass(draw.0, Some(draw.1));
            }
        }
    }

    /// Lists the first turn, which shows a validator the way, and passes over the rest.
    fn fold(&mut self, burst: &Burst) {
        self.list(burst.turn(Rational::ZERO), &Equations::default());
        for ((input, first), stride) in &burst.pattern {
            self.pass(*input, stride.is_zero().then(|| first.clone()));
        }
    }

    /// Notes draws that get no segment. The value is `None` if it varies or is not known.
    fn pass(&mut self, input: InputId, value: Option<Rational>) {
        let call = self.unlisted.entry(self.subject.program[input].position);
        let known = call.or_insert_with(|| Some((input, value.clone()?)));
        known.take_if(|(_, earlier)| Some(&*earlier) != value.as_ref());
        self.has_gaps |= known.is_none();
    }

    /// Adds the segment that ends in the waypoint.
    fn end(&mut self, last: Waypoint) {
        let constant = std::mem::take(&mut self.unlisted).into_values().flatten();
        let avoided = constant.map(|draw| self.waypoints.result(&draw, Action::Avoid));
        let segment = avoided.chain([last]).map(|waypoint| Item { waypoint }).collect();
        self.segments.push(Segment { segment });
    }
}
