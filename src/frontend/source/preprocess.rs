//! Expands macros with gcc, and traces each token of the result back to where the user wrote it.

use std::io;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::gcc::{Compiler, Outcome};
use super::text::{Code, readable};
use super::token::{Kind, Token, tokenize};
use super::{Flags, Problem, located, read_text};
use crate::frontend::{Error, limits};
use crate::program::{FileId, Position, SourceFile};

/// How many tokens of a line are searched for the argument of a macro.
const SEARCH_WIDTH: usize = 256;

/// Other verifiers' headers, for a machine that does not have them.
const STAND_INS: [(&str, &str); 2] = [
    ("klee/klee.h", include_str!("headers/klee.h")),
    ("seahorn/seahorn.h", include_str!("headers/seahorn.h")),
];

/// Whether preprocessing would do more than remove comments. Starting gcc takes longer than
/// verifying an easy program.
///
/// A `.i` file has been preprocessed, so its words are no macros, unless it has directives that
/// a preprocessor would not have left.
pub fn is_needed(code: &Code, tokens: &[Token], flags: &Flags) -> bool {
    let is_unprocessed = |token: &Token| {
        let is_listed =
            |body: &str| ["define", "undef", "ident"].iter().any(|word| body.starts_with(word));
        token.directive().is_some_and(|body| {
            !(is_line_marker(token) || token.is_pragma() || has_i_suffix(code) && is_listed(body))
        })
    };
    let may_be_macro = |token: &Token| token.kind == Kind::Word && may_be_predefined(token.text);
    let is_continued = |line: &str| line.trim_end_matches([' ', '\t']).ends_with('\\');
    flags.need_preprocessing
        || tokens.iter().any(is_unprocessed)
        || tokens.array_windows().any(|[first, second]| (first.text, second.text) == ("%", ":"))
        || !has_i_suffix(code)
            && (code.text.lines().any(is_continued) || tokens.iter().any(may_be_macro))
}

fn has_i_suffix(code: &Code) -> bool {
    code.file.path.extension().is_some_and(|extension| extension == "i")
}

fn may_be_predefined(word: &str) -> bool {
    let inner = word.strip_prefix("__").and_then(|rest| rest.strip_suffix("__"));
    let is_capital = inner.is_some_and(|inner| {
        !inner.contains(char::is_lowercase)
            && !["PRETTY_FUNCTION", "FUNCTION", "QI", "HI", "SI", "DI", "TI"].contains(&inner)
    });
    let platforms = "linux gnu_linux unix i386 i686 pentiumpro x86_64 amd64 k8 LP64 ILP32 pic pie \
        code_model_small code_model_32 STDC_PREDEF_H";
    let families = ["__ATOMIC_", "__GCC_", "__GXX_", "__SEG_", "__STDC_", "__has_"];
    is_capital
        || word == "_Pragma"
        || word.ends_with("_C") && word.starts_with("__")
        || families.iter().any(|start| word.starts_with(start))
        || (word.starts_with('_') || ["linux", "unix", "i386"].contains(&word))
            && platforms.split_whitespace().any(|name| name == word.trim_matches('_'))
}

fn is_line_marker(token: &Token) -> bool {
    token.directive().is_some_and(|body| {
        body.starts_with("line") || body.starts_with(|first: char| first.is_ascii_digit())
    })
}

/// Line markers are dropped, so the macros that they would change cannot be trusted.
pub fn refuse_renumbering(tokens: &[Token]) -> Result<(), Problem> {
    let names_place =
        |token: &&Token| ["__LINE__", "__FILE__"].iter().any(|name| token.text.contains(name));
    match tokens.iter().find(names_place).filter(|_| tokens.iter().any(is_line_marker)) {
        Some(token) => {
            Err(Problem::unsupported(token.position, "`__LINE__` or `__FILE__` with `#line`"))
        }
        None => Ok(()),
    }
}

/// The text without its line markers, so that gcc counts physical lines.
fn without_line_markers(text: &str) -> String {
    let tokens = tokenize(text, FileId(0));
    let markers = tokens.iter().filter(|token| is_line_marker(token) && !token.text.contains('\n'));
    let mut lines: Vec<&str> = text.split('\n').collect();
    for marker in markers {
        let line = &mut lines[marker.position.line as usize - 1];
        *line = line.strip_suffix(marker.text).unwrap_or(line);
    }
    lines.join("\n")
}

/// The path as the text of a string literal, in a form that gcc repeats as it is.
fn quoted(path: &Path) -> String {
    let path = path.to_string_lossy().replace(char::is_control, " ");
    path.replace('\\', "\\\\").replace('"', "\\\"")
}

fn unquoted(name: &str) -> String {
    readable(name).replace("\\\"", "\"").replace("\\\\", "\\")
}

pub fn expand(Code { file, text }: &Code, compiler: &Compiler) -> Result<String, Error> {
    let (path, text) = (quoted(&file.path), without_line_markers(text));
    let text = format!("#define __BASE_FILE__ \"{path}\"\n#line 1 \"{path}\"\n{text}");
    let invalid = |cause: String| Error::Invalid(format!("{}: {cause}", file.path.display()));
    let outcome = match compiler.run(&["-E", "-x", "c"], &text) {
        Ok(Outcome::Rejected(message)) if lacks_stand_in(&message) => {
            expand_with_stand_ins(&text, compiler)
        }
        outcome => outcome,
    };
    match outcome {
        Ok(Outcome::Output(output)) => Ok(output),
        Ok(Outcome::Rejected(message)) => Err(first_error(file, &message).unwrap_or_else(|| {
            let reason = message.lines().find(|line| !line.is_empty()).unwrap_or("no reason given");
            invalid(format!("the preprocessor failed: {reason}"))
        })),
        Ok(Outcome::TooLong) => Err(invalid(format!(
            "the preprocessed file is larger than the limit of {} MiB",
            limits::FILE_BYTES >> 20
        ))),
        Err(error) => Err(invalid(format!("cannot run the preprocessor `gcc`: {error}"))),
    }
}

fn lacks_stand_in(message: &str) -> bool {
    STAND_INS.iter().any(|(name, _)| message.contains(&format!("{name}: No such file")))
}

fn expand_with_stand_ins(text: &str, compiler: &Compiler) -> io::Result<Outcome> {
    let folder = tempfile::tempdir()?;
    for (name, header) in STAND_INS {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.with_file_name(""))?;
        std::fs::write(path, header)?;
    }
    compiler.run(&["-E", "-x", "c", "-idirafter", &folder.path().to_string_lossy()], text)
}

/// Restates gcc's `FILE:LINE:COLUMN: error: cause`.
fn first_error(main: &SourceFile, message: &str) -> Option<Error> {
    let (place, cause) = message.lines().find_map(|line| {
        line.split_once(": fatal error: ").or_else(|| line.split_once(": error: "))
    })?;
    let (rest, last) = place.rsplit_once(':')?;
    let (name, line, column) = match rest.rsplit_once(':') {
        Some((name, line)) => (name, line.parse().ok()?, last.parse().ok()?),
        None => (rest, last.parse().ok()?, 1),
    };
    let is_main = name == unquoted(&quoted(&main.path));
    let file = if is_main { main.clone() } else { header(&main.path, name, false) };
    Some(Error::Invalid(located(&file, Position { file: FileId(0), line, column }, cause)))
}

fn header(main: &Path, name: &str, is_system: bool) -> SourceFile {
    let path = main.with_file_name(name);
    let is_shown = !is_system && path.is_file();
    let text = if is_shown { read_text(&path).unwrap_or_default() } else { String::new() };
    SourceFile { path, text, sha256: String::new() }
}

/// The tokens of gcc's output, at their original places. Adds the included files to `files`.
pub fn trace<'a>(output: &'a str, main: FileId, files: &mut Vec<SourceFile>) -> Vec<Token<'a>> {
    let path = files[main.0 as usize].path.clone();
    let name = quoted(&path);
    let mut ids = FxHashMap::from_iter([("<stdin>", main), (name.as_str(), main)]);
    let (mut file, mut shift) = (main, 0);
    let mut tokens = Vec::new();
    for mut token in tokenize(output, FileId(0)) {
        if let Some((line, name, flags)) = marker(&token) {
            shift = line.wrapping_sub(token.position.line + 1);
            file = *ids.entry(name).or_insert_with(|| {
                file_id(header(&path, &unquoted(name), flags.contains('3')), files)
            });
        } else {
            token.position.file = file;
            token.position.line = token.position.line.wrapping_add(shift);
            tokens.push(token);
        }
    }
    restore_columns(&mut tokens, files);
    tokens
}

/// A header has one number, however many files include it and by whatever path.
fn file_id(header: SourceFile, files: &mut Vec<SourceFile>) -> FileId {
    let is_same = |known: &SourceFile| {
        known.text == header.text
            && (known.path == header.path
                || !known.text.is_empty()
                    && known.path.canonicalize().ok() == header.path.canonicalize().ok())
    };
    let index = files.iter().position(is_same).unwrap_or(files.len());
    files.extend((index == files.len()).then_some(header));
    FileId(index as u32)
}

/// The parts of `# LINE "NAME" FLAGS`.
fn marker<'a>(token: &Token<'a>) -> Option<(u32, &'a str, &'a str)> {
    let (line, rest) = token.text.strip_prefix("# ")?.split_once(" \"")?;
    let (name, flags) = rest.rsplit_once('"')?;
    Some((line.parse().ok()?, name, flags))
}

fn restore_columns(tokens: &mut [Token], files: &[SourceFile]) {
    let mut written = FxHashMap::default();
    let place = |token: &Token| (token.position.file, token.position.line);
    for expanded in tokens.chunk_by_mut(|left, right| place(left) == place(right)) {
        let (file, line) = place(&expanded[0]);
        let written =
            written.entry(file).or_insert_with(|| tokenize(&files[file.0 as usize].text, file));
        let start = written.partition_point(|token| token.position.line < line);
        let end = written.partition_point(|token| token.position.line <= line);
        align(expanded, &written[start..end]);
    }
}

/// Gives each token of a line its written column, or else that of the macro that produced it.
fn align(expanded: &mut [Token], written: &[Token]) {
    let is_same = |(left, right): &(&mut Token, &Token)| left.text == right.text;
    let copy = |(token, from): (&mut Token, &Token)| token.position.column = from.position.column;
    let prefix = expanded.iter_mut().zip(written).take_while(is_same).map(copy).count();
    let (expanded, written) = (&mut expanded[prefix..], &written[prefix..]);
    let Some(first) = written.first() else { return };
    let (mut next, mut macro_column) = (0, first.position.column);
    for token in expanded.iter_mut() {
        let reach = if token.kind == Kind::Word { SEARCH_WIDTH } else { 2 };
        let ahead = next..written.len().min(next + reach);
        let behind = (next.saturating_sub(reach)..next).filter(|_| token.kind == Kind::Word);
        match ahead.chain(behind).find(|&index| written[index].text == token.text) {
            Some(index) => {
                token.position.column = written[index].position.column;
                next = index + 1;
            }
            None => {
                if let Some(name) = written.get(next).filter(|name| name.kind == Kind::Word) {
                    macro_column = name.position.column;
                }
                token.position.column = macro_column;
            }
        }
    }
    expanded.iter_mut().rev().zip(written.iter().rev()).take_while(is_same).for_each(copy);
}
