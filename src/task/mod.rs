//! What is being asked: the options, the property file and the task definition, made into one.

mod definition;
mod options;
mod specification;

use std::path::{Path, PathBuf};
use std::time::Instant;

use crate::certificate::{Property, Question};
use crate::frontend::{self, Error, ErrorCalls};
use crate::logic::Stepper;
use crate::program;
use crate::report::{Asked, Listing, Subject};
use definition::Definition;
pub use options::{Arithmetic, DataModel, Options};
use specification::{Goal, Specification};

/// A C file and a question about it.
pub struct Task {
    pub source: PathBuf,
    pub question: Question,
    pub reading: frontend::Options,
    /// The property as SV-COMP writes it.
    specification: String,
    /// Whether a run into the error is wanted as a Test-Comp suite.
    wants_tests: bool,
}

impl Task {
    /// Reads `file` if it is a task definition, and the property file. Options overrule both.
    pub fn resolve(file: &Path, options: &Options) -> Result<Task, Error> {
        let definition = Definition::of(file)?;
        let specification = match &options.specification {
            Some(path) => Specification::read(path)?,
            None => definition.specification()?,
        };
        let goal = specification.goal;
        let (property, errors) = match goal {
            Goal::Assertions => (Property::UnreachCall, ErrorCalls::All),
            Goal::UnreachCall | Goal::CoverError => (Property::UnreachCall, ErrorCalls::ReachError),
            Goal::NoOverflow => (Property::NoOverflow, ErrorCalls::None),
            Goal::Termination => (Property::Termination, ErrorCalls::None),
        };
        let data_model = match options.data_model.or(definition.data_model) {
            Some(DataModel::Ilp32) => program::DataModel::Ilp32,
            Some(DataModel::Lp64) | None => program::DataModel::Lp64,
        };
        let arithmetic = match (options.arithmetic, goal) {
            (Arithmetic::Ideal, _) => program::Arithmetic::Ideal,
            (Arithmetic::Machine, Goal::Termination) => program::Arithmetic::UnboundedSigned,
            (Arithmetic::Machine, _) => program::Arithmetic::Machine,
        };
        let entry = options.entry.clone().unwrap_or(specification.entry);
        Ok(Task {
            source: definition.source,
            question: Question { property, universal: options.universal },
            specification: goal.statement(&entry),
            wants_tests: goal == Goal::CoverError,
            reading: frontend::Options {
                data_model,
                arithmetic,
                entry,
                shifts_overflow: goal == Goal::NoOverflow,
                errors,
                include_folders: options.include_folders.clone(),
                definitions: options.definitions.clone(),
            },
        })
    }

    /// The question, in the words of the command line.
    pub fn asked(&self) -> Asked {
        let property = match self.question.property {
            Property::UnreachCall => "unreach-call",
            Property::NoOverflow => "no-overflow",
            Property::Termination => "termination",
        };
        let is_ideal = self.reading.arithmetic == program::Arithmetic::Ideal;
        Asked {
            property: property.into(),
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
            specification: &self.specification,
            wants_tests: self.wants_tests,
            deadline,
        }
    }
}
