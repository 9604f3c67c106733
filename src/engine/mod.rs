//! Searches that propose certificates. Nothing here is trusted, so an engine may guess boldly.

mod acceleration;
mod equalities;
mod exhaustion;
mod guesses;
mod houdini;
mod invariants;
mod prover;
mod recurrence;
mod samples;
mod schedule;
mod simulation;
mod spacer;
pub mod stem;
mod summaries;
mod template;
mod termination;
mod unrolling;
mod vocabulary;

use std::time::{Duration, Instant};

use crate::certificate::check::Rejection;
use crate::certificate::{Certificate, Question};
use crate::logic::Stepper;
use crate::program::{End, Hazard, Position, Program};
pub use schedule::{Engine, Selection};

/// What an engine works on, and its line to the portfolio. Each engine has a process of its own,
/// which is killed as soon as there is a verdict or the time is up.
pub struct Search<'a> {
    pub program: &'a Program,
    pub stepper: &'a Stepper<'a>,
    pub question: Question,
    pub settings: &'a Settings,
    pub deadline: Instant,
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
    /// Has the checker judge a certificate. This returns only if it was not accepted in time.
    fn propose(&self, certificate: &Certificate, limit: Duration) -> Rejection;

    fn note(&self, note: Note);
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
            End::Exit | End::Error { .. } => None,
        }
    }
}

impl Search<'_> {
    pub fn time_left(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now())
    }

    /// Proposes a certificate, with all the time that is left for its check.
    pub fn propose(&self, certificate: &Certificate) -> Rejection {
        self.portfolio.propose(certificate, self.time_left())
    }

    pub fn note(&self, note: Note) {
        self.portfolio.note(note);
    }
}
