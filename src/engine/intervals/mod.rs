//! Proves large, shallow programs safe by abstract interpretation, with unions of intervals.
//!
//! ```c
//! for (;;) { if (n < 100) n++; else n = 0; assert(n <= 100); }  // 0 <= n <= 100
//! ```
//!
//! It relates no two variables, so `invariants` proves far more. But it asks no solver, and its cost
//! grows only with the size of the program.

mod state;
mod values;

use std::collections::{BTreeMap, BTreeSet};

use petgraph::algo::tarjan_scc;
use petgraph::visit::{DfsPostOrder, EdgeRef, Walker};
use rustc_hash::FxHashMap;

use super::Search;
use crate::analysis::predicates::{self, Thresholds};
use crate::certificate::{Certificate, Invariants};
use crate::logic::{Location, Stepper, Term};
use crate::program::{LoopId, NodeId, Program, Value, VariableId};
use state::{State, Transfer};
use values::{Values, limits};

/// A variable with more values than this is widened. A counter costs a sweep of its loop for each.
const MOST_EXACT_VALUES: usize = 8;
/// After this many sweeps of a loop, a bound that still moves goes to the end of its type.
const SWEEPS_WITH_THRESHOLDS: usize = 24;

pub fn search(search: &Search) {
    let mut analysis = Analysis::new(search.program);
    let reached = analysis.run();
    let mut ends = reached.iter().flat_map(|&node| &search.program.graph[node]);
    let asks_overflow = search.question.property.subproperties().cover_overflows();
    if ends.any(|end| search.question.forbids(end))
        || (asks_overflow && analysis.transfer.may_overflow.get())
    {
        return tracing::info!("the intervals do not exclude every violation");
    }
    let invariant = |head| (head, analysis.invariant(head, search.stepper));
    let at = search.program.loop_ids().map(invariant).collect();
    search.propose(&Certificate::Invariants(Invariants { at, history: 0 }));
}

struct Analysis<'a> {
    program: &'a Program,
    transfer: Transfer,
    /// For each variable, the values near those that the program compares it with.
    thresholds: Thresholds,
    /// The states at the loop heads that have been reached.
    at_heads: FxHashMap<NodeId, State>,
}

/// When a node is visited. A strongly connected component is swept, in reverse postorder, until it
/// is stable, and only then comes the next.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Visit {
    component: usize,
    sweep: usize,
    place: usize,
    node: NodeId,
}

impl<'a> Analysis<'a> {
    fn new(program: &'a Program) -> Self {
        let (transfer, at_heads) = Default::default();
        Analysis { program, transfer, thresholds: thresholds(program), at_heads }
    }

    /// Finds the fixpoint, and gives the ends that it reaches.
    fn run(&mut self) -> BTreeSet<NodeId> {
        let (graph, heads) = (&self.program.graph, self.program.heads());
        let first_visits = first_visits(self.program);
        let start = first_visits[self.program.start.index()];
        let mut pending = BTreeMap::from([(start, vec![State::default()])]);
        let mut ends = BTreeSet::new();
        while let Some((visit, states)) = pending.pop_first() {
            let mut state = State::join(&states);
            if heads[visit.node.index()].is_some() {
                state = state.and_then(|state| self.widen(visit, state));
            }
            let Some(state) = state else { continue };
            ends.extend(graph[visit.node].is_some().then_some(visit.node));
            for edge in graph.edges(visit.node) {
                let mut next = first_visits[edge.target().index()];
                if next.component == visit.component {
                    next.sweep = visit.sweep + usize::from(next.place <= visit.place);
                }
                if let Some(after) = self.transfer.perform(&edge.weight().action, state.clone()) {
                    pending.entry(next).or_default().push(after);
                }
            }
        }
        ends
    }

    /// Adds a state to that of a loop head. Gives the result, if that has grown.
    fn widen(&mut self, visit: Visit, mut state: State) -> Option<State> {
        if let Some(old) = self.at_heads.get(&visit.node) {
            state = State::join(&[old.clone(), state])?;
            let grown = old.differences(&state);
            if grown.is_empty() {
                return None;
            }
            for variable in grown {
                let is_large = |values: &&Values| values.members().nth(MOST_EXACT_VALUES).is_some();
                let Some(values) = state.0.get(&variable).filter(is_large) else { continue };
                let ((low, high), (old_low, old_high)) = (values.hull()?, old.0[&variable].hull()?);
                let (least, most) = limits(self.program[variable].ty);
                let marks = self.thresholds.get(&variable);
                let marks = marks.filter(|_| visit.sweep < SWEEPS_WITH_THRESHOLDS);
                let below = marks.and_then(|marks| marks.range(least..=low).next_back());
                let above = marks.and_then(|marks| marks.range(high..=most).next());
                let low = if low == old_low { low } else { *below.unwrap_or(&least) };
                let high = if high == old_high { high } else { *above.unwrap_or(&most) };
                state.0.insert(variable, Values::of([(low, high)]));
            }
        }
        self.at_heads.insert(visit.node, state.clone());
        Some(state)
    }

    fn invariant(&self, head: LoopId, stepper: &Stepper) -> Term {
        let Some(state) = self.at_heads.get(&self.program[head].head) else {
            return Term::truth(false);
        };
        let fact = |&id: &VariableId| {
            let symbol = stepper.variable(id);
            let within = |&(low, high): &(Value, Value)| match low == high {
                true => symbol.equals(Term::number(low)),
                false => symbol.at_least(Term::number(low)) & symbol.at_most(Term::number(high)),
            };
            Some(Term::any(state.0.get(&id)?.0.iter().map(within)))
        };
        Term::all(stepper.live(Location::Head(head)).iter().filter_map(fact))
    }
}

/// For each node, by index, its visit in the first sweep.
fn first_visits(program: &Program) -> Vec<Visit> {
    let graph = &program.graph;
    let mut visits = vec![Visit::default(); graph.node_count()];
    for (component, nodes) in tarjan_scc(graph).iter().rev().enumerate() {
        for &node in nodes {
            visits[node.index()] = Visit { component, node, ..Visit::default() };
        }
    }
    for (finished, node) in DfsPostOrder::new(graph, program.start).iter(graph).enumerate() {
        visits[node.index()].place = graph.node_count() - finished;
    }
    visits
}

fn thresholds(program: &Program) -> Thresholds {
    let near = |value: Value| [0, value.saturating_sub(1), value, value.saturating_add(1)];
    let written = predicates::thresholds(program, |_| true).into_iter();
    written
        .map(|(variable, values)| (variable, values.into_iter().flat_map(near).collect()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::tests::steps_of;

    /// The invariant of the first loop, if it excludes the error.
    fn proof(body: &str) -> Option<String> {
        let stepper = steps_of(&format!("int main() {{ {body} }}"));
        let mut analysis = Analysis::new(stepper.program);
        let is_error =
            |node| matches!(stepper.program.graph[node], Some(crate::program::End::Error { .. }));
        let is_safe = !analysis.run().into_iter().any(is_error);
        is_safe.then(|| analysis.invariant(LoopId(0), stepper).to_string())
    }

    #[test]
    fn a_bound_stops_at_a_threshold() {
        let counter = "int n = 0; for (;;) { if (n < 100) n++; else n = 0;";
        let found = proof(&format!("{counter} if (n > 100) reach_error(); }}"));
        assert_eq!(found.as_deref(), Some("n >= 0 && n < 101"));
        assert_eq!(proof(&format!("{counter} if (n > 99) reach_error(); }}")), None);
    }

    #[test]
    fn a_few_values_keep_their_gaps() {
        let machine =
            "int s = 0; for (;;) { s = s == 0 && input() ? 5 : 0; if (s == 3) reach_error(); }";
        assert_eq!(proof(machine).as_deref(), Some("s == 0 || s == 5"));
    }
}
