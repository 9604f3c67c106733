//! What the competitions' validators read: SV-COMP's `witness.yml` and Test-Comp's test suite.

mod correctness;
mod source;
mod test_suite;
mod violation;
mod waypoint;
mod yaml;

use std::collections::BTreeMap;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::Subject;
use super::trace::Trace;
use crate::certificate::{Certificate, Property};
use crate::process::usage;
use crate::program::{DataModel, InputId, Position};
pub use test_suite::test_suite;

#[derive(Serialize)]
struct Entry<'a, C> {
    entry_type: &'static str,
    metadata: Metadata<'a>,
    content: Vec<C>,
}

#[derive(Serialize)]
struct Metadata<'a> {
    format_version: &'static str,
    uuid: String,
    creation_time: String,
    producer: Producer,
    task: Task<'a>,
}

#[derive(Serialize)]
struct Producer {
    name: &'static str,
    version: &'static str,
}

#[derive(Serialize)]
struct Task<'a> {
    input_files: Vec<String>,
    input_file_hashes: BTreeMap<String, &'a str>,
    specification: &'a str,
    data_model: &'static str,
    language: &'static str,
}

#[derive(Clone, Serialize, Deserialize)]
struct Location {
    file_name: String,
    line: u32,
    column: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    function: Option<String>,
}

pub fn violation_witness(subject: &Subject, trace: &Trace, garbage: &[InputId]) -> Option<String> {
    timed(|| {
        let segments = violation::segments(subject, trace, garbage)?;
        Some(document(subject, "violation_sequence", segments))
    })
}

pub fn correctness_witness(subject: &Subject, certificate: &Certificate) -> String {
    timed(|| document(subject, "invariant_set", correctness::invariants(subject, certificate)))
}

fn timed<T>(make_witness: impl FnOnce() -> T) -> T {
    let before = usage::own_cpu_time();
    let witness = make_witness();
    let seconds = usage::own_cpu_time().saturating_sub(before).as_secs_f64();
    tracing::info!("the witness took {seconds:.4} s of CPU time");
    witness
}

fn document(subject: &Subject, entry_type: &'static str, content: Vec<impl Serialize>) -> String {
    let files = subject.program.given_files().iter();
    let hashes = files.map(|file| (file.path.display().to_string(), file.sha256.as_str()));
    let random = fastrand::u128(..).to_le_bytes();
    let metadata = Metadata {
        // Cycles and transition invariants came with 2.1, which fewer validators read.
        format_version: match subject.question.property {
            Property::Termination => "2.1",
            Property::Safety(_) => "2.0",
        },
        uuid: uuid::Builder::from_random_bytes(random).into_uuid().to_string(),
        creation_time: now(),
        producer: Producer { name: env!("CARGO_PKG_NAME"), version: env!("CARGO_PKG_VERSION") },
        task: Task {
            input_files: hashes.clone().map(|(path, _)| path).collect(),
            input_file_hashes: hashes.collect(),
            specification: subject.specification,
            data_model: if subject.data_model == DataModel::Ilp32 { "ILP32" } else { "LP64" },
            language: "C",
        },
    };
    yaml::to_string(&[Entry { entry_type, metadata, content }])
}

fn now() -> String {
    humantime::format_rfc3339_seconds(SystemTime::now()).to_string()
}

impl Location {
    fn of(subject: &Subject, position: Position, function: Option<&str>) -> Location {
        Location {
            file_name: subject.program.files[position.file.0 as usize].path.display().to_string(),
            line: position.line,
            column: position.column,
            function: function.map(String::from),
        }
    }
}
