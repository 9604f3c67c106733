//! `scanf` and its kin, whose format becomes calls of the models in `scanf.c`. The first directive
//! that does not match ends the call.

use super::call::Invocation;
use super::directive::{self, Amount, Conversion, Directive};
use super::format::base;
use super::model::integer;
use super::variadic::Arguments;
use super::{Lowerer, Value};
use crate::frontend::flow::operation::Operation;
use crate::frontend::flow::{StepId, build};
use crate::frontend::tree::CType;
use crate::program::{BinaryOperator, Type, VariableId};

/// A call that is being lowered.
struct Scan<'c> {
    /// A stream, or the address of a pointer into a string.
    source: Value,
    /// The start of that string.
    text: Option<Value>,
    arguments: Arguments<'c>,
    /// The items that have been assigned so far.
    count: i128,
    result: VariableId,
    end: StepId,
}

fn is_space(directive: &Directive) -> bool {
    matches!(directive, Directive::Byte(b' ' | b'\t'..=b'\r'))
}

/// Whether it starts by skipping white space.
fn skips_space(directive: &Directive) -> bool {
    is_space(directive)
        || matches!(directive, Directive::Conversion(it) if !b"c[n".contains(&it.letter))
}

impl Lowerer<'_> {
    /// `None` if the name is not that of such a function.
    pub(super) fn scan_input(&mut self, name: &str, invocation: &Invocation) -> Option<Value> {
        let (family, pointer) = (name.strip_prefix('v').unwrap_or(name), CType::Void.pointer());
        let (first, format) = match (family, invocation.arguments.len()) {
            ("scanf", 1..) => (self.call_model("scan_standard_input", Vec::new()), 0),
            ("fscanf" | "sscanf", 2..) => (self.argument_as(invocation, 0, &pointer), 1),
            _ => return None,
        };
        let text = self.known_string(invocation, format);
        let Some(directives) = text.as_deref().and_then(directive::of_scanf) else {
            return Some(self.give_up(format!("`{name}` with a format that is no valid literal")));
        };
        let cursor = (family == "sscanf").then(|| self.temporary_object(&pointer));
        if let Some(cursor) = &cursor {
            self.read_string(invocation, 0, None, false);
            self.create(cursor, &pointer, true, true);
            self.write(cursor, &pointer, first.clone());
        }
        let mut scan = Scan {
            source: cursor.as_ref().map_or(first.clone(), |it| self.read(it, &CType::Void)),
            text: cursor.is_some().then_some(first),
            arguments: self.open_arguments(invocation, format + 1, name != family),
            count: 0,
            result: self.temporary_number(Type::INT),
            end: self.flow.fresh(),
        };
        for (index, directive) in directives.iter().enumerate() {
            match directive {
                _ if is_space(directive) && directives.get(index + 1).is_some_and(skips_space) => {}
                _ if is_space(directive) => self.attempt(&scan, "scan_space", &[]),
                &Directive::Byte(byte) => {
                    self.attempt(&scan, "scan_literal", &[integer(byte.into())])
                }
                Directive::Conversion(conversion) => {
                    if self.scan_item(&mut scan, conversion).is_none() {
                        self.refuse_conversion(name, conversion);
                    }
                }
            }
        }
        self.flow.assign(scan.result, build::constant(Type::INT, scan.count));
        self.flow.join(scan.end);
        if let Some(object) = cursor.and_then(|cursor| cursor.object()) {
            self.flow.operate(Operation::Destroy(object));
        }
        let result = build::convert(self.number_type(&CType::INT), self.flow.value(scan.result));
        Some(self.convert(Value::Number(result), &CType::INT, &invocation.call.signature.result))
    }

    /// Ends the call unless a directive matches. Only a call that has assigned nothing gives `EOF`.
    fn attempt(&mut self, scan: &Scan, model: &str, rest: &[Value]) {
        let source = [scan.source.clone(), integer(scan.text.is_some().into())];
        let outcome = self.call_model(model, [&source, rest].concat()).number(Type::INT);
        let matched =
            self.flow.fork(build::with_constant(BinaryOperator::NotEqual, outcome.clone(), 1));
        let count = build::constant(Type::INT, scan.count);
        self.flow.assign(scan.result, if scan.count == 0 { outcome } else { count });
        self.flow.jump(scan.end);
        self.flow.current = matched;
    }

    /// `None` for a conversion that has no model.
    fn scan_item(&mut self, scan: &mut Scan, conversion: &Conversion) -> Option<()> {
        let &Conversion { letter, modifier, .. } = conversion;
        let width = match (conversion.width, conversion.precision) {
            (Amount::None, Amount::None) => (letter == b'c').into(),
            (Amount::Fixed(width @ 1..), Amount::None) => width.into(),
            _ => return None,
        };
        if letter == b'%' {
            self.attempt(scan, "scan_space", &[]);
            self.attempt(scan, "scan_literal", &[integer(b'%'.into())]);
            return Some(());
        }
        let is_stored = conversion.flags.is_empty();
        let target = match is_stored {
            true => self.next_argument(&mut scan.arguments, &CType::Void.pointer()),
            false => Value::Void,
        };
        let size = |bytes: u8| integer(if is_stored { bytes.into() } else { 0 });
        let integer_size = conversion.integer(true, self.options.data_model)?.width / 8;
        let field = [integer(width), target.clone(), integer(is_stored.into())];
        match (letter, modifier) {
            (b'n', _) => {
                let arguments =
                    vec![scan.source.clone(), scan.text.clone()?, target, size(integer_size)];
                self.call_model("scan_position", arguments);
                return Some(());
            }
            (b'c', b"") => self.attempt(scan, "scan_characters", &field),
            (b's', b"") => self.attempt(scan, "scan_word", &field),
            (b'[', b"") => {
                let word =
                    |bits: &[bool]| bits.iter().rfold(0, |word, &bit| word * 2 + i128::from(bit));
                let set: Vec<Value> =
                    conversion.accepted().chunks(64).map(word).map(integer).collect();
                self.attempt(scan, "scan_set", &[&field[..], &set].concat());
            }
            (b'd' | b'i' | b'u' | b'o' | b'x' | b'X', _) => {
                // `%i` goes by the prefix, as base 0 does in `strtol`.
                let [base, is_signed] = [base(letter).unwrap_or(0), b"di".contains(&letter).into()];
                let rest =
                    [integer(width), target, size(integer_size), integer(base), integer(is_signed)];
                self.attempt(scan, "scan_integer", &rest);
            }
            (b'f' | b'e' | b'g' | b'E' | b'G', b"" | b"l") if width == 0 => {
                self.attempt(
                    scan,
                    "scan_real",
                    &[target, size(if modifier == b"l" { 8 } else { 4 })],
                );
            }
            _ => return None,
        }
        scan.count += i128::from(is_stored);
        Some(())
    }
}
