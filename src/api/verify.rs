//! Searching for a verdict.
//!
//! The job sends a better report after each stage. Whatever stops it, the latest one stands.

use std::path::Path;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::request::in_fresh_process;
use super::{Error, follow_up};
use crate::certificate::{Accepted, Certificate};
use crate::certificate::{Property, Question};
use crate::engine::{Note, Settings};
use crate::frontend;
use crate::logic::Stepper;
use crate::portfolio::{self, Plan, Progress, Selection, StopReason};
use crate::process::{Job, Line, Silence, usage};
use crate::program::{Program, Subproperty};
use crate::report::text::printable;
use crate::report::{Artifact, Draft, Listing, Reason, Report, Subject, Verdict};
use crate::system::{MOST_TRANSITIONS, TransitionSystem};
use crate::task::{Options, Task};

/// The part of the grace period in which a verdict may still be explained.
const TIME_TO_EXPLAIN: Duration = Duration::from_millis(400);

/// Once a run has met unsupported C, only `false` is left. The search for it gets so much more CPU time.
const LAST_CHANCE: Duration = Duration::from_secs(2);

const STOPPED_EARLY: &str = "the search was cut short; with --keep-going it may still find a bug";

/// What only the command line can ask for.
#[derive(Default)]
pub struct Research {
    pub selection: Selection,
    pub settings: Settings,
    /// Whether the search goes on to its limits after a run has met unsupported C.
    pub keeps_going: bool,
    pub page: bool,
    pub graph: bool,
    pub system: bool,
}

#[derive(Serialize, Deserialize)]
enum Message {
    Progress(String),
    Interim(Draft),
    Final(Result<Draft, Error>),
}

/// Decides whether a C file, or an SV-COMP task, has the property that the options name.
/// [`Options::link`] adds further files.
///
/// The work is done in other processes, which are gone when this returns: at the latest a second
/// after the time limit. No file is written until [`Report::save`].
///
/// # Errors
///
/// If a file cannot be read, or the C is invalid. Valid C that is not supported is no error, but
/// [`Verdict::Unknown`].
pub fn verify(file: impl AsRef<Path>, options: &Options) -> Result<Report, Error> {
    let by_forking = || verify_with(file.as_ref(), options, &Research::default(), &mut |_| {});
    in_fresh_process(file.as_ref(), None, options).unwrap_or_else(by_forking).map(Report)
}

/// `show` is told, many times a second, what the search is doing.
pub fn verify_with(
    file: &Path,
    options: &Options,
    research: &Research,
    show: &mut dyn FnMut(&str),
) -> Result<Draft, Error> {
    super::require_current_z3()?;
    let started = Instant::now();
    let plan = Plan {
        selection: research.selection,
        settings: research.settings.clone(),
        limits: options.limits(),
    };
    let job = Job::start(plan.limits, options.verbosity, |line| {
        let mut pipeline = Pipeline { line, research, plan: &plan, report: Draft::new(file) };
        let outcome = match pipeline.run(file, options) {
            Ok(()) => Ok(pipeline.report),
            Err(frontend::Error::Invalid(cause)) => Err(Error(cause)),
            Err(frontend::Error::Unsupported(what)) => {
                match pipeline.report.summary.question {
                    Some(_) => pipeline.report.give_up_on(what),
                    None => pipeline.report.give_up(Reason::Unsupported(what)),
                }
                Ok(pipeline.report)
            }
        };
        line.send(&Message::Final(outcome));
    })
    .map_err(super::not_started)?;
    let mut latest = Draft::new(file);
    let mut report = loop {
        match job.receive() {
            Ok(Message::Progress(status)) => show(&status),
            Ok(Message::Interim(report)) => latest = report,
            Ok(Message::Final(outcome)) => break outcome?,
            Err(silence) => break cut_short(latest, silence),
        }
    };
    report.summary.seconds = started.elapsed().as_secs_f64();
    Ok(report)
}

fn cut_short(mut report: Draft, silence: Silence) -> Draft {
    let reason = match silence {
        Silence::TimeLimit => Reason::TimeLimit,
        Silence::Crash(crash) => {
            report.summary.findings.push(format!("farreach crashed: {crash}"));
            Reason::Crash
        }
    };
    match report.verdict() {
        Verdict::Unknown(_) => report.give_up(reason),
        _ => report.summary.findings.push(format!("this report is incomplete ({reason})")),
    }
    report
}

/// The job's side.
struct Pipeline<'a> {
    line: &'a Line,
    research: &'a Research,
    plan: &'a Plan,
    report: Draft,
}

impl Pipeline<'_> {
    fn run(&mut self, file: &Path, options: &Options) -> Result<(), frontend::Error> {
        let task = Task::resolve(file, options)?;
        self.report.summary.question = Some(task.asked());
        self.report.summary.assumptions.clone_from(&task.assumptions);
        let reading = frontend::Options { describes: true, ..task.reading.clone() };
        let program = frontend::load(&task.files, &reading)?;
        super::log_size(&program);
        let (stepper, limits) = (Stepper::new(&program), self.plan.limits);
        let listing = Listing::of(&program);
        let subject =
            || task.subject(&stepper, &listing, limits.deadline_alone() + TIME_TO_EXPLAIN);
        self.report.introduce(&subject());
        self.dump(&stepper);

        let keeps_going = self.research.keeps_going || task.specification.is_of_competition;
        let is_hopeless = !may_be_violated(&program, task.question);
        let mut last_chance = is_hopeless.then_some(Duration::ZERO);
        let mut show = |progress: &Progress| {
            self.line.send(&Message::Progress(status(progress, &listing)));
            if let Some(construct) =
                unsupported(progress.notes, &listing).filter(|_| is_hopeless || !keeps_going)
                && *last_chance.get_or_insert(progress.cpu_time + LAST_CHANCE) < progress.cpu_time
            {
                let mut report = self.report.clone();
                report.give_up_on(construct);
                report.summary.findings.extend((!is_hopeless).then(|| STOPPED_EARLY.into()));
                if self.research.page {
                    report.add_page(&subject(), None);
                }
                self.line.send(&Message::Final(Ok(report)));
            }
        };
        let outcome = portfolio::run(&stepper, task.question, self.plan, &mut show);
        let subject = subject();
        match &outcome.result {
            Ok(solved) => self.report.conclude(&subject, &solved.accepted, solved.engine),
            Err(stop) => match unsupported(&outcome.notes, &listing) {
                Some(construct) => self.report.give_up_on(construct),
                None => self.report.give_up(reason(*stop)),
            },
        }
        self.take_notes(&outcome.notes, &listing);
        self.report.summary.findings.extend(outcome.failures);
        self.publish();

        let accepted = outcome.result.as_ref().ok().map(|solved| &solved.accepted);
        let plain = accepted
            .filter(|it| is_clearer_without_searches(it, &program))
            .map(|_| program.without_searches());
        let plain = plain.as_ref().map(Stepper::new);
        let subject = plain.as_ref().map_or(subject, |it| {
            task.subject(it, &listing, limits.deadline_alone() + TIME_TO_EXPLAIN)
        });
        let trace = accepted.and_then(|accepted| self.report.explain(&subject, accepted));
        if let Some((accepted, trace)) = accepted.zip(trace.as_ref()) {
            self.publish();
            self.report.add_story(&subject, accepted, trace);
        }
        if *self.report.verdict() == Verdict::True {
            self.follow_up(&task, &subject);
        }
        if self.research.page {
            self.publish();
            self.report.add_page(&subject, accepted.zip(trace));
        }
        let seconds = usage::own_cpu_time().as_secs_f64();
        tracing::info!("the report is ready, after {seconds:.3} s of CPU time in all");
        Ok(())
    }

    /// Says what a `true` does not mean. A competition wants only the verdict, and soon.
    fn follow_up(&mut self, task: &Task, subject: &Subject) {
        self.report.qualify(subject);
        if task.specification.is_of_competition {
            return;
        }
        // What the engines met on their way depends on which of them was first.
        self.report.forget_undefined_behaviour(subject);
        let (assertions, limits) = (&subject.program.inventory.assertions, self.plan.limits);
        if !task.question.asks(Subproperty::DefBehavior) {
            self.publish();
            tracing::info!("a short search asks for undefined behaviour");
            follow_up::undefined_behaviour(task, limits, &mut self.report);
        }
        if !assertions.is_empty() && task.question.asks(Subproperty::UnreachCall) {
            self.publish();
            tracing::info!("a short search asks which assertions are reached");
            self.report
                .add_coverage(&follow_up::coverage(task, assertions, limits), subject.listing);
        }
    }

    fn publish(&self) {
        self.line.send(&Message::Interim(self.report.clone()));
    }

    fn dump(&mut self, stepper: &Stepper) {
        if self.research.graph {
            self.report.add_graph(stepper.program);
        }
        self.publish();
        if self.research.system {
            let system = TransitionSystem::of(stepper, MOST_TRANSITIONS);
            let text = system.map_or_else(|error| format!("{error}\n"), |all| all.to_string());
            self.report.files.insert(Artifact::System, text);
        }
    }

    fn take_notes(&mut self, notes: &[(&str, Note)], listing: &Listing) {
        // What was learned of the runs up to unsupported C would read as if there were no bug.
        let is_unknown = matches!(self.report.verdict(), Verdict::Unknown(_))
            && self.report.summary.advice.is_none();
        if let Some(bound) = safe_bound(notes).filter(|_| is_unknown) {
            self.report.summary.findings.push(bound);
        }
        for (engine, note) in notes {
            match note {
                Note::Undefined(hazard, position) => self.report.warn(*hazard, *position, listing),
                Note::Finding(finding) if is_unknown => {
                    self.report.summary.findings.push(format!("{finding} ({engine})"));
                }
                Note::Statistics(figures) => {
                    self.report.summary.statistics.insert((*engine).into(), figures.clone());
                }
                Note::Finding(_) | Note::NoBugWithin(_) | Note::Unsupported(..) => {}
            }
        }
    }
}

/// Whether the bug is a run without inputs that loses no block. The searches for lost blocks would only
/// add steps to its report.
fn is_clearer_without_searches(accepted: &Accepted, program: &Program) -> bool {
    !program.heap.searches.is_empty()
        && !matches!(
            accepted.violated(),
            Some(Subproperty::ValidMemtrack | Subproperty::ValidMemcleanup)
        )
        && matches!(accepted.certificate(), Certificate::Run(run) if run.streams.is_empty())
}

/// Whether the graph has a violation at all. Often each error comes after unsupported C, and so has
/// been cut off.
fn may_be_violated(program: &Program, question: Question) -> bool {
    question.property != Property::UNREACH_CALL
        || program.graph.node_weights().flatten().any(|end| question.is_violated_by(end))
}

/// A run that meets unsupported C rules out `true`, so that says more than the limit that was hit.
fn unsupported(notes: &[(&str, Note)], listing: &Listing) -> Option<String> {
    notes.iter().find_map(|(_, note)| match note {
        Note::Unsupported(construct, position) => {
            Some(format!("{construct} on line {}", listing.line_number(*position)))
        }
        _ => None,
    })
}

fn reason(stop: StopReason) -> Reason {
    match stop {
        StopReason::TimeLimit => Reason::TimeLimit,
        StopReason::MemoryLimit => Reason::MemoryLimit,
        StopReason::Exhausted => Reason::Inconclusive,
        StopReason::NoEngine => Reason::Unsupported("this question with this engine".into()),
    }
}

fn safe_bound(notes: &[(&str, Note)]) -> Option<String> {
    let bounds = notes.iter().filter_map(|(_, note)| match note {
        Note::NoBugWithin(steps) => Some(steps),
        _ => None,
    });
    bounds.max().map(|steps| format!("no bug within {steps} loop steps"))
}

fn status(progress: &Progress, listing: &Listing) -> String {
    let engines = progress.running.join(", ");
    let obstacle =
        unsupported(progress.notes, listing).map(|it| printable(&format!("unsupported: {it}")));
    let known = obstacle.or_else(|| safe_bound(progress.notes));
    known.map_or(engines.clone(), |known| format!("{known}; {engines}"))
}
