//! Explicit-state model checking of control code, with ranges and symbols for its data.
//!
//! ```c
//! for (;;) if (input()) { on = !on; sent = input(); echo = sent + 1; } else assert(!on || echo > sent);
//! // on = 0, and on = 1 with echo = sent + 1, are all the states at the loop head
//! ```
//!
//! It lists the abstract states at the loop heads, breadth first. If none leads to a violation, the
//! list is the proof. A path to a violation goes to the solver, which finds its inputs or shows it to be
//! spurious. Then the search starts again, with a finer [`Granularity`].

pub mod shapes;
mod widening;

use std::collections::VecDeque;
use std::rc::Rc;

use super::{Note, Search};
use crate::analysis::path::SymbolicRun;
use crate::analysis::prover::Prover;
use crate::certificate::check::{Condition, Rejection};
use crate::certificate::{Certificate, EFFORT_OF_ABSTRACT_WORK};
use crate::logic::Term;
use crate::program::End;
use crate::program::abstraction::{self, Executor, Outcome, Path};
use crate::program::interpreter::{Interpreter, Stop};
use crate::smt::{Budget, Effort};
use widening::{Apart, Granularity, Reached};

const ROUNDS: [Granularity; 3] = [
    Granularity { exact_values: 16, exact_joins: 2, digits: 1, summaries: Apart::Nothing },
    Granularity { exact_values: 300, exact_joins: 12, digits: 2, summaries: Apart::Nothing },
    Granularity { exact_values: 5000, exact_joins: 40, digits: 3, summaries: Apart::Nothing },
];
const EFFORT_OF_A_ROUND: Effort = Effort::nominal_ms(20_000);
/// With more values in all its states, a list takes too much memory, and too long to write and read.
const MOST_VALUES: usize = 1 << 23;
/// With more concrete blocks in a state, its structure is none that summaries describe.
const MOST_BLOCKS: usize = 24;
/// A round looks for a real violation among so many paths to one.
const MOST_ALARMS: usize = 12;
/// A cycle without a rank is mostly a real one, so only a short list is tried again.
const FEW_STATES: usize = 200;
const STEPS_AFTER_A_START: u64 = 10_000;

/// How a round has ended, short of a verdict.
#[derive(Debug, PartialEq, Eq)]
enum Failure {
    Imprecise,
    /// Blocks stay concrete that should not, or there are just too many states.
    TooLarge,
    /// A finer granularity would not help.
    Hopeless,
}

pub fn search(search: &Search) {
    for granularity in ROUNDS {
        let (failure, has_widened) = round(search, granularity, None, EFFORT_OF_A_ROUND);
        if failure != Failure::Imprecise || !has_widened {
            return;
        }
    }
}

/// Also says whether any number has been widened.
fn round(
    search: &Search,
    granularity: Granularity,
    shapes: Option<abstraction::shapes::Precision>,
    effort: Effort,
) -> (Failure, bool) {
    let mut round = Round {
        search,
        executor: Executor::new(search.program, shapes.clone()),
        reached: Reached::new(search.program, granularity),
        shapes,
        prover: Prover::default(),
        alarms: 0,
    };
    let budget = Budget::of(effort);
    let failure = round.explore(&budget);
    tracing::info!("{failure:?} with {} states, effort {}", round.reached.count(), budget.spent());
    (failure, round.reached.has_widened())
}

struct Round<'a> {
    search: &'a Search<'a>,
    executor: Executor<'a>,
    reached: Reached<'a>,
    shapes: Option<abstraction::shapes::Precision>,
    prover: Prover,
    alarms: usize,
}

impl Round<'_> {
    fn explore(&mut self, budget: &Budget) -> Failure {
        let program = self.search.program;
        let mut queue = VecDeque::new();
        self.executor.begin(program.start, Rc::default(), Path::default());
        while self.alarms < MOST_ALARMS {
            if self.executor.is_done() {
                let Some(entry) = queue.pop_front() else { break };
                let (head, state, path) = self.reached.take(entry);
                self.executor.begin(program[head].head, state, path);
            }
            if self.is_too_costly(budget) {
                return Failure::TooLarge;
            }
            match self.executor.advance() {
                Some((Outcome::Arrives(_, state), _)) if state.graph.blocks.len() > MOST_BLOCKS => {
                    return Failure::TooLarge;
                }
                Some((Outcome::Arrives(head, state), path)) => {
                    queue.extend(self.reached.add(head, state, path))
                }
                Some((Outcome::Ends(end), path)) if self.search.question.forbids(&end) => {
                    self.examine(&end, &path)
                }
                Some((Outcome::IsLost(node), _)) => {
                    let line =
                        program.graph.edges(node).next().map_or(0, |it| it.weight().position.line);
                    tracing::info!("a value on line {line} is beyond abstract states");
                    return Failure::Hopeless;
                }
                _ => {}
            }
        }
        if self.alarms > 0 {
            return Failure::Imprecise;
        }
        tracing::info!("{} states, effort {}", self.reached.count(), budget.spent());
        match self.search.propose(&Certificate::States(self.reached.states(self.shapes.clone()))) {
            Rejection::Invalid(Condition::Rank, _) if self.reached.count() < FEW_STATES => {
                Failure::Imprecise
            }
            _ => Failure::Hopeless,
        }
    }

    /// Looks at the clock only now and then.
    fn is_too_costly(&mut self, budget: &Budget) -> bool {
        const WORK_BETWEEN_LOOKS: u64 = 10_000;
        if self.executor.work < WORK_BETWEEN_LOOKS {
            return false;
        }
        (EFFORT_OF_ABSTRACT_WORK * std::mem::take(&mut self.executor.work) as u32).spend();
        budget.left().is_none() || self.reached.value_count() > MOST_VALUES
    }

    /// Reports the end, if some run takes the path to it.
    fn examine(&mut self, end: &End, path: &Path) {
        self.alarms += 1;
        let line = end.position().map_or(0, |position| position.line);
        tracing::info!("a path may go wrong on line {line}");
        let mut run = SymbolicRun::new(self.search.program);
        for takes_first in path.branches() {
            let Some(branch) = run.approach().branch else { return };
            if branch.as_truth() == Some(!takes_first) {
                return self.try_start(&run, run.conditions.len());
            }
            run.take(branch, takes_first);
        }
        let endings = run.approach().endings.into_iter().filter(|(other, ..)| other == end);
        let ways =
            endings.map(|(_, ends, count)| ends & Term::all(run.conditions[..count].to_vec()));
        let Some(model) = self.prover.decide(Term::any(ways)).model() else {
            return self.try_start(&run, run.conditions.len() / 2);
        };
        if self.search.question.is_violated_by(end) {
            self.search.propose(&Certificate::Run(run.solved(&model)));
        } else if let Some(note) = Note::about(end) {
            self.search.note(note);
        }
    }

    /// Lets a run that keeps the first conditions go on. Widening skips the turns in which a counter climbs, so a
    /// spurious path is often a real one with turns left out.
    fn try_start(&mut self, start: &SymbolicRun, conditions: usize) {
        let Some(model) =
            self.prover.decide(Term::all(start.conditions[..conditions].to_vec())).model()
        else {
            return;
        };
        let (program, run) = (self.search.program, start.solved(&model));
        let stop = Interpreter::new(program).run(&mut run.replay(program), STEPS_AFTER_A_START);
        if matches!(stop, Some(Stop::End(end)) if self.search.question.is_violated_by(&end)) {
            self.search.propose(&Certificate::Run(run));
        }
    }
}
