//! The answer, and why there may be none.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::certificate::Accepted;

/// Whether the property holds. `True` and `False` are given only for a certificate that the checker
/// has accepted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "verdict", content = "reason", rename_all = "snake_case")]
pub enum Verdict {
    /// No run violates the property before its first undefined behaviour.
    True,
    /// A run without undefined behaviour violates the property.
    False,
    /// Neither was proved.
    Unknown(Reason),
}

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", content = "detail", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reason {
    /// The time ran out.
    TimeLimit,
    /// The memory ran out.
    MemoryLimit,
    /// Every method was tried, and none succeeded.
    Inconclusive,
    /// The construct or property that is not supported, and its line.
    Unsupported(String),
    /// A part of farreach crashed.
    Crash,
}

impl Verdict {
    pub(crate) fn of(accepted: &Accepted) -> Verdict {
        if accepted.certificate().claims_true() { Verdict::True } else { Verdict::False }
    }

    /// As the last line of a report has it, given SV-COMP's name for the property.
    pub(crate) fn answer(&self, property: &str) -> String {
        match self {
            Verdict::True => "true".into(),
            Verdict::False => format!("false({property})"),
            Verdict::Unknown(reason) => format!("unknown ({reason})"),
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Reason::TimeLimit => f.write_str("time limit"),
            Reason::MemoryLimit => f.write_str("memory limit"),
            Reason::Inconclusive => f.write_str("no proof found"),
            Reason::Unsupported(what) => write!(f, "unsupported: {what}"),
            Reason::Crash => f.write_str("internal error"),
        }
    }
}
