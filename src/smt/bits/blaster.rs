//! Terms as words of bits, each just as wide as its range needs, so that nothing wraps by accident.

use dashu_base::BitTest;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::distinct::Equations;
use super::one_hot::OneHot;
use super::words::{Word, constant, resize};
use super::{Bit, Circuit, floats};
use crate::algebra::{self, Integer, Interval, Monomial, Polynomial, Rational};
use crate::logic::{BitOperator, Kind, Sort, Term};

/// Wider arithmetic than this is hopeless bit by bit.
const WIDEST: usize = 600;
/// A choice is compared with so many constants branch by branch, and with further ones as a word.
const MOST_TESTS_OF_A_CHOICE: usize = 24;

#[derive(Default)]
pub struct Blaster {
    pub circuit: Circuit,
    formulas: FxHashMap<Term, Bit>,
    numbers: FxHashMap<(Term, usize), Word>,
    pub(super) one_hots: FxHashMap<Term, OneHot>,
    pub(super) equations: Equations,
    tests_of_choices: FxHashMap<Term, usize>,
    /// The symbols so far, each with its value.
    pub symbols: Vec<(Term, Number)>,
    /// The cells so far, which are unrelated even where their indices are equal.
    pub reads: Vec<Read>,
    /// Clauses that always hold, such as that a symbol lies in its range. A solver takes them from here.
    pub facts: Vec<Vec<Bit>>,
}

/// An integer, or a truth value as 0 or 1.
#[derive(Clone)]
pub struct Number {
    pub word: Word,
    pub signed: bool,
}

pub struct Read {
    pub array: Term,
    pub index: Number,
    pub value: Number,
}

/// How the members of a range are held.
#[derive(Clone, Copy)]
struct Layout {
    width: usize,
    signed: bool,
}

impl Layout {
    fn of(range: &Interval) -> Option<Layout> {
        let signed = !range.is_non_negative();
        let width = range.signed_width()? - usize::from(!signed);
        (width <= WIDEST).then_some(Layout { width: width.max(1), signed })
    }
}

/// Whether the encoding has a place for this term, if it has for the term's parts.
pub fn can_encode(term: Term) -> bool {
    match term.kind() {
        Kind::ForAll(..) => false,
        Kind::Symbol(..) if term.sort() == Sort::Integer => term.range().ends().is_some(),
        _ => term.sort() != Sort::Real,
    }
}

impl Blaster {
    /// `None` if the formula is outside the encoding.
    pub fn formula(&mut self, formula: Term) -> Option<Bit> {
        if let Some(&known) = self.formulas.get(&formula) {
            return Some(known);
        }
        let encoded = match *formula.kind() {
            Kind::Truth(truth) => Bit::of(truth),
            Kind::Symbol(..) => {
                let bit = self.circuit.input();
                self.symbols.push((formula, Number { word: vec![bit], signed: false }));
                bit
            }
            Kind::Not(inner) => !self.formula(inner)?,
            Kind::And(ref parts) | Kind::Or(ref parts) => {
                let bits: Word =
                    parts.iter().map(|&part| self.formula(part)).collect::<Option<_>>()?;
                let is_conjunction = matches!(formula.kind(), Kind::And(_));
                if is_conjunction { self.circuit.all(bits) } else { self.circuit.any(bits) }
            }
            Kind::NonNegative(number) | Kind::Zero(number) => {
                match self.by_branches(formula, number) {
                    Some([condition, then, otherwise]) => {
                        let (condition, then) = (self.formula(condition)?, self.formula(then)?);
                        let otherwise = self.formula(otherwise)?;
                        self.circuit.choose(condition, then, otherwise)
                    }
                    None => self
                        .small_product(formula)
                        .or_else(|| self.comparison(number, formula.as_zero().is_some()))?,
                }
            }
            _ => return None,
        };
        self.formulas.insert(formula, encoded);
        Some(encoded)
    }

    /// `None` if the integer is outside the encoding.
    pub fn number(&mut self, term: Term) -> Option<Number> {
        let Layout { width, signed } = Layout::of(term.range())?;
        Some(Number { word: self.bits(term, width)?, signed })
    }

    /// A test of a choice against a constant, as the condition and the same test of each branch.
    /// A state variable then needs a gate for each test of it, whatever its width.
    fn by_branches(&mut self, test: Term, number: Term) -> Option<[Term; 3]> {
        let choice = number.polynomial().variables().into_iter().exactly_one().ok()?;
        let Kind::Choice(condition, then, otherwise) = *choice.kind() else { return None };
        let tests = self.tests_of_choices.entry(choice).or_default();
        *tests += 1;
        let of_branch = |branch| test.substitute([(choice, branch)]);
        (*tests <= MOST_TESTS_OF_A_CHOICE)
            .then(|| [condition, of_branch(then), of_branch(otherwise)])
    }

    fn comparison(&mut self, number: Term, is_equation: bool) -> Option<Bit> {
        let (left, right) = number.sides();
        if is_equation && let Some(equal) = self.small_equation(left, right) {
            return Some(equal);
        }
        let layout = Layout::of(&left.range().hull(right.range()))?;
        let (left, right) = (self.bits(left, layout.width)?, self.bits(right, layout.width)?);
        Some(match is_equation {
            true => self.circuit.equal(&left, &right),
            false => self.circuit.at_least(&left, &right, layout.signed),
        })
    }

    /// The integer modulo 2^width.
    fn bits(&mut self, term: Term, width: usize) -> Option<Word> {
        if let Some(known) = self.numbers.get(&(term, width)) {
            return Some(known.clone());
        }
        if let Some(value) = term.as_integer() {
            return Some(constant(&value, width));
        }
        let own = Layout::of(term.range());
        // A ring operation needs only its operands' low bits. Other terms are built once, whole.
        let is_ring = matches!(term.kind(), Kind::Sum(_) | Kind::Product(..) | Kind::Choice(..));
        let encoded = match own {
            _ if term.sort() != Sort::Integer => return None,
            Some(own) if own.width < width || (own.width > width && !is_ring) => {
                resize(&self.bits(term, own.width)?, own.signed, width)
            }
            None if !is_ring => return None,
            _ => self.build(term, width)?,
        };
        self.numbers.insert((term, width), encoded.clone());
        Some(encoded)
    }

    fn build(&mut self, term: Term, width: usize) -> Option<Word> {
        Some(match *term.kind() {
            Kind::Symbol(..) | Kind::Cell(..) => self.leaf(term)?,
            Kind::Choice(condition, then, otherwise) => {
                let (condition, then) = (self.formula(condition)?, self.bits(then, width)?);
                let otherwise = self.bits(otherwise, width)?;
                self.circuit.choose_word(condition, &then, &otherwise)
            }
            Kind::Sum(ref polynomial) if polynomial.denominator().is_one() => {
                self.sum(polynomial, width)?
            }
            Kind::Sum(ref polynomial) => {
                let denominator = Term::number(polynomial.denominator());
                self.quotient(term * denominator, denominator, width)?
            }
            Kind::Product(a, b) => {
                let (a, b) = (self.bits(a, width)?, self.bits(b, width)?);
                self.circuit.multiply(&a, &b)
            }
            Kind::Quotient(a, b) => self.quotient(a, b, width)?,
            Kind::Modulo(a, b) => match b.as_integer().as_ref().and_then(algebra::exact_log2) {
                Some(_) => self.bits(a, width)?,
                None => resize(&self.divide(a, b)?.1, true, width),
            },
            Kind::PowerOfTwo(_) => {
                let count = self.exponent(term)?;
                self.circuit.shift_left(&constant(&Integer::ONE, width), &count)
            }
            Kind::Bitwise(operator, a, b) => {
                let gate = match operator {
                    BitOperator::And => Circuit::and,
                    BitOperator::Or => Circuit::or,
                    BitOperator::Xor => Circuit::xor,
                };
                let pairs = self.bits(a, width)?.into_iter().zip(self.bits(b, width)?);
                pairs.map(|(a, b)| gate(&mut self.circuit, a, b)).collect()
            }
            Kind::Float(operator, ref operands) => {
                let bits = operator.operand_type().representation()?.bits.into();
                let operands: Option<Vec<Word>> =
                    operands.iter().map(|&a| self.bits(a, bits)).collect();
                floats::encode(&mut self.circuit, operator, &operands?)?
            }
            _ => return None,
        })
    }

    fn leaf(&mut self, term: Term) -> Option<Word> {
        let (layout, (low, high)) = (Layout::of(term.range())?, term.range().ends()?);
        let mut word: Word = (0..layout.width).map(|_| self.circuit.input()).collect();
        // Decision diagrams then test the highest bit first, as comparisons do.
        word.reverse();
        let value = Number { word: word.clone(), signed: layout.signed };
        match *term.kind() {
            Kind::Cell(array, index) => {
                let index = self.number(index)?;
                self.reads.push(Read { array, index, value });
            }
            _ => self.symbols.push((term, value)),
        }
        let above = self.circuit.at_least(&word, &constant(low, layout.width), layout.signed);
        let below = self.circuit.at_least(&constant(high, layout.width), &word, layout.signed);
        self.facts.extend(
            [above, below].into_iter().filter(|&fact| fact != Bit::TRUE).map(|fact| vec![fact]),
        );
        Some(word)
    }

    fn sum(&mut self, polynomial: &Polynomial<Term>, width: usize) -> Option<Word> {
        let mut sum = constant(&polynomial.constant_term().floor(), width);
        for (monomial, coefficient) in polynomial.terms().iter().filter(|(m, _)| m.degree() > 0) {
            // The bits that the coefficient's trailing zeros push out of the word are not needed.
            let zeros = coefficient.numerator().trailing_zeros().unwrap_or(0);
            if zeros < width {
                let word = resize(&self.monomial(monomial, width - zeros)?, false, width);
                sum = self.circuit.add_multiple(sum, coefficient.numerator(), &word);
            }
        }
        Some(sum)
    }

    /// Builds on the product of the other factors, which monomials then share.
    fn monomial(&mut self, monomial: &Monomial<Term>, width: usize) -> Option<Word> {
        let is_shift = |atom: &&Term| matches!(atom.kind(), Kind::PowerOfTwo(_));
        let factors = monomial.factors();
        if let [only] = factors {
            return self.bits(*only, width);
        }
        let factor = *factors.iter().find(is_shift).or(factors.first())?;
        let rest = monomial.divide(&Monomial::of([factor]))?;
        let rest = self.bits(Polynomial::from_iter([(rest, Rational::ONE)]).into(), width)?;
        if is_shift(&&factor) {
            let count = self.exponent(factor)?;
            return Some(self.circuit.shift_left(&rest, &count));
        }
        let factor = self.bits(factor, width)?;
        Some(self.circuit.multiply(&rest, &factor))
    }

    /// The exponent of a power of two, as an unsigned word.
    fn exponent(&mut self, power: Term) -> Option<Word> {
        let Kind::PowerOfTwo(exponent) = *power.kind() else { return None };
        let most = algebra::exact_log2(power.range().high.as_ref()?)?;
        let capped = exponent.at_most(most as i64).choose(exponent, Term::number(most));
        self.bits(exponent.at_least(0).choose(capped, Term::number(0)), most.bit_len())
    }

    fn quotient(&mut self, dividend: Term, divisor: Term, width: usize) -> Option<Word> {
        if let Some(shift) = divisor.as_integer().as_ref().and_then(algebra::exact_log2) {
            return Some(self.bits(dividend, width + shift)?.split_off(shift));
        }
        let whole = match divisor.kind() {
            Kind::PowerOfTwo(_) => {
                let word = self.bits(dividend, Layout::of(dividend.range())?.width + 1)?;
                let count = self.exponent(divisor)?;
                self.circuit.shift_right(&word, &count, word[word.len() - 1]).0
            }
            _ => self.divide(dividend, divisor)?.0,
        };
        Some(resize(&whole, true, width))
    }

    /// Euclid's quotient and remainder, both signed.
    ///
    /// A negative dividend is `!x` for some `x >= 0`. If `x` gives `q` and `r` with the positive
    /// divisor `d`, then `!x` gives `!q` and `d + !r`.
    fn divide(&mut self, dividend: Term, divisor: Term) -> Option<(Word, Word)> {
        let width = Layout::of(&dividend.range().hull(divisor.range()))?.width + 1;
        let (a, b) = (self.bits(dividend, width)?, self.bits(divisor, width)?);
        let (circuit, a_sign, b_sign) = (&mut self.circuit, a[width - 1], b[width - 1]);
        let flip = |circuit: &mut Circuit, word: &[Bit]| -> Word {
            word.iter().map(|&bit| circuit.xor(bit, a_sign)).collect()
        };
        let (x, size) = (flip(circuit, &a), circuit.negate_if(b_sign, &b));
        let (quotient, remainder) = circuit.divide(&x, &size);
        let (quotient, remainder) = (flip(circuit, &quotient), flip(circuit, &remainder));
        let zero = constant(&Integer::ZERO, width);
        let offset = circuit.choose_word(a_sign, &size, &zero);
        let (quotient, remainder) =
            (circuit.negate_if(b_sign, &quotient), circuit.add(&remainder, &offset));
        let is_by_zero = circuit.is_zero(&b);
        let quotient = circuit.choose_word(is_by_zero, &zero, &quotient);
        Some((quotient, circuit.choose_word(is_by_zero, &a, &remainder)))
    }
}
