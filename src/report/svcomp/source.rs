//! Finds the tokens that waypoints point at. A validator refuses a location that has the wrong one,
//! as a position from a macro or a header does, so each is looked up in the user's file.

use crate::program::{FileId, Position};
use crate::report::Listing;

/// The user's file from this position to the end of its line.
pub fn text_at<'a>(listing: &Listing<'a>, position: Position) -> Option<&'a str> {
    let line = listing.line(position).filter(|_| position.file == FileId::default())?;
    let (offset, _) = line.char_indices().nth((position.column as usize).checked_sub(1)?)?;
    Some(&line[offset..])
}

pub fn is_loop_keyword(listing: &Listing, position: Position) -> bool {
    text_at(listing, position).is_some_and(|text| ["while", "for", "do"].contains(&word(text)))
}

/// The closing parenthesis of the call of this function that begins at the position.
pub fn end_of_call(listing: &Listing, position: Position, function: &str) -> Option<Position> {
    let text = text_at(listing, position).filter(|text| word(text) == function)?;
    let mut depth = 0;
    let code = ["\"", "'", "//", "/*"]
        .iter()
        .fold(text, |code, mark| code.split_once(mark).map_or(code, |(before, _)| before));
    let offset = code.chars().position(|character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        character == ')' && depth == 0
    })?;
    Some(Position { column: position.column + offset as u32, ..position })
}

/// The place, if the position's line is just `place = function();`.
pub fn assigned<'a>(listing: &Listing<'a>, position: Position, function: &str) -> Option<&'a str> {
    let (place, value) = text_at(listing, Position { column: 1, ..position })?.split_once('=')?;
    let (place, value) = (place.trim(), value.split_whitespace().collect::<String>());
    let is_declaration = place[word(place).len()..].starts_with(char::is_whitespace);
    (value == format!("{function}();") && !is_declaration).then_some(place)
}

/// The statement that runs right after the one on this line, and at no other time.
pub fn next_statement(listing: &Listing, position: Position) -> Option<Position> {
    let code = |line: u32| {
        let text = listing.line(Position { line, ..position })?;
        (!text.trim().is_empty() && !text.trim().starts_with("//")).then_some((line, text))
    };
    let (_, before) = (1..position.line).rev().find_map(code)?;
    let last = listing.lines(position.file).len() as u32;
    let (line, after) = (position.line + 1..=last).find_map(code)?;
    let first = word(after.trim_start());
    let is_label = after.trim_start()[first.len()..].trim_start().starts_with(':');
    let follows = before.trim_end().ends_with([';', '{', '}'])
        && !before.contains("//")
        && !is_label
        && !["", "case"].contains(&first);
    let column = 1 + after.chars().take_while(|c| c.is_whitespace()).count() as u32;
    follows.then_some(Position { line, column, ..position })
}

/// The identifier with which the text begins.
fn word(text: &str) -> &str {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or("")
}
