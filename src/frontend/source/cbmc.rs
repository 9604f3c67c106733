//! Turns CBMC's additions to C's syntax into C, token for token. What is removed keeps an empty text.
//!
//! ```c
//! int f(int x) __CPROVER_requires(x > 0) { ... }   // int f(int x) { ... }, with an attribute
//! a ==> b                                          // a ? 1 : b, with a mark
//! __CPROVER_forall { int i; ... }                  // 0, with a mark, unless it has become a loop
//! ```

use super::token::{Mark, Side, Token, after_brackets, text_at};
use super::{Attribute, Problem};

const CLAUSES: [&str; 7] =
    ["requires", "ensures", "assigns", "frees", "loop_invariant", "decreases", "loop_assigns"];

/// How the other words start that change the syntax, or that start a thread.
const UNSUPPORTED: [&str; 9] = [
    "ASYNC_",
    "bitvector",
    "catch",
    "fixedbv",
    "floatbv",
    "integer",
    "rational",
    "thread_local",
    "try",
];

pub fn refuse_the_rest(tokens: &[Token]) -> Result<(), Problem> {
    let is_unsupported = |token: &&Token| {
        let name = token.text.strip_prefix("__CPROVER_");
        name.is_some_and(|name| UNSUPPORTED.iter().any(|start| name.starts_with(start)))
    };
    match tokens.iter().find(is_unsupported) {
        Some(token) => Err(Problem::unsupported(token.position, format!("`{}`", token.text))),
        None => Ok(()),
    }
}

pub fn translate(tokens: &mut [Token]) {
    let mut last_kept = 0;
    for index in 0..tokens.len() {
        let rest = &tokens[index..];
        let name =
            rest[0].text.strip_prefix("__CPROVER_").or(rest[0].text.strip_prefix("__ESBMC_"));
        match (name.unwrap_or_default(), text_at(rest, 1)) {
            (name, "(") if CLAUSES.contains(&name) && follows_head(tokens, last_kept, index) => {
                let end = after_brackets(tokens, index + 1).unwrap_or(index);
                tokens[index..end].iter_mut().for_each(|token| token.text = "");
                tokens[last_kept].attributes.push((Side::After, Attribute::Contract));
            }
            ("forall" | "exists", "{") => {
                let end = after_brackets(tokens, index + 1).unwrap_or(index + 1);
                let mark = Mark::Unreadable(format!("the quantifier `{}`", rest[0].text));
                tokens[index..end].iter_mut().for_each(|token| token.text = "");
                (tokens[index].text, tokens[index].mark) = ("0", Some(Box::new(mark)));
            }
            (name @ ("bool" | "size_t" | "ssize_t"), _) if !is_defined(tokens, index) => {
                tokens[index].text = match name {
                    "bool" => "_Bool",
                    "size_t" => "unsigned long",
                    _ => "long",
                };
            }
            (_, "=") if rest[0].text == "=" && text_at(rest, 2) == ">" => {
                for (token, text) in tokens[index..].iter_mut().zip(["?", "1", ":"]) {
                    (token.text, token.is_spaced) = (text, true);
                }
                tokens[index + 1].mark = Some(Box::new(Mark::Implication));
            }
            _ => {}
        }
        if !tokens[index].text.is_empty() {
            last_kept = index;
        }
    }
}

/// Whether a clause can stand here: after the head of a function or of a loop. Elsewhere the word
/// is the name of a function.
fn follows_head(tokens: &[Token], last_kept: usize, index: usize) -> bool {
    index > 0
        && [")", "do"].contains(&tokens[last_kept].text)
        && tokens[index].text.starts_with("__CPROVER_")
}

/// Whether the program has its own `typedef` of this word.
fn is_defined(tokens: &[Token], index: usize) -> bool {
    tokens.array_windows().any(|[word, next]| word.text == tokens[index].text && next.text == ";")
}
