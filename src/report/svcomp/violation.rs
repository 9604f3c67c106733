//! The segments of a violation witness: the inputs in order, then the target or the cycle.

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::{Location, is_at_loop_keyword, source_at};
use crate::certificate::Property;
use crate::program::{End, InputId, LoopKind, Origin};
use crate::report::Subject;
use crate::report::trace::{self, Cycle, Draw, Trace};

/// After this many inputs the target stands alone, and the validator has to find the rest.
const MOST_INPUTS: usize = 500;

#[derive(Serialize)]
pub struct Segment {
    segment: [Item; 1],
}

#[derive(Serialize)]
struct Item {
    waypoint: Waypoint,
}

#[derive(Serialize)]
struct Waypoint {
    r#type: &'static str,
    action: Action,
    #[serde(skip_serializing_if = "Option::is_none")]
    constraint: Option<Constraint>,
    location: Location,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
enum Action {
    Follow,
    Cycle,
}

#[derive(Serialize)]
struct Constraint {
    value: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    format: Option<&'static str>,
}

/// `None` if it is not known where the run ends or cycles.
pub fn segments(subject: &Subject, trace: &Trace) -> Option<Vec<Segment>> {
    let listed: FxHashSet<InputId> =
        trace.inputs.drawn().filter(|&id| is_listed(subject, id)).collect();
    let inputs = trace.inputs.of(|input| listed.contains(&input));
    // A waypoint means the next visit, so no visit may be left out before it.
    let results = inputs.draws().map_while(|draw| result(subject, &draw, Action::Follow));
    let mut waypoints: Vec<Waypoint> = results.take(MOST_INPUTS).collect();
    match &trace.cycle {
        Some(cycle) => {
            let has_stem = inputs.count() == waypoints.len().into();
            let draws =
                cycle.draws.iter().flatten().filter(|(id, _)| has_stem && listed.contains(id));
            let turn: Option<Vec<_>> =
                draws.map(|draw| result(subject, draw, Action::Cycle)).collect();
            let turn = turn.filter(|turn| !turn.is_empty());
            waypoints.extend(turn.unwrap_or_else(|| vec![pass(subject, cycle)]));
        }
        None => waypoints.push(target(subject, trace.ends.first()?)?),
    }
    Some(waypoints.into_iter().map(|waypoint| Segment { segment: [Item { waypoint }] }).collect())
}

/// Whether a waypoint can point at the call, and state its result.
fn is_listed(subject: &Subject, input: InputId) -> bool {
    let program = subject.program;
    let Origin::Call(name) = &program[input].origin else { return false };
    let gives_pointer =
        program.externals.iter().any(|f| f.name == *name && f.result.ends_with('*'));
    subject.is_call(input)
        && !gives_pointer
        && source_at(subject, program[input].position).is_some_and(|text| text.starts_with(')'))
}

/// `None` for a float that no constant denotes.
fn result(subject: &Subject, (input, value): &Draw, action: Action) -> Option<Waypoint> {
    let input = &subject.program[*input];
    let literal = trace::literal(value, input.ty);
    literal.parse::<f64>().ok().filter(|number| number.is_finite())?;
    let format = match subject.question.property {
        Property::Termination => "ext_c_expression",
        Property::UnreachCall | Property::NoOverflow => "acsl_expression",
    };
    Some(Waypoint {
        r#type: "function_return",
        action,
        constraint: Some(Constraint {
            value: format!("\\result == {literal}"),
            format: Some(format),
        }),
        location: Location::of(subject, input.position, Some(&input.function)),
    })
}

fn target(subject: &Subject, end: &End) -> Option<Waypoint> {
    let location = match end {
        End::Error { position, function, .. } => Location::of(subject, *position, Some(function)),
        End::Undefined(_, position) => Location::of(subject, *position, None),
        End::Exit | End::Unsupported { .. } => return None,
    };
    Some(Waypoint { r#type: "target", action: Action::Follow, constraint: None, location })
}

/// That the run passes the loop again and again.
fn pass(subject: &Subject, cycle: &Cycle) -> Waypoint {
    let head = &subject.program[cycle.head];
    let has_condition = matches!(head.kind, LoopKind::While | LoopKind::Do)
        && is_at_loop_keyword(subject, head.position);
    let (r#type, value, format) = match has_condition {
        true => ("branching", "true", None),
        false => ("assumption", "1", Some("c_expression")),
    };
    Waypoint {
        r#type,
        action: Action::Cycle,
        constraint: Some(Constraint { value: value.into(), format }),
        location: Location::of(subject, head.position, Some(&head.function)),
    }
}
