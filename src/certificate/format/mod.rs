//! `certificate.yml`. The types here are the file's structure, which `docs/certificate.md`
//! describes; names and terms in them are still text.

mod read;
mod shapes;
mod states;
mod write;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::logic::{Domain, Term};

const FORMAT_VERSION: u32 = 1;

/// In the new value of a ghost array: the index, and the cell that a fold has made last.
fn index_and_last() -> [Term; 2] {
    ["$k", "$last"].map(|name| Term::symbol(name, Domain::INTEGER))
}

/// Why a text is no certificate for a program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReadError {
    /// It is no certificate at all.
    #[error("{0}")]
    Damaged(String),
    /// It names something that the program does not have, or not at that place.
    #[error("{0}")]
    Mismatch(String),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    format_version: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    program: Option<Origin>,
    #[serde(with = "serde_yaml::with::singleton_map_recursive")]
    proof: Proof,
}

/// The files for which the certificate was written, with spaces between.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Origin {
    file: String,
    sha256: String,
}

/// Terms or streams by the name of a loop, a function, an input or a counter.
type Named = BTreeMap<String, String>;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Proof {
    Run {
        inputs: Named,
    },
    Reachability(Witness),
    Recurrence(Witness),
    Invariants {
        k: usize,
        loops: Named,
    },
    States {
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        widened: Vec<String>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        shapes: Option<shapes::Legend>,
        loops: BTreeMap<String, states::Table>,
    },
    Enclosure(Witness),
    Termination(Witness),
    Unrolling {
        depth: usize,
    },
    Unwinding {
        bounds: BTreeMap<String, usize>,
    },
    Exhaustion {
        ranges: BTreeMap<String, [String; 2]>,
    },
    Summarised {
        summaries: Named,
        proof: Box<Proof>,
    },
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Witness {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    counters: Vec<String>,
    /// The range of each, as `0..255` or `_`. The name of an array ends in `[]`.
    #[serde(skip_serializing_if = "Named::is_empty")]
    ghosts: Named,
    start: Move,
    pieces: Vec<Piece>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<String>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    turns: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    script: Option<Vec<Script>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Piece {
    #[serde(rename = "loop")]
    head: String,
    region: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    rank: Vec<String>,
    #[serde(default, skip_serializing_if = "Move::is_plain")]
    next: Move,
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Move {
    #[serde(skip_serializing_if = "Named::is_empty")]
    choices: Named,
    #[serde(skip_serializing_if = "Named::is_empty")]
    counters: Named,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    folds: BTreeMap<String, Fold>,
    /// Pieces count from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    successors: Option<Vec<usize>>,
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Fold {
    when: String,
    first: String,
    next: String,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Script {
    Value(String),
    Repeat { index: String, times: String, body: Vec<Script> },
}

impl Move {
    fn is_plain(&self) -> bool {
        *self == Move::default()
    }
}

impl Origin {
    fn of(program: &crate::program::Program) -> Option<Origin> {
        let files = program.given_files();
        let names = files.iter().filter_map(|file| Some(file.path.file_name()?.to_string_lossy()));
        let hashes: Vec<&str> = files.iter().map(|file| file.sha256.as_str()).collect();
        let file = names.collect::<Vec<_>>().join(" ");
        (!files.is_empty()).then(|| Origin { file, sha256: hashes.join(" ") })
    }
}
