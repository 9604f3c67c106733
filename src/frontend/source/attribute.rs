//! Removes attributes, pragmas and assembly from the tokens, and keeps what they mean.
//!
//! gcc takes attributes in more places than lang-c does, and few of them change what a program does.

use super::preprocess::directive_body;
use super::token::{Kind, Token, after_parentheses, text_at};
use super::{ASSEMBLY, Problem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attribute {
    Packed,
    /// The alignment in bytes that `#pragma pack` allows a member at most.
    Pack(u32),
    /// In bytes.
    Aligned(u32),
    /// The bits of an integer type; `None` for those of a pointer.
    Mode(Option<u8>),
    NoReturn,
    /// It changes a type's layout in a way that has no model.
    Unknown,
}

/// The alignment that a bare `aligned` asks for.
const LARGEST_ALIGNMENT: u32 = 16;

pub fn strip<'a>(tokens: &[Token<'a>]) -> Result<Vec<Token<'a>>, Problem> {
    let mut stripper = Stripper::default();
    let mut index = 0;
    while index < tokens.len() {
        index += stripper.take(&tokens[index..])?;
    }
    Ok(stripper.output)
}

#[derive(Default)]
struct Stripper<'a> {
    output: Vec<Token<'a>>,
    /// Attributes that open a declaration, and so belong to the next token.
    leading: Vec<Attribute>,
    pack: Option<u32>,
    pushed_packs: Vec<Option<u32>>,
    braces: usize,
    has_gap: bool,
}

impl<'a> Stripper<'a> {
    /// Handles the start of the tokens, and says how many that took.
    fn take(&mut self, tokens: &[Token<'a>]) -> Result<usize, Problem> {
        let token = &tokens[0];
        let unclosed = || Problem::invalid(token.position, "expected `(` and a matching `)`");
        let length = match token.text {
            _ if token.kind == Kind::Directive => {
                self.pragma(token)?;
                1
            }
            "__extension__" | "__thread" | "_Thread_local" => 1,
            "_Noreturn" => {
                self.leading.push(Attribute::NoReturn);
                1
            }
            "__attribute__" | "__attribute" => {
                let end = after_parentheses(tokens, 1).ok_or_else(unclosed)?;
                self.attach(attributes(&tokens[1..end])?);
                end
            }
            "_Alignas" => {
                let end = after_parentheses(tokens, 1).ok_or_else(unclosed)?;
                self.attach(Vec::from_iter(attribute(
                    &token.replacement("aligned"),
                    &tokens[1..end],
                )?));
                end
            }
            "asm" | "__asm" | "__asm__" => {
                let qualifiers = tokens.iter().take_while(|token| token.kind == Kind::Word).count();
                let end = after_parentheses(tokens, qualifiers).ok_or_else(unclosed)?;
                self.assembly(token)?;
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
        token.attributes.append(&mut self.leading);
        match token.text {
            "{" => self.braces += 1,
            "}" => self.braces = self.braces.saturating_sub(1),
            "struct" | "union" => token.attributes.extend(self.pack.map(Attribute::Pack)),
            _ => {}
        }
        self.output.push(token);
    }

    fn attach(&mut self, attributes: Vec<Attribute>) {
        match self.output.last_mut().filter(|last| ![";", "{", ","].contains(&last.text)) {
            Some(last) => last.attributes.extend(attributes),
            None => self.leading.extend(attributes),
        }
    }

    /// A statement becomes a call. After a declarator, `asm` only names a symbol or a register.
    fn assembly(&mut self, token: &Token<'a>) -> Result<(), Problem> {
        let previous = self.output.last().map_or(";", |last| last.text);
        if self.braces > 0 && [";", "{", "}", ":", ")", "else", "do"].contains(&previous) {
            self.keep(token.replacement(ASSEMBLY));
        } else if [";", "}"].contains(&previous) {
            return Err(Problem::unsupported(token.position, "inline assembly"));
        }
        Ok(())
    }

    fn pragma(&mut self, token: &Token) -> Result<(), Problem> {
        let words =
            directive_body(token).split(|next: char| !next.is_alphanumeric() && next != '_');
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        match words.as_slice() {
            ["pragma", "pack"] => self.pack = None,
            ["pragma", "pack", "pop", ..] => self.pack = self.pushed_packs.pop().flatten(),
            ["pragma", "pack", arguments @ ..] => {
                if arguments[0] == "push" {
                    self.pushed_packs.push(self.pack);
                }
                let bytes = arguments.iter().find_map(|word| word.parse::<u32>().ok());
                self.pack = bytes.or(self.pack).filter(|bytes| bytes.is_power_of_two());
            }
            ["pragma", name @ ("scalar_storage_order" | "redefine_extname" | "weak"), ..] => {
                return Err(Problem::unsupported(token.position, format!("`#pragma {name}`")));
            }
            _ => {}
        }
        Ok(())
    }
}

/// Those that matter in `((a, b(c)))`.
fn attributes(tokens: &[Token]) -> Result<Vec<Attribute>, Problem> {
    let mut attributes = Vec::new();
    let mut index = 2;
    while let Some(token) = tokens.get(index) {
        let end = (text_at(tokens, index + 1) == "(").then(|| after_parentheses(tokens, index + 1));
        let end = end.flatten().unwrap_or(index + 1);
        attributes.extend(attribute(token, &tokens[index + 1..end])?);
        index = end;
    }
    Ok(attributes)
}

fn attribute(name: &Token, arguments: &[Token]) -> Result<Option<Attribute>, Problem> {
    let argument = if arguments.len() == 3 { arguments[1].text.trim_matches('_') } else { "" };
    Ok(Some(match (name.text.trim_matches('_'), argument) {
        ("packed", _) => Attribute::Packed,
        ("noreturn", _) => Attribute::NoReturn,
        ("aligned", _) if arguments.is_empty() => Attribute::Aligned(LARGEST_ALIGNMENT),
        ("aligned", bytes) => {
            let bytes = bytes.parse::<u32>().ok().filter(|bytes| bytes.is_power_of_two());
            bytes.map_or(Attribute::Unknown, Attribute::Aligned)
        }
        ("mode", "QI" | "byte") => Attribute::Mode(Some(8)),
        ("mode", "HI") => Attribute::Mode(Some(16)),
        ("mode", "SI") => Attribute::Mode(Some(32)),
        ("mode", "DI") => Attribute::Mode(Some(64)),
        ("mode", "TI") => Attribute::Mode(Some(128)),
        ("mode", "word" | "pointer") => Attribute::Mode(None),
        ("mode" | "vector_size" | "scalar_storage_order" | "ms_struct", _) => Attribute::Unknown,
        (word @ ("cleanup" | "constructor" | "destructor" | "alias" | "ifunc" | "weakref"), _) => {
            return Err(Problem::unsupported(name.position, format!("the `{word}` attribute")));
        }
        _ => return Ok(None),
    }))
}
