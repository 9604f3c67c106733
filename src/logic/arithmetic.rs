//! Constructors of numbers. Each folds constants and uses the operands' ranges to simplify.

use std::ops::{Add, Mul, Neg, Sub};

use super::{BitOperator, Domain, Kind, Sort, Term};
use crate::algebra::{self, Integer, Interval, Monomial, Polynomial, Rational};
use crate::program::IntegerType;

/// A product with more terms or a higher degree than these stays a [`Kind::Product`].
const MOST_TERMS: usize = 4096;
const HIGHEST_DEGREE: usize = 24;
const HIGHEST_EXPONENT: usize = 127;

impl Term {
    pub fn number(value: impl Into<Rational>) -> Term {
        Term::from(Polynomial::constant(value))
    }

    pub fn as_integer(self) -> Option<Integer> {
        self.as_constant().filter(Rational::is_int).map(|value| value.into_parts().0)
    }

    /// A number as a polynomial over its atoms.
    pub fn polynomial(self) -> Polynomial<Term> {
        match self.kind() {
            Kind::Sum(polynomial) => polynomial.clone(),
            _ => Polynomial::variable(self),
        }
    }

    pub fn sum(terms: impl IntoIterator<Item = Term>) -> Term {
        let parts = terms.into_iter().flat_map(|term| term.polynomial().terms().to_vec());
        Term::from(parts.collect::<Polynomial<Term>>())
    }

    pub fn product(terms: impl IntoIterator<Item = Term>) -> Term {
        terms.into_iter().fold(Term::number(1), |product, factor| product * factor)
    }

    pub fn scale(self, factor: &Rational) -> Term {
        Term::from(self.polynomial().scale(factor))
    }

    /// Exact division; by zero it gives zero.
    pub fn over(self, divisor: Term) -> Term {
        match divisor.as_constant() {
            Some(value) if value.is_zero() => divisor,
            Some(value) => self.scale(&(Rational::ONE / value)),
            None => self * Term::intern(Kind::Reciprocal(divisor), |_| Domain::REAL),
        }
    }

    pub fn floor(self) -> Term {
        if self.sort() == Sort::Integer {
            return self;
        }
        let polynomial = self.polynomial();
        if has_integer_atoms(&polynomial) {
            let denominator = Term::number(polynomial.denominator());
            return (self * denominator).quotient(denominator);
        }
        Term::intern(Kind::Floor(self), |_| Domain::integers(self.range().clone()))
    }

    pub fn ceil(self) -> Term {
        -(-self).floor()
    }

    /// Euclidean division of the operands' floors; by zero it gives zero.
    pub fn quotient(self, divisor: Term) -> Term {
        let (dividend, divisor) = (self.floor(), divisor.floor());
        let Some(value) = divisor.as_integer() else {
            let range = match dividend.range().magnitude() {
                _ if dividend.range().is_non_negative() && divisor.range().is_non_negative() => {
                    dividend.range().hull(&Interval::between(0, 0))
                }
                Some(magnitude) => Interval::between(-&magnitude, magnitude),
                None => Interval::ALL,
            };
            return integer_atom(Kind::Quotient(dividend, divisor), range);
        };
        if value.is_zero() {
            return divisor;
        }
        if value < Integer::ZERO {
            return -dividend.quotient(-divisor);
        }
        let inverse = Rational::ONE / &value;
        let exact = dividend.scale(&inverse);
        if exact.sort() == Sort::Integer {
            return exact;
        }
        let whole = Term::from(exact.polynomial().whole_part());
        if whole.as_constant().is_none() {
            return whole + (dividend - whole * divisor).quotient(divisor);
        }
        let divide = |end: &Option<Integer>| Some(algebra::divide_euclid(end.as_ref()?, &value).0);
        let range =
            Interval { low: divide(&dividend.range().low), high: divide(&dividend.range().high) };
        integer_atom(Kind::Quotient(dividend, divisor), range)
    }

    /// The non-negative remainder of [`Term::quotient`].
    pub fn modulo(self, divisor: Term) -> Term {
        let (dividend, divisor) = (self.floor(), divisor.floor());
        match divisor.as_integer() {
            Some(value) if value.is_zero() => dividend,
            Some(value) if value < Integer::ZERO => dividend.modulo(-divisor),
            Some(modulus) => dividend.modulo_constant(&modulus),
            None => {
                let high = divisor.range().magnitude().map(|magnitude| magnitude - 1);
                let mut range = Interval { low: Some(Integer::ZERO), high };
                if divisor.range().contains(&Integer::ZERO) {
                    range = range.hull(dividend.range());
                }
                integer_atom(Kind::Modulo(dividend, divisor), range)
            }
        }
    }

    fn modulo_constant(self, modulus: &Integer) -> Term {
        let window = |term: Term| {
            let (low, high) = term.range().ends()?;
            let laps = algebra::divide_euclid(low, modulus).0;
            (laps == algebra::divide_euclid(high, modulus).0)
                .then(|| term - Term::number(laps * modulus))
        };
        window(self).unwrap_or_else(|| {
            let reduced = Term::from(self.residue(modulus));
            window(reduced).unwrap_or_else(|| {
                let kind = Kind::Modulo(reduced, Term::number(modulus.clone()));
                integer_atom(kind, Interval::between(0, modulus - 1))
            })
        })
    }

    /// A simple polynomial that is congruent to this integer: without the inner remainders that
    /// the modulus makes needless, and with coefficients close to zero.
    pub fn residue(self, modulus: &Integer) -> Polynomial<Term> {
        let lift = |atom: Term| match *atom.kind() {
            Kind::Modulo(inner, by)
                if by.as_integer().is_some_and(|by| (by % modulus).is_zero()) =>
            {
                inner
            }
            _ => atom,
        };
        let shrink = |coefficient: &Rational| {
            let laps = (coefficient / modulus - Rational::ONE / Rational::from(2)).ceil();
            coefficient - laps * modulus
        };
        let mut polynomial = self.polynomial();
        if polynomial.variables().iter().any(|&atom| lift(atom) != atom) {
            // Under a fraction, a multiple of the modulus would no longer be one.
            let whole = polynomial.whole_part();
            polynomial =
                &(&polynomial - &whole) + &Term::evaluate_polynomial(&whole, lift).polynomial();
        }
        polynomial.terms().iter().map(|(monomial, c)| (monomial.clone(), shrink(c))).collect()
    }

    /// The number without its outermost remainders by powers of two of at least so many bits. It
    /// serves for guesses about the case that nothing wraps around.
    pub fn without_wrapping(self, bits: u32) -> Term {
        let is_wide = |by: &_| algebra::exact_log2(by) >= Some(bits as usize);
        let modulus = |atom: Term| match *atom.kind() {
            Kind::Modulo(_, by) => by.as_integer().filter(is_wide),
            _ => None,
        };
        let least = self.polynomial().variables().into_iter().filter_map(modulus).min();
        least.map_or(self, |modulus| Term::from(self.residue(&modulus)))
    }

    /// The value of the type that has the same low bits.
    pub fn wrap(self, ty: IntegerType) -> Term {
        let offset = Term::number(ty.min());
        (self - offset).modulo(Term::number(algebra::power_of_two(ty.bits.into()))) + offset
    }

    /// `2^self`, with the exponent held between 0 and 127.
    pub fn power_of_two(self) -> Term {
        let exponent = self.floor();
        let power = |end: &Option<Integer>, infinite: usize| {
            let clamp = |end: &Integer| end.clone().clamp(Integer::ZERO, HIGHEST_EXPONENT.into());
            let end = end.as_ref().and_then(|end| usize::try_from(clamp(end)).ok());
            algebra::power_of_two(end.unwrap_or(infinite))
        };
        let Interval { low, high } = exponent.range();
        let range = Interval::between(power(low, 0), power(high, HIGHEST_EXPONENT));
        integer_atom(Kind::PowerOfTwo(exponent), range)
    }

    pub fn bitwise(self, operator: BitOperator, other: Term) -> Term {
        let (a, b) = (self.floor(), other.floor());
        let (a, b) = if a.as_integer().is_some() { (b, a) } else { (a, b) };
        match (operator, a.as_integer(), b.as_integer()) {
            (BitOperator::And, Some(a), Some(b)) => Term::number(a & b),
            (BitOperator::Or, Some(a), Some(b)) => Term::number(a | b),
            (BitOperator::Xor, Some(a), Some(b)) => Term::number(a ^ b),
            (BitOperator::And, _, Some(mask)) if algebra::exact_log2(&(&mask + 1)).is_some() => {
                a.modulo(b + 1)
            }
            (_, _, Some(mask)) if mask.is_zero() => a,
            (BitOperator::Xor, ..) if a == b => Term::number(0),
            _ if a == b => a,
            (BitOperator::Xor, ..) if let Some(rest) = undo_xor(a, b).or(undo_xor(b, a)) => rest,
            (_, _, constant) => {
                let (a, b) = if constant.is_none() && b < a { (b, a) } else { (a, b) };
                integer_atom(Kind::Bitwise(operator, a, b), bitwise_range(operator, a, b))
            }
        }
    }

    /// `self & mask`, as a sum over the places at which the mask's bits change.
    pub fn masked(self, mask: &Integer) -> Term {
        let mut sum = if *mask < Integer::ZERO { self } else { Term::number(0) };
        let bit = |place: usize| !((mask >> place) & Integer::ONE).is_zero();
        for place in 1..=Interval::between(mask.clone(), mask.clone()).signed_width().unwrap_or(0) {
            let low_bits = || self.modulo(Term::number(algebra::power_of_two(place)));
            match (bit(place - 1), bit(place)) {
                (true, false) => sum = sum + low_bits(),
                (false, true) => sum = sum - low_bits(),
                _ => {}
            }
        }
        sum
    }

    /// The polynomial with each atom replaced by a number.
    pub(super) fn evaluate_polynomial(
        polynomial: &Polynomial<Term>,
        mut value_of: impl FnMut(Term) -> Term,
    ) -> Term {
        let mut terms = Vec::new();
        for (monomial, coefficient) in polynomial.terms() {
            let factors = monomial.factors().iter().map(|&atom| value_of(atom).polynomial());
            let product = factors.reduce(multiply).unwrap_or_else(|| Polynomial::constant(1));
            terms.extend(product.terms().iter().map(|(m, c)| (m.clone(), c * coefficient)));
        }
        Term::from(Polynomial::from_iter(terms))
    }
}

/// An atom with this range, or the constant that the range pins it to.
fn integer_atom(kind: Kind, range: Interval) -> Term {
    match range.ends() {
        Some((low, high)) if low == high => Term::number(low.clone()),
        _ => Term::intern(kind, |_| Domain::integers(range)),
    }
}

/// `whole ^ part`, if the part is an operand of the whole.
fn undo_xor(whole: Term, part: Term) -> Option<Term> {
    let Kind::Bitwise(BitOperator::Xor, a, b) = *whole.kind() else { return None };
    (a == part).then_some(b).or((b == part).then_some(a))
}

fn bitwise_range(operator: BitOperator, a: Term, b: Term) -> Interval {
    let both = a.range().hull(b.range());
    let natural = |term: &Term| term.range().is_non_negative();
    let from_zero = |high| Interval { low: Some(Integer::ZERO), high };
    match both.signed_width().map(|width| algebra::power_of_two(width - 1)) {
        _ if operator == BitOperator::And && (natural(&a) || natural(&b)) => {
            from_zero([a, b].into_iter().filter(natural).flat_map(|t| t.range().high.clone()).min())
        }
        limit if both.is_non_negative() => from_zero(limit.map(|limit| limit - 1)),
        Some(limit) => Interval::between(-&limit, limit - 1),
        None => Interval::ALL,
    }
}

pub(super) fn has_integer_atoms(polynomial: &Polynomial<Term>) -> bool {
    let mut atoms = polynomial.terms().iter().flat_map(|(monomial, _)| monomial.factors());
    atoms.all(|atom| atom.sort() == Sort::Integer)
}

fn multiply(a: Polynomial<Term>, b: Polynomial<Term>) -> Polynomial<Term> {
    let is_small = a.terms().len() * b.terms().len() <= MOST_TERMS
        && a.degree() + b.degree() <= HIGHEST_DEGREE;
    if is_small || a.degree() == 0 || b.degree() == 0 {
        return &a * &b;
    }
    let (a, b) = (Term::from(a), Term::from(b));
    Polynomial::variable(Term::intern(Kind::Product(a.min(b), a.max(b)), |_| Domain {
        range: forget_huge(a.range().multiply(b.range())),
        ..a.domain().hull(b.domain())
    }))
}

/// Repeated squaring would otherwise double the length of a bound at each step.
fn forget_huge(range: Interval) -> Interval {
    const WIDEST: usize = 4096;
    if range.signed_width().is_some_and(|width| width <= WIDEST) { range } else { Interval::ALL }
}

fn monomial_range(monomial: &Monomial<Term>) -> Interval {
    let powers = monomial.powers().map(|(atom, exponent)| atom.range().power(exponent));
    powers.reduce(|a, b| a.multiply(&b)).unwrap_or_else(|| Interval::between(1, 1))
}

impl From<Polynomial<Term>> for Term {
    fn from(polynomial: Polynomial<Term>) -> Term {
        if let [(monomial, coefficient)] = polynomial.terms()
            && let [atom] = monomial.factors()
            && coefficient.is_one()
        {
            return *atom;
        }
        Term::intern(Kind::Sum(polynomial), |kind| {
            let Kind::Sum(polynomial) = kind else { unreachable!("the kind was just made") };
            let is_whole = has_integer_atoms(polynomial) && polynomial.is_integer_valued();
            let parts = polynomial.terms().iter().map(|(m, c)| monomial_range(m).scale(c));
            let range = parts.fold(Interval::between(0, 0), |sum, part| sum.add(&part));
            Domain {
                sort: if is_whole { Sort::Integer } else { Sort::Real },
                range,
                is_array: false,
            }
        })
    }
}

impl From<i64> for Term {
    fn from(value: i64) -> Term {
        Term::number(value)
    }
}

impl<T: Into<Term>> Add<T> for Term {
    type Output = Term;

    fn add(self, other: T) -> Term {
        Term::from(&self.polynomial() + &other.into().polynomial())
    }
}

impl<T: Into<Term>> Sub<T> for Term {
    type Output = Term;

    fn sub(self, other: T) -> Term {
        Term::from(&self.polynomial() - &other.into().polynomial())
    }
}

impl<T: Into<Term>> Mul<T> for Term {
    type Output = Term;

    fn mul(self, other: T) -> Term {
        Term::from(multiply(self.polynomial(), other.into().polynomial()))
    }
}

impl Neg for Term {
    type Output = Term;

    fn neg(self) -> Term {
        Term::from(-&self.polynomial())
    }
}
