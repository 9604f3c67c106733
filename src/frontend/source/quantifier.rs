//! Turns a quantifier of CBMC into a loop, if its body starts with the bounds of its variable.
//!
//! ```c
//! __CPROVER_forall { int i; (0 <= i && i < n) ==> a[i] }
//! // for (int i = 0; i < n; i++), does the body always hold?
//! ```
//!
//! Outside those bounds the body cannot decide the result.

use super::token::{Kind, Mark, Token, after_brackets, outermost, text_at, tokenize};

/// `TYPE`, `NAME`, `FIRST`, `UPPER` and `BODY` stand for parts of the quantifier, and `EMPTY` for its
/// value over no numbers. The mask rules out types other than integers.
const LOOP: &str = "({
    int __farreach_holds = EMPTY;
    SIGN_CHECK
    for (TYPE NAME = FIRST; UPPER; NAME++) {
        if (!(BODY) == EMPTY) { __farreach_holds = !EMPTY; break; }
        if ((TYPE)((NAME | 0) + 1ull) <= NAME) break;
    }
    __farreach_holds;
})";

/// Without a lower bound, the type has to be unsigned.
const SIGN_CHECK: &str = "if ((TYPE)-1 < 0) STOP;";

type Tokens<'t, 'a> = &'t [Token<'a>];

pub fn expand(tokens: &mut Vec<Token>) {
    // Inner ones come first.
    for start in (0..tokens.len()).rev() {
        let is_universal = match tokens[start].text {
            "__CPROVER_forall" => true,
            "__CPROVER_exists" => false,
            _ => continue,
        };
        let end = after_brackets(tokens, start + 1).filter(|_| text_at(tokens, start + 1) == "{");
        if let Some(end) = end
            && let Some(code) = as_loop(&tokens[start], &tokens[start + 2..end - 1], is_universal)
        {
            tokens.splice(start..end, code);
        }
    }
}

fn as_loop<'a>(
    keyword: &Token<'a>,
    inner: Tokens<'_, 'a>,
    is_universal: bool,
) -> Option<Vec<Token<'a>>> {
    let [declaration, body] = split(inner, &[";"])[..] else { return None };
    let (name, ty) = declaration.split_last()?;
    (!ty.is_empty() && declaration.iter().all(|token| token.kind == Kind::Word)).then_some(())?;
    let implications = split(without_parentheses(body), &["=", "=", ">"]);
    let is_plain = implications.iter().all(|part| !has(part, &["?", ","]));
    (is_plain && (implications.len() > 1) == is_universal).then_some(())?;
    let bounds = conjuncts(implications[0]);
    let upper =
        |index: usize| bounds.get(index).copied().filter(|it| is_upper_bound(it, name.text));
    let lower = |index: usize| lower_bound(bounds.get(index)?, name.text);
    let (upper, first) =
        upper(0).map(|it| (it, lower(1))).or_else(|| Some((upper(1)?, Some(lower(0)?))))?;

    let template = |text: &'static str| {
        let tokens = tokenize(text, keyword.position.file).into_iter();
        tokens.map(|token| Token { position: keyword.position, index: keyword.index, ..token })
    };
    let mut code = Vec::new();
    let parts = template(LOOP).flat_map(|token| match token.text {
        "SIGN_CHECK" => template(if first.is_some() { "" } else { SIGN_CHECK }).collect(),
        _ => vec![token],
    });
    for token in parts {
        let stop = Mark::Unreadable("a quantifier without a lower bound".into());
        match token.text {
            "TYPE" => code.extend(ty.iter().map(|word| Token { is_spaced: true, ..word.clone() })),
            "NAME" => code.push(Token { is_spaced: true, ..name.clone() }),
            "FIRST" => code.push(keyword.replacement(first.unwrap_or("0"))),
            "UPPER" => code.extend_from_slice(upper),
            "BODY" => code.extend_from_slice(body),
            "EMPTY" => code.push(keyword.replacement(if is_universal { "1" } else { "0" })),
            "STOP" => code.push(Token { mark: Some(stop.into()), ..keyword.replacement("0") }),
            _ => code.push(token),
        }
    }
    Some(code)
}

fn has(tokens: Tokens, texts: &[&str]) -> bool {
    outermost(tokens).any(|at| texts.contains(&tokens[at].text))
}

fn split<'t, 'a>(tokens: Tokens<'t, 'a>, operator: &[&str]) -> Vec<Tokens<'t, 'a>> {
    let (mut parts, mut start) = (Vec::new(), 0);
    for at in outermost(tokens) {
        if at >= start && (at..).zip(operator).all(|(at, text)| text_at(tokens, at) == *text) {
            parts.push(&tokens[start..at]);
            start = at + operator.len();
        }
    }
    parts.push(&tokens[start..]);
    parts
}

fn without_parentheses<'t, 'a>(mut tokens: Tokens<'t, 'a>) -> Tokens<'t, 'a> {
    while text_at(tokens, 0) == "(" && after_brackets(tokens, 0) == Some(tokens.len()) {
        tokens = &tokens[1..tokens.len() - 1];
    }
    tokens
}

/// The operands of `&&`, or the whole if it may have an operator that binds less tightly.
fn conjuncts<'t, 'a>(tokens: Tokens<'t, 'a>) -> Vec<Tokens<'t, 'a>> {
    let tokens = without_parentheses(tokens);
    let is_looser = has(tokens, &["?", ",", "|"]) || split(tokens, &["=", "=", ">"]).len() > 1;
    match split(tokens, &["&", "&"]) {
        parts if parts.len() > 1 && !is_looser => parts.into_iter().flat_map(conjuncts).collect(),
        _ => vec![tokens],
    }
}

/// The number in `0 <= name` and the like, if it fits in every integer type.
fn lower_bound<'a>(comparison: Tokens<'_, 'a>, name: &str) -> Option<&'a str> {
    let texts: Vec<&str> = comparison.iter().map(|token| token.text).collect();
    let (variable, number) = match texts[..] {
        [number, "<", "=", variable] | [number, "<", variable] => (variable, number),
        [variable, ">", "=", number] | [variable, ">", number] => (variable, number),
        _ => return None,
    };
    (variable == name && number.parse::<i8>().is_ok()).then_some(number)
}

/// Whether it is `name < limit` or `name <= limit`, with a limit that does not depend on the name.
fn is_upper_bound(comparison: Tokens, name: &str) -> bool {
    let start = if text_at(comparison, 2) == "=" { 3 } else { 2 };
    let limit = comparison.get(start..).unwrap_or_default();
    let binds_tightly = |at: usize| {
        limit[at].kind != Kind::Punctuation
            || ["+", "-", "*", "/", "%", ".", "(", "["].contains(&limit[at].text)
            || limit[at].text == ">" && at > 0 && limit[at - 1].text == "-"
    };
    (text_at(comparison, 0), text_at(comparison, 1)) == (name, "<")
        && outermost(limit).all(binds_tightly)
        && limit.iter().all(|token| token.text != name)
}
