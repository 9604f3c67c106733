//! What engines share, once each. Nothing here is trusted, and nothing here knows of an engine.

pub mod candidates;
pub mod cases;
pub mod clauses;
pub mod closed_form;
pub mod effort;
pub mod equalities;
pub mod houdini;
pub mod inference;
pub mod predicates;
pub mod prover;
pub mod random_runs;
pub mod sampler;
pub mod slicing;
pub mod stem;
pub mod summaries;
pub mod valuation;

/// For unit tests: the steps of a `main` with this body, in which `input()` gives any `int`.
#[cfg(test)]
pub fn steps_of(body: &str) -> &'static crate::logic::Stepper<'static> {
    let body = body.replace("input()", "__VERIFIER_nondet_int()");
    let text = format!("void reach_error(); int __VERIFIER_nondet_int(); int main() {{ {body} }}");
    let program = crate::frontend::load_text(&text, &Default::default()).unwrap();
    Box::leak(Box::new(crate::logic::Stepper::new(Box::leak(Box::new(program)))))
}
