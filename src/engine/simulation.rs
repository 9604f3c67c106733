//! Finds short bugs by running the program on boundary and random inputs.

use std::time::Instant;

use rustc_hash::FxHashSet;

use super::samples::Dice;
use super::{Note, Search};
use crate::certificate::{Certificate, Recorder};
use crate::program::End;
use crate::program::interpreter::{Interpreter, Stop};

/// Most bugs are short, but one behind the filling of a large array takes millions of steps. So runs
/// have one of these limits, and each limit gets an equal share of the steps.
const LIMITS: [u64; 6] = [1 << 6, 1 << 9, 1 << 12, 1 << 16, 1 << 21, 1 << 24];
/// What setting up a run costs, in steps.
const SET_UP: u64 = 8;
/// The steps for each second of the time limit: about a tenth of what a core can do.
const STEPS_A_SECOND: f32 = 2e6;
const MODESTY: [f32; 4] = [1.0, 0.8, 0.5, 0.1];
const SHORT_ENOUGH: u64 = 4;
const SHORTENING_STEPS: u64 = 4000;

pub fn search(search: &Search) {
    let mut simulation = Simulation {
        search,
        start: Interpreter::new(search.program),
        dice: Dice::new(search.program),
        seed: 0,
        seen: FxHashSet::default(),
    };
    let budget = (search.time_left().as_secs_f32() * STEPS_A_SECOND) as u64;
    if search.program.inputs.is_empty() {
        simulation.run(budget);
        return;
    }
    let until = Instant::now() + search.time_left() / 3;
    let mut spent = [0; LIMITS.len()];
    while spent.iter().sum::<u64>() < budget && Instant::now() < until {
        let due =
            (0..LIMITS.len()).min_by_key(|&level| spent[level] + LIMITS[level] / 16).unwrap_or(0);
        spent[due] += SET_UP + simulation.run(LIMITS[due]);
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
    /// Makes one run of at most so many steps, and says how many it took.
    fn run(&mut self, steps: u64) -> u64 {
        self.seed += 1;
        let Some((end, length)) = self.attempt(self.seed, steps) else { return steps };
        if self.search.question.is_violated_by(&end) {
            let shortest = self.shorten(length);
            self.throw(shortest);
            let mut recorder = Recorder::new(self.dice.clone());
            self.start.clone().run(&mut recorder, steps);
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
