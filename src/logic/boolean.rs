//! Constructors of formulas and choices. A comparison is stored as `p >= 0` or `p == 0`, with whole
//! coprime coefficients, so that one fact has one spelling.

use std::ops::{BitAnd, BitOr, Not};

use super::arithmetic::has_integer_atoms;
use super::{Domain, Kind, Sort, Term};
use crate::algebra::{self, Integer, Interval, Polynomial, Rational};

/// A longer conjunction or disjunction stays nested in its parent, which keeps a chain linear.
const LONGEST_FLATTENED: usize = 24;

impl Term {
    pub fn truth(truth: bool) -> Term {
        formula(Kind::Truth(truth))
    }

    pub fn is_true(self) -> bool {
        self.as_truth() == Some(true)
    }

    pub fn is_false(self) -> bool {
        self.as_truth() == Some(false)
    }

    pub fn at_least(self, other: impl Into<Term>) -> Term {
        non_negative(&self.polynomial() - &other.into().polynomial())
    }

    pub fn at_most(self, other: impl Into<Term>) -> Term {
        other.into().at_least(self)
    }

    pub fn less_than(self, other: impl Into<Term>) -> Term {
        !self.at_least(other)
    }

    pub fn greater_than(self, other: impl Into<Term>) -> Term {
        !self.at_most(other)
    }

    /// Equality of numbers.
    pub fn equals(self, other: impl Into<Term>) -> Term {
        zero(&self.polynomial() - &other.into().polynomial())
    }

    /// That the number is one of the domain's.
    pub fn is_in(self, domain: &Domain) -> Term {
        let whole = (domain.sort == Sort::Integer && self.sort() != Sort::Integer)
            .then(|| self.floor().equals(self));
        if self.range().is_within(&domain.range) {
            return Term::all(whole);
        }
        let above = domain.range.low.clone().map(|low| self.at_least(Term::number(low)));
        let below = domain.range.high.clone().map(|high| self.at_most(Term::number(high)));
        Term::all([whole, above, below].into_iter().flatten())
    }

    pub fn all(formulas: impl IntoIterator<Item = Term>) -> Term {
        connect(&mut formulas.into_iter(), true)
    }

    pub fn any(formulas: impl IntoIterator<Item = Term>) -> Term {
        connect(&mut formulas.into_iter(), false)
    }

    pub fn implies(self, conclusion: Term) -> Term {
        !self | conclusion
    }

    /// 1 where the formula holds, and 0 elsewhere.
    pub fn indicator(self) -> Term {
        match self.as_truth() {
            Some(truth) => Term::number(u8::from(truth)),
            None => Term::intern(Kind::Choice(self, Term::number(1), Term::number(0)), |_| {
                Domain::integers(Interval::between(0, 1))
            }),
        }
    }

    /// `self ? then : otherwise`, on formulas, numbers or arrays.
    pub fn choose(self, then: Term, otherwise: Term) -> Term {
        match self.kind() {
            Kind::Truth(truth) => return if *truth { then } else { otherwise },
            Kind::Not(condition) => return condition.choose(otherwise, then),
            _ if then == otherwise => return then,
            _ => {}
        }
        if then.sort() == Sort::Boolean {
            return match (then.as_truth(), otherwise.as_truth()) {
                (Some(true), _) => self | otherwise,
                (_, Some(true)) => !self | then,
                _ => (self & then) | (!self & otherwise),
            };
        }
        if let (Some(then), Some(otherwise)) = (then.indicated(), otherwise.indicated()) {
            return self.choose(then, otherwise).indicator();
        }
        Term::intern(Kind::Choice(self, then, otherwise), |_| {
            then.domain().hull(otherwise.domain())
        })
    }

    /// The formula of which this number is the indicator.
    fn indicated(self) -> Option<Term> {
        let is = |term: Term, value: Rational| term.as_constant() == Some(value);
        match *self.kind() {
            Kind::Choice(condition, a, b) if is(a, Rational::ONE) && is(b, Rational::ZERO) => {
                Some(condition)
            }
            _ if is(self, Rational::ONE) => Some(Term::truth(true)),
            _ => is(self, Rational::ZERO).then(|| Term::truth(false)),
        }
    }

    /// Formulas whose conjunction this is, none of them a conjunction.
    pub fn conjuncts(self) -> Vec<Term> {
        let mut seen = rustc_hash::FxHashSet::default();
        let (mut conjuncts, mut pending) = (Vec::new(), vec![self]);
        while let Some(formula) = pending.pop() {
            match (formula.kind(), formula.negated().map(Term::kind)) {
                _ if !seen.insert(formula) || formula.is_true() => {}
                (Kind::And(parts), _) => pending.extend(parts.iter().rev()),
                (_, Some(Kind::Or(parts))) => pending.extend(parts.iter().rev().map(|&part| !part)),
                _ => conjuncts.push(formula),
            }
        }
        conjuncts
    }

    /// Formulas whose disjunction this is, none of them a disjunction.
    pub fn disjuncts(self) -> Vec<Term> {
        (!self).conjuncts().into_iter().map(Not::not).collect()
    }

    /// The formula of which this is the [`Kind::Not`].
    pub fn negated(self) -> Option<Term> {
        if let Kind::Not(inner) = self.kind() { Some(*inner) } else { None }
    }

    /// The `p` for which this formula says `p == 0`.
    pub fn as_zero(self) -> Option<Term> {
        if let Kind::Zero(number) = self.kind() { Some(*number) } else { None }
    }

    /// The `p` for which this formula says `p >= 0`: a strict comparison has one only over integers.
    pub fn as_non_negative(self) -> Option<Term> {
        match (self.kind(), self.negated().map(Term::kind)) {
            (Kind::NonNegative(p), _) => Some(*p),
            (_, Some(Kind::NonNegative(p))) if p.sort() == Sort::Integer => Some(-*p - 1),
            _ => None,
        }
    }
}

fn formula(kind: Kind) -> Term {
    Term::intern(kind, |_| Domain::BOOLEAN)
}

/// A conjunction when the neutral element is `true`, and a disjunction when it is `false`.
fn connect(formulas: &mut dyn Iterator<Item = Term>, neutral: bool) -> Term {
    let mut parts = Vec::new();
    for part in formulas {
        match (part.kind(), neutral) {
            (Kind::Truth(truth), _) if *truth == neutral => {}
            (Kind::Truth(_), _) => return part,
            (Kind::And(inner), true) | (Kind::Or(inner), false)
                if inner.len() <= LONGEST_FLATTENED =>
            {
                parts.extend(inner);
            }
            _ => parts.push(part),
        }
    }
    parts.sort();
    parts.dedup();
    if parts.iter().filter_map(|part| part.negated()).any(|p| parts.binary_search(&p).is_ok()) {
        return Term::truth(!neutral);
    }
    match parts[..] {
        [] => Term::truth(neutral),
        [only] => only,
        _ => formula(if neutral { Kind::And(parts) } else { Kind::Or(parts) }),
    }
}

fn non_negative(polynomial: Polynomial<Term>) -> Term {
    if let Some(value) = polynomial.as_constant() {
        return Term::truth(value >= Rational::ZERO);
    }
    if let Some(decided) = split_choice(&polynomial, non_negative) {
        return decided;
    }
    let mut polynomial = polynomial.primitive();
    if has_integer_atoms(&polynomial) {
        if polynomial.terms()[0].1 < Rational::ZERO {
            return !non_negative(&-&polynomial - &Polynomial::constant(1));
        }
        let constant = polynomial.constant_term();
        let varying = &polynomial - &Polynomial::constant(constant.clone());
        let reduced = varying.primitive();
        let bound = constant * &reduced.terms()[0].1 / &varying.terms()[0].1;
        polynomial = &reduced + &Polynomial::constant(bound.floor());
    }
    let term = Term::from(polynomial);
    match term.range() {
        range if range.is_non_negative() => Term::truth(true),
        range if range.is_negative() => Term::truth(false),
        _ => formula(Kind::NonNegative(term)),
    }
}

fn zero(polynomial: Polynomial<Term>) -> Term {
    if let Some(value) = polynomial.as_constant() {
        return Term::truth(value.is_zero());
    }
    if let Some(decided) = split_choice(&polynomial, zero) {
        return decided;
    }
    let polynomial = polynomial.primitive();
    let polynomial =
        if polynomial.terms()[0].1 < Rational::ZERO { -&polynomial } else { polynomial };
    // The coefficients are coprime, so a factor that all but the constant share never divides it.
    let varying = polynomial.terms().iter().filter(|(monomial, _)| monomial.degree() > 0);
    let common = varying.fold(Integer::ZERO, |all, (_, c)| algebra::gcd(&all, c.numerator()));
    let misses_integers = !common.is_one() && has_integer_atoms(&polynomial);
    let term = Term::from(polynomial);
    if misses_integers || !term.range().contains(&Integer::ZERO) {
        return Term::truth(false);
    }
    formula(Kind::Zero(term))
}

/// Compares each branch, if the polynomial's only atom is a choice between two constants.
fn split_choice(
    polynomial: &Polynomial<Term>,
    compare: fn(Polynomial<Term>) -> Term,
) -> Option<Term> {
    let atom = *polynomial.terms()[0].0.factors().first()?;
    let Kind::Choice(condition, then, otherwise) = *atom.kind() else { return None };
    let (then, otherwise) = (then.as_constant()?, otherwise.as_constant()?);
    let at =
        |value: Rational| compare(Polynomial::constant(polynomial.evaluate(|_| value.clone())));
    (polynomial.variables() == [atom]).then(|| condition.choose(at(then), at(otherwise)))
}

impl Not for Term {
    type Output = Term;

    fn not(self) -> Term {
        match *self.kind() {
            Kind::Truth(truth) => Term::truth(!truth),
            Kind::Not(inner) => inner,
            _ => formula(Kind::Not(self)),
        }
    }
}

impl BitAnd for Term {
    type Output = Term;

    fn bitand(self, other: Term) -> Term {
        Term::all([self, other])
    }
}

impl BitOr for Term {
    type Output = Term;

    fn bitor(self, other: Term) -> Term {
        Term::any([self, other])
    }
}
