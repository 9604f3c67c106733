//! Proves that every run ends.
//!
//! An attempt splits the states into pieces, links them by polyhedral edges, and ranks that graph.
//! The first has one piece for each loop and no invariants; later ones know more and split finer.

mod edge;
mod partition;
mod rank;

use std::time::Duration;

use itertools::Itertools;

use super::Search;
use super::prover::Prover;
use super::vocabulary::Vocabulary;
use crate::certificate::{Certificate, Invariants, Move, Piece, Witness};
use crate::logic::{Location, Term};
use crate::program::LoopId;
use partition::{Partition, Recipe};

const INFERENCE_BUDGET: Duration = Duration::from_millis(600);

/// What the states at a loop head are split by.
#[derive(Clone, Copy)]
enum Split {
    Nothing,
    /// The tests of the next step.
    Tests,
    /// Those, and whether the numbers that they compare rise or fall.
    Drifts,
    /// The tests of the next two steps.
    LaterTests,
    /// The tests, and the signs of all measures.
    Signs,
}

pub fn search(search: &Search) {
    if search.program.procedures.is_empty() {
        prove(search, &Invariants::default());
    }
}

/// Searches with invariants that are known already.
pub fn prove(search: &Search, known: &Invariants) {
    let vocabulary = Vocabulary::of(search.stepper);
    let mut attempts = Attempts { search, vocabulary: &vocabulary, prover: Prover::new() };
    attempts.attempt(&attempts.recipe(known, Split::Nothing), false);
    attempts.attempt_each(known, &[Split::Nothing, Split::Tests]);
    let mut invariants = super::invariants::infer(search, INFERENCE_BUDGET);
    for (&head, &invariant) in &known.at {
        invariants.at.insert(head, invariants.of(Location::Head(head)) & invariant);
    }
    use Split::*;
    attempts.attempt_each(&invariants, &[Nothing, Tests, Drifts, LaterTests, Signs]);
}

struct Attempts<'a> {
    search: &'a Search<'a>,
    vocabulary: &'a Vocabulary<'a>,
    prover: Prover,
}

impl<'a> Attempts<'a> {
    fn attempt_each(&mut self, invariants: &Invariants, splits: &[Split]) {
        let recipes = splits.iter().map(|&split| self.recipe(invariants, split));
        for recipe in recipes.unique_by(|recipe| recipe.tests.clone()).collect_vec() {
            self.attempt(&recipe, true);
        }
    }

    fn attempt(&mut self, recipe: &Recipe, strengthens: bool) {
        if let Some(witness) = self.witness(recipe, strengthens) {
            self.search.propose(&Certificate::Termination(witness));
        }
    }

    fn witness(&mut self, recipe: &Recipe, strengthens: bool) -> Option<Witness> {
        let prover = &mut self.prover;
        let mut partition = Partition::explore(recipe, prover)?;
        if strengthens {
            partition.strengthen(recipe, prover);
        }
        let edges = edge::edges(&partition, recipe.stepper, self.vocabulary, prover).ok()?;
        let measures = partition.pieces.iter().map(|piece| self.vocabulary.measures(piece.head));
        let ranks = rank::ranks(&measures.collect_vec(), edges, prover)?;
        let pieces = partition.pieces.iter().zip(ranks).map(|(piece, rank)| Piece {
            head: piece.head,
            region: piece.region(),
            rank,
            next: Move::default(),
        });
        let pieces = pieces.filter(|piece| !piece.region.is_false()).collect();
        Some(Witness { pieces, ..Witness::default() })
    }

    fn recipe<'b>(&self, invariants: &'b Invariants, split: Split) -> Recipe<'b>
    where
        'a: 'b,
    {
        let tests = self.search.program.loop_ids().map(|head| self.tests(head, split)).collect();
        Recipe { stepper: self.search.stepper, vocabulary: self.vocabulary, invariants, tests }
    }

    fn tests(&self, head: LoopId, split: Split) -> Vec<Term> {
        let vocabulary = self.vocabulary;
        let further = match split {
            Split::Nothing => return Vec::new(),
            Split::Tests => Vec::new(),
            Split::Drifts => vocabulary.drifts(head),
            Split::LaterTests => vocabulary.later_tests(head),
            Split::Signs => {
                vocabulary.measures(head).iter().map(|measure| measure.equals(0)).collect()
            }
        };
        vocabulary.tests(head).iter().copied().chain(further).unique().collect()
    }
}
