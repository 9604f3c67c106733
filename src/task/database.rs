//! `compile_commands.json`, in which a build system lists how it compiles each file.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::frontend::{self, Error, Flags};

const NAME: &str = "compile_commands.json";

pub struct Database {
    path: PathBuf,
    entries: Vec<Entry>,
}

#[derive(Deserialize)]
struct Entry {
    directory: PathBuf,
    file: PathBuf,
    arguments: Option<Vec<String>>,
    command: Option<String>,
}

impl Database {
    /// `path` is the database, or the folder that it is in.
    pub fn read(path: &Path) -> Result<Database, Error> {
        let path = if path.is_dir() { path.join(NAME) } else { path.into() };
        let mut entries: Vec<Entry> =
            serde_json::from_str(&frontend::read_text(&path)?).map_err(|error| {
                let place = format!("{}:{}:{}", path.display(), error.line(), error.column());
                Error::Invalid(format!("{place}: this is no compilation database: {error}"))
            })?;
        for entry in &mut entries {
            entry.directory = path.with_file_name("").join(&entry.directory);
            entry.file = resolved(&entry.directory.join(&entry.file));
        }
        Ok(Database { path, entries })
    }

    /// The flags of one of a program's files. A harness is seldom in the database, so such a file
    /// gets those of another, and a sentence that says so.
    pub fn flags(
        &self,
        file: &Path,
        program: &[PathBuf],
    ) -> Result<(Flags, Option<String>), Error> {
        let invalid = |cause| Error::Invalid(format!("{}: {cause}", self.path.display()));
        let listed = self.entry(file);
        let entry = listed
            .or_else(|| program.iter().find_map(|other| self.entry(other)))
            .or_else(|| self.nearest(file))
            .ok_or_else(|| invalid("it lists no C file".into()))?;
        let source = entry.file.display();
        let flags = entry.flags().map_err(|cause| invalid(format!("for {source}, {cause}")))?;
        let remark = format!("{} is not in {NAME}, and has the flags of {source}.", file.display());
        Ok((flags, listed.is_none().then_some(remark)))
    }

    /// The first, if the file is compiled several times.
    fn entry(&self, file: &Path) -> Option<&Entry> {
        let file = resolved(file);
        self.entries.iter().find(|entry| entry.file == file)
    }

    /// The first of the C files whose paths start most like this one.
    fn nearest(&self, file: &Path) -> Option<&Entry> {
        let file = resolved(file);
        let likeness =
            |entry: &&Entry| entry.file.iter().zip(&file).take_while(|(a, b)| a == b).count();
        let is_c = |entry: &&Entry| entry.file.extension().is_some_and(|ending| ending == "c");
        self.entries.iter().filter(is_c).rev().max_by_key(likeness)
    }
}

impl Entry {
    fn flags(&self) -> Result<Flags, String> {
        let written = match (&self.arguments, &self.command) {
            (Some(arguments), _) => arguments.clone(),
            (None, Some(command)) => split(command)?,
            (None, None) => return Err("there is neither `arguments` nor `command`".into()),
        };
        let mut words: Vec<OsString> = Vec::new();
        for word in written {
            match word.strip_prefix('@') {
                Some(name) => {
                    let text = frontend::read_text(&self.directory.join(name));
                    let more = split(&text.map_err(|error| error.to_string())?)?;
                    words.extend(more.into_iter().map(OsString::from));
                }
                None => words.push(word.into()),
            }
        }
        // The other words name the compiler and its inputs.
        let mut is_value = false;
        words.retain(|word| {
            let is_kept = is_value || word.to_string_lossy().starts_with(['-', '@']);
            is_value = !is_value && Flags::takes_next_word(word);
            is_kept
        });
        let mut flags = Flags::default();
        flags.add(&words, &self.directory).map(|()| flags)
    }
}

fn split(command: &str) -> Result<Vec<String>, String> {
    shlex::split(command).ok_or_else(|| "the command has a quote that is never closed".into())
}

/// One path for all the names of a file.
fn resolved(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}
