//! Circuits for IEEE 754 operations, from bits to bits, rounding to the nearest and ties to even.
//!
//! Each operation works out its result with a few bits to spare, the last of which says whether any
//! further one is set. [`Format::pack`] then rounds that. All NaNs that it makes are the same, as in
//! `program::operator`.

use std::iter::{once, repeat_n};

use super::words::{Word, constant, resize};
use super::{Bit, Circuit};
use crate::logic::FloatOperator;
use crate::program::{BinaryOperator, IntegerType, Type, UnaryOperator};

/// Holds the signed exponent of any product or quotient of doubles.
const EXPONENT_WIDTH: usize = 14;

/// The widths of a float's fields.
#[derive(Clone, Copy)]
struct Format {
    exponent: usize,
    fraction: usize,
}

/// Unless it is infinite or a NaN, the number `significand * 2^exponent`, where the significand's
/// highest bit counts as 1.
#[derive(Clone)]
struct Unpacked {
    is_negative: Bit,
    is_nan: Bit,
    /// It means nothing for a NaN.
    is_infinite: Bit,
    exponent: Word,
    significand: Word,
}

pub fn encode(circuit: &mut Circuit, operator: FloatOperator, operands: &[Word]) -> Option<Word> {
    let ty = operator.operand_type();
    if let (FloatOperator::Convert(_, to), Type::Machine(from)) = (operator, ty) {
        let number = from_integer(circuit, &operands[0], from.signed);
        return Some(Format::of(to)?.pack(circuit, &number));
    }
    let format = Format::of(ty)?;
    let a = format.unpack(circuit, &operands[0]);
    let mut with_sign = |sign| {
        let signed: Word = magnitude(&operands[0]).iter().copied().chain([sign]).collect();
        Some(circuit.choose_word(a.is_nan, &format.nan(), &signed))
    };
    let result = match operator {
        FloatOperator::Unary(UnaryOperator::Negate, _) => return with_sign(!a.is_negative),
        FloatOperator::Unary(UnaryOperator::Absolute, _) => return with_sign(Bit::FALSE),
        FloatOperator::Unary(UnaryOperator::SquareRoot, _) => square_root(circuit, &a),
        FloatOperator::Binary(operator, _) => {
            let b = format.unpack(circuit, &operands[1]);
            let is_larger =
                circuit.at_least(magnitude(&operands[0]), magnitude(&operands[1]), false);
            match operator {
                BinaryOperator::Add => add(circuit, &a, &b, is_larger),
                BinaryOperator::Subtract => {
                    add(circuit, &a, &Unpacked { is_negative: !b.is_negative, ..b }, is_larger)
                }
                BinaryOperator::Multiply => multiply(circuit, &a, &b),
                BinaryOperator::Divide => divide(circuit, &a, &b),
                _ => {
                    let is_ordered = circuit.and(!a.is_nan, !b.is_nan);
                    return Some(vec![compare(circuit, operator, operands, is_ordered)?]);
                }
            }
        }
        FloatOperator::Convert(_, Type::Machine(to)) => {
            let (whole, fits) = to_integer(circuit, &a, to);
            return Some(whole.into_iter().map(|bit| circuit.and(fits, bit)).collect());
        }
        FloatOperator::Converts(_, Type::Machine(to)) => {
            return Some(vec![to_integer(circuit, &a, to).1]);
        }
        FloatOperator::Convert(..) => a,
        _ => return None,
    };
    Some(Format::of(operator.result_type())?.pack(circuit, &result))
}

/// All but the sign. As unsigned numbers, magnitudes are in the order of the floats' sizes.
fn magnitude(float: &[Bit]) -> &[Bit] {
    &float[..float.len() - 1]
}

fn exponent(value: i64) -> Word {
    constant(&value.into(), EXPONENT_WIDTH)
}

/// The word with so many zeros below it.
fn padded(word: &[Bit], zeros: usize) -> Word {
    repeat_n(Bit::FALSE, zeros).chain(word.iter().copied()).collect()
}

impl Format {
    fn of(ty: Type) -> Option<Format> {
        match ty {
            Type::Float => Some(Format { exponent: 8, fraction: 23 }),
            Type::Double => Some(Format { exponent: 11, fraction: 52 }),
            _ => None,
        }
    }

    fn bias(self) -> i64 {
        (1 << (self.exponent - 1)) - 1
    }

    fn nan(self) -> Word {
        let ones = repeat_n(Bit::TRUE, self.exponent + 1);
        repeat_n(Bit::FALSE, self.fraction - 1).chain(ones).chain([Bit::FALSE]).collect()
    }

    fn unpack(self, circuit: &mut Circuit, float: &[Bit]) -> Unpacked {
        let (fraction, field) = magnitude(float).split_at(self.fraction);
        let (is_special, is_normal) = (circuit.all(field.to_vec()), !circuit.is_zero(field));
        let has_fraction = !circuit.is_zero(fraction);
        // A subnormal number has the exponent of the least normal one.
        let mut biased = resize(field, false, EXPONENT_WIDTH);
        biased[0] = circuit.or(biased[0], !is_normal);
        Unpacked {
            is_negative: float[float.len() - 1],
            is_nan: circuit.and(is_special, has_fraction),
            is_infinite: is_special,
            exponent: circuit.subtract(&biased, &exponent(self.bias())),
            significand: fraction.iter().copied().chain([is_normal]).collect(),
        }
    }

    /// The nearest float.
    fn pack(self, circuit: &mut Circuit, number: &Unpacked) -> Word {
        let number = number.normalised(circuit);
        // Keeps the fraction, the leading one, the bit for a half, and whether there is more.
        let wide = padded(&number.significand, self.fraction + 2);
        let (rest, kept) = wide.split_at(wide.len() - self.fraction - 2);
        let biased = circuit.add(&number.exponent, &exponent(self.bias()));
        let is_normal = circuit.at_least(&biased, &exponent(1), true);
        let shortfall = circuit.subtract(&exponent(1), &biased);
        let shortfall = circuit.choose_word(is_normal, &exponent(0), &shortfall);
        let (kept, has_lost) = circuit.shift_right(kept, &shortfall, Bit::FALSE);
        let is_above_half_or_odd = circuit.any(rest.iter().copied().chain([has_lost, kept[1]]));
        let rounds_up = circuit.and(kept[0], is_above_half_or_odd);

        // A carry out of the fraction raises the exponent, up to that of infinity.
        let has_leading_one = kept[self.fraction + 1];
        let field = biased[..self.exponent].iter().map(|&bit| circuit.and(bit, has_leading_one));
        let truncated: Word = kept[1..=self.fraction].iter().copied().chain(field).collect();
        let zeros = vec![Bit::FALSE; truncated.len()];
        let rounded = circuit.add_with_carry(&truncated, &zeros, rounds_up).0;

        let is_huge = circuit.at_least(&biased, &exponent(2 * self.bias() + 1), true);
        let overflows = circuit.and(is_huge, has_leading_one);
        let is_infinite = circuit.or(number.is_infinite, overflows);
        let infinity = padded(&vec![Bit::TRUE; self.exponent], self.fraction);
        let mut float = circuit.choose_word(is_infinite, &infinity, &rounded);
        float.push(number.is_negative);
        circuit.choose_word(number.is_nan, &self.nan(), &float)
    }
}

impl Unpacked {
    fn is_zero(&self, circuit: &mut Circuit) -> Bit {
        circuit.is_zero(&self.significand)
    }

    /// The same number with its highest bit set, unless it is zero.
    fn normalised(&self, circuit: &mut Circuit) -> Unpacked {
        let (significand, count) = circuit.normalise(&self.significand);
        let exponent = circuit.subtract(&self.exponent, &resize(&count, false, EXPONENT_WIDTH));
        Unpacked { exponent, significand, ..*self }
    }
}

/// `is_larger` says whether `a` is at least as far from zero as `b`.
fn add(circuit: &mut Circuit, a: &Unpacked, b: &Unpacked, is_larger: Bit) -> Unpacked {
    let mut ordered =
        |x: &[Bit], y: &[Bit]| [(x, y), (y, x)].map(|(x, y)| circuit.choose_word(is_larger, x, y));
    let [high, low] = ordered(&a.exponent, &b.exponent);
    // Three bits below are enough to round by, and one above takes the carry.
    let [large, small] = ordered(&a.significand, &b.significand)
        .map(|word| resize(&padded(&word, 3), false, word.len() + 4));
    let distance = circuit.subtract(&high, &low);
    let (mut small, has_lost) = circuit.shift_right(&small, &distance, Bit::FALSE);
    small[0] = circuit.or(small[0], has_lost);
    let signs_differ = circuit.xor(a.is_negative, b.is_negative);
    let flipped: Word = small.iter().map(|&bit| circuit.xor(bit, signs_differ)).collect();
    let significand = circuit.add_with_carry(&large, &flipped, signs_differ).0;

    let is_zero = circuit.is_zero(&significand);
    let cancels = circuit.and(signs_differ, is_zero);
    let sign = circuit.choose(is_larger, a.is_negative, b.is_negative);
    let is_invalid = circuit.all([a.is_infinite, b.is_infinite, signs_differ]);
    Unpacked {
        is_negative: circuit.and(sign, !cancels),
        is_nan: circuit.any([a.is_nan, b.is_nan, is_invalid]),
        is_infinite: circuit.or(a.is_infinite, b.is_infinite),
        exponent: circuit.add(&high, &exponent(1)),
        significand,
    }
}

fn multiply(circuit: &mut Circuit, a: &Unpacked, b: &Unpacked) -> Unpacked {
    let [x, y] = [a, b].map(|factor| resize(&factor.significand, false, 2 * a.significand.len()));
    let significand = circuit.multiply(&x, &y);
    let is_infinite = circuit.or(a.is_infinite, b.is_infinite);
    let zeros = [a.is_zero(circuit), b.is_zero(circuit)];
    let has_zero = circuit.any(zeros);
    let is_invalid = circuit.and(is_infinite, has_zero);
    Unpacked {
        is_negative: circuit.xor(a.is_negative, b.is_negative),
        is_nan: circuit.any([a.is_nan, b.is_nan, is_invalid]),
        is_infinite,
        exponent: circuit.add_with_carry(&a.exponent, &b.exponent, Bit::TRUE).0,
        significand,
    }
}

fn divide(circuit: &mut Circuit, a: &Unpacked, b: &Unpacked) -> Unpacked {
    let (a_is_zero, b_is_zero) = (a.is_zero(circuit), b.is_zero(circuit));
    let (a, b, width) = (a.normalised(circuit), b.normalised(circuit), a.significand.len());
    // The significands' quotient lies between 1/2 and 2, so its first digit may be a zero.
    let divisor = resize(&b.significand, false, width + 1);
    let (mut remainder, mut digits) = (resize(&a.significand, false, width + 1), Word::new());
    for _ in 0..width + 2 {
        let (fits, rest) = reduce(circuit, &remainder, &divisor);
        digits.push(circuit.and(fits, !b.is_infinite));
        remainder = padded(&rest[..width], 1);
    }
    let is_exact = circuit.is_zero(&remainder);
    digits.push(circuit.and(!is_exact, !b.is_infinite));
    let invalid = [circuit.and(a_is_zero, b_is_zero), circuit.and(a.is_infinite, b.is_infinite)];
    Unpacked {
        is_negative: circuit.xor(a.is_negative, b.is_negative),
        is_nan: circuit.any([a.is_nan, b.is_nan].into_iter().chain(invalid)),
        is_infinite: circuit.or(a.is_infinite, b_is_zero),
        exponent: circuit.subtract(&a.exponent, &b.exponent),
        significand: digits.into_iter().rev().collect(),
    }
}

/// A step of long division: whether the part fits into the whole, and what is left if it does.
fn reduce(circuit: &mut Circuit, whole: &[Bit], part: &[Bit]) -> (Bit, Word) {
    let (fits, rest) = (circuit.at_least(whole, part, false), circuit.subtract(whole, part));
    (fits, circuit.choose_word(fits, &rest, whole))
}

/// Takes two bits of the operand for each digit of the root, as on paper.
fn square_root(circuit: &mut Circuit, a: &Unpacked) -> Unpacked {
    let is_zero = a.is_zero(circuit);
    let (a, width) = (a.normalised(circuit), a.significand.len() + 1);
    let doubled = padded(&a.significand, width + 1);
    let plain = resize(&doubled[1..], false, 2 * width);
    let radicand = circuit.choose_word(a.exponent[0], &doubled, &plain);
    let (mut remainder, mut root) = (Word::new(), Word::new());
    for pair in radicand.chunks(2).rev() {
        let trial = [&[Bit::TRUE, Bit::FALSE], &root[..], &[Bit::FALSE]].concat();
        let whole = resize(&[pair, &remainder].concat(), false, trial.len());
        let (fits, rest) = reduce(circuit, &whole, &trial);
        root.insert(0, fits);
        remainder = rest;
    }
    let is_invalid = circuit.and(a.is_negative, !is_zero);
    Unpacked {
        is_nan: circuit.or(a.is_nan, is_invalid),
        exponent: resize(&a.exponent[1..], true, EXPONENT_WIDTH),
        significand: once(!circuit.is_zero(&remainder)).chain(root).collect(),
        ..a
    }
}

fn compare(
    circuit: &mut Circuit,
    operator: BinaryOperator,
    floats: &[Word],
    is_ordered: Bit,
) -> Option<Bit> {
    let zeros = [0, 1].map(|index| circuit.is_zero(magnitude(&floats[index])));
    let are_zeros = circuit.all(zeros);
    let mut at_least = |a: &Word, b: &Word| {
        let (x, y, a_sign, b_sign) = (magnitude(a), magnitude(b), a[a.len() - 1], b[b.len() - 1]);
        let (is_larger, is_smaller) =
            (circuit.at_least(x, y, false), circuit.at_least(y, x, false));
        let (if_negative, if_positive) =
            (circuit.and(b_sign, is_smaller), circuit.or(b_sign, is_larger));
        let holds = circuit.choose(a_sign, if_negative, if_positive);
        circuit.or(holds, are_zeros)
    };
    let (above, below) = (at_least(&floats[0], &floats[1]), at_least(&floats[1], &floats[0]));
    Some(match operator {
        BinaryOperator::Equal => circuit.all([is_ordered, above, below]),
        BinaryOperator::NotEqual => !circuit.all([is_ordered, above, below]),
        BinaryOperator::Less => circuit.and(is_ordered, !above),
        BinaryOperator::LessOrEqual => circuit.and(is_ordered, below),
        BinaryOperator::Greater => circuit.and(is_ordered, !below),
        BinaryOperator::GreaterOrEqual => circuit.and(is_ordered, above),
        _ => return None,
    })
}

fn from_integer(circuit: &mut Circuit, word: &[Bit], signed: bool) -> Unpacked {
    let is_negative = if signed { word[word.len() - 1] } else { Bit::FALSE };
    Unpacked {
        is_negative,
        is_nan: Bit::FALSE,
        is_infinite: Bit::FALSE,
        exponent: exponent(word.len() as i64 - 1),
        significand: circuit.negate_if(is_negative, word),
    }
}

/// The number rounded toward zero, and whether the type has that.
fn to_integer(circuit: &mut Circuit, a: &Unpacked, to: IntegerType) -> (Word, Bit) {
    let width = usize::from(to.bits);
    let wide = padded(&a.significand, width);
    let distance = circuit.subtract(&exponent(width as i64 - 1), &a.exponent);
    let size = circuit.shift_right(&wide[wide.len() - width..], &distance, Bit::FALSE).0;
    let whole = circuit.negate_if(a.is_negative, &size);
    let is_zero = circuit.is_zero(&size);
    let sign = if to.signed { whole[width - 1] } else { Bit::FALSE };
    let keeps_sign = !circuit.xor(sign, a.is_negative);
    let is_in_range = circuit.or(is_zero, keeps_sign);
    (whole, circuit.all([!a.is_infinite, !distance[EXPONENT_WIDTH - 1], is_in_range]))
}
