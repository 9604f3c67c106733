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
                // The measure of a variable fails in the same way from every state.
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
