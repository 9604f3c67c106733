//! Chooses the functions that are lowered once and called, since a copy for each call would be too much.
//!
//! If `format` calls `write` 10 times, and that calls `seek` 10 times, and so on for six levels, there
//! are a million copies of the last. With the middle level shared, there are a thousand and a thousand.

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::call::candidates;
use crate::frontend::tree::{FunctionId, Unit};

/// A program with fewer inlined calls than this is left as it is.
const MANY_CALLS: u64 = 5_000;
/// Sharing has to divide the number of inlined calls by at least this.
const LEAST_GAIN: u64 = 4;

pub struct CallGraph<'a> {
    unit: &'a Unit,
    /// For each function with a body, a callee for each call, and each that a call through a pointer
    /// may mean.
    callees: FxHashMap<FunctionId, Vec<FunctionId>>,
    /// Each function comes after those that it calls, unless they are in a cycle.
    components: Vec<Vec<FunctionId>>,
}

impl<'a> CallGraph<'a> {
    pub fn of(unit: &'a Unit) -> Self {
        let (mut graph, mut callees) = (DiGraphMap::<FunctionId, ()>::new(), FxHashMap::default());
        for caller in unit.function_ids() {
            let Some(body) = &unit[caller].body else { continue };
            let indirect =
                body.indirect_callees.iter().flat_map(|signature| candidates(unit, signature));
            let all: Vec<FunctionId> = body.callees.iter().copied().chain(indirect).collect();
            graph.add_node(caller);
            graph.extend(all.iter().map(|&callee| (caller, callee)));
            callees.insert(caller, all);
        }
        CallGraph { unit, callees, components: kosaraju_scc(&graph) }
    }

    pub fn recursive_functions(&self) -> FxHashSet<FunctionId> {
        let is_cycle =
            |all: &&Vec<FunctionId>| all.len() > 1 || self.called_by(all[0]).contains(&all[0]);
        self.components.iter().filter(is_cycle).flatten().copied().collect()
    }

    /// Sets of functions that are worth sharing. Each set takes in smaller functions than the one
    /// before.
    pub fn ways_to_share(&self, entry: FunctionId) -> impl Iterator<Item = FxHashSet<FunctionId>> {
        let unshared = self.share(entry, u64::MAX).1;
        let ways = [100, 10, 0].into_iter().filter(move |_| unshared > MANY_CALLS);
        let ways = ways.map(move |most| self.share(entry, most));
        ways.filter(move |(_, calls)| *calls < unshared / LEAST_GAIN).map(|(shared, _)| shared)
    }

    fn called_by(&self, caller: FunctionId) -> &[FunctionId] {
        self.callees.get(&caller).map_or(&[], Vec::as_slice)
    }

    /// The functions that are called from several places, and make at least `most` calls once theirs
    /// are inlined. Also gives a bound on the calls that are lowered if these are shared.
    pub fn share(&self, entry: FunctionId, most: u64) -> (FxHashSet<FunctionId>, u64) {
        let mut callers: FxHashMap<FunctionId, usize> = FxHashMap::default();
        self.callees
            .values()
            .flatten()
            .for_each(|&callee| *callers.entry(callee).or_default() += 1);
        let (mut shared, mut sizes) = (self.recursive_functions(), FxHashMap::default());
        for &id in self.components.iter().flatten() {
            let inlined = self.called_by(id).iter().filter(|callee| !shared.contains(*callee));
            let inner = inlined.map(|callee| sizes.get(callee).copied().unwrap_or(0));
            let size = inner.fold(self.called_by(id).len() as u64, u64::saturating_add);
            // A model, or a function with `...`, needs to see its arguments.
            let can_share = self.unit[id]
                .body
                .as_ref()
                .is_some_and(|body| !body.is_built_in && !body.takes_slots);
            if can_share && size >= most && most < u64::MAX && callers.get(&id) > Some(&1) {
                shared.insert(id);
            }
            sizes.insert(id, size);
        }
        let total = shared
            .iter()
            .chain([&entry])
            .filter_map(|id| sizes.get(id).copied())
            .fold(0, u64::saturating_add);
        (shared, total)
    }
}
