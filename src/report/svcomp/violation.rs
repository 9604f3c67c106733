//! The segments of a violation witness: the inputs in order, then the target or the cycle.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::{Location, source};
use crate::certificate::Property;
use crate::program::{self, End, InputId, LoopKind, Origin, Position};
use crate::report::Subject;
use crate::report::trace::{self, Certainty, Cycle, Draw, Trace};

/// After this many inputs the target stands alone, and the validator has to find the rest.
const MOST_INPUTS: usize = 500;
/// A validator finds a bug within this many loop steps with little help.
const SHORT_RUN: usize = 20;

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

/// How the values of an input are stated.
#[derive(Clone, Copy)]
enum Statement<'a> {
    Result,
    /// As the value of the variable that receives it, before the next statement.
    Variable(&'a str, Position),
}

/// `None` if it is not known where the run ends or cycles.
pub fn segments(subject: &Subject, trace: &Trace) -> Option<Vec<Segment>> {
    let receivers = sole_receivers(subject, trace);
    let stated = |input| Some((input, statement(subject, trace, input, &receivers)?));
    let listed: FxHashMap<InputId, Statement> = trace.inputs.drawn().filter_map(stated).collect();
    // A validator that merges paths may spend the target on another copy of the failing call.
    let is_left_out = is_short(trace) && trace.ends.iter().any(|end| has_copies(subject, end));
    let inputs = trace.inputs.of(|input| listed.contains_key(&input) && !is_left_out);
    let mut waypoints = Vec::new();
    let mut is_in_entry = true;
    for draw in inputs.draws().take(MOST_INPUTS) {
        let assumed = match listed[&draw.0] {
            Statement::Variable(name, next) => assumption(subject, &draw, name, next),
            Statement::Result => None,
        };
        // A waypoint means the next visit, so no visit may be left out before it.
        let Some(waypoint) = assumed.or_else(|| result(subject, &draw, Action::Follow)) else {
            break;
        };
        waypoints.push(waypoint);
        is_in_entry = subject.program[draw.0].function == subject.entry;
    }
    if let Some(cycle) = &trace.cycle {
        let has_stem = inputs.count() == waypoints.len().into();
        let draws =
            cycle.draws.iter().flatten().filter(|(id, _)| has_stem && listed.contains_key(id));
        let turn: Option<Vec<_>> = draws.map(|draw| result(subject, draw, Action::Cycle)).collect();
        let turn = turn.filter(|turn| !turn.is_empty());
        waypoints.extend(turn.unwrap_or_else(|| vec![pass(subject, cycle)]));
    } else {
        let end = trace.ends.first()?;
        // An input in another function may be drawn after the failing call has begun.
        waypoints
            .extend(failing_call(subject, end).filter(|_| is_in_entry && trace.ends.len() == 1));
        waypoints.push(target(subject, end)?);
    }
    Some(waypoints.into_iter().map(|waypoint| Segment { segment: [Item { waypoint }] }).collect())
}

fn is_short(trace: &Trace) -> bool {
    trace.certainty == Certainty::Followed && trace.steps <= SHORT_RUN.into()
}

/// Whether the error's assertion is in a function that is called from several places.
fn has_copies(subject: &Subject, end: &End) -> bool {
    let site = |end: &End| match end {
        End::Error { position, callers, .. } => Some((*position, callers.first().copied())),
        _ => None,
    };
    let mut others = subject.program.graph.node_weights().flatten().filter(|other| *other != end);
    site(end).is_some() && others.any(|other| site(other) == site(end))
}

/// `None` for an input that is left to the validator.
///
/// Some validators miss the return of a call in a plain `x = f();`. Such an input is stated of the
/// variable if it is drawn once. In a short run it is otherwise better left out.
fn statement<'a>(
    subject: &Subject<'a>,
    trace: &Trace,
    id: InputId,
    receivers: &FxHashMap<InputId, &str>,
) -> Option<Statement<'a>> {
    let (program, input) = (subject.program, &subject.program[id]);
    let Origin::Call(name) = &input.origin else { return None };
    let gives_pointer =
        program.externals.iter().any(|f| f.name == *name && f.result.ends_with('*'));
    let is_call =
        subject.is_call(id) && source::text_at(subject.listing, input.position)?.starts_with(')');
    if gives_pointer || !is_call {
        return None;
    }
    let Some(variable) = source::assigned(subject.listing, input.position, name) else {
        return Some(Statement::Result);
    };
    let next = source::next_statement(subject.listing, input.position);
    let next = next.filter(|_| receivers.get(&id) == Some(&variable));
    let stated = next.map(|next| Statement::Variable(variable, next));
    stated.or((!is_short(trace)).then_some(Statement::Result))
}

/// For each input whose call the run makes just once, the variable that receives it unchanged.
fn sole_receivers<'a>(subject: &Subject<'a>, trace: &Trace) -> FxHashMap<InputId, &'a str> {
    let program = subject.program;
    let calls = trace.inputs.grouped_by(|input| program[input].position);
    let receiver = |edge: &program::Edge| {
        let program::Action::Input(target, id) = edge.action else { return None };
        let is_once = calls.get(&program[id].position)?.count().is_one();
        let source = program[target].source.as_deref()?;
        (is_once && program[target].ty == program[id].ty).then_some((id, source))
    };
    program.graph.edge_weights().filter_map(receiver).collect()
}

/// `None` for a value that no plain decimal constant denotes.
fn assumption(subject: &Subject, draw: &Draw, variable: &str, next: Position) -> Option<Waypoint> {
    let input = &subject.program[draw.0];
    let value =
        i64::try_from(draw.1.floor()).ok().filter(|&n| n != i64::MIN && !input.ty.is_float())?;
    let value = format!("{variable} == {value}");
    Some(Waypoint {
        r#type: "assumption",
        action: Action::Follow,
        constraint: Some(Constraint { value, format: Some("c_expression") }),
        location: Location::of(subject, next, Some(&input.function)),
    })
}

/// The call of the function that has the error, which tells one assertion from the others.
fn failing_call(subject: &Subject, end: &End) -> Option<Waypoint> {
    let End::Error { function, callers, .. } = end else { return None };
    let position = source::end_of_call(subject.listing, *callers.first()?, function)?;
    let location = Location::of(subject, position, None);
    Some(Waypoint { r#type: "function_enter", action: Action::Follow, constraint: None, location })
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
        && source::is_loop_keyword(subject.listing, head.position);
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
