//! Runs engines side by side, each in a process of its own, until the checker accepts a certificate.
//!
//! `schedule` lists the engines, and `scheduler` gives them the cores in turns. A `member` is the
//! portfolio's side of one engine, and `remote` the engine's side of the portfolio.

mod brief;
mod member;
mod preparation;
mod remote;
mod schedule;
mod scheduler;

use std::fmt;

use crate::certificate::{Accepted, Question};
use crate::engine::{Note, Settings};
use crate::logic::Stepper;
use crate::process::Limits;
pub use brief::decide_briefly;
pub use schedule::Selection;
use scheduler::Scheduler;

#[derive(Clone)]
pub struct Plan {
    pub selection: Selection,
    pub settings: Settings,
    pub limits: Limits,
}

pub struct Outcome {
    pub result: Result<Solved, StopReason>,
    /// What each engine learned on the way.
    pub notes: Vec<(&'static str, Note)>,
    /// A sentence for each process that crashed or did not start.
    pub failures: Vec<String>,
}

pub struct Solved {
    pub accepted: Accepted,
    pub engine: &'static str,
}

/// Why there is no verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StopReason {
    /// On wall time or on CPU time.
    TimeLimit,
    MemoryLimit,
    /// Every engine has tried all that it knows.
    Exhausted,
    /// None of the selected engines takes the question.
    NoEngine,
}

/// The state of a search that is under way.
pub struct Progress<'a> {
    /// Of the search so far.
    pub cpu_time: std::time::Duration,
    /// The names of the engines that have started and not finished.
    pub running: Vec<&'static str>,
    pub notes: &'a [(&'static str, Note)],
}

/// What every engine and check of one search is given.
#[derive(Clone, Copy)]
struct Task<'a> {
    stepper: &'a Stepper<'a>,
    question: Question,
    plan: &'a Plan,
}

/// `show` is told, many times a second, what the search is doing.
pub fn run<'a>(
    stepper: &'a Stepper<'a>,
    question: Question,
    plan: &'a Plan,
    show: &mut dyn FnMut(&Progress),
) -> Outcome {
    let engines = plan.selection.schedule(stepper.program, question);
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    Scheduler::new(Task { stepper, question, plan }, engines, cores).run(show)
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::TimeLimit => "time limit",
            Self::MemoryLimit => "memory limit",
            Self::Exhausted => "no engine found a certificate",
            Self::NoEngine => "the selected engine does not answer this question",
        })
    }
}
