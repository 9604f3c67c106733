//! Terms as bit-vectors, each just as wide as its range needs, so that nothing wraps by accident.

use rustc_hash::FxHashMap;
use z3::FuncDecl;
use z3::ast::{BV, Bool};

use super::floats;
use super::integers::{read_numeral, unique_name};
use super::solver::{Encoder, connective, decode_leaves, decode_truths};
use crate::algebra::{self, Integer, Interval, Monomial, Polynomial, Rational};
use crate::logic::{BitOperator, Kind, Model, Sort, Term};

/// Wider arithmetic than this is hopeless bit by bit.
const WIDEST: u32 = 600;
/// Holds any index of a signed or unsigned 64-bit type.
const INDEX_WIDTH: u32 = 66;

#[derive(Default)]
pub(super) struct BitVectors {
    formulas: FxHashMap<Term, Bool>,
    numbers: FxHashMap<(Term, u32), BV>,
    arrays: FxHashMap<Term, FuncDecl>,
    /// The numeric symbols and cells.
    leaves: Vec<Term>,
    facts: Vec<Bool>,
}

/// How the members of a range are held.
#[derive(Clone, Copy)]
struct Layout {
    width: u32,
    signed: bool,
}

impl Layout {
    fn of(range: &Interval) -> Option<Layout> {
        let signed = !range.is_non_negative();
        let width = u32::try_from(range.signed_width()?).ok()? - u32::from(!signed);
        (width <= WIDEST).then_some(Layout { width: width.max(1), signed })
    }

    fn at_least(self, a: &BV, b: &BV) -> Bool {
        if self.signed { a.bvsge(b) } else { a.bvuge(b) }
    }
}

/// Whether the encoding has a place for this term, if it has for the term's parts.
pub(super) fn can_encode(term: Term) -> bool {
    match term.kind() {
        Kind::ForAll(..) => false,
        Kind::Symbol(..) if term.sort() == Sort::Integer => term.range().ends().is_some(),
        _ => term.sort() != Sort::Real,
    }
}

impl Encoder for BitVectors {
    fn formula(&mut self, formula: Term) -> Option<Bool> {
        if let Some(known) = self.formulas.get(&formula) {
            return Some(known.clone());
        }
        let encoded = match *formula.kind() {
            Kind::NonNegative(number) | Kind::Zero(number) => {
                let (left, right) = number.sides();
                let layout = Layout::of(&left.range().hull(right.range()))?;
                let (left, right) =
                    (self.bits(left, layout.width)?, self.bits(right, layout.width)?);
                let is_equation = matches!(formula.kind(), Kind::Zero(_));
                if is_equation { left.eq(right) } else { layout.at_least(&left, &right) }
            }
            _ => connective(self, formula)?,
        };
        self.formulas.insert(formula, encoded.clone());
        Some(encoded)
    }

    fn take_facts(&mut self) -> Vec<Bool> {
        std::mem::take(&mut self.facts)
    }

    fn decode(&mut self, z3_model: &z3::Model) -> Option<Model> {
        let truths = decode_truths(&self.formulas, z3_model)?;
        decode_leaves(truths, self.leaves.clone(), |term| self.value(term, z3_model))
    }
}

impl BitVectors {
    /// The integer modulo 2^width.
    fn bits(&mut self, term: Term, width: u32) -> Option<BV> {
        if let Some(known) = self.numbers.get(&(term, width)) {
            return Some(known.clone());
        }
        if let Some(value) = term.as_integer() {
            return constant(&value, width);
        }
        let own = Layout::of(term.range());
        // A ring operation needs only its operands' low bits. Other terms are built once, whole.
        let is_ring = matches!(term.kind(), Kind::Sum(_) | Kind::Product(..))
            || matches!(term.kind(), Kind::Choice(..))
                && own.is_none_or(|own| own.width > 2 * width + 64);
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

    fn build(&mut self, term: Term, width: u32) -> Option<BV> {
        Some(match *term.kind() {
            Kind::Symbol(..) | Kind::Cell(..) => self.leaf(term)?,
            Kind::Choice(condition, then, otherwise) => self
                .formula(condition)?
                .ite(&self.bits(then, width)?, &self.bits(otherwise, width)?),
            Kind::Sum(ref polynomial) if polynomial.denominator().is_one() => {
                self.sum(polynomial, width)?
            }
            Kind::Sum(ref polynomial) => {
                let denominator = Term::number(polynomial.denominator());
                self.quotient(term * denominator, denominator, width)?
            }
            Kind::Product(a, b) => self.bits(a, width)?.bvmul(self.bits(b, width)?),
            Kind::Quotient(a, b) => self.quotient(a, b, width)?,
            Kind::Modulo(a, b) => match b.as_integer().as_ref().and_then(algebra::exact_log2) {
                Some(_) => self.bits(a, width)?,
                None => resize(&self.divide(a, b)?.1, true, width),
            },
            Kind::PowerOfTwo(_) => {
                constant(&Integer::ONE, width)?.bvshl(self.exponent(term, width)?)
            }
            Kind::Bitwise(operator, a, b) => {
                let (a, b) = (self.bits(a, width)?, self.bits(b, width)?);
                match operator {
                    BitOperator::And => a.bvand(b),
                    BitOperator::Or => a.bvor(b),
                    BitOperator::Xor => a.bvxor(b),
                }
            }
            Kind::Float(operator, ref operands) => {
                let bits = operator.operand_type().representation()?.bits.into();
                let operands: Option<Vec<BV>> =
                    operands.iter().map(|&a| self.bits(a, bits)).collect();
                floats::encode(operator, &operands?)?
            }
            _ => return None,
        })
    }

    fn leaf(&mut self, term: Term) -> Option<BV> {
        let layout = Layout::of(term.range())?;
        let encoded = match *term.kind() {
            Kind::Cell(array, index) => {
                index.range().signed_width().filter(|&width| width <= INDEX_WIDTH as usize)?;
                let index = self.bits(index, INDEX_WIDTH)?;
                let name = unique_name(array, self.arrays.len());
                let sorts = [INDEX_WIDTH, layout.width].map(z3::Sort::bitvector);
                let declare = || FuncDecl::new(name, &[&sorts[0]], &sorts[1]);
                self.arrays.entry(array).or_insert_with(declare).apply(&[&index]).as_bv()?
            }
            _ => BV::fresh_const(&term.to_string(), layout.width),
        };
        let (low, high) = term.range().ends()?;
        self.facts.push(layout.at_least(&encoded, &constant(low, layout.width)?));
        self.facts.push(layout.at_least(&constant(high, layout.width)?, &encoded));
        self.leaves.push(term);
        Some(encoded)
    }

    fn sum(&mut self, polynomial: &Polynomial<Term>, width: u32) -> Option<BV> {
        let mut sum = constant(&Integer::ZERO, width)?;
        for (monomial, coefficient) in polynomial.terms() {
            let is_negative = *coefficient < Rational::ZERO;
            let size = if is_negative { -coefficient.numerator() } else { coefficient.floor() };
            let part = self.monomial(monomial, width)?.bvmul(constant(&size, width)?);
            sum = if is_negative { sum.bvsub(part) } else { sum.bvadd(part) };
        }
        Some(sum)
    }

    /// Builds on the product of the other factors, which monomials then share.
    fn monomial(&mut self, monomial: &Monomial<Term>, width: u32) -> Option<BV> {
        let is_shift = |atom: &&Term| matches!(atom.kind(), Kind::PowerOfTwo(_));
        let factors = monomial.factors();
        let Some(&factor) = factors.iter().find(is_shift).or(factors.first()) else {
            return constant(&Integer::ONE, width);
        };
        let rest = monomial.divide(&Monomial::of([factor]))?;
        let rest = self.bits(Polynomial::from_iter([(rest, Rational::ONE)]).into(), width)?;
        if is_shift(&&factor) {
            return Some(rest.bvshl(self.exponent(factor, width)?));
        }
        Some(rest.bvmul(self.bits(factor, width)?))
    }

    /// The exponent of a power of two, or the width where that is less.
    fn exponent(&mut self, power: Term, width: u32) -> Option<BV> {
        let Kind::PowerOfTwo(exponent) = *power.kind() else { return None };
        let most =
            Term::number(algebra::exact_log2(power.range().high.as_ref()?)?.min(width as usize));
        let capped = exponent.at_most(most).choose(exponent, most);
        self.bits(exponent.at_least(0).choose(capped, Term::number(0)), width)
    }

    fn quotient(&mut self, dividend: Term, divisor: Term, width: u32) -> Option<BV> {
        if let Some(shift) = divisor.as_integer().as_ref().and_then(algebra::exact_log2) {
            let shift = u32::try_from(shift).ok()?;
            return Some(self.bits(dividend, width + shift)?.extract(width + shift - 1, shift));
        }
        let whole = match divisor.kind() {
            Kind::PowerOfTwo(_) => {
                let own = Layout::of(dividend.range())?.width + 1;
                self.bits(dividend, own)?.bvashr(self.exponent(divisor, own)?)
            }
            _ => self.divide(dividend, divisor)?.0,
        };
        Some(resize(&whole, true, width))
    }

    /// Euclid's quotient and remainder, both signed.
    fn divide(&mut self, dividend: Term, divisor: Term) -> Option<(BV, BV)> {
        let layout = Layout::of(&dividend.range().hull(divisor.range()))?;
        let width = layout.width + 1;
        let (a, b) = (self.bits(dividend, width)?, self.bits(divisor, width)?);
        let (zero, one) = (constant(&Integer::ZERO, width)?, constant(&Integer::ONE, width)?);
        let (quotient, remainder) = if layout.signed {
            let (quotient, remainder) = (a.bvsdiv(&b), a.bvsrem(&b));
            let sign = b.bvslt(&zero).ite(&one.bvneg(), &one);
            let size = b.bvslt(&zero).ite(&b.bvneg(), &b);
            let is_short = remainder.bvslt(&zero);
            (
                is_short.ite(&quotient.bvsub(sign), &quotient),
                is_short.ite(&remainder.bvadd(size), &remainder),
            )
        } else {
            (a.bvudiv(&b), a.bvurem(&b))
        };
        Some((b.eq(&zero).ite(&zero, &quotient), b.eq(&zero).ite(&a, &remainder)))
    }

    fn value(&mut self, term: Term, model: &z3::Model) -> Option<Term> {
        let layout = Layout::of(term.range())?;
        let unsigned = read_numeral(&model.eval(&self.bits(term, layout.width)?, true)?)?.floor();
        let lap = algebra::power_of_two(layout.width as usize);
        let is_negative = layout.signed && &unsigned * 2 >= lap;
        Some(Term::number(if is_negative { unsigned - lap } else { unsigned }))
    }
}

fn constant(value: &Integer, width: u32) -> Option<BV> {
    let low_bits = algebra::divide_euclid(value, &algebra::power_of_two(width as usize)).1;
    BV::from_str(width, &low_bits.to_string())
}

fn resize(bits: &BV, signed: bool, width: u32) -> BV {
    match width.checked_sub(bits.get_size()) {
        None => bits.extract(width - 1, 0),
        Some(0) => bits.clone(),
        Some(extra) if signed => bits.sign_ext(extra),
        Some(extra) => bits.zero_ext(extra),
    }
}
