//! Rows that hold at a loop head in every run, so that templates need not find them.
//!
//! `for (i = 0, j = 9; i < 9; i++, j--)` has the seeds `i + j == 9`, `i >= 0` and `i <= 9`.

use std::collections::BTreeMap;

use super::Problem;
use crate::analysis::clauses::invariants;
use crate::analysis::inference::{Inference, Stage};
use crate::logic::{Location, Term};
use crate::smt::Effort;
use crate::system::Constraint;

/// If a stage needs more, templates go without its seeds.
const EFFORT: Effort = Effort::nominal_ms(5000);

pub type Seeds = BTreeMap<Location, Vec<Constraint>>;

/// The invariants up to the degree that are constraints over the system's variables.
pub fn of(problem: Problem, degree: usize) -> Seeds {
    let mut inference = Inference::new(problem.search.stepper, problem.search.question);
    inference.advance(Stage::Linear, EFFORT);
    if degree > 1 {
        inference.advance(Stage::Polynomials, EFFORT);
    }
    let found = invariants(inference.facts());
    let seeds = |(&at, variables): (&Location, &Vec<Term>)| {
        let fits = |Constraint { polynomial, .. }: &Constraint| {
            polynomial.degree() <= degree
                && polynomial.variables().iter().all(|atom| variables.contains(atom))
        };
        let rows = found.of(at).conjuncts().into_iter().filter_map(Constraint::of);
        (at, Constraint::tightest(rows.filter(fits)))
    };
    problem.system.variables.iter().map(seeds).collect()
}
