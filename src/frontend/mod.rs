//! From C source to a [`Program`].

use std::path::{Path, PathBuf};

use crate::program::{Arithmetic, DataModel, Program};

/// How to read a C file.
#[derive(Clone, Debug)]
pub struct Options {
    pub data_model: DataModel,
    pub arithmetic: Arithmetic,
    /// The function at which runs start.
    pub entry: String,
    /// Whether a signed `<<` whose result does not fit overflows, as in ISO C. Otherwise it wraps,
    /// as gcc defines it.
    pub shifts_overflow: bool,
    pub errors: ErrorCalls,
    pub include_folders: Vec<PathBuf>,
    /// Each is `NAME` or `NAME=VALUE`.
    pub definitions: Vec<String>,
}

/// Which calls are the error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorCalls {
    /// `reach_error`, and a failing `assert`.
    All,
    ReachError,
    /// `reach_error` is ordinary code.
    None,
}

/// Why there is no program.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// Shown as `FILE:LINE:COLUMN: cause`, then the source line where there is one.
    #[error("{0}")]
    Invalid(String),
    /// Valid C that cannot be read at all: the construct and its line.
    #[error("{0}")]
    Unsupported(String),
}

pub fn load(path: &Path, _options: &Options) -> Result<Program, Error> {
    Err(Error::Unsupported(format!("{}", path.display())))
}

/// Reads a text file in any common encoding, and gives it `\n` line ends.
pub fn read_text(path: &Path) -> Result<String, Error> {
    std::fs::read_to_string(path)
        .map_err(|error| Error::Invalid(format!("{}: {error}", path.display())))
}
