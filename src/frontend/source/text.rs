//! Reads text files in the encodings that editors save them in.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::frontend::{Error, limits};
use crate::program::SourceFile;

/// Where a private-use plane of Unicode has a character for each byte. In the code that is
/// compiled, these stand for the bytes that are not UTF-8, which gcc puts in a string unchanged.
const RAW_BYTES: u32 = 0x10_fe00;

/// A C file.
pub struct Code {
    /// As people read it.
    pub file: SourceFile,
    /// As it is compiled: see [`raw_byte`].
    pub text: String,
}

/// Reads a text file in UTF-8, UTF-16, UTF-32 or Latin-1, and gives it `\n` line ends.
pub fn read_text(path: &Path) -> Result<String, Error> {
    read_file(path).map(|code| code.file.text)
}

pub fn read_file(path: &Path) -> Result<Code, Error> {
    let invalid = |cause: String| Error::Invalid(format!("{}: {cause}", path.display()));
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| invalid(format!("cannot read the file: {error}")))?;
    if bytes.len() > limits::FILE_BYTES {
        let limit = limits::FILE_BYTES >> 20;
        return Err(invalid(format!("the file is larger than the limit of {limit} MiB")));
    }
    let text = decode(&bytes).filter(|text| !text.contains('\0'));
    let text = text.ok_or_else(|| invalid("this is a binary file, not text".into()))?;
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let sha256 = Sha256::digest(&bytes).iter().map(|byte| format!("{byte:02x}")).collect();
    Ok(Code { file: SourceFile { path: path.into(), text: readable(&text), sha256 }, text })
}

/// Without a byte-order mark, wide text shows by the zero byte of its first, ASCII, character.
fn decode(bytes: &[u8]) -> Option<String> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => utf16(bytes, u16::from_be_bytes),
        _ => Some(utf8_or_raw(bytes)),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    units.iter().copied().map(unit).map(char::from_u32).collect()
}

/// Keeps each byte that is not part of a UTF-8 sequence as a [`raw_byte`].
pub fn utf8_or_raw(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        let raw = |&byte: &u8| char::from_u32(RAW_BYTES + u32::from(byte));
        text.extend(chunk.invalid().iter().filter_map(raw));
    }
    text
}

/// The byte that a character of compiled code stands for, if that was not UTF-8 in the file.
pub fn raw_byte(character: char) -> Option<u8> {
    u8::try_from(u32::from(character).checked_sub(RAW_BYTES)?).ok()
}

/// Shows raw bytes as Latin-1.
pub fn readable(text: &str) -> String {
    text.chars().map(|character| raw_byte(character).map_or(character, char::from)).collect()
}

/// How a character that lang-c does not take in a name is spelt, before eight hexadecimal digits.
const ESCAPE: &str = "__farreach_u";

/// A word as lang-c takes it: without `$`, universal character names and what is not ASCII.
pub fn plain_word(word: &str) -> Cow<'_, str> {
    let is_plain = |character: char| character.is_ascii() && !"$\\".contains(character);
    if word.chars().all(is_plain) {
        return word.into();
    }
    let spelt = |character: char| match is_plain(character) {
        true => character.to_string(),
        false => format!("{ESCAPE}{:08x}", u32::from(character)),
    };
    word.replace("\\U", ESCAPE)
        .replace("\\u", &format!("{ESCAPE}0000"))
        .chars()
        .map(spelt)
        .collect()
}

/// Undoes [`plain_word`].
pub fn original_word(word: &str) -> String {
    let mut pieces = word.split(ESCAPE);
    let first = pieces.next().unwrap_or_default().to_string();
    pieces.fold(first, |word, piece| {
        let (digits, rest) = piece.split_at_checked(8).unwrap_or((piece, ""));
        let character = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
        format!("{word}{}{rest}", character.unwrap_or('_'))
    })
}

/// A literal as lang-c takes it: with an octal escape for `\e`, and for one that C does not have.
pub fn plain_literal(literal: &str) -> Cow<'_, str> {
    if !literal.contains('\\') {
        return literal.into();
    }
    let (mut plain, mut is_escaped) = (String::new(), false);
    for character in literal.chars() {
        match character {
            _ if !is_escaped || !character.is_ascii() => plain.push(character),
            '0'..='7' | 'a' | 'b' | 'f' | 'n' | 'r' | 't' | 'u' | 'U' | 'v' | 'x' => {
                plain.push(character)
            }
            '\\' | '\'' | '"' | '?' => plain.push(character),
            'e' | 'E' => plain += "033",
            _ => plain += &format!("{:03o}", u32::from(character)),
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    plain.into()
}
