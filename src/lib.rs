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
//!
//! # Processes
//!
//! Each call starts the host's executable again. Before `main`, this crate takes that process over,
//! so the work shares no memory, descriptors or locks with the host. The host is forked instead if
//! this crate is part of a shared library, if the program is set-user-ID, or if a path names one of
//! the host's descriptors, as `/dev/stdin` does.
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
pub use task::{Arithmetic, Check, DataModel, Options};
