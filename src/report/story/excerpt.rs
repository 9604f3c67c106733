//! The text of a statement or a condition, as it stands in the source.

use crate::frontend::{Token, TokenKind, tokenize};
use crate::program::description::Construct;
use crate::program::{FileId, Position};
use crate::report::Listing;

/// What goes on for longer is cut short.
const MOST_LINES: usize = 4;
/// On each side of the position.
const MOST_CHARACTERS: usize = 400;

/// On one line and without comments. An expression in the parentheses after `while`, a macro's name or
/// the like is given with that word and the whole parentheses.
pub fn excerpt(listing: &Listing, position: Position, construct: Construct) -> String {
    let before = (position.column as usize).saturating_sub(1);
    let skipped = before.saturating_sub(MOST_CHARACTERS);
    let lines =
        listing.lines(position.file).iter().skip((position.line as usize).saturating_sub(1));
    let characters = lines.take(MOST_LINES).flat_map(|line| line.chars().chain(['\n']));
    let text: String = characters.take(before + MOST_CHARACTERS).skip(skipped).collect();
    let tokens = tokenize(&text, FileId::default());
    let column = (before - skipped) as u32 + 1;
    let own = tokens.partition_point(|it| (it.position.line, it.position.column) < (1, column));
    let word = enclosing_word(&tokens, own);
    let (mut code, mut depth) = (String::new(), 0);
    for token in &tokens[word.unwrap_or(own)..] {
        let is_separator =
            token.text == ";" || token.text == "," && construct == Construct::Declaration;
        if depth == 0 && (is_separator || token.nesting() < 0) {
            return code;
        }
        code.extend((token.is_spaced && !code.is_empty()).then_some(' '));
        code += token.text;
        depth += token.nesting();
        if word.is_some() && depth == 0 && token.nesting() < 0 {
            return code;
        }
    }
    code + " ..."
}

/// The word before the outermost parenthesis that is open at a token. The parts of a `for` stand alone.
fn enclosing_word(tokens: &[Token], own: usize) -> Option<usize> {
    let mut open = Vec::new();
    for (index, token) in tokens.iter().enumerate().take(own + 1) {
        match token.text {
            "(" => open.push(index),
            ")" if index < own => drop(open.pop()),
            _ => {}
        }
    }
    let mut words = open.into_iter().filter_map(|parenthesis| parenthesis.checked_sub(1));
    let is_name =
        |it: &Token| it.kind == TokenKind::Word && !["for", "else", "do"].contains(&it.text);
    words.find(|&word| is_name(&tokens[word]))
}
