//! The beginning of a long run, and guesses at how it repeats itself.
//!
//! A run with `x == 9, 1, 2, 1` comes back at its fourth visit, so it folds with the period 2.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::analysis::predicates::Predicates;
use crate::certificate::Run;
use crate::logic::Location;
use crate::program::interpreter::{Interpreter, Oracle, Stop};
use crate::program::{InputId, LoopId, Program, Value, VariableId};

/// The longest stem. Each of its states becomes a piece of the certificate.
const RECORDED_STEPS: usize = 1200;
/// A run that takes this many steps is worth trying as an endless one.
const WATCHED_STEPS: usize = 20_000;
/// So is one whose numbers outgrow the interpreter after this many.
const FEWEST_STEPS: usize = 4;
/// Each step of a period becomes a piece with invariants of its own.
const LONGEST_PERIOD: usize = 64;
/// A stem after which the numbers of most runs have found their direction.
const LATE_STEM: usize = 120;
/// Enough points for the linear equations of a piece to be no accident.
const SAMPLED_TURNS: usize = 12;

/// Gives an input's value in the step with this number; for an array, that of every cell.
pub type Strategy<'a> = dyn FnMut(usize, InputId) -> Option<Value> + 'a;

#[derive(Clone, Default)]
pub struct Trace {
    pub visits: Vec<Visit>,
    /// The first cycle after which the scalars that matter have their old values.
    pub first_return: Option<Folding>,
    pub fate: Fate,
}

/// What became of a run, the most promising first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fate {
    /// Its whole state came back.
    Cycles,
    /// It showed no sign of ending.
    GoesOn,
    #[default]
    Ends,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Visit {
    /// The inputs of the step that led here.
    pub choices: Vec<(InputId, Value)>,
    pub head: LoopId,
}

/// Which visits of a trace stand for the same piece.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Folding {
    /// The first visit that is folded.
    pub start: usize,
    /// The visit after the last one that serves as a sample.
    pub end: usize,
    /// The distance between visits of one piece, or `None` for one piece at each loop.
    pub period: Option<usize>,
}

pub struct Tracer<'a> {
    program: &'a Program,
    start: Interpreter<'a>,
    /// For each loop, the scalars that matter there.
    watched: Vec<Vec<VariableId>>,
    has_arrays: bool,
}

impl<'a> Tracer<'a> {
    pub fn new(predicates: &Predicates<'a>) -> Self {
        let (stepper, program) = (predicates.stepper, predicates.stepper.program);
        let watched = |head| {
            let live = stepper.live(Location::Head(head)).iter().copied();
            live.filter(|&id| predicates.measures(head).contains(&stepper.variable(id))).collect()
        };
        let watched = program.loop_ids().map(watched).collect();
        let has_arrays = program.variables.iter().any(|variable| variable.is_array);
        Tracer { program, start: Interpreter::new(program), watched, has_arrays }
    }

    pub fn trace(&self, strategy: &mut Strategy) -> Trace {
        let cells = vec![None; self.program.inputs.len()];
        let mut player = Player { strategy, step: 0, choices: Vec::new(), cells };
        let (mut interpreter, mut trace) = (self.start.clone(), Trace::default());
        let mut seen = FxHashMap::default();
        for step in 0..WATCHED_STEPS {
            player.step = step;
            player.choices.clear();
            let head = match interpreter.step(&mut player) {
                Ok(head) => head,
                Err(Stop::Abandoned) if step >= FEWEST_STEPS => break,
                Err(_) => return trace,
            };
            if step >= RECORDED_STEPS {
                continue;
            }
            trace.visits.push(Visit { choices: player.choices.clone(), head });
            if trace.first_return.is_none() {
                let values = self.watched[head.index()].iter().map(|&id| interpreter.value(id));
                let earlier = seen.insert((head, values.collect_vec()), step);
                trace.first_return =
                    earlier.map(|start| Folding { start, end: step, period: Some(step - start) });
                if earlier.is_some() && !self.has_arrays {
                    trace.fate = Fate::Cycles;
                    return trace;
                }
            }
        }
        Trace { fate: Fate::GoesOn, ..trace }
    }
}

impl Folding {
    pub fn is_long(self) -> bool {
        self.period.is_some_and(|period| period > LONGEST_PERIOD)
    }
}

impl Trace {
    /// Ways to fold an endless trace whose states may never come back.
    pub fn foldings(&self) -> Vec<Folding> {
        if self.fate == Fate::Ends {
            return Vec::new();
        }
        let last = self.visits.len() - 1;
        let late = LATE_STEM.min(last / 3);
        let folding = |start: usize, period: Option<usize>| {
            let end =
                last.min(start + period.map_or(2 * LATE_STEM, |length| length * SAMPLED_TURNS));
            (start + period.unwrap_or(1) <= end).then_some(Folding { start, end, period })
        };
        let mut foldings = Vec::new();
        if let Some((start, period)) = self.rhythm() {
            let later = start.max(late);
            let periodic = [(start, period), (later, period), (later, 2 * period)];
            foldings.extend(periodic.map(|(start, period)| folding(start, Some(period))));
        }
        if !self.visits.iter().map(|visit| visit.head).all_equal() {
            foldings.extend([folding(0, None), folding(late, None)]);
        }
        foldings.into_iter().flatten().unique().collect()
    }

    /// From which visit on, and with which period, the heads and choices repeat.
    fn rhythm(&self) -> Option<(usize, usize)> {
        let length = self.visits.len();
        (1..=LONGEST_PERIOD.min(length / 3)).find_map(|period| {
            let differs = |&at: &usize| self.visits[at] != self.visits[at + period];
            let start = (0..length - period).rfind(differs).map_or(0, |at| at + 1);
            (start <= length / 2).then_some((start, period))
        })
    }

    pub fn run(&self) -> Run {
        let mut run = Run::default();
        for &(input, value) in self.visits.iter().flat_map(|visit| &visit.choices) {
            run.streams.entry(input).or_default().push(value);
        }
        run
    }
}

/// Follows a strategy, and writes down the choices of the current step.
struct Player<'a, 'b> {
    strategy: &'a mut Strategy<'b>,
    step: usize,
    choices: Vec<(InputId, Value)>,
    /// For each input of an array, the value of its cells.
    cells: Vec<Option<Value>>,
}

impl Oracle for Player<'_, '_> {
    fn scalar(&mut self, input: InputId) -> Option<Value> {
        (self.strategy)(self.step, input).inspect(|&value| self.choices.push((input, value)))
    }

    fn cell(&mut self, input: InputId, _index: Value) -> Option<Value> {
        self.cells[input.index()]
    }

    fn renew(&mut self, input: InputId) {
        self.cells[input.index()] = self.scalar(input);
    }
}
