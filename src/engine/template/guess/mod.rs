//! Rows and choices that are guessed, so that fewer are left to solve for.

mod orbit;
mod routes;
mod seeds;

use std::time::Duration;

use crate::logic::Term;
use crate::smt::{self, Answer, Solver};
pub use routes::Routes;
pub use seeds::Seeds;

/// Decides a formula. The many linear ones share a solver, which is far cheaper than one each.
fn ask(solver: &mut Solver, formula: Term, limit: Duration) -> Answer {
    match formula.is_nonlinear() {
        true => smt::decide(formula, limit),
        false => solver.check(&formula.conjuncts(), limit),
    }
}
