//! The text of a statement or a condition, as it stands in the source.

use itertools::Itertools;

use crate::frontend::tokenize;
use crate::program::description::Construct;
use crate::program::{FileId, Position};
use crate::report::Listing;

/// What goes on for longer is cut short.
const MOST_LINES: usize = 4;
const MOST_CHARACTERS: usize = 400;

/// On one line and without comments. A condition comes with the word before it: `while (i < n)`.
pub fn excerpt(listing: &Listing, position: Position, construct: Construct) -> String {
    let Some(line) = listing.line(position) else { return String::new() };
    let column = line.char_indices().nth((position.column as usize).saturating_sub(1));
    let (before, first) = line.split_at(column.map_or(0, |(offset, _)| offset));
    let later = listing.lines(position.file).iter().skip(position.line as usize);
    let lines = [first].into_iter().chain(later.copied()).take(MOST_LINES);
    let text: String =
        lines.flat_map(|it| it.chars().chain(['\n'])).take(MOST_CHARACTERS).collect();
    let (code, end) = up_to_its_end(&text, construct == Construct::Declaration);
    match (end, opening(before)) {
        (Some(")"), Some(opening)) if construct != Construct::Statement => {
            format!("{opening}{code})")
        }
        (Some(_), _) => code,
        (None, _) => code + " ...",
    }
}

/// Also gives the token that ends it.
fn up_to_its_end(text: &str, ends_at_comma: bool) -> (String, Option<&str>) {
    let (mut code, mut depth) = (String::new(), 0);
    for token in tokenize(text, FileId::default()) {
        let word = token.text;
        match word {
            ";" | ")" | "]" | "}" if depth == 0 => return (code, Some(word)),
            "," if depth == 0 && ends_at_comma => return (code, Some(word)),
            _ => depth += token.nesting(),
        }
        code.extend((token.is_spaced && !code.is_empty()).then_some(' '));
        code += word;
    }
    (code, None)
}

/// The `if (` or `assert(` with which a text ends.
fn opening(before: &str) -> Option<String> {
    let head = before.trim_end().strip_suffix('(')?;
    let is_letter = |character: &char| character.is_alphanumeric() || *character == '_';
    let word = head.trim_end().chars().rev().take_while(is_letter).collect_vec();
    let gap = if head.ends_with(' ') { " " } else { "" };
    (!word.is_empty()).then(|| format!("{}{gap}(", word.iter().rev().format("")))
}
