//! Searches that propose certificates. Nothing here is trusted, so an engine may guess boldly.

pub mod acceleration;
pub mod arrays;
pub mod exhaustion;
pub mod exploration;
pub mod floats;
pub mod fuzzing;
pub mod intervals;
pub mod invariants;
pub mod nontermination;
pub mod periods;
pub mod sentinels;
pub mod simulation;
pub mod spacer;
pub mod summaries;
pub mod template;
pub mod termination;
pub mod unrolling;
pub mod unwinding;

use std::time::Duration;

use crate::certificate::check::Rejection;
use crate::certificate::{Certificate, Invariants, Move, Question, Run, Stream, Witness};
use crate::logic::{Stepper, Term};
use crate::program::{End, Hazard, InputId, NAN_LABEL, Position, Program};

/// What an engine works on, and its line to the portfolio. Each engine has a process of its own,
/// which is killed as soon as there is a verdict or the time is up.
pub struct Search<'a> {
    pub program: &'a Program,
    pub stepper: &'a Stepper<'a>,
    pub question: Question,
    pub settings: &'a Settings,
    pub portfolio: &'a dyn Portfolio,
}

/// What the user pinned or asked for, beyond the question.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The paper's k: the inequalities of a template.
    pub rows: Option<usize>,
    /// The paper's d: the degree of a template.
    pub degree: Option<usize>,
    /// The paper's Υ₁…Υ₄: the degrees of the multipliers.
    pub multiplier_degrees: Option<[usize; 4]>,
    /// Where the template engine writes its constraints, as SMT-LIB.
    pub dump_constraints: Option<std::path::PathBuf>,
}

pub trait Portfolio {
    /// Has the checker judge a certificate within `limit` of CPU time. This returns only if it was
    /// not accepted.
    fn propose(&self, certificate: &Certificate, limit: Duration) -> Rejection;

    fn note(&self, note: Note);

    /// Passes invariants on to the other engines, in place of those that this one shared before.
    /// They must be inductive by themselves, so that they stay so beside any others.
    fn share(&self, invariants: &Invariants);

    /// The conjunction of what the other engines have shared so far. The checker takes none of it
    /// on trust, so a proof that rests on it has to include it.
    fn shared(&self) -> Invariants;
}

/// Something that a search has learned, short of a verdict. A later note of an engine replaces its
/// earlier one of the same kind, except that all undefined behaviour is kept.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Note {
    /// No run violates the property within this many steps.
    NoBugWithin(usize),
    /// A run meets undefined behaviour.
    Undefined(Hazard, Position),
    /// A run meets this unsupported construct.
    Unsupported(String, Position),
    /// A sentence for the report of an `unknown`, such as that no witness of some size exists.
    Finding(String),
    /// Names and values for `--stats`.
    Statistics(Vec<(String, String)>),
}

impl Note {
    /// What a user should know of a run that ends so.
    fn about(end: &End) -> Option<Note> {
        match end {
            End::Undefined(hazard, position) => Some(Note::Undefined(*hazard, *position)),
            End::Unsupported { construct, position } => {
                Some(Note::Unsupported(construct.clone(), *position))
            }
            End::Exit | End::Error { .. } | End::Memory(_) => None,
        }
    }
}

impl Search<'_> {
    /// Proposes a certificate, whose check may take as long as it needs.
    pub fn propose(&self, certificate: &Certificate) -> Rejection {
        let witness =
            if let Certificate::Run(run) = certificate { self.for_every_nan(run) } else { None };
        self.portfolio.propose(witness.as_ref().unwrap_or(certificate), Duration::MAX)
    }

    /// A run that reads the bits of a NaN shows nothing. A witness with its other inputs does, if they
    /// lead to the violation in one step, whatever those bits are.
    fn for_every_nan(&self, run: &Run) -> Option<Certificate> {
        let is_nan = |input: InputId| self.program[input].label == NAN_LABEL;
        let nan = run.streams.keys().find(|&&input| is_nan(input))?;
        let construct = "a result that may depend on the sign or the payload of a NaN";
        self.note(Note::Unsupported(construct.into(), self.program[*nan].position));
        let choice = |(&input, stream): (&InputId, &Stream)| {
            let value = stream.values().next().filter(|_| !is_nan(input))?;
            Some((input, Term::number(self.program[input].ty.number(value))))
        };
        let start =
            Move { choices: run.streams.iter().filter_map(choice).collect(), ..Move::default() };
        Some(Certificate::Reachability(Witness { start, ..Witness::default() }))
    }

    pub fn note(&self, note: Note) {
        self.portfolio.note(note);
    }
}
