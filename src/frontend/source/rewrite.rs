//! Rewrites the GNU C and C89 that lang-c lacks into C that it takes, and checks the limits on
//! nesting before the parser can recurse.

use rustc_hash::FxHashSet;

use super::token::{Kind, Mark, Token, text_at};
use super::{AUTOMATIC_TYPE, OMITTED_OPERAND, Problem};
use crate::frontend::limits;

const MODIFIERS: [&str; 8] =
    ["static", "extern", "const", "volatile", "register", "auto", "inline", "__inline"];
pub const TYPE_WORDS: [&str; 15] = [
    "void",
    "char",
    "short",
    "int",
    "long",
    "float",
    "double",
    "signed",
    "unsigned",
    "_Bool",
    "typeof",
    "__typeof",
    "__typeof__",
    "_Atomic",
    "_Static_assert",
];

pub fn rewrite<'a>(tokens: &[Token<'a>]) -> Result<Vec<Token<'a>>, Problem> {
    let mut rewriter = Rewriter { starts_item: true, ..Rewriter::default() };
    for index in 0..tokens.len() {
        rewriter.check_limits(&tokens[index])?;
        rewriter.take(&tokens[index..]);
    }
    Ok(rewriter.output)
}

/// An open brace.
struct Brace {
    /// Whether it holds statements, not members or initialisers.
    is_block: bool,
    has_members: bool,
    /// The open `else` arms outside it.
    outer_arms: usize,
}

#[derive(Default)]
struct Rewriter<'a> {
    output: Vec<Token<'a>>,
    braces: Vec<Brace>,
    parentheses: usize,
    arms: usize,
    expression_length: usize,
    /// Whether the next token starts a declaration or a statement directly in a block or the file.
    starts_item: bool,
    /// In a label, the number of colons up to the one that ends it.
    label_colons: usize,
    /// In a `typedef`, the number of braces around it.
    typedef_depth: Option<usize>,
    /// Every word that a `typedef` may have declared.
    type_names: FxHashSet<&'a str>,
    /// The number of modifiers still to pass before an implicit `int` is due.
    implicit_int: Option<usize>,
}

impl<'a> Rewriter<'a> {
    fn check_limits(&mut self, token: &Token) -> Result<(), Problem> {
        let is_separator = [";", ",", "{", "}"].contains(&token.text);
        self.expression_length = if is_separator { 0 } else { self.expression_length + 1 };
        let measures = [
            (self.parentheses, limits::PARENTHESES, "nested parentheses"),
            (self.braces.len(), limits::BRACES, "nested braces"),
            (self.arms, limits::ELSE_ARMS, "chained `else` arms"),
            (self.expression_length, limits::EXPRESSION_TOKENS, "tokens in an expression"),
        ];
        match measures.into_iter().find(|(measure, limit, _)| measure > limit) {
            Some((_, limit, what)) => {
                Err(Problem::unsupported(token.position, format!("more than {limit} {what}")))
            }
            None => Ok(()),
        }
    }

    /// Handles the first token; the others are there to look ahead at.
    fn take(&mut self, tokens: &[Token<'a>]) {
        let token = &tokens[0];
        if std::mem::take(&mut self.starts_item) {
            self.start_item(tokens);
        }
        if self.implicit_int == Some(0) {
            self.output.push(token.replacement("int "));
        }
        self.implicit_int = self.implicit_int.and_then(|modifiers| modifiers.checked_sub(1));
        // gcc does without the semicolon after the last member.
        if token.text == "}"
            && self.braces.last().is_some_and(|brace| brace.has_members)
            && self.output.last().is_some_and(|last| ![";", "{"].contains(&last.text))
        {
            self.output.push(token.replacement(";"));
        }
        self.track_nesting(token);
        self.output.push(Token { text: synonym(token.text), ..token.clone() });
        match token.text {
            "{" if self.braces.len() == 1 => self.hide_type_names(token),
            "?" => {
                self.label_colons += usize::from(self.label_colons > 0);
                if text_at(tokens, 1) == ":" {
                    self.output.push(token.replacement(OMITTED_OPERAND));
                }
            }
            // An empty statement lets a label come before a declaration or a closing brace.
            ":" if self.label_colons == 1 => {
                self.output.push(token.replacement(";"));
                (self.label_colons, self.starts_item) = (0, true);
            }
            ":" => self.label_colons = self.label_colons.saturating_sub(1),
            "typedef" => self.typedef_depth = Some(self.braces.len()),
            ";" if self.typedef_depth == Some(self.braces.len()) => self.typedef_depth = None,
            word if self.typedef_depth == Some(self.braces.len()) => {
                self.type_names.insert(word);
            }
            _ => {}
        }
    }

    /// lang-c does not know that a parameter hides a typedef in the body, which has just been opened.
    fn hide_type_names(&mut self, brace: &Token<'a>) {
        let (mut depth, mut hidden) = (0, Vec::new());
        for [before, word, after] in self.output[..self.output.len() - 1].array_windows().rev() {
            depth -= after.nesting();
            if depth == 0 {
                break;
            }
            if depth == 1
                && self.type_names.contains(word.text)
                && word.kind == Kind::Word
                && !TYPE_WORDS.contains(&word.text)
                && (before.kind == Kind::Word || before.text == "*")
                && [",", ")"].contains(&after.text)
            {
                hidden.push(word.text);
            }
        }
        for name in hidden.into_iter().filter(|_| self.braces[0].is_block) {
            let first = Token { mark: Some(Box::new(Mark::ForParser)), ..brace.replacement("int") };
            let name = Token { kind: Kind::Word, ..brace.replacement(name) };
            self.output.extend([first, name, brace.replacement(";")]);
        }
    }

    fn start_item(&mut self, tokens: &[Token]) {
        let is_label = tokens[0].kind == Kind::Word && text_at(tokens, 1) == ":";
        self.label_colons = usize::from(is_label || tokens[0].text == "case");
        if tokens[0].text != "else" {
            self.arms = self.braces.last().map_or(0, |brace| brace.outer_arms);
        }
        let modifiers = tokens.iter().take_while(|token| MODIFIERS.contains(&token.text)).count();
        let is_declared = tokens.get(modifiers).is_some_and(|name| {
            name.kind == Kind::Word
                && !TYPE_WORDS.contains(&name.text)
                && !self.type_names.contains(name.text)
        });
        if is_declared
            && (modifiers > 0 || self.braces.is_empty())
            && ["(", "=", ";", ",", "["].contains(&text_at(tokens, modifiers + 1))
        {
            self.implicit_int = Some(modifiers);
        }
    }

    fn track_nesting(&mut self, token: &Token) {
        let is_in_block = self.braces.last().is_none_or(|brace| brace.is_block);
        match token.text {
            "(" | "[" => self.parentheses += 1,
            ")" | "]" => self.parentheses = self.parentheses.saturating_sub(1),
            "else" => self.arms += 1,
            ";" => self.starts_item = is_in_block,
            "{" => {
                let previous = self.output.last().map_or("", |last| last.text);
                let is_block = previous == "("
                    || is_in_block && [")", ";", "{", "}", ":", "else", "do"].contains(&previous);
                let mut words =
                    self.output.iter().rev().take(2).take_while(|it| it.kind == Kind::Word);
                let has_members = words.any(|word| ["struct", "union"].contains(&word.text));
                self.braces.push(Brace { is_block, has_members, outer_arms: self.arms });
                self.starts_item = is_block;
            }
            "}" => {
                self.arms = self.braces.pop().map_or(0, |brace| brace.outer_arms);
                self.starts_item = is_in_block;
            }
            _ => {}
        }
    }
}

/// lang-c takes any list of type keywords, so a third `long` can stand for 128 bits.
fn synonym(word: &str) -> &str {
    match word {
        "__int128" | "__int128_t" => "long long long",
        "__uint128_t" => "unsigned long long long",
        "__float80" => "long double",
        "__float128" => "_Float128",
        "__auto_type" => AUTOMATIC_TYPE,
        _ => word,
    }
}
