//! Reads a term. The syntax is C's, over exact numbers; `docs/certificate.md` gives the grammar.

use super::{BitOperator, Sort, Term, float_syntax};
use crate::algebra::{Integer, Rational};
use crate::program::Type;

const DEEPEST_NESTING: usize = 400;
/// Each level triples the cost of rewriting the innermost body.
const MOST_NESTED_QUANTIFIERS: usize = 8;
/// From the loosest binding to the tightest. A longer operator stands before its prefix.
const LEVELS: [&[&str]; 5] =
    [&["||"], &["&&"], &["==", "!=", "<=", ">=", "<", ">"], &["+", "-"], &["*", "/"]];

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ParseError {
    #[error("expected {expected} at character {position}")]
    Syntax { expected: &'static str, position: usize },
    #[error("the name `{0}` means nothing here")]
    UnknownName(String),
}

/// Reads a formula or a number. `lookup` gives the symbol that a name stands for.
pub fn parse(text: &str, lookup: &dyn Fn(&str) -> Option<Term>) -> Result<Term, ParseError> {
    let rest = text.trim_start();
    let mut parser = Parser { text, rest, lookup, bound: Vec::new(), depth: 0, floats: None };
    let term = parser.choice()?;
    if parser.rest.is_empty() { Ok(term) } else { Err(parser.expected("an operator")) }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    lookup: &'a dyn Fn(&str) -> Option<Term>,
    bound: Vec<&'a str>,
    depth: usize,
    /// Inside `float(...)` and `double(...)`, the type of numbers and operators.
    floats: Option<Type>,
}

type Parsed = Result<Term, ParseError>;

impl<'a> Parser<'a> {
    fn choice(&mut self) -> Parsed {
        self.depth += 1;
        if self.depth > DEEPEST_NESTING {
            return Err(self.expected("less nesting"));
        }
        let mut term = self.binary(0)?;
        if self.eat("?") {
            let then = self.choice()?;
            self.require(":")?;
            let otherwise = self.choice()?;
            let otherwise =
                if is_formula(then) { self.formula(otherwise)? } else { self.number(otherwise)? };
            term = self.formula(term)?.choose(then, otherwise);
        }
        self.depth -= 1;
        Ok(term)
    }

    fn binary(&mut self, level: usize) -> Parsed {
        let Some(operators) = LEVELS.get(level) else { return self.unary() };
        let mut left = self.binary(level + 1)?;
        while let Some(&operator) = operators.iter().find(|operator| self.eat(operator)) {
            let right = self.binary(level + 1)?;
            left = match operator {
                "||" => self.formula(left)? | self.formula(right)?,
                "&&" => self.formula(left)? & self.formula(right)?,
                _ if let Some(ty) = self.floats => {
                    float_syntax::binary(ty, operator, self.number(left)?, self.number(right)?)
                }
                _ => apply(operator, self.number(left)?, self.number(right)?),
            };
        }
        Ok(left)
    }

    fn unary(&mut self) -> Parsed {
        if self.eat("!") {
            let operand = self.primary()?;
            Ok(!self.formula(operand)?)
        } else if self.eat("-") {
            let operand = self.primary()?;
            let operand = self.number(operand)?;
            Ok(self.floats.map_or(-operand, |ty| float_syntax::negative(ty, operand)))
        } else {
            self.primary()
        }
    }

    fn primary(&mut self) -> Parsed {
        if self.eat("(") {
            return self.until(")");
        }
        if let Some((text, float)) = self.floats.and_then(|ty| float_syntax::literal(ty, self.rest))
        {
            self.eat(text);
            return Ok(float);
        }
        let word = self.word()?;
        match word {
            _ if word.starts_with(|c: char| c.is_ascii_digit()) => {
                decimal(word).map(Term::number).ok_or_else(|| self.expected("a decimal number"))
            }
            "true" | "false" => Ok(Term::truth(word == "true")),
            _ if self.eat("(") => self.call(word),
            _ if self.bound.contains(&word) => Ok(Term::bound(word)),
            _ => {
                let symbol = (self.lookup)(word).ok_or(ParseError::UnknownName(word.into()))?;
                if !symbol.is_array() {
                    return Ok(symbol);
                }
                self.require("[")?;
                Ok(symbol.cell(self.with_floats(None, |this| this.number_until("]"))?))
            }
        }
    }

    fn call(&mut self, function: &str) -> Parsed {
        if let Some((floats, operator)) = float_syntax::function(function, self.floats) {
            let operand = self.with_floats(floats, |this| this.until(")"))?;
            let Some(operator) = operator else { return Ok(operand) };
            return Ok(Term::float(operator, &[self.number(operand)?]));
        }
        let binary: fn(Term, Term) -> Term = match function {
            "forall" => return self.quantifier(),
            "floor" => return Ok(self.number_until(")")?.floor()),
            "pow2" => return Ok(self.number_until(")")?.power_of_two()),
            "div" => Term::quotient,
            "mod" => Term::modulo,
            "and" => |a, b| a.bitwise(BitOperator::And, b),
            "or" => |a, b| a.bitwise(BitOperator::Or, b),
            "xor" => |a, b| a.bitwise(BitOperator::Xor, b),
            _ => return Err(self.expected("a known function")),
        };
        Ok(binary(self.number_until(",")?, self.number_until(")")?))
    }

    fn with_floats(&mut self, floats: Option<Type>, read: fn(&mut Self) -> Parsed) -> Parsed {
        let outer = std::mem::replace(&mut self.floats, floats);
        let term = read(self);
        self.floats = outer;
        term
    }

    fn quantifier(&mut self) -> Parsed {
        let name = self.word()?;
        if self.bound.len() == MOST_NESTED_QUANTIFIERS {
            return Err(self.expected("fewer nested quantifiers"));
        }
        self.require(",")?;
        self.bound.push(name);
        let body = self.until(")")?;
        self.bound.pop();
        Ok(Term::for_all(Term::bound(name), self.formula(body)?))
    }

    fn until(&mut self, closer: &'static str) -> Parsed {
        let term = self.choice()?;
        self.require(closer)?;
        Ok(term)
    }

    fn number_until(&mut self, closer: &'static str) -> Parsed {
        let term = self.until(closer)?;
        self.number(term)
    }

    fn formula(&self, term: Term) -> Parsed {
        if is_formula(term) { Ok(term) } else { Err(self.expected("a formula to end")) }
    }

    fn number(&self, term: Term) -> Parsed {
        if is_formula(term) { Err(self.expected("a number to end")) } else { Ok(term) }
    }

    fn word(&mut self) -> Result<&'a str, ParseError> {
        let is_part = |c: char| c.is_alphanumeric() || "_$.@".contains(c);
        let length = self.rest.find(|c| !is_part(c)).unwrap_or(self.rest.len());
        let word = &self.rest[..length];
        if word.is_empty() {
            return Err(self.expected("a name or a number"));
        }
        self.eat(word);
        Ok(word)
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn require(&mut self, token: &'static str) -> Result<(), ParseError> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(token)) }
    }

    fn expected(&self, expected: &'static str) -> ParseError {
        let read = &self.text[..self.text.len() - self.rest.len()];
        ParseError::Syntax { expected, position: read.chars().count() + 1 }
    }
}

fn is_formula(term: Term) -> bool {
    term.sort() == Sort::Boolean
}

fn apply(operator: &str, left: Term, right: Term) -> Term {
    match operator {
        "==" => left.equals(right),
        "!=" => !left.equals(right),
        "<=" => left.at_most(right),
        ">=" => left.at_least(right),
        "<" => left.less_than(right),
        ">" => left.greater_than(right),
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        _ => left.over(right),
    }
}

/// Underscores may stand between the digits.
fn decimal(word: &str) -> Option<Rational> {
    let (whole, fraction) = word.split_once('.').unwrap_or((word, ""));
    let digits: Integer = format!("{whole}{fraction}").parse().ok()?;
    let places = fraction.chars().filter(char::is_ascii_digit).count();
    Some(Rational::from_parts_signed(digits, Integer::from(10).pow(places)))
}
