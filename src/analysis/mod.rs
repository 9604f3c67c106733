//! What engines share, once each. Nothing here is trusted, and nothing here knows of an engine.

pub mod bounded;
pub mod candidates;
pub mod cases;
pub mod clauses;
pub mod closed_form;
pub mod equalities;
pub mod fuzzer;
pub mod houdini;
pub mod inference;
pub mod path;
pub mod predicates;
pub mod prover;
pub mod random_runs;
pub mod sampler;
pub mod slicing;
pub mod stem;
pub mod summaries;
pub mod valuation;

#[cfg(test)]
pub mod tests;
