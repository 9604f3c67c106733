//! What a program takes from its environment, in enough detail for a harness to supply it.

use super::Type;

/// What a verifier's function does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Assert,
    Assume,
    /// Ends the run as a failed assumption does.
    Exit,
    Nothing,
    /// Returns any value.
    Input,
    /// Returns any number from its first argument up to, and without, its second.
    Range,
    /// The same, from zero up to its argument.
    Below,
    /// Gives so many bytes at a pointer any values.
    FillBytes,
    /// The same for all of the object that it points into.
    FillObject,
    IsReadable,
    IsWritable,
    IsSameObject,
    /// Whether a pointer points into a block of `malloc`.
    IsAllocated,
    /// A number that tells the object that a pointer points into from all others.
    Object,
    Offset,
    Size,
}

#[derive(Clone, Debug, Default)]
pub struct Environment {
    /// Those of the entry function, unless that is `main`.
    pub parameters: Vec<Parameter>,
    /// What the entry function returns, if that is a struct or a union.
    pub result: Option<Contents>,
    /// The objects that functions without a body return or fill.
    pub fills: Vec<Fill>,
}

/// Each takes its inputs in turn.
#[derive(Clone, Debug)]
pub enum Parameter {
    Number(Type),
    /// It takes no input.
    UnusedPointer,
    /// One input says whether it is not null, and what it points to has no model.
    OpaquePointer,
    /// One input says whether it is not null. For an array, a second is its length less one.
    Pointer {
        target: Contents,
        is_array: bool,
    },
    Record(Contents),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fill {
    pub function: String,
    /// The string that the call names the object by.
    pub name: Option<String>,
    pub contents: Contents,
}

/// The inputs that an object is made of, in their order.
#[derive(Clone, Debug, PartialEq)]
pub struct Contents {
    pub bytes: i128,
    pub parts: Vec<Part>,
    /// For a struct that is passed in registers, whether each is a floating-point one.
    pub registers: Option<Vec<bool>>,
}

/// Offsets and sizes are in bits.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    /// How C goes on from the object to it: `.count`, `[3]`.
    pub path: String,
    pub offset: i128,
    pub size: i128,
    pub kind: PartKind,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PartKind {
    Number(Type),
    /// Its input says whether it is not null.
    Pointer,
    /// So many elements of the part's size, each made of these parts.
    Repeated(i128, Vec<Part>),
}
