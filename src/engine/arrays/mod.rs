//! Proves programs over arrays, by symbolic execution with a closed form for each loop.
//!
//! `for (i = 0; i < n; i++) a[i] = 2 * i; for (i = 0; i < n; i++) s += a[i];` has `a[k] == 2 * k` for
//! `k < i` in the first loop, and so `s == i * (i - 1)` in the second. Where the program overwrites
//! what a closed form speaks of, or sums unknown cells, the proof has ghost variables for that.
//! The closed forms are guesses, of which Houdini keeps those that hold.

mod contents;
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
use crate::analysis::inference::{Inference, Stage};
use crate::certificate::Certificate;
use crate::logic::Sort;
use crate::smt::{Budget, Effort};
use execution::Execution;
use nests::Nests;
use proof::Proof;

const EXECUTION: Effort = Effort::nominal_ms(1500);
const QUERY: Effort = Effort::nominal_ms(600);
/// Most guesses are wrong, and those that are hard to refute must not hold up the other engines.
const GUESS_QUERY: Effort = Effort::nominal_ms(60);
/// For all the work on such guesses.
const GUESSING: Effort = Effort::nominal_ms(1000);
const LONG_QUERY: Effort = Effort::nominal_ms(6000);

pub fn search(search: &Search) {
    let Search { program, stepper, .. } = search;
    let has_reals = program.variable_ids().any(|id| stepper.variable(id).sort() == Sort::Real);
    if has_reals || !Nests::of(stepper).traverse_arrays() {
        return;
    }
    let budget = Budget::of(EXECUTION);
    let execution = Execution::of(stepper, budget);
    tracing::info!("closed forms, effort {}", budget.spent());
    if budget.left().is_none() {
        return;
    }
    let mut proof = Proof::new(execution, search.question);
    let propose = |certificate: &Certificate| _ = search.propose(certificate);
    let round = Budget::unlimited();
    let suffice = proof.find(QUERY, propose);
    // No query of a cheap round has met its limit, so another would go the same way.
    if suffice && round.spent() > QUERY {
        proof.find(LONG_QUERY, propose);
    }
    // What the assertions suggest may be inductive beside the closed forms, and not without them.
    GUESSING.limit(|| {
        let mut inference = Inference::new(stepper, search.question);
        if !inference.is_hopeless() {
            for stage in [Stage::Assertions, Stage::Linear, Stage::NeededCells] {
                inference.advance(stage, GUESSING / 5);
            }
            proof.consider(inference.facts());
            proof.consider(&inference.candidates);
            proof.find(GUESS_QUERY, propose);
        }
    });
}
