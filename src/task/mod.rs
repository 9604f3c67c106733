//! What is being asked: the options, the property file and the task definition, made into one.

mod check;
mod definition;
mod options;
mod specification;

use std::path::{Path, PathBuf};
use std::time::Instant;

use crate::certificate::{Property, Question};
use crate::frontend::{self, Error, ErrorCalls};
use crate::logic::Stepper;
use crate::program::{self, Subproperty};
use crate::report::{Asked, Listing, Subject};
pub use check::Check;
use definition::Definition;
pub use options::{Arithmetic, DataModel, Options};
use specification::Specification;

/// A C file and a question about it.
pub struct Task {
    pub source: PathBuf,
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
        let data_model = match options.data_model.or(definition.data_model) {
            Some(DataModel::Ilp32) => program::DataModel::Ilp32,
            Some(DataModel::Lp64) | None => program::DataModel::Lp64,
        };
        let arithmetic = match (options.arithmetic, question.property) {
            (Arithmetic::Ideal, _) => program::Arithmetic::Ideal,
            (Arithmetic::Machine, Property::Termination) => program::Arithmetic::UnboundedSigned,
            (Arithmetic::Machine, _) => program::Arithmetic::Machine,
        };
        let label = specification.label.clone();
        Ok(Task {
            source: definition.source,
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
                include_folders: options.include_folders.clone(),
                definitions: options.definitions.clone(),
                shape: frontend::Shape::Current,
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
