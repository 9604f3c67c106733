//! From C source to a [`Program`].
//!
//! | Stage | Result |
//! |---|---|
//! | [`source`] | preprocessed text that lang-c can parse, with the origin of each token |
//! | [`typing`] | a [`tree`] with names resolved and conversions explicit |
//! | [`lower`] | a [`flow`] graph with calls inlined, which still has pointers |
//! | [`memory`] | the same graph over scalars and arrays |
//! | [`order`] | a stop wherever the order of evaluation matters |
//! | [`simplify`] | a smaller graph with the same runs |
//! | [`finish`] | the program, with its loops, its stack and its names |
//!
//! What has no exact model becomes an `End::Unsupported` at the point where it would run.

mod assertions;
mod finish;
mod flow;
mod limits;
mod lower;
mod memory;
mod order;
mod simplify;
mod source;
#[cfg(test)]
mod tests;
mod tree;
mod typing;
mod verifiers;

use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::program::{Arithmetic, DataModel, Inventory, Position, Program, Subproperties};
use flow::operation::ObjectKind;
#[cfg(test)]
pub use flow::unspecified::RARE;
use source::Code;
pub use source::{Flags, Token, TokenKind, read_text, tokenize};

/// One of the C files that are linked into a program.
#[derive(Clone, Debug, Default)]
pub struct File {
    pub path: PathBuf,
    pub flags: Flags,
}

/// How to read a program.
#[derive(Clone, Debug)]
pub struct Options {
    pub data_model: DataModel,
    pub arithmetic: Arithmetic,
    /// The function at which runs start.
    pub entry: String,
    /// Whether a signed `<<` whose result does not fit overflows, as in ISO C. Otherwise it wraps,
    /// as gcc defines it.
    pub shifts_overflow: bool,
    pub errors: ErrorCalls,
    /// A run that comes to a label of this name ends in the error.
    pub error_label: Option<String>,
    /// Memory errors are described, and leaks are looked for, only if they are among these.
    pub checked: Subproperties,
    /// Whether each read of a `volatile` object or of a fixed address gives any value.
    pub volatile_is_input: bool,
    pub shape: Shape,
    /// Whether the program gets a [`Program::description`]. It is the same program either way.
    pub describes: bool,
}

/// Copies, allocations and printing can be translated in several ways, which give a program
/// different variables and loops. A certificate fits only the one that it was written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Current,
    /// That of the first release: a copy is cut by the type of a pointer, and an allocation that
    /// would give null is not supported. It is as exact, but supports less.
    FirstRelease,
    /// The same, and printed strings are not read. That adds runs which would have ended in
    /// undefined behaviour, so only a proof of `true` carries over.
    FirstReleaseForTrue,
}

/// Which calls are the error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorCalls {
    /// `reach_error`, and a failing `assert`.
    All,
    ReachError,
    /// `reach_error` is ordinary code.
    None,
    /// Those of `All` end a run harmlessly. Instead, before each assertion a run may choose to end
    /// in the error, by an input at the assertion's position that has the label [`PROBE`].
    Probes,
}

pub const PROBE: &str = "$probe";

impl Default for Options {
    fn default() -> Options {
        Options {
            data_model: DataModel::default(),
            arithmetic: Arithmetic::default(),
            entry: "main".into(),
            shifts_overflow: false,
            errors: ErrorCalls::All,
            error_label: None,
            checked: Subproperties::NONE,
            volatile_is_input: false,
            shape: Shape::Current,
            describes: false,
        }
    }
}

/// Why there is no program.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// Shown as `FILE:LINE:COLUMN: cause`, then the source line where there is one.
    #[error("{0}")]
    Invalid(String),
    /// Valid C that cannot be read at all: the construct and its line.
    #[error("{0}")]
    Unsupported(String),
}

/// The stages that a test can replace.
#[derive(Clone, Copy)]
struct Stages {
    lower:
        fn(&tree::Unit, tree::FunctionId, &Options, &BTreeSet<Position>) -> Result<Lowered, Error>,
    simplify: fn(&mut flow::Flow),
}

type Lowered = (flow::Flow, flow::operation::Memory);

const STAGES: Stages = Stages { lower: lower::lower, simplify: simplify::simplify };

/// Reads and links one or more C files. No thread or process is left running.
pub fn load(files: &[File], options: &Options) -> Result<Program, Error> {
    let read = |file: &File| Ok((source::read_file(&file.path)?, file.flags.clone()));
    load_code(files.iter().map(read).collect::<Result<_, _>>()?, options, STAGES)
}

/// As [`load`], for a file whose text is at hand.
#[cfg(test)]
pub fn load_text(text: &str, options: &Options) -> Result<Program, Error> {
    load_code(test_code(text), options, STAGES)
}

/// As [`load_text`], without the [`simplify`] stage.
#[cfg(test)]
pub fn load_text_unsimplified(text: &str, options: &Options) -> Result<Program, Error> {
    load_code(test_code(text), options, Stages { simplify: |_| {}, ..STAGES })
}

/// As [`load_text`], with functions shared as in a very large program.
#[cfg(test)]
pub fn load_text_shared(text: &str, options: &Options) -> Result<Program, Error> {
    load_code(test_code(text), options, Stages { lower: lower::lower_shared, ..STAGES })
}

#[cfg(test)]
fn test_code(text: &str) -> Vec<(Code, Flags)> {
    let (path, sha256) = ("test.c".into(), String::new());
    let file = crate::program::SourceFile { path, text: text.into(), sha256 };
    vec![(Code { file, text: text.into() }, Flags::default())]
}

fn load_code(
    code: Vec<(Code, Flags)>,
    options: &Options,
    stages: Stages,
) -> Result<Program, Error> {
    let path = code[0].0.file.path.clone();
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(limits::STACK_BYTES);
        let translation = thread
            .spawn_scoped(scope, || translate(code, options, stages))
            .map_err(|error| Error::Invalid(format!("{}: {error}", path.display())))?;
        translation.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn translate(
    code: Vec<(Code, Flags)>,
    options: &Options,
    Stages { lower, simplify }: Stages,
) -> Result<Program, Error> {
    let (unit, files) = typing::check(code, options)?;
    let entry = unit.definition(&options.entry).ok_or_else(|| {
        let (path, entry) = (&files[0].path, &options.entry);
        let named = unit.functions.iter().filter(|function| function.name == *entry);
        if let Some(cause) = named.filter_map(|function| function.unsupported.clone()).next() {
            return Error::Unsupported(cause);
        }
        Error::Invalid(format!("{}:1:1: no function `{entry}` is defined", path.display()))
    })?;
    if let Some(cause) = &unit[entry].unsupported {
        return Err(Error::Unsupported(cause.clone()));
    }
    if unit[entry].has_contract {
        return Err(Error::Unsupported(format!("the contract of `{}`", options.entry)));
    }
    let assertions = assertions::find(&unit, options);
    let (mut flow, objects) = lower(&unit, entry, options, &assertions)?;
    let inventory = Inventory {
        entry: unit[entry].position,
        assertions,
        can_fail: assertions::can_fail(&unit, entry, options),
        allocates: objects.objects.iter().any(|object| object.kind == ObjectKind::Heap),
    };
    memory::eliminate(&mut flow, objects, &unit, options);
    flow.stop_doubtful_violations(options.checked);
    let description = options.describes.then(|| finish::begin_description(&mut flow, &unit));
    simplify(&mut flow);
    Ok(finish::program(flow, &unit, files, inventory, description))
}
