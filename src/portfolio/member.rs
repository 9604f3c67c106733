//! One engine of a portfolio: its process, the check of its proposal, and what both have cost.

use std::io;
use std::time::Duration;

use tracing::{Span, info, info_span};

use super::Task;
use super::remote::{self, Message, Proposal, Prospect};
use super::schedule::{Engine, Entry};
use crate::certificate::check::{Condition, Rejection};
use crate::certificate::{Accepted, Checking, Refusal};
use crate::engine::Note;
use crate::process::Worker;
use crate::process::usage::Process;

/// How many times larger a check's share is than the usual one.
const SHARE_FACTOR: u32 = 3;
/// Most checks end the search within this CPU time, so they go ahead of all engines for so long.
const QUICK_CHECK: Duration = Duration::from_millis(30);

pub(super) enum Event {
    Accepted(Box<Accepted>),
    Noted(Note),
    Shared(String),
    /// It waits for [`Member::tell_shared`].
    AskedForShared,
    Finished,
    /// With a sentence for the user.
    Crashed(String),
    CheckCrashed(String),
}

pub(super) struct Member {
    pub engine: Engine,
    /// Puts the engine's name before each line of the log, in its processes too.
    pub span: Span,
    /// The virtual time at which it starts.
    delay: Duration,
    /// In percent of the usual one.
    share: u32,
    first_try: Duration,
    pub has_head_start: bool,
    /// `None` until its first turn.
    worker: Option<Worker>,
    /// The check of its latest proposal, which it is waiting for.
    check: Option<Check>,
    /// The cost of its checks that are over.
    past_checks: Cost,
}

struct Check {
    checking: Checking,
    limit: Duration,
    prospect: Prospect,
}

#[derive(Clone, Copy, Default)]
struct Cost {
    cpu: Duration,
    /// The CPU time as it counts against the member's share.
    weighted: Duration,
}

impl Member {
    pub fn new(Entry { engine, delay, share, first_try, has_head_start }: Entry) -> Member {
        let span = info_span!("engine", message = %engine.name);
        Member {
            engine,
            span,
            delay,
            share,
            first_try,
            has_head_start,
            worker: None,
            check: None,
            past_checks: Cost::default(),
        }
    }

    /// The members with the least virtual time get the cores. `scale` stretches the schedule.
    pub fn virtual_time(&self, scale: u32) -> Duration {
        let (search, checks) = (self.search_time(), self.checks().weighted);
        let goes_first = |check: &Check| match check.prospect {
            Prospect::Doubtful => false,
            Prospect::Good => check.cost().cpu < QUICK_CHECK * scale,
            // It should take no longer than the work that it repeats.
            Prospect::Sure => {
                check.cost().cpu < QUICK_CHECK * scale + 2 * (search + self.past_checks.cpu)
            }
        };
        if self.check.as_ref().is_some_and(goes_first) {
            return Duration::ZERO;
        }
        let weighted = match self.share {
            100.. => (search + checks) * 100 / self.share,
            _ => {
                let first_try = search.min(self.first_try * scale);
                first_try + (search - first_try) * 100 / self.share + checks
            }
        };
        self.delay * scale + weighted
    }

    /// The CPU time of the engine, without that of its checks.
    pub fn search_time(&self) -> Duration {
        self.worker.as_ref().map_or(Duration::ZERO, |worker| worker.process().cpu_time())
    }

    /// The CPU time of the engine and of all its checks.
    pub fn cpu_time(&self) -> Duration {
        self.search_time() + self.checks().cpu
    }

    pub fn is_checking(&self) -> bool {
        self.check.is_some()
    }

    pub fn processes(&self) -> impl Iterator<Item = Process> {
        self.workers().map(Worker::process)
    }

    /// The one of its workers that is not waiting for the other, once it has started.
    pub fn active(&self) -> Option<&Worker> {
        self.workers().next()
    }

    /// Lets it work, from its start if this is its first turn.
    pub fn resume(&mut self, task: Task) -> io::Result<()> {
        match self.active() {
            Some(worker) => worker.resume(),
            None => {
                let _named = self.span.enter();
                info!("starts");
                let serve = |line: &_| remote::serve(self.engine.search, task, line);
                self.worker = Some(Worker::spawn(serve)?);
            }
        }
        Ok(())
    }

    pub fn pause(&self) {
        self.active().inspect(|worker| worker.pause());
    }

    /// Kills its processes, and logs why and what they have cost.
    pub fn end(&self, how: &str) {
        if self.worker.is_some() {
            let [search, checks] = [self.search_time(), self.checks().cpu].map(|t| t.as_secs_f64());
            let _named = self.span.enter();
            info!("{how}, after {search:.3} s of CPU time and {checks:.3} s in checks");
        }
        self.workers().for_each(Worker::kill);
    }

    /// Takes the active worker's message.
    pub fn hear(&mut self, task: Task) -> Option<Event> {
        let _named = self.span.clone().entered();
        self.active()?.resume();
        if let Some(check) = self.take_check() {
            let seconds = check.cost().cpu.as_secs_f64();
            return match check.checking.finish(task.stepper) {
                Ok(accepted) => {
                    info!("the checker accepts it, after {seconds:.3} s of CPU time");
                    Some(Event::Accepted(Box::new(accepted)))
                }
                Err(refusal) => self.refuse(refusal),
            };
        }
        Some(match self.active()?.receive() {
            Ok(Message::Proposal(proposal)) => {
                return self.start_check(proposal, task).err().and_then(|why| self.refuse(why));
            }
            Ok(Message::Note(note)) => Event::Noted(note),
            Ok(Message::Share(text)) => Event::Shared(text),
            Ok(Message::AskForShared) => Event::AskedForShared,
            Ok(Message::Finished) => Event::Finished,
            Err(crash) => {
                Event::Crashed(format!("the {} engine crashed: {crash}", self.engine.name))
            }
        })
    }

    pub fn tell_shared(&self, texts: &[&String]) {
        self.worker.as_ref().inspect(|worker| worker.send(&texts));
    }

    /// Ends a check that has had the CPU time that its engine allowed.
    pub fn keep_check_limit(&mut self) {
        if self.check.as_ref().is_some_and(|check| check.cost().cpu >= check.limit) {
            self.take_check();
            let _named = self.span.enter();
            self.refuse(Refusal::Rejected(Rejection::Undecided("time limit".into())));
        }
    }

    fn workers(&self) -> impl Iterator<Item = &Worker> {
        self.check.iter().map(|check| check.checking.worker()).chain(&self.worker)
    }

    fn checks(&self) -> Cost {
        let (past, now) =
            (self.past_checks, self.check.as_ref().map(Check::cost).unwrap_or_default());
        Cost { cpu: past.cpu + now.cpu, weighted: past.weighted + now.weighted }
    }

    fn start_check(&mut self, proposal: Proposal, task: Task) -> Result<(), Refusal> {
        let Proposal { text, limit, prospect } = proposal;
        let checking =
            Checking::start(task.stepper, task.question, text, task.plan.limits.deadline)?;
        self.check = Some(Check { checking, limit, prospect });
        Ok(())
    }

    fn take_check(&mut self) -> Option<Check> {
        self.past_checks = self.checks();
        self.check.take()
    }

    /// Lets the engine go on.
    fn refuse(&self, refusal: Refusal) -> Option<Event> {
        let (rejection, event) = match refusal {
            Refusal::Damaged(cause) => (Rejection::Invalid(Condition::Relevance, cause), None),
            Refusal::Rejected(rejection) => (rejection, None),
            Refusal::Crashed(crash) => {
                let failure = format!("the checker crashed: {crash}");
                (Rejection::Undecided(failure.clone()), Some(Event::CheckCrashed(failure)))
            }
        };
        info!("the checker does not accept it: {rejection}");
        self.worker.as_ref().inspect(|worker| worker.send(&rejection));
        event
    }
}

impl Check {
    fn cost(&self) -> Cost {
        let cpu = self.checking.worker().process().cpu_time();
        let is_a_search = self.prospect == Prospect::Doubtful;
        Cost { cpu, weighted: if is_a_search { cpu } else { cpu / SHARE_FACTOR } }
    }
}
