//! The pigeonhole principle for small numbers that a formula compares in all pairs.
//!
//! If nine numbers in 1..=9 all differ, then one of them is 4. A SAT solver needs exponential time to
//! find that out, so it is told.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::Bit;
use super::blaster::Blaster;
use crate::logic::Term;

/// The solver copes with fewer numbers by itself.
const FEWEST_NUMBERS: usize = 5;
/// How many more values than numbers there may be. The count of clauses is exponential in this.
const MOST_SPARE_VALUES: usize = 2;

/// For each small number, the others that it has been compared with, and when they are equal.
pub type Equations = BTreeMap<Term, BTreeMap<Term, Bit>>;

impl Blaster {
    /// Adds the principle for the cliques among the equations since the last call.
    pub(super) fn count_values(&mut self) {
        let equations = std::mem::take(&mut self.equations);
        let mut covered = BTreeSet::new();
        for (&first, others) in
            equations.iter().filter(|(_, others)| others.len() + 1 >= FEWEST_NUMBERS)
        {
            for &second in others.keys() {
                if covered.contains(&(first, second)) {
                    continue;
                }
                let mut clique = vec![first, second];
                for &next in others.keys() {
                    if clique.iter().all(|member| equations[member].contains_key(&next)) {
                        clique.push(next);
                    }
                }
                let pairs = clique.iter().copied().array_combinations().collect_vec();
                covered.extend(pairs.iter().flat_map(|&[a, b]| [(a, b), (b, a)]));
                if clique.len() >= FEWEST_NUMBERS {
                    self.pigeonholes(&clique, pairs.iter().map(|[a, b]| equations[a][b]).collect());
                }
            }
        }
    }

    /// Unless two of the numbers are equal, only the spare values are not taken. So of any set with one
    /// value more than that, one is taken. With too few values, that set is empty.
    fn pigeonholes(&mut self, numbers: &[Term], equations: Vec<Bit>) {
        let cases = numbers.iter().flat_map(|number| self.one_hots[number].iter());
        let by_value = cases.map(|(&value, &bit)| (value, bit)).into_group_map();
        let set_size = (by_value.len() + 1).saturating_sub(numbers.len());
        if set_size > MOST_SPARE_VALUES + 1 {
            return;
        }
        let taken = by_value.into_iter().sorted_by_key(|(value, _)| *value);
        let taken = taken.map(|(_, cases)| self.circuit.any(cases)).collect_vec();
        let has_equal = self.circuit.any(equations);
        for values in taken.into_iter().combinations(set_size) {
            self.facts.push([values, vec![has_equal]].concat());
        }
    }
}
