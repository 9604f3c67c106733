//! Proves safety by inductive invariants, and else by k-induction on top of them.
//!
//! `x = 0; while (x < 9) x++; assert(x == 9);` needs `x <= 9`. [`Inference`] finds such facts.

use std::time::Duration;

use super::Search;
use crate::analysis::clauses;
use crate::analysis::inference::Inference;
use crate::certificate::{Certificate, Invariants};
use crate::smt::{Budget, Effort};

/// For each stage in the first round. It is short enough for all stages to have a turn in a run of
/// ten seconds, since few use it up.
const FIRST_EFFORT: Effort = Effort::nominal_ms(3000);
/// The CPU time for a check in the first round.
const FIRST_CHECK: Duration = Duration::from_secs(6);
/// That for k-induction, where the check is the search and mostly fails.
const FIRST_INDUCTION: Duration = Duration::from_secs(1);
/// The most earlier steps that k-induction assumes. Deeper ones are left to Spacer.
const LONGEST_HISTORY: usize = 3;

pub fn search(search: &Search) {
    let mut inference = Inference::new(search.stepper, search.question);
    // Each round has four times the effort of the last, so the earlier ones add a third at most.
    for scale in (0..).map(|round| 4_u32.pow(round)) {
        let (effort, round) = (FIRST_EFFORT * scale, Budget::unlimited());
        let propose = |proof, check: Duration| {
            search.portfolio.propose(&Certificate::Invariants(proof), check * scale)
        };
        inference.run(effort, |facts, proof| {
            proof.map(|proof| propose(proof, FIRST_CHECK));
            search.portfolio.share(&clauses::invariants(facts));
        });
        if inference.is_hopeless() {
            return tracing::info!("a sample run violates the property");
        }
        if search.program.loops.is_empty() {
            return;
        }
        for history in 1..=LONGEST_HISTORY {
            tracing::info!("k-induction with k = {}", history + 1);
            let proof = Invariants { history, ..clauses::invariants(inference.facts()) };
            propose(proof, FIRST_INDUCTION);
        }
        // No query of so cheap a round has met its limit, so another would go the same way.
        if round.spent() < effort / 8 {
            return;
        }
    }
}
