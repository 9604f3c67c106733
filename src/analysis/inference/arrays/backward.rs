//! Facts about cells that the assertions need.
//!
//! An assertion in a loop has to hold in all the turns to come, which is a fact about a range. A
//! loop before it has made that fact true of the cells that it has passed, and will make it true of
//! the others if they satisfy its weakest precondition.

use itertools::Itertools;

use super::{Access, Traversal, cells, index, quantify};
use crate::algebra::Rational;
use crate::analysis::cases::unwrapped;
use crate::analysis::clauses::Facts;
use crate::analysis::inference::loop_view::Loops;
use crate::logic::{Arrival, Term};

pub fn needed(loops: &Loops) -> Facts {
    let traversals = loops.iter().map(Traversal::of).collect_vec();
    let mut bodies: Facts = vec![Vec::new(); traversals.len()];
    // The second pass takes what an outer loop needs into the inner ones.
    for traversal in traversals.iter().rev().chain(traversals.iter().rev()) {
        let view = traversal.view;
        let mut found = Vec::new();
        for ending in loops.forbidden(view) {
            found.extend(traversal.asserted(ending.condition));
        }
        let arrivals = loops.stepper.step(view.location()).arrivals.iter();
        for arrival in arrivals.filter(|arrival| arrival.at != view.head) {
            let needed = bodies[arrival.at.index()].iter();
            found.extend(needed.flat_map(|&body| traversal.establishing(body, arrival)));
        }
        traversal.keep(&mut bodies[view.head.index()], found);
    }
    quantify(bodies)
}

impl Traversal<'_> {
    /// That the condition of an error is false, now and in every turn to come, or for every cell
    /// that an input can choose.
    fn asserted(&self, condition: Term) -> Vec<Term> {
        let condition = unwrapped(condition);
        let indices = cells(condition).into_iter().flat_map(|(_, index)| index.symbols());
        let chosen = indices.unique().find(|&s| !s.is_array() && !self.view.can_state(s));
        let condition = chosen.map_or(condition, |input| {
            condition.substitute([(input, index())]) & index().is_in(input.domain())
        });
        let parts = condition.conjuncts().into_iter().filter(|&part| self.view.can_state(part));
        let (passing, lasting): (Vec<_>, Vec<_>) =
            parts.partition(|&part| !self.outlasts_turns(part));
        if chosen.is_some() || passing.iter().all(|&part| cells(part).is_empty()) {
            let about_index = passing.into_iter().filter(|part| part.contains(index()));
            return self.variants(!Term::all(lasting.into_iter().chain(about_index)));
        }
        let now = !Term::all(passing.into_iter().chain(lasting));
        let turns = self.turns_to_index();
        vec![turns.at_least(0).implies(self.after(turns, now))]
    }

    /// What may hold at this loop's head if the body is to hold after an exit.
    fn establishing(&self, body: Term, exit: &Arrival) -> Vec<Term> {
        let body = unwrapped(self.view.stepper.substitution(&exit.state).apply(body));
        let premises = exit.condition.conjuncts().into_iter().filter(|&p| self.outlasts_turns(p));
        self.variants(Term::all(premises).implies(body))
    }

    /// Whether a part of an exit's condition says more than that the loop is done.
    fn outlasts_turns(&self, part: Term) -> bool {
        let has_counter = self.counters.iter().any(|&(counter, _)| part.contains(counter));
        self.view.can_state(part) && !has_counter
    }

    /// The body, and its splits by each access to an array that it reads.
    fn variants(&self, body: Term) -> Vec<Term> {
        let meetings = cells(body).into_iter().cartesian_product(&self.accesses);
        let meetings = meetings.filter(|((array, _), access)| access.array == *array);
        let splits = meetings.flat_map(|((_, at), access)| self.split(body, at, access));
        [body].into_iter().chain(splits).collect()
    }

    /// The body for the cells that an access has passed, and its precondition for the others.
    fn split(&self, body: Term, at: Term, access: &Access) -> Vec<Term> {
        let increments = self.view.increments(access.index).into_iter();
        let stride = increments.filter_map(Term::as_constant).find(|stride| !stride.is_zero());
        let Some(stride) = stride else { return Vec::new() };
        let turns = (at - access.index).scale(&(Rational::ONE / stride));
        let is_ahead = turns.at_least(0);
        let mut found = vec![is_ahead | body];
        if access.value != access.array.cell(access.index) {
            let written = self.after(turns.floor(), access.value);
            found.push(is_ahead.implies(body.substitute([(access.array.cell(at), written)])));
        }
        found
    }
}
