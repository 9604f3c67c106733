//! Witnesses: a strategy, the regions that it stays in, and a rank.

use std::collections::BTreeMap;

use super::ghost::{Fold, within_range};
use crate::algebra::Integer;
use crate::logic::{State, Stepper, Substitution, Term};
use crate::program::{InputId, LoopId};

/// Its terms speak of the variables that are live at their loop head, and of the counters.
#[derive(Clone, Default)]
pub struct Witness {
    /// Auxiliary symbols of `Domain::INTEGER`, named unlike any variable. They start at zero.
    pub counters: Vec<Term>,
    /// Auxiliary numbers and arrays, named like counters. They start with any value of their domain,
    /// which is not empty. Only an enclosure has any.
    pub ghosts: Vec<Term>,
    /// The step from the program's start.
    pub start: Move,
    pub pieces: Vec<Piece>,
    pub advice: Advice,
}

/// An index into [`Witness::pieces`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PieceId(pub usize);

/// Some of the states at a loop head, and how to go on from them.
#[derive(Clone)]
pub struct Piece {
    pub head: LoopId,
    pub region: Term,
    /// Lexicographic, and padded with zeros. At each step some component is not negative before
    /// and falls by at least 1, while those to its left do not rise.
    pub rank: Vec<Term>,
    pub next: Move,
}

/// How to take a step.
#[derive(Clone, Default)]
pub struct Move {
    /// A value for inputs, in the state before the step; for an array, that of every cell. The
    /// step must succeed for all values of the inputs that have none.
    pub choices: BTreeMap<InputId, Term>,
    /// New values for counters and ghosts, in the state before the step and its inputs. The rest keep
    /// theirs.
    pub counters: BTreeMap<Term, Term>,
    /// New values for ghost arrays. Where a fold applies, the array's entry in `counters` does not.
    pub folds: BTreeMap<Term, Fold>,
    /// The pieces that the step may lead to, or `None` for any. Naming few makes checking fast.
    pub successors: Option<Vec<PieceId>>,
}

/// What a report and a harness need to know of a run too long to carry out. It is no part of the
/// proof, and the checker ignores it.
#[derive(Clone, Default)]
pub struct Advice {
    /// How often the run passes a loop head.
    pub steps: Option<Integer>,
    /// The same for each head apart, or else empty.
    pub turns: BTreeMap<LoopId, Integer>,
    /// The results of the run's calls of input functions, in order.
    pub script: Option<Vec<Script>>,
}

/// Its terms speak only of the indices of the repetitions around them.
#[derive(Clone)]
pub enum Script {
    Value(Term),
    /// The body, for each value of the index (a symbol of `Domain::INTEGER`) from 0 to `times` − 1.
    Repeat {
        index: Term,
        times: Term,
        body: Vec<Script>,
    },
}

impl Advice {
    pub fn new(turns: Option<BTreeMap<LoopId, Integer>>, script: Option<Vec<Script>>) -> Advice {
        let steps = turns.as_ref().map(|turns| turns.values().sum());
        Advice { steps, turns: turns.unwrap_or_default(), script }
    }
}

impl Witness {
    /// The pieces at a loop head that a move may lead to.
    pub fn successors(&self, from: &Move, head: LoopId) -> impl Iterator<Item = (PieceId, &Piece)> {
        let pieces = self.pieces.iter().enumerate().map(|(index, piece)| (PieceId(index), piece));
        pieces.filter(move |(id, piece)| {
            piece.head == head && from.successors.as_ref().is_none_or(|named| named.contains(id))
        })
    }
}

impl Move {
    /// The input's value in this step: the choice, or else its own symbol.
    pub fn value_of(&self, input: InputId, stepper: &Stepper) -> Term {
        let symbol = stepper.input(input);
        match self.choices.get(&input) {
            Some(value) if symbol.is_array() => value.uniform(),
            Some(value) => *value,
            None => symbol,
        }
    }

    /// What turns a term about the state after this step into one about the state before.
    pub fn substitution(&self, arrived: &State, stepper: &Stepper) -> Substitution {
        let inputs = self.choices.keys().map(|&id| (stepper.input(id), self.value_of(id, stepper)));
        let mut chosen: Substitution = inputs.collect();
        let updates = self.counters.iter();
        let mut updates: BTreeMap<Term, Term> =
            updates.map(|(&old, &new)| (old, within_range(chosen.apply(new), old))).collect();
        for (&ghost, fold) in &self.folds {
            let value = updates.entry(ghost).or_insert(ghost);
            *value = fold.when.choose(fold.result(), *value);
        }
        arrived.iter().map(|(&id, &value)| (stepper.variable(id), value)).chain(updates).collect()
    }

    /// What is known of the symbols that [`Self::substitution`] brings in for folds.
    pub fn definitions(&self) -> Term {
        Term::all(self.folds.iter().map(|(&ghost, fold)| fold.definition(ghost)))
    }
}
