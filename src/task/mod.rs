//! What is being asked: the options, the property file and the task definition, made into one.

mod check;
mod database;
mod definition;
mod options;
mod specification;

use std::path::{Path, PathBuf};
use std::time::Instant;

use crate::certificate::{Property, Question};
use crate::frontend::{self, Error, ErrorCalls, Flags};
use crate::logic::Stepper;
use crate::program::{self, Subproperty};
use crate::report::{Asked, Listing, Subject};
pub use check::Check;
use database::Database;
use definition::{Definition, is_definition};
pub use options::{Arithmetic, DataModel, Options};
use specification::Specification;

/// C files and a question about them.
pub struct Task {
    pub files: Vec<frontend::File>,
    /// What is taken for granted of how they are compiled, as sentences for the report.
    pub assumptions: Vec<String>,
    pub question: Question,
    pub reading: frontend::Options,
    pub specification: Specification,
    /// The specification as SV-COMP writes it.
    statement: String,
}

impl Task {
    /// Reads `file` if it is a task definition, and the property file. Options overrule both.
    pub fn resolve(file: &Path, options: &Options) -> Result<Task, Error> {
        let definition = Definition::of(file)?;
        let invalid = |cause: &str| Error::Invalid(cause.into());
        let mut specification = match (&options.specification, &options.checks[..]) {
            (None, []) => definition.specification()?,
            (None, checks) => Specification::of(Check::together(checks).map_err(invalid)?),
            (Some(path), []) => Specification::read(path)?,
            (Some(_), _) => return Err(invalid("give checks or a property file, not both")),
        };
        specification.entry = options.entry.clone().unwrap_or(specification.entry);
        let question = Question { property: specification.property, universal: options.universal };
        let errors = match question.asks(Subproperty::UnreachCall) {
            true if specification.is_of_competition => ErrorCalls::ReachError,
            true => ErrorCalls::All,
            false => ErrorCalls::None,
        };
        let (files, assumptions) =
            with_flags(&[&definition.sources[..], &options.linked].concat(), options)?;
        let data_model = data_model(&files, options.data_model, definition.data_model)?;
        let arithmetic = match (options.arithmetic, question.property) {
            (Arithmetic::Ideal, _) => program::Arithmetic::Ideal,
            (Arithmetic::Machine, Property::Termination) => program::Arithmetic::UnboundedSigned,
            (Arithmetic::Machine, _) => program::Arithmetic::Machine,
        };
        let label = specification.label.clone();
        Ok(Task {
            files,
            assumptions,
            question,
            statement: specification.statement(),
            reading: frontend::Options {
                data_model,
                arithmetic,
                entry: specification.entry.clone(),
                shifts_overflow: question.property.subproperties().cover_overflows(),
                errors,
                error_label: question.asks(Subproperty::UnreachLabel).then_some(label),
                checked: question.property.subproperties(),
                volatile_is_input: options.volatile_is_input,
                shape: frontend::Shape::Current,
                describes: false,
            },
            specification,
        })
    }

    /// The question, in the words of the command line.
    pub fn asked(&self) -> Asked {
        let is_ideal = self.reading.arithmetic == program::Arithmetic::Ideal;
        Asked {
            property: self.specification.name(),
            entry: self.reading.entry.clone(),
            data_model: format!("{:?}", self.reading.data_model).to_uppercase(),
            arithmetic: if is_ideal { "ideal" } else { "machine" }.into(),
            universal: self.question.universal,
        }
    }

    /// What a report on this task is about, once the source has been read.
    pub fn subject<'a>(
        &'a self,
        stepper: &'a Stepper<'a>,
        listing: &'a Listing<'a>,
        deadline: Instant,
    ) -> Subject<'a> {
        Subject {
            program: stepper.program,
            listing,
            stepper,
            question: self.question,
            data_model: self.reading.data_model,
            arithmetic: self.reading.arithmetic,
            entry: &self.reading.entry,
            specification: &self.statement,
            wants_tests: self.specification.wants_tests,
            deadline,
        }
    }
}

/// Gives each file the flags that the database has for it, and then those of the options.
fn with_flags(
    paths: &[PathBuf],
    options: &Options,
) -> Result<(Vec<frontend::File>, Vec<String>), Error> {
    if let Some(task) = options.linked.iter().find(|path| is_definition(path)) {
        let cause = "only C files can follow the first file";
        return Err(Error::Invalid(format!("{}: {cause}", task.display())));
    }
    let database = options.database.as_deref().map(Database::read).transpose()?;
    let (mut files, mut assumptions) = (Vec::new(), Vec::new());
    for path in paths {
        let (mut flags, assumption) = match &database {
            Some(database) => database.flags(path, paths)?,
            None => (Flags::default(), None),
        };
        flags.add(&options.flags, Path::new("")).map_err(Error::Invalid)?;
        files.push(frontend::File { path: path.clone(), flags });
        assumptions.extend(assumption);
    }
    Ok((files, assumptions))
}

/// `-m32` and `-m64` have to agree with each other and with the option. All overrule the task.
fn data_model(
    files: &[frontend::File],
    chosen: Option<DataModel>,
    of_task: Option<DataModel>,
) -> Result<program::DataModel, Error> {
    let translated = |model| match model {
        DataModel::Ilp32 => program::DataModel::Ilp32,
        DataModel::Lp64 => program::DataModel::Lp64,
    };
    let mut model = chosen.map(translated);
    for file in files {
        if file.flags.data_model.is_some_and(|own| *model.get_or_insert(own) != own) {
            let cause =
                "its `-m32` or `-m64` contradicts the data model of the rest of the program";
            return Err(Error::Invalid(format!("{}: {cause}", file.path.display())));
        }
    }
    Ok(model.or(of_task.map(translated)).unwrap_or(program::DataModel::Lp64))
}
