//! SV-COMP task definitions. Their expected verdicts are never read.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::{DataModel, Specification};
use crate::frontend::{self, Error};

/// What the file on the command line says. A C file says only that it is the source.
pub struct Definition {
    pub source: PathBuf,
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
    One(PathBuf),
    Many(Vec<PathBuf>),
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
        let has_extension = |name| file.extension().is_some_and(|e| e.eq_ignore_ascii_case(name));
        if !has_extension("yml") && !has_extension("yaml") {
            return Ok(Definition {
                source: file.into(),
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
        let source = match document.input_files {
            InputFiles::One(source) => source,
            InputFiles::Many(mut sources) if sources.len() == 1 => sources.remove(0),
            InputFiles::Many(sources) if sources.is_empty() => {
                return Err(Error::Invalid(format!("{}: no input file is named", file.display())));
            }
            InputFiles::Many(sources) => {
                return Err(unsupported(format!("{} input files", sources.len())));
            }
        };
        let folder = file.parent().unwrap_or(Path::new(""));
        let properties = document.properties.iter();
        Ok(Definition {
            source: folder.join(source),
            data_model: document.options.data_model,
            property_files: properties.map(|listed| folder.join(&listed.property_file)).collect(),
        })
    }

    /// The preferred one of the listed properties that can be read and are supported.
    pub fn specification(&self) -> Result<Specification, Error> {
        let listed = self.property_files.iter().map(|path| Specification::read(path));
        let preference = |read: &Result<Specification, Error>| match read {
            Ok(specification) => (0, Some(specification.goal)),
            Err(Error::Invalid(_)) => (1, None),
            Err(Error::Unsupported(_)) => (2, None),
        };
        listed.min_by_key(preference).unwrap_or_else(|| Ok(Specification::default()))
    }
}

fn invalid(file: &Path, error: &serde_yaml::Error) -> Error {
    let place = error.location().map(|at| format!(":{}:{}", at.line(), at.column()));
    Error::Invalid(format!("{}{}: {error}", file.display(), place.unwrap_or_default()))
}
