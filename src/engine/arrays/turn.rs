//! From one turn of a loop to the state after any number of turns.
//!
//! In `a[i] = a[i - 1] + b[i]`, a turn needs the values of `a[i - 1]` and `b[i]` before it. No earlier
//! turn writes `b[i]`, so that is as it was at the entry. The turn before wrote `a[i - 1]`, so that is
//! treated like a variable, which grows by `b[i]` with each turn.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::contents::Hit;
use super::execution::{Execution, Path, has_no_float};
use super::ghosts::Ghost;
use super::quantifiers::{close, in_past_turns, is_plain, open};
use super::recurrence::Recurrence;
use super::simplifier::with;
use super::writes::{Shape, Write};
use crate::analysis::predicates::is_cell;
use crate::analysis::valuation::root;
use crate::logic::{Kind, Term};
use crate::program::{LoopId, VariableId};

pub struct Turn<'a, 'b> {
    pub execution: &'b mut Execution<'a>,
    pub head: LoopId,
    /// The number of this turn, from 0.
    pub turns: Term,
    pub entry: &'b Path,
    /// In it, each variable without a closed form so far is its [`Ghost::Copy`].
    before: &'b Path,
    pub after: Path,
    /// Those variables, by their ghosts.
    pub unknown: BTreeMap<Term, VariableId>,
    /// For such a ghost or one of its cells, the value before this turn. It is the key itself if there is
    /// no closed form, and while one is sought.
    forms: BTreeMap<Term, Term>,
    /// Inputs and results of inner loops that a turn stores, each with what holds it from then on.
    stored: Vec<(Term, Term)>,
    /// The copies of the arrays that hold those.
    filled: Vec<Term>,
}

impl<'a, 'b> Turn<'a, 'b> {
    pub fn new(
        execution: &'b mut Execution<'a>,
        head: LoopId,
        entry: &'b Path,
        before: &'b Path,
        after: Path,
    ) -> Self {
        let turns = execution.ghosts.symbol(Ghost::Turns(head));
        let is_copy = |&(value, id): &(Term, _)| {
            execution.ghosts.meaning(value) == Some(Ghost::Copy(head, id))
        };
        let unknown =
            before.values.iter().map(|(&id, &value)| (value, id)).filter(is_copy).collect();
        let (forms, stored, filled) = Default::default();
        Turn { execution, head, turns, entry, before, after, unknown, forms, stored, filled }
    }

    /// The states at the loop head, and the cells that one turn writes.
    pub fn repeat(mut self) -> (Path, Vec<Write>) {
        self.find_stored();
        let (mut state, mut writes) = (self.before.clone(), Vec::new());
        let learned = self.after.facts[self.before.facts.len()..].to_vec();
        let (arrays, numbers): (Vec<_>, Vec<_>) =
            self.unknown.clone().into_iter().partition(|(copy, _)| copy.is_array());
        for &(copy, id) in &numbers {
            state.values.insert(id, self.form(copy, Term::truth(true)));
        }
        for &fact in &learned {
            let past = self.in_the_past(fact);
            let past = self.execution.simplifier.simplify(&state.facts, past);
            state.facts.extend(past.conjuncts());
        }
        for &(copy, id) in &numbers {
            let value = self.execution.simplifier.simplify(&state.facts, state.values[&id]);
            state.values.insert(id, value);
            state.facts.extend(self.bounds(copy, id, value));
            state.facts.extend(self.absorption(copy, id, value));
            if value == copy {
                state.facts.extend(self.selections(copy, id, &learned));
            }
        }
        let mut scattered = Vec::new();
        for (copy, id) in arrays {
            let (contents, own) = self.contents(copy, id, &state.facts).unwrap_or_else(|| {
                (copy, self.after.writes.iter().filter(|w| w.array == id).cloned().collect())
            });
            if !contents.contains(copy) {
                state.values.insert(id, contents);
            } else if self.rewrites((copy, id)) {
                state.values.insert(id, self.entry.values[&id]);
            } else {
                let (shape, simplifier) = (self.shape(id), &mut self.execution.simplifier);
                state.facts.extend(shape.equate(copy, contents, &state.facts, simplifier));
                state.facts.extend(self.appended((copy, id), &state));
                for write in own.iter().filter(|write| write.parameters.is_empty()) {
                    if self.is_closed(write.index) && !write.index.contains(self.turns) {
                        let [cell, next] =
                            [copy, self.after.values[&id]].map(|a| a.cell(write.index));
                        state.facts.extend(self.selections_in(cell, next));
                    }
                }
                scattered.extend((!self.is_closed(copy)).then_some((copy, id)));
            }
            writes.extend(own);
        }
        let mut cells = self.old_or_new(&scattered);
        scattered.iter().for_each(|&array| cells.extend(self.cell_bounds(array)));
        state.facts.extend(self.totals(&scattered, &cells).into_iter().chain(cells));
        (state, writes)
    }

    /// Finds the values without a closed form that each turn stores in a cell of its own.
    fn find_stored(&mut self) {
        for write in self.after.writes.clone() {
            let Some(&copy) = self.before.values.get(&write.array) else { continue };
            let array = self.after.values[&write.array];
            if !write.index.contains(self.turns) || !self.is_closed(write.index) {
                continue;
            }
            let value = self.simplify(write.guard, array.cell(write.index));
            let is_of_this_turn = |symbol: Term| {
                !symbol.is_array() && !self.unknown.contains_key(&symbol) && !self.is_closed(symbol)
            };
            let is_drawn = value.symbols().into_iter().exactly_one().is_ok_and(is_of_this_turn);
            let is_new = self.stored.iter().all(|(other, _)| other.symbols() != value.symbols());
            if self.execution.filled.contains(&array) && !self.is_closed(array) {
                self.stored.push((array, copy));
            } else if is_drawn && is_new && write.guard.is_true() && write.parameters.is_empty() {
                self.stored.push((value, copy.cell(write.index)));
            } else {
                continue;
            }
            self.filled.push(copy);
        }
        self.execution.filled.extend(&self.filled);
    }

    /// Whether the term depends on nothing that a turn changes, but for the number of the turn.
    pub fn is_closed(&self, term: Term) -> bool {
        self.is_closed_but_for(term, &[])
    }

    pub fn is_closed_but_for(&self, term: Term, symbols: &[Term]) -> bool {
        let is_fixed =
            |symbol: Term| !self.execution.ghosts.varies(symbol, self.head, &self.filled);
        let is_allowed =
            |symbol| symbol == self.turns || symbols.contains(&symbol) || is_fixed(symbol);
        has_no_float(term) && term.symbols().into_iter().all(is_allowed)
    }

    fn simplify(&mut self, guard: Term, term: Term) -> Term {
        self.execution.simplifier.given(&self.after.facts, guard, term)
    }

    pub fn shape(&self, array: VariableId) -> Shape {
        self.execution.shapes.get(&array).cloned().unwrap_or_default()
    }

    /// The term with closed forms for the variables and cells that have one, other than `except`.
    pub fn resolve(&mut self, guard: Term, term: Term, except: Option<Term>) -> Term {
        let term = self.simplify(guard, term);
        let is_unknown = |part: &Term| match *part.kind() {
            _ if Some(*part) == except => false,
            Kind::Cell(array, _) => self.unknown.contains_key(&array),
            _ => !part.is_array() && self.unknown.contains_key(part),
        };
        let unknowns = term.subterms().filter(is_unknown).sorted().collect_vec();
        let forms = unknowns.into_iter().map(|part| (part, self.form(part, guard))).collect_vec();
        let resolved = term.substitute(forms.into_iter().chain(self.stored.clone()));
        if resolved == term { term } else { self.simplify(guard, resolved) }
    }

    /// The value of a variable or a cell before this turn.
    fn form(&mut self, unknown: Term, guard: Term) -> Term {
        if let Some(&known) = self.forms.get(&unknown) {
            return known;
        }
        self.forms.insert(unknown, unknown);
        // The form has to hold in all turns, so only the ranges of inner loops may be assumed.
        let is_range = |part: &Term| part.symbols().iter().any(|symbol| symbol.name().is_none());
        let guard = Term::all(guard.conjuncts().into_iter().filter(is_range));
        let form = match *unknown.kind() {
            Kind::Cell(copy, index) => self.cell_form(copy, index, guard),
            _ => {
                let id = self.unknown[&unknown];
                self.solve(unknown, self.entry.values[&id], self.after.values[&id], guard)
            }
        };
        self.forms.insert(unknown, form.unwrap_or(unknown));
        self.forms[&unknown]
    }

    fn cell_form(&mut self, copy: Term, written: Term, guard: Term) -> Option<Term> {
        let (id, turns, index) =
            (self.unknown[&copy], self.turns, self.resolve(guard, written, None));
        if index != written {
            return Some(self.form(copy.cell(index), guard));
        }
        let writes = self.writes(id)?;
        let hits: Vec<Hit> = writes.iter().map(|w| self.hit(w, index)).collect::<Option<_>>()?;
        let is_written = self.simplify(guard, Term::any(hits.iter().map(|hit| hit.condition)));
        if is_written.is_false() {
            return Some(self.entry.values[&id].cell(index));
        }
        let first = self.entry.values[&id].cell(index.substitute([(turns, 0.into())]));
        let next = self.after.values[&id].cell(index.substitute([(turns, turns + 1)]));
        self.is_closed(index).then(|| self.solve(copy.cell(index), first, next, guard))?
    }

    fn solve(&mut self, unknown: Term, first: Term, next: Term, guard: Term) -> Option<Term> {
        let last = Term::fresh("last", unknown.domain().clone());
        let next = self.resolve(guard, next, Some(unknown)).substitute([(unknown, last)]);
        if !self.is_closed(next) {
            return None;
        }
        let first = self.execution.simplifier.given(&self.entry.facts, guard, first);
        let Execution { simplifier, ghosts, .. } = &mut *self.execution;
        let facts = with(&self.after.facts, guard);
        Recurrence { simplifier, ghosts, turns: self.turns, last }.solve(first, next, &facts)
    }

    /// What follows at the loop head from a fact that each turn establishes.
    fn in_the_past(&mut self, fact: Term) -> Term {
        let turns = self.turns;
        if is_plain(&fact) {
            let fact = self.resolve_alone(fact);
            let is_about_cells = fact.subterms().any(|part| is_cell(&part) && part.contains(turns));
            return match fact.negated().and_then(Term::as_zero).and_then(|n| root(n, turns)) {
                _ if !self.is_closed(fact) => Term::truth(true),
                _ if is_about_cells => in_past_turns(fact, turns),
                _ if fact.is_nonlinear() && fact.subterms().any(is_remainder) => Term::truth(true),
                Some((end, _)) => end.less_than(0) | !end.floor().equals(end) | turns.at_most(end),
                None => {
                    let [before_first, last] =
                        [(-1).into(), turns - 1].map(|turn| fact.substitute([(turns, turn)]));
                    let is_general =
                        self.execution.simplifier.implies(&self.entry.facts, before_first);
                    if is_general { last } else { turns.at_most(0) | last }
                }
            };
        }
        // An inner loop speaks of its own copies, which the outer one takes over.
        let (parameters, body) = open(fact);
        let body = self.resolve_alone(body);
        let is_copy = |value: Term| value.is_symbol() && !self.is_closed(value);
        let taken_over = self.unknown.iter().map(|(&copy, id)| (self.after.values[id], copy));
        let (inner, outer): (Vec<_>, Vec<_>) = taken_over.filter(|&(new, _)| is_copy(new)).unzip();
        match self.is_closed_but_for(body, &inner) {
            true => in_past_turns(
                close(&parameters, body.substitute(inner.into_iter().zip(outer))),
                turns,
            ),
            false => Term::truth(true),
        }
    }

    /// As [`Self::resolve`] for one of the facts, which must not simplify itself away.
    fn resolve_alone(&mut self, fact: Term) -> Term {
        let parts = fact.subterms().filter(|part| is_cell(part) || part.is_symbol());
        let parts = parts.filter(|&part| !part.is_array() && !self.is_closed(part)).collect_vec();
        let forms =
            parts.into_iter().map(|part| (part, self.resolve(Term::truth(true), part, None)));
        fact.substitute(forms.collect_vec().into_iter().chain(self.stored.clone()))
    }
}

fn is_remainder(term: Term) -> bool {
    matches!(term.kind(), Kind::Modulo(..))
}
