//! Gives the cores to the engines in turns, by weighted fair queueing on CPU time.
//!
//! An engine's virtual time is its delay in the schedule plus the CPU time that it has had. At each
//! tick those with the least get the cores, and the rest are paused. With two cores and the delays
//! 0, 0, 0 and 20 ms, three engines take turns until each has had 20 ms, and then all four do.
//! Nothing is accounted in wall time, so a loaded machine runs the same schedule more slowly.

use std::collections::BTreeMap;
use std::mem::discriminant;
use std::time::{Duration, Instant};

use itertools::Itertools;
use tracing::info;

use super::member::{Event, Member};
use super::preparation::Preparation;
use super::schedule::{Entry, time_scale};
use super::{Outcome, Progress, Solved, StopReason, Task};
use crate::certificate::Certificate;
use crate::engine::Note;
use crate::process::Worker;
use crate::process::usage::{self, Process};

/// Ticks are short at first, so that an easy task waits little for its engine, and longer later, so
/// that few caches are lost to a switch.
const SHORTEST_TICK: Duration = Duration::from_millis(3);
const LONGEST_TICK: Duration = Duration::from_millis(40);
const TICKS_SO_FAR: u32 = 16;
/// An enclosure with counters is hard on readers and validators. It stands only once the engines
/// that find plain invariants have had this much CPU time, in which they solve most easy tasks.
const TIME_FOR_A_PLAIN_PROOF: Duration = Duration::from_millis(30);
/// The CPU time of an engine's head start.
const HEAD_START: Duration = Duration::from_millis(3);
/// Most searches end within this CPU time. For so long a core stays idle rather than go to an engine
/// that is not yet due, which would mostly waste it.
const EARLY: Duration = Duration::from_millis(400);
/// An engine is due while its virtual time is at most so far ahead of the least.
const DUE: Duration = Duration::from_millis(5);

pub(super) struct Scheduler<'a> {
    task: Task<'a>,
    cores: usize,
    started: Instant,
    /// In the schedule's order. One that has finished is removed.
    members: Vec<Member>,
    /// `None` once it is done.
    preparation: Option<Preparation<'a>>,
    /// The latest invariants that each engine has shared.
    shared: BTreeMap<&'static str, String>,
    notes: Vec<(&'static str, Note)>,
    failures: Vec<String>,
    /// The result if no member adds to it.
    result: Result<Solved, StopReason>,
}

impl<'a> Scheduler<'a> {
    pub fn new(task: Task<'a>, engines: Vec<Entry>, cores: usize) -> Self {
        let stop = if engines.is_empty() { StopReason::NoEngine } else { StopReason::Exhausted };
        Scheduler {
            task,
            cores,
            started: Instant::now(),
            members: engines.into_iter().map(Member::new).collect(),
            preparation: Some(Preparation::new(task.stepper)),
            shared: BTreeMap::new(),
            notes: Vec::new(),
            failures: Vec::new(),
            result: Err(stop),
        }
    }

    pub fn run(mut self, show: &mut dyn FnMut(&Progress)) -> Outcome {
        info!("{} engines take turns on {} cores", self.members.len(), self.cores);
        self.give_head_starts();
        while !self.members.is_empty() && self.is_in_time() {
            let tick = (self.started.elapsed() / TICKS_SO_FAR).clamp(SHORTEST_TICK, LONGEST_TICK);
            self.assign_cores();
            self.work_until(Instant::now() + tick);
            self.members.iter_mut().for_each(Member::keep_check_limit);
            self.keep_memory_limit();
            self.dismiss_if_solved();
            let started = self.members.iter().filter(|member| member.active().is_some());
            let running = started.map(|member| member.engine.name).collect();
            show(&Progress { cpu_time: self.cpu_time(), running, notes: &self.notes });
        }
        if !self.members.is_empty() {
            self.result = self.result.or(Err(StopReason::TimeLimit));
            self.members.iter().for_each(|member| member.end("is out of time"));
        }
        Outcome {
            result: self.result,
            notes: self.notes,
            failures: self.failures.into_iter().unique().collect(),
        }
    }

    /// The quick engines go first, one at a time, so that an easy task never waits for the solver.
    fn give_head_starts(&mut self) {
        let is_owed = |member: &Member| {
            let allowed = if member.is_checking() { LONGEST_TICK / 2 } else { HEAD_START };
            member.has_head_start && member.cpu_time() < allowed
        };
        while self.result.is_err()
            && self.is_in_time()
            && let Some(index) = self.members.iter().position(is_owed)
        {
            self.run_only(&[index]);
            self.listen(HEAD_START / 3);
        }
        self.dismiss_if_solved();
    }

    fn cpu_time(&self) -> Duration {
        let workers = self.members.iter().flat_map(Member::processes).map(Process::cpu_time);
        usage::own_cpu_time() + workers.sum()
    }

    fn is_in_time(&self) -> bool {
        let limits = self.task.plan.limits;
        Instant::now() < limits.deadline && self.cpu_time() < limits.cpu
    }

    fn assign_cores(&mut self) {
        let is_prepared = self.preparation.is_none();
        let can_run = |member: &Member| {
            is_prepared || !member.engine.needs_steps || member.active().is_some()
        };
        let (members, scale) = (&self.members, time_scale(self.task.stepper.program));
        let queue =
            members.iter().positions(can_run).map(|at| (members[at].virtual_time(scale), at));
        let mut queue = queue.sorted().collect_vec();
        if self.cpu_time() < EARLY {
            let preparation = self.preparation.as_ref().map(Preparation::cpu_time);
            let least = queue.first().map(|&(time, _)| time).into_iter().chain(preparation).min();
            queue.retain(|&(time, _)| Some(time.saturating_sub(DUE)) <= least);
        }
        let cores = if is_prepared { self.cores } else { (self.cores - 1).max(1) };
        self.run_only(&queue.iter().take(cores).map(|&(_, index)| index).collect_vec());
    }

    fn run_only(&mut self, chosen: &[usize]) {
        let others = (0..self.members.len()).filter(|index| !chosen.contains(index));
        others.for_each(|index| self.members[index].pause());
        let mut failed = Vec::new();
        for &index in chosen {
            let member = &mut self.members[index];
            if let Err(error) = member.resume(self.task) {
                let name = member.engine.name;
                self.failures.push(format!("the {name} engine did not start: {error}"));
                failed.push(name);
            }
        }
        self.members.retain(|member| !failed.contains(&member.engine.name));
    }

    /// Returns early when there is reason to assign the cores anew.
    fn work_until(&mut self, end: Instant) {
        match self.preparation.as_mut().map(|preparation| preparation.advance(end)) {
            Some(true) => self.preparation = None,
            Some(false) => {}
            None => return self.listen(end.saturating_duration_since(Instant::now())),
        }
        self.listen(Duration::ZERO);
    }

    /// Takes messages for that long, or until one changes which workers there are.
    fn listen(&mut self, time: Duration) {
        let end = Instant::now() + time;
        loop {
            let members = self.members.iter().enumerate();
            let (indices, active): (Vec<usize>, Vec<&Worker>) =
                members.filter_map(|(index, member)| Some((index, member.active()?))).unzip();
            let left = end.saturating_duration_since(Instant::now());
            let Some(ready) = Worker::first_ready(&active, left) else { return };
            let Some(event) = self.members[indices[ready]].hear(self.task) else { return };
            let before = self.members.len();
            self.handle(indices[ready], event);
            if self.members.len() < before || left.is_zero() {
                return;
            }
        }
    }

    fn handle(&mut self, index: usize, event: Event) {
        let engine = self.members[index].engine.name;
        match event {
            Event::Accepted(accepted) => {
                self.members.remove(index).end("has succeeded");
                self.result = Ok(Solved { accepted: *accepted, engine });
            }
            Event::Noted(note) => self.note(engine, note),
            Event::Shared(text) => drop(self.shared.insert(engine, text)),
            Event::AskedForShared => {
                let others = self.shared.iter().filter(|(author, _)| **author != engine);
                self.members[index].tell_shared(&others.map(|(_, text)| text).collect_vec());
            }
            Event::Finished => self.members.remove(index).end("has nothing more to try"),
            Event::CheckCrashed(failure) => self.failures.push(failure),
            Event::Crashed(failure) => {
                info!("{failure}");
                self.members.remove(index).end("has crashed");
                self.failures.push(failure);
            }
        }
    }

    fn note(&mut self, engine: &'static str, note: Note) {
        let is_cumulative = matches!(note, Note::Undefined(..));
        self.notes.retain(|(author, old)| {
            let is_outdated =
                *author == engine && discriminant(old) == discriminant(&note) && !is_cumulative;
            !is_outdated && *old != note
        });
        self.notes.push((engine, note));
    }

    /// Once there is a proof, keeps only the members that may still find a plainer one.
    fn dismiss_if_solved(&mut self) {
        let Ok(solved) = &self.result else { return };
        let has_counters = matches!(
            solved.accepted.certificate(),
            Certificate::Enclosure(enclosure) if !enclosure.counters.is_empty()
        );
        let is_needless = |member: &mut Member| {
            // A plain proof that was found in time gets as long again for its check.
            let allowed = TIME_FOR_A_PLAIN_PROOF * if member.is_checking() { 2 } else { 1 };
            !(has_counters && member.engine.finds_plain_invariants && member.cpu_time() < allowed)
        };
        let dismissed = self.members.extract_if(.., is_needless).collect_vec();
        dismissed.iter().for_each(|member| member.end("is no longer needed"));
    }

    /// Drops the largest member while there is still a tenth to spare, since it grows between ticks.
    fn keep_memory_limit(&mut self) {
        let exceeds = |bytes: fn(Process) -> u64| {
            let processes = self.members.iter().flat_map(Member::processes);
            let total: u64 = processes.chain([Process::this()]).map(bytes).sum();
            total > self.task.plan.limits.memory / 10 * 9
        };
        // The first sum is never the smaller one, and far cheaper.
        if !exceeds(Process::resident_bytes) || !exceeds(Process::proportional_bytes) {
            return;
        }
        let bytes =
            |member: &Member| member.processes().map(Process::proportional_bytes).sum::<u64>();
        if let Some(largest) = self.members.iter().map(bytes).position_max() {
            self.members.remove(largest).end("is dropped for its memory");
            if self.result.is_err() {
                self.result = Err(StopReason::MemoryLimit);
            }
        }
    }
}
