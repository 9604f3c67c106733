//! What a run found, as plain data. `--json` prints it, and the other views are made from it.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::Verdict;

/// A longer number is shown rounded.
const MOST_DIGITS: usize = 21;
/// How many one sentence lists.
const MOST_ASSERTIONS: usize = 10;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Summary {
    /// Of farreach.
    pub version: String,
    pub file: String,
    /// The C files that are linked.
    pub sources: Vec<String>,
    #[serde(flatten)]
    pub verdict: Verdict,
    /// `None` if the property could not be read.
    pub question: Option<Asked>,
    /// For a `false`, SV-COMP's name for the part of the property that is violated.
    pub violated: Option<String>,
    pub seconds: f64,
    pub proof: Option<Proof>,
    pub violation: Option<Violation>,
    pub loops: Vec<Loop>,
    /// What the verdict takes for granted.
    pub assumptions: Vec<String>,
    /// For a `true`, the names of the checks that it says nothing of.
    pub unchecked: Vec<String>,
    /// For a `true` without a property file, as are the next two.
    pub undefined_behaviour: Option<UndefinedBehaviour>,
    pub unreached_assertions: Vec<Place>,
    /// Those of which it is not known whether a run reaches them.
    pub doubtful_assertions: Vec<Place>,
    pub warnings: Vec<Warning>,
    /// What is known in spite of an `unknown`.
    pub findings: Vec<String>,
    /// What to do about C that is not supported.
    pub advice: Option<String>,
    /// Names and values, by engine.
    pub statistics: BTreeMap<String, Vec<(String, String)>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Asked {
    /// SV-COMP's name for it.
    pub property: String,
    pub entry: String,
    pub data_model: String,
    pub arithmetic: String,
    pub universal: bool,
}

/// Whether some run has any, of the kinds that are detected.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "status", rename_all = "snake_case")]
pub enum UndefinedBehaviour {
    Absent,
    Present { place: Place },
    Unknown,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Proof {
    /// What is proved, as a sentence.
    pub claim: String,
    /// The kind of certificate, in words.
    pub method: String,
    pub engine: String,
    /// Each is `function: formula`, for a recursive function.
    pub summaries: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Violation {
    pub description: String,
    pub place: Option<Place>,
    /// The calls that lead to the place, the innermost first.
    pub callers: Vec<Place>,
    /// For a memory error, where its object began and ended.
    pub events: Vec<Event>,
    pub depth: Option<Depth>,
    pub inputs: Vec<InputValues>,
    /// What the place, the inputs and the harness cannot be relied on for.
    pub caveats: Vec<String>,
    /// The depth for each loop apart, if that is known.
    pub turns: Vec<Turns>,
    pub story: Option<Story>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Turns {
    pub place: Place,
    /// False for a recursion, and for a loop in a library function or in a check that farreach adds.
    pub is_in_source: bool,
    /// How often the run passes the loop's head, in decimal.
    pub count: String,
}

/// The last steps of a run. A value on which the verdict does not depend may be missing.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Story {
    /// The step with the expression that fails.
    pub decisive: Option<StoryStep>,
    pub steps: Vec<StoryStep>,
    pub is_from_start: bool,
    /// A run that never ends is only followed for a while.
    pub is_to_end: bool,
    /// Whether the proof allows other values than these.
    pub is_example: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StoryStep {
    pub kind: StoryStepKind,
    pub place: Place,
    /// The statement, the condition or the name of the function, on one line.
    pub code: String,
    pub function: String,
    /// The depth of calls, counted from the outermost function in the story.
    pub depth: usize,
    pub reads: Vec<NamedValue>,
    /// For a call, the parameters.
    pub changes: Vec<Change>,
    pub outcome: Option<bool>,
    /// What it returns.
    pub result: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StoryStepKind {
    Statement,
    Branch,
    Call,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NamedValue {
    pub name: String,
    pub value: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Change {
    pub name: String,
    pub old: Option<String>,
    pub new: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Event {
    /// Such as `allocated` or `freed`.
    pub what: String,
    pub place: Place,
}

/// How often the run passes a loop head, in decimal, since it may exceed any machine integer.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Depth {
    Exactly(String),
    About(String),
    MoreThan(String),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct InputValues {
    pub name: String,
    pub place: Place,
    /// For a person to read, and cut short.
    pub values: String,
    /// What the name means, if the source lacks it.
    pub meaning: Option<String>,
}

/// The part of a certificate that is about one loop. Its terms use the source's names.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Loop {
    /// As in the certificate.
    pub name: String,
    pub place: Place,
    pub pieces: Vec<Piece>,
    /// What the names in them mean that the source lacks.
    pub legend: Vec<Definition>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Definition {
    pub name: String,
    pub meaning: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Piece {
    /// For a `true`, an invariant.
    pub region: String,
    pub rank: Vec<String>,
    /// Each is `input = value`.
    pub choices: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Warning {
    pub message: String,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub file: String,
    pub line: u32,
    pub column: u32,
    /// The source line. Empty in a system header.
    pub text: String,
}

impl Summary {
    /// What follows `Verdict:`.
    pub fn answer(&self) -> String {
        self.verdict.answer(self.violated.as_deref().unwrap_or_default())
    }

    /// What a `true` leaves open, as labelled sentences.
    pub fn limits_of_true(&self) -> Vec<(&'static str, String)> {
        let undefined = self.undefined_behaviour.as_ref().map(|status| match status {
            UndefinedBehaviour::Absent => "none, of the kinds that are detected".into(),
            UndefinedBehaviour::Present { place } => {
                format!("a run has some on {}; --check undefined shows that run", self.line(place))
            }
            UndefinedBehaviour::Unknown => "not known; --check undefined asks".into(),
        });
        let assertions = |start: &str, places: &[Place]| {
            let mut lines = places.iter().map(|place| self.line(place)).dedup();
            let shown = lines.by_ref().take(MOST_ASSERTIONS).join(", ");
            let more = match lines.count() {
                0 => String::new(),
                count => format!(", and {count} more"),
            };
            let plural = if places.len() == 1 { "" } else { "s" };
            (!places.is_empty()).then(|| format!("{start} the assertion{plural} on {shown}{more}"))
        };
        let unchecked = (!self.unchecked.is_empty()).then(|| {
            format!("{} (see --check)", self.unchecked.iter().map(|name| in_words(name)).join(", "))
        });
        let rows = [
            ("Unreached", assertions("no run gets to", &self.unreached_assertions)),
            (
                "Perhaps unreached",
                assertions("no run was found that gets to", &self.doubtful_assertions),
            ),
            ("Undefined behaviour", undefined),
            ("Not checked", unchecked),
        ];
        rows.into_iter().filter_map(|(label, text)| Some((label, text?))).collect()
    }

    /// Whether it is in the first file on the command line, or in a task's only one.
    pub fn is_first_file(&self, place: &Place) -> bool {
        place.file == self.file || self.sources == [place.file.as_str()]
    }

    /// `line 3`, with its file unless that is the first.
    pub fn line(&self, place: &Place) -> String {
        let file =
            if self.is_first_file(place) { String::new() } else { format!(" of {}", place.file) };
        format!("line {}{file}", place.line)
    }
}

/// What a check of this name looks for.
fn in_words(check: &str) -> &str {
    match check {
        "memory" => "memory errors",
        "overflow" => "signed overflow",
        "undefined" => "other undefined behaviour",
        plain => plain,
    }
}

impl Piece {
    /// The labelled lines that show it.
    pub fn rows(&self, verdict: &Verdict) -> Vec<(&'static str, String)> {
        let label = if *verdict == Verdict::True { "invariant" } else { "region" };
        let rank = match self.rank.as_slice() {
            [] => None,
            [only] => Some(only.clone()),
            several => Some(format!("({})", several.join(", "))),
        };
        let choices = (!self.choices.is_empty()).then(|| self.choices.join(", "));
        [(label, Some(self.region.clone())), ("rank", rank), ("choose", choices)]
            .into_iter()
            .filter_map(|(label, value)| Some((label, value?)))
            .collect()
    }
}

impl Story {
    /// What its steps are, when only so many of the last are shown.
    pub fn title(&self, shown: usize) -> &'static str {
        match self.is_from_start && self.steps.len() <= shown {
            _ if !self.is_to_end => "Some steps",
            _ if self.is_example => "Last steps, for example",
            true => "Steps",
            false => "Last steps",
        }
    }
}

impl Turns {
    /// What follows the count and the place.
    pub fn what(&self) -> &str {
        if self.is_in_source {
            self.place.text.trim()
        } else {
            "recursion, library code or a check"
        }
    }
}

impl StoryStep {
    /// All that it has read and changed.
    pub fn values(&self) -> String {
        let changes = self.changes.iter().map(Change::to_string);
        self.reads.iter().map(NamedValue::to_string).chain(changes).join(", ")
    }

    /// What it has done, for a person. What an assignment has read is left out.
    pub fn effects(&self) -> String {
        let outcome = self.outcome.map(|outcome| outcome.to_string());
        match outcome.or(self.result.as_ref().map(|result| format!("returns {result}"))) {
            Some(deed) if self.values().is_empty() => deed,
            Some(deed) => format!("{deed}, with {}", self.values()),
            None if self.changes.is_empty() || self.kind == StoryStepKind::Branch => self.values(),
            None => self.changes.iter().join(", "),
        }
    }
}

impl fmt::Display for NamedValue {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} = {}", self.name, self.value)
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.old.as_ref().filter(|old| **old != self.new) {
            Some(old) => write!(f, "{} = {} (was {old})", self.name, self.new),
            None => write!(f, "{} = {}", self.name, self.new),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

impl fmt::Display for Depth {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (qualifier, digits) = match self {
            Depth::Exactly(digits) if digits.len() <= MOST_DIGITS => ("", digits),
            Depth::Exactly(digits) | Depth::About(digits) => ("about ", digits),
            Depth::MoreThan(digits) => ("more than ", digits),
        };
        write!(
            f,
            "{qualifier}{} loop step{}",
            grouped(digits),
            if digits == "1" { "" } else { "s" }
        )
    }
}

/// A natural number with its digits in groups, or as a power of ten where those would be too many.
pub fn grouped(digits: &str) -> String {
    if digits.len() > MOST_DIGITS {
        return format!("{}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1);
    }
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}
