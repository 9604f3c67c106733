//! Places in the files as the user wrote them.

use std::path::PathBuf;

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The path as it was given or included.
    pub path: PathBuf,
    /// The decoded text, with `\n` line ends. Empty for a system header.
    pub text: String,
    /// Of the file's bytes, in hexadecimal. Empty for a header.
    pub sha256: String,
}

/// An index into [`Program::files`](super::Program::files).
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    serde::Serialize,
    serde::Deserialize,
)]
pub struct FileId(pub u32);

/// A physical place in a file. Lines and columns start at 1, and a column counts characters.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    serde::Serialize,
    serde::Deserialize,
)]
pub struct Position {
    pub file: FileId,
    pub line: u32,
    pub column: u32,
}
