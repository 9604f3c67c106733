//! The portfolio as an engine's process sees it, and the messages that pass to it.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Task;
use crate::analysis::stem;
use crate::certificate::check::Rejection;
use crate::certificate::{Certificate, Invariants};
use crate::engine::{Note, Portfolio, Search};
use crate::process::Line;

/// Terms travel as the text of a certificate, which the portfolio passes on unread.
#[derive(Serialize, Deserialize)]
pub(super) enum Message {
    /// The engine then waits for a [`Rejection`].
    Proposal(Proposal),
    Note(Note),
    Share(String),
    /// The engine then waits for the list of what the others have shared.
    AskForShared,
    Finished,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Proposal {
    pub text: String,
    /// The CPU time that its check may take.
    pub limit: Duration,
    pub prospect: Prospect,
}

/// How likely a check is to end the search.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Prospect {
    /// Checking is all the work that there is, and may well fail.
    Doubtful,
    Good,
    /// It repeats what the engine has just done.
    Sure,
}

struct Remote<'a> {
    line: &'a Line,
    task: Task<'a>,
}

/// All that an engine's process does.
pub(super) fn serve(search: fn(&Search), task: Task, line: &Line) {
    search(&Search {
        program: task.stepper.program,
        stepper: task.stepper,
        question: task.question,
        settings: &task.plan.settings,
        portfolio: &Remote { line, task },
    });
    line.send(&Message::Finished);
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
        tracing::info!("proposes {}", describe(certificate));
        let prospect = match certificate {
            Certificate::Exhaustion(_) => Prospect::Doubtful,
            Certificate::States(_) | Certificate::Run(_) => Prospect::Sure,
            _ => Prospect::Good,
        };
        self.line.send(&Message::Proposal(Proposal { text, limit, prospect }));
        self.line.receive().unwrap_or_else(|| Rejection::Undecided("the portfolio is gone".into()))
    }

    fn note(&self, note: Note) {
        self.line.send(&Message::Note(note));
    }

    fn share(&self, invariants: &Invariants) {
        tracing::info!("shares invariants for {} of the loops", invariants.at.len());
        let text = Certificate::Invariants(invariants.clone()).to_yaml(self.task.stepper.program);
        self.line.send(&Message::Share(text));
    }

    fn shared(&self) -> Invariants {
        self.line.send(&Message::AskForShared);
        let mut all = Invariants::default();
        for text in self.line.receive::<Vec<String>>().unwrap_or_default() {
            let read = Certificate::from_yaml(&text, self.task.stepper);
            let Ok(Certificate::Invariants(invariants)) = read else { continue };
            for (head, invariant) in invariants.at {
                all.at.entry(head).and_modify(|old| *old = *old & invariant).or_insert(invariant);
            }
        }
        all
    }
}

fn describe(certificate: &Certificate) -> String {
    match certificate {
        Certificate::Run(_) => "the inputs of a run".into(),
        Certificate::Reachability(_) => "a reachability witness".into(),
        Certificate::Recurrence(_) => "a recurrent set".into(),
        Certificate::Invariants(Invariants { history: 0, .. }) => "invariants".into(),
        Certificate::Invariants(invariants) => format!("{}-induction", invariants.history + 1),
        Certificate::States(states) => format!("a list of {} states", states.count()),
        Certificate::Enclosure(_) => "a disjunctive invariant".into(),
        Certificate::Termination(_) => "ranking functions".into(),
        Certificate::Unrolling { depth } => format!("a complete unrolling to depth {depth}"),
        Certificate::Unwinding(_) => "a complete unwinding".into(),
        Certificate::Exhaustion(_) => "to carry out every run".into(),
        Certificate::Summarised(inner) => format!("summaries, with {}", describe(&inner.proof)),
    }
}
