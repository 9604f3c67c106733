//! The types and values of numbers, characters and strings.

use std::iter::Peekable;
use std::rc::Rc;
use std::str::Chars;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use lang_c::ast::{
    self, Constant, FloatBase, FloatFormat, IntegerBase, IntegerSize, StringLiteral,
};
use lang_c::span::{Node, Span};

use super::{Checker, Result};
use crate::frontend::source::raw_byte;
use crate::frontend::tree::{CType, Duration, Integer, Length, Rank, Term, TermKind};
use crate::program::{DataModel, Position, UnaryOperator, Value};

/// Past this, a literal is zero or infinite in every floating type.
const LARGEST_EXPONENT: i32 = 20_000;

impl Checker<'_> {
    pub(super) fn constant(&self, constant: &Node<Constant>) -> Result<Term> {
        let (kind, ty) = match &constant.node {
            Constant::Integer(integer) => self.integer_literal(integer, constant.span)?,
            Constant::Float(float) => self.floating_literal(float, constant.span)?,
            Constant::Character(text) => self.character_literal(text),
        };
        Ok(Term::new(kind, ty, self.position(constant.span)))
    }

    /// A `long double` constant that is at once cast to `double`, as in <float.h>.
    pub(super) fn narrowed_constant(
        &self,
        operand: &Node<ast::Expression>,
        ty: &CType,
    ) -> Option<Result<Term>> {
        let ast::Expression::Constant(constant) = &operand.node else { return None };
        let Constant::Float(mut float) = constant.node.clone() else { return None };
        let format = std::mem::replace(&mut float.suffix.format, FloatFormat::Double);
        // It is rounded twice, which can matter if it is all but halfway between two doubles.
        let (exact, margin) = (exact_value(&float)?, RBig::from_parts(IBig::ONE, UBig::ONE << 63));
        let [below, above] =
            [RBig::ONE - &margin, RBig::ONE + &margin].map(|by| (&exact * by).to_f64().value());
        (format == FloatFormat::LongDouble && *ty == CType::Double && below == above)
            .then(|| self.constant(&Node::new(Constant::Float(float), operand.span)))
    }

    /// A `long double` constant as a `double`, if that holds it exactly.
    pub(super) fn exact_constant(&self, operand: &Node<ast::Expression>) -> Option<Result<Term>> {
        if let ast::Expression::UnaryOperator(unary) = &operand.node
            && unary.node.operator.node == ast::UnaryOperator::Minus
        {
            let negated = |term: Term| {
                let position = term.position;
                Term::new(
                    TermKind::Unary(UnaryOperator::Negate, term.into()),
                    CType::Double,
                    position,
                )
            };
            return Some(self.exact_constant(&unary.node.operand)?.map(negated));
        }
        let ast::Expression::Constant(constant) = &operand.node else { return None };
        let Constant::Float(float) = &constant.node else { return None };
        let is_exact = matches!(exact_value(float)?.to_f64(), dashu_base::Approximation::Exact(_));
        self.narrowed_constant(operand, &CType::Double).filter(|_| is_exact)
    }

    fn integer_literal(&self, literal: &ast::Integer, span: Span) -> Result<(TermKind, CType)> {
        let radix = match literal.base {
            IntegerBase::Decimal => 10,
            IntegerBase::Octal => 8,
            IntegerBase::Hexadecimal => 16,
            IntegerBase::Binary => 2,
        };
        let least = match literal.suffix.size {
            _ if literal.suffix.imaginary => return self.unsupported(span, "`_Complex`"),
            IntegerSize::Int => Rank::Int,
            IntegerSize::Long => Rank::Long,
            IntegerSize::LongLong => Rank::LongLong,
        };
        let signs: &[bool] = match (literal.suffix.unsigned, radix) {
            (true, _) => &[false],
            (false, 10) => &[true],
            (false, _) => &[true, false],
        };
        let value = u64::from_str_radix(&literal.number, radix).ok().map(Value::from);
        let ranks =
            [Rank::Int, Rank::Long, Rank::LongLong].into_iter().filter(|rank| *rank >= least);
        let fitting = ranks
            .flat_map(|rank| {
                signs.iter().map(move |&signed| Integer::new(rank, signed, self.model))
            })
            // In C90, a decimal constant is an `unsigned long` before it is a `long long`.
            .flat_map(|ty| {
                let is_open = self.source.dialect().is_c90 && ty.rank == Rank::Long;
                [ty, Integer { signed: ty.signed && !is_open, ..ty }]
            })
            .find(|ty| value.is_some_and(|value| ty.machine().wrap(value) == value));
        match value.zip(fitting) {
            Some((value, ty)) => Ok((TermKind::Integer(value), CType::Integer(ty))),
            None => self.unsupported(span, "an integer constant too large for its type"),
        }
    }

    fn floating_literal(&self, literal: &ast::Float, span: Span) -> Result<(TermKind, CType)> {
        let Some(exact) = exact_value(literal).filter(|_| !literal.suffix.imaginary) else {
            return self.unsupported(span, "this floating constant");
        };
        let (bits, ty) = match literal.suffix.format {
            FloatFormat::Double => (exact.to_f64().value().to_bits().into(), CType::Double),
            FloatFormat::Float => (exact.to_f32().value().to_bits().into(), CType::Float),
            _ => return self.unsupported(span, "`long double`"),
        };
        let fraction =
            Value::try_from(exact.numerator()).ok().zip(Value::try_from(exact.denominator()).ok());
        Ok((TermKind::Floating(bits, fraction), ty))
    }

    fn character_literal(&self, text: &str) -> (TermKind, CType) {
        let character = self.character_type(text);
        let units = code_units(text, character.width);
        let (value, ty) = match units.as_slice() {
            [.., last] if character.width > 8 => (character.machine().wrap(*last), character),
            [only] => (character.machine().wrap(*only), Integer::INT),
            _ => {
                let append = |value: Value, unit: &Value| {
                    Integer::INT.machine().wrap(value << 8 | unit & 0xff)
                };
                (units.iter().fold(0, append), Integer::INT)
            }
        };
        (TermKind::Integer(value), CType::Integer(ty))
    }

    pub(super) fn plain_char(&self) -> Integer {
        Integer { signed: !self.source.dialect().char_is_unsigned, ..Integer::CHAR }
    }

    fn character_type(&self, literal: &str) -> Integer {
        match literal.as_bytes() {
            [b'L', ..] if self.model == DataModel::Ilp32 => {
                Integer::new(Rank::Long, true, self.model)
            }
            [b'L', ..] => Integer::INT,
            [b'U', ..] => Integer::new(Rank::Int, false, self.model),
            [b'u', b'"' | b'\'', ..] => Integer::new(Rank::Short, false, self.model),
            _ => self.plain_char(),
        }
    }

    /// The type and the values of a string's characters, without the final zero.
    pub(super) fn string_units(&self, pieces: &Node<StringLiteral>) -> (Integer, Vec<Value>) {
        let types = pieces.node.iter().map(|piece| self.character_type(piece));
        let character = types.max_by_key(|ty| ty.width).unwrap_or(Integer::INT);
        (
            character,
            pieces.node.iter().flat_map(|piece| code_units(piece, character.width)).collect(),
        )
    }

    pub(super) fn string(
        &mut self,
        character: Integer,
        units: Vec<Value>,
        position: Position,
    ) -> Term {
        self.unit.has_zero_inside_literal |=
            character.width > 8 || units.iter().any(|unit| unit % 256 == 0);
        let key = (character.width, character.signed, units);
        if let Some(&id) = self.shared.strings.get(&key) {
            return self.variable(id, position);
        }
        let element = CType::Integer(character);
        let cell = |(index, unit): (i128, &Value)| {
            let unit = TermKind::Integer(character.machine().wrap(*unit));
            (
                index * i128::from(character.width),
                Rc::new(Term::new(unit, element.clone(), position)),
            )
        };
        let cells = (0..).zip(&key.2).map(cell).collect();
        let ty = CType::Array(element.into(), Length::Fixed(key.2.len() as i128 + 1));
        let id = self.new_object(ty, Duration::ReadOnly(cells), position);
        self.shared.strings.insert(key, id);
        self.variable(id, position)
    }
}

fn exact_value(literal: &ast::Float) -> Option<RBig> {
    let (radix, marker, base, per_digit) = match literal.base {
        FloatBase::Decimal => (10, ['e', 'E'], 10, 1),
        FloatBase::Hexadecimal => (16, ['p', 'P'], 2, 4),
    };
    let (digits, exponent) = literal.number.split_once(marker).unwrap_or((&literal.number, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let shift = i32::try_from(fraction.len()).ok()?.checked_mul(per_digit)?;
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(shift)?;
    let is_moderate = (-LARGEST_EXPONENT..LARGEST_EXPONENT).contains(&exponent)
        && whole.len() < LARGEST_EXPONENT as usize;
    let digits = is_moderate.then(|| format!("{whole}{fraction}"))?;
    let mantissa = IBig::from_str_radix(&digits, radix).ok()?;
    let power = |exponent: i32| UBig::from_word(base).pow(exponent.max(0) as usize);
    Some(RBig::from_parts(mantissa * power(exponent), power(-exponent)))
}

/// What stands between a literal's quotes, in UTF-8, UTF-16 or UTF-32.
fn code_units(literal: &str, width: u8) -> Vec<Value> {
    let start = literal.find(['"', '\'']).map_or(0, |quote| quote + 1);
    let mut characters = literal.get(start..literal.len() - 1).unwrap_or("").chars().peekable();
    let mut units = Vec::new();
    while let Some(next) = characters.next() {
        let piece = match raw_byte(next) {
            Some(byte) => Piece::Unit(byte.into()),
            None if next == '\\' => escape(&mut characters),
            None => Piece::Character(next),
        };
        match (piece, width) {
            (Piece::Unit(unit), _) => units.push(unit.into()),
            (Piece::Character(next), 8) => {
                units.extend(next.encode_utf8(&mut [0; 4]).bytes().map(Value::from));
            }
            (Piece::Character(next), 16) => {
                units.extend(next.encode_utf16(&mut [0; 2]).iter().map(|&unit| Value::from(unit)));
            }
            (Piece::Character(next), _) => units.push(u32::from(next).into()),
        }
    }
    units
}

enum Piece {
    Character(char),
    /// An octal or hexadecimal escape or a byte that is not UTF-8, which is not encoded.
    Unit(u32),
}

fn escape(characters: &mut Peekable<Chars>) -> Piece {
    let first = characters.next().unwrap_or('\\');
    let mut number = |start: u32, radix: u32, digits: usize| {
        let next = || characters.next_if(|digit| digit.is_digit(radix))?.to_digit(radix);
        let append = |value: u32, digit| value.wrapping_mul(radix).wrapping_add(digit);
        std::iter::from_fn(next).take(digits).fold(start, append)
    };
    Piece::Character(match first {
        '0'..='7' => return Piece::Unit(number(u32::from(first) - u32::from('0'), 8, 2)),
        'x' => return Piece::Unit(number(0, 16, usize::MAX)),
        'u' => char::from_u32(number(0, 16, 4)).unwrap_or_default(),
        'U' => char::from_u32(number(0, 16, 8)).unwrap_or_default(),
        'a' => '\x07',
        'b' => '\x08',
        'e' | 'E' => '\x1b',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0b',
        other => other,
    })
}
