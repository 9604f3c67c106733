//! Which engines there are, which questions each takes, and when it starts.

use std::time::Duration;

use itertools::Itertools;

use super::Search;
use crate::certificate::{Property, Question};

#[derive(Clone, Copy)]
pub struct Engine {
    pub name: &'static str,
    /// Returns when it has nothing more to try.
    pub search: fn(&Search),
    pub answers: fn(Question) -> bool,
    /// Whether `--engine irw` runs it.
    pub finds_witnesses: bool,
    /// How long it waits for cheaper engines, unless a core is free.
    pub delay: Duration,
}

/// In the order of their delays.
const ENGINES: &[Engine] = &[
    Engine {
        name: "template",
        search: super::template::search,
        answers: |question| is_reachability(question) && question.universal,
        finds_witnesses: true,
        delay: Duration::ZERO,
    },
    Engine {
        name: "acceleration",
        search: super::acceleration::search,
        answers: |_| true,
        finds_witnesses: true,
        delay: Duration::ZERO,
    },
    Engine {
        name: "simulation",
        search: super::simulation::search,
        answers: is_existential,
        finds_witnesses: true,
        delay: Duration::ZERO,
    },
    Engine {
        name: "invariants",
        search: super::invariants::search,
        answers: is_reachability,
        finds_witnesses: false,
        delay: Duration::ZERO,
    },
    Engine {
        name: "termination",
        search: super::termination::search,
        answers: |question| !is_reachability(question),
        finds_witnesses: false,
        delay: Duration::ZERO,
    },
    Engine {
        name: "recurrence",
        search: super::recurrence::search,
        answers: |question| !is_reachability(question),
        finds_witnesses: false,
        delay: Duration::ZERO,
    },
    Engine {
        name: "summaries",
        search: super::summaries::search,
        answers: |_| true,
        finds_witnesses: false,
        delay: Duration::ZERO,
    },
    Engine {
        name: "unrolling",
        search: super::unrolling::search,
        answers: |_| true,
        finds_witnesses: true,
        delay: Duration::from_millis(40),
    },
    Engine {
        name: "exhaustion",
        search: super::exhaustion::search,
        answers: |_| true,
        finds_witnesses: false,
        delay: Duration::from_millis(60),
    },
    Engine {
        name: "spacer",
        search: super::spacer::search,
        answers: is_reachability,
        finds_witnesses: false,
        delay: Duration::from_millis(200),
    },
    Engine {
        name: "template",
        search: super::template::search,
        answers: is_existential,
        finds_witnesses: true,
        delay: Duration::from_millis(1500),
    },
];

/// The engines that `--engine` names: `auto`, `irw`, or one engine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Selection(Option<&'static str>);

impl Selection {
    pub fn names() -> impl Iterator<Item = &'static str> {
        ["auto", "irw"].into_iter().chain(ENGINES.iter().map(|engine| engine.name)).unique()
    }

    pub fn named(name: &str) -> Option<Selection> {
        let known = Selection::names().find(|known| *known == name)?;
        Some(Selection(Some(known).filter(|&known| known != "auto")))
    }

    /// Whether a bug has to be shown by a witness, never by a replayed run.
    pub fn needs_witness(self) -> bool {
        self.0 == Some("irw")
    }

    pub fn engines(self, question: Question) -> Vec<Engine> {
        let is_selected = |engine: &&Engine| match self.0 {
            None => true,
            Some("irw") => engine.finds_witnesses,
            Some(name) => engine.name == name,
        };
        ENGINES
            .iter()
            .filter(is_selected)
            .filter(|engine| (engine.answers)(question))
            .copied()
            .collect()
    }
}

/// Whether the question is about reaching an error or an overflow.
fn is_reachability(question: Question) -> bool {
    question.property != Property::Termination
}

/// Whether one run that reaches the violation answers the question.
fn is_existential(question: Question) -> bool {
    is_reachability(question) && !question.universal
}
