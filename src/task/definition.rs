//! SV-COMP task definitions. Their expected verdicts are never read.

use std::path::{Path, PathBuf};

use glob::{MatchOptions, Pattern};
use itertools::Itertools;
use serde::Deserialize;

use super::{DataModel, Specification};
use crate::certificate;
use crate::frontend::{self, Error};

/// What the file on the command line says. A C file says only that it is the source.
pub struct Definition {
    pub sources: Vec<PathBuf>,
    pub data_model: Option<DataModel>,
    property_files: Vec<PathBuf>,
}

#[derive(Deserialize)]
#[serde(expecting = "a task definition with `input_files`")]
struct Document {
    input_files: InputFiles,
    #[serde(default)]
    properties: Vec<Property>,
    #[serde(default)]
    options: Options,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "`input_files` must be a path or a list of paths")]
enum InputFiles {
    One(String),
    Many(Vec<String>),
}

#[derive(Deserialize)]
struct Property {
    property_file: PathBuf,
}

#[derive(Default, Deserialize)]
struct Options {
    language: Option<String>,
    data_model: Option<DataModel>,
}

impl Definition {
    pub fn of(file: &Path) -> Result<Definition, Error> {
        if !is_definition(file) {
            return Ok(Definition {
                sources: vec![file.into()],
                data_model: None,
                property_files: vec![],
            });
        }
        let document: Document = serde_yaml::from_str(&frontend::read_text(file)?)
            .map_err(|error| invalid(file, &error))?;
        let unsupported =
            |what: String| Error::Unsupported(format!("{what} in {}", file.display()));
        if let Some(language) = document.options.language.filter(|language| language != "C") {
            return Err(unsupported(format!("the language {language}")));
        }
        let folder = file.parent().unwrap_or(Path::new(""));
        let patterns = match document.input_files {
            InputFiles::One(pattern) => vec![pattern],
            InputFiles::Many(patterns) => patterns,
        };
        let invalid = |cause: &str| Error::Invalid(format!("{}: {cause}", file.display()));
        let sources = patterns.iter().map(|pattern| matches(folder, pattern)).flatten_ok();
        let sources: Vec<_> = sources.unique().try_collect().map_err(|cause| invalid(&cause))?;
        if sources.is_empty() {
            return Err(invalid("no input file is named"));
        }
        let properties = document.properties.iter();
        Ok(Definition {
            sources,
            data_model: document.options.data_model,
            property_files: properties.map(|listed| folder.join(&listed.property_file)).collect(),
        })
    }

    /// The preferred one of the listed properties that can be read and are supported.
    pub fn specification(&self) -> Result<Specification, Error> {
        let listed = self.property_files.iter().map(|path| Specification::read(path));
        let preference = |read: &Result<Specification, Error>| match read {
            Ok(specification) => (0, Some(specification.preference())),
            Err(Error::Invalid(_)) => (1, None),
            Err(Error::Unsupported(_)) => (2, None),
        };
        let assertions = || Ok(Specification::of(certificate::Property::UNREACH_CALL));
        listed.min_by_key(preference).unwrap_or_else(assertions)
    }
}

pub fn is_definition(file: &Path) -> bool {
    let has_extension = |name| file.extension().is_some_and(|e| e.eq_ignore_ascii_case(name));
    has_extension("yml") || has_extension("yaml")
}

/// The files that a name or a glob pattern stands for, or why there are none.
fn matches(folder: &Path, pattern: &str) -> Result<Vec<PathBuf>, String> {
    let literal = folder.join(pattern);
    if Pattern::escape(pattern) == pattern || literal.exists() {
        return Ok(vec![literal]);
    }
    let whole = Path::new(&Pattern::escape(&folder.to_string_lossy())).join(pattern);
    // As in a shell and in BenchExec, a wildcard does not match a hidden file.
    let options = MatchOptions { require_literal_leading_dot: true, ..MatchOptions::new() };
    let found = glob::glob_with(&whole.to_string_lossy(), options)
        .map_err(|error| format!("`{pattern}` is not a pattern: {}", error.msg))?;
    let files: Vec<_> = found.try_collect().map_err(|error| error.to_string())?;
    if files.is_empty() { Err(format!("no file matches `{pattern}`")) } else { Ok(files) }
}

fn invalid(file: &Path, error: &serde_yaml::Error) -> Error {
    let place = error.location().map(|at| format!(":{}:{}", at.line(), at.column()));
    Error::Invalid(format!("{}{}: {error}", file.display(), place.unwrap_or_default()))
}
