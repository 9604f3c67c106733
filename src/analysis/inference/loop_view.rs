//! What the text of a program says about each loop: the raw material of candidates.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::algebra::{Integer, Interval};
use crate::analysis::predicates::linear_tests;
use crate::analysis::{cases, clauses};
use crate::certificate::Question;
use crate::logic::{Arrival, Ending, Location, Stepper, Term};
use crate::program::{LoopId, VariableId};

/// Each comparison adds a form to bound and a phase to tell apart, and those multiply.
const MOST_COMPARISONS: usize = 48;

pub struct Loops<'a> {
    pub stepper: &'a Stepper<'a>,
    pub question: Question,
    /// By the index of the loop.
    pub views: Vec<LoopView<'a>>,
    values: OnceCell<BTreeMap<VariableId, Vec<Term>>>,
}

pub struct LoopView<'a> {
    pub stepper: &'a Stepper<'a>,
    pub head: LoopId,
    /// The live variables that hold integers.
    pub ids: Vec<VariableId>,
    /// Their symbols.
    pub variables: Vec<Term>,
    /// The linear `p >= 0` and `p == 0` that the program tests of them, the loop's own first.
    pub comparisons: Vec<Term>,
    /// Those of its own step, which may be about inputs too.
    own_tests: Vec<Term>,
    /// The steps that lead here, with their sources.
    pub entries: Vec<(Location, &'a Arrival)>,
    integers: FxHashSet<Term>,
    live: FxHashSet<Term>,
}

impl<'a> Loops<'a> {
    pub fn of(stepper: &'a Stepper<'a>, question: Question) -> Self {
        let tests = stepper.locations().map(|at| linear_tests(stepper, question, at)).collect_vec();
        let all = tests.iter().flatten().copied().unique().enumerate();
        let by_symbol = all.into_group_map_by(|(_, test)| test.symbols().pop());
        let view = |(head, own_tests): (LoopId, &Vec<Term>)| {
            let ids = clauses::integer_variables(stepper, head);
            let variables = clauses::symbols(stepper, &ids);
            let integers: FxHashSet<Term> = variables.iter().copied().collect();
            let others = variables.iter().filter_map(|&v| by_symbol.get(&Some(v))).kmerge();
            let tests = own_tests.iter().chain(others.map(|(_, test)| test)).copied().unique();
            let tests = tests.filter(|&test| is_over(test, &integers));
            LoopView {
                stepper,
                head,
                ids,
                variables,
                comparisons: tests.take(MOST_COMPARISONS).collect(),
                own_tests: own_tests.clone(),
                entries: Vec::new(),
                integers,
                live: stepper.variables(Location::Head(head)).into_iter().collect(),
            }
        };
        let mut views = stepper.program.loop_ids().zip(&tests[1..]).map(view).collect_vec();
        for from in stepper.locations() {
            for arrival in &stepper.step(from).arrivals {
                views[arrival.at.index()].entries.push((from, arrival));
            }
        }
        Loops { stepper, question, views, values: OnceCell::new() }
    }

    pub fn iter(&self) -> std::slice::Iter<'_, LoopView<'a>> {
        self.views.iter()
    }

    /// The ways in which the step from a loop head must not end.
    pub fn forbidden(&self, view: &LoopView) -> impl Iterator<Item = &Ending> {
        let endings = self.stepper.step(view.location()).endings.iter();
        endings.filter(|ending| self.question.forbids(&ending.end))
    }

    /// For each integer variable, its [`LoopView::values`] at all loop heads.
    pub fn values(&self) -> &BTreeMap<VariableId, Vec<Term>> {
        self.values.get_or_init(|| {
            let places = self.iter().flat_map(|view| view.ids.iter().map(move |&id| (id, view)));
            let all = |id, views: Vec<&LoopView>| {
                views.iter().flat_map(|at| at.values(id)).unique().collect()
            };
            places.into_group_map().into_iter().map(|(id, views)| (id, all(id, views))).collect()
        })
    }
}

fn is_over(term: Term, symbols: &FxHashSet<Term>) -> bool {
    term.symbols().iter().all(|symbol| symbols.contains(symbol))
}

impl LoopView<'_> {
    pub fn location(&self) -> Location {
        Location::Head(self.head)
    }

    /// Whether an invariant here may be this formula.
    pub fn can_state(&self, formula: Term) -> bool {
        is_over(formula, &self.live) && formula.subterms().all(Term::has_syntax)
    }

    /// Whether the term speaks of the integer variables alone, so that a point gives it a value.
    pub fn can_evaluate(&self, term: Term) -> bool {
        is_over(term, &self.integers)
    }

    /// The amounts by which a turn of the loop can change a number, if nothing wraps around.
    pub fn increments(&self, number: Term) -> Vec<Term> {
        let turns = self.entries.iter().filter(|(from, _)| *from >= self.location());
        let changes = turns.flat_map(|(_, arrival)| {
            cases::values(self.stepper.substitution(&arrival.state).apply(number) - number)
        });
        changes.unique().collect()
    }

    /// A guess at the range of an increment: a wide one may be held to what it is compared with.
    pub fn range_of(&self, increment: Term) -> Interval {
        let bounds = self.own_tests.iter().filter_map(|test| test.as_non_negative());
        let marks = bounds.filter_map(|margin| (increment - margin).as_integer());
        let Some((low, high)) = marks.minmax().into_option() else {
            return increment.range().clone();
        };
        let low = if low < high { Some(low) } else { increment.range().low.clone() };
        Interval { low, high: Some(high - 1) }
    }

    /// The constant that every turn adds to the number.
    pub fn stride(&self, number: Term) -> Option<Integer> {
        self.increments(number).into_iter().exactly_one().ok()?.as_integer()
    }

    /// Whether the step from here multiplies or divides unknowns.
    pub fn multiplies(&self) -> bool {
        let step = self.stepper.step(self.location());
        let values = step.arrivals.iter().flat_map(|arrival| arrival.state.values().copied());
        step.endings.iter().map(|ending| ending.condition).chain(values).any(Term::is_nonlinear)
    }

    /// Whether a turn adds one variable to another.
    pub fn accumulates(&self) -> bool {
        self.variables.iter().any(|&variable| {
            let increments = self.increments(variable).into_iter();
            let mut added = increments.filter(|i| !i.contains(variable)).flat_map(Term::symbols);
            added.any(|other| self.integers.contains(&other))
        })
    }

    /// The values that the variable can have on arrival, in terms of the state before.
    pub fn values(&self, id: VariableId) -> Vec<Term> {
        let values = self.entries.iter().map(|(_, arrival)| arrival.state[&id]);
        values.flat_map(cases::values).unique().collect()
    }
}
