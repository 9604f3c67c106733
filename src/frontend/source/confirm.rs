//! Has gcc confirm the layouts that attributes, pragmas and bit-fields shape.
//!
//! gcc gets the program as it was written, with each such definition wrapped in static assertions:
//!
//! ```c
//! typeof(*(sizeof(struct s { char a; int b; } __attribute__((packed))),
//!          sizeof(struct { _Static_assert(sizeof(struct s) == 5, ""); }), (struct s *)0)) v;
//! ```
//!
//! No constant expression tells where a bit-field is. So for each, gcc also compiles an object in
//! which only that field's bits are set, and the bytes are read from its assembly.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::gcc::Outcome;
use super::token::{Kind, Token, after_parentheses, text_at, tokenize};
use super::{Problem, Source, cbmc};
use crate::program::FileId;

/// What the front end believes of a type.
pub struct Claim {
    pub subject: Subject,
    /// The offsets of its definition or declaration in [`Source::text`].
    pub span: Range<usize>,
    pub is_in_function: bool,
    pub facts: Vec<Fact>,
}

pub enum Subject {
    /// A struct, a union or an enumeration, with its tag.
    Definition(Option<String>),
    /// A typedef or a variable.
    Declared(String),
}

/// Sizes, alignments and offsets are in bytes.
pub enum Fact {
    Size(i128),
    Alignment(i128),
    IsSigned(bool),
    Offset(String, i128),
    BitField(String, Range<i128>),
}

/// The program's tokens, with what is put between them.
#[derive(Default)]
struct Questionnaire {
    /// By the index of the token that follows.
    insertions: FxHashMap<usize, String>,
    /// For each object that shows a bit-field: the claim, and the bits that should be set.
    samples: Vec<(usize, Range<i128>)>,
}

impl Source {
    pub fn is_accepted_by_gcc(&self) -> bool {
        // A built-in source has no file that gcc could be given.
        !self.files.is_empty()
            && *self.is_accepted.get_or_init(|| {
                let text = Questionnaire::default().text(&self.tokens_for_gcc());
                let outcome = self.compiler.run(&["-fsyntax-only", "-x", "cpp-output"], &text);
                matches!(outcome, Ok(Outcome::Output(_)))
            })
    }

    fn tokens_for_gcc(&self) -> Vec<Token<'_>> {
        let mut tokens = tokenize(&self.preprocessed, FileId(0));
        cbmc::translate(&mut tokens);
        tokens
    }

    pub fn confirm(&self, claims: &[Claim]) -> Result<(), Problem> {
        if claims.is_empty() {
            return Ok(());
        }
        let tokens = self.tokens_for_gcc();
        let index = |offset| self.origins[self.token_at(offset)].index as usize;
        let mut questions = Questionnaire::default();
        for (number, claim) in claims.iter().enumerate() {
            questions.ask(
                &tokens,
                index(claim.span.start)..index(claim.span.end - 1) + 1,
                number,
                claim,
            );
        }
        let doubt = |number: usize, reason: &str| {
            let position = self.position(claims[number.min(claims.len() - 1)].span.start);
            Err(Problem::unsupported(position, format!("a layout that gcc {reason}")))
        };
        let mode = [questions.mode(), &["-x", "cpp-output"]].concat();
        match self.compiler.run(&mode, &questions.text(&tokens)) {
            Ok(Outcome::Output(assembly)) => {
                let found = set_bits(&assembly);
                let mut samples = questions.samples.iter().enumerate();
                let wrong = samples.find(|(sample, (_, bits))| found.get(sample) != Some(bits));
                wrong.map_or(Ok(()), |(_, (number, _))| doubt(*number, "does not confirm"))
            }
            Ok(Outcome::Rejected(message)) => match failed_claim(&message) {
                Some(number) => doubt(number, "does not confirm"),
                None => doubt(0, "cannot confirm, as it rejects the file,"),
            },
            _ => doubt(0, "could not be run to confirm"),
        }
    }
}

impl Questionnaire {
    fn insert(&mut self, before: usize, text: &str) {
        *self.insertions.entry(before).or_default() += text;
    }

    fn ask(&mut self, tokens: &[Token], mut place: Range<usize>, number: usize, claim: &Claim) {
        let ty = match &claim.subject {
            Subject::Declared(name) => format!("__typeof__({})", renamed(name)),
            Subject::Definition(Some(tag)) => {
                format!("{} {}", tokens[place.start].text, renamed(tag))
            }
            Subject::Definition(None) => {
                let brace = place.clone().find(|&index| tokens[index].text == "{");
                self.insert(brace.unwrap_or(place.end), &format!(" __farreach_type{number} "));
                format!("{} __farreach_type{number}", tokens[place.start].text)
            }
        };
        let (mut assertions, mut samples) = (String::new(), String::new());
        for fact in &claim.facts {
            let condition = match fact {
                Fact::Size(bytes) => format!("sizeof({ty}) == {bytes}"),
                Fact::Alignment(bytes) => format!("_Alignof({ty}) == {bytes}"),
                Fact::IsSigned(is_signed) => format!("(({ty})-1 < 0) == {}", u8::from(*is_signed)),
                Fact::Offset(name, bytes) => {
                    format!("__builtin_offsetof({ty}, {}) == {bytes}", renamed(name))
                }
                Fact::BitField(name, bits) => {
                    let name = renamed(name);
                    let label = format!("__farreach_sample{}", self.samples.len());
                    samples += &format!(
                        "static {ty} {label} __asm__(\"{label}\") __attribute__((used)) = {{.{name} = -1}};\n"
                    );
                    self.samples.push((number, bits.clone()));
                    continue;
                }
            };
            assertions += &format!("_Static_assert({condition}, \"claim {number}\");\n");
        }
        if let Subject::Declared(_) = claim.subject {
            return self.insert(place.end, &assertions);
        }
        while text_at(tokens, place.end).starts_with("__attribute") {
            place.end = after_parentheses(tokens, place.end + 1).unwrap_or(tokens.len());
        }
        let mut local_samples = String::new();
        if claim.is_in_function && !samples.is_empty() {
            // gcc drops the statics of code that is never run, but not those of a used function.
            local_samples = format!(
                "({{ __attribute__((used)) void __farreach_samples() {{ {samples} }} }}), "
            );
        } else {
            self.insert(tokens.len(), &samples);
        }
        self.insert(place.start, " __typeof__(*(sizeof(");
        self.insert(
            place.end,
            &format!("), sizeof(struct {{ {assertions} }}), {local_samples}({ty} *)0)) "),
        );
    }

    /// The least work that answers the questions.
    fn mode(&self) -> &'static [&'static str] {
        match self.samples.is_empty() {
            true => &["-fsyntax-only"],
            // With no `main`, this compiles none of the program's functions.
            false => &["-S", "-o", "-", "-O1", "-fwhole-program"],
        }
    }

    fn text(&self, tokens: &[Token]) -> String {
        let inserted = |index| self.insertions.get(&index).map_or("", String::as_str);
        let mut text = String::new();
        for (index, token) in tokens.iter().enumerate() {
            text += inserted(index);
            match token.kind {
                Kind::Directive if token.is_pragma() => text += &format!("\n{}\n", token.text),
                Kind::Directive => {}
                _ => {
                    text += if token.is_spaced { "\n" } else { "" };
                    text += renamed(token.text);
                }
            }
        }
        text + "\n" + inserted(tokens.len())
    }
}

/// gcc must not find a `main`: see [`Questionnaire::mode`].
fn renamed(word: &str) -> &str {
    if word == "main" { "__farreach_main" } else { word }
}

fn failed_claim(message: &str) -> Option<usize> {
    let (_, rest) = message.split_once("static assertion failed: \"claim ")?;
    rest.split_once('"')?.0.parse().ok()
}

/// For each sample in gcc's assembly, from the first bit that is set to past the last.
fn set_bits(assembly: &str) -> FxHashMap<usize, Range<i128>> {
    let mut found: FxHashMap<usize, Range<i128>> = FxHashMap::default();
    let (mut sample, mut offset) = (None, 0);
    for line in assembly.lines() {
        let (directive, operand) = line.trim().split_once('\t').unwrap_or((line, ""));
        let bits = match (directive, operand.parse::<i128>()) {
            (".zero", Ok(bytes)) => {
                offset += 8 * bytes;
                continue;
            }
            (".byte", Ok(_)) => 8,
            (".value", Ok(_)) => 16,
            (".long", Ok(_)) => 32,
            (".quad", Ok(_)) => 64,
            _ => {
                let label =
                    line.strip_prefix("__farreach_sample").and_then(|rest| rest.strip_suffix(':'));
                (sample, offset) = (label.and_then(|number| number.parse().ok()), 0);
                continue;
            }
        };
        let value = operand.parse::<i128>().unwrap_or_default();
        for bit in (0..bits).filter(|bit| value >> bit & 1 == 1).map(|bit| offset + bit) {
            sample
                .into_iter()
                .for_each(|sample| found.entry(sample).or_insert(bit..bit).end = bit + 1);
        }
        offset += bits;
    }
    found
}
