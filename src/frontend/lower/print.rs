//! `printf` and its kin. What they print is of no concern, but what they read has to be valid.

use super::call::Invocation;
use super::directive::{self, Amount, Conversion, Directive};
use super::format::nowhere;
use super::model::integer;
use super::variadic::Arguments;
use super::{Lowerer, Place, Value};
use crate::frontend::Shape;
use crate::frontend::flow::address::{Address, Linear};
use crate::frontend::flow::operation::Operation;
use crate::frontend::flow::{StepId, build};
use crate::frontend::tree::{BYTE, CType, FunctionId, Site};
use crate::program::{BinaryOperator, End, Expression, Hazard, LoopKind, Type};

/// What a function prints, with the index of that argument.
#[derive(Clone, Copy)]
enum Printed {
    Nothing,
    Byte(usize),
    String(usize),
    Format(usize),
}

/// The index of the stream that a function takes, and what it prints. `None` if it is no printer.
fn printer(name: &str) -> Option<(Option<usize>, Printed)> {
    Some(match name {
        "printf" | "vprintf" | "warn" | "warnx" | "vwarn" | "vwarnx" => (None, Printed::Format(0)),
        "fprintf" | "vfprintf" => (Some(0), Printed::Format(1)),
        "syslog" | "vsyslog" | "dprintf" | "vdprintf" => (None, Printed::Format(1)),
        _ if EXITING_PRINTERS.contains(&name) => (None, Printed::Format(1)),
        "puts" | "perror" => (None, Printed::String(0)),
        "fputs" => (Some(1), Printed::String(0)),
        "putchar" | "putchar_unlocked" => (None, Printed::Byte(0)),
        "fputc" | "putc" | "putc_unlocked" | "_IO_putc" => (Some(1), Printed::Byte(0)),
        "fclose" => (Some(0), Printed::Nothing),
        "fflush" => (None, Printed::Nothing),
        _ => return None,
    })
}

const EXITING_PRINTERS: [&str; 4] = ["err", "errx", "verr", "verrx"];

/// Whether the text may be null, as in `err(1, NULL)`.
fn takes_null(name: &str) -> bool {
    name == "perror" || name.contains("warn") || EXITING_PRINTERS.contains(&name)
}

pub fn is_printer(name: &str) -> bool {
    printer(name).is_some()
}

impl Lowerer<'_> {
    /// `None` if the name is no printer's.
    pub(super) fn print(&mut self, name: &str, invocation: &Invocation) -> Option<Value> {
        let (stream, printed) = printer(name)?;
        if let Some(stream @ Value::Address(_)) =
            stream.and_then(|index| invocation.arguments.get(index))
        {
            let is_set = self.test(stream.clone());
            self.flow.require(is_set, End::Undefined(Hazard::InvalidPointer, self.flow.position));
        }
        if let Printed::String(index) | Printed::Format(index) = printed
            && !self.is_known_string(invocation, index)
        {
            self.read_string(invocation, index, None, takes_null(name));
        }
        if invocation.is_used && invocation.call.signature.result != CType::Void {
            return Some(self.result_of_printing(name, printed, invocation));
        }
        if let Printed::Format(index) = printed {
            self.read_arguments(name, invocation, index);
        }
        Some(if EXITING_PRINTERS.contains(&name) { self.exit_normally() } else { Value::Void })
    }

    /// Stops a run that would use the result of output which is bound to fail.
    pub(super) fn require_output(&mut self, id: FunctionId, invocation: &Invocation) {
        let function = &self.unit[id];
        if invocation.is_used
            && function.body.iter().all(|body| body.is_built_in)
            && let Some((model, index)) = function.output()
            && self.unit.models.contains_key(model)
            && let Some(target) = invocation.arguments.get(index)
        {
            self.call_model(model, vec![target.clone()]);
        }
    }

    /// A known string need not be read to be printed. The first release did read it, and its
    /// certificates name the loop.
    fn is_known_string(&self, invocation: &Invocation, index: usize) -> bool {
        self.options.shape == Shape::Current && self.known_string(invocation, index).is_some()
    }

    fn result_of_printing(&mut self, name: &str, printed: Printed, call: &Invocation) -> Value {
        self.assume_if_reached("Output never fails.");
        let result = &call.call.signature.result;
        let value = match (printed, name) {
            (Printed::Format(index), _) if name.ends_with("printf") => {
                return self.format(name, call, index, nowhere());
            }
            (Printed::Byte(index), _) if index < call.arguments.len() => {
                let byte = self.argument_as(call, index, &CType::BYTE);
                return self.convert(byte, &CType::BYTE, result);
            }
            (Printed::String(index), "puts") => {
                let text = self
                    .next_argument(&mut Arguments::Written(call, index), &CType::CHAR.pointer());
                self.call_model("length_of_line", vec![text])
            }
            (Printed::String(_), "fputs") => integer(1),
            (Printed::Nothing, _) => integer(0),
            _ => return self.give_up(format!("the result of `{name}`")),
        };
        let value = build::convert(self.number_type(&CType::INT), value.number(Type::INT));
        self.convert(Value::Number(value), &CType::INT, result)
    }

    fn read_arguments(&mut self, name: &str, invocation: &Invocation, format: usize) {
        let Some(rest) = invocation.call.arguments.get(format + 1..) else { return };
        let Some(text) = self.known_string(invocation, format) else {
            if rest.iter().any(|term| term.ty.is_pointer() && self.unit.string(term).is_none()) {
                self.give_up(format!("`{name}` of a pointer, with a format that is no literal"));
            } else if rest.is_empty() && self.options.checked.mention_memory_errors() {
                self.refuse_conversions(name, invocation.arguments[format].clone().address());
            }
            return;
        };
        let Some(directives) = directive::of_printf(&text) else {
            return self.flow.give_up(format!("`{name}` with a malformed format"));
        };
        // glibc prints a null string as `(null)`, but gcc turns these calls into `puts` and `fputs`.
        let may_be_null = !matches!((name, &text[..]), ("printf", b"%s\n") | ("fprintf", b"%s"));
        let mut arguments = self.open_arguments(invocation, format + 1, name.starts_with('v'));
        for directive in &directives {
            if let Directive::Conversion(conversion) = directive
                && self.read_argument(conversion, &mut arguments, may_be_null).is_none()
            {
                self.refuse_conversion(name, conversion);
            }
        }
        if matches!(arguments, Arguments::Written(_, used) if used > invocation.arguments.len()) {
            self.give_up(format!("`{name}` with too few arguments"));
        }
    }

    /// `None` for a conversion that writes through its argument, or is not understood.
    fn read_argument(
        &mut self,
        conversion: &Conversion,
        arguments: &mut Arguments,
        may_be_null: bool,
    ) -> Option<()> {
        if conversion.width == Amount::Given {
            self.skip_argument(arguments);
        }
        let limit = match conversion.precision {
            Amount::None => None,
            Amount::Fixed(bytes) => Some(build::constant(build::unsigned(64), bytes.into())),
            // A negative one becomes huge, and so is no limit, as C says.
            Amount::Given => {
                let precision = match arguments {
                    Arguments::Written(call, next) if *next < call.arguments.len() => {
                        let precision = self.argument_as(call, *next, &CType::INT);
                        self.skip_argument(arguments);
                        precision
                    }
                    _ => self.next_argument(arguments, &CType::INT),
                };
                Some(build::convert(build::unsigned(64), precision.number(Type::INT)))
            }
        };
        match (conversion.letter, &mut *arguments) {
            (b'%' | b'm', _) => return Some(()),
            (b's', _) if !conversion.modifier.is_empty() => return None,
            (b's', Arguments::Written(call, next)) => {
                self.read_string(call, *next, limit, may_be_null)
            }
            (b's', Arguments::Listed(cursor)) => {
                let text = self.next_listed(cursor, &CType::CHAR.pointer()).address();
                self.read_string_at(text, limit, may_be_null);
                return Some(());
            }
            (letter, _) if b"diouxXbBeEfFgGaAcp".contains(&letter) => {}
            _ => return None,
        }
        self.skip_argument(arguments);
        Some(())
    }

    /// In `printf(text)`, a `%s` or a `%n` would follow an argument that is not there.
    fn refuse_conversions(&mut self, name: &str, format: Address) {
        let construct = format!("`{name}` of a lone string that is no literal and has a `%`");
        let end = self.flow.fresh();
        if takes_null(name) {
            let is_set = self.test(Value::Address(format.clone()));
            self.flow.continue_if(is_set, end);
        }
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
        self.read_string_at(text, limit, may_be_null);
    }

    fn read_string_at(&mut self, text: Address, limit: Option<Expression>, may_be_null: bool) {
        let end = self.flow.fresh();
        if may_be_null {
            let is_set = self.test(Value::Address(text.clone()));
            self.flow.continue_if(is_set, end);
        }
        let is_terminated = self.temporary_number(Type::INT);
        self.flow.operate(Operation::IsTerminated(is_terminated, text.clone()));
        self.flow.continue_if(build::not(self.flow.value(is_terminated)), end);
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
            self.flow
                .continue_if(self.flow.compare(BinaryOperator::Less, index.clone(), limit), end);
        }
        let place = Place::Memory(text.moved(&Linear::scaled(index.clone(), BYTE, None)));
        let character = self.read(&place, &CType::CHAR).number(Type::INT);
        self.flow.continue_if(character.clone(), end);
        visit(self, character);
        self.flow.assign(counter, build::with_constant(BinaryOperator::Add, index, 1));
        self.flow.jump(head);
    }
}
