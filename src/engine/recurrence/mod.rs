//! Finds a run that never ends.
//!
//! It takes long runs, from random inputs and from the solver, and guesses where each begins to
//! repeat itself. The states from there on suggest regions, which are cut down to what the run's
//! own choices never leave. A run that repeats itself too late for that is left to `trap`.

mod closure;
mod lasso;
mod trace;
mod trap;

use std::collections::BTreeMap;
use std::time::Duration;

use fastrand::Rng;
use itertools::Itertools;

use super::Search;
use super::prover::Prover;
use super::samples::Dice;
use super::vocabulary::Vocabulary;
use crate::certificate::Certificate;
use crate::program::interpreter::Oracle;
use crate::program::{Input, InputId, Value};
use lasso::Lassos;
use trace::{Fate, Folding, Trace, Tracer};

/// For each round: how many random runs it makes, and the longest cycle that the solver looks for.
const ROUNDS: [(usize, usize); 4] = [(24, 1), (100, 3), (400, 6), (1000, 12)];
/// How many of a round's random runs are tried, of each kind: those that come back to a state, and
/// those that only go on for long.
const MOST_ATTEMPTS: usize = 3;
/// A round stops making random runs when it has so many of these two kinds.
const MOST_PROMISING: usize = 10;
const TRAP_BUDGET: Duration = Duration::from_secs(2);
const MODESTY: [f32; 4] = [1.0, 1.0, 0.8, 0.4];

pub fn search(search: &Search) {
    let vocabulary = Vocabulary::of(search.stepper);
    let mut finder = Finder {
        search,
        vocabulary: &vocabulary,
        tracer: Tracer::new(&vocabulary),
        prover: Prover::default(),
        random: Rng::with_seed(0),
        suspects: Vec::new(),
    };
    if search.program.inputs.is_empty() {
        finder.try_random_runs(1);
        return finder.try_to_trap(search.time_left());
    }
    let mut lassos = Lassos::new(&vocabulary);
    for (runs, period) in ROUNDS {
        finder.try_random_runs(runs);
        finder.try_extreme_runs(runs / 4);
        for lasso in lassos.up_to(period) {
            let trace = finder.tracer.trace(&mut |step, input| lasso.value(step, input));
            finder.try_foldings(&trace, trace.first_return.into_iter().chain(trace.foldings()));
        }
        finder.try_to_trap(TRAP_BUDGET);
    }
}

struct Finder<'a> {
    search: &'a Search<'a>,
    vocabulary: &'a Vocabulary<'a>,
    tracer: Tracer<'a>,
    prover: Prover,
    random: Rng,
    /// The latest choices of long runs that no folding has shown to be endless.
    suspects: Vec<BTreeMap<InputId, Value>>,
}

impl Finder<'_> {
    fn try_random_runs(&mut self, runs: usize) {
        let mut dice = Dice::new(self.search.program);
        self.try_runs(runs, &mut |tracer, random| {
            dice.throw(random.u64(..), MODESTY[random.usize(..MODESTY.len())]);
            tracer.trace(&mut |_, input| dice.scalar(input))
        });
    }

    /// A counter that wraps around never passes the greatest value of its type.
    fn try_extreme_runs(&mut self, runs: usize) {
        let inputs = &self.search.program.inputs;
        self.try_runs(runs, &mut |tracer, random| {
            let extreme = |input: &Input| {
                let Some(bits) = input.ty.representation() else { return Some(0) };
                input.ty.value(&if random.bool() { bits.max() } else { bits.min() })
            };
            let values = inputs.iter().map(extreme).collect_vec();
            tracer.trace(&mut |_, input| values[input.index()])
        });
    }

    /// Runs that come back to a state go first, the shortest of them before all.
    fn try_runs(&mut self, runs: usize, run: &mut dyn FnMut(&Tracer, &mut Rng) -> Trace) {
        let traces = (0..runs).map(|_| run(&self.tracer, &mut self.random));
        let promising =
            traces.filter(|trace| trace.fate != Fate::Ends || trace.first_return.is_some());
        let traces = promising.take(MOST_PROMISING).collect_vec();
        let returning = traces.iter().filter_map(|trace| Some((trace, trace.first_return?)));
        for (trace, folding) in
            returning.k_smallest_by_key(MOST_ATTEMPTS, |(trace, folding)| (trace.fate, folding.end))
        {
            self.try_foldings(trace, [folding]);
        }
        for trace in traces.iter().filter(|trace| trace.fate == Fate::GoesOn).take(MOST_ATTEMPTS) {
            self.try_foldings(trace, trace.foldings());
            self.suspects
                .push(trace.visits.iter().flat_map(|visit| visit.choices.clone()).collect());
        }
    }

    fn try_to_trap(&mut self, budget: Duration) {
        if let Some(choices) = std::mem::take(&mut self.suspects).first() {
            trap::search(self.search, choices, budget);
        }
    }

    fn try_foldings(&mut self, trace: &Trace, foldings: impl IntoIterator<Item = Folding>) {
        for folding in foldings {
            if let Some(witness) = closure::close(self.vocabulary, trace, folding, &mut self.prover)
            {
                self.search.propose(&Certificate::Recurrence(witness));
            }
        }
    }
}
