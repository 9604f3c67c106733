//! Tries ever more costly ways to give each site a transition invariant.
//!
//! 1. The proof's own ranks.
//! 2. Ranks that are sought anew, within the proof's invariants.
//! 3. The same for a second proof. One by acceleration ranks a loop by counters of its own, and one by
//!    unrolling has no ranks, while those of the engine `termination` are over the program's variables.

use std::time::Duration;

use super::transition::Transitions;
use super::{Item, Proof, safety};
use crate::certificate::{Accepted, Certificate};
use crate::engine::Settings;
use crate::logic::Term;
use crate::portfolio::{self, Plan, Selection};
use crate::process::{Limits, usage};
use crate::report::Subject;

/// The engine finds most of its proofs in a fifth of this CPU time.
const TIME_FOR_A_SECOND_PROOF: Duration = Duration::from_secs(1);
/// In bytes. It is far more than such a short search needs.
const MEMORY_FOR_A_SECOND_PROOF: u64 = 1 << 30;

/// Offers drafts that leave ever fewer sites without a transition invariant.
pub fn draft(subject: &Subject, certificate: &Certificate, offer: &dyn Fn(Vec<Item>)) {
    let mut fewest_gaps = None;
    improve(subject, certificate, &mut fewest_gaps, offer);
    if fewest_gaps > Some(0)
        && !has_ranks_over_variables(certificate)
        && let Some(second) = second_proof(subject)
    {
        improve(subject, second.certificate(), &mut fewest_gaps, offer);
    }
}

/// Offers the certificate's drafts that have fewer gaps than any so far.
fn improve(
    subject: &Subject,
    certificate: &Certificate,
    fewest_gaps: &mut Option<usize>,
    offer: &dyn Fn(Vec<Item>),
) {
    Proof::with(subject, certificate, |proof| {
        let facts = safety::facts(proof);
        let claims =
            facts.iter().flat_map(|facts| proof.sites.iter().map(|site| site.invariant(facts)));
        let invariants = proof.invariant_items(claims.map(|claim| claim.text));
        let heads = proof.subject.program.loops.len();
        let facts = &facts.unwrap_or_else(|| vec![Term::truth(true); heads]);
        for method in [Transitions::of_the_proof, Transitions::by_search] {
            let values = method(&Transitions { proof, facts });
            let gaps = values.iter().filter(|value| value.is_none()).count();
            if fewest_gaps.is_none_or(|fewest| gaps < fewest) {
                *fewest_gaps = Some(gaps);
                offer([invariants.clone(), proof.transition_items(values)].concat());
            }
            if gaps == 0 {
                break;
            }
        }
    });
}

fn has_ranks_over_variables(certificate: &Certificate) -> bool {
    match certificate {
        Certificate::Termination(witness) => witness.counters.is_empty(),
        Certificate::Summarised(summarised) => has_ranks_over_variables(&summarised.proof),
        _ => false,
    }
}

fn second_proof(subject: &Subject) -> Option<Accepted> {
    tracing::info!("the witness needs a proof with ranks over the program's variables");
    let engine = if subject.program.procedures.is_empty() { "termination" } else { "summaries" };
    let limits = Limits {
        deadline: subject.deadline,
        cpu: usage::own_cpu_time() + TIME_FOR_A_SECOND_PROOF,
        memory: MEMORY_FOR_A_SECOND_PROOF,
    };
    let plan = Plan { selection: Selection::named(engine)?, settings: Settings::default(), limits };
    let outcome = portfolio::run(subject.stepper, subject.question, &plan, &mut |_| {});
    outcome.result.ok().map(|solved| solved.accepted)
}
