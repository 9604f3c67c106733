//! Finds a run that never ends, and a recurrent set that it stays in.
//!
//! `while (x > 0) x += input();` stays in `x >= 1` from `x == 1` on, if each input is 0.
//!
//! The engine takes long runs, from random inputs and from the solver, and guesses where each
//! begins to repeat itself. The states from there on suggest regions, which are cut down to what
//! the run's own choices never leave. One that repeats itself too late is left to `safety`.

mod lasso;
mod recurrent_set;
mod safety;
mod trace;

use std::collections::{BTreeMap, VecDeque};

use fastrand::Rng;
use itertools::Itertools;

use super::Search;
use crate::analysis::fuzzer::{Case, Fuzzer};
use crate::analysis::predicates::Predicates;
use crate::analysis::prover::Prover;
use crate::analysis::random_runs::RandomRuns;
use crate::certificate::Certificate;
use crate::program::interpreter::Oracle;
use crate::program::{Input, InputId, Origin, Value};
use crate::smt::Effort;
use trace::{Fate, Folding, Trace, Tracer};

/// For each round: how many random runs it makes, and the longest stem and cycle that the solver looks
/// for.
const ROUNDS: [(usize, usize, usize); 5] =
    [(24, 2, 1), (100, 4, 3), (400, 7, 6), (1000, 13, 12), (20_000, 48, 2)];
/// How many of a round's random runs are tried, of each kind: those that come back to a state, and
/// those that only go on for long.
const MOST_ATTEMPTS: usize = 3;
/// A round stops making random runs when it has so many of these two kinds.
const MOST_PROMISING: usize = 10;
/// For each stage of the invariants of one suspect run, while other runs are waiting.
const SAFETY_EFFORT: Effort = Effort::nominal_ms(1000);
/// The fuzzer's runs are short, and only its longest are traced.
const FUZZED_FOR_A_RANDOM_RUN: usize = 50;
/// Mostly small inputs, with which a run soon shows whether it repeats itself.
const SMALL_SHARES: [f32; 4] = [1.0, 1.0, 0.8, 0.4];

pub fn search(search: &Search) {
    let predicates = Predicates::of(search.stepper);
    let mut finder = Finder {
        search,
        predicates: &predicates,
        tracer: Tracer::new(&predicates),
        prover: Prover::default(),
        random: Rng::with_seed(0),
        suspects: Vec::new(),
    };
    if search.program.inputs.is_empty() {
        // There is just one run, and it can have all the effort.
        finder.try_random_runs(1);
        return finder.try_safety(SAFETY_EFFORT * 20);
    }
    let mut fuzzer = Fuzzer::new(search.program);
    for (runs, stem, period) in ROUNDS {
        tracing::info!("{runs} random runs, and lassos with up to {period} steps in the cycle");
        finder.try_steady_runs(4 * runs, truth_values);
        finder.try_random_runs(runs);
        finder.try_steady_runs(runs, extremes);
        if let Some(mut inputs) = lasso::survivor(&predicates, 2 * stem) {
            finder.try_runs(1, &mut |tracer, _| tracer.trace(&mut inputs));
        }
        if let Some(mut inputs) = lasso::find(&predicates, stem, period) {
            let trace = finder.tracer.trace(&mut inputs);
            finder.try_foldings(&trace, trace.first_return.into_iter().chain(trace.foldings()));
        }
        finder.try_fuzzed_runs(&mut fuzzer, runs * FUZZED_FOR_A_RANDOM_RUN);
        finder.try_safety(SAFETY_EFFORT);
    }
}

/// Most inputs of control code only choose a branch.
fn truth_values(input: &Input) -> [Option<Value>; 2] {
    [Some(0), Some(Value::from(input.origin != Origin::Uninitialised))]
}

/// A counter that wraps around never passes the greatest value of its type.
fn extremes(input: &Input) -> [Option<Value>; 2] {
    let Some(bits) = input.ty.representation() else { return [Some(0); 2] };
    [bits.min(), bits.max()].map(|extreme| input.ty.value(&extreme))
}

struct Finder<'a> {
    search: &'a Search<'a>,
    predicates: &'a Predicates<'a>,
    tracer: Tracer<'a>,
    prover: Prover,
    random: Rng,
    /// The latest choices of long runs that no folding has shown to be endless.
    suspects: Vec<BTreeMap<InputId, Value>>,
}

impl Finder<'_> {
    fn try_random_runs(&mut self, runs: usize) {
        let mut inputs = RandomRuns::new(self.search.program);
        self.try_runs(runs, &mut |tracer, random| {
            inputs.reseed(random.u64(..), SMALL_SHARES[random.usize(..SMALL_SHARES.len())]);
            tracer.trace(&mut |_, input| inputs.scalar(input))
        });
    }

    /// Runs in which each input keeps one of two values. They have the shortest cycles.
    fn try_steady_runs(&mut self, runs: usize, values: fn(&Input) -> [Option<Value>; 2]) {
        let inputs = &self.search.program.inputs;
        self.try_runs(runs.min(1000) / 4, &mut |tracer, random| {
            let kept = inputs.iter().map(|input| values(input)[random.usize(..2)]).collect_vec();
            tracer.trace(&mut |_, input| kept[input.index()])
        });
    }

    /// Only fuzzing gets past a long list of assumptions. Each input keeps its last value.
    fn try_fuzzed_runs(&mut self, fuzzer: &mut Fuzzer, runs: usize) {
        let unfinished =
            (0..runs).filter_map(|_| fuzzer.run().filter(|case| case.end.is_none()).map(Case::run));
        let mut runs = unfinished.take(MOST_PROMISING).collect_vec();
        self.try_runs(runs.len(), &mut |tracer, _| {
            let streams = runs.pop().unwrap_or_default().streams;
            let mut values: BTreeMap<InputId, VecDeque<Value>> =
                streams.iter().map(|(&input, stream)| (input, stream.values().collect())).collect();
            tracer.trace(&mut |_, input| {
                let left = values.entry(input).or_default();
                if left.len() > 1 { left.pop_front() } else { left.front().copied().or(Some(0)) }
            })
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
            // A long cycle is mostly a short one with a counter.
            let shorter = if folding.is_long() { trace.foldings() } else { Vec::new() };
            self.try_foldings(trace, shorter.into_iter().chain([folding]));
        }
        for trace in traces.iter().filter(|trace| trace.fate == Fate::GoesOn).take(MOST_ATTEMPTS) {
            self.try_foldings(trace, trace.foldings());
            self.suspects
                .push(trace.visits.iter().flat_map(|visit| visit.choices.clone()).collect());
        }
    }

    fn try_safety(&mut self, effort: Effort) {
        if let Some(choices) = std::mem::take(&mut self.suspects).first() {
            safety::search(self.search, choices, effort);
        }
    }

    fn try_foldings(&mut self, trace: &Trace, foldings: impl IntoIterator<Item = Folding>) {
        for folding in foldings {
            if let Some(witness) =
                recurrent_set::of(self.predicates, trace, folding, &mut self.prover)
            {
                self.search.propose(&Certificate::Recurrence(witness));
            }
        }
    }
}
