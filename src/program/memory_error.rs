//! An invalid access, an invalid `free` or a leak, with all that a report needs to describe it.

use std::collections::BTreeMap;
use std::fmt;

use super::{Expression, Position};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MemoryError {
    pub kind: MemoryErrorKind,
    pub position: Position,
    /// `None` for a pointer to no object.
    pub object: Option<NamedObject>,
    /// What is known only when the error happens. Evaluating these has no hazard.
    pub quantities: BTreeMap<Quantity, Expression>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MemoryErrorKind {
    Invalid(Use, Flaw),
    /// No pointer leads to an allocated block any more.
    Lost,
    /// A block is still allocated when the run ends.
    Left,
}

/// What is done with a pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Use {
    Read { bytes: i128 },
    Write { bytes: i128 },
    Free,
}

/// Why a pointer is not fit for its use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Flaw {
    Null,
    Uninitialised,
    /// For a `free`, it is not to the start of its block.
    OutOfBounds,
    /// Its object was freed, or has gone out of scope.
    Dangling,
    /// Its object is a constant for a write, or was not allocated for a `free`.
    WrongObject,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NamedObject {
    pub kind: NamedObjectKind,
    /// Its declaration or allocation.
    pub origin: Option<Position>,
    /// The calls that may have freed it.
    pub frees: Vec<Position>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum NamedObjectKind {
    /// A variable, or an array within one, as the source would write it.
    Variable(String),
    Block,
    Alloca,
    String,
    /// A compound literal, a function, or a value in the middle of an expression.
    Unnamed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Quantity {
    /// In bytes from the start of the object.
    Offset,
    /// Of the object, in bytes.
    Size,
    /// The index that the program wrote, if the error is in indexing an array.
    Index,
    /// The number of elements of that array.
    Length,
    /// Which of [`NamedObject::frees`] freed it, if there are several.
    Free,
}

impl fmt::Display for MemoryErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Invalid(Use::Free, Flaw::Dangling) => "double free",
            Self::Invalid(Use::Free, _) => "invalid free",
            Self::Invalid(_, Flaw::Null) => "null pointer dereference",
            Self::Invalid(_, Flaw::Uninitialised) => "use of an uninitialised pointer",
            Self::Invalid(_, Flaw::OutOfBounds) => "access out of bounds",
            Self::Invalid(_, Flaw::Dangling) => "use of a dangling pointer",
            Self::Invalid(_, Flaw::WrongObject) => "write to a constant",
            Self::Lost | Self::Left => "memory leak",
        })
    }
}
