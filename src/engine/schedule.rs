//! Which engines there are, which tasks each takes, and when it starts.

use std::time::Duration;

use super::Search;
use crate::certificate::{Property, Question};
use crate::program::Program;

#[derive(Clone, Copy)]
pub struct Engine {
    pub name: &'static str,
    /// Returns when it has nothing more to try.
    pub search: fn(&Search),
    /// Whether it mostly succeeds at once or never, so that others soon deserve the cores more.
    pub is_sprinter: bool,
    /// Whether `--engine irw` runs it.
    finds_witnesses: bool,
    /// The milliseconds that it waits for cheaper engines, or `None` if it does not take the task.
    delay: fn(Profile) -> Option<u64>,
}

/// What the schedule looks at in a task.
#[derive(Clone, Copy)]
struct Profile {
    /// The question is about reaching an error or an overflow, and not about termination.
    is_reachability: bool,
    is_universal: bool,
    is_recursive: bool,
}

/// Of engines with equal delays, an earlier one starts first.
const ENGINES: &[Engine] = &[
    Engine {
        name: "template",
        search: super::template::search,
        is_sprinter: true,
        finds_witnesses: true,
        delay: |task| task.is_reachability.then_some(if task.is_universal { 0 } else { 1500 }),
    },
    Engine {
        name: "acceleration",
        search: super::acceleration::search,
        is_sprinter: true,
        finds_witnesses: true,
        delay: |task| Some(if task.is_recursive { 100 } else { 0 }),
    },
    Engine {
        name: "simulation",
        search: super::simulation::search,
        is_sprinter: true,
        finds_witnesses: true,
        delay: |task| (task.is_reachability && !task.is_universal).then_some(0),
    },
    Engine {
        name: "summaries",
        search: |search| match search.question.property {
            Property::Termination => super::termination::search(search),
            _ => super::summaries::search(search),
        },
        is_sprinter: false,
        finds_witnesses: false,
        delay: |task| task.is_recursive.then_some(0),
    },
    Engine {
        name: "invariants",
        search: super::invariants::search,
        is_sprinter: false,
        finds_witnesses: false,
        delay: |task| task.is_reachability.then_some(if task.is_recursive { 300 } else { 0 }),
    },
    Engine {
        name: "termination",
        search: super::termination::search,
        is_sprinter: false,
        finds_witnesses: false,
        delay: |task| (!task.is_reachability && !task.is_recursive).then_some(0),
    },
    Engine {
        name: "recurrence",
        search: super::nontermination::search,
        is_sprinter: false,
        finds_witnesses: false,
        delay: |task| (!task.is_reachability).then_some(0),
    },
    Engine {
        name: "unrolling",
        search: super::unrolling::search,
        is_sprinter: false,
        finds_witnesses: true,
        delay: |_| Some(40),
    },
    Engine {
        name: "exhaustion",
        search: super::exhaustion::search,
        is_sprinter: false,
        finds_witnesses: false,
        delay: |_| Some(60),
    },
    Engine {
        name: "spacer",
        search: super::spacer::search,
        is_sprinter: false,
        finds_witnesses: false,
        delay: |task| task.is_reachability.then_some(if task.is_recursive { 2000 } else { 200 }),
    },
];

/// The engines that `--engine` names: `auto`, `irw`, or one engine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Selection(Option<&'static str>);

impl Selection {
    pub fn names() -> impl Iterator<Item = &'static str> {
        ["auto", "irw"].into_iter().chain(ENGINES.iter().map(|engine| engine.name))
    }

    pub fn named(name: &str) -> Option<Selection> {
        let known = Selection::names().find(|known| *known == name)?;
        Some(Selection(Some(known).filter(|&known| known != "auto")))
    }

    /// Whether a bug has to be shown by a witness, never by a replayed run.
    pub fn needs_witness(self) -> bool {
        self.0 == Some("irw")
    }

    /// Its engines that take the task, in order, each with how long it waits unless a core is free.
    pub fn schedule(self, program: &Program, question: Question) -> Vec<(Duration, Engine)> {
        let task = Profile {
            is_reachability: question.property != Property::Termination,
            is_universal: question.universal,
            is_recursive: !program.procedures.is_empty(),
        };
        let is_selected = |engine: &&Engine| match self.0 {
            None => true,
            Some("irw") => engine.finds_witnesses,
            Some(name) => engine.name == name,
        };
        let timed = |engine: &Engine| Some((Duration::from_millis((engine.delay)(task)?), *engine));
        let mut schedule: Vec<_> = ENGINES.iter().filter(is_selected).filter_map(timed).collect();
        schedule.sort_by_key(|(delay, _)| *delay);
        schedule
    }
}
