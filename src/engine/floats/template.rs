//! The form of the invariants that one attempt looks for.

use std::fmt;

use itertools::Itertools;

use super::quantity::{self, Quantity};
use crate::logic::{Stepper, Term};
use crate::program::LoopId;
use crate::smt::ranges::Range;

#[derive(Clone)]
pub struct Template {
    /// For each loop.
    pub quantities: Vec<Vec<Quantity>>,
    /// For each loop.
    pub selectors: Vec<Vec<Selector>>,
    /// The steps that are taken at a time.
    pub k: usize,
    /// How often the ranges before a transition are halved, to find a bound after it.
    pub halves: usize,
}

/// A quantity whose range is cut into slices. The others get separate ranges for each slice.
#[derive(Clone)]
pub struct Selector {
    /// Its index among the loop's quantities.
    pub quantity: usize,
    pub slices: Vec<Range>,
}

impl Template {
    /// One range for each variable.
    pub fn plain(stepper: &Stepper) -> Template {
        let quantities = stepper.program.loop_ids().map(|head| quantity::variables(stepper, head));
        let selectors = vec![Vec::new(); stepper.program.loops.len()];
        Template { quantities: quantities.collect_vec(), selectors, k: 1, halves: 0 }
    }

    pub fn size(&self) -> usize {
        self.quantities.iter().flatten().count() + self.selectors.iter().flatten().count()
    }

    /// Whether the loop's quantity of this index is a selector.
    pub fn selects(&self, head: LoopId, index: usize) -> bool {
        self.selectors[head.index()].iter().any(|selector| selector.quantity == index)
    }

    /// That the loop's quantities are in these ranges.
    pub fn facts(&self, head: LoopId, ranges: &[Range]) -> Vec<Term> {
        let pairs = self.quantities[head.index()].iter().zip(ranges);
        pairs.flat_map(|(quantity, &range)| quantity.facts(range)).collect()
    }
}

impl fmt::Display for Template {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let ranges = self.quantities.iter().flatten().count();
        let slices: usize = self.selectors.iter().flatten().map(|it| it.slices.len()).sum();
        write!(f, "{ranges} ranges, {slices} slices, {} halves, k = {}", self.halves, self.k)
    }
}
