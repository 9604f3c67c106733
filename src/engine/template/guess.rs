//! Guesses the inputs, which removes their products with the rows' coefficients.
//!
//! In `n = input(); for (i = 0; i < n; i++); if (i == 500) reach_error();` nothing changes `n`, and
//! the last turn and the exit can only be taken with `n == 500`. So that is the guess. It looks at
//! a run's first step and its last two, and leaves all that lies between to the constraint pairs.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Problem;
use super::seeds::Seeds;
use super::strategy::{self, Choices};
use crate::analysis::prover::Prover;
use crate::logic::{Location, Model, Substitution, Term};
use crate::smt::{self, Answer, Effort};
use crate::system::{Constraint, Transition};

/// Each guess multiplies the sizes to try.
pub const MOST_GUESSES: usize = 4;
/// Bounds the work where few ways to the target give a new guess.
const MOST_QUERIES: usize = 40;
const EFFORT: Effort = Effort::nominal_ms(400);

/// A constant for each input at each location.
type Strategy = BTreeMap<Location, Choices>;

pub struct Guess {
    pub choices: Strategy,
    /// What holds under these choices, for the locations that a run may then reach.
    pub equalities: Seeds,
}

/// Different guesses, those for the shortest runs first.
pub fn all(problem: Problem, seeds: &Seeds) -> Vec<Guess> {
    let locations = problem.system.variables.keys();
    let unknown: Strategy =
        locations.map(|&at| (at, strategy::unknown_choices(problem, at))).collect();
    if unknown.values().all(Choices::is_empty) {
        return Vec::new();
    }
    let mut prover = Prover::default();
    let conditions = endings(problem).into_iter().take(MOST_QUERIES);
    let conditions = conditions.map(|ending| necessary(problem, seeds, &unknown, ending));
    let models = conditions.filter_map(|condition| decide(&mut prover, condition).model());
    let strategies = models.map(|model| solved(&unknown, &model)).unique();
    strategies.take(MOST_GUESSES).map(|choices| Guess::of(problem, choices)).collect()
}

/// The pairs of transitions with which a run may reach the target from a loop head.
fn endings<'a>(problem: Problem<'a>) -> Vec<[&'a Transition; 2]> {
    let transitions = &problem.system.transitions;
    let exits = transitions.iter().filter(|exit| problem.reaches_target(exit)).collect_vec();
    let pairs = transitions.iter().cartesian_product(exits);
    pairs.filter(|(last, exit)| last.to.location() == Some(exit.from)).map(Into::into).collect()
}

/// What the choices must satisfy for a run to end with these two transitions.
fn necessary(
    problem: Problem,
    seeds: &Seeds,
    choices: &Strategy,
    [last, exit]: [&Transition; 2],
) -> Term {
    let [last, exit] = [last, exit].map(|transition| chosen(transition, choices));
    let mut after: Substitution = last.assignments().collect();
    let ending = last.condition() & after.apply(exit.condition());
    if last.from == Location::Start {
        return ending;
    }
    let in_loops = || problem.system.transitions.iter().filter(|way| way.from != Location::Start);
    let is_kept = |variable: &Term| {
        let mut values = in_loops().filter_map(|transition| transition.update.get(variable));
        values.all(|value| *value == variable.polynomial())
    };
    let start = |first: &Transition| {
        let first = chosen(first, choices);
        let kept = first.assignments().filter(|(variable, _)| is_kept(variable));
        first.condition() & Term::all(kept.map(|(variable, value)| variable.equals(value)))
    };
    let firsts = problem.system.leaving(Location::Start).filter(|way| way.to.location().is_some());
    ending & Term::any(firsts.map(start)) & Term::all(seeds[&last.from].iter().map(|s| s.formula()))
}

/// Decides a condition on a run. Bisection finds the roots of polynomials sooner than Z3 does.
pub fn decide(prover: &mut Prover, condition: Term) -> Answer {
    let answer = prover.decide_linear_part(&condition.conjuncts(), EFFORT);
    if answer.is_unsatisfiable() || !condition.is_nonlinear() {
        return answer;
    }
    match smt::bisect(condition, &mut |linear| smt::decide(linear, EFFORT)) {
        Answer::Unknown => smt::decide(condition, EFFORT),
        answer => answer,
    }
}

fn solved(unknown: &Strategy, model: &Model) -> Strategy {
    let mut strategy = unknown.clone();
    let values = strategy.values_mut().flat_map(Choices::values_mut);
    values.for_each(|value| *value = model.evaluate(*value));
    strategy
}

/// The transition with the choices in place of their inputs.
fn chosen(transition: &Transition, choices: &Strategy) -> Transition {
    transition.substitute(&mut choices[&transition.from].clone().into_iter().collect())
}

impl Guess {
    fn of(problem: Problem, choices: Strategy) -> Guess {
        let is_false = |constraint: &Constraint| constraint.formula().is_false();
        let transitions = problem.system.transitions.iter().map(|way| chosen(way, &choices));
        let possible = transitions.filter(|way| !way.guard.iter().any(is_false)).collect_vec();
        Guess { equalities: problem.system.equalities(&possible), choices }
    }
}
