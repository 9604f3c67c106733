//! Splits C into tokens that know their physical place. Malformed text is left to the parser.

use super::Attribute;
use crate::program::{FileId, Position};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An identifier or a keyword.
    Word,
    /// A number, a string or a character.
    Literal,
    /// One character: `+=` is two tokens with no space between.
    Punctuation,
    /// A whole line that starts with `#`.
    Directive,
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub position: Position,
    /// Whether white space or a comment comes before it.
    pub is_spaced: bool,
    /// Which of the text's tokens it is, or stands in place of.
    pub index: u32,
    /// The attributes that were removed from beside it.
    pub attributes: Vec<(Side, Attribute)>,
    pub mark: Option<Box<Mark>>,
}

/// What a rewritten token stands for, where C has no way to say it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mark {
    /// On a constant: it stands in place of this, which has no model.
    Unreadable(String),
    /// On the middle operand of `?:`, which stands for `==>`.
    Implication,
    /// On `sizeof`, which stands for `_Alignof` or for GNU's `__alignof__`.
    Alignment { is_gnu: bool },
    /// On `_Generic`, which stands for `__builtin_types_compatible_p`.
    Compatibility,
    /// On a declaration that only tells the parser that a name is no type.
    ForParser,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Before,
    After,
}

impl<'a> Token<'a> {
    /// What follows the `#` of a directive.
    pub fn directive(&self) -> Option<&'a str> {
        (self.kind == Kind::Directive).then(|| self.text[1..].trim_start())
    }

    pub fn is_pragma(&self) -> bool {
        self.directive().is_some_and(|body| body.starts_with("pragma"))
    }

    /// 1 for an opening bracket of any kind, and -1 for a closing one.
    pub fn nesting(&self) -> i32 {
        match self.text {
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }

    /// Text that a rewrite puts at this token's place.
    pub fn replacement(&self, text: &'a str) -> Token<'a> {
        Token { text, is_spaced: true, attributes: Vec::new(), mark: None, ..*self }
    }
}

/// The text of a token, or nothing past the end.
pub fn text_at<'a>(tokens: &[Token<'a>], index: usize) -> &'a str {
    tokens.get(index).map_or("", |token| token.text)
}

/// The index after the parenthesis that closes the one at `open`.
pub fn after_parentheses(tokens: &[Token], open: usize) -> Option<usize> {
    let mut depth = 0;
    let length = tokens.get(open..)?.iter().position(|token| {
        depth += i32::from(token.text == "(") - i32::from(token.text == ")");
        depth <= 0
    })?;
    (length > 0).then_some(open + length + 1)
}

/// The index after the bracket, of any kind, that closes the one at `open`.
pub fn after_brackets(tokens: &[Token], open: usize) -> Option<usize> {
    let mut depth = 0;
    let length = tokens.get(open..)?.iter().position(|token| {
        depth += token.nesting();
        depth <= 0
    })?;
    (length > 0).then_some(open + length + 1)
}

/// The indices of the tokens that are in no brackets.
pub fn outermost(tokens: &[Token]) -> impl Iterator<Item = usize> {
    let next = |&at: &usize| Some(after_brackets(tokens, at).unwrap_or(at + 1));
    std::iter::successors(Some(0), next).take_while(|&at| at < tokens.len())
}

pub fn tokenize(text: &str, file: FileId) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut position = Position { file, line: 1, column: 1 };
    let (mut rest, mut is_spaced, mut starts_line) = (text, true, true);
    while !rest.is_empty() {
        let (kind, length) = scan(rest, starts_line);
        let (text, after) = rest.split_at(length);
        if let Some(kind) = kind {
            let (index, text) = (tokens.len() as u32, without_digraph(text));
            tokens.push(Token {
                kind,
                text,
                position,
                is_spaced,
                index,
                attributes: Vec::new(),
                mark: None,
            });
        }
        is_spaced = kind.is_none();
        starts_line = text == "\n" || (starts_line && is_spaced);
        for character in text.chars() {
            position.line += u32::from(character == '\n');
            position.column = if character == '\n' { 1 } else { position.column + 1 };
        }
        rest = after;
    }
    tokens
}

/// The kind and length of what the text starts with; no kind for white space and comments.
fn scan(text: &str, starts_line: bool) -> (Option<Kind>, usize) {
    let until = |ends: fn(char) -> bool| text.find(ends).unwrap_or(text.len());
    match text.as_bytes() {
        [b' ' | b'\t'..=b'\r', ..] => (None, 1),
        [b'/', b'/', ..] => (None, until(|character| character == '\n')),
        [b'/', b'*', ..] => match text[2..].find("*/") {
            Some(end) => (None, end + 4),
            None => (Some(Kind::Punctuation), text.len()),
        },
        [b'#', ..] if starts_line => (Some(Kind::Directive), directive_length(text)),
        [b'<', b':' | b'%', ..] | [b':' | b'%', b'>', ..] => (Some(Kind::Punctuation), 2),
        [b'"' | b'\'', ..] => (Some(Kind::Literal), quoted_length(text.as_bytes())),
        [b'0'..=b'9', ..] => (Some(Kind::Literal), until(|next| !is_word(next) && next != '.')),
        _ if word_length(text) > 0 => (Some(Kind::Word), word_length(text)),
        _ => (Some(Kind::Punctuation), text.chars().next().map_or(1, char::len_utf8)),
    }
}

fn without_digraph(text: &str) -> &str {
    match text {
        "<:" => "[",
        ":>" => "]",
        "<%" => "{",
        "%>" => "}",
        _ => text,
    }
}

/// A word may hold universal character names, such as `\u00e9`.
fn word_length(text: &str) -> usize {
    let ends = |&(at, next): &(usize, char)| {
        !is_word(next) && !["\\u", "\\U"].iter().any(|escape| text[at..].starts_with(escape))
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '$'
}

fn directive_length(text: &str) -> usize {
    let mut length = 1;
    while length < text.len() && !text[length..].starts_with('\n') {
        length +=
            if text[length..].starts_with("\\\n") { 2 } else { scan(&text[length..], false).1 };
    }
    length
}

fn quoted_length(bytes: &[u8]) -> usize {
    let mut length = 1;
    while let Some(&byte) = bytes.get(length) {
        match byte {
            b'\n' => break,
            b'\\' => length += 2,
            _ if byte == bytes[0] => return length + 1,
            _ => length += 1,
        }
    }
    length.min(bytes.len())
}
