//! Checking a certificate, with no search.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Error;
use super::request::in_fresh_process;
use crate::certificate::check::Rejection;
use crate::certificate::{Accepted, Certificate, Refusal};
use crate::frontend;
use crate::logic::Stepper;
use crate::process::{Crash, Job, Limits, Silence};
use crate::report::{Reason, Verdict};
use crate::task::{Options, Task};

/// What the checker says of a certificate.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Judgement {
    /// It proves this verdict, which is never `Unknown`.
    Valid(Verdict),
    /// The condition that fails, and a state that breaks it.
    Invalid(String),
    /// Why it could be neither confirmed nor refuted.
    Undecided(String),
}

/// A judgement, and what the command line says beside it.
#[derive(Serialize, Deserialize)]
pub struct Checked {
    pub judgement: Judgement,
    /// SV-COMP's name for the property, or for the part of it that is violated.
    pub property: String,
    pub is_for_another_file: bool,
}

/// Checks the certificate in a file against a C file or an SV-COMP task.
///
/// # Errors
///
/// If a file cannot be read, the C is invalid, or the certificate is damaged.
pub fn check(
    file: impl AsRef<Path>,
    certificate: impl AsRef<Path>,
    options: &Options,
) -> Result<Judgement, Error> {
    let (file, certificate) = (file.as_ref(), certificate.as_ref());
    let by_forking = || check_with(file, certificate, options);
    Ok(in_fresh_process(file, Some(certificate), options).unwrap_or_else(by_forking)?.judgement)
}

pub fn check_with(file: &Path, certificate: &Path, options: &Options) -> Result<Checked, Error> {
    super::require_current_z3()?;
    let limits = options.limits();
    let job = Job::start(limits, options.verbosity, |line| {
        line.send(&judge(file, certificate, options, limits).or_else(|error| match error {
            frontend::Error::Invalid(cause) => Err(Error(cause)),
            frontend::Error::Unsupported(what) => Ok(undecided(Reason::Unsupported(what))),
        }));
    });
    job.map_err(super::not_started)?.receive().unwrap_or_else(|silence| {
        Ok(match silence {
            Silence::TimeLimit => undecided(Reason::TimeLimit),
            Silence::Crash(crash) => undecided(internal_error(&crash)),
        })
    })
}

fn judge(
    file: &Path,
    certificate: &Path,
    options: &Options,
    limits: Limits,
) -> Result<Checked, frontend::Error> {
    let text = frontend::read_text(certificate)?;
    let task = Task::resolve(file, options)?;
    let program = frontend::load(&task.files, &task.reading)?;
    super::log_size(&program);
    let damaged = |cause: String| {
        frontend::Error::Invalid(format!("{}: damaged certificate: {cause}", certificate.display()))
    };
    // Deriving the steps of a long program takes far longer than this.
    if let Some(cause) = Certificate::damage(&text) {
        return Err(damaged(cause));
    }
    let (stepper, deadline) = (Stepper::new(&program), limits.deadline_alone());
    let outcome = Accepted::check(&stepper, task.question, &text, deadline);
    let violated = outcome.as_ref().ok().and_then(Accepted::violated);
    let judgement = match outcome {
        Ok(accepted) => Judgement::Valid(Verdict::of(&accepted)),
        Err(Refusal::Rejected(Rejection::Undecided(reason))) => Judgement::Undecided(reason),
        Err(Refusal::Crashed(crash)) => Judgement::Undecided(internal_error(&crash)),
        Err(Refusal::Rejected(rejection)) => {
            let earlier = super::first_release::verdict(&task, &program, &text, deadline);
            earlier.map_or_else(|| Judgement::Invalid(rejection.to_string()), Judgement::Valid)
        }
        Err(Refusal::Damaged(cause)) => return Err(damaged(cause)),
    };
    Ok(Checked {
        judgement,
        property: violated.map_or_else(|| task.asked().property, |part| part.name().into()),
        is_for_another_file: Certificate::is_for_another_file(&text, &program),
    })
}

fn internal_error(crash: &Crash) -> String {
    format!("{}: {crash}", Reason::Crash)
}

fn undecided(reason: impl ToString) -> Checked {
    let judgement = Judgement::Undecided(reason.to_string());
    Checked { judgement, property: String::new(), is_for_another_file: false }
}
