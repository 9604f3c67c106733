//! Finds a run that never ends.
//!
//! It takes long runs, from random inputs and from the solver, and guesses where each begins to
//! repeat itself. The states from there on suggest regions, which are cut down to what the run's
//! own choices never leave.

mod closure;
mod lasso;
mod trace;

use itertools::Itertools;

use super::Search;
use super::prover::Prover;
use super::samples::Dice;
use super::vocabulary::Vocabulary;
use crate::certificate::Certificate;
use crate::program::interpreter::Oracle;
use lasso::Lassos;
use trace::{Fate, Folding, Trace, Tracer};

/// For each round: how many random runs it makes, and the longest cycle that the solver looks for.
const ROUNDS: [(usize, usize); 4] = [(24, 1), (100, 3), (400, 6), (1000, 12)];
/// How many of a round's random runs are tried, of each kind: those that come back to a state, and
/// those that only go on for long.
const MOST_ATTEMPTS: usize = 3;
/// A round stops making random runs when it has so many of these two kinds.
const MOST_PROMISING: usize = 10;
const MODESTY: [f32; 4] = [1.0, 1.0, 0.8, 0.4];

pub fn search(search: &Search) {
    let vocabulary = Vocabulary::of(search.stepper);
    let mut finder = Finder {
        search,
        vocabulary: &vocabulary,
        tracer: Tracer::new(search.stepper, &vocabulary),
        prover: Prover::new(),
        dice: Dice::new(search.program),
        throws: 0,
    };
    if search.program.inputs.is_empty() {
        return finder.try_random_runs(1);
    }
    let mut lassos = Lassos::new(search.stepper, &vocabulary);
    for (runs, period) in ROUNDS {
        finder.try_random_runs(runs);
        for lasso in lassos.up_to(period) {
            let trace = finder.tracer.trace(&mut |step, input| lasso.value(step, input));
            finder.try_foldings(&trace, trace.first_return.into_iter().chain(trace.foldings()));
        }
    }
}

struct Finder<'a> {
    search: &'a Search<'a>,
    vocabulary: &'a Vocabulary<'a>,
    tracer: Tracer<'a>,
    prover: Prover,
    dice: Dice<'a>,
    throws: usize,
}

impl Finder<'_> {
    /// Runs that come back to a state go first, the shortest of them before all.
    fn try_random_runs(&mut self, runs: usize) {
        let throws = self.throws..self.throws + runs;
        self.throws = throws.end;
        let traces = throws.map(|seed| {
            self.dice.throw(seed as u64, MODESTY[seed % MODESTY.len()]);
            self.tracer.trace(&mut |_, input| self.dice.scalar(input))
        });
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
