//! What counts as new in a run: a jump that goes a new way, or does so about twice as often as ever;
//! a comparison whose operands come twice as close, or any closer once they are near; and an end at a new place.

use rustc_hash::FxHashSet;

use crate::program::interpreter::Branch;
use crate::program::{NodeId, Value};

/// A counter that is within this of its limit is followed step by step.
const NEAR: u128 = 48;

#[derive(Default)]
pub struct Coverage {
    /// For each instruction, by its address.
    sites: Vec<Site>,
    /// The addresses that the present run has jumped at.
    touched: Vec<usize>,
    jumps: u32,
    ends: FxHashSet<NodeId>,
}

#[derive(Clone, Default)]
struct Site {
    /// For each outcome, how often the present run has had it.
    counts: [u32; 2],
    /// The present run's closest operands.
    closest: [Value; 2],
    /// For each outcome, a bit for each magnitude of count that some run has had.
    magnitudes: [u32; 2],
    /// The greatest [`closeness`] in any run.
    closeness: u32,
}

impl Coverage {
    #[inline]
    pub fn see(&mut self, Branch { address, operands, is_taken }: Branch) {
        if address >= self.sites.len() {
            self.sites.resize(address + 1, Site::default());
        }
        let site = &mut self.sites[address];
        let is_first = site.counts == [0, 0];
        if is_first {
            self.touched.push(address);
        }
        if is_first || distance(operands) < distance(site.closest) {
            site.closest = operands;
        }
        site.counts[usize::from(is_taken)] += 1;
        self.jumps += 1;
    }

    pub fn jumps_in_run(&self) -> u32 {
        self.jumps
    }

    /// If the run was new, gives the operands of those of its jumps that have only ever gone one way.
    pub fn finish_run(&mut self, end: Option<NodeId>) -> Option<Vec<[Value; 2]>> {
        let mut is_new = end.is_some_and(|node| self.ends.insert(node));
        for &address in &self.touched {
            let site = &mut self.sites[address];
            for (count, known) in
                std::mem::take(&mut site.counts).into_iter().zip(&mut site.magnitudes)
            {
                let magnitude = count.checked_ilog2().map_or(0, |log| 1 << log);
                is_new |= magnitude & !*known != 0;
                *known |= magnitude;
            }
            let closeness = closeness(distance(site.closest));
            if site.magnitudes.contains(&0) && closeness > site.closeness {
                (site.closeness, is_new) = (closeness, true);
            }
        }
        self.jumps = 0;
        let sites = self.touched.drain(..).map(|address| &self.sites[address]);
        let one_way = sites.filter(|site| site.magnitudes.contains(&0));
        is_new.then(|| one_way.map(|site| site.closest).collect())
    }
}

fn distance([a, b]: [Value; 2]) -> u128 {
    a.abs_diff(b)
}

fn closeness(distance: u128) -> u32 {
    distance.leading_zeros() + NEAR.saturating_sub(distance) as u32
}
