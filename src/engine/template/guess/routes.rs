//! Guesses a run to the target as a few legs, each one transition taken some number of times.
//!
//! The guess looks only at the first and last turn of each leg. It yields a sketch with a node for
//! each leg, whose rows are the leg's closed forms over a step counter; the constraint pairs then
//! have to show that the turns in between succeed, and to find the ranks.

use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::orbit::{is_settled, orbit};
use crate::algebra::{Integer, Interval};
use crate::engine::template::Problem;
use crate::engine::template::sketch::{Node, Sketch};
use crate::engine::template::strategy::{self, Choices};
use crate::logic::{Domain, Location, Model, Substitution, Term};
use crate::smt::{self, Answer, Encoding, Solver};
use crate::system::{Constraint, Target, Transition};

const QUERY_LIMIT: Duration = Duration::from_millis(400);
const MOST_LEGS: usize = 24;
const MOST_PENDING: usize = 20_000;

/// Yields sketches, those with the fewest legs first.
pub struct Routes<'a> {
    problem: Problem<'a>,
    /// Those that need nothing of an adversary, and do not end the run short of the target.
    transitions: Vec<&'a Transition>,
    /// Routes that are not known to be feasible yet.
    pending: VecDeque<Route<'a>>,
    solver: Solver,
}

#[derive(Clone)]
struct Route<'a> {
    legs: Vec<Leg<'a>>,
    condition: Term,
    /// The values of the variables after the last leg.
    state: BTreeMap<Term, Term>,
}

#[derive(Clone)]
struct Leg<'a> {
    transition: &'a Transition,
    /// The values of the variables before the first turn.
    state: BTreeMap<Term, Term>,
    choices: Choices,
    turns: Term,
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
        let solver = Solver::new(Encoding::Integers);
        let mut routes = Routes { problem, transitions, pending: VecDeque::new(), solver };
        let empty =
            Route { legs: Vec::new(), condition: Term::truth(true), state: BTreeMap::new() };
        routes.extend(&empty, Location::Start);
        routes
    }

    pub fn next(&mut self, deadline: Instant) -> Option<Sketch> {
        while Instant::now() < deadline {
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
        let linear = condition.conjuncts().into_iter().filter(|part| !part.is_nonlinear());
        let answer = self.solver.check(&linear.collect_vec(), QUERY_LIMIT);
        if answer.is_unsatisfiable() || !is_finished || !condition.is_nonlinear() {
            return answer;
        }
        match smt::bisect(condition, &mut |linear| smt::decide(linear, QUERY_LIMIT)) {
            Answer::Unknown => smt::decide(condition, QUERY_LIMIT),
            answer => answer,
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
        let mut leg =
            Leg { transition, state: self.state.clone(), choices, turns: Term::number(1) };
        let settled = is_settled(transition);
        if transition.to.location() == Some(transition.from)
            && orbit(transition, leg.turns).is_some()
        {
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
        let counter = counter(problem);
        let mut sketch = Sketch { counter: Some(counter), ..Sketch::default() };
        let mut steps = Term::number(0);
        for (index, leg) in self.legs.iter().map(|leg| leg.solved(model)).enumerate() {
            let mut node = Node::new(leg.transition.from, leg.choices.clone());
            node.successors.extend((leg.turns != Term::number(1)).then_some(index));
            node.successors.extend(Some(index + 1).filter(|&next| next < self.legs.len()));
            if node.location != Location::Start {
                let turn = counter - steps;
                let bounds = [turn, leg.turns - 1 - turn];
                node.given =
                    bounds.map(|bound| Constraint::non_negative(bound.polynomial())).into();
                let mut state = leg.at(turn);
                let row = |&variable: &Term| {
                    Constraint::zero((variable - state.apply(variable)).polynomial())
                };
                node.rows = leg.state.keys().map(row).collect();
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
        let mut first: Substitution =
            self.state.clone().into_iter().chain(self.choices.clone()).collect();
        if self.turns == Term::number(1) {
            return first;
        }
        let forms = orbit(self.transition, turn).unwrap_or_default().into_iter();
        forms
            .map(|(variable, form)| (variable, first.apply(form)))
            .chain(self.choices.clone())
            .collect()
    }

    fn solved(&self, model: &Model) -> Self {
        let solve = |values: &Choices| {
            values.iter().map(|(&k, &value)| (k, model.evaluate(value))).collect()
        };
        let turns = model.evaluate(self.turns);
        Leg {
            transition: self.transition,
            state: solve(&self.state),
            choices: solve(&self.choices),
            turns,
        }
    }
}

/// A symbol named unlike any variable or input.
fn counter(problem: Problem) -> Term {
    let program = problem.search.program;
    let variables = program.variables.iter().map(|variable| &variable.name);
    let taken = variables.chain(program.inputs.iter().map(|input| &input.name)).collect_vec();
    let mut name = String::from("step");
    while taken.contains(&&name) {
        name.push('_');
    }
    Term::symbol(&name, Domain::INTEGER)
}
