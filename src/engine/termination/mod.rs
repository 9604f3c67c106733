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
use edge::Edge;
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

/// How hard an attempt tries.
#[derive(Clone, Copy)]
struct Effort {
    /// Whether each piece gets invariants of its own.
    strengthens: bool,
    most_phases: usize,
    /// Whether ranks may rest on the limits of the types, which make the solver much slower.
    uses_limits: bool,
}

pub fn search(search: &Search) {
    prove_simply(search, &Invariants::default());
    prove_thoroughly(search, &Invariants::default());
}

/// The attempts that suffice for most programs, given invariants that are known already.
pub fn prove_simply(search: &Search, known: &Invariants) {
    let vocabulary = Vocabulary::of(search.stepper);
    let mut attempts = Attempts { search, vocabulary: &vocabulary, prover: Prover::default() };
    let effort = Effort { strengthens: false, most_phases: 2, uses_limits: false };
    attempts.attempt(known, &[Split::Nothing], effort);
    let effort = Effort { strengthens: true, most_phases: 1, ..effort };
    attempts.attempt(known, &[Split::Nothing, Split::Tests], effort);
}

pub fn prove_thoroughly(search: &Search, known: &Invariants) {
    use Split::*;
    let vocabulary = Vocabulary::of(search.stepper);
    let mut attempts = Attempts { search, vocabulary: &vocabulary, prover: Prover::default() };
    let mut invariants = super::invariants::infer(search, INFERENCE_BUDGET);
    for (&head, &invariant) in &known.at {
        invariants.at.insert(head, invariants.of(Location::Head(head)) & invariant);
    }
    let splits = [Nothing, Tests, Drifts, LaterTests, Signs];
    for (most_phases, uses_limits) in [(2, false), (1, true), (4, true)] {
        let effort = Effort { strengthens: true, most_phases, uses_limits };
        attempts.attempt(&invariants, &splits, effort);
    }
}

struct Attempts<'a> {
    search: &'a Search<'a>,
    vocabulary: &'a Vocabulary<'a>,
    prover: Prover,
}

impl<'a> Attempts<'a> {
    fn attempt(&mut self, invariants: &Invariants, splits: &[Split], effort: Effort) {
        let recipes = splits.iter().map(|&split| self.recipe(invariants, split));
        for recipe in recipes.unique_by(|recipe| recipe.tests.clone()).collect_vec() {
            if let Some(witness) = self.witness(&recipe, effort) {
                self.search.propose(&Certificate::Termination(witness));
            }
        }
    }

    fn witness(&mut self, recipe: &Recipe, effort: Effort) -> Option<Witness> {
        let prover = &mut self.prover;
        let mut partition = Partition::explore(recipe, prover)?;
        if effort.strengthens {
            partition.strengthen(recipe, prover);
        }
        let mut edges = edge::edges(&partition, self.vocabulary, prover).ok()?;
        if !effort.uses_limits {
            edges.iter_mut().for_each(Edge::forget_limits);
        }
        let measures = partition.pieces.iter().map(|piece| self.vocabulary.measures(piece.head));
        let ranks = rank::ranks(&measures.collect_vec(), edges, effort.most_phases, prover)?;
        let pieces = partition.pieces.iter().zip(ranks).map(|(piece, rank)| Piece {
            head: piece.head,
            region: piece.region,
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
        Recipe { vocabulary: self.vocabulary, invariants, tests }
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
