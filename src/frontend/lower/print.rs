//! `printf` and its kin. What they print is of no concern, but what they read has to be valid.

use super::call::Invocation;
use super::{Lowerer, Place, Value};
use crate::frontend::Shape;
use crate::frontend::flow::address::{Address, Linear};
use crate::frontend::flow::operation::Operation;
use crate::frontend::flow::{StepId, build};
use crate::frontend::tree::{BYTE, CType, Site, Term, TermKind};
use crate::program::{BinaryOperator, End, Expression, Hazard, LoopKind, Type};

pub const PRINTERS: [&str; 10] = [
    "printf", "fprintf", "puts", "fputs", "putchar", "fputc", "putc", "perror", "fflush", "fclose",
];

/// What a format does with an argument.
enum Use {
    Value,
    /// It limits the bytes that are read of the string that follows.
    Precision,
    /// With the precision, if the format holds it.
    String(Option<i128>),
}

impl Lowerer<'_> {
    pub(super) fn print(&mut self, name: &str, invocation: &Invocation) -> Value {
        if invocation.is_used {
            return self.give_up(format!("the result of `{name}`"));
        }
        let (stream, text) = match name {
            "printf" | "puts" | "perror" => (None, Some(0)),
            "fprintf" => (Some(0), Some(1)),
            "fputs" => (Some(1), Some(0)),
            "fputc" | "putc" => (Some(1), None),
            "fclose" => (Some(0), None),
            _ => (None, None),
        };
        if let Some(stream @ Value::Address(_)) =
            stream.and_then(|index| invocation.arguments.get(index))
        {
            let is_set = self.test(stream.clone());
            self.flow.require(is_set, End::Undefined(Hazard::InvalidPointer, self.flow.position));
        }
        if let Some(index) = text {
            self.read_string(invocation, index, None, name == "perror");
            if name.ends_with("printf") {
                self.read_arguments(name, invocation, index);
            }
        }
        Value::Void
    }

    fn literal(&self, pointer: &Term) -> Option<Vec<u8>> {
        let code =
            |term: &Term| if let TermKind::Integer(code) = term.kind { code as u8 } else { 0 };
        let characters = self.unit.string(pointer)?.iter().map(|(_, term)| code(term));
        Some(characters.take_while(|&code| code != 0).collect())
    }

    fn read_arguments(&mut self, name: &str, invocation: &Invocation, format: usize) {
        let Some((written, rest)) =
            invocation.call.arguments.get(format..).and_then(<[_]>::split_first)
        else {
            return;
        };
        let Some(text) = self.literal(written) else {
            if rest.iter().any(|term| term.ty.is_pointer() && self.unit.string(term).is_none()) {
                self.give_up(format!("`{name}` of a pointer, with a format that is no literal"));
            } else if rest.is_empty() && self.options.checked.mention_memory_errors() {
                self.refuse_conversions(name, invocation.arguments[format].clone().address());
            }
            return;
        };
        let Some(uses) = uses(&text).filter(|uses| uses.len() <= rest.len()) else {
            return self
                .flow
                .give_up(format!("`{name}` with `%n`, `%ls`, `$` or too few arguments"));
        };
        // glibc prints a null string as `(null)`, but gcc turns these calls into `puts` and `fputs`.
        let may_be_null = !matches!((name, &text[..]), ("printf", b"%s\n") | ("fprintf", b"%s"));
        let mut given = None;
        for (index, used) in (format + 1..).zip(uses) {
            match used {
                Use::Value => {}
                Use::Precision => {
                    let precision = self.argument_as(invocation, index, &CType::INT);
                    // A negative one becomes huge, and so is no limit, as C says.
                    given = Some(build::convert(build::unsigned(64), precision.number(Type::INT)));
                }
                Use::String(fixed) => {
                    let fixed = fixed.map(|bytes| build::constant(build::unsigned(64), bytes));
                    self.read_string(invocation, index, given.take().or(fixed), may_be_null);
                }
            }
        }
    }

    /// In `printf(text)`, a `%s` or a `%n` would follow an argument that is not there.
    fn refuse_conversions(&mut self, name: &str, format: Address) {
        let construct = format!("`{name}` of a lone string that is no literal and has a `%`");
        let end = self.flow.fresh();
        self.scan(format, None, end, |this, character| {
            let is_plain = build::with_constant(BinaryOperator::NotEqual, character, b'%'.into());
            this.flow.require(is_plain, this.flow.unsupported(construct));
        });
        self.flow.current = end;
    }

    /// Reads an argument up to its zero or a limit. A literal needs no reading.
    pub(super) fn read_string(
        &mut self,
        invocation: &Invocation,
        index: usize,
        limit: Option<Expression>,
        may_be_null: bool,
    ) {
        let text = match (invocation.call.arguments.get(index), invocation.arguments.get(index)) {
            _ if self.options.shape == Shape::FirstReleaseForTrue => return,
            (Some(term), _) if self.unit.string(term).is_some() => return,
            (Some(term), Some(Value::Address(text))) if term.ty.is_pointer() => text.clone(),
            _ => return self.flow.give_up("printing a string that is no pointer"),
        };
        let end = self.flow.fresh();
        if may_be_null {
            let is_set = self.test(Value::Address(text.clone()));
            self.continue_if(is_set, end);
        }
        let is_terminated = self.temporary_number(Type::INT);
        self.flow.operate(Operation::IsTerminated(is_terminated, text.clone()));
        self.continue_if(build::not(self.flow.value(is_terminated)), end);
        self.scan(text, limit, end, |_, _| {});
        self.flow.current = end;
    }

    fn scan(
        &mut self,
        text: Address,
        limit: Option<Expression>,
        end: StepId,
        visit: impl FnOnce(&mut Self, Expression),
    ) {
        let (counter, head) = (self.temporary_number(self.flow.offset_type()), self.flow.fresh());
        let index = self.flow.value(counter);
        self.flow.clear(counter);
        self.head(head, LoopKind::Synthetic, Site { position: self.flow.position, scope: None });
        if let Some(limit) = limit {
            self.continue_if(self.flow.compare(BinaryOperator::Less, index.clone(), limit), end);
        }
        let place = Place::Memory(text.moved(&Linear::scaled(index.clone(), BYTE, None)));
        let character = self.read(&place, &CType::CHAR).number(Type::INT);
        self.continue_if(character.clone(), end);
        visit(self, character);
        self.flow.assign(counter, build::with_constant(BinaryOperator::Add, index, 1));
        self.flow.jump(head);
    }

    fn continue_if(&mut self, condition: Expression, otherwise: StepId) {
        let next = self.flow.fresh();
        self.flow.branch(condition, next, otherwise);
        self.flow.current = next;
    }
}

/// What a format does with each argument; `None` if it writes through one, or is not understood.
fn uses(format: &[u8]) -> Option<Vec<Use>> {
    let (mut uses, mut rest) = (Vec::new(), format);
    while let Some(start) = rest.iter().position(|&letter| letter == b'%') {
        rest = &rest[start + 1..];
        let length =
            rest.iter().position(|letter| !b"0123456789.*#+-' IhlLqjzZt".contains(letter))?;
        let (options, conversion) = (std::str::from_utf8(&rest[..length]).ok()?, rest[length]);
        rest = &rest[length + 1..];
        let (width, precision) =
            options.split_once('.').map_or((options, None), |(width, rest)| (width, Some(rest)));
        uses.extend(width.contains('*').then_some(Use::Value));
        let is_given = precision.is_some_and(|precision| precision.contains('*'));
        uses.extend(is_given.then_some(if conversion == b's' {
            Use::Precision
        } else {
            Use::Value
        }));
        match (conversion, precision) {
            (b'%' | b'm', _) => {}
            (b's', _) if options.contains(char::is_alphabetic) => return None,
            (b's', Some("")) => uses.push(Use::String(Some(0))),
            (b's', Some(digits)) if !is_given => uses.push(Use::String(Some(digits.parse().ok()?))),
            (b's', _) => uses.push(Use::String(None)),
            _ if b"diouxXbBeEfFgGaAcp".contains(&conversion) => uses.push(Use::Value),
            _ => return None,
        }
    }
    Some(uses)
}
