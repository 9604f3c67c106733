//! Says what was found: to a person, to other programs, and to the validators of SV-COMP.
//!
//! Nothing here bears on a verdict, which comes from an [`Accepted`] certificate alone.

mod advice;
mod blocks;
mod c;
mod dot;
mod elimination;
mod environment;
pub mod folder;
mod harness;
mod html;
mod legend;
pub mod library;
mod limits_of_true;
mod listing;
mod memory_error;
mod notation;
mod proof;
mod sarif;
mod story;
mod subject;
mod summary;
mod svcomp;
pub mod text;
mod trace;
mod verdict;
mod violation;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use serde::{Deserialize, Serialize};

use crate::certificate::{Accepted, Certificate};
use crate::logic::Stepper;
use crate::program::{Arithmetic, Hazard, Position, Program, Subproperty};
pub use folder::Artifact;
pub use limits_of_true::Coverage;
use limits_of_true::SOME_UNDEFINED_BEHAVIOUR;
pub use listing::Listing;
pub use subject::Subject;
pub use summary::Asked;
use summary::{Summary, Warning};
use text::{Text, VerdictLine};
use trace::Trace;
pub use verdict::{Reason, Verdict};
use violation::Bug;

/// A verdict with its evidence. It displays as the command line's report, without colours.
#[derive(Clone, Debug)]
pub struct Report(pub(crate) Draft);

/// A report as it grows and travels between processes. Unlike a [`Report`], it can be deserialised.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Draft {
    pub summary: Summary,
    pub files: BTreeMap<Artifact, String>,
}

impl Report {
    /// The answer.
    pub fn verdict(&self) -> &Verdict {
        self.0.verdict()
    }

    /// For [`Verdict::False`], SV-COMP's name for what is violated, such as `valid-free`.
    pub fn violated(&self) -> Option<&str> {
        self.0.summary.violated.as_deref()
    }

    /// The text of the certificate that the checker accepted, unless the verdict is unknown.
    pub fn certificate(&self) -> Option<&str> {
        self.0.files.get(&Artifact::Certificate).map(String::as_str)
    }

    /// The object that `--json` prints.
    pub fn to_json(&self) -> String {
        self.0.json_with(&[])
    }

    /// Writes `certificate.yml`, `witness.yml` and `harness.c`, as far as the verdict has them, in
    /// place of any that an earlier run left in the folder. Gives their paths.
    ///
    /// # Errors
    ///
    /// If the folder cannot be made or written to.
    pub fn save(&self, folder: impl AsRef<Path>) -> io::Result<Vec<PathBuf>> {
        folder::prepare(folder.as_ref(), &[])?;
        self.0.write(folder.as_ref())
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let coloured = format!("{}{}", Text(&self.0.summary, &[]), VerdictLine(&self.0.summary));
        anstream::adapter::strip_str(&coloured).fmt(f)
    }
}

impl Draft {
    /// The report of a run whose time is up before it has learned anything.
    pub fn new(file: &Path) -> Draft {
        let summary = Summary {
            version: env!("CARGO_PKG_VERSION").into(),
            file: file.display().to_string(),
            sources: Vec::new(),
            verdict: Verdict::Unknown(Reason::TimeLimit),
            question: None,
            violated: None,
            seconds: 0.0,
            proof: None,
            violation: None,
            loops: Vec::new(),
            assumptions: Vec::new(),
            unchecked: Vec::new(),
            undefined_behaviour: None,
            unreached_assertions: Vec::new(),
            doubtful_assertions: Vec::new(),
            warnings: Vec::new(),
            findings: Vec::new(),
            advice: None,
            statistics: BTreeMap::new(),
        };
        Draft { summary, files: BTreeMap::new() }
    }

    pub fn verdict(&self) -> &Verdict {
        &self.summary.verdict
    }

    /// Adds what is known before any search.
    pub fn introduce(&mut self, subject: &Subject) {
        let program = subject.program;
        let paths = program.given_files().iter().map(|file| file.path.display().to_string());
        self.summary.sources = paths.collect();
        let numbers = match subject.arithmetic {
            Arithmetic::Machine => None,
            Arithmetic::UnboundedSigned => Some("signed integers are unbounded and never overflow"),
            Arithmetic::Ideal => Some("ideal numbers (ℤ and ℝ), not a machine's"),
        };
        self.summary.assumptions.extend(numbers.map(String::from));
        self.summary.assumptions.extend(program.assumptions.iter().cloned());
        let sizes = [
            ("nodes", program.graph.node_count()),
            ("edges", program.graph.edge_count()),
            ("loops", program.loops.len()),
            ("variables", program.variables.len()),
            ("inputs", program.inputs.len()),
        ];
        let sizes = sizes.map(|(name, count)| (name.into(), count.to_string()));
        self.summary.statistics.insert("program".into(), sizes.into());
    }

    pub fn give_up(&mut self, reason: Reason) {
        self.summary.verdict = Verdict::Unknown(reason);
    }

    /// Gives up on a construct that a run gets to, and says what to do about it.
    pub fn give_up_on(&mut self, construct: String) {
        self.summary.advice = Some(advice::advice(&construct).into());
        self.give_up(Reason::Unsupported(construct));
    }

    /// The only way to `true` or `false`.
    pub fn conclude(&mut self, subject: &Subject, accepted: &Accepted, engine: &str) {
        self.summary.verdict = Verdict::of(accepted);
        let violated = accepted.violated().map_or("termination", Subproperty::name);
        self.summary.violated = (self.summary.verdict == Verdict::False).then(|| violated.into());
        self.summary.proof = Some(proof::outline(subject, accepted.certificate(), engine));
        self.files.insert(Artifact::Certificate, accepted.text().into());
    }

    pub fn warn(&mut self, hazard: Hazard, position: Position, listing: &Listing) {
        let message = format!("{SOME_UNDEFINED_BEHAVIOUR}: {hazard}");
        let warning = Warning { message, place: listing.place(position) };
        if !self.summary.warnings.contains(&warning) {
            self.summary.warnings.push(warning);
        }
    }

    /// Adds all that can be told from the certificate. Gives the run behind a `false`.
    pub fn explain<'a>(&mut self, subject: &Subject<'a>, accepted: &Accepted) -> Option<Trace<'a>> {
        let certificate = accepted.certificate();
        let trace = Trace::of(subject, certificate);
        match &trace {
            Some(trace) => self.explain_bug(subject, certificate, trace),
            None => self.explain_proof(subject, certificate),
        }
        if trace.is_none() && subject.is_concrete() {
            self.files.insert(Artifact::Witness, svcomp::correctness_witness(subject, certificate));
        }
        trace
    }

    fn explain_proof(&mut self, subject: &Subject, certificate: &Certificate) {
        if let Certificate::Summarised(summarised) = certificate
            && let Ok(program) = &summarised.program(subject.program)
        {
            let stepper = &Stepper::new(program);
            return self
                .explain_proof(&Subject { program, stepper, ..*subject }, &summarised.proof);
        }
        self.summary.loops = proof::loops(subject, certificate);
    }

    fn explain_bug(&mut self, subject: &Subject, certificate: &Certificate, trace: &Trace) {
        let bug = Bug::new(subject, certificate, trace);
        let harness = bug.harness();
        let mut violation = bug.describe(harness.is_some());
        if subject.is_concrete() {
            self.files.extend(bug.validators_witness().map(|text| (Artifact::Witness, text)));
            self.files.extend(harness.map(|text| (Artifact::Harness, text)));
        }
        if subject.is_concrete() && subject.wants_tests {
            match svcomp::test_suite(subject, trace) {
                Ok(files) => self.files.extend(files),
                Err(caveat) => violation.caveats.push(caveat),
            }
        }
        self.summary.loops = proof::loops(subject, certificate);
        self.summary.violation = Some(violation);
    }

    /// Adds the last steps of the run that [`Self::explain`] has given.
    pub fn add_story(&mut self, subject: &Subject, accepted: &Accepted, trace: &Trace) {
        if let Some(violation) = &mut self.summary.violation {
            violation.story = story::tell(subject, accepted.certificate(), trace);
        }
    }

    /// Adds `report.html`, with the route of the certificate's run if there is one.
    pub fn add_page(&mut self, subject: &Subject, run: Option<(&Accepted, Trace)>) {
        let route =
            run.map(|(accepted, trace)| blocks::route(subject, accepted.certificate(), &trace));
        let page = html::page(&self.summary, subject.program, &route.unwrap_or_default());
        self.files.insert(Artifact::Page, page);
    }

    pub fn add_graph(&mut self, program: &Program) {
        self.files.insert(Artifact::Graph, dot::dot(program));
    }

    pub fn add_sarif(&mut self) {
        let has_harness = self.files.contains_key(&Artifact::Harness);
        self.files.insert(Artifact::Sarif, sarif::sarif(&self.summary, has_harness));
    }

    pub fn write(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let write = |(artifact, text): (&Artifact, &String)| {
            let path = artifact.path_in(folder);
            folder::write(&path, text).map(|()| path)
        };
        self.files.iter().map(write).collect()
    }

    pub fn json_with(&self, files: &[PathBuf]) -> String {
        #[derive(Serialize)]
        struct Object<'a> {
            #[serde(flatten)]
            summary: &'a Summary,
            files: Vec<String>,
        }
        let files = files.iter().map(|path| path.display().to_string()).collect();
        serde_json::to_string(&Object { summary: &self.summary, files })
            .expect("a summary is plain data")
    }
}
