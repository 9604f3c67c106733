//! Dynamic symbolic execution: follows the path of a run with symbols for its inputs, and asks the
//! solver for inputs that leave it at a branch, or meet undefined behaviour on it.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Tape;
use crate::analysis::path::SymbolicRun;
use crate::analysis::prover::Prover;
use crate::logic::{Model, Term};
use crate::program::{End, InputId, NodeId, Program, Value};
use crate::smt::{Budget, Effort};

/// For one path, and for each query on it.
const EFFORT: Effort = Effort::nominal_ms(200);
const QUERY: Effort = Effort::nominal_ms(50);
/// A side of a branch is given up after so many queries.
const MOST_TRIES: u8 = 3;

pub struct Concolic<'a> {
    program: &'a Program,
    prover: Prover,
    /// For each side of a branch, how often it was asked for. One that was reached needs no more.
    tries: FxHashMap<(NodeId, bool), u8>,
    tried_ends: FxHashSet<End>,
}

impl<'a> Concolic<'a> {
    pub fn new(program: &'a Program) -> Self {
        let (prover, tries, tried_ends) = Default::default();
        Concolic { program, prover, tries, tried_ends }
    }

    /// Tapes whose runs follow this one's for a while, and then do what none has done yet.
    pub fn other_paths(&mut self, tape: &Tape) -> Vec<Tape> {
        let mut values: FxHashMap<InputId, VecDeque<Value>> = FxHashMap::default();
        tape.iter().for_each(|&(input, value)| values.entry(input).or_default().push_back(value));
        let (mut run, mut model, mut drawn) = (SymbolicRun::new(self.program), Model::default(), 0);
        let (budget, mut found) = (Budget::of(EFFORT), Vec::new());
        while budget.left().is_some() {
            let stretch = run.approach();
            for &(input, symbol) in
                run.draws[drawn..].iter().filter(|(_, symbol)| !symbol.is_array())
            {
                let value = values.get_mut(&input).and_then(VecDeque::pop_front).unwrap_or(0);
                model.set(symbol, Term::number(self.program[input].ty.number(value)));
            }
            drawn = run.draws.len();
            for (end, ends, count) in stretch.endings {
                if ends.as_truth().is_none() && self.tried_ends.insert(end) {
                    found.extend(self.solve(&run, ends, count));
                }
            }
            let Some(branch) = stretch.branch else { break };
            let takes_first = model.satisfies(branch);
            self.tries.insert((run.node(), takes_first), MOST_TRIES);
            let tries = self.tries.entry((run.node(), !takes_first)).or_default();
            if branch.as_truth().is_none() && *tries < MOST_TRIES {
                *tries += 1;
                let other = if takes_first { !branch } else { branch };
                found.extend(self.solve(&run, other, run.conditions.len()));
            }
            run.take(branch, takes_first);
        }
        found
    }

    /// A tape with which the first conditions of the run hold, and one more.
    fn solve(&mut self, run: &SymbolicRun, last: Term, count: usize) -> Option<Tape> {
        let formula = last & Term::all(run.conditions[..count].iter().copied());
        let streams = run.solved(&self.prover.decide_within(formula, QUERY).model()?).streams;
        Some(
            streams
                .iter()
                .flat_map(|(&input, all)| all.values().map(move |one| (input, one)))
                .collect(),
        )
    }
}
