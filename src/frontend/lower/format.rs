//! `snprintf` and its kin, whose format becomes calls of the models in `printf.c`.
//!
//! ```c
//! snprintf(to, 8, "#%d", n);   // format_end(to, 8, format_signed(to, 8, format_byte(to, 8, 0, '#'), ..., n))
//! ```

use super::call::Invocation;
use super::directive::{self, Amount, Conversion, Directive};
use super::model::integer;
use super::variadic::Arguments;
use super::{Lowerer, Place, Value};
use crate::frontend::flow::address::Address;
use crate::frontend::tree::CType;

/// In the order of their bits in `printf.c`. The bit after them asks for capital letters.
const FLAGS: &[u8] = b"-0+ #";

/// Where a text goes: an address, and the bytes that there is room for.
pub type Target = [Value; 2];

/// For a text of which only the length matters.
pub fn nowhere() -> Target {
    [Value::Address(Address::NULL), integer(0)]
}

/// The room of a target that has no size given. The length of a text has to fit in an `int`.
fn unlimited() -> Value {
    integer(i32::MAX.into())
}

impl Lowerer<'_> {
    /// `None` if the name is not that of such a function.
    pub(super) fn print_to_string(&mut self, name: &str, invocation: &Invocation) -> Option<Value> {
        let size_type = CType::size_type(self.options.data_model);
        let (size, format) = match (name, invocation.arguments.len()) {
            ("sprintf", 2..) | ("vsprintf", 3) => (unlimited(), 1),
            ("snprintf", 3..) | ("vsnprintf", 4) => {
                let size = self.argument_as(invocation, 1, &size_type);
                (self.copy_unless_known(size, &size_type), 2)
            }
            ("asprintf", 2..) | ("vasprintf", 3) => {
                return Some(self.print_to_block(name, invocation));
            }
            _ => return None,
        };
        let to = self.argument_as(invocation, 0, &CType::CHAR.pointer());
        Some(self.format(name, invocation, format, [to, size]))
    }

    /// The text is measured first. A `va_list` is then moved back to where it was.
    fn print_to_block(&mut self, name: &str, invocation: &Invocation) -> Value {
        let (pointer, result) = (CType::CHAR.pointer(), &invocation.call.signature.result);
        let start = match self.open_arguments(invocation, 2, name.starts_with('v')) {
            Arguments::Listed(cursor) => {
                let slot = self.read(&cursor, &pointer);
                Some((self.copy(slot, &pointer), cursor))
            }
            Arguments::Written(..) => None,
        };
        let length = self.format(name, invocation, 1, nowhere());
        start.into_iter().for_each(|(slot, cursor)| self.write(&cursor, &pointer, slot));
        let length = self.convert(length, result, &CType::INT);
        let block = self.call_model("format_block", vec![length]);
        let length = self.format(name, invocation, 1, [block.clone(), unlimited()]);
        self.write(&Place::Memory(invocation.arguments[0].clone().address()), &pointer, block);
        length
    }

    fn copy_unless_known(&mut self, value: Value, ty: &CType) -> Value {
        self.known_number(&value).map(integer).unwrap_or_else(|| self.copy(value, ty))
    }

    /// Gives the call's result: the length of the whole text.
    pub(super) fn format(
        &mut self,
        name: &str,
        invocation: &Invocation,
        format: usize,
        target: Target,
    ) -> Value {
        let Some(text) = self.known_string(invocation, format) else {
            return self.give_up(format!("`{name}` with a format that is no literal"));
        };
        let Some(directives) = directive::of_printf(&text) else {
            return self.give_up(format!("`{name}` with a malformed format"));
        };
        let mut arguments = self.open_arguments(invocation, format + 1, name.starts_with('v'));
        let mut length = integer(0);
        for directive in &directives {
            let (model, rest) = match directive {
                &Directive::Byte(byte) => ("format_byte", vec![integer(byte.into())]),
                Directive::Conversion(conversion) => {
                    match self.converter(conversion, &mut arguments) {
                        Some(call) => call,
                        None => return self.refuse_conversion(name, conversion),
                    }
                }
            };
            length = self.call_model(model, [&target[..], &[length], &rest].concat());
        }
        let length = self.call_model("format_end", [&target[..], &[length]].concat());
        let length = self.convert(length, &CType::size_type(self.options.data_model), &CType::INT);
        self.convert(length, &CType::INT, &invocation.call.signature.result)
    }

    pub(super) fn refuse_conversion(&mut self, name: &str, conversion: &Conversion) -> Value {
        let (modifier, letter) = (conversion.modifier.escape_ascii(), conversion.letter);
        self.give_up(format!("`{name}` with `%{modifier}{}`", letter.escape_ascii()))
    }

    /// The model for a conversion, and its arguments after the length.
    fn converter(
        &mut self,
        conversion: &Conversion,
        arguments: &mut Arguments,
    ) -> Option<(&'static str, Vec<Value>)> {
        let &Conversion { letter, modifier, .. } = conversion;
        let mut amount = |amount, default| match amount {
            Amount::None => integer(default),
            Amount::Fixed(amount) => integer(amount.into()),
            Amount::Given => self.next_argument(arguments, &CType::INT),
        };
        let (width, precision) = (amount(conversion.width, 0), amount(conversion.precision, -1));
        let is_signed = matches!(letter, b'd' | b'i');
        let has_sign = is_signed || letter == b'f';
        let applies =
            |flag: &u8| conversion.flags.contains(flag) && (has_sign || !b"+ ".contains(flag));
        let bits = FLAGS.iter().map(applies).chain([letter == b'X']);
        let flags = integer(bits.rev().fold(0, |flags, is_set| flags * 2 + i128::from(is_set)));
        let (model, mut rest) = match (letter, modifier) {
            (b'%', _) => return Some(("format_byte", vec![integer(b'%'.into())])),
            (b'c', b"") => {
                let letter = self.next_argument(arguments, &CType::INT);
                return Some(("format_character", vec![flags, width, letter]));
            }
            (b's', b"") => {
                ("format_string", vec![self.next_argument(arguments, &CType::CHAR.pointer())])
            }
            (b'f', b"" | b"l") => {
                ("format_real", vec![self.next_argument(arguments, &CType::Double)])
            }
            (b'e' | b'E' | b'g' | b'G', b"" | b"l") | (b'p', b"") => {
                self.skip_argument(arguments);
                (if letter == b'p' { "format_pointer" } else { "format_exponential" }, Vec::new())
            }
            (b'd' | b'i' | b'u' | b'o' | b'x' | b'X', _) => {
                let ty = conversion.integer(is_signed, self.options.data_model)?;
                let passed = CType::Integer(ty.promoted());
                let value = self.next_argument(arguments, &passed);
                let value = self.convert(value, &passed, &CType::Integer(ty));
                let model = if is_signed { "format_signed" } else { "format_unsigned" };
                (model, vec![value, integer(ty.width.into())])
            }
            _ => return None,
        };
        rest.extend(base(letter).filter(|_| !is_signed).map(integer));
        Some((model, [vec![flags, width, precision], rest].concat()))
    }
}

/// The base in which a conversion writes or reads an integer.
pub fn base(letter: u8) -> Option<i128> {
    match letter {
        b'd' | b'u' => Some(10),
        b'o' => Some(8),
        b'x' | b'X' => Some(16),
        _ => None,
    }
}
