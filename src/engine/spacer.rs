//! Invariants from Z3's Spacer, which generalises the reasons why short runs miss the error.
//!
//! It suits disjunctions that no template foresees, such as `x <= 50 && y == 50 || x == y`.

use super::Search;
use crate::analysis::clauses::{self, complete_by_spacer, integer_variables};
use crate::certificate::Certificate;
use crate::logic::Location;
use crate::smt::{Budget, Effort};

/// Most of Spacer's proofs take less. Each later round has four times as much.
const FIRST_EFFORT: Effort = Effort::nominal_ms(4000);

/// The first round is on its own, so that it does not depend on how far other engines have come.
/// Later ones build on the invariants that those have shared.
pub fn search(search: &Search) {
    let horn = clauses::of_steps(search.stepper, search.question, integer_variables);
    let mut known = vec![Vec::new(); horn.predicates.len()];
    for effort in (0..).map(|round| FIRST_EFFORT * 4_u32.pow(round)) {
        let budget = Budget::of(effort);
        if let Some(facts) = complete_by_spacer(&horn, &known, effort) {
            search.propose(&Certificate::Invariants(clauses::invariants(&facts)));
        }
        let count = known.concat().len();
        tracing::info!("no proof from {count} known facts, effort {}", budget.spent());
        if !budget.is_half_spent() {
            return;
        }
        let shared = search.portfolio.shared();
        known =
            search.program.loop_ids().map(|at| shared.of(Location::Head(at)).conjuncts()).collect();
    }
}
