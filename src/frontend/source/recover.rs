//! Parses valid C that lang-c does not take in full, by putting a stop in place of each such piece.
//!
//! ```c
//! if (rare) x = __real__ z;        // if (rare) 0;      where the 0 is marked as unreadable
//! __seg_fs int *base;              // nothing, and `base` cannot be used
//! ```
//!
//! The text keeps its length, so all offsets stay valid.

use std::ops::Range;

use lang_c::ast::TranslationUnit;
use lang_c::driver::{Config, SyntaxError, parse_preprocessed};

use super::token::{Kind, Mark, Side, Token, after_brackets, text_at, tokenize};
use super::{Attribute, Problem, Source};

/// The most bytes that are parsed again, since each repair starts the parser anew.
const MOST_REPARSED: usize = 256 << 20;

/// A declaration or a definition at file scope, as indices of tokens.
pub struct Item {
    pub tokens: Range<usize>,
    /// The brace that opens a function's body.
    pub body: Option<usize>,
}

pub fn items(tokens: &[Token]) -> Vec<Item> {
    let (mut items, mut start, mut next, mut has_value) = (Vec::new(), 0, 0, false);
    while let Some(token) = tokens.get(next) {
        let is_body =
            token.text == "{" && !has_value && (next == start || tokens[next - 1].text == ")");
        let body = is_body.then_some(next);
        has_value |= token.text == "=";
        next = after_brackets(tokens, next).unwrap_or(next + 1);
        if is_body || token.text == ";" {
            items.push(Item { tokens: start..next, body });
            (start, has_value) = (next, false);
        }
    }
    items
}

fn parse(text: &str) -> Result<TranslationUnit, SyntaxError> {
    parse_preprocessed(&Config::with_gcc(), text.into()).map(|parse| parse.unit)
}

impl Source {
    pub(super) fn parse(&mut self) -> Result<TranslationUnit, Problem> {
        let first = match parse(&self.text) {
            Ok(unit) => return Ok(unit),
            Err(error) => error,
        };
        let problem = self.syntax_problem(&first);
        let repaired = self.is_accepted_by_gcc().then(|| self.repair_all(first)).flatten();
        repaired.ok_or(problem)
    }

    fn repair_all(&mut self, mut error: SyntaxError) -> Option<TranslationUnit> {
        let original = self.text.clone();
        let tokens = tokenize(&original, self.id);
        let offset = |token: &Token| token.text.as_ptr().addr() - original.as_ptr().addr();
        let bytes = |range: Range<usize>| {
            let last = tokens.get(range.clone())?.last()?;
            Some(offset(&tokens[range.start])..offset(last) + last.text.len())
        };
        let (items, mut repaired) = (items(&tokens), Vec::new());
        for _ in 0..MOST_REPARSED / original.len() {
            let at =
                tokens.partition_point(|token| offset(token) + token.text.len() <= error.offset);
            let item = items.iter().find(|item| item.tokens.contains(&at))?;
            let cause = format!("an extension of C ({})", self.syntax_problem(&error).cause);
            let (range, stop) = match item.body.filter(|&body| body < at) {
                Some(body) => smallest_piece(&tokens, body, at)
                    .filter(|piece| !repaired.contains(piece))
                    .unwrap_or((body + 1..item.tokens.end - 1, "0;")),
                None => {
                    self.unreadable
                        .extend(self.names_lost_with(bytes(item.tokens.clone())?, &cause)?);
                    (item.tokens.clone(), "")
                }
            };
            (!repaired.contains(&(range.clone(), stop))).then_some(())?;
            self.replace(bytes(range.clone())?, stop, cause)?;
            repaired.push((range, stop));
            // The bodies that have been parsed declare nothing for the rest.
            let mut trial = self.text.clone();
            for earlier in items.iter().take_while(|earlier| earlier.tokens.end <= at) {
                if let Some(body) =
                    earlier.body.and_then(|body| bytes(body + 1..earlier.tokens.end - 1))
                {
                    trial.replace_range(body.clone(), &" ".repeat(body.len()));
                }
            }
            match parse(&trial) {
                Ok(_) => return parse(&self.text).ok(),
                Err(next) => error = next,
            }
        }
        None
    }

    fn replace(&mut self, bytes: Range<usize>, stop: &str, cause: String) -> Option<()> {
        let padding = " ".repeat(bytes.len().checked_sub(stop.len())?);
        self.text.replace_range(bytes.clone(), &format!("{stop}{padding}"));
        let keys = (bytes.start, Side::Before)..(bytes.end, Side::Before);
        self.attributes.extract_if(keys, |_, _| true).for_each(drop);
        self.marks.extend(stop.find('0').map(|at| (bytes.start + at, Mark::Unreadable(cause))));
        Some(())
    }

    /// The names that a declaration at file scope may declare, each with the cause. The tag of an
    /// enumeration is given as `enum TAG`. `None` if it could have an effect without being named.
    pub fn names_lost_with(
        &self,
        bytes: Range<usize>,
        cause: &str,
    ) -> Option<Vec<(String, String)>> {
        let keys = (bytes.start, Side::Before)..(bytes.end, Side::Before);
        let is_passive = |attribute: &Attribute| {
            use Attribute::*;
            matches!(
                attribute,
                Packed
                    | Pack(_)
                    | Aligned(_)
                    | AlignedBy(_)
                    | Mode(_)
                    | NoReturn
                    | GnuInline
                    | AlwaysInline
                    | Unknown(_)
            ) || !attribute.runs_by_itself() && self.is_in_system_header(self.position(bytes.start))
        };
        self.attributes.range(keys).flat_map(|(_, found)| found).all(is_passive).then_some(())?;
        let tokens = tokenize(&self.text[bytes.clone()], self.id);
        let definitions = tokens
            .array_windows()
            .filter(|[word, _, brace]| word.text == "enum" && brace.text == "{");
        let tags = definitions.map(|[_, tag, _]| format!("enum {}", tag.text));
        let cause = format!("{cause} at {}", self.place(self.position(bytes.start)));
        Some(
            declarator_words(&tokens)
                .into_iter()
                .chain(tags)
                .map(|name| (name, cause.clone()))
                .collect(),
        )
    }
}

/// The words of a declaration that are not in a body, a parameter list or an initialiser.
fn declarator_words(tokens: &[Token]) -> Vec<String> {
    let (mut words, mut next, mut is_value) = (Vec::new(), 0, false);
    while let Some(token) = tokens.get(next) {
        is_value = token.text == "=" || is_value && token.text != ",";
        let groups_declarator = token.text == "("
            && (["*", "("].contains(&text_at(tokens, next + 1))
                || [")", "(", "["].contains(&text_at(tokens, next + 2)));
        words.extend((token.kind == Kind::Word && !is_value).then(|| token.text.into()));
        next = after_brackets(tokens, next)
            .filter(|_| is_value || !groups_declarator)
            .unwrap_or(next + 1);
    }
    words
}

/// The statement or the condition that has the token `at`, and what can stand in its place. `None`
/// if a jump could get past it, to code that depends on it.
fn smallest_piece(
    tokens: &[Token],
    body: usize,
    at: usize,
) -> Option<(Range<usize>, &'static str)> {
    let mut start = body;
    while start <= at {
        let (end, stop) = match text_at(tokens, start) {
            "{" | "}" | "else" | "do" => (start + 1, None),
            "if" | "while" | "switch" => (after_brackets(tokens, start + 1)?, Some("0")),
            "for" => (after_brackets(tokens, start + 1)?, Some(";0;")),
            _ => (after_statement(tokens, start)?, Some("0;")),
        };
        if at < end {
            let range = if stop? == "0;" { start..end } else { start + 2..end - 1 };
            let has_label = |range: Range<usize>| {
                tokens[range]
                    .array_windows()
                    .any(|[colon, next]| colon.text == ":" && next.text == ";")
            };
            let is_case = |token: &Token| ["case", "default"].contains(&token.text);
            // Any expression can define a tag or an enumerator.
            let defines_type = tokens[range.clone()].iter().any(|token| token.text == "{");
            let is_passed = (defines_type || stop? != "0" && may_declare(&tokens[range.clone()]))
                && has_label(end..end + rest_of_block(&tokens[end..]));
            let is_entered = tokens[range.clone()].iter().any(is_case);
            return (!is_passed && !is_entered).then_some((range, stop?));
        }
        start = end;
    }
    None
}

fn after_statement(tokens: &[Token], mut next: usize) -> Option<usize> {
    while tokens.get(next).filter(|token| token.nesting() >= 0)?.text != ";" {
        next = after_brackets(tokens, next).unwrap_or(next + 1);
    }
    Some(next + 1)
}

/// The number of tokens before the brace that closes the block that they start in.
fn rest_of_block(tokens: &[Token]) -> usize {
    let mut depth = 0;
    let is_inside = |token: &&Token| {
        depth += token.nesting();
        depth >= 0
    };
    tokens.iter().take_while(is_inside).count()
}

fn may_declare(statement: &[Token]) -> bool {
    let [first, second, ..] = statement else { return false };
    first.kind == Kind::Word
        && !["return", "goto"].contains(&first.text)
        && (second.kind == Kind::Word || ["*", "(", "{"].contains(&second.text))
}
