//! That no run steps between listed states for ever. This is size-change termination.
//!
//! Within a strongly connected set of steps, each state gets some measures, of which the greatest is its
//! rank. If no step raises the rank, those that lower it are taken only finitely often, and can be left
//! out. In the end no cycle may remain.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashMap;

use crate::program::LoopId;
use crate::program::abstraction::{Change, Measure};

/// A loop, and a place in its list.
pub type Listed = (LoopId, usize);

#[derive(PartialEq, Eq, Hash)]
pub struct Step {
    pub from: Listed,
    pub to: Listed,
    /// In the order of the measures. One that is missing may have grown.
    pub changes: Vec<(Measure, Change)>,
}

type Ranks = BTreeMap<Listed, BTreeSet<Measure>>;

impl Step {
    fn change(&self, measure: Measure) -> Option<Change> {
        let place = self.changes.binary_search_by_key(&measure, |(own, _)| *own).ok()?;
        Some(self.changes[place].1)
    }

    fn lowers(&self, ranks: &Ranks) -> bool {
        let is_less =
            |&measure: &Measure| self.change(measure).is_some_and(|change| change.is_less);
        ranks.get(&self.to).is_some_and(|measures| measures.iter().all(is_less))
    }
}

/// A state on a cycle for which no rank is found.
pub fn endless(steps: &[Step]) -> Option<Listed> {
    let mut pending = cycles(steps.iter().collect());
    while let Some(mut steps) = pending.pop() {
        let Some(ranks) = ranks(&steps) else {
            return Some(steps[0].to);
        };
        steps.retain(|step| !step.lowers(&ranks));
        pending.extend(cycles(steps));
    }
    None
}

/// The steps within each strongly connected component that has any.
fn cycles(steps: Vec<&Step>) -> Vec<Vec<&Step>> {
    let graph = DiGraphMap::<Listed, ()>::from_edges(steps.iter().map(|step| (step.from, step.to)));
    let numbered = kosaraju_scc(&graph).into_iter().enumerate();
    let component: FxHashMap<Listed, usize> = numbered
        .flat_map(|(number, all)| all.into_iter().map(move |state| (state, number)))
        .collect();
    let inner = steps.into_iter().filter(|step| component[&step.from] == component[&step.to]);
    let groups = inner.into_group_map_by(|step| component[&step.to]);
    groups.into_iter().sorted_by_key(|(number, _)| *number).map(|(_, steps)| steps).collect()
}

/// Ranks that none of the steps raises, and that one lowers.
fn ranks(steps: &[&Step]) -> Option<Ranks> {
    let (incoming, mut tried) =
        (steps.iter().copied().into_group_map_by(|step| step.to), BTreeSet::new());
    let falling = steps.iter().flat_map(|step| {
        step.changes
            .iter()
            .filter(|(_, change)| change.is_less)
            .map(|&(measure, _)| (step.to, measure))
    });
    // A measure at one state calls for those that bound it at the states before.
    let closure = |seed: (Listed, Measure)| {
        let (mut ranks, mut pending) = (Ranks::new(), tried.insert(seed).then(|| vec![seed])?);
        while let Some((state, measure)) = pending.pop() {
            if ranks.entry(state).or_default().insert(measure) {
                // A variable's measure would give the same ranks from this state, so it is no new seed.
                tried.extend((!matches!(measure, Measure::Length(_))).then_some((state, measure)));
                for step in &incoming[&state] {
                    pending.extend(step.change(measure)?.bound.map(|bound| (step.from, bound)));
                }
            }
        }
        steps.iter().any(|step| step.lowers(&ranks)).then_some(ranks)
    };
    falling.collect_vec().into_iter().find_map(closure)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use itertools::iproduct;
    use petgraph::algo::is_cyclic_directed;

    use super::*;
    use crate::agreement::seeds::seeds;
    use crate::program::VariableId;

    const MEASURES: [Measure; 3] =
        [Measure::Above(VariableId(0)), Measure::Length((0, 0)), Measure::Length((0, 1))];

    fn random_step(random: &mut Rng, states: usize) -> Step {
        let [from, to] = [(); 2].map(|()| (LoopId(0), random.usize(..states)));
        let change = |measure| {
            let bound = match measure {
                Measure::Length(_) => [None, Some(1), Some(1), Some(2), Some(2)][random.usize(..5)],
                _ => Some(0),
            };
            let is_less = bound.is_some() && random.u8(..3) == 0;
            let change = Change { bound: bound.map(|place: usize| MEASURES[place]), is_less };
            (random.u8(..5) > 0).then_some((measure, change))
        };
        Step { from, to, changes: MEASURES.into_iter().filter_map(change).collect() }
    }

    /// Whether a run can go on for ever while each measure stays below 3.
    fn has_endless_run(steps: &[Step]) -> bool {
        let values = || iproduct!(0..3, 0..3, 0..3).map(<[u8; 3]>::from);
        let of = |values: [u8; 3], measure| values[MEASURES.binary_search(&measure).unwrap()];
        let moves = iproduct!(steps, values(), values()).filter(|&(step, before, after)| {
            step.changes.iter().all(|&(measure, Change { bound, is_less })| {
                of(after, measure) + u8::from(is_less) <= bound.map_or(0, |it| of(before, it))
            })
        });
        let edges = moves.map(|(step, before, after)| ((step.from, before), (step.to, after)));
        is_cyclic_directed(&DiGraphMap::<_, ()>::from_edges(edges))
    }

    #[test]
    fn ranks_are_found_only_if_every_run_ends() {
        let (mut proved, mut missed) = (0, 0);
        for seed in seeds(500) {
            let random = &mut Rng::with_seed(seed);
            let (states, count) = (random.usize(1..=3), random.usize(2..=5));
            let steps = (0..count).map(|_| random_step(random, states)).collect_vec();
            match (endless(&steps), has_endless_run(&steps)) {
                (None, true) => panic!("seed {seed} has an endless run"),
                (None, false) => proved += 1,
                (Some(_), false) => missed += 1,
                (Some(_), true) => {}
            }
        }
        assert!(proved > 4 * missed, "{proved} are proved, and {missed} are missed");
    }
}
