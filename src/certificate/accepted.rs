//! The only way to a verdict: a certificate's text, judged in a process that no engine has touched.

use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::check::{self, Condition, Rejection};
use super::{Certificate, Question, ReadError};
use crate::logic::Stepper;
use crate::process::{Crash, Worker};
use crate::program::Subproperty;

/// A certificate that the checker has accepted. Nothing outside this file can make one.
#[derive(Clone)]
pub struct Accepted {
    certificate: Certificate,
    text: String,
    violated: Option<Subproperty>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Refusal {
    /// The text is no certificate.
    Damaged(String),
    Rejected(Rejection),
    /// The checker's process died.
    Crashed(Crash),
}

/// A check that is under way.
pub struct Checking {
    worker: Worker,
    text: String,
    deadline: Instant,
}

impl Accepted {
    /// Checks a certificate's text, and is back by the deadline.
    pub fn check(
        stepper: &Stepper,
        question: Question,
        text: &str,
        deadline: Instant,
    ) -> Result<Accepted, Refusal> {
        Checking::start(stepper, question, text.to_string(), deadline)?.finish(stepper)
    }

    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// For a violation of safety, the subproperty that is violated.
    pub fn violated(&self) -> Option<Subproperty> {
        self.violated
    }

    /// The very text that was checked.
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl Checking {
    pub fn start(
        stepper: &Stepper,
        question: Question,
        text: String,
        deadline: Instant,
    ) -> Result<Checking, Refusal> {
        let judge = || {
            let certificate = Certificate::from_yaml(&text, stepper)?;
            check::conclude(stepper, question, &certificate, deadline).map_err(Refusal::Rejected)
        };
        let worker = Worker::spawn(|line| line.send(&judge()));
        let worker =
            worker.map_err(|error| undecided(&format!("the checker did not start: {error}")))?;
        Ok(Checking { worker, text, deadline })
    }

    /// For waiting on it beside others.
    pub fn worker(&self) -> &Worker {
        &self.worker
    }

    /// Waits for the answer, until the deadline at most.
    pub fn finish(self, stepper: &Stepper) -> Result<Accepted, Refusal> {
        let left = || self.deadline.saturating_duration_since(Instant::now());
        while Worker::first_ready(&[&self.worker], left()).is_none() {
            if left().is_zero() {
                return Err(undecided("time limit"));
            }
        }
        let answer: Result<_, Refusal> = self.worker.receive().map_err(Refusal::Crashed)?;
        let (violated, certificate) = (answer?, Certificate::from_yaml(&self.text, stepper)?);
        Ok(Accepted { certificate, text: self.text, violated })
    }
}

fn undecided(reason: &str) -> Refusal {
    Refusal::Rejected(Rejection::Undecided(reason.into()))
}

impl From<ReadError> for Refusal {
    fn from(error: ReadError) -> Refusal {
        match error {
            ReadError::Damaged(cause) => Refusal::Damaged(cause),
            ReadError::Mismatch(cause) => {
                Refusal::Rejected(Rejection::Invalid(Condition::Relevance, cause))
            }
        }
    }
}
