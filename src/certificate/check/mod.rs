//! The checker: the only code whose word a verdict rests on, with what it imports.
//!
//! It derives the program's steps from the graph, states each condition of a certificate as a
//! formula that must have no model, and has `smt` decide that. An accepted certificate proves:
//!
//! - **false**: some run violates the property, in the subproperty that is named, and has had no
//!   undefined behaviour before. For a universal question, every run from some entry parameters does.
//! - **true**: no run violates the property, or meets unsupported C, before its first undefined
//!   behaviour.
//!
//! It does not prove that the front end read the C rightly, nor that the solvers are right.

mod descent;
mod execution;
mod induction;
mod local;
mod states;
mod summary;
mod witness;

use std::fmt;
use std::time::Instant;

use itertools::Itertools;

use super::{Certificate, Property, Question, effort_of_a_step};
use crate::logic::{Model, Stepper, Term};
use crate::program::{End, Program, Subproperty};
use crate::smt::{self, Answer, Effort};
use witness::Goal;
pub use witness::falls;

/// Why a certificate was not accepted.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Rejection {
    /// The condition that fails, and where and in which state.
    Invalid(Condition, String),
    /// The condition that could be neither proved nor refuted.
    Undecided(String),
}

/// The conditions that certificates have to meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Condition {
    /// Its kind answers the question, and it names only what the program has.
    Relevance,
    /// It chooses only inputs that are its to choose.
    Strategy,
    /// A chosen value lies in its input's type, and a listed range leaves out no run.
    Range,
    /// The first step leads into the regions or invariants.
    Initiation,
    /// Each later step does too.
    Consecution,
    /// The rank falls at each step.
    Rank,
    /// A run ends only as the verdict needs.
    Outcome,
    /// Every run ends.
    Completeness,
}

/// Judges a certificate in this process, with no guarantee that the deadline is kept. An engine may
/// use this to try a guess; only `Accepted` stands behind a verdict.
pub fn judge(
    stepper: &Stepper,
    question: Question,
    certificate: &Certificate,
    deadline: Instant,
) -> Result<(), Rejection> {
    conclude(stepper, question, certificate, deadline).map(drop)
}

/// As [`judge`]. For a violation of safety, it also gives the subproperty that is violated.
pub(super) fn conclude(
    stepper: &Stepper,
    question: Question,
    certificate: &Certificate,
    deadline: Instant,
) -> Result<Option<Subproperty>, Rejection> {
    let (program, step_effort) = (stepper.program, effort_of_a_step(stepper.program));
    let checker = Checker { stepper, program, question, deadline, step_effort };
    let asks_termination = question.property == Property::Termination;
    match certificate {
        Certificate::Run(run) if !asks_termination && !question.universal => {
            return checker.run(run).map(Some);
        }
        Certificate::Reachability(witness) if !asks_termination => {
            checker.witness(witness, Goal::Violate)?;
            return checker.violated_subproperty(witness).map(Some);
        }
        Certificate::Recurrence(witness) if asks_termination => {
            checker.witness(witness, Goal::Recur)
        }
        Certificate::Enclosure(witness) if !asks_termination => {
            checker.witness(witness, Goal::StaySafe)
        }
        Certificate::Termination(witness) => checker.witness(witness, Goal::Terminate),
        Certificate::Invariants(invariants) if !asks_termination => checker.invariants(invariants),
        Certificate::States(states) => checker.states(states),
        Certificate::Unrolling { depth } => checker.unrolling(*depth),
        Certificate::Unwinding(bounds) => checker.unwinding(bounds),
        Certificate::Exhaustion(exhaustion) => checker.exhaustion(exhaustion),
        Certificate::Summarised(summarised) => checker.summarised(summarised),
        _ => Err(Rejection::Invalid(
            Condition::Relevance,
            "its kind does not answer this question".into(),
        )),
    }
    .map(|()| None)
}

struct Checker<'a> {
    stepper: &'a Stepper<'a>,
    program: &'a Program,
    question: Question,
    deadline: Instant,
    step_effort: Effort,
}

impl Checker<'_> {
    /// Requires that the formula has no model. `explain` says what a model of it shows.
    fn exclude(
        &self,
        formula: Term,
        place: &str,
        explain: impl FnOnce(&Model) -> (Condition, String),
    ) -> Result<(), Rejection> {
        let formula = local::shrink(formula);
        match smt::decide(formula, self.deadline.saturating_duration_since(Instant::now())) {
            Answer::Unsatisfiable => Ok(()),
            Answer::Unknown => Err(Rejection::Undecided(format!(
                "the solver did not decide the step from {place}"
            ))),
            Answer::Satisfiable(model) => {
                let (condition, what) = explain(&model);
                let scalars = formula.symbols().into_iter().filter(|symbol| !symbol.is_array());
                let state = scalars
                    .map(|symbol| format!("{symbol} = {}", model.evaluate(symbol)))
                    .join(", ");
                let state = if state.is_empty() { state } else { format!(", when {state}") };
                Err(Rejection::Invalid(condition, format!("from {place}, {what}{state}")))
            }
        }
    }

    fn keep_deadline(&self) -> Result<(), Rejection> {
        let in_time = Instant::now() < self.deadline && self.step_effort.times_allowed() > 0;
        in_time.then_some(()).ok_or_else(|| Rejection::Undecided("time limit".into()))
    }
}

/// Says how the run ends in the model.
fn explain_end(endings: &[crate::logic::Ending], model: &Model) -> (Condition, String) {
    let taken = endings.iter().find(|ending| model.satisfies(ending.guard()));
    (Condition::Outcome, taken.map_or("the run ends".into(), |ending| describe(&ending.end)))
}

fn describe(end: &End) -> String {
    match end {
        End::Exit => "the run ends without an error".into(),
        End::Error { position, .. } => {
            format!("the run reaches the error on line {}", position.line)
        }
        End::Undefined(hazard, position) => {
            format!("the run meets {hazard} on line {}", position.line)
        }
        End::Memory(error) => {
            format!("the run meets {} on line {}", error.kind, error.position.line)
        }
        End::Unsupported { construct, position } => {
            format!("the run meets unsupported C on line {} ({construct})", position.line)
        }
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Rejection::Invalid(condition, detail) => {
                write!(f, "{} fails: {detail}", format!("{condition:?}").to_lowercase())
            }
            Rejection::Undecided(reason) => f.write_str(reason),
        }
    }
}
