//! Proves that every run ends, by lexicographic ranking functions.
//!
//! `while (x != 0) x += x > 0 ? -1 : 1;` has no linear rank. Split by its tests it has two pieces:
//! `x > 0` with the rank `x`, and `x < 0` with `-x`.
//!
//! An attempt splits the states into pieces, links them by polyhedral edges, and ranks that graph.
//! The first has one piece for each loop and no invariants; later ones know more and split finer.

mod edge;
mod partition;
mod rank;

use itertools::Itertools;

use super::Search;
use crate::analysis::clauses::{self, Facts};
use crate::analysis::inference::{Inference, Stage};
use crate::analysis::predicates::Predicates;
use crate::analysis::prover::Prover;
use crate::analysis::summaries::Summariser;
use crate::certificate::{Certificate, Invariants, Move, Piece, Witness};
use crate::logic::{Location, Stepper, Term};
use crate::program::LoopId;
use crate::smt::{Budget, Effort};
use crate::system::MOST_TRANSITIONS;
use edge::Edge;
use partition::{Abstraction, Partition};

/// The most edges for an attempt, while cheaper things are left to try.
const FEW_EDGES: usize = 400;
/// For each stage of invariants. Ranks rest on simple ones, which come quickly or not at all.
const INFERENCE_EFFORT: Effort = Effort::nominal_ms(1000);

/// What the states at a loop head are split by.
#[derive(Clone, Copy, Debug)]
enum Split {
    Nothing,
    /// The tests of the next step.
    Tests,
    /// Those, and whether the numbers that they compare rise or fall.
    Drifts,
}

/// How hard an attempt tries.
#[derive(Clone, Copy, Debug)]
struct Options {
    /// Whether each piece gets invariants of its own.
    strengthens: bool,
    most_phases: usize,
    most_edges: usize,
    /// Whether ranks may rest on the limits of the types, which make the solver much slower.
    uses_limits: bool,
}

pub fn search(search: &Search) {
    if search.program.procedures.is_empty() {
        let propose = &|proof| _ = search.propose(&proof);
        let attempts = Attempts::new(search.stepper, Invariants::default(), propose);
        attempts.simple();
        return attempts.thorough(search);
    }
    let Some(summariser) = Summariser::of(search.stepper, search.question) else { return };
    let with_summaries = |facts: &Facts, is_thorough: bool| {
        let Some(summarised) = summariser.summarise(facts) else { return };
        let (stepper, known) = (Stepper::new(&summarised.program), summarised.invariants.clone());
        let propose = &|proof| _ = search.propose(&summarised.lift(proof));
        let attempts = Attempts::new(&stepper, known, propose);
        attempts.simple();
        if is_thorough {
            attempts.thorough(search);
        }
    };
    // Most recursions end whatever their calls return.
    with_summaries(&summariser.clauses().facts, false);
    with_summaries(&summariser.infer(true).facts, true);
}

struct Attempts<'a> {
    predicates: Predicates<'a>,
    invariants: Invariants,
    propose: &'a dyn Fn(Certificate),
}

impl<'a> Attempts<'a> {
    fn new(stepper: &'a Stepper, invariants: Invariants, propose: &'a dyn Fn(Certificate)) -> Self {
        Attempts { predicates: Predicates::of(stepper), invariants, propose }
    }

    /// Those that suffice for most programs.
    fn simple(&self) {
        let prover = &mut Prover::default();
        let options = Options {
            strengthens: false,
            most_phases: 2,
            most_edges: FEW_EDGES,
            uses_limits: false,
        };
        self.attempt(&[Split::Nothing], options, prover);
        let options = Options { strengthens: true, most_phases: 1, ..options };
        self.attempt(&[Split::Nothing, Split::Tests], options, prover);
    }

    fn thorough(mut self, search: &Search) {
        use Split::*;
        let mut inference = Inference::new(self.predicates.stepper, search.question);
        inference.advance(Stage::Linear, INFERENCE_EFFORT);
        inference.advance(Stage::Relations, INFERENCE_EFFORT);
        for (head, found) in clauses::invariants(inference.facts()).at {
            self.invariants.at.insert(head, self.invariants.of(Location::Head(head)) & found);
        }
        let prover = &mut Prover::default();
        for (most_phases, most_edges, uses_limits) in
            [(2, FEW_EDGES, false), (1, FEW_EDGES, true), (4, MOST_TRANSITIONS, true)]
        {
            let options = Options { strengthens: true, most_phases, most_edges, uses_limits };
            self.attempt(&[Nothing, Tests, Drifts], options, prover);
        }
    }

    fn attempt(&self, splits: &[Split], options: Options, prover: &mut Prover) {
        let Attempts { predicates, invariants, propose } = self;
        let tests = |split| {
            predicates.stepper.program.loop_ids().map(|head| self.tests(head, split)).collect_vec()
        };
        let splits = splits.iter().map(|&split| (split, tests(split)));
        for (split, tests) in splits.unique_by(|(_, tests)| tests.clone()) {
            let cost = Budget::unlimited();
            let witness =
                self.witness(&Abstraction { predicates, invariants, tests }, options, prover);
            tracing::info!("pieces by {split:?}, {options:?}: effort {}", cost.spent());
            witness.map(Certificate::Termination).map(propose);
        }
    }

    fn witness(
        &self,
        abstraction: &Abstraction,
        options: Options,
        prover: &mut Prover,
    ) -> Option<Witness> {
        let mut partition = Partition::explore(abstraction, prover)?;
        if options.strengthens {
            partition.strengthen(abstraction, prover);
        }
        let mut edges =
            edge::edges(&partition, &self.predicates, prover, options.most_edges).ok()?;
        if !options.uses_limits {
            edges.iter_mut().for_each(Edge::forget_limits);
        }
        let measures = partition.pieces.iter().map(|piece| self.predicates.measures(piece.head));
        let ranks = rank::ranks(&measures.collect_vec(), edges, options.most_phases, prover)?;
        let pieces = partition.pieces.iter().zip(ranks).map(|(piece, rank)| Piece {
            head: piece.head,
            region: piece.region,
            rank,
            next: Move::default(),
        });
        let pieces = pieces.filter(|piece| !piece.region.is_false()).collect();
        Some(Witness { pieces, ..Witness::default() })
    }

    fn tests(&self, head: LoopId, split: Split) -> Vec<Term> {
        let tests = self.predicates.tests(head).iter().copied();
        match split {
            Split::Nothing => Vec::new(),
            Split::Tests => tests.collect(),
            Split::Drifts => tests.chain(self.predicates.drifts(head)).unique().collect(),
        }
    }
}
