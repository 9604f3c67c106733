//! Finds a run that never ends.
//!
//! It takes long runs, from random inputs and from the solver, and guesses where each begins to
//! repeat itself. The states from there on suggest regions, which are cut down to what the run's
//! own choices never leave.

mod closure;
mod lasso;
mod trace;

use super::Search;
use super::prover::Prover;
use super::samples::Dice;
use super::vocabulary::Vocabulary;
use crate::certificate::Certificate;
use crate::program::interpreter::Oracle;
use lasso::Lassos;
use trace::{Folding, Trace, Tracer};

/// For each round: how many random runs it makes, and the longest cycle that the solver looks for.
const ROUNDS: [(usize, usize); 4] = [(24, 1), (100, 3), (400, 6), (1000, 12)];
/// How many of a round's random runs are tried, of each kind: those that come back to a state, and
/// those that only go on for long.
const MOST_ATTEMPTS: usize = 3;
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
        let (mut returning, mut endless) = (Vec::new(), Vec::new());
        for _ in 0..runs {
            self.throws += 1;
            self.dice.throw(self.throws as u64, MODESTY[self.throws % MODESTY.len()]);
            let trace = self.tracer.trace(&mut |_, input| self.dice.scalar(input));
            if trace.is_endless {
                endless.push(trace.clone());
            }
            returning.extend(trace.first_return.map(|folding| (folding, trace)));
            if endless.len() >= 3 * MOST_ATTEMPTS {
                break;
            }
        }
        returning.sort_by_key(|(folding, trace)| (!trace.is_endless, folding.end));
        for (folding, trace) in returning.iter().take(MOST_ATTEMPTS) {
            self.try_foldings(trace, [*folding]);
        }
        for trace in endless.iter().take(MOST_ATTEMPTS) {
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
