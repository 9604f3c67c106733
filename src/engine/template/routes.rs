//! Guesses a run to the target as a few legs, each one transition taken some number of times.
//!
//! `for (x = 0; x < 1000; x += 2); reach_error();` has three: the start, 500 turns, and the exit.
//!
//! The guess looks only at the first and last turn of each leg. It yields a sketch with a node for
//! each leg, whose rows are the leg's closed forms over a step counter; the constraint pairs then
//! have to show that the turns in between succeed, and to find the ranks.

use std::collections::VecDeque;

use super::sketch::{Node, Sketch};
use super::strategy::{self, Choices};
use super::{Problem, guess};
use crate::algebra::{Integer, Interval};
use crate::analysis::closed_form::ClosedForms;
use crate::analysis::prover::Prover;
use crate::analysis::stem;
use crate::analysis::valuation::Valuation;
use crate::logic::{Domain, Location, Model, Substitution, Term};
use crate::smt::{Answer, Budget, Effort};
use crate::system::{Constraint, Target, Transition};

/// For one route. Others are waiting, and one of them may be easier.
const EFFORT: Effort = Effort::nominal_ms(400);
/// Each leg is a piece with a rank to solve for.
const MOST_LEGS: usize = 24;
/// Keeps the memory of the breadth-first search to some tens of megabytes.
const MOST_PENDING: usize = 20_000;

/// Yields sketches, those with the fewest legs first.
pub struct Routes<'a> {
    problem: Problem<'a>,
    /// Those that need nothing of an adversary, and do not end the run short of the target.
    transitions: Vec<&'a Transition>,
    /// Routes that are not known to be feasible yet.
    pending: VecDeque<Route<'a>>,
    prover: Prover,
}

#[derive(Clone)]
struct Route<'a> {
    legs: Vec<Leg<'a>>,
    condition: Term,
    /// The values of the variables after the last leg.
    state: Valuation,
}

#[derive(Clone)]
struct Leg<'a> {
    transition: &'a Transition,
    /// The values of the variables before the first turn.
    state: Valuation,
    choices: Choices,
    turns: Term,
    /// `None` if the transition is taken just once.
    closed_forms: Option<Valuation>,
}

impl<'a> Routes<'a> {
    pub fn new(problem: Problem<'a>) -> Self {
        let mut transitions = Vec::new();
        for (&location, variables) in &problem.system.variables {
            let inputs = strategy::choosable(problem, location);
            let is_ours = |symbol: &Term| variables.contains(symbol) || inputs.contains_key(symbol);
            let is_useful = |transition: &&Transition| match &transition.to {
                Target::End(end) if !problem.search.question.is_violated_by(end) => false,
                _ => transition.symbols().iter().all(is_ours),
            };
            transitions.extend(problem.system.leaving(location).filter(is_useful));
        }
        let mut routes =
            Routes { problem, transitions, pending: VecDeque::new(), prover: Prover::default() };
        let empty =
            Route { legs: Vec::new(), condition: Term::truth(true), state: Valuation::default() };
        routes.extend(&empty, Location::Start);
        routes
    }

    pub fn next(&mut self, budget: &Budget) -> Option<Sketch> {
        while budget.left().is_some() {
            let route = self.pending.pop_front()?;
            let end = route.legs.last().and_then(|leg| leg.transition.to.location());
            match (self.decide(route.condition, end.is_none()), end) {
                (Answer::Satisfiable(model), None) => {
                    return Some(route.sketch(self.problem, &model));
                }
                (Answer::Satisfiable(_) | Answer::Unknown, Some(end)) => self.extend(&route, end),
                _ => {}
            }
        }
        None
    }

    pub fn are_exhausted(&self) -> bool {
        self.pending.is_empty()
    }

    /// Products are costly, so they count only in a route that has reached the target.
    fn decide(&mut self, condition: Term, is_finished: bool) -> Answer {
        match is_finished {
            true => guess::decide(&mut self.prover, condition),
            false => self.prover.decide_linear_part(&condition.conjuncts(), EFFORT),
        }
    }

    fn extend(&mut self, route: &Route<'a>, end: Location) {
        for &transition in self.transitions.iter().filter(|transition| transition.from == end) {
            let Some(longer) = route.then(transition, strategy::unknown_choices(self.problem, end))
            else {
                continue;
            };
            if transition.to.location().is_none() {
                self.pending.push_front(longer);
            } else if longer.legs.len() < MOST_LEGS && self.pending.len() < MOST_PENDING {
                self.pending.push_back(longer);
            }
        }
    }
}

impl<'a> Route<'a> {
    /// The route with one more leg, unless the leg before covers that.
    fn then(&self, transition: &'a Transition, choices: Choices) -> Option<Route<'a>> {
        let (state, turns) = (self.state.clone(), Term::number(1));
        let mut leg = Leg { transition, state, choices, turns, closed_forms: None };
        // To be repeated, it has to find the variables that it overwrites at their new values.
        let is_overwritten =
            |&(variable, value): &(Term, Term)| (value - variable).contains(variable);
        let overwritten = || transition.assignments().filter(is_overwritten);
        let settled = Term::all(overwritten().map(|(variable, value)| variable.equals(value)));
        if transition.to.location() == Some(transition.from) {
            let update: Valuation = transition.assignments().collect();
            leg.closed_forms = ClosedForms::exact(&update.with(overwritten().map(|(v, _)| (v, v))));
        }
        if leg.closed_forms.is_some() {
            let is_repeated =
                self.legs.last().is_some_and(|last| std::ptr::eq(last.transition, transition));
            if is_repeated && settled.is_true() {
                return None;
            }
            let positive = Interval { low: Some(Integer::ONE), high: None };
            leg.turns = Term::fresh("turns", Domain::integers(positive));
        }
        let succeeds = transition.condition() & (leg.turns.equals(1) | settled);
        let (mut first, mut last) = (leg.at(Term::number(0)), leg.at(leg.turns - 1));
        let condition = self.condition & first.apply(succeeds) & last.apply(succeeds);
        let state = transition.assignments().map(|(v, value)| (v, last.apply(value))).collect();
        let legs = self.legs.iter().cloned().chain([leg]).collect();
        (!condition.is_false()).then_some(Route { legs, condition, state })
    }

    fn sketch(&self, problem: Problem, model: &Model) -> Sketch {
        let counter = stem::counter(problem.search.program, "step");
        let mut sketch = Sketch { counter: Some(counter), ..Sketch::default() };
        let mut steps = Term::number(0);
        for (index, leg) in self.legs.iter().map(|leg| leg.solved(model)).enumerate() {
            let mut node = Node::new(leg.transition.from, leg.choices.clone());
            node.successors.extend((leg.turns != Term::number(1)).then_some(index));
            node.successors.extend(Some(index + 1).filter(|&next| next < self.legs.len()));
            if node.location != Location::Start {
                let turn = counter - steps;
                node.variables = vec![counter];
                let bounds = [turn, leg.turns - 1 - turn];
                node.given =
                    bounds.map(|bound| Constraint::non_negative(bound.polynomial())).into();
                let mut state = leg.at(turn);
                let row = |&variable: &Term| {
                    Constraint::zero((variable - state.apply(variable)).polynomial())
                };
                node.rows = leg.state.0.keys().map(row).collect();
                steps = steps + leg.turns;
            }
            sketch.nodes.push(node);
        }
        sketch.advice.steps = steps.as_integer();
        sketch
    }
}

impl Leg<'_> {
    /// The values of the variables and inputs after some of the turns.
    fn at(&self, turn: Term) -> Substitution {
        let first = self.state.with(self.choices.clone());
        let later = self.closed_forms.as_ref().map(|forms| forms.in_turn(turn).at(&first));
        first.with(later.unwrap_or_default().0).substitution()
    }

    fn solved(&self, model: &Model) -> Self {
        let (state, turns) =
            (self.state.map(|value| model.evaluate(value)), model.evaluate(self.turns));
        let choices =
            self.choices.iter().map(|(&input, &value)| (input, model.evaluate(value))).collect();
        let closed_forms = self.closed_forms.clone().filter(|_| turns != Term::number(1));
        Leg { transition: self.transition, state, choices, turns, closed_forms }
    }
}
