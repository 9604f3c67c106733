//! Facts about cells that the program establishes: what it has stored in single cells, and what
//! the turns of a loop so far have stored and tested.

use itertools::Itertools;

use super::{Traversal, cells, index, quantify, stores};
use crate::analysis::cases::unwrapped;
use crate::analysis::clauses::Facts;
use crate::analysis::inference::loop_view::{LoopView, Loops};
use crate::analysis::valuation::root;
use crate::logic::{Arrival, Location, Substitution, Term};

/// A sentinel or a first cell is among the last few stores before a loop. Earlier ones fill tables.
const MOST_SINGLE_CELLS: usize = 4;

pub fn established(loops: &Loops) -> Facts {
    let traversals = loops.iter().map(Traversal::of).collect_vec();
    let mut bodies: Facts = vec![Vec::new(); traversals.len()];
    for traversal in &traversals {
        let view = traversal.view;
        let (mut found, mut limits) = (Vec::new(), Vec::new());
        for &(from, entry) in view.entries.iter().filter(|(from, _)| *from < view.location()) {
            let mut renaming = renaming(view, entry);
            found.extend(traversal.past_turns(entry, &mut renaming));
            found.extend(single_cells(view, entry, &mut renaming));
            if let Location::Head(earlier) = from {
                let inherited = bodies[earlier.index()].iter();
                let finished =
                    inherited.flat_map(|&body| traversals[earlier.index()].finished(body));
                found.extend(finished.map(|body| renaming.apply(body)));
            }
        }
        // A search stops at the latest at a cell that is known to hold what it looks for.
        for (array, at) in
            found.iter().filter(|body| !body.contains(index())).flat_map(|&b| cells(b))
        {
            let searches = traversal.accesses.iter().filter(|access| access.array == array);
            limits.extend(searches.flat_map(|s| [s.index.at_most(at), s.index.at_least(at)]));
        }
        let here = &mut bodies[view.head.index()];
        traversal.keep(here, found);
        here.extend(
            limits.into_iter().filter(|&limit| view.can_state(limit)).take(2 * MOST_SINGLE_CELLS),
        );
    }
    quantify(bodies)
}

/// Puts terms from before an arrival in terms of the variables that hold them after it.
fn renaming(view: &LoopView, entry: &Arrival) -> Substitution {
    let values = view.ids.iter().map(|id| entry.state[id]).zip(view.variables.iter().copied());
    let is_kept = |value: Term| values.clone().contains(&(value, value));
    values.clone().filter(|&(value, _)| value.as_constant().is_none() && !is_kept(value)).collect()
}

/// That the cells written on the way to the loop hold their values.
fn single_cells(view: &LoopView, entry: &Arrival, renaming: &mut Substitution) -> Vec<Term> {
    let arrays = view.stepper.live(view.location()).iter().filter(|id| entry.state[*id].is_array());
    let written = arrays.flat_map(|&id| {
        stores(entry.state[&id]).take(MOST_SINGLE_CELLS).map(move |store| (id, store))
    });
    let holds = |(id, (at, value))| {
        view.stepper.variable(id).cell(renaming.apply(at)).equals(renaming.apply(value))
    };
    written.map(holds).collect()
}

impl Traversal<'_> {
    /// That each turn since the entry has passed its tests of cells, and left its stores.
    fn past_turns(&self, entry: &Arrival, renaming: &mut Substitution) -> Vec<Term> {
        let mut at_entry = self.view.stepper.substitution(&entry.state);
        let since = self.counters.iter().find_map(|&(counter, stride)| {
            let start = renaming.apply(at_entry.apply(counter));
            self.is_fixed(start).then(|| ((counter - start) * stride).at_least(0))
        });
        let (Some(since), Some(turn)) = (since, self.turn) else { return Vec::new() };
        let stored = self.accesses.iter().map(|a| a.array.cell(a.index).equals(a.value));
        let tested = unwrapped(turn.condition).conjuncts();
        let turns = self.turns_to_index();
        let in_the_past = |fact| turns.less_than(0).implies(self.after(turns, since.implies(fact)));
        stored.chain(tested).map(in_the_past).collect()
    }

    /// The body, and what it becomes with each counter at a value that the loop compares it with.
    fn finished(&self, body: Term) -> Vec<Term> {
        let limits = self.turn.iter().flat_map(|turn| turn.condition.conjuncts());
        let limits = limits.filter_map(|test| unwrapped(test).as_non_negative());
        let ends = limits.cartesian_product(&self.counters).filter_map(|(room, &(counter, _))| {
            let end = root(room + 1, counter)?.0.floor();
            self.is_fixed(end).then(|| body.substitute([(counter, end)]))
        });
        ends.chain([body]).collect()
    }
}
