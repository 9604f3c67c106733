//! The waypoints of a violation witness, each at a place where the validators take it.
//!
//! There is no `function_enter`, since CPAchecker refuses a witness that has one.

use petgraph::algo::has_path_connecting;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::Location;
use super::source::Tokens;
use crate::certificate::Property;
use crate::program::{
    self, End, External, InputId, LoopId, LoopKind, Origin, Position, Primitive, Variable,
};
use crate::report::Subject;
use crate::report::trace::{self, Draw};

#[derive(Serialize)]
pub struct Waypoint {
    r#type: &'static str,
    action: Action,
    #[serde(skip_serializing_if = "Option::is_none")]
    constraint: Option<Constraint>,
    location: Location,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Action {
    Follow,
    Avoid,
    Cycle,
}

#[derive(Serialize)]
struct Constraint {
    value: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    format: Option<&'static str>,
}

/// Makes the waypoints of one program.
pub struct Waypoints<'a> {
    subject: &'a Subject<'a>,
    tokens: Tokens<'a>,
    /// The variable that each input is put in.
    receivers: FxHashMap<InputId, &'a Variable>,
}

impl<'a> Waypoints<'a> {
    pub fn new(subject: &'a Subject) -> Waypoints<'a> {
        let program = subject.program;
        let receivers = program.graph.edge_weights().filter_map(|edge| match edge.action {
            program::Action::Input(variable, input) => Some((input, &program[variable])),
            _ => None,
        });
        Waypoints { subject, tokens: Tokens::of(program), receivers: receivers.collect() }
    }

    /// Whether the input is a number that a call in the user's file returns.
    pub fn has_result(&self, id: InputId) -> bool {
        let (program, input) = (self.subject.program, &self.subject.program[id]);
        let Origin::Call(name) = &input.origin else { return false };
        let gives_pointer =
            program.externals.iter().any(|f| f.name == *name && f.result.ends_with('*'));
        let fills = |f: &External| {
            f.name == *name && (f.result == "void" || f.primitive == Some(Primitive::FillBytes))
        };
        !gives_pointer
            && input.origin.library_source().is_none()
            && !program.externals.iter().any(fills)
            && self.subject.is_call(id)
            && self.tokens.has(input.position, ")")
    }

    /// That the call returns the value. To avoid, that it returns any other.
    pub fn result(&self, (input, value): &Draw, action: Action) -> Waypoint {
        let input = &self.subject.program[*input];
        let literal = trace::literal(value, input.ty);
        // No constant denotes a float that is not finite, but a comparison can still hold for it.
        let (holds, fails, constant) = match literal.as_str() {
            "inf" => (">", "<=", format!("{:?}", f64::MAX)),
            "-inf" => ("<", ">=", format!("{:?}", f64::MIN)),
            "NaN" => ("!=", "<=", format!("{:?}", f64::MAX)),
            _ => ("==", "!=", literal),
        };
        let operator = if action == Action::Avoid { fails } else { holds };
        let format = match self.subject.question.property {
            Property::Termination => "ext_c_expression",
            Property::Safety(_) => "acsl_expression",
        };
        let value = format!("\\result {operator} {constant}");
        Waypoint {
            r#type: "function_return",
            action,
            constraint: Some(Constraint { value, format: Some(format) }),
            location: Location::of(self.subject, input.position, Some(&input.function)),
        }
    }

    /// `x == 5`, and the statement before which that holds, for an integer that is drawn by
    /// `x = f();` or by `int x;`.
    pub fn equation(&self, (id, value): &Draw) -> Option<(String, Position)> {
        let (input, variable) = (&self.subject.program[*id], self.receivers.get(id)?);
        let is_integer = !variable.is_array && !variable.ty.is_float();
        let name = variable.source.as_deref().filter(|_| is_integer)?;
        let next = match input.origin {
            Origin::Call(_) => self.tokens.after_assignment(input.position, name)?,
            Origin::Uninitialised => self.tokens.after_declaration(input.position, name)?,
            Origin::Parameter | Origin::Device => return None,
        };
        let constant = match (i64::try_from(value.floor()), u64::try_from(value.floor())) {
            (Ok(i64::MIN), _) => format!("{} - 1", i64::MIN + 1),
            (Ok(signed), _) => signed.to_string(),
            (_, unsigned) => format!("{}U", unsigned.ok()?),
        };
        Some((format!("{name} == {constant}"), next))
    }

    pub fn assumption(&self, value: String, at: Position, function: &str) -> Waypoint {
        Waypoint {
            r#type: "assumption",
            action: Action::Follow,
            constraint: Some(Constraint { value, format: Some("c_expression") }),
            location: Location::of(self.subject, at, Some(function)),
        }
    }

    pub fn target(&self, end: &End) -> Option<Waypoint> {
        let location = match end {
            End::Error { position, function, .. } => {
                Location::of(self.subject, *position, Some(function))
            }
            // Witch wants an expression, and CPAchecker goes back from it to its statement.
            End::Undefined(..) | End::Memory(_) => {
                let position = end.position()?;
                let expression = self.tokens.full_expression(position);
                Location::of(self.subject, expression.unwrap_or(position), None)
            }
            End::Exit | End::Unsupported { .. } => return None,
        };
        Some(Waypoint { r#type: "target", action: Action::Follow, constraint: None, location })
    }

    /// That the run passes the loop, or enters the recursive function, again and again.
    ///
    /// A cycle has to match every visit of its place. A loop's condition may be false in an earlier
    /// call or in an earlier turn of an outer loop, while `1` holds at each turn of its body.
    pub fn turn(&self, id: LoopId) -> Waypoint {
        let head = &self.subject.program[id];
        if self.tokens.has(head.position, "while") && self.is_entered_once(id) {
            return Waypoint {
                r#type: "branching",
                action: Action::Cycle,
                constraint: Some(Constraint { value: "true".into(), format: None }),
                location: Location::of(self.subject, head.position, Some(&head.function)),
            };
        }
        let statement = match head.kind {
            LoopKind::While | LoopKind::Do => self.tokens.loop_body(head.position),
            LoopKind::Synthetic => self.tokens.function_body(&head.function),
            LoopKind::Goto => None,
        };
        let visit = self.assumption("1".into(), statement.unwrap_or(head.position), &head.function);
        Waypoint { action: Action::Cycle, ..visit }
    }

    /// Whether no run comes back to the loop after it has left it.
    fn is_entered_once(&self, id: LoopId) -> bool {
        let Subject { program, entry, .. } = *self.subject;
        let head = &program[id];
        // An outer loop has a lower number, and a run gets to no other earlier loop from here.
        let is_nested = program.loops[..id.index()]
            .iter()
            .any(|earlier| has_path_connecting(&program.graph, head.head, earlier.head, None));
        head.function == entry
            && program.procedures.iter().all(|procedure| procedure.name != entry)
            && !self.tokens.has_jumps(head.position)
            && !is_nested
    }
}
