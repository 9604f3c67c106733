//! Finds short bugs by running the program on boundary and random inputs.

use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::samples::Dice;
use super::{Note, Search};
use crate::certificate::{Certificate, Recorder};
use crate::program::End;
use crate::program::interpreter::{Interpreter, Stop};

/// The longest run that each round allows, and the share of the time limit that the round takes.
/// Most bugs are short, but one behind the filling of a large array takes millions of steps.
const ROUNDS: [(u64, f32); 6] = [
    (1 << 7, 0.001),
    (1 << 12, 0.004),
    (1 << 22, 0.02),
    (1 << 14, 0.03),
    (1 << 9, 0.05),
    (1 << 24, 0.05),
];
const MODESTY: [f32; 4] = [1.0, 0.8, 0.5, 0.1];
/// The shares are of the time limit, but of no more than this.
const LONGEST_LIMIT: Duration = Duration::from_secs(20);
const SHORT_ENOUGH: u64 = 4;
const SHORTENING_STEPS: u64 = 4000;

pub fn search(search: &Search) {
    let limit = search.time_left().min(LONGEST_LIMIT);
    let mut simulation = Simulation {
        search,
        start: Interpreter::new(search.program),
        dice: Dice::new(search.program),
        seed: 0,
        seen: FxHashSet::default(),
    };
    for (steps, share) in ROUNDS {
        let until = Instant::now() + limit.mul_f32(share);
        simulation.run(steps);
        while Instant::now() < until && !search.program.inputs.is_empty() {
            simulation.run(steps);
        }
    }
}

struct Simulation<'a> {
    search: &'a Search<'a>,
    start: Interpreter<'a>,
    dice: Dice<'a>,
    seed: u64,
    /// The harmless ends that have been reported.
    seen: FxHashSet<End>,
}

impl Simulation<'_> {
    fn run(&mut self, steps: u64) {
        self.seed += 1;
        let Some((end, length)) = self.attempt(self.seed, steps) else { return };
        if self.search.question.is_violated_by(&end) {
            let shortest = self.shorten(length);
            self.throw(shortest);
            let mut recorder = Recorder::new(self.dice.clone());
            self.start.clone().run(&mut recorder, steps);
            self.search.propose(&Certificate::Run(recorder.run));
        } else if let Some(note) = Note::about(&end).filter(|_| self.seen.insert(end.clone())) {
            self.search.note(note);
        }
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
        self.throw(seed);
        let mut interpreter = self.start.clone();
        match (1..=steps)
            .find_map(|taken| Some((interpreter.step(&mut self.dice).err()?, taken)))?
        {
            (Stop::End(end), taken) => Some((end, taken)),
            (Stop::Abandoned, _) => None,
        }
    }

    fn throw(&mut self, seed: u64) {
        self.dice.throw(seed, MODESTY[seed as usize % MODESTY.len()]);
    }
}
