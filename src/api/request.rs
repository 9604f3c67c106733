//! A call of the library, as it travels to the fresh process that carries it out.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::check::Checked;
use super::{Error, Research, check_with, verify_with};
use crate::process::{Verbosity, fresh};
use crate::report::Draft;
use crate::task::{Arithmetic, Check, DataModel, Options};

/// The loader calls this before `main`, and before constructors that have no priority.
#[used]
#[unsafe(link_section = ".init_array.00200")]
static CONSTRUCTOR: extern "C" fn() = {
    extern "C" fn serve() {
        fresh::serve_if_asked(Request::answer);
    }
    serve
};

/// Paths that mean something else in another process.
const OWN_DESCRIPTORS: [&str; 3] = ["/dev/stdin", "/dev/fd", "/proc/self"];

/// Paths are `OsString`s, since those need not be UTF-8 to be sent.
#[derive(Serialize, Deserialize)]
struct Request {
    file: OsString,
    /// `None` asks for a search.
    certificate: Option<OsString>,
    specification: Option<OsString>,
    checks: Vec<Check>,
    data_model: Option<DataModel>,
    entry: Option<String>,
    is_ideal: bool,
    universal: bool,
    linked: Vec<OsString>,
    flags: Vec<OsString>,
    database: Option<OsString>,
    volatile_is_input: bool,
    timeout: Duration,
    cpu_limit: Duration,
    memory: u64,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Answer {
    Verified(Box<Draft>),
    Checked(Checked),
}

/// The answer to `verify`, or with a certificate to `check`. `None` if the caller has to fork.
pub fn in_fresh_process<A: DeserializeOwned>(
    file: &Path,
    certificate: Option<&Path>,
    options: &Options,
) -> Option<Result<A, Error>> {
    let paths =
        [Some(file), certificate, options.specification.as_deref(), options.database.as_deref()];
    let mut paths = paths.into_iter().flatten().chain(options.linked.iter().map(PathBuf::as_path));
    if paths.any(|path| OWN_DESCRIPTORS.iter().any(|own| path.starts_with(own))) {
        return None;
    }
    // Naming it keeps it in the executable, whatever the linker takes to be unused.
    std::hint::black_box(&CONSTRUCTOR);
    let answer = fresh::ask(&Request::new(file, certificate, options.clone()))?;
    Some(answer.unwrap_or_else(|crash| Err(Error(format!("farreach's process died: {crash}")))))
}

impl Request {
    fn new(file: &Path, certificate: Option<&Path>, options: Options) -> Request {
        Request {
            file: file.into(),
            certificate: certificate.map(OsString::from),
            specification: options.specification.map(OsString::from),
            checks: options.checks,
            data_model: options.data_model,
            entry: options.entry,
            is_ideal: options.arithmetic == Arithmetic::Ideal,
            universal: options.universal,
            linked: options.linked.into_iter().map(OsString::from).collect(),
            flags: options.flags,
            database: options.database.map(OsString::from),
            volatile_is_input: options.volatile_is_input,
            timeout: options.timeout,
            cpu_limit: options.cpu_limit,
            memory: options.memory,
        }
    }

    fn answer(self) -> Result<Answer, Error> {
        let options = Options {
            specification: self.specification.map(PathBuf::from),
            checks: self.checks,
            data_model: self.data_model,
            entry: self.entry,
            arithmetic: if self.is_ideal { Arithmetic::Ideal } else { Arithmetic::Machine },
            universal: self.universal,
            linked: self.linked.into_iter().map(PathBuf::from).collect(),
            flags: self.flags,
            database: self.database.map(PathBuf::from),
            volatile_is_input: self.volatile_is_input,
            timeout: self.timeout,
            cpu_limit: self.cpu_limit,
            memory: self.memory,
            verbosity: Verbosity::default(),
        };
        let file = Path::new(&self.file);
        Ok(match &self.certificate {
            Some(certificate) => Answer::Checked(check_with(file, certificate.as_ref(), &options)?),
            None => Answer::Verified(
                verify_with(file, &options, &Research::default(), &mut |_| {})?.into(),
            ),
        })
    }
}
