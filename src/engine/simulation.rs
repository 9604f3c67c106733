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
const ROUNDS: [(u64, f32); 5] =
    [(1 << 7, 0.001), (1 << 12, 0.004), (1 << 22, 0.05), (1 << 9, 0.06), (1 << 24, 0.05)];
const MODESTY: [f32; 4] = [1.0, 0.8, 0.5, 0.1];
/// The shares are of the time limit, but of no more than this.
const LONGEST_LIMIT: Duration = Duration::from_secs(20);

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
        let modesty = MODESTY[self.seed as usize % MODESTY.len()];
        self.dice.throw(self.seed, modesty);
        let Some(Stop::End(end)) = self.start.clone().run(&mut self.dice, steps) else { return };
        if self.search.question.is_violated_by(&end) {
            self.dice.throw(self.seed, modesty);
            let mut recorder = Recorder::new(self.dice.clone());
            self.start.clone().run(&mut recorder, steps);
            self.search.propose(&Certificate::Run(recorder.run));
        } else if let Some(note) = Note::about(&end).filter(|_| self.seen.insert(end.clone())) {
            self.search.note(note);
        }
    }
}
