//! Runs gcc: to preprocess, and for its opinion on whether a file is valid C and on layouts.

use std::io::{self, Read, Seek, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::Flags;
use super::text::{readable, utf8_or_raw};
use crate::frontend::limits;
use crate::program::DataModel;

/// The address space that gcc may use.
const MEMORY_BYTES: libc::rlim_t = 2 << 30;

pub enum Outcome {
    Output(String),
    /// What gcc printed on standard error.
    Rejected(String),
    /// The output passed the limit on a file's size.
    TooLong,
}

/// gcc, as it compiles one file.
#[derive(Default)]
pub struct Compiler {
    pub path: PathBuf,
    pub flags: Flags,
    pub model: DataModel,
}

impl Compiler {
    /// The folder that gcc runs in, and that the paths in its output are relative to.
    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// Runs gcc on the decoded text of the file. `mode` says what to do, in what language.
    pub fn run(&self, mode: &[&str], text: &str) -> io::Result<Outcome> {
        let (mut input, mut errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
        input.write_all(text.as_bytes())?;
        input.rewind()?;
        let mut command = self.command(mode);
        let mut child =
            command.stdin(input).stdout(Stdio::piped()).stderr(errors.try_clone()?).spawn()?;
        let mut output = Vec::new();
        // Closing the pipe at the limit ends gcc with its next write.
        if let Some(pipe) = child.stdout.take() {
            pipe.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut output)?;
        }
        let status = child.wait()?;
        if output.len() > limits::FILE_BYTES {
            return Ok(Outcome::TooLong);
        }
        if status.success() {
            return Ok(Outcome::Output(utf8_or_raw(&output)));
        }
        let mut message = Vec::new();
        errors.rewind()?;
        errors.read_to_end(&mut message)?;
        Ok(Outcome::Rejected(readable(&utf8_or_raw(&message))))
    }

    fn command(&self, mode: &[&str]) -> Command {
        let mut command = Command::new("gcc");
        command.args(mode).args(["-w", "-fmax-errors=1", "-ftrack-macro-expansion=0"]);
        command.arg(if self.model == DataModel::Ilp32 { "-m32" } else { "-m64" });
        // Floats have no excess precision, as with `-mfpmath=sse`.
        command.args(["-D__FLT_EVAL_METHOD__=0", "-D__FLT_EVAL_METHOD_TS_18661_3__=0"]);
        // Without this, <ctype.h> defines macros that read the tables of glibc.
        command.arg("-D__NO_CTYPE");
        command.args(&self.flags.passed);
        if self.folder().is_dir() {
            command.current_dir(self.folder());
        }
        command.arg("-").env("LC_ALL", "C");
        let limit = |value| libc::rlimit { rlim_cur: value, rlim_max: value };
        // SAFETY: `setrlimit` is safe to call between `fork` and `exec`.
        unsafe {
            // Macros can expand without bound, and `#include` can name a device.
            command.pre_exec(move || {
                libc::setrlimit(libc::RLIMIT_AS, &limit(MEMORY_BYTES));
                libc::setrlimit(libc::RLIMIT_CPU, &limit(limits::GCC_SECONDS));
                Ok(())
            });
        }
        command
    }
}
