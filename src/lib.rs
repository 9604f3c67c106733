//! A verifier for C programs that proves bugs at any depth, or proves that there are none.
//!
//! [`verify`] searches for a verdict and its certificate. [`check`] judges a certificate, with no
//! search.
//!
//! ```
//! use farreach::{Judgement, Options, Verdict};
//!
//! let report = farreach::verify("examples/watchdog.c", &Options::new())?;
//! assert_eq!(*report.verdict(), Verdict::False);
//!
//! let folder = tempfile::tempdir()?;
//! report.save(&folder)?;
//! let certificate = folder.path().join("certificate.yml");
//! let judgement = farreach::check("examples/watchdog.c", certificate, &Options::new())?;
//! assert_eq!(judgement, Judgement::Valid(Verdict::False));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![warn(missing_docs)]

#[cfg(test)]
mod agreement;
mod algebra;
mod analysis;
mod api;
mod certificate;
mod cli;
mod engine;
mod frontend;
mod logic;
mod portfolio;
mod process;
mod program;
mod report;
mod smt;
mod system;
mod task;

pub use api::{Error, Judgement, check, verify};
#[doc(hidden)]
pub use cli::command_line;
pub use report::{Reason, Report, Verdict};
pub use task::{Arithmetic, DataModel, Options};
