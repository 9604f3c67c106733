//! Proves programs over arrays, by symbolic execution with a closed form for each loop.
//!
//! `for (i = 0; i < n; i++) a[i] = 2 * i; for (i = 0; i < n; i++) s += a[i];` has `a[k] == 2 * k` for
//! `k < i` in the first loop, and so `s == i * (i - 1)` in the second. Where the program overwrites
//! what a closed form speaks of, or sums unknown cells, the proof has ghost variables for that.
//! The closed forms are guesses, of which Houdini keeps those that hold.

mod execution;
mod ghosts;
mod nests;
mod proof;
mod quantifiers;
mod recurrence;
mod scattered;
mod selection;
mod simplifier;
mod sums;
mod turn;
mod writes;

use super::Search;
use crate::logic::Sort;
use crate::smt::{Budget, Effort};
use execution::Execution;
use proof::Proof;

const EXECUTION: Effort = Effort::nominal_ms(3000);
/// For each query of the proof, in each round.
const QUERIES: [Effort; 2] = [Effort::nominal_ms(600), Effort::nominal_ms(6000)];

pub fn search(search: &Search) {
    let Search { program, stepper, .. } = search;
    let has_reals = program.variable_ids().any(|id| stepper.variable(id).sort() == Sort::Real);
    if has_reals || program.loops.is_empty() {
        return;
    }
    let budget = Budget::of(EXECUTION);
    let execution = Execution::of(stepper, budget);
    tracing::info!("closed forms, effort {}", budget.spent());
    if budget.left().is_none() {
        return;
    }
    let mut proof = Proof::new(execution, search.question);
    for effort in QUERIES {
        let round = Budget::unlimited();
        if let Some(certificate) = proof.find(effort) {
            search.propose(&certificate);
        }
        // No query of so cheap a round has met its limit, so another would go the same way.
        if round.spent() < effort / 2 {
            return;
        }
    }
}
