//! One engine's process, and both ends of its conversation with the portfolio.

use std::io;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::Task;
use crate::analysis::stem;
use crate::certificate::check::{Condition, Rejection};
use crate::certificate::{Accepted, Certificate, Checking, Refusal};
use crate::engine::{Engine, Note, Portfolio, Search};
use crate::worker::{Line, Priority, Worker};

const SPRINT: Duration = Duration::from_millis(400);

#[derive(Serialize, Deserialize)]
enum Message {
    /// The engine then waits for a [`Rejection`].
    Proposal {
        text: String,
        limit: Duration,
        is_a_search: bool,
    },
    Note(Note),
    Finished,
}

pub(super) enum Event {
    Accepted(Box<Accepted>),
    Noted(Note),
    Finished,
    Crashed,
}

pub(super) struct Entrant {
    pub name: &'static str,
    engine: Worker,
    /// The check of its latest proposal, which it is waiting for.
    checking: Option<Checking>,
    /// For a sprinter that has not been demoted yet, when it will be.
    sprint_ends: Option<Instant>,
}

impl Entrant {
    pub fn start(engine: Engine, task: Task) -> io::Result<Entrant> {
        let worker = Worker::spawn(Priority::Background, |line| {
            (engine.search)(&Search {
                program: task.stepper.program,
                stepper: task.stepper,
                question: task.question,
                settings: &task.plan.settings,
                deadline: task.plan.deadline,
                portfolio: &Remote { line, task },
            });
            line.send(&Message::Finished);
        })?;
        let sprint_ends = engine.is_sprinter.then(|| Instant::now() + SPRINT);
        Ok(Entrant { name: engine.name, engine: worker, checking: None, sprint_ends })
    }

    pub fn end_sprint_if_due(&mut self) {
        if self.sprint_ends.take_if(|end| Instant::now() >= *end).is_some() {
            self.engine.demote();
        }
    }

    pub fn workers(&self) -> impl Iterator<Item = &Worker> {
        self.checking.iter().map(Checking::worker).chain([&self.engine])
    }

    /// The worker whose turn it is to speak.
    pub fn awaited(&self) -> &Worker {
        self.checking.as_ref().map_or(&self.engine, Checking::worker)
    }

    pub fn is_checking(&self) -> bool {
        self.checking.is_some()
    }

    pub fn is_overdue(&self) -> bool {
        self.checking.as_ref().is_some_and(Checking::is_overdue)
    }

    /// Takes the awaited worker's message.
    pub fn hear(&mut self, task: Task) -> Option<Event> {
        if let Some(checking) = self.checking.take() {
            let accepted = checking.finish(task.stepper).map_err(|refusal| self.refuse(refusal));
            return accepted.ok().map(|accepted| Event::Accepted(Box::new(accepted)));
        }
        match self.engine.line.receive() {
            Some(Message::Proposal { text, limit, is_a_search }) => {
                let left = task.plan.deadline.saturating_duration_since(Instant::now());
                let deadline = Instant::now() + limit.min(left);
                let priority =
                    if is_a_search { Priority::Background } else { Priority::Foreground };
                let checking =
                    Checking::start(task.stepper, task.question, text, deadline, priority);
                self.checking = checking.map_err(|refusal| self.refuse(refusal)).ok();
                None
            }
            Some(Message::Note(note)) => Some(Event::Noted(note)),
            Some(Message::Finished) => Some(Event::Finished),
            None => Some(Event::Crashed),
        }
    }

    fn refuse(&self, refusal: Refusal) {
        self.engine.line.send(&match refusal {
            Refusal::Damaged(cause) => Rejection::Invalid(Condition::Relevance, cause),
            Refusal::Rejected(rejection) => rejection,
        });
    }
}

/// The portfolio as an engine's process sees it.
struct Remote<'a> {
    line: &'a Line,
    task: Task<'a>,
}

impl Portfolio for Remote<'_> {
    fn propose(&self, certificate: &Certificate, limit: Duration) -> Rejection {
        let stepper = self.task.stepper;
        let text = match certificate {
            Certificate::Run(run) if self.task.plan.selection.needs_witness() => {
                let Some(witness) = stem::witness_of_run(stepper, run) else {
                    return Rejection::Undecided("the run is too long for a piece a step".into());
                };
                Certificate::Reachability(witness).to_yaml(stepper.program)
            }
            _ => certificate.to_yaml(stepper.program),
        };
        // Checking an exhaustion is all the work that there is, and it may well fail.
        let is_a_search = matches!(certificate, Certificate::Exhaustion(_));
        self.line.send(&Message::Proposal { text, limit, is_a_search });
        self.line.receive().unwrap_or_else(|| Rejection::Undecided("the portfolio is gone".into()))
    }

    fn note(&self, note: Note) {
        self.line.send(&Message::Note(note));
    }
}
