//! Terms as C expressions that have the term's exact value and no undefined behaviour.
//!
//! Each sum is computed in a type that is wide enough for any values of its variables. A term that
//! no type is wide enough for has no C.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::algebra::{Integer, exact_log2, power_of_two};
use crate::logic::{BitOperator, Kind, Sort, Term};
use crate::program::{DataModel, IntegerType};

pub const INT: IntegerType = IntegerType { bits: 32, signed: true };
pub const LONG_LONG: IntegerType = IntegerType { bits: 64, signed: true };
const INT_128: IntegerType = IntegerType { bits: 128, signed: true };
/// Operands are written several times over, so nesting could make the text explode.
const LONGEST_TEXT: usize = 20_000;

/// An integer expression that needs no parentheses as an operand.
#[derive(Clone)]
pub struct Code {
    pub text: String,
    /// After the integer promotions.
    pub ty: IntegerType,
    /// No value of it is further from zero.
    pub magnitude: Integer,
    pub is_non_negative: bool,
}

pub struct Writer {
    /// The symbols that can be written.
    pub symbols: FxHashMap<Term, Code>,
    pub data_model: DataModel,
}

impl Code {
    /// A variable of this type.
    pub fn variable(text: String, ty: IntegerType) -> Code {
        let promoted = match ty.bits {
            ..32 => INT,
            bits => IntegerType { bits: bits.next_power_of_two(), ..ty },
        };
        Code { text, ty: promoted, magnitude: ty.max().max(-ty.min()), is_non_negative: !ty.signed }
    }

    fn constant(value: &Integer) -> Option<Code> {
        let magnitude = value.clone().max(-value);
        let unsigned = IntegerType { bits: 64, signed: false };
        let (ty, suffix) = [(INT, ""), (LONG_LONG, "LL"), (unsigned, "ULL")]
            .into_iter()
            .find(|(ty, _)| magnitude <= ty.max() && *value >= ty.min())?;
        let is_non_negative = *value >= Integer::ZERO;
        Some(Code { text: format!("{value}{suffix}"), ty, magnitude, is_non_negative })
    }

    /// The text, converted to the type.
    fn to(&self, ty: IntegerType) -> String {
        if self.ty == ty { self.text.clone() } else { format!("({}) {}", type_name(ty), self.text) }
    }
}

/// For a width of 32, 64 or 128 bits.
pub fn type_name(ty: IntegerType) -> &'static str {
    match (ty.bits, ty.signed) {
        (..=32, true) => "int",
        (..=32, false) => "unsigned",
        (..=64, true) => "long long",
        (..=64, false) => "unsigned long long",
        (_, true) => "__int128",
        (_, false) => "unsigned __int128",
    }
}

impl Writer {
    /// That the number is zero modulo 2^64, which is all that can be said of one too wide for C.
    pub fn congruent_to_zero(&self, difference: Term) -> Option<String> {
        let (left, right) = difference.sides();
        Some(format!("{} == {}", self.wrapped(left, 64)?, self.wrapped(right, 64)?))
    }

    pub fn formula(&self, formula: Term) -> Option<String> {
        let all =
            |parts: &[Term]| parts.iter().map(|&p| self.formula(p)).collect::<Option<Vec<_>>>();
        match *formula.kind() {
            Kind::Truth(truth) => Some(u8::from(truth).to_string()),
            Kind::And(ref parts) => joined(all(parts)?, "&&"),
            Kind::Or(ref parts) => joined(all(parts)?, "||"),
            Kind::NonNegative(difference) => self.inequality(difference, ">="),
            Kind::Zero(difference) => self.comparison(difference, "=="),
            Kind::Not(inner) => match *inner.kind() {
                Kind::NonNegative(difference) => self.inequality(difference, "<"),
                Kind::Zero(difference) => self.comparison(difference, "!="),
                _ => Some(format!("!({})", self.formula(inner)?)),
            },
            _ => None,
        }
    }

    /// A linear difference that is too wide has the sign of its quotient by 2^32, which is the sum of
    /// the upper halves of its summands and of the carry from their lower halves.
    fn inequality(&self, difference: Term, relation: &str) -> Option<String> {
        self.comparison(difference, relation).or_else(|| {
            let (polynomial, base) = (difference.polynomial(), Term::number(power_of_two(32)));
            let halves = |atom: Term| (atom.quotient(base) * base + atom.modulo(base)).polynomial();
            let is_wide =
                |atom| self.number(atom).is_some_and(|it| it.magnitude > power_of_two(32));
            let split = (polynomial.degree() == 1).then(|| {
                polynomial
                    .substitute(|atom| if is_wide(atom) { halves(atom) } else { atom.polynomial() })
            })?;
            self.comparison(Term::from(split).quotient(base), relation)
        })
    }

    fn comparison(&self, difference: Term, relation: &str) -> Option<String> {
        // Whether a remainder is zero does not depend on how the division rounds.
        if let (Kind::Modulo(dividend, divisor), "==" | "!=") = (difference.kind(), relation)
            && let Some((a, b)) = self.division_operands(*dividend, *divisor)
        {
            return Some(format!("{} % {} {relation} 0", a.text, b.text));
        }
        let (left, right) = difference.sides();
        let (relation, right) = match relation {
            ">=" if right.polynomial().constant_term().is_one() => (">", right - 1),
            "<" if right.polynomial().constant_term().is_one() => ("<=", right - 1),
            _ => (relation, right),
        };
        let (left, right) = self.operands(left, right)?;
        Some(format!("{} {relation} {}", left.text, right.text))
    }

    pub fn number(&self, term: Term) -> Option<Code> {
        if term.sort() != Sort::Integer {
            return None;
        }
        if let Some(value) = term.as_integer() {
            return Code::constant(&value);
        }
        let (text, ty, magnitude) = match *term.kind() {
            Kind::Symbol(..) => return self.symbols.get(&term).cloned(),
            Kind::Sum(_) => self.sum(term)?,
            Kind::Modulo(dividend, divisor) => self.remainder(dividend, divisor)?,
            Kind::Quotient(dividend, divisor) => self.quotient(dividend, divisor)?,
            Kind::Choice(condition, then, otherwise) => {
                let (a, b) = self.operands(then, otherwise)?;
                let text = format!("({} ? {} : {})", self.formula(condition)?, a.text, b.text);
                (text, a.ty, a.magnitude.max(b.magnitude))
            }
            Kind::Bitwise(operator, left, right) => {
                let symbol = match operator {
                    BitOperator::And => '&',
                    BitOperator::Or => '|',
                    BitOperator::Xor => '^',
                };
                let (a, b) = self.operands(left, right)?;
                (
                    format!("({} {symbol} {})", a.text, b.text),
                    a.ty,
                    a.magnitude.max(b.magnitude) * 2,
                )
            }
            _ => return None,
        };
        let is_non_negative = term.range().is_non_negative() || !ty.signed;
        (text.len() <= LONGEST_TEXT).then_some(Code { text, ty, magnitude, is_non_negative })
    }

    /// The term modulo 2^32 or 2^64, as an unsigned expression of that width.
    pub fn wrapped(&self, term: Term, bits: u8) -> Option<String> {
        let ty = IntegerType { bits, signed: false };
        let suffix = if bits == 32 { "U" } else { "ULL" };
        let size = |size: &Integer| Some(format!("{}{suffix}", size % power_of_two(bits.into())));
        let atoms = |atoms: &[Term]| atoms.iter().map(|&a| Some(self.number(a)?.to(ty))).collect();
        let is_whole = term.sort() == Sort::Integer && term.polynomial().denominator().is_one();
        if is_whole { polynomial(term, size, atoms) } else { Some(self.number(term)?.to(ty)) }
    }

    /// Two numbers that C's usual conversions do not change. Both get the type that those give.
    fn operands(&self, left: Term, right: Term) -> Option<(Code, Code)> {
        let (a, b) = (self.number(left)?, self.number(right)?);
        let usual = [a.ty, b.ty].into_iter().max_by_key(|ty| (ty.bits, !ty.signed))?;
        if usual.signed || (a.is_non_negative && b.is_non_negative) {
            return Some((Code { ty: usual, ..a }, Code { ty: usual, ..b }));
        }
        let ty = self.signed_type((&a.magnitude).max(&b.magnitude))?;
        Some((Code { text: a.to(ty), ty, ..a }, Code { text: b.to(ty), ty, ..b }))
    }

    fn sum(&self, term: Term) -> Option<(String, IntegerType, Integer)> {
        let denominator = term.polynomial().denominator();
        let whole = term.scale(&denominator.clone().into());
        let atoms = whole.polynomial().variables().into_iter();
        let codes = atoms.map(|atom| Some((atom, self.number(atom)?)));
        let codes: FxHashMap<Term, Code> = codes.collect::<Option<_>>()?;
        let mut magnitude = Integer::ZERO;
        for (monomial, coefficient) in whole.polynomial().terms() {
            let factors = monomial
                .factors()
                .iter()
                .map(|atom| codes[atom].magnitude.clone().max(Integer::ONE));
            let size = coefficient.floor().max(-coefficient.floor());
            magnitude += factors.fold(size, |product, factor| product * factor);
        }
        // A cast to a narrower type would be exact too, but only gets in a validator's way.
        let widest = codes.values().filter(|code| code.ty.signed).map(|code| code.ty.max()).max();
        let ty = self.signed_type((&magnitude).max(widest.as_ref().unwrap_or(&magnitude)))?;
        // Once a product's first factor has the type, only an unsigned one could change it.
        let factor = |(index, atom): (usize, &Term)| match &codes[atom] {
            code if index == 0 || code.ty.bits >= ty.bits => code.to(ty),
            code => code.text.clone(),
        };
        let size = |size: &Integer| Some(Code::constant(size)?.text);
        let text =
            polynomial(whole, size, |atoms| Some(atoms.iter().enumerate().map(factor).collect()))?;
        if denominator.is_one() {
            return Some((text, ty, magnitude));
        }
        Some((format!("({text} / {})", i32::try_from(denominator).ok()?), ty, magnitude))
    }

    fn remainder(&self, dividend: Term, divisor: Term) -> Option<(String, IntegerType, Integer)> {
        if let Some(modulus) = divisor.as_integer()
            && let Some(exponent @ ..=64) = exact_log2(&modulus)
        {
            let ty = IntegerType { bits: if exponent <= 32 { 32 } else { 64 }, signed: false };
            let text = match self.wrapped(dividend, ty.bits)? {
                text if exponent == usize::from(ty.bits) => text,
                text => format!("({text} % {modulus}U)"),
            };
            return Some((text, ty, modulus - 1));
        }
        let (a, b) = self.division_operands(dividend, divisor)?;
        if a.is_non_negative {
            return Some((format!("({} % {})", a.text, b.text), a.ty, b.magnitude));
        }
        let (x, m) = (a.text, b.text);
        Some((format!("({x} >= 0 ? {x} % {m} : ({x} + 1) % {m} + ({m} - 1))"), a.ty, b.magnitude))
    }

    fn quotient(&self, dividend: Term, divisor: Term) -> Option<(String, IntegerType, Integer)> {
        let (a, b) = self.division_operands(dividend, divisor)?;
        let (x, m) = (a.text, b.text);
        let text = match a.is_non_negative {
            true => format!("({x} / {m})"),
            false => format!("({x} >= 0 ? {x} / {m} : ({x} + 1) / {m} - 1)"),
        };
        // Rounding down can take a negative quotient one further from zero.
        let magnitude =
            (&a.magnitude / divisor.range().low.as_ref()? + Integer::ONE).min(a.magnitude);
        Some((text, a.ty, magnitude))
    }

    fn division_operands(&self, dividend: Term, divisor: Term) -> Option<(Code, Code)> {
        divisor.at_least(1).is_true().then(|| self.operands(dividend, divisor))?
    }

    fn signed_type(&self, magnitude: &Integer) -> Option<IntegerType> {
        let widest = (self.data_model == DataModel::Lp64).then_some(INT_128);
        [INT, LONG_LONG].into_iter().chain(widest).find(|ty| *magnitude <= ty.max())
    }
}

/// A polynomial with whole coefficients, given how to write their sizes and a monomial's factors.
/// The constant comes last, so that each partial sum has the type of the monomials.
fn polynomial(
    term: Term,
    size: impl Fn(&Integer) -> Option<String>,
    factors: impl Fn(&[Term]) -> Option<Vec<String>>,
) -> Option<String> {
    let (polynomial, mut text) = (term.polynomial(), String::new());
    let ordered = polynomial.terms().iter().sorted_by_key(|(monomial, _)| monomial.degree() == 0);
    for (monomial, coefficient) in ordered {
        let coefficient = coefficient.floor();
        let magnitude = coefficient.clone().max(-&coefficient);
        let mut product = factors(monomial.factors())?;
        if !magnitude.is_one() || product.is_empty() {
            product.insert(0, size(&magnitude)?);
        }
        text += match (text.is_empty(), coefficient == magnitude) {
            (true, true) => "",
            (true, false) => "0 - ",
            (false, true) => " + ",
            (false, false) => " - ",
        };
        text += &product.join(" * ");
    }
    let is_simple = term.is_symbol() || term.as_integer().is_some_and(|n| n > Integer::ZERO);
    if text.is_empty() {
        size(&Integer::ZERO)
    } else {
        Some(if is_simple { text } else { format!("({text})") })
    }
}

pub fn joined(parts: impl IntoIterator<Item = String>, operator: &str) -> Option<String> {
    match parts.into_iter().collect_vec().as_slice() {
        [] => None,
        [only] => Some(only.clone()),
        parts => Some(format!("({})", parts.join(&format!(" {operator} ")))),
    }
}

#[cfg(test)]
mod tests;
