//! Finds the tokens that waypoints and invariants point at. A validator refuses a location that has the
//! wrong one, as a position from a macro or a header does, so each is looked up in the user's files.

use crate::frontend::{Token, TokenKind, tokenize};
use crate::program::{FileId, Position, Program};

/// The user's files as they were written, before any preprocessing.
pub struct Tokens<'a> {
    tokens: Vec<Token<'a>>,
    /// For each token, the index of the innermost opening bracket that it stands within.
    enclosing: Vec<Option<usize>>,
}

impl<'a> Tokens<'a> {
    pub fn of(program: &'a Program) -> Tokens<'a> {
        let files = program.files.iter().take(program.given_files().len().max(1)).zip(0..);
        let mut tokens: Vec<_> =
            files.flat_map(|(file, id)| tokenize(&file.text, FileId(id))).collect();
        let is_line_marker =
            |text: &str| text.starts_with(char::is_numeric) || text.starts_with("line");
        tokens.retain(|token| !token.directive().is_some_and(is_line_marker));
        let (mut open, mut enclosing) = (Vec::new(), Vec::new());
        for (index, token) in tokens.iter().enumerate() {
            if matches!(token.text, ")" | "]" | "}") {
                open.pop();
            }
            enclosing.push(open.last().copied());
            if matches!(token.text, "(" | "[" | "{") {
                open.push(index);
            }
        }
        Tokens { tokens, enclosing }
    }

    /// Whether this token starts at the position.
    pub fn has(&self, position: Position, text: &str) -> bool {
        self.index(position).is_some_and(|index| self.text(index) == text)
    }

    pub fn is_loop(&self, keyword: Position) -> bool {
        ["while", "for", "do"].iter().any(|word| self.has(keyword, word))
    }

    /// Whether the statement that starts here is no loop and has no label. Validators differ on whether
    /// a loop's later turns, or a jump to the label, count as visits of it.
    pub fn is_plain_statement(&self, start: Position) -> bool {
        self.index(start).is_some_and(|index| !self.is_label(index)) && !self.is_loop(start)
    }

    /// The body of the `do` loop that has its keyword here.
    pub fn after_do(&self, keyword: Position) -> Option<Position> {
        let keyword = self.index(keyword).filter(|&index| self.text(index) == "do")?;
        let body = self.tokens.get(keyword + 1)?;
        (body.kind != TokenKind::Directive).then_some(body.position)
    }

    /// The next statement, if the call that closes here is in the statement `variable = f();`.
    pub fn after_assignment(&self, call_end: Position, variable: &str) -> Option<Position> {
        let before = self.index(call_end)?.checked_sub(5)?;
        let texts = std::array::from_fn(|offset| self.text(before + offset));
        let [";" | "{" | "}", name, "=", _, "(", ")", ";"] = texts else { return None };
        self.next_statement(before + 6).filter(|_| name == variable)
    }

    /// The statement after the declaration that names the variable here, unless the declaration
    /// may call a function or be jumped over.
    pub fn after_declaration(&self, name: Position, variable: &str) -> Option<Position> {
        let start = self.index(name).filter(|&index| self.text(index) == variable)?;
        let end = (start..self.tokens.len()).find(|&at| matches!(self.text(at), ";" | "("))?;
        let scope = start..=self.siblings(start).last()?;
        let is_passed = self.text(end) == ";" && self.jumps(start).all(|at| scope.contains(&at));
        self.next_statement(end).filter(|_| is_passed)
    }

    /// The first statement in the body of the loop that has its keyword here.
    pub fn loop_body(&self, keyword: Position) -> Option<Position> {
        let keyword = self.index(keyword)?;
        match self.text(keyword) {
            "do" => self.first_statement(keyword + 1),
            "while" | "for" => self.first_statement(self.siblings(keyword).nth(3)?),
            _ => None,
        }
    }

    pub fn function_body(&self, function: &str) -> Option<Position> {
        let is_name = |&index: &usize| self.text(index) == function && self.text(index + 1) == "(";
        let body = |name: usize| self.siblings(name).nth(3).filter(|&at| self.text(at) == "{");
        self.first_statement(self.siblings(0).filter(is_name).find_map(body)?)
    }

    /// Whether the function around the position has a `goto` or a `switch`.
    pub fn has_jumps(&self, position: Position) -> bool {
        self.index(position).is_none_or(|index| self.jumps(index).next().is_some())
    }

    /// The full expression of the `return` or the declarator that starts here. Anything else that
    /// can overflow starts with its expression.
    pub fn full_expression(&self, start: Position) -> Option<Position> {
        let start = self.index(start)?;
        let first = match self.text(start) {
            "return" => start + 1,
            _ if self.is_declaration(start) => {
                let ends = |at: &usize| matches!(self.text(*at), ";" | ",");
                let declarator = || self.siblings(start).take_while(|at| !ends(at));
                let is_equals_sign = |&at: &usize| {
                    self.text(at) == "="
                        && self.text(at + 1) != "="
                        && !matches!(self.text(at - 1), "=" | "!" | "<" | ">")
                };
                let length = || declarator().find(|&at| self.text(at) == "[");
                let has_type = self.text(start + 1) != "*";
                declarator().find(is_equals_sign).or_else(|| length().filter(|_| has_type))? + 1
            }
            _ => start,
        };
        Some(self.tokens.get(first)?.position)
    }

    /// Each `goto` and `switch` in the function around the token.
    fn jumps(&self, index: usize) -> impl Iterator<Item = usize> {
        let body = std::iter::successors(Some(index), |&inner| self.enclosing[inner]).last();
        (body.unwrap_or(index) + 1..self.tokens.len())
            .take_while(|&at| self.enclosing[at].is_some())
            .filter(|&at| matches!(self.text(at), "goto" | "switch"))
    }

    /// Whether `T x`, `T *x` or a declarator after a comma starts at the index. So may `a * b`.
    fn is_declaration(&self, start: usize) -> bool {
        let follows_comma = start > 0 && self.text(start - 1) == ",";
        let is_pointer = self.text(start + 1) == "*" && self.text(start + 2) != "=";
        follows_comma || self.is_word(start) && (self.is_word(start + 1) || is_pointer)
    }

    /// The statement that runs right after this semicolon, and at no other time.
    fn next_statement(&self, semicolon: usize) -> Option<Position> {
        let block = self.enclosing[semicolon]?;
        let next = (semicolon + 1..).find(|&at| self.text(at) != "{")?;
        (self.text(block) == "{" && self.is_word(next) && !self.is_label(next))
            .then(|| self.tokens[next].position)
    }

    /// The statement that starts at the index, or the first one in it if it is a block.
    fn first_statement(&self, start: usize) -> Option<Position> {
        let is_entered = self.text(start) == "{" && self.is_word(start + 1);
        let first = self.tokens.get(start + usize::from(is_entered))?;
        (first.kind != TokenKind::Directive).then_some(first.position)
    }

    /// The tokens from this one to the end of its brackets, without the contents of inner ones.
    fn siblings(&self, first: usize) -> impl Iterator<Item = usize> {
        (first..self.tokens.len())
            .take_while(move |&index| self.enclosing[index] >= self.enclosing[first])
            .filter(move |&index| self.enclosing[index] == self.enclosing[first])
    }

    fn index(&self, position: Position) -> Option<usize> {
        self.tokens.binary_search_by_key(&position, |token| token.position).ok()
    }

    /// Nothing past the end.
    fn text(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |token| token.text)
    }

    fn is_label(&self, index: usize) -> bool {
        self.text(index) == "case" || self.text(index + 1) == ":"
    }

    fn is_word(&self, index: usize) -> bool {
        self.tokens.get(index).is_some_and(|token| token.kind == TokenKind::Word)
    }
}
