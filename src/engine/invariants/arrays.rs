//! Guesses facts about ranges of array cells, backward from the assertions.
//!
//! An assertion in a loop has to hold in all the turns to come, which is a fact about a range. A
//! loop before it has made that fact true of the cells that it has passed, and will make it true of
//! the others if they satisfy its weakest precondition.

use itertools::Itertools;

use super::claims::forbidden;
use super::outline::{Outline, unwrapped};
use crate::algebra::{Integer, Rational};
use crate::engine::Search;
use crate::logic::{Arrival, Kind, Location, Term};

const MOST_FACTS: usize = 40;
const LARGEST_FACT: usize = 150;

/// For each loop, guesses that are quantified over one index or speak of single cells.
pub fn guesses(search: &Search, outlines: &[Outline]) -> Vec<Vec<Term>> {
    let loops = outlines.iter().map(Sweep::of).collect_vec();
    let mut bodies: Vec<Vec<Term>> = vec![Vec::new(); loops.len()];
    // The second pass takes what an outer loop needs into the inner ones.
    for sweep in loops.iter().rev().chain(loops.iter().rev()) {
        let (outline, here) = (sweep.outline, sweep.outline.head.index());
        let endings = forbidden(search, outline.location());
        let mut found = endings.flat_map(|ending| sweep.asserted(ending.condition)).collect_vec();
        let arrivals = search.stepper.step(outline.location()).arrivals.iter();
        for arrival in arrivals.filter(|arrival| arrival.at != outline.head) {
            let needed = bodies[arrival.at.index()].iter();
            found.extend(needed.flat_map(|&body| sweep.establishing(body, arrival)));
        }
        let is_useful = |&body: &Term| {
            body.subterms().nth(LARGEST_FACT).is_none()
                && !cells(body).is_empty()
                && outline.can_state(body)
        };
        let all = bodies[here].iter().copied().chain(found).unique();
        bodies[here] = all.filter(is_useful).take(MOST_FACTS).collect();
    }
    let close = |bodies: Vec<Term>| bodies.into_iter().map(|b| Term::for_all(index(), b)).collect();
    bodies.into_iter().map(close).collect()
}

/// The symbol that the facts are quantified over.
fn index() -> Term {
    Term::bound("k")
}

/// The arrays that a term reads, each with the index.
fn cells(term: Term) -> Vec<(Term, Term)> {
    let read = |part: Term| if let Kind::Cell(a, i) = *part.kind() { Some((a, i)) } else { None };
    term.subterms().filter_map(read).collect()
}

/// A loop, seen as moving over arrays.
struct Sweep<'a> {
    outline: &'a Outline<'a>,
    /// The variables that every turn moves by a constant, with that constant.
    counters: Vec<(Term, Term)>,
    /// The variables that a turn may change.
    changing: Vec<Term>,
    /// The arrays that a turn reads or writes, each with the index and its value after the turn.
    accesses: Vec<Access>,
}

struct Access {
    array: Term,
    index: Term,
    /// What the cell holds after the turn.
    value: Term,
}

impl<'a> Sweep<'a> {
    fn of(outline: &'a Outline<'a>) -> Self {
        let strides =
            outline.variables.iter().map(|&variable| (variable, outline.stride(variable)));
        let moving = strides.filter(|(_, stride)| *stride != Some(Integer::ZERO)).collect_vec();
        let counters = moving.iter().filter_map(|(v, s)| Some((*v, Term::number(s.clone()?))));
        let turn = outline.entries.iter().find(|(from, _)| *from == outline.location());
        Sweep {
            outline,
            counters: counters.collect(),
            changing: moving.iter().map(|(variable, _)| *variable).collect(),
            accesses: turn.map_or(Vec::new(), |(_, turn)| accesses(outline, turn)),
        }
    }

    /// The term, this many turns later.
    fn after(&self, turns: Term, term: Term) -> Term {
        term.substitute(self.counters.iter().map(|&(v, stride)| (v, v + stride * turns)))
    }

    /// That the condition of an error is false now and in every turn to come.
    fn asserted(&self, condition: Term) -> Vec<Term> {
        let condition = unwrapped(condition);
        let is_input = |symbol: &Term| !symbol.is_array() && !self.outline.can_state(*symbol);
        let indices = cells(condition).into_iter().flat_map(|(_, index)| index.symbols());
        let chosen = indices.unique().find(is_input);
        let condition = condition.substitute(chosen.map(|input| (input, index())));
        let parts = condition.conjuncts().into_iter().filter(|&part| self.outline.can_state(part));
        let now = !Term::all(parts);
        if chosen.is_some() || self.counters.is_empty() {
            return vec![now];
        }
        // Counting turns from a counter's value makes the index read as that counter.
        let unit = self.counters.iter().find(|(_, stride)| *stride * *stride == 1.into());
        let turns = unit.map_or(index(), |&(counter, stride)| (index() - counter) * stride);
        vec![now, turns.at_least(0).implies(self.after(turns, now))]
    }

    /// What may hold at this loop's head if the body is to hold after the arrival elsewhere.
    fn establishing(&self, body: Term, arrival: &Arrival) -> Vec<Term> {
        let body = unwrapped(self.outline.stepper.substitution(&arrival.state).apply(body));
        let is_flag = |&part: &Term| {
            self.outline.can_state(part)
                && cells(part).is_empty()
                && !self.counters.iter().any(|&(counter, _)| part.contains(counter))
                && part.symbols().iter().any(|symbol| self.changing.contains(symbol))
        };
        let is_fixed = |&part: &Term| {
            self.outline.can_state(part)
                && !part.symbols().iter().any(|s| self.changing.contains(s))
        };
        let premises = arrival.condition.conjuncts().into_iter();
        let body = Term::all(premises.filter(|part| is_flag(part) || is_fixed(part))).implies(body);
        let mut found = vec![body];
        for (array, at) in cells(body) {
            for access in self.accesses.iter().filter(|access| access.array == array) {
                found.extend(self.split(body, at, access));
            }
        }
        found
    }

    /// The body for the cells that an access has passed, and its precondition for the others.
    fn split(&self, body: Term, at: Term, access: &Access) -> Vec<Term> {
        let increments = self.outline.increments(access.index).into_iter();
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

fn accesses(outline: &Outline, turn: &Arrival) -> Vec<Access> {
    let mut places = cells(turn.condition);
    let mut after = outline.stepper.substitution(&turn.state);
    for variable in outline.stepper.variables(outline.location()) {
        let value = after.apply(variable);
        places.extend(cells(value));
        places.extend(value.subterms().filter_map(|part| match *part.kind() {
            Kind::Store(_, index, _) if variable.is_array() => Some((variable, index)),
            _ => None,
        }));
    }
    let access = |(array, index): (Term, Term)| {
        let value = unwrapped(after.apply(array).cell(index));
        Access { array, index: unwrapped(index), value }
    };
    places.into_iter().unique().map(access).collect()
}
