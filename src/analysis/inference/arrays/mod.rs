//! Candidate facts about the cells of arrays, most of them quantified over one index.
//!
//! `for (i = 0; i < n; i++) a[i] = 7;` suggests that `0 <= k < i → a[k] == 7` for all k.

mod backward;
mod forward;

use itertools::Itertools;

use super::loop_view::LoopView;
use crate::algebra::Integer;
use crate::analysis::cases::unwrapped;
use crate::analysis::clauses::Facts;
use crate::analysis::closed_form::ClosedForms;
use crate::analysis::predicates::cells;
use crate::logic::{Arrival, Kind, Term};
pub use backward::needed;
pub use forward::established;

/// At one loop head. Each loop may double the facts that it inherits.
const MOST_FACTS: usize = 40;
/// In subterms. A fact grows with each loop that it is carried through.
const LARGEST_FACT: usize = 150;

/// The symbol that the facts are quantified over. Until the end, a fact is just its body.
fn index() -> Term {
    Term::bound("k")
}

fn quantify(bodies: Facts) -> Facts {
    let close = |bodies: Vec<Term>| bodies.into_iter().map(|b| Term::for_all(index(), b)).collect();
    bodies.into_iter().map(close).collect()
}

/// How the index of a sentinel compares with the indices that are read, and with their bounds.
pub fn sentinel_comparisons(view: &LoopView, array: Term, sentinel: Term) -> Vec<Term> {
    let stepper = view.stepper;
    let arrivals = stepper.locations().flat_map(|from| &stepper.step(from).arrivals);
    let reads = arrivals.flat_map(|arrival| cells(arrival.condition));
    let indices = reads.filter(|(read, _)| *read == array).map(|(_, index)| unwrapped(index));
    let compare = |index: Term| {
        let bounds = view.comparisons.iter().filter(move |bound| bound.contains(index));
        let bounds = bounds.map(move |bound| bound.substitute([(index, sentinel)]));
        std::iter::once(sentinel.at_least(index)).chain(bounds)
    };
    let all = indices.unique().flat_map(compare);
    all.filter(|&all| view.can_evaluate(all) && all.as_non_negative().is_some()).collect()
}

/// The indices at which an array was written, each with the value.
fn stores(array: Term) -> impl Iterator<Item = (Term, Term)> {
    array.subterms().filter_map(|part| match *part.kind() {
        Kind::Store(_, index, value) => Some((index, value)),
        _ => None,
    })
}

/// A loop, seen as moving over arrays.
struct Traversal<'a> {
    view: &'a LoopView<'a>,
    /// The step from the head straight back to it.
    turn: Option<&'a Arrival>,
    /// The variables that every turn moves by a constant, with that constant.
    counters: Vec<(Term, Term)>,
    /// The variables that a turn may change.
    changing: Vec<Term>,
    accesses: Vec<Access>,
}

/// A cell that a turn reads or writes.
struct Access {
    array: Term,
    index: Term,
    /// What the cell holds after the turn.
    value: Term,
}

impl<'a> Traversal<'a> {
    fn of(view: &'a LoopView<'a>) -> Self {
        let strides = view.variables.iter().map(|&variable| (variable, view.stride(variable)));
        let moving = strides.filter(|(_, stride)| *stride != Some(Integer::ZERO)).collect_vec();
        let counters = moving.iter().filter_map(|(v, s)| Some((*v, Term::number(s.clone()?))));
        let turn = view.entries.iter().find(|(from, _)| *from == view.location());
        let turn = turn.map(|(_, turn)| *turn);
        Traversal {
            view,
            turn,
            counters: counters.collect(),
            changing: moving.iter().map(|(variable, _)| *variable).collect(),
            accesses: turn.map_or(Vec::new(), |turn| accesses(view, turn)),
        }
    }

    /// The term, this many turns later.
    fn after(&self, turns: Term, term: Term) -> Term {
        let update = self.counters.iter().map(|&(counter, stride)| (counter, counter + stride));
        ClosedForms::exact(&update.collect()).unwrap_or_default().in_turn(turns).apply(term)
    }

    /// The index as a number of turns from now. Where it can, the index stands for a counter's
    /// value in that turn, which reads best.
    fn turns_to_index(&self) -> Term {
        let unit = self.counters.iter().find(|(_, stride)| *stride * *stride == 1.into());
        unit.map_or(index(), |&(counter, stride)| (index() - counter) * stride)
    }

    fn is_fixed(&self, term: Term) -> bool {
        self.view.can_state(term) && !term.symbols().iter().any(|s| self.changing.contains(s))
    }

    /// Adds to the bodies those new ones that are worth trying here.
    fn keep(&self, bodies: &mut Vec<Term>, new: Vec<Term>) {
        let is_useful = |&body: &Term| {
            body.subterms().nth(LARGEST_FACT).is_none()
                && !cells(body).is_empty()
                && self.view.can_state(body)
        };
        let new = new.into_iter().map(|body| Term::any(body.disjuncts())).filter(is_useful);
        *bodies = bodies.iter().copied().chain(new).unique().take(MOST_FACTS).collect();
    }
}

fn accesses(view: &LoopView, turn: &Arrival) -> Vec<Access> {
    let mut places = cells(turn.condition);
    let mut after = view.stepper.substitution(&turn.state);
    for variable in view.stepper.variables(view.location()) {
        let value = after.apply(variable);
        places.extend(cells(value));
        places.extend(stores(value).map(|(index, _)| (variable, index)));
    }
    let access = |(array, index): (Term, Term)| {
        let value = unwrapped(after.apply(array).cell(index));
        Access { array, index: unwrapped(index), value }
    };
    places.into_iter().unique().map(access).collect()
}
