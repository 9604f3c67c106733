//! Values as the source would write them: `ONLINE`, `'a'`, `on_init`, `&buffer[3]`, `"text"`.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::machine::Machine;
use crate::program::description::{
    Datum, Description, Notation, Object, ObjectKind, Parts, Reference, Shape,
};
use crate::program::{FileId, Position, Type, Value};
use crate::report::Listing;

const BYTE: i128 = 8;
/// A longer string is cut short.
const LONGEST_STRING: usize = 40;

pub struct Speller<'a> {
    description: &'a Description,
    listing: &'a Listing<'a>,
    /// For each line that may allocate several blocks, their numbers by object and instance.
    blocks: FxHashMap<(FileId, u32), FxHashMap<(Value, Value), usize>>,
}

/// The part of an object that a pointer is to.
struct Path {
    /// Such as `.items[3]`.
    text: String,
    /// The bits by which the pointer is past that.
    rest: i128,
    /// Whether it has the pointer's type, as far as that can be told.
    is_exact: bool,
}

impl<'a> Speller<'a> {
    pub fn new(description: &'a Description, listing: &'a Listing) -> Speller<'a> {
        let allocations = description.objects.iter().filter_map(|object| match object.kind {
            ObjectKind::Block(at, is_multiple) => Some(((at.file, at.line), is_multiple)),
            _ => None,
        });
        let shared = allocations.into_group_map().into_iter().filter(|(_, all)| *all != [false]);
        let blocks = shared.map(|(line, _)| (line, FxHashMap::default())).collect();
        Speller { description, listing, blocks }
    }

    pub fn datum(&mut self, datum: &Datum, machine: &Machine) -> Option<String> {
        match datum {
            Datum::Number(number, notation) => {
                Some(self.number(machine.value(number)?, number.ty(), *notation))
            }
            Datum::Pointer(reference) => self.pointer(reference, machine),
        }
    }

    pub fn number(&self, value: Value, ty: Type, notation: Notation) -> String {
        match (ty, u8::try_from(value)) {
            (Type::Float, _) => format!("{:?}", f32::from_bits(value as u32)),
            (Type::Double, _) => format!("{:?}", f64::from_bits(value as u64)),
            _ if let Some(name) = self.description.enumerator(notation, value) => name.into(),
            _ if notation == Notation::Truth => (value != 0).to_string(),
            (_, Ok(0)) if notation == Notation::Character => r"'\0'".into(),
            (_, Ok(byte @ (b'\t' | b'\n' | b'\r' | b' '..=b'~')))
                if notation == Notation::Character =>
            {
                format!("'{}'", escaped(byte, b'\''))
            }
            _ => ty.number(value).to_string(),
        }
    }

    /// The lvalue that a reference is to, if that is part of a variable: `queue.items[3]`.
    pub fn place(&self, reference: &Reference, machine: &Machine) -> Option<String> {
        let pointer = &self.description.pointers[reference.pointer];
        let object = self.object(machine.value(&pointer.object)?)?;
        let ObjectKind::Variable(name) = &object.kind else { return None };
        let path = Path::of(&object.shape, machine.value(&pointer.offset)?, reference);
        path.is_exact.then(|| format!("{name}{}", path.text))
    }

    /// In the order of first mention.
    fn number_of_block(&mut self, at: Position, block: (Value, Value)) -> Option<usize> {
        let numbers = self.blocks.get_mut(&(at.file, at.line))?;
        let next = numbers.len() + 1;
        Some(*numbers.entry(block).or_insert(next))
    }

    /// `line 3`, or `list.c:3` in a file after the first.
    fn line(&self, position: Position) -> String {
        match self.listing.place(position).file.rsplit('/').next() {
            Some(file) if position.file != FileId::default() => format!("{file}:{}", position.line),
            _ => format!("line {}", position.line),
        }
    }

    fn object(&self, tag: Value) -> Option<&'a Object> {
        self.description.objects.get(usize::try_from(tag).ok()?)
    }

    fn pointer(&mut self, reference: &Reference, machine: &Machine) -> Option<String> {
        let pointer = &self.description.pointers[reference.pointer];
        let tag = machine.value(&pointer.object)?;
        let (object, instance) = (self.object(tag)?, machine.value(&pointer.instance));
        let (offset, moved) =
            (machine.value(&pointer.offset), machine.value(&pointer.displacement));
        let name = match &object.kind {
            ObjectKind::Null => return Some(moved_by("NULL".into(), moved.unwrap_or(0))),
            ObjectKind::Uninitialised => return Some("<uninitialised>".into()),
            ObjectKind::Number => {
                return Some(format!("{:#x}", (instance? + moved? / BYTE) as u64));
            }
            ObjectKind::Foreign => return Some("<memory from outside>".into()),
            ObjectKind::Function(name) => return Some(name.clone()),
            ObjectKind::Literal(bytes) if offset? == 0 => return Some(quoted(bytes)),
            ObjectKind::Literal(bytes) => {
                return Some(format!("&{}[{}]", quoted(bytes), offset? / BYTE));
            }
            ObjectKind::Variable(name) => name.clone(),
            ObjectKind::Block(position, _) => {
                let number = self.number_of_block(*position, (tag, instance?));
                let number = number.map_or(String::new(), |number| format!(" {number}"));
                format!("<block{number} from {}>", self.line(*position))
            }
            ObjectKind::Unnamed(position) => format!("<object on {}>", self.line(*position)),
        };
        let (offset, is_block) = (offset?, matches!(object.kind, ObjectKind::Block(..)));
        let path = Path::of(&object.shape, offset, reference);
        let address = match path.text.as_str() {
            "" | "[0]" if is_block => name,
            part => format!("&{name}{part}"),
        };
        let text = reference.is_to_character.then(|| string(object, offset / BYTE, machine));
        let text = text.flatten().map_or(String::new(), |bytes| format!(" {}", quoted(&bytes)));
        Some(moved_by(address, path.rest) + &text)
    }
}

impl Path {
    fn of(mut shape: &Shape, mut rest: i128, reference: &Reference) -> Path {
        let mut text = String::new();
        loop {
            let is_scalar = matches!(shape.parts, Parts::None);
            let fits = shape.bits == reference.bits && is_scalar == reference.is_to_scalar;
            if rest == 0 && (fits || reference.bits.is_none()) {
                return Path { text, rest, is_exact: fits };
            }
            match &shape.parts {
                Parts::Elements(element) if let Some(size @ 1..) = element.bits => {
                    text += &format!("[{}]", rest.div_euclid(size));
                    (shape, rest) = (element, rest.rem_euclid(size));
                }
                Parts::Members(members)
                    if let Some((name, offset, member)) =
                        members.iter().rfind(|it| it.1 <= rest)
                        && (member.is_array()
                            || member.bits.is_none_or(|bits| rest < offset + bits)) =>
                {
                    text.extend(name.iter().map(|name| format!(".{name}")));
                    (shape, rest) = (member, rest - offset);
                }
                _ => return Path { text, rest, is_exact: false },
            }
        }
    }
}

fn moved_by(address: String, bits: i128) -> String {
    let plural = if (bits / BYTE).abs() == 1 { "" } else { "s" };
    match bits / BYTE {
        0 => address,
        bytes @ ..0 => format!("{address} - {} byte{plural}", -bytes),
        bytes => format!("{address} + {bytes} byte{plural}"),
    }
}

/// The string that starts at an offset, if it is known to its end or for longer than is shown.
fn string(object: &Object, start: i128, machine: &Machine) -> Option<Vec<u8>> {
    let characters = object.characters.as_ref().filter(|it| it.origin <= start)?;
    let mut bytes = Vec::new();
    for offset in start..machine.value(&characters.bytes)? {
        match machine.read(characters.array, Some(offset - characters.origin))? as u8 {
            byte if byte == 0 || bytes.len() > LONGEST_STRING => return Some(bytes),
            byte => bytes.push(byte),
        }
    }
    None
}

fn quoted(bytes: &[u8]) -> String {
    let shown: String = bytes.iter().take(LONGEST_STRING).map(|&it| escaped(it, b'"')).collect();
    format!("\"{shown}\"{}", if bytes.len() > LONGEST_STRING { "..." } else { "" })
}

fn escaped(byte: u8, quote: u8) -> String {
    match byte {
        b'"' | b'\'' if byte != quote => char::from(byte).into(),
        b'\t' | b'\n' | b'\r' | b' '..=b'~' => byte.escape_ascii().to_string(),
        _ => format!("\\{byte:03o}"),
    }
}
