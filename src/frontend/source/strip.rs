//! Removes attributes, pragmas and assembly from the tokens, and notes them on a token beside.
//!
//! gcc takes attributes in more places than lang-c does.

use super::attribute::{Attribute, Pragmas, attributes, spelling, strings};
use super::token::{Kind, Side, Token, after_brackets, after_parentheses, text_at};
use super::{ASSEMBLY, COMPUTED_GOTO, LABEL_ADDRESS, Problem};

pub fn strip<'a>(tokens: &[Token<'a>]) -> Result<Vec<Token<'a>>, Problem> {
    let mut stripper = Stripper::default();
    let mut index = 0;
    while index < tokens.len() {
        index += stripper.take(&tokens[index..])?;
    }
    for (name, position) in &stripper.pragmas.weak {
        if !make_weak(&mut stripper.output, name) {
            return Err(Problem::unsupported(*position, "this `#pragma weak`"));
        }
    }
    Ok(stripper.output)
}

/// Puts the attribute on the name's first declaration. That fails if it is not plainly at file scope.
fn make_weak(tokens: &mut [Token], name: &str) -> bool {
    let (mut depth, mut is_tag, mut previous) = (0, false, "");
    let first = tokens.iter_mut().find(|token| {
        depth += token.nesting();
        is_tag =
            ["struct", "union", "enum"].contains(&std::mem::replace(&mut previous, token.text));
        token.text == name
    });
    first.is_none_or(|token| {
        token.attributes.push((Side::After, Attribute::Weak));
        depth == 0 && !is_tag
    })
}

#[derive(Default)]
struct Stripper<'a> {
    output: Vec<Token<'a>>,
    /// Attributes that open a declaration, and so belong to the next token.
    leading: Vec<Attribute>,
    pragmas: Pragmas,
    /// For each open brace, whether it defines a struct, a union or an enumeration.
    braces: Vec<bool>,
    /// Whether the latest closing brace ended such a definition.
    has_closed_type: bool,
    has_gap: bool,
}

impl<'a> Stripper<'a> {
    /// Handles the start of the tokens, and says how many that took.
    fn take(&mut self, tokens: &[Token<'a>]) -> Result<usize, Problem> {
        let token = &tokens[0];
        let unclosed = || Problem::invalid(token.position, "expected `(` and a matching `)`");
        let length = match token.text {
            _ if token.kind == Kind::Directive => {
                if token.is_pragma() {
                    self.pragmas.read(token)?;
                }
                1
            }
            "" | "__extension__" | "__thread" | "_Thread_local" => 1,
            // Two such labels of one name in a function are refused later, as defined twice.
            "__label__" => tokens.iter().take_while(|token| token.text != ";").count(),
            "_Noreturn" => {
                self.leading.push(Attribute::NoReturn);
                1
            }
            "__attribute__" | "__attribute" => {
                let end = after_parentheses(tokens, 1).ok_or_else(unclosed)?;
                self.attach(attributes(&tokens[1..end])?);
                end
            }
            "[" if text_at(tokens, 1) == "[" => {
                let end = after_brackets(tokens, 0).ok_or_else(unclosed)?;
                let is_prefix = |token: &&Token| ["gnu", "__gnu__", ":"].contains(&token.text);
                let plain: Vec<_> =
                    tokens[..end].iter().filter(|it| !is_prefix(it)).cloned().collect();
                let found = attributes(&plain)?;
                // gcc ignores its own attributes here, unless they have the prefix.
                let is_gnu =
                    tokens[..end].iter().any(|token| token.text.trim_matches('_') == "gnu");
                if !is_gnu && found.iter().any(|attribute| *attribute != Attribute::NoReturn) {
                    return Err(Problem::unsupported(
                        token.position,
                        "this attribute without `gnu::`",
                    ));
                }
                self.attach(found);
                end
            }
            "_Alignas" => {
                let end = after_parentheses(tokens, 1).ok_or_else(unclosed)?;
                // The operand is a type or a constant, which only the parser can tell apart.
                self.leading.push(Attribute::AlignedBy(spelling(&tokens[1..end])));
                end
            }
            "goto" if text_at(tokens, 1) == "*" => {
                self.keep_all(token, &[COMPUTED_GOTO, "="]);
                2
            }
            "&" if text_at(tokens, 1) == "&" && !tokens[1].is_spaced && self.expects_operand() => {
                self.keep_all(token, &[LABEL_ADDRESS, "."]);
                2
            }
            "asm" | "__asm" | "__asm__" => {
                let qualifiers = tokens.iter().take_while(|token| token.kind == Kind::Word).count();
                let end = after_parentheses(tokens, qualifiers).ok_or_else(unclosed)?;
                self.assembly(token, &tokens[qualifiers..end])?;
                end
            }
            _ => {
                self.keep(token.clone());
                return Ok(1);
            }
        };
        self.has_gap = true;
        Ok(length)
    }

    fn keep(&mut self, mut token: Token<'a>) {
        token.is_spaced |= std::mem::take(&mut self.has_gap);
        token.attributes.extend(self.leading.drain(..).map(|leading| (Side::Before, leading)));
        match token.text {
            "{" => {
                let mut words =
                    self.output.iter().rev().take(2).take_while(|last| last.kind == Kind::Word);
                self.braces
                    .push(words.any(|word| ["struct", "union", "enum"].contains(&word.text)));
            }
            "}" => {
                self.has_closed_type = self.braces.pop().unwrap_or(false);
                let packing = self.pragmas.packing().filter(|_| self.has_closed_type);
                token.attributes.extend(packing.map(|packing| (Side::After, packing)));
            }
            _ => {}
        }
        self.output.push(token);
    }

    fn keep_all(&mut self, place: &Token<'a>, texts: &[&'a str]) {
        texts.iter().for_each(|text| self.keep(place.replacement(text)));
    }

    /// Whether the tokens so far plainly end with an operator, or with a cast to `void *`.
    fn expects_operand(&self) -> bool {
        let last: Vec<&str> = self.output.iter().rev().take(4).map(|token| token.text).collect();
        match last[..] {
            ["-", "-", ..] => false,
            [")", "*", "void", "("] => {
                self.output.iter().rev().nth(4).is_none_or(|it| it.text != "sizeof")
            }
            [last, ..] => ["=", ",", "(", "{", "?", ":", "-", "return"].contains(&last),
            [] => false,
        }
    }

    fn attach(&mut self, attributes: Vec<Attribute>) {
        let is_continued = |last: &&mut Token| match last.text {
            "}" => self.has_closed_type,
            text => ![";", "{", ",", "(", ":"].contains(&text),
        };
        match self.output.last_mut().filter(is_continued) {
            Some(last) => {
                last.attributes.extend(attributes.into_iter().map(|each| (Side::After, each)))
            }
            None => self.leading.extend(attributes),
        }
    }

    /// A statement becomes a call. After a declarator, `asm` names a symbol or a register.
    fn assembly(&mut self, token: &Token<'a>, operands: &[Token<'a>]) -> Result<(), Problem> {
        let previous = self.output.last().map_or(";", |last| last.text);
        let starts_statement = [";", "{", "}", ":", ")", "else", "do"].contains(&previous);
        match strings(operands) {
            _ if !self.braces.is_empty() && starts_statement => match barrier_operands(operands) {
                Some(expressions) => self.evaluate_all(token, &expressions)?,
                None => self.keep(token.replacement(ASSEMBLY)),
            },
            Some(symbol) if ![";", "}"].contains(&previous) => {
                self.attach(vec![Attribute::Symbol(symbol)])
            }
            _ => return Err(Problem::unsupported(token.position, "inline assembly")),
        }
        Ok(())
    }

    /// Writes `(void) (a), (void) &(b)`.
    fn evaluate_all(
        &mut self,
        place: &Token<'a>,
        operands: &[Operand<'_, 'a>],
    ) -> Result<(), Problem> {
        for (index, Operand { is_in_memory, expression }) in operands.iter().enumerate() {
            self.keep_all(place, &[",", "(", "void", ")"][usize::from(index == 0)..]);
            self.keep_all(place, &["&"][usize::from(!is_in_memory)..]);
            let mut taken = 0;
            while taken < expression.len() {
                taken += self.take(&expression[taken..])?;
            }
        }
        Ok(())
    }
}

/// An operand of an `asm` statement, with its parentheses.
struct Operand<'t, 'a> {
    is_in_memory: bool,
    expression: &'t [Token<'a>],
}

/// The operands of an `asm` that has no instructions, and leaves each as it is. Such a statement only
/// keeps the optimiser from moving or dropping code.
fn barrier_operands<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<Vec<Operand<'t, 'a>>> {
    let mut index = 1 + tokens[1..].iter().take_while(|token| token.text == "\"\"").count();
    if index == 1 || ![":", ")"].contains(&text_at(tokens, index)) {
        return None;
    }
    let mut operands = Vec::new();
    while index + 1 < tokens.len() {
        let constraint = tokens[index].text;
        index += 1;
        match constraint {
            ":" | "," => {}
            _ if !constraint.starts_with('"') || constraint.contains('=') => return None,
            _ if text_at(tokens, index) == "(" => {
                let end = after_parentheses(tokens, index)?;
                let is_in_memory = ["\"m\"", "\"+m\""].contains(&constraint);
                operands.push(Operand { is_in_memory, expression: &tokens[index..end] });
                index = end;
            }
            _ => {}
        }
    }
    Some(operands)
}
