//! The formats of `printf` and `scanf`, taken apart.

use crate::frontend::tree::{Integer, Rank};
use crate::program::DataModel;

/// A width or a precision.
#[derive(Clone, Copy, PartialEq)]
pub enum Amount {
    None,
    Fixed(i32),
    /// A `*`.
    Given,
}

pub enum Directive<'f> {
    Byte(u8),
    Conversion(Conversion<'f>),
}

pub struct Conversion<'f> {
    /// For `scanf`, this holds the `*`.
    pub flags: &'f [u8],
    pub width: Amount,
    pub precision: Amount,
    pub modifier: &'f [u8],
    pub letter: u8,
    /// For a `%[`, what stands between the brackets.
    pub set: &'f [u8],
}

impl Conversion<'_> {
    /// The integer type that the modifier names.
    pub fn integer(&self, signed: bool, model: DataModel) -> Option<Integer> {
        let rank = match self.modifier {
            b"" => Rank::Int,
            b"hh" => Rank::Char,
            b"h" => Rank::Short,
            b"l" | b"z" | b"Z" | b"t" => Rank::Long,
            b"ll" | b"q" | b"L" | b"j" => Rank::LongLong,
            _ => return None,
        };
        Some(Integer::new(rank, signed, model))
    }

    /// For each byte, whether a `%[` accepts it.
    pub fn accepted(&self) -> [bool; 256] {
        let listed = self.set.strip_prefix(b"^");
        let (members, mut accepted) = (listed.unwrap_or(self.set), [listed.is_some(); 256]);
        for (index, &byte) in members.iter().enumerate() {
            let range = match members.get(index.wrapping_sub(1)).zip(members.get(index + 1)) {
                Some((&first, &last)) if byte == b'-' && first <= last => first..=last,
                _ => byte..=byte,
            };
            range.for_each(|byte| accepted[usize::from(byte)] = listed.is_none());
        }
        accepted
    }
}

pub fn of_printf(format: &[u8]) -> Option<Vec<Directive<'_>>> {
    directives(format, b"#+-0 'I")
}

pub fn of_scanf(format: &[u8]) -> Option<Vec<Directive<'_>>> {
    directives(format, b"*")
}

fn directives<'f>(mut rest: &'f [u8], flags: &[u8]) -> Option<Vec<Directive<'f>>> {
    let mut directives = Vec::new();
    while let Some(&byte) = rest.split_off_first() {
        directives.push(match byte {
            b'%' => Directive::Conversion(conversion(&mut rest, flags)?),
            _ => Directive::Byte(byte),
        });
    }
    Some(directives)
}

fn conversion<'f>(rest: &mut &'f [u8], flags: &[u8]) -> Option<Conversion<'f>> {
    let (flags, width) = (take(rest, flags), amount(rest)?);
    let precision = match take(rest, b".") {
        [] => Amount::None,
        [_] => Some(amount(rest)?).filter(|&it| it != Amount::None).unwrap_or(Amount::Fixed(0)),
        _ => return None,
    };
    let (modifier, letter) = (take(rest, b"hlLqjzZt"), *rest.split_off_first()?);
    let mut set = &[][..];
    if letter == b'[' {
        // A bracket that comes first is a member.
        let first = 1 + usize::from(rest.starts_with(b"^"));
        let end = first + rest.get(first..)?.iter().position(|&byte| byte == b']')?;
        (set, *rest) = (&rest[..end], &rest[end + 1..]);
    }
    Some(Conversion { flags, width, precision, modifier, letter, set })
}

fn amount(rest: &mut &[u8]) -> Option<Amount> {
    Some(match take(rest, b"0123456789*") {
        [] => Amount::None,
        b"*" => Amount::Given,
        digits => Amount::Fixed(std::str::from_utf8(digits).ok()?.parse().ok()?),
    })
}

/// Takes as many bytes as there are from among some.
fn take<'f>(rest: &mut &'f [u8], among: &[u8]) -> &'f [u8] {
    let taken;
    (taken, *rest) = rest.split_at(rest.iter().take_while(|byte| among.contains(byte)).count());
    taken
}
