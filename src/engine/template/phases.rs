//! Splits a loop head by the branches of its body, each of which the paper gives a location.
//!
//! In `for (x = y = 0; x < 100; x++) y += x < 50 ? 1 : -1;` the states lie on two lines. No convex
//! region follows them, but one for `x < 50` and one for `x >= 50` do.

use itertools::Itertools;

use super::Problem;
use crate::analysis::predicates::{is_over, linear_tests, outcomes};
use crate::logic::{Location, Term};
use crate::system::Constraint;

/// Each test doubles or triples the regions, and the pairs grow with the square of those.
const MOST_TESTS: usize = 2;

/// Conjunctions of which exactly one holds in each state.
pub fn of(problem: Problem, head: Location) -> Vec<Vec<Constraint>> {
    let cases = branches(problem, head).into_iter().map(outcomes).multi_cartesian_product();
    let possible = cases.filter(|case| !Term::all(case.iter().copied()).is_false());
    possible.map(|case| case.into_iter().filter_map(Constraint::of).collect()).collect()
}

/// Whether some loop head has several phases.
pub fn exist(problem: Problem) -> bool {
    problem.heads().any(|head| !branches(problem, head).is_empty())
}

/// The first tests of the state on both sides of which a run goes on to a loop head.
fn branches(problem: Problem, head: Location) -> Vec<Term> {
    let onward = problem.system.leaving(head).filter(|way| way.to.location().is_some());
    let guards = onward.flat_map(|way| &way.guard).map(Constraint::formula).collect_vec();
    let is_branch = |&test: &Term| {
        is_over(test, &problem.system.variables[&head])
            && outcomes(test).iter().filter(|side| guards.contains(side)).count() > 1
    };
    let tests = linear_tests(problem.search.stepper, problem.search.question, head);
    tests.into_iter().filter(is_branch).take(MOST_TESTS).collect()
}
