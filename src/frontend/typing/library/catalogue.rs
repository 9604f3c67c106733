//! Finds definitions in the C files of this folder without parsing them.
//!
//! A definition starts at a line that starts with a word, and that line has its name.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::frontend::source::{TokenKind, tokenize};
use crate::program::FileId;

/// Each file's name and text.
macro_rules! files {
    ($($name:literal)*) => { [$(($name, include_str!(concat!($name, ".c")))),*] };
}

const FILES: [(&str, &str); 21] = files!(
    "builtins" "conversions" "ctype" "errno" "generic" "getopt" "inet" "locale" "math" "primitives" "printf"
    "process" "pthread" "scanf" "signal" "stdio" "stdlib" "string" "strings" "time" "unistd"
);

#[derive(Clone, Copy)]
pub struct Definition {
    pub file: &'static str,
    /// What stands before its name.
    pub prefix: &'static str,
    pub is_function: bool,
    text: &'static str,
}

static DEFINITIONS: LazyLock<FxHashMap<&str, Definition>> = LazyLock::new(|| {
    let mut definitions = FxHashMap::default();
    for (file, text) in FILES {
        let mut end = text.len();
        for (newline, _) in text.rmatch_indices('\n') {
            if text[newline + 1..].starts_with(is_in_word) {
                add(&mut definitions, file, &text[newline + 1..end]);
                end = newline + 1;
            }
        }
    }
    definitions
});

fn is_in_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

fn add(all: &mut FxHashMap<&str, Definition>, file: &'static str, text: &'static str) {
    let (head, rest) = text.split_at(text.find(['(', '[', '=', ';', '{']).unwrap_or(0));
    let prefix = head.trim_end().trim_end_matches(is_in_word);
    let is_function = rest.starts_with('(') && !prefix.starts_with("typedef");
    let definition = Definition { file, prefix, is_function, text };
    if head == "enum " {
        let words = rest.split([' ', ';']).take_while(|&word| word != "}");
        all.extend(
            words.filter(|it| it.starts_with(char::is_uppercase)).map(|it| (it, definition)),
        );
    } else {
        all.insert(head[prefix.len()..].trim_end(), definition);
    }
}

impl Definition {
    /// Whether a program can name it.
    pub fn is_public(&self) -> bool {
        let kinds = ["static", "typedef", "enum", "union"];
        self.file != "primitives"
            && !kinds.iter().any(|kind| self.text.starts_with(kind))
            && self.prefix != "struct "
    }
}

pub fn find(name: &str) -> Option<Definition> {
    DEFINITIONS.get(name).copied()
}

/// The names in a file that start so.
pub fn names(file: &str, start: &str) -> Vec<&'static str> {
    let found = DEFINITIONS.iter().filter(|(name, it)| it.file == file && name.starts_with(start));
    let mut names: Vec<&str> = found.map(|(name, _)| *name).collect();
    names.sort_unstable();
    names
}

/// Some definitions, each after those that it needs.
#[derive(Default)]
pub struct Selection {
    pub text: String,
    seen: FxHashSet<*const u8>,
}

impl Selection {
    pub fn add(&mut self, name: &str) {
        let Some(definition) = find(name).filter(|it| self.seen.insert(it.text.as_ptr())) else {
            return;
        };
        for pair in tokenize(definition.text, FileId(0)).windows(2) {
            // A local may have the name of a function.
            let is_needed = |it: Definition| !it.is_function || pair[1].text == "(";
            if pair[0].kind == TokenKind::Word && find(pair[0].text).is_some_and(is_needed) {
                self.add(pair[0].text);
            }
        }
        self.text.push_str(definition.text);
    }

    pub fn has(&self, name: &str) -> bool {
        find(name).is_some_and(|definition| self.seen.contains(&definition.text.as_ptr()))
    }
}

#[cfg(test)]
pub fn all() -> impl Iterator<Item = &'static str> {
    DEFINITIONS.keys().copied()
}
