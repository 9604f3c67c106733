//! Rows that hold at a loop head in every run, so that templates need not find them.
//!
//! `for (i = 0, j = 9; i < 9; i++, j--)` has the seeds `i + j == 9`, `i >= 0` and `i <= 9`.

use std::collections::BTreeMap;

use super::Problem;
use crate::analysis::clauses::invariants;
use crate::analysis::inference::{Inference, Stage};
use crate::logic::Location;
use crate::smt::Effort;
use crate::system::{Constraint, Target};

/// If a stage needs more, templates go without its seeds.
const EFFORT: Effort = Effort::nominal_ms(5000);

pub type Seeds = BTreeMap<Location, Vec<Constraint>>;

/// The invariants up to the degree that are constraints over the system's variables.
pub fn of(Problem { search, system }: Problem, degree: usize) -> Seeds {
    let fits = |at: Location, Constraint { polynomial, .. }: &Constraint| {
        polynomial.degree() <= degree
            && polynomial.variables().iter().all(|atom| system.variables[&at].contains(atom))
    };
    let mut inference = Inference::new(search.stepper, search.question);
    // The stages bound no products. A guard as it stood a stride ago may do so: `s * s <= n`.
    for transition in system.transitions.iter().filter(|way| way.condition().is_nonlinear()) {
        let Target::Head(head) = transition.to else { continue };
        let mut undo = transition.assignments().map(|(v, new)| (v, v * 2 - new)).collect();
        let rows = transition.guard.iter().map(|row| row.substitute(&mut undo));
        let rows = rows.filter(|row| fits(Location::Head(head), row));
        inference.candidates[head.index()].extend(rows.map(|row| row.formula()));
    }
    for stage in [Stage::Linear, Stage::Polynomials].into_iter().take(degree) {
        inference.advance(stage, EFFORT);
    }
    let found = invariants(inference.facts());
    for &at in system.variables.keys() {
        tracing::debug!("the invariant for seeds at {at:?} is {}", found.of(at));
    }
    let seeds = |&at: &Location| {
        let rows = found.of(at).conjuncts().into_iter().filter_map(Constraint::of);
        (at, Constraint::tightest(rows.filter(|row| fits(at, row))))
    };
    system.variables.keys().map(seeds).collect()
}
