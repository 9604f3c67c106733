//! Summaries of recursive functions, and the program in which they stand in for calls.
//!
//! In the *summarised* program a call is a free choice between
//!
//! - *descending*: jumping to the procedure's entry, never to return, and
//! - *skipping*: going on with any results and shared variables that the summary allows.
//!
//! A run that comes to a procedure's exit ends there: harmlessly if the summary holds, and
//! otherwise in a way that every question forbids.
//!
//! A proof of `true` for that program is one for the original. Take an original run. Any prefix of
//! it is mirrored by descending into the calls that are still open and skipping those that have
//! returned, provided that these kept their summaries. They did: the first return that broke one
//! would be mirrored by a forbidden end. So each violation is mirrored. So is each endless run,
//! by descending into the calls that never return.

mod condition;
mod outline;

use super::Certificate;
use crate::logic::Term;
use crate::program::Program;
pub use outline::{Outline, Site};

/// A proof that rests on what each recursive function returns.
#[derive(Clone)]
pub struct Summarised {
    /// For each of the program's procedures, a formula over its [`Outline::symbols`].
    pub summaries: Vec<Term>,
    /// A proof of `true` for the summarised program.
    pub proof: Box<Certificate>,
}

/// Why formulas are no summaries for a program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SummaryError {
    #[error("there has to be one summary for each recursive function")]
    Count,
    #[error("the summary of {0} is more than polynomials and remainders over its own values")]
    Form(String),
    #[error("the summary of {0} is too large")]
    Size(String),
}

impl Summarised {
    /// The program that the proof is about. It has the original's variables and loops under their
    /// own indices, and further ones after them.
    pub fn program(&self, original: &Program) -> Result<Program, SummaryError> {
        Outline::of(original).with_summaries(&self.summaries)
    }
}
