//! Circuits for arithmetic on words of bits. The two operands of an operation have one width.

use std::iter::{once, repeat_n, zip};

use super::{Bit, Circuit};
use crate::algebra::{self, Integer};

/// The least significant bit comes first.
pub type Word = Vec<Bit>;

/// The low bits of a number in two's complement.
pub fn constant(value: &Integer, width: usize) -> Word {
    let low_bits = algebra::divide_euclid(value, &algebra::power_of_two(width)).1;
    (0..width).map(|place| Bit::of(dashu_base::BitTest::bit(&low_bits, place))).collect()
}

/// Cuts the word off, or extends it as a signed or an unsigned number.
pub fn resize(word: &[Bit], signed: bool, width: usize) -> Word {
    let filler = word.last().copied().filter(|_| signed).unwrap_or(Bit::FALSE);
    word.iter().copied().chain(std::iter::repeat(filler)).take(width).collect()
}

/// The word times 2^count, at the same width.
fn shifted(word: &[Bit], count: usize) -> Word {
    repeat_n(Bit::FALSE, count).chain(word.iter().copied()).take(word.len()).collect()
}

fn complement(word: &[Bit]) -> Word {
    word.iter().map(|&bit| !bit).collect()
}

impl Circuit {
    pub fn choose_word(&mut self, condition: Bit, then: &[Bit], otherwise: &[Bit]) -> Word {
        zip(then, otherwise).map(|(&a, &b)| self.choose(condition, a, b)).collect()
    }

    pub fn equal(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        // From the top, so that tests against nearby constants share their gates.
        let differences: Word = zip(a, b).rev().map(|(&a, &b)| self.xor(a, b)).collect();
        !self.any(differences)
    }

    pub fn is_zero(&mut self, word: &[Bit]) -> Bit {
        !self.any(word.iter().rev().copied())
    }

    pub fn at_least(&mut self, a: &[Bit], b: &[Bit], signed: bool) -> Bit {
        let mut holds = Bit::TRUE;
        for (place, (&x, &y)) in zip(a, b).enumerate() {
            let is_sign = signed && place + 1 == a.len();
            holds = self.majority(x.negated_if(is_sign), !y.negated_if(is_sign), holds);
        }
        holds
    }

    /// `a + b + carry`, and the carry out of that.
    pub fn add_with_carry(&mut self, a: &[Bit], b: &[Bit], mut carry: Bit) -> (Word, Bit) {
        let mut sum = Word::with_capacity(a.len());
        for (&x, &y) in zip(a, b) {
            let half = self.xor(x, y);
            sum.push(self.xor(half, carry));
            carry = self.majority(x, y, carry);
        }
        (sum, carry)
    }

    pub fn add(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        self.add_with_carry(a, b, Bit::FALSE).0
    }

    pub fn subtract(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        self.add_with_carry(a, &complement(b), Bit::TRUE).0
    }

    pub fn negate_if(&mut self, condition: Bit, word: &[Bit]) -> Word {
        let flipped: Word = word.iter().map(|&bit| self.xor(bit, condition)).collect();
        self.add_with_carry(&flipped, &vec![Bit::FALSE; word.len()], condition).0
    }

    pub fn multiply(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        // One order for both, so that `a * b` and `b * a` are one circuit.
        let (a, b) = (a.min(b), a.max(b));
        let mut product = vec![Bit::FALSE; a.len()];
        for (place, &bit) in a.iter().enumerate().filter(|&(_, &bit)| bit != Bit::FALSE) {
            let row: Word = shifted(b, place).into_iter().map(|x| self.and(x, bit)).collect();
            product = self.add(&product, &row);
        }
        product
    }

    /// `sum + factor * word`. A run of ones in the factor costs one addition and one subtraction.
    pub fn add_multiple(&mut self, mut sum: Word, factor: &Integer, word: &[Bit]) -> Word {
        let digits = constant(factor, word.len() + 1);
        let mut carry = false;
        for (place, pair) in digits.windows(2).enumerate() {
            if (pair[0] == Bit::TRUE) != carry {
                carry = pair[1] == Bit::TRUE;
                let row = shifted(word, place);
                sum = if carry { self.subtract(&sum, &row) } else { self.add(&sum, &row) };
            }
        }
        sum
    }

    /// The unsigned quotient and remainder, by long division. They mean nothing for a zero divisor.
    pub fn divide(&mut self, dividend: &[Bit], divisor: &[Bit]) -> (Word, Word) {
        // A remainder is below the divisor, so a small divisor makes for narrow subtractions.
        let width = divisor.iter().rposition(|&bit| bit != Bit::FALSE).map_or(0, |top| top + 1);
        let divisor = complement(&resize(divisor, false, width + 1));
        let (mut quotient, mut remainder) = (dividend.to_vec(), vec![Bit::FALSE; width]);
        for digit in quotient.iter_mut().rev() {
            let doubled: Word = once(*digit).chain(remainder).collect();
            let (reduced, fits) = self.add_with_carry(&doubled, &divisor, Bit::TRUE);
            remainder = self.choose_word(fits, &reduced[..width], &doubled[..width]);
            *digit = fits;
        }
        (quotient, resize(&remainder, false, dividend.len()))
    }

    /// The count is unsigned, and of any width.
    pub fn shift_left(&mut self, word: &[Bit], count: &[Bit]) -> Word {
        let reversed: Word = word.iter().rev().copied().collect();
        self.shift_right(&reversed, count, Bit::FALSE).0.into_iter().rev().collect()
    }

    /// Shifts the filler in. Also says whether a one has been shifted out.
    pub fn shift_right(&mut self, word: &[Bit], count: &[Bit], filler: Bit) -> (Word, Bit) {
        let (mut word, mut is_inexact) = (word.to_vec(), Bit::FALSE);
        for (place, &bit) in count.iter().enumerate() {
            let distance = 2_usize.saturating_pow(place as u32).min(word.len());
            let (lost, kept) = word.split_at(distance);
            let moved: Word = kept.iter().copied().chain(repeat_n(filler, distance)).collect();
            let loses_one = self.any(lost.iter().copied());
            let loses_one = self.and(bit, loses_one);
            is_inexact = self.or(is_inexact, loses_one);
            word = self.choose_word(bit, &moved, &word);
        }
        (word, is_inexact)
    }

    /// Shifts the highest one to the top, and gives the count too, unless the word is zero.
    pub fn normalise(&mut self, word: &[Bit]) -> (Word, Word) {
        let mut word = word.to_vec();
        let mut count = vec![Bit::FALSE; word.len().next_power_of_two().ilog2() as usize];
        for (place, bit) in count.iter_mut().enumerate().rev() {
            *bit = self.is_zero(&word[word.len() - (1 << place)..]);
            word = self.choose_word(*bit, &shifted(&word, 1 << place), &word);
        }
        (word, count)
    }
}
