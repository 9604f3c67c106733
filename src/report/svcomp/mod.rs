//! What the competitions' validators read: SV-COMP's `witness.yml` and Test-Comp's test suite.

mod correctness;
mod test_suite;
mod violation;
mod yaml;

use std::collections::BTreeMap;
use std::time::SystemTime;

use serde::Serialize;

use super::Subject;
use super::trace::Trace;
use crate::certificate::{Certificate, Property};
use crate::program::{DataModel, Position};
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
    input_files: [String; 1],
    input_file_hashes: BTreeMap<String, &'a str>,
    specification: &'a str,
    data_model: &'static str,
    language: &'static str,
}

#[derive(Serialize)]
struct Location {
    file_name: String,
    line: u32,
    column: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    function: Option<String>,
}

pub fn violation_witness(subject: &Subject, trace: &Trace) -> Option<String> {
    Some(document(subject, "violation_sequence", violation::segments(subject, trace)?))
}

pub fn correctness_witness(subject: &Subject, certificate: &Certificate) -> String {
    document(subject, "invariant_set", correctness::invariants(subject, certificate))
}

fn document(subject: &Subject, entry_type: &'static str, content: Vec<impl Serialize>) -> String {
    let source = &subject.program.files[0];
    let path = source.path.display().to_string();
    let random = fastrand::u128(..).to_le_bytes();
    let metadata = Metadata {
        // Cycles and transition invariants came with 2.1, which fewer validators read.
        format_version: match subject.question.property {
            Property::Termination => "2.1",
            Property::UnreachCall | Property::NoOverflow => "2.0",
        },
        uuid: uuid::Builder::from_random_bytes(random).into_uuid().to_string(),
        creation_time: now(),
        producer: Producer { name: env!("CARGO_PKG_NAME"), version: env!("CARGO_PKG_VERSION") },
        task: Task {
            input_files: [path.clone()],
            input_file_hashes: BTreeMap::from([(path, source.sha256.as_str())]),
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

/// The user's file from this position to the end of its line. A validator refuses a location that
/// does not point at the right token, as one from a macro or a header does not.
fn source_at<'a>(subject: &Subject<'a>, position: Position) -> Option<&'a str> {
    let file = subject.program.files.first().filter(|_| position.file.0 == 0)?;
    let line = file.text.lines().nth((position.line as usize).checked_sub(1)?)?;
    let (offset, _) = line.char_indices().nth((position.column as usize).checked_sub(1)?)?;
    Some(&line[offset..])
}

fn is_at_loop_keyword(subject: &Subject, position: Position) -> bool {
    let is_keyword = |text: &str| ["while", "for", "do"].iter().any(|word| text.starts_with(word));
    source_at(subject, position).is_some_and(is_keyword)
}
