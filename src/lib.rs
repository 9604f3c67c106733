//! A verifier for C programs that proves bugs at any depth.
#![allow(dead_code, unused_imports)]

#[cfg(test)]
mod agreement;
mod algebra;
mod api;
mod certificate;
mod cli;
mod engine;
mod frontend;
mod logic;
mod portfolio;
mod program;
mod report;
mod smt;
mod system;
mod task;
mod worker;

pub use api::{Error, Judgement, check, verify};
#[doc(hidden)]
pub use cli::command_line;
pub use report::{Reason, Report, Verdict};
pub use task::{Arithmetic, DataModel, Options};
