//! The choices that a user has, for the command line and the library alike.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::Check;
use crate::process::{Limits, Verbosity};

/// Any longer time limit is as good as this one, which no clock overflows on.
const LONGEST_RUN: Duration = Duration::from_secs(1 << 32);

/// The widths of `long` and of pointers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "UPPERCASE")]
#[non_exhaustive]
pub enum DataModel {
    /// 32 bits.
    Ilp32,
    /// 64 bits.
    Lp64,
}

/// What C's arithmetic types mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arithmetic {
    /// As gcc on x86.
    Machine,
    /// Integer types are ℤ, and floating types are ℝ.
    Ideal,
}

/// What to ask of a program, and within which limits. The defaults are the command line's.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) specification: Option<PathBuf>,
    pub(crate) checks: Vec<Check>,
    pub(crate) data_model: Option<DataModel>,
    pub(crate) entry: Option<String>,
    pub(crate) arithmetic: Arithmetic,
    pub(crate) universal: bool,
    /// The files after the first.
    pub(crate) linked: Vec<PathBuf>,
    /// As gcc takes them, word by word.
    pub(crate) flags: Vec<OsString>,
    pub(crate) database: Option<PathBuf>,
    pub(crate) volatile_is_input: bool,
    pub(crate) timeout: Duration,
    pub(crate) cpu_limit: Duration,
    pub(crate) memory: u64,
    pub(crate) verbosity: Verbosity,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            specification: None,
            checks: Vec::new(),
            data_model: None,
            entry: None,
            arithmetic: Arithmetic::Machine,
            universal: false,
            linked: Vec::new(),
            flags: Vec::new(),
            database: None,
            volatile_is_input: false,
            timeout: Duration::from_secs(Options::DEFAULT_SECONDS),
            cpu_limit: Duration::MAX,
            memory: Options::DEFAULT_MEGABYTES * 1_000_000,
            verbosity: Verbosity::default(),
        }
    }
}

impl Options {
    pub(crate) const DEFAULT_SECONDS: u64 = 60;
    pub(crate) const DEFAULT_MEGABYTES: u64 = 8000;

    /// Asks whether `main` can call `reach_error` or fail an `assert`.
    pub fn new() -> Self {
        Options::default()
    }

    /// Adds something that must not happen. With this, assertions count only if they are added too.
    pub fn check(mut self, check: Check) -> Self {
        self.checks.push(check);
        self
    }

    /// Asks for the property in an SV-COMP property file, or for that of this name if there is no
    /// such file. It cannot be combined with [`Options::check`].
    pub fn spec(self, file: impl Into<PathBuf>) -> Self {
        Options { specification: Some(file.into()), ..self }
    }

    /// The default is the task's data model, or else LP64.
    pub fn data_model(self, model: DataModel) -> Self {
        Options { data_model: Some(model), ..self }
    }

    /// Starts runs at this function, whose parameters take any values.
    pub fn entry(self, function: impl Into<String>) -> Self {
        Options { entry: Some(function.into()), ..self }
    }

    /// The default is [`Arithmetic::Machine`].
    pub fn arithmetic(self, arithmetic: Arithmetic) -> Self {
        Options { arithmetic, ..self }
    }

    /// Asks for entry parameters with which every choice of the other inputs reaches the error.
    pub fn universal(self, universal: bool) -> Self {
        Options { universal, ..self }
    }

    /// Makes each read of a `volatile` object or of a fixed address give any value.
    pub fn volatile_input(self, volatile_is_input: bool) -> Self {
        Options { volatile_is_input, ..self }
    }

    /// Adds a C file to the program, as a linker does.
    pub fn link(mut self, file: impl Into<PathBuf>) -> Self {
        self.linked.push(file.into());
        self
    }

    /// Adds a folder of headers, as a C compiler's `-I` does.
    pub fn include(self, folder: impl Into<PathBuf>) -> Self {
        self.flag("-I").flag(folder.into())
    }

    /// Defines a macro, given as `NAME` or `NAME=VALUE`, as a C compiler's `-D` does.
    pub fn define(self, definition: impl Into<String>) -> Self {
        self.flag("-D").flag(definition.into())
    }

    /// Adds a word of gcc's command line, such as `-funsigned-char`, for every file. A flag that may
    /// change what the program means and is not supported makes the call fail.
    pub fn flag(mut self, word: impl Into<OsString>) -> Self {
        self.flags.push(word.into());
        self
    }

    /// Takes each file's flags from this `compile_commands.json`, or from the one in this folder.
    pub fn compile_commands(self, path: impl Into<PathBuf>) -> Self {
        Options { database: Some(path.into()), ..self }
    }

    /// Limits the wall time. The default is a minute.
    pub fn timeout(self, timeout: Duration) -> Self {
        Options { timeout, ..self }
    }

    /// Limits the CPU time of all processes together. By default only the wall time is limited.
    pub fn cpu_limit(self, cpu_limit: Duration) -> Self {
        Options { cpu_limit, ..self }
    }

    /// Limits the memory of all workers together, in bytes. The default is 8 GB.
    pub fn memory_limit(self, bytes: u64) -> Self {
        Options { memory: bytes, ..self }
    }

    /// The limits of a run that starts now.
    pub(crate) fn limits(&self) -> Limits {
        let deadline = Instant::now() + self.timeout.min(LONGEST_RUN);
        Limits { deadline, cpu: self.cpu_limit, memory: self.memory }
    }
}
