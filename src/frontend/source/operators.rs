//! Rewrites the operators that lang-c lacks into ones that it has.
//!
//! ```c
//! sizeof (int[]){1, 2}                  // sizeof((int[]){1, 2})
//! __alignof__(x)                        // sizeof(x), with a mark
//! __builtin_types_compatible_p(A, B)    // _Generic(0, A: 0, B: 0), with a mark
//! _Static_assert(1)                     // _Static_assert(1, "")
//! ```

use rustc_hash::FxHashMap;

use super::token::{Mark, Token, after_brackets, outermost, text_at};

pub fn rewrite(mut tokens: Vec<Token<'_>>) -> Vec<Token<'_>> {
    // What to put before the token of each index.
    let mut insertions: FxHashMap<usize, Vec<&str>> = FxHashMap::default();
    let mut insert = |index, texts: &[&'static str]| {
        // What is inserted later belongs to an inner operator.
        insertions.entry(index).or_default().splice(0..0, texts.iter().copied());
    };
    for index in 0..tokens.len() {
        // lang-c takes only a type here, but also an expression after `sizeof`.
        if ["_Alignof", "__alignof", "__alignof__"].contains(&tokens[index].text) {
            let is_gnu = std::mem::replace(&mut tokens[index].text, "sizeof") != "_Alignof";
            tokens[index].mark = Some(Box::new(Mark::Alignment { is_gnu }));
        }
        let end =
            || after_brackets(&tokens, index + 1).filter(|_| text_at(&tokens, index + 1) == "(");
        match tokens[index].text {
            "sizeof"
                if let Some(end) = end()
                    && text_at(&tokens, end) == "{"
                    && let Some(end) = after_brackets(&tokens, end) =>
            {
                insert(index + 1, &["("]);
                insert(end, &[")"]);
            }
            "_Static_assert"
                if let Some(end) = end()
                    && !text_at(&tokens, end - 2).ends_with('"') =>
            {
                insert(end - 1, &[",", "\"\""]);
            }
            "__builtin_types_compatible_p" if let Some(end) = end() => {
                let types = &tokens[index + 2..end];
                let comma = outermost(types).find(|&at| types[at].text == ",");
                let comma = comma.map_or(end, |at| index + 2 + at);
                insert(index + 2, &["0", ","]);
                insert(comma, &[":", "0"]);
                insert(end - 1, &[":", "0"]);
                tokens[index].text = "_Generic";
                tokens[index].mark = Some(Box::new(Mark::Compatibility));
            }
            _ => {}
        }
    }
    if insertions.is_empty() {
        return tokens;
    }
    let mut output = Vec::with_capacity(tokens.len());
    for (index, token) in tokens.into_iter().enumerate() {
        let inserted = insertions.remove(&index).into_iter().flatten();
        output.extend(inserted.map(|text| token.replacement(text)));
        output.push(token);
    }
    output
}
