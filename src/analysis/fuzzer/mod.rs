//! Coverage-guided fuzzing: keeps the inputs of each run that does something new, and changes them.
//!
//! ```c
//! if (input() == 'P') if (input() == 'N') if (input() * 3 == 213) reach_error();
//! ```
//!
//! Random inputs pass each test too seldom to pass all three. Here each test that is passed stays
//! passed. The first two fall by copying an operand of the comparison, and the last to the solver.

mod concolic;
mod coverage;
mod mutation;

use fastrand::Rng;

use super::random_runs::RandomRuns;
use crate::certificate::Run;
use crate::program::interpreter::{Interpreter, Oracle, Stop};
use crate::program::{End, InputId, Program, Value};
use crate::smt::Effort;
use concolic::Concolic;
use coverage::Coverage;

/// A run goes on for this many steps more than twice those of the one that it was made from.
const EXTRA_STEPS: u64 = 64;
const MOST_STEPS: u64 = 1 << 14;
/// The solver has a turn after so many runs in a row that did nothing new.
const PATIENCE: usize = 300;
/// What setting up a run costs, and each branch in it.
const EFFORT_OF_A_RUN: Effort = Effort::nominal_ns(1000);
const EFFORT_OF_A_BRANCH: Effort = Effort::nominal_ns(15);

/// The inputs of a run, in the order of their use.
pub type Tape = Vec<(InputId, Value)>;

pub struct Fuzzer<'a> {
    program: &'a Program,
    interpreter: Interpreter<'a>,
    player: Player<'a>,
    coverage: Coverage,
    concolic: Concolic<'a>,
    random: Rng,
    /// The runs that did something new.
    corpus: Vec<Case>,
    /// Tapes from the solver, each with the steps of the run that it was made from.
    solved: Vec<(Tape, u64)>,
    dull_runs: usize,
}

pub struct Case {
    pub tape: Tape,
    pub steps: u64,
    /// `None` if the run was cut off.
    pub end: Option<End>,
    /// The operands of comparisons that have only ever had one outcome.
    operands: Vec<[Value; 2]>,
    /// Whether the solver has tried the other sides of its branches.
    is_solved: bool,
}

/// Gives each input its values on a tape, and random ones after those.
struct Player<'a> {
    /// For each input, its remaining values, the next one last.
    waiting: Vec<Vec<Value>>,
    fresh: RandomRuns<'a>,
    played: Tape,
}

impl<'a> Fuzzer<'a> {
    pub fn new(program: &'a Program) -> Self {
        let fresh = RandomRuns::new(program);
        Fuzzer {
            program,
            interpreter: fresh.start.clone(),
            player: Player {
                waiting: vec![Vec::new(); program.inputs.len()],
                fresh,
                played: Tape::new(),
            },
            coverage: Coverage::default(),
            concolic: Concolic::new(program),
            random: Rng::with_seed(0),
            corpus: Vec::new(),
            solved: Vec::new(),
            dull_runs: 0,
        }
    }

    /// Makes a run, and gives it if it did something new.
    pub fn run(&mut self) -> Option<&Case> {
        let (tape, steps) = self.next_tape();
        let case = self.play(&tape, MOST_STEPS.min(2 * steps + EXTRA_STEPS));
        self.dull_runs = if case.is_some() { 0 } else { self.dull_runs + 1 };
        self.corpus.push(case?);
        self.corpus.last()
    }

    /// How many runs in a row have done nothing new.
    pub fn dull_runs(&self) -> usize {
        self.dull_runs
    }

    fn next_tape(&mut self) -> (Tape, u64) {
        if self.dull_runs % PATIENCE == PATIENCE - 1
            && let Some(case) = self.corpus.iter_mut().rfind(|case| !case.is_solved)
        {
            case.is_solved = true;
            let tapes = self.concolic.other_paths(&case.tape).into_iter();
            self.solved.extend(tapes.map(|tape| (tape, case.steps)));
        }
        if let Some(solved) = self.solved.pop() {
            return solved;
        }
        let Some(count) = Some(self.corpus.len()).filter(|&count| count > 0) else {
            return (Tape::new(), 0);
        };
        // Later cases have come further, and have been changed less often.
        let recent = 1 + self.random.usize(..count);
        let case = &self.corpus[count - 1 - self.random.usize(..recent)];
        let other = &self.corpus[self.random.usize(..count)].tape;
        (mutation::mutate(case, other, self.program, &mut self.random), case.steps)
    }

    fn play(&mut self, tape: &Tape, most_steps: u64) -> Option<Case> {
        let Fuzzer { player, interpreter, coverage, random, .. } = self;
        player.waiting.iter_mut().for_each(Vec::clear);
        tape.iter().rev().for_each(|&(input, value)| player.waiting[input.index()].push(value));
        player.fresh.reseed(random.u64(..), [1.0, 1.0, 0.8, 0.3][random.usize(..4)]);
        player.played.clear();
        interpreter.restart();
        let (mut steps, mut stop) = (0, None);
        while stop.is_none() && steps < most_steps {
            stop = interpreter.watched_step(player, |jump| coverage.see(jump)).err();
            steps += 1;
        }
        let end = if let Some(Stop::End(end)) = stop { Some(end) } else { None };
        (EFFORT_OF_A_RUN + EFFORT_OF_A_BRANCH * coverage.jumps_in_run()).spend();
        let operands = coverage.finish_run(end.is_some().then(|| interpreter.node()))?;
        Some(Case { tape: player.played.clone(), steps, end, operands, is_solved: false })
    }
}

impl Case {
    pub fn run(&self) -> Run {
        let mut run = Run::default();
        self.tape
            .iter()
            .for_each(|&(input, value)| run.streams.entry(input).or_default().push(value));
        run
    }
}

impl Oracle for Player<'_> {
    fn scalar(&mut self, input: InputId) -> Option<Value> {
        let value = self.waiting[input.index()].pop().or_else(|| self.fresh.scalar(input))?;
        self.played.push((input, value));
        Some(value)
    }
}
