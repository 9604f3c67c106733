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
    /// For a formula, a range of turns in which it does not hold. `None` is no end.
    clear: FxHashMap<Term, (Integer, Option<Integer>)>,
}

impl Earliest {
    /// It looks from one turn to before another. What the solver cannot find is taken not to exist.
    pub fn turn(&mut self, formula: Term, from: &Integer, to: Option<&Integer>) -> Option<Integer> {
        let holds = |at: &Integer| in_turn(formula, Term::number(at.clone())).is_true();
        let is_in_range = |at: &Integer| to.is_none_or(|to| at < to);
        let mut low = match self.clear.get(&formula).filter(|(start, _)| start <= from) {
            Some((_, end)) => end.as_ref()?.max(from).clone(),
            None => from.clone(),
        };
        if formula.is_false() || !is_in_range(&low) {
            return None;
        }
        let mut best = (0..FIRST_FEW).map(|ahead| &low + ahead).find(holds);
        if best.is_none() {
            best = self.any(formula, &low, to);
            let mut halves = false;
            // The solver's turn is often the first, so each other query asks just that.
            while let Some(high) = best.as_ref().map(|high| onset(&holds, &low, high)) {
                let end = if halves { (&low + &high) / 2 } else { high.clone() };
                let earlier = self.any(formula, &low, Some(&end));
                best = earlier.clone().or(Some(high));
                match earlier {
                    None if !halves => break,
                    None => low = end,
                    Some(_) => {}
                }
                halves = !halves;
            }
        }
        self.clear.insert(formula, (from.clone(), best.clone().or(to.cloned())));
        best.filter(is_in_range)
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
