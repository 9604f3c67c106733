//! Finds short bugs by running the program on boundary and random inputs.
//!
//! `if (input() == 1000) reach_error();` falls at once, since inputs favour the program's
//! constants.

use rustc_hash::FxHashSet;

use super::{Note, Search};
use crate::analysis::random_runs::RandomRuns;
use crate::certificate::{Certificate, Recorder, effort_of_a_step};
use crate::program::End;
use crate::program::interpreter::Interpreter;

/// Most bugs are short, but one behind the filling of a large array takes millions of steps. So
/// runs have one of these limits, and each limit gets an equal share of the steps.
const LIMITS: [u64; 6] = [1 << 6, 1 << 9, 1 << 12, 1 << 16, 1 << 21, 1 << 24];
/// What setting up a run costs, in steps.
const SET_UP: u64 = 8;
/// Some seconds of work. What so many random steps have not found, more seldom find.
const STEPS_IN_ALL: u64 = 1 << 27;
/// Runs take these shares of small inputs in turn: small ones end loops, and large ones overflow.
const SMALL_SHARES: [f32; 4] = [1.0, 0.8, 0.5, 0.1];
/// A run of so few steps is easy to read as it is.
const SHORT_ENOUGH: u64 = 4;
/// What a verdict waits for a shorter run: well under a millisecond.
const SHORTENING_STEPS: u64 = 4000;

pub fn search(search: &Search) {
    let (runs, seen) = (RandomRuns::new(search.program), FxHashSet::default());
    let mut simulation =
        Simulation { search, interpreter: runs.start.clone(), runs, seed: 0, seen };
    let allowed = STEPS_IN_ALL.min(effort_of_a_step(search.program).times_allowed());
    if search.program.inputs.is_empty() {
        simulation.run(allowed);
        return;
    }
    let mut spent = [0; LIMITS.len()];
    while spent.iter().sum::<u64>() < allowed {
        // A long run waits until the short ones have had a sixteenth of its steps.
        let due =
            (0..LIMITS.len()).min_by_key(|&level| spent[level] + LIMITS[level] / 16).unwrap_or(0);
        spent[due] += SET_UP + simulation.run(LIMITS[due].min(allowed));
    }
    tracing::info!("no violation in {} runs", simulation.seed);
}

struct Simulation<'a> {
    search: &'a Search<'a>,
    runs: RandomRuns<'a>,
    interpreter: Interpreter<'a>,
    seed: u64,
    /// The harmless ends that have been reported.
    seen: FxHashSet<End>,
}

impl Simulation<'_> {
    /// Makes one run of at most so many steps, and says how many it took.
    fn run(&mut self, steps: u64) -> u64 {
        self.seed += 1;
        let Some((end, length)) = self.attempt(self.seed, steps) else { return steps };
        if self.search.question.is_violated_by(&end) {
            let shortest = self.shorten(length);
            self.reseed(shortest);
            let mut recorder = Recorder::new(self.runs.clone());
            self.runs.start.clone().run(&mut recorder, steps);
            self.search.propose(&Certificate::Run(recorder.run));
        } else if let Some(note) = Note::about(&end).filter(|_| self.seen.insert(end.clone())) {
            self.search.note(note);
        }
        length
    }

    /// The seed of the shortest violation among the present one and a few more runs, since a short
    /// one is easier on its reader and on a validator.
    fn shorten(&mut self, mut length: u64) -> u64 {
        let (mut best, mut seed, mut spent) = (self.seed, self.seed, length);
        while length > SHORT_ENOUGH && spent < SHORTENING_STEPS {
            seed += 1;
            let attempt = self.attempt(seed, length - 1);
            spent += attempt.as_ref().map_or(length, |(_, taken)| *taken);
            if let Some((_, taken)) =
                attempt.filter(|(end, _)| self.search.question.is_violated_by(end))
            {
                (best, length) = (seed, taken);
            }
        }
        best
    }

    /// How a run ends, and after how many steps, if it does within the limit.
    fn attempt(&mut self, seed: u64, steps: u64) -> Option<(End, u64)> {
        self.reseed(seed);
        self.interpreter.restart();
        self.runs.follow(&mut self.interpreter, steps, |_, _| ())
    }

    fn reseed(&mut self, seed: u64) {
        self.runs.reseed(seed, SMALL_SHARES[seed as usize % SMALL_SHARES.len()]);
    }
}
