//! Proves recursive programs correct, with a summary for each recursive function.
//!
//! For `assert(twice(5) == 10)` it is enough that `twice(n)` is `2 * n` for positive n. Such
//! summaries are sought first among candidates from sample calls, and then by Spacer.

use super::Search;
use crate::analysis::clauses::{Facts, complete_by_spacer};
use crate::analysis::inference::Inference;
use crate::analysis::summaries::Summariser;
use crate::certificate::Certificate;
use crate::logic::Stepper;
use crate::smt::Effort;

/// For Spacer, and then for each stage of loop invariants.
/// Without a limit, Spacer would keep the loop invariants from ever being tried.
const EFFORT: Effort = Effort::nominal_ms(30_000);

pub fn search(search: &Search) {
    let Some(summariser) = Summariser::of(search.stepper, search.question) else { return };
    let propose = |proof: Option<Facts>| {
        if let Some(summarised) = proof.and_then(|facts| summariser.summarise(&facts)) {
            search
                .propose(&summarised.lift(Certificate::Invariants(summarised.invariants.clone())));
        }
    };
    let mut known = summariser.infer(true);
    propose(known.proof());
    if summariser.has_nonlinear_candidates() {
        let mut more = summariser.infer(false);
        propose(more.proof());
        if more.facts.iter().flatten().any(|fact| fact.is_nonlinear()) {
            known = more;
        }
    }
    tracing::info!("Spacer, on top of the summaries so far");
    propose(complete_by_spacer(&known.horn, &known.facts, EFFORT));
    let Some(summarised) = summariser.summarise(&known.facts) else { return };
    Inference::new(&Stepper::new(&summarised.program), search.question).run(EFFORT, |_, proof| {
        proof.map(|proof| search.propose(&summarised.lift(Certificate::Invariants(proof))));
    });
}
