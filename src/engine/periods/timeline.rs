//! Learns a pattern for each number at the head of the main loop, as far as the run goes.
//!
//! One symbolic turn from the patterns' values shows whether they hold in the next. The solver finds the
//! first turn in which one fails, and it is corrected there. A number is given up if it has no pattern,
//! or depends on an input or on another that has been given up.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::earliest::Earliest;
use super::pattern::Pattern;
use super::route::{Route, Stop};
use crate::algebra::Integer;
use crate::analysis::predicates::cells;
use crate::analysis::slicing::relevant_symbols;
use crate::analysis::stem::{background, stored_indices};
use crate::analysis::valuation::{in_turn, turn};
use crate::certificate::Move;
use crate::engine::Search;
use crate::logic::{Location, State, Term};
use crate::program::{Type, VariableId};

/// What is known of a run before each turn of the main loop.
pub struct Timeline {
    pub inputs: Move,
    /// From the start to the first turn.
    pub stem: Route,
    /// The turn with the number [`turn`].
    pub turn: Route,
    /// The first turn from which no run comes back.
    pub last: Option<Integer>,
    /// Whether some number has a period.
    pub is_periodic: bool,
    /// Whether a number was given up because its pattern had too many changes.
    pub is_cut_short: bool,
}

/// A scalar, or the cell of an array at a constant index.
type Place = (VariableId, Option<Term>);

struct Learner<'a> {
    search: &'a Search<'a>,
    head: Location,
    first: State,
    /// `None` for a place that has been given up.
    patterns: BTreeMap<Place, Option<Pattern>>,
    /// The arrays that have not been given up, each with what it holds apart from its places.
    arrays: BTreeMap<VariableId, Term>,
}

/// Whether the turn alone gives the term its value.
pub fn is_timed(term: Term) -> bool {
    term.symbols().iter().all(|&symbol| symbol == turn())
}

impl Timeline {
    pub fn of(
        search: &Search,
        head: Location,
        most_changes: usize,
        inputs: Move,
        solver: &mut Earliest,
    ) -> Option<Self> {
        let route = |from, state, solver: &mut Earliest| {
            Route::of(search, (from, head), state, &inputs, &mut solver.prover)
        };
        let stem = route(Location::Start, State::default(), solver)?;
        let (mut learner, mut now) = (Learner::new(search, head, stem.end()?.state), Integer::ZERO);
        let mut is_cut_short = false;
        let last = loop {
            let state = learner.state(Pattern::future);
            let end = route(head, state.clone(), solver)?.end();
            let Some(end) = end else { break Some(now) };
            if learner.reveal_backgrounds(&end) || learner.revise_places(&end.state) {
                continue;
            }
            let mistakes = learner.mistakes(&state, &end.state);
            let mut earliest = |formula| solver.turn(formula, &now);
            let wrong = mistakes.iter().filter_map(|&(_, is_wrong)| earliest(is_wrong)).min();
            let tests = end.guard.conjuncts().into_iter().filter(|&test| is_timed(test));
            let last = tests.filter_map(|test| earliest(!test)).min();
            let is_reached = |wrong: &Integer| last.as_ref().is_none_or(|last| wrong < last);
            let Some(next) = wrong.filter(is_reached).map(|wrong| wrong + 1) else { break last };
            learner.correct(&mistakes, &end.state, &next);
            for pattern in learner.patterns.values_mut() {
                is_cut_short |= pattern.take_if(|it| it.has_outgrown(most_changes)).is_some();
            }
            now = next;
        };
        let turn = route(head, learner.state(Pattern::value), solver)?;
        let is_periodic = learner.patterns.values().flatten().any(Pattern::is_periodic);
        let known = learner.patterns.values().flatten().count();
        tracing::info!("patterns for {known} of {} numbers", learner.patterns.len());
        Some(Timeline { inputs, stem, turn, last, is_periodic, is_cut_short })
    }

    /// Other engines do better without a period, and constant inputs can only show a bug.
    pub fn is_promising(&self) -> bool {
        self.is_periodic && (self.ends_in_a_bug() || self.inputs.choices.is_empty())
    }

    /// Whether its last turn may violate the property.
    pub fn ends_in_a_bug(&self) -> bool {
        let violates = |last| in_turn(self.turn.violates, Term::number(last));
        self.last.clone().is_some_and(|last| !violates(last).is_false())
    }
}

impl<'a> Learner<'a> {
    fn new(search: &'a Search<'a>, head: Location, first: State) -> Self {
        let (stepper, relevant) = (search.stepper, relevant_symbols(search.stepper));
        let (patterns, arrays) = Default::default();
        let mut learner = Learner { search, head, first: first.clone(), patterns, arrays };
        for &id in first.keys() {
            let variable = stepper.variable(id);
            if !relevant[&head].contains(&variable) {
                continue;
            } else if variable.is_array() {
                learner.arrays.insert(id, variable);
            } else {
                learner.add((id, None));
            }
        }
        learner.revise_places(&first);
        learner
    }

    fn add(&mut self, place: Place) {
        let ty = self.search.program[place.0].ty;
        let first = value(&self.first, place).as_integer().filter(|_| ty != Type::Real);
        self.patterns
            .insert(place, first.map(|first| Pattern::constant(first, ty.representation())));
    }

    /// A place without a pattern holds its own symbol.
    fn state(&self, term_of: fn(&Pattern, &[&Pattern]) -> Term) -> State {
        let all = self.patterns.values().flatten().collect_vec();
        let unknown = self.search.stepper.symbolic_state(self.head);
        let mut state = unknown.clone();
        state.extend(self.arrays.iter().map(|(&id, &background)| (id, background)));
        for (&(id, index), pattern) in &self.patterns {
            let number = pattern
                .as_ref()
                .map_or_else(|| value(&unknown, (id, index)), |it| term_of(it, &all));
            state.insert(id, index.map_or(number, |index| state[&id].store(index, number)));
        }
        state
    }

    /// Gives the arrays their first contents where a turn reads a cell that is no place, and says whether
    /// it did. The other arrays then need no quantifier in the certificate.
    fn reveal_backgrounds(&mut self, end: &Stop) -> bool {
        let reads = end.state.values().copied().chain([end.guard]).flat_map(cells).collect_vec();
        let before = self.arrays.clone();
        for (&id, known) in &mut self.arrays {
            let is_new = |&(array, index): &_| {
                array == *known && !self.patterns.contains_key(&(id, Some(index)))
            };
            if reads.iter().any(is_new) {
                *known = background(self.first[&id]).filter(|&it| is_timed(it)).unwrap_or(*known);
            }
        }
        self.arrays != before
    }

    /// Adds the cells that a turn writes, and gives up what it makes unknown. Says whether it did.
    fn revise_places(&mut self, next: &State) -> bool {
        let size = |this: &Self| {
            (this.arrays.len(), this.patterns.len(), this.patterns.values().flatten().count())
        };
        let before = size(self);
        for (id, known) in self.arrays.clone() {
            let keeps_rest = known.is_symbol() || background(next[&id]) == Some(known);
            match stored_indices(next[&id]).filter(|_| keeps_rest) {
                Some(indices) => {
                    let places = indices.into_iter().map(|index| (id, Some(index)));
                    let new =
                        places.filter(|place| !self.patterns.contains_key(place)).collect_vec();
                    new.into_iter().for_each(|place| self.add(place));
                }
                None => {
                    self.arrays.remove(&id);
                    self.patterns.retain(|place, _| place.0 != id);
                }
            }
        }
        for (&place, pattern) in &mut self.patterns {
            pattern.take_if(|_| !is_timed(value(next, place)));
        }
        size(self) != before
    }

    /// For each pattern, that it is wrong after the turn.
    fn mistakes(&self, state: &State, next: &State) -> Vec<(Place, Term)> {
        let mistake = |(&place, pattern): (&Place, &Option<Pattern>)| {
            let predicted = in_turn(pattern.as_ref().and(Some(value(state, place)))?, turn() + 1);
            Some((place, !value(next, place).equals(predicted)))
        };
        self.patterns.iter().filter_map(mistake).collect()
    }

    /// Corrects the patterns that are wrong before this turn.
    fn correct(&mut self, mistakes: &[(Place, Term)], next: &State, at: &Integer) {
        let in_the_last = |term| in_turn(term, Term::number(at - Integer::ONE));
        for &(place, _) in mistakes.iter().filter(|(_, wrong)| in_the_last(*wrong).is_true()) {
            if let Some(Some(pattern)) = self.patterns.get_mut(&place) {
                tracing::debug!("{} differs in turn {at}", self.search.program[place.0].name);
                pattern.correct(at, in_the_last(value(next, place)));
            }
        }
    }
}

fn value(state: &State, (id, index): Place) -> Term {
    index.map_or(state[&id], |index| state[&id].cell(index))
}
