//! Which engines there are, which questions each takes, and when it starts.

use std::time::Duration;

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

/// The cheapest first.
const ENGINES: &[Engine] = &[];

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
