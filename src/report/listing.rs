//! The lines of a program's files, by their numbers.

use super::summary::Place;
use crate::program::{FileId, Position, Program};

pub struct Listing<'a> {
    program: &'a Program,
    /// For each file.
    lines: Vec<Vec<&'a str>>,
}

impl<'a> Listing<'a> {
    pub fn of(program: &'a Program) -> Listing<'a> {
        let lines = program.files.iter().map(|file| file.text.lines().collect()).collect();
        Listing { program, lines }
    }

    pub(super) fn lines(&self, file: FileId) -> &[&'a str] {
        self.lines.get(file.0 as usize).map_or(&[], Vec::as_slice)
    }

    pub(super) fn line(&self, position: Position) -> Option<&'a str> {
        self.lines(position.file).get((position.line as usize).checked_sub(1)?).copied()
    }

    /// `3`, or `3 of FILE` in a file after the first.
    pub fn line_number(&self, position: Position) -> String {
        match self.place(position) {
            Place { line, .. } if position.file == FileId::default() => line.to_string(),
            Place { line, file, .. } => format!("{line} of {file}"),
        }
    }

    pub(super) fn place(&self, position: Position) -> Place {
        let file = self.program.files.get(position.file.0 as usize);
        Place {
            file: file.map(|file| file.path.display().to_string()).unwrap_or_default(),
            line: position.line,
            column: position.column,
            text: self.line(position).unwrap_or_default().into(),
        }
    }
}
