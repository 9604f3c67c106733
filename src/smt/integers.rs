//! Terms in Z3's theories of integers and reals.

use rustc_hash::FxHashMap;
use z3::FuncDecl;
use z3::ast::{Ast, BV, Bool, Dynamic, Int, Real};

use crate::algebra::{self, Integer, Interval, Monomial, Polynomial, Rational};
use crate::logic::{BitOperator, Kind, Model, Sort, Term};

/// A remainder whose dividend spans at most this many laps of the modulus becomes a case split.
const MOST_LAPS: u8 = 3;
/// A dividend is compared with so many earlier ones, which keeps the encoding linear.
const MOST_COMPARED: usize = 16;
/// A quotient stays as it is if its expansion has more summands than this.
const LONGEST_EXPANSION: usize = 64;

#[derive(Default)]
pub(super) struct Integers {
    formulas: FxHashMap<Term, Bool>,
    integers: FxHashMap<Term, Int>,
    reals: FxHashMap<Term, Real>,
    arrays: FxHashMap<Term, FuncDecl>,
    /// The numeric symbols and cells.
    leaves: Vec<Term>,
    facts: Vec<Bool>,
    /// By a positive modulus, the dividends that Z3 has to divide by it.
    dividends: FxHashMap<Integer, Vec<Term>>,
    expansions: Expansions,
}

impl Integers {
    /// `None` if the formula is outside the encoding.
    pub(super) fn formula(&mut self, formula: Term) -> Option<Bool> {
        if let Some(known) = self.formulas.get(&formula) {
            return Some(known.clone());
        }
        let encoded = match *formula.kind() {
            Kind::NonNegative(number) | Kind::Zero(number) => {
                let is_equation = matches!(formula.kind(), Kind::Zero(_));
                let (left, right) = number.sides();
                if number.sort() == Sort::Integer {
                    let (left, right) = (self.integer(left)?, self.integer(right)?);
                    if is_equation { left.eq(right) } else { left.ge(right) }
                } else {
                    let (left, right) = (self.real(left)?, self.real(right)?);
                    if is_equation { left.eq(right) } else { left.ge(right) }
                }
            }
            Kind::ForAll(bound, body) => {
                z3::ast::forall_const(&[&self.integer(bound)?], &[], &self.formula(body)?)
            }
            Kind::Truth(truth) => Bool::from_bool(truth),
            Kind::Symbol(..) => Bool::fresh_const(&formula.to_string()),
            Kind::Not(inner) => self.formula(inner)?.not(),
            Kind::And(ref parts) => Bool::and(&self.each_formula(parts)?),
            Kind::Or(ref parts) => Bool::or(&self.each_formula(parts)?),
            _ => return None,
        };
        self.formulas.insert(formula, encoded.clone());
        Some(encoded)
    }

    fn each_formula(&mut self, formulas: &[Term]) -> Option<Vec<Bool>> {
        formulas.iter().map(|&formula| self.formula(formula)).collect()
    }

    /// What is known of the terms translated since the last call, such as their ranges.
    pub(super) fn take_facts(&mut self) -> Vec<Bool> {
        std::mem::take(&mut self.facts)
    }

    /// The symbols and cells translated so far, with their values in Z3's model.
    pub(super) fn decode(&mut self, z3_model: &z3::Model) -> Option<Model> {
        let mut model = Model::default();
        for (&symbol, encoded) in self.formulas.iter().filter(|(term, _)| term.is_symbol()) {
            model.set(symbol, Term::truth(z3_model.eval(encoded, true)?.as_bool()?));
        }
        for leaf in self.leaves.clone() {
            let key = match *leaf.kind() {
                Kind::Cell(array, index) => array.cell(self.value(index, z3_model)?),
                _ => leaf,
            };
            model.set(key, self.value(leaf, z3_model)?);
        }
        Some(model)
    }

    pub(super) fn integer(&mut self, term: Term) -> Option<Int> {
        if let Some(known) = self.integers.get(&term) {
            return Some(known.clone());
        }
        let encoded = match *term.kind() {
            Kind::Symbol(..) | Kind::Cell(..) => self.leaf(term)?.as_int()?,
            Kind::Choice(condition, then, otherwise) => {
                self.formula(condition)?.ite(&self.integer(then)?, &self.integer(otherwise)?)
            }
            Kind::Sum(ref polynomial) => self.integer_sum(polynomial)?,
            Kind::Product(a, b) => self.integer(a)? * self.integer(b)?,
            Kind::Quotient(a, b) => self.quotient(a, b)?,
            Kind::Modulo(a, b) => self.modulo(a, b)?,
            Kind::Floor(a) => self.real(a)?.to_int(),
            Kind::PowerOfTwo(exponent) => self.power_of_two(exponent, term.range())?,
            Kind::Bitwise(operator, a, b) => self.bitwise(operator, a, b)?,
            Kind::Float(operator, ref operands) => {
                self.uninterpreted(&format!("{operator:?}"), operands)?
            }
            _ => return None,
        };
        if matches!(
            term.kind(),
            Kind::Symbol(..) | Kind::Cell(..) | Kind::Bitwise(..) | Kind::Float(..)
        ) {
            self.facts.extend(term.range().low.iter().map(|low| encoded.ge(numeral(low))));
            self.facts.extend(term.range().high.iter().map(|high| encoded.le(numeral(high))));
        }
        self.integers.insert(term, encoded.clone());
        Some(encoded)
    }

    fn real(&mut self, term: Term) -> Option<Real> {
        if let Some(known) = self.reals.get(&term) {
            return Some(known.clone());
        }
        let encoded = match *term.kind() {
            Kind::Sum(ref polynomial) if !polynomial.is_zero() => {
                let mut parts = Vec::new();
                for (monomial, coefficient) in polynomial.terms() {
                    let atoms = monomial.factors().iter().map(|&atom| self.real(atom));
                    let factors: Option<Vec<_>> = atoms.chain([fraction(coefficient)]).collect();
                    parts.push(Real::mul(&factors?));
                }
                Real::add(&parts)
            }
            Kind::Sum(_) => fraction(&Rational::ZERO)?,
            _ if term.sort() == Sort::Integer => self.integer(term)?.to_real(),
            Kind::Symbol(..) | Kind::Cell(..) => {
                let leaf = self.leaf(term)?.as_real()?;
                let Interval { low, high } = term.range();
                self.facts.extend(low.iter().map(|low| leaf.ge(numeral(low).to_real())));
                self.facts.extend(high.iter().map(|high| leaf.le(numeral(high).to_real())));
                leaf
            }
            Kind::Choice(condition, then, otherwise) => {
                self.formula(condition)?.ite(&self.real(then)?, &self.real(otherwise)?)
            }
            Kind::Product(a, b) => self.real(a)? * self.real(b)?,
            Kind::Reciprocal(a) => {
                let divisor = self.real(a)?;
                self.formula(a.equals(0))?.ite(&divisor, &fraction(&Rational::ONE)?.div(&divisor))
            }
            _ => return None,
        };
        self.reals.insert(term, encoded.clone());
        Some(encoded)
    }

    fn leaf(&mut self, term: Term) -> Option<Dynamic> {
        let sort = if term.sort() == Sort::Integer { z3::Sort::int() } else { z3::Sort::real() };
        let encoded = match *term.kind() {
            Kind::Cell(array, index) => {
                let (index, name) = (self.integer(index)?, unique_name(array, self.arrays.len()));
                let declare = || FuncDecl::new(name, &[&z3::Sort::int()], &sort);
                self.arrays.entry(array).or_insert_with(declare).apply(&[&index])
            }
            _ => Dynamic::fresh_const(&term.to_string(), &sort),
        };
        self.leaves.push(term);
        Some(encoded)
    }

    fn integer_sum(&mut self, polynomial: &Polynomial<Term>) -> Option<Int> {
        let denominator = polynomial.denominator();
        let mut parts = Vec::new();
        for (monomial, coefficient) in polynomial.terms() {
            let whole = (coefficient * &denominator).floor();
            let scale = (!whole.is_one() || monomial.degree() == 0).then(|| Some(numeral(&whole)));
            let atoms = monomial.factors().iter().map(|&atom| self.integer(atom));
            let factors: Vec<Int> = scale.into_iter().chain(atoms).collect::<Option<_>>()?;
            parts.push(if let [only] = &factors[..] { only.clone() } else { Int::mul(&factors) });
        }
        let sum = match &parts[..] {
            [] => numeral(&Integer::ZERO),
            [only] => only.clone(),
            _ => Int::add(&parts),
        };
        Some(if denominator.is_one() { sum } else { sum.div(numeral(&denominator)) })
    }

    fn quotient(&mut self, dividend: Term, divisor: Term) -> Option<Int> {
        let encoded = self.integer(dividend)?;
        if let Some([quotient, _]) = self.beside_another(dividend, divisor) {
            return Some(quotient);
        }
        let quotient = encoded.div(self.integer(divisor)?);
        self.unless_zero(divisor, numeral(&Integer::ZERO), quotient)
    }

    fn modulo(&mut self, dividend: Term, divisor: Term) -> Option<Int> {
        let encoded = self.integer(dividend)?;
        let split = divisor.as_integer().and_then(|by| by_laps(&encoded, dividend.range(), &by));
        if let Some([_, remainder]) = split.or_else(|| self.beside_another(dividend, divisor)) {
            return Some(remainder);
        }
        let remainder = encoded.modulo(self.integer(divisor)?);
        self.unless_zero(divisor, encoded, remainder)
    }

    /// The quotient and the remainder by a constant, from those of an earlier dividend that is close to
    /// this one. Z3 is slow to see that `x / 9` and `(x + 1) / 9` are at most 1 apart.
    fn beside_another(&mut self, dividend: Term, divisor: Term) -> Option<[Int; 2]> {
        let modulus = divisor.as_integer().filter(|modulus| *modulus > Integer::ZERO)?;
        let if_close = |&other: &Term| {
            let (low, high) = self.expansions.without_quotients(dividend - other).range().ends()?;
            (high - low < &modulus * (MOST_LAPS - 1)).then_some((other, low, high))
        };
        let earlier = self.dividends.entry(modulus.clone()).or_default();
        let Some((other, low, high)) = earlier.iter().take(MOST_COMPARED).find_map(if_close) else {
            earlier.push(dividend);
            return None;
        };
        if other == dividend {
            return None;
        }
        // The gap has only atoms of the two dividends, so encoding it starts no further division.
        let (gap, base) = (dividend - other, self.integer(other)?);
        let range = Interval::between(low.clone(), high + &modulus - 1);
        let rest = base.modulo(numeral(&modulus)) + self.integer(gap)?;
        let [carry, remainder] = by_laps(&rest, &range, &modulus)?;
        Some([base.div(numeral(&modulus)) + carry, remainder])
    }

    /// Z3 leaves division by zero open, and terms do not.
    fn unless_zero(&mut self, divisor: Term, at_zero: Int, elsewhere: Int) -> Option<Int> {
        let is_zero = divisor.equals(0);
        Some(if is_zero.is_false() {
            elsewhere
        } else {
            self.formula(is_zero)?.ite(&at_zero, &elsewhere)
        })
    }

    fn power_of_two(&mut self, exponent: Term, range: &Interval) -> Option<Int> {
        let (low, high) = range.ends()?;
        let exponent = self.integer(exponent)?;
        let steps = algebra::exact_log2(low)? + 1..=algebra::exact_log2(high)?;
        Some(steps.fold(numeral(low), |below, step| {
            exponent.ge(numeral(&step.into())).ite(&numeral(&algebra::power_of_two(step)), &below)
        }))
    }

    fn bitwise(&mut self, operator: BitOperator, a: Term, b: Term) -> Option<Int> {
        let common = match (b.as_integer(), a.range().hull(b.range()).signed_width()) {
            (Some(mask), _) => self.integer(a.masked(&mask))?,
            (None, Some(width)) => {
                let width = u32::try_from(width).ok()?;
                let (a, b) = (self.integer(a)?, self.integer(b)?);
                BV::from_int(&a, width).bvand(BV::from_int(&b, width)).to_int(true)
            }
            (None, None) => self.uninterpreted("and", &[a, b])?,
        };
        Some(match operator {
            BitOperator::And => common,
            BitOperator::Or => self.integer(a + b)? - common,
            BitOperator::Xor => self.integer(a + b)? - &common - &common,
        })
    }

    fn uninterpreted(&mut self, name: &str, operands: &[Term]) -> Option<Int> {
        let operands: Vec<Int> =
            operands.iter().map(|&a| self.integer(a)).collect::<Option<_>>()?;
        let sort = z3::Sort::int();
        let function = FuncDecl::new(format!("{name}#"), &vec![&sort; operands.len()], &sort);
        function.apply(&operands.iter().map(|a| a as &dyn Ast).collect::<Vec<_>>()).as_int()
    }

    fn value(&mut self, term: Term, model: &z3::Model) -> Option<Term> {
        let value = match term.sort() {
            Sort::Integer => read_numeral(&model.eval(&self.integer(term)?, true)?),
            _ => read_numeral(&model.eval(&self.real(term)?, true)?),
        };
        value.map(Term::number)
    }
}

/// What each quotient expands to. Nested quotients share their parts, which would be walked again and
/// again.
#[derive(Default)]
pub(super) struct Expansions(FxHashMap<Term, Term>);

impl Expansions {
    /// The same number, with `(a - a mod 9) / 9` for a summand `a div 9`. Its range may be far tighter.
    pub(super) fn without_quotients(&mut self, number: Term) -> Term {
        let summand = |(monomial, weight): &(Monomial<Term>, Rational)| match *monomial.factors() {
            [atom] => self.expand(atom).scale(weight),
            ref factors => {
                factors.iter().fold(Term::number(weight.clone()), |product, &atom| product * atom)
            }
        };
        Term::sum(number.polynomial().terms().iter().map(summand))
    }

    fn expand(&mut self, atom: Term) -> Term {
        match *atom.kind() {
            _ if let Some(&known) = self.0.get(&atom) => known,
            Kind::Quotient(a, b) if b.as_integer().is_some() => {
                let expansion = (self.without_quotients(a) - a.modulo(b)).over(b);
                let is_short = expansion.polynomial().terms().len() <= LONGEST_EXPANSION;
                *self.0.entry(atom).or_insert(if is_short { expansion } else { atom })
            }
            _ => atom,
        }
    }
}

/// The quotient and the remainder as a case split, if the dividend's range allows few quotients.
fn by_laps(dividend: &Int, range: &Interval, modulus: &Integer) -> Option<[Int; 2]> {
    let (low, high) = range.ends()?;
    let [first, last] = [low, high].map(|end| algebra::divide_euclid(end, modulus).0);
    let in_lap = |lap: &Integer| [numeral(lap), dividend - numeral(&(lap * modulus))];
    let later = (1..MOST_LAPS).map(|laps| &first + laps).filter(|lap| *lap <= last);
    (&last - &first < MOST_LAPS.into()).then(|| {
        later.fold(in_lap(&first), |below, lap| {
            let (is_reached, here) = (dividend.ge(numeral(&(&lap * modulus))), in_lap(&lap));
            [0, 1].map(|part| is_reached.ite(&here[part], &below[part]))
        })
    })
}

/// A name for an array that differs from that of any other, even one with another domain.
fn unique_name(array: Term, count: usize) -> String {
    format!("{array}#{count}")
}

fn numeral(value: &Integer) -> Int {
    match i64::try_from(value) {
        Ok(small) => Int::from_i64(small),
        Err(_) => value.to_string().parse().expect("Z3 reads any decimal numeral"),
    }
}

fn fraction(value: &Rational) -> Option<Real> {
    Real::from_rational_str(&value.numerator().to_string(), &value.denominator().to_string())
}

/// The value of a numeral of any sort; `None` for an irrational number.
pub(super) fn read_numeral(numeral: &impl Ast) -> Option<Rational> {
    if numeral.kind() != z3::AstKind::Numeral {
        return None;
    }
    let context = numeral.get_ctx().get_z3_context();
    // SAFETY: the term is a live numeral, and the string is copied before Z3 is called again.
    let text = unsafe {
        std::ffi::CStr::from_ptr(z3_sys::Z3_get_numeral_string(context, numeral.get_z3_ast()))
    };
    text.to_str().ok()?.parse().ok()
}
