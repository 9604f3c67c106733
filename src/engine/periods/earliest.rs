//! Finds the first turn in which a formula about the turn holds.

use rustc_hash::FxHashMap;

use crate::algebra::Integer;
use crate::analysis::prover::Prover;
use crate::analysis::valuation::{in_turn, turn};
use crate::logic::Term;

/// So many turns are tried one by one, which is cheaper than a query.
const FIRST_FEW: usize = 3;

#[derive(Default)]
pub struct Earliest {
    pub prover: Prover,
    /// For a formula, the turn from which it was last sought, and the answer.
    answers: FxHashMap<Term, (Integer, Option<Integer>)>,
}

impl Earliest {
    /// What the solver cannot find is taken not to exist.
    pub fn turn(&mut self, formula: Term, from: &Integer) -> Option<Integer> {
        if let Some((start, answer)) = self.answers.get(&formula)
            && start <= from
            && answer.as_ref().is_none_or(|answer| from <= answer)
        {
            return answer.clone();
        }
        let answer = self.seek(formula, from.clone());
        self.answers.insert(formula, (from.clone(), answer.clone()));
        answer
    }

    fn seek(&mut self, formula: Term, mut low: Integer) -> Option<Integer> {
        let holds = |at: &Integer| in_turn(formula, Term::number(at.clone())).is_true();
        if let Some(soon) = (0..FIRST_FEW).map(|ahead| &low + ahead).find(holds) {
            return Some(soon);
        }
        let mut found = self.any(formula, &low, None)?;
        // The solver's turn is often the first. The queries between those that ask so halve the range.
        loop {
            found = onset(&holds, &low, &found);
            let Some(earlier) = self.any(formula, &low, Some(&found)) else { return Some(found) };
            let middle = (&low + &earlier) / 2;
            found = self.any(formula, &low, Some(&middle)).unwrap_or_else(|| {
                low = middle;
                earlier
            });
        }
    }

    fn any(&mut self, formula: Term, from: &Integer, to: Option<&Integer>) -> Option<Integer> {
        let is_before = to.map(|to| turn().less_than(Term::number(to.clone())));
        let is_in_range = turn().at_least(Term::number(from.clone())) & Term::all(is_before);
        Some(self.prover.decide(formula & is_in_range).model()?.integer(turn()))
    }
}

/// From a turn in which the formula holds, one that is no later and in which it begins to.
fn onset(holds: &impl Fn(&Integer) -> bool, low: &Integer, high: &Integer) -> Integer {
    let mut at = high.clone();
    let mut before = if high > low && holds(&(high - 1)) { low - 1 } else { high - 1 };
    while &at - &before > Integer::ONE {
        let middle: Integer = (&before + &at + 1) / 2;
        *(if holds(&middle) { &mut at } else { &mut before }) = middle.clone();
    }
    at
}
