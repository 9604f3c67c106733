//! The program and the question that a report is about.

use std::time::{Duration, Instant};

use super::Listing;
use crate::certificate::Question;
use crate::logic::Stepper;
use crate::program::{Arithmetic, DataModel, InputId, Origin, Program};

/// How long a verdict waits for any one detail of its explanation.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Subject<'a> {
    pub program: &'a Program,
    pub listing: &'a Listing<'a>,
    pub stepper: &'a Stepper<'a>,
    pub question: Question,
    pub data_model: DataModel,
    pub arithmetic: Arithmetic,
    pub entry: &'a str,
    /// The property as SV-COMP writes it.
    pub specification: &'a str,
    pub wants_tests: bool,
    /// When to stop following a run, and say what is known by then.
    pub deadline: Instant,
}

impl Subject<'_> {
    /// Whether the verdict is about single runs of the compiled program, which other tools can check.
    pub(super) fn is_concrete(&self) -> bool {
        self.arithmetic != Arithmetic::Ideal && !self.question.universal
    }

    /// Whether the input is the result of a call, which a harness supplies.
    pub(super) fn is_call(&self, input: InputId) -> bool {
        matches!(self.program[input].origin, Origin::Call(_))
            && !self.stepper.input(input).is_array()
    }

    /// When to give up on a detail that is begun now.
    pub(super) fn soon(&self) -> Instant {
        self.deadline.min(Instant::now() + PATIENCE)
    }
}
