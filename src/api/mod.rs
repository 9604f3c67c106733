//! `verify` and `check`: the whole pipeline, from a file to a report.

mod check;
mod first_release;
mod follow_up;
mod request;
mod verify;

use std::{fmt, io};

use serde::{Deserialize, Serialize};

use crate::program::Program;
use crate::smt;
pub use check::{Judgement, check, check_with};
pub use verify::{Research, verify, verify_with};

/// The `z3` crate's numbers for Z3's enumerations are wrong for anything older.
const OLDEST_Z3: [u32; 3] = [5, 3, 0];

/// An input that cannot be used, such as a missing file, invalid C or a damaged certificate.
///
/// It shows as `FILE:LINE:COLUMN: cause`, followed by the source line where there is one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Error(pub(crate) String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

fn log_size(program: &Program) {
    let (edges, variables) = (program.graph.edge_count(), program.variables.len());
    let loops = program.loops.len();
    tracing::info!("the program is read (edges: {edges}, variables: {variables}, loops: {loops})");
}

fn not_started(error: io::Error) -> Error {
    Error(format!("cannot start a process: {error}"))
}

fn require_current_z3() -> Result<(), Error> {
    require_z3(smt::z3_version())
}

fn require_z3(loaded: [u32; 3]) -> Result<(), Error> {
    if loaded >= OLDEST_Z3 {
        return Ok(());
    }
    let [loaded, oldest] = [loaded, OLDEST_Z3].map(|[a, b, c]| format!("{a}.{b}.{c}"));
    Err(Error(format!(
        "Z3 {loaded} is too old: farreach needs {oldest} or later. \
         LD_LIBRARY_PATH, or FARREACH_Z3_DIR at build time, may have chosen it."
    )))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_old_z3_is_refused() {
        let refusal = require_z3([4, 8, 12]).unwrap_err().to_string();
        assert!(refusal.starts_with("Z3 4.8.12 is too old"), "{refusal}");
        assert!(require_current_z3().is_ok());
    }
}
