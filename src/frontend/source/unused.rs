//! Drops what a program does not use of its headers, since parsing is the slowest stage.

use rustc_hash::FxHashMap;

use super::Attribute;
use super::recover::items;
use super::rewrite::TYPE_WORDS;
use super::token::{Kind, Token, after_parentheses, text_at};
use crate::program::Position;

/// Drops each `extern` prototype, and each inline function of a system header, whose name occurs
/// nowhere else.
pub fn drop_unused(tokens: Vec<Token<'_>>, is_system: impl Fn(Position) -> bool) -> Vec<Token<'_>> {
    let mut occurrences: FxHashMap<&str, u32> = FxHashMap::default();
    for token in tokens.iter().filter(|token| token.kind == Kind::Word) {
        *occurrences.entry(token.text).or_default() += 1;
    }
    for (_, attribute) in tokens.iter().flat_map(|token| &token.attributes) {
        if let Attribute::Cleanup(function) = attribute {
            occurrences.get_mut(function.as_str()).into_iter().for_each(|count| *count += 1);
        }
    }
    let mut is_kept = vec![true; tokens.len()];
    // From the last, since a function mostly comes after those that it calls.
    for item in items(&tokens).into_iter().rev() {
        let own = &tokens[item.tokens.clone()];
        let open =
            own.iter().take_while(|token| token.kind == Kind::Word || token.text == "*").count();
        let Some(name) = open.checked_sub(1).map(|last| own[last].text) else { continue };
        let is_droppable = match item.body {
            None => own[0].text == "extern" && after_parentheses(own, open) == Some(own.len() - 1),
            Some(_) => is_system(own[0].position) && is_private_inline(own, open),
        };
        let mut attributes = own.iter().flat_map(|token| &token.attributes);
        if is_droppable
            && !attributes.any(|(_, attribute)| matters_if_unnamed(attribute))
            && text_at(own, open) == "("
            && occurrences.get(name) == Some(&1)
            && !TYPE_WORDS.contains(&name)
        {
            is_kept[item.tokens].fill(false);
            for token in own.iter().filter(|token| token.kind == Kind::Word && item.body.is_some())
            {
                occurrences.entry(token.text).and_modify(|count| *count -= 1);
            }
        }
    }
    tokens
        .into_iter()
        .zip(is_kept)
        .filter_map(|(token, is_kept)| is_kept.then_some(token))
        .collect()
}

/// A constructor runs without a call, and an alias defines its name for the other files.
fn matters_if_unnamed(attribute: &Attribute) -> bool {
    attribute.runs_by_itself() || matches!(attribute, Attribute::Alias(_))
}

/// Whether a definition, whose parameters start at `open`, is one that only its file can call.
fn is_private_inline(definition: &[Token], open: usize) -> bool {
    let has =
        |word: &str| definition[..open].iter().any(|token| token.text.trim_matches('_') == word);
    let mut attributes = definition[..open].iter().flat_map(|token| &token.attributes);
    has("inline")
        && (has("static") || has("extern") && attributes.any(|(_, it)| *it == Attribute::GnuInline))
}
