//! Invariants that are inductive one step at a time, whatever the kind of proof.
//!
//! | Proof | Invariants |
//! |---|---|
//! | invariants, pieces | their own, without the counters |
//! | states | their disjunction, if they are few |
//! | k-induction | their own, and that the next k − 1 steps keep them |
//! | unrolling, unwinding, exhaustion | the reachable states |
//!
//! Where C cannot say that exactly, the inference of the engine `invariants` gets a small allowance,
//! first to add ranges and then to find another proof.

use itertools::Itertools;

use super::projection::Projection;
use super::scope::Fidelity;
use super::{Facts, Item, Proof, reachable};
use crate::analysis::clauses;
use crate::analysis::houdini::Houdini;
use crate::analysis::inference::{Inference, Stage};
use crate::certificate::{Certificate, Invariants};
use crate::logic::{Location, Stepper, Term, Unrolling};
use crate::program::LoopId;
use crate::report::{Subject, proof};
use crate::smt::{Budget, Effort};

/// So many cubes of states cost less than inference does.
const FEW_CUBES: usize = 48;
/// More than this make an invariant too long for a validator.
const MOST_CUBES: usize = 600;
/// With more live variables at a loop head, a better draft would cost more than the verdict did.
const MOST_VARIABLES: usize = 200;
/// Those that follow [`Stage::Linear`].
const STAGES: [Stage; 5] =
    [Stage::Assertions, Stage::Series, Stage::Polynomials, Stage::Relations, Stage::Phases];
const STAGE_EFFORT: Effort = Effort::nominal_ms(300);
/// No stage begins once this is spent.
const INFERENCE_EFFORT: Effort = Effort::nominal_ms(500);
/// For the elimination of the inputs of k − 1 steps, in conjuncts.
const LOOKAHEAD_WORK: usize = 5_000;

/// What the proof gives at once. `None` if it has nothing to say of loop heads.
pub fn facts(&Proof { subject, certificate, .. }: &Proof) -> Option<Facts> {
    let heads = subject.program.loop_ids();
    let pieces = |head| Term::any(proof::pieces_at(certificate, head).map(|piece| piece.region));
    match certificate {
        Certificate::Invariants(found) => {
            Some(heads.map(|head| with_lookahead(subject, found, head)).collect())
        }
        Certificate::Enclosure(_) | Certificate::Termination(_) => {
            Some(heads.map(pieces).collect())
        }
        Certificate::States(states) => (states.count() <= MOST_CUBES)
            .then(|| heads.map(|head| states.formula(head, subject.stepper)).collect()),
        _ => states(subject.stepper, certificate, FEW_CUBES),
    }
}

/// Offers drafts whose invariants are ever closer to a proof.
pub fn draft(proof: &Proof, offer: &dyn Fn(Vec<Item>)) {
    let Proof { subject, certificate, sites, .. } = proof;
    let mut best = Fidelity::Partial;
    // Gives the fidelity of the best draft so far.
    let mut consider = |facts: Option<&Facts>| {
        let claims = facts.iter().flat_map(|facts| sites.iter().map(|site| site.invariant(facts)));
        let claims = claims.collect_vec();
        if let Some(fidelity) = claims.iter().map(|claim| claim.fidelity).min()
            && fidelity >= best
        {
            best = fidelity;
            offer(proof.invariant_items(claims.into_iter().map(|claim| claim.text)));
        }
        best
    };
    let own = facts(proof);
    let mut fidelity = consider(own.as_ref());
    let is_wide = |at| subject.stepper.live(at).len() > MOST_VARIABLES;
    // Inference seldom succeeds where it takes many states, and costs more than they did.
    if fidelity == Fidelity::Exact
        || matches!(certificate, Certificate::States(states) if states.count() > FEW_CUBES || states.shapes.is_some())
        || sites.iter().all(|site| site.copies.is_empty())
        || subject.stepper.locations().any(is_wide)
    {
        return;
    }
    if is_over_integers(subject.stepper) {
        let mut inference = Inference::new(subject.stepper, subject.question);
        inference.advance(Stage::Linear, STAGE_EFFORT);
        // Within these bounds, more of the facts' arithmetic fits C's types.
        let ranges = conjunctions(inference.facts().clone());
        let with_ranges = |facts: Facts| facts.iter().zip(&ranges).map(|(&a, &b)| a & b).collect();
        fidelity = consider(own.map(with_ranges).as_ref());
        // A proof by invariants is what inference would find again.
        if fidelity == Fidelity::Partial && !matches!(certificate, Certificate::Invariants(_)) {
            fidelity = consider(inferred(subject, inference).map(with_ranges).as_ref());
        }
    }
    if fidelity == Fidelity::Partial {
        consider(states(subject.stepper, certificate, MOST_CUBES).as_ref());
    }
}

/// Invariants about arrays and floats have no C here, so it is no use inferring any.
fn is_over_integers(stepper: &Stepper) -> bool {
    let is_plain = |head| {
        clauses::integer_variables(stepper, head).len() == stepper.live(Location::Head(head)).len()
    };
    stepper.program.loop_ids().all(is_plain)
}

fn states(stepper: &Stepper, certificate: &Certificate, most_cubes: usize) -> Option<Facts> {
    let depth = match *certificate {
        Certificate::Unrolling { depth } if depth <= most_cubes => Some(depth),
        Certificate::Exhaustion(_) | Certificate::Unwinding(_) => None,
        _ => return None,
    };
    let has_floats = stepper.program.variables.iter().any(|variable| variable.ty.is_float());
    if has_floats { None } else { reachable::states(stepper, depth, most_cubes) }
}

/// The invariant, and that no inputs break it or the property in the steps that k-induction assumes.
fn with_lookahead(subject: &Subject, invariants: &Invariants, head: LoopId) -> Term {
    let (stepper, at) = (subject.stepper, Location::Head(head));
    let (mut known, variables) = (invariants.of(at), stepper.variables(at));
    let mut runs = Unrolling::from(stepper, at);
    for _ in 0..invariants.history {
        let endings = runs.advance();
        let harmful = endings.iter().filter(|ending| subject.question.forbids(&ending.end));
        let astray = runs.goes_on() & !invariants.hold_in(&runs, stepper);
        let fails = Term::any(harmful.map(|ending| ending.guard())) | astray;
        let mut projection = Projection::with_work(LOOKAHEAD_WORK);
        let can_fail = projection.formula(fails, &|symbol| variables.contains(&symbol));
        if !projection.is_exact {
            break;
        }
        known = known & !can_fail;
    }
    known
}

/// A proof by inductive invariants.
fn inferred(subject: &Subject, mut inference: Inference) -> Option<Facts> {
    let Subject { stepper, question, .. } = *subject;
    let budget = Budget::of(INFERENCE_EFFORT);
    let mut judge = Houdini::new(clauses::of_steps(stepper, question, clauses::integer_variables));
    judge.effort = STAGE_EFFORT / 2;
    STAGES.into_iter().take_while(|_| budget.left().is_some()).find_map(|stage| {
        // The first judgement is also of the facts that the inference came with.
        let is_new = inference.advance(stage, STAGE_EFFORT) || stage == STAGES[0];
        judge.facts = inference.facts().clone();
        is_new.then(|| judge.proof())?.map(conjunctions)
    })
}

fn conjunctions(facts: clauses::Facts) -> Facts {
    facts.into_iter().map(Term::all).collect()
}
