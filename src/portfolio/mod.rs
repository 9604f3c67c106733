//! Runs engines side by side, each in a process of its own, until the checker accepts a certificate.
//!
//! The first engine of the schedule has a short head start. The others follow in order: at once
//! while a core is free, and otherwise after their delay. From then on the operating system shares
//! the cores, so none is starved.

mod entrant;

use std::collections::VecDeque;
use std::fmt;
use std::mem::discriminant;
use std::time::{Duration, Instant};

use crate::certificate::{Accepted, Question};
use crate::engine::{Engine, Note, Selection, Settings};
use crate::logic::Stepper;
use crate::smt;
use crate::worker::Worker;
use entrant::{Entrant, Event};

/// How often memory and the clock are looked at.
const TICK: Duration = Duration::from_millis(20);
/// Most bugs are found in this time, which is less than it takes to start the solver.
const HEAD_START: Duration = Duration::from_millis(3);

#[derive(Clone)]
pub struct Plan {
    pub selection: Selection,
    pub settings: Settings,
    pub deadline: Instant,
    /// In bytes, for all workers together.
    pub memory: u64,
}

pub struct Outcome {
    pub result: Result<Solved, StopReason>,
    /// What each engine learned on the way.
    pub notes: Vec<(&'static str, Note)>,
}

pub struct Solved {
    pub accepted: Accepted,
    pub engine: &'static str,
}

/// Why there is no verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StopReason {
    TimeLimit,
    MemoryLimit,
    /// Every engine has tried all that it knows.
    Exhausted,
    /// None of the selected engines takes the question.
    NoEngine,
}

/// The state of a search that is under way.
pub struct Progress<'a> {
    /// The names of the engines at work.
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

struct Race<'a> {
    task: Task<'a>,
    started: Instant,
    waiting: VecDeque<(Duration, Engine)>,
    entrants: Vec<Entrant>,
    notes: Vec<(&'static str, Note)>,
    /// The reason to give if all engines stop before the deadline.
    early_stop: StopReason,
}

pub fn run<'a>(
    stepper: &'a Stepper<'a>,
    question: Question,
    plan: &'a Plan,
    show: &mut dyn FnMut(&Progress),
) -> Outcome {
    let waiting = VecDeque::from(plan.selection.schedule(stepper.program, question));
    let early_stop = if waiting.is_empty() { StopReason::NoEngine } else { StopReason::Exhausted };
    let task = Task { stepper, question, plan };
    let mut race = Race {
        task,
        started: Instant::now(),
        waiting,
        entrants: Vec::new(),
        notes: Vec::new(),
        early_stop,
    };
    let result = race.run(show);
    race.entrants.iter().flat_map(Entrant::workers).for_each(Worker::kill);
    Outcome { result, notes: race.notes }
}

impl Race<'_> {
    fn run(&mut self, show: &mut dyn FnMut(&Progress)) -> Result<Solved, StopReason> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let mut next_tick = self.started + HEAD_START;
        let mut is_warm = false;
        self.start_next();
        while Instant::now() < self.task.plan.deadline {
            let is_checking = self.entrants.iter().any(Entrant::is_checking);
            let has_head_start =
                self.started.elapsed() < if is_checking { TICK } else { HEAD_START };
            if !has_head_start || self.entrants.is_empty() {
                if !std::mem::replace(&mut is_warm, true) {
                    smt::warm_up();
                }
                self.start_engines(cores);
            }
            if self.entrants.is_empty() {
                return Err(self.early_stop);
            }
            let awaited: Vec<&Worker> = self.entrants.iter().map(Entrant::awaited).collect();
            let ready =
                Worker::first_ready(&awaited, next_tick.saturating_duration_since(Instant::now()));
            if let Some(index) =
                ready.or_else(|| self.entrants.iter().position(Entrant::is_overdue))
                && let Some(solved) = self.hear(index)
            {
                return Ok(solved);
            }
            if Instant::now() >= next_tick {
                next_tick = Instant::now() + TICK;
                self.keep_memory_cap();
                self.entrants.iter_mut().for_each(Entrant::end_sprint_if_due);
                let running = self.entrants.iter().map(|entrant| entrant.name).collect();
                show(&Progress { running, notes: &self.notes });
            }
        }
        Err(StopReason::TimeLimit)
    }

    fn start_engines(&mut self, cores: usize) {
        while let Some(&(delay, _)) = self.waiting.front()
            && (self.entrants.len() < cores || delay <= self.started.elapsed())
        {
            self.start_next();
        }
    }

    fn start_next(&mut self) {
        let Some((_, engine)) = self.waiting.pop_front() else { return };
        match Entrant::start(engine, self.task) {
            Ok(entrant) => self.entrants.push(entrant),
            Err(error) => {
                self.note(engine.name, Note::Finding(format!("it did not start: {error}")))
            }
        }
    }

    fn hear(&mut self, index: usize) -> Option<Solved> {
        let engine = self.entrants[index].name;
        match self.entrants[index].hear(self.task)? {
            Event::Accepted(accepted) => return Some(Solved { accepted: *accepted, engine }),
            Event::Noted(note) => self.note(engine, note),
            Event::Finished => drop(self.entrants.remove(index)),
            Event::Crashed => {
                self.entrants.remove(index);
                self.note(engine, Note::Finding(format!("the {engine} engine crashed")));
            }
        }
        None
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

    /// Drops the greediest engine while there is still a tenth to spare, since it grows between ticks.
    fn keep_memory_cap(&mut self) {
        let bytes = |entrant: &Entrant| entrant.workers().map(Worker::resident_bytes).sum::<u64>();
        let sizes: Vec<u64> = self.entrants.iter().map(bytes).collect();
        if sizes.iter().sum::<u64>() > self.task.plan.memory / 10 * 9
            && let Some(greediest) = (0..sizes.len()).max_by_key(|&index| sizes[index])
        {
            self.entrants.remove(greediest);
            self.early_stop = StopReason::MemoryLimit;
        }
    }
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
