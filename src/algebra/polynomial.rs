//! Polynomials with rational coefficients, over any ordered type of variable.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use itertools::Itertools;

use super::{Integer, Rational, gcd, lcm};

/// A product of variables, ordered by degree and then lexicographically.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Monomial<V>(Vec<V>);

/// A sum of distinct monomials with non-zero coefficients, the greatest first.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Polynomial<V: Ord>(Vec<(Monomial<V>, Rational)>);

impl<V: Ord> Ord for Monomial<V> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.len().cmp(&other.0.len()).then_with(|| self.0.cmp(&other.0))
    }
}

impl<V: Ord> PartialOrd for Monomial<V> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<V: Ord + Copy> Monomial<V> {
    pub const ONE: Self = Monomial(Vec::new());

    pub fn of(factors: impl IntoIterator<Item = V>) -> Self {
        let mut factors = Vec::from_iter(factors);
        factors.sort();
        factors.reverse();
        Monomial(factors)
    }

    /// Every monomial over the variables up to the degree, the lowest degree first.
    pub fn up_to(variables: &[V], degree: usize) -> Vec<Self> {
        let of_degree = |degree| variables.iter().copied().combinations_with_replacement(degree);
        (0..=degree).flat_map(of_degree).map(Monomial::of).collect()
    }

    /// Each variable as often as its exponent says, the greatest first.
    pub fn factors(&self) -> &[V] {
        &self.0
    }

    /// Each variable with its exponent.
    pub fn powers(&self) -> impl Iterator<Item = (V, usize)> {
        self.0.iter().dedup_with_count().map(|(exponent, &variable)| (variable, exponent))
    }

    pub fn degree(&self) -> usize {
        self.0.len()
    }

    pub fn times(&self, other: &Self) -> Self {
        Monomial(self.0.iter().merge_by(&other.0, |a, b| a >= b).copied().collect())
    }

    pub fn least_common_multiple(&self, other: &Self) -> Self {
        let merged = self.0.iter().merge_join_by(&other.0, |a, b| b.cmp(a));
        Monomial(merged.map(|factor| *factor.into_left()).collect())
    }

    /// The quotient, if the division is exact.
    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        let mut wanted = divisor.0.iter().peekable();
        let rest = self.0.iter().filter(|factor| wanted.next_if_eq(factor).is_none());
        let quotient = Monomial(rest.copied().collect());
        wanted.peek().is_none().then_some(quotient)
    }
}

impl<V: Ord + Copy> Polynomial<V> {
    pub const ZERO: Self = Polynomial(Vec::new());

    fn of_terms(mut terms: Vec<(Monomial<V>, Rational)>) -> Self {
        terms.sort_by(|a, b| b.0.cmp(&a.0));
        terms.dedup_by(|later, kept| {
            let is_alike = later.0 == kept.0;
            if is_alike {
                kept.1 += &later.1;
            }
            is_alike
        });
        terms.retain(|(_, value)| !value.is_zero());
        Polynomial(terms)
    }

    pub fn constant(value: impl Into<Rational>) -> Self {
        Polynomial::from_iter([(Monomial::ONE, value.into())])
    }

    pub fn variable(variable: V) -> Self {
        Polynomial(vec![(Monomial(vec![variable]), Rational::ONE)])
    }

    /// The monomials with their coefficients, the greatest first.
    pub fn terms(&self) -> &[(Monomial<V>, Rational)] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(&self) -> usize {
        self.0.first().map_or(0, |(monomial, _)| monomial.degree())
    }

    pub fn coefficient(&self, monomial: &Monomial<V>) -> Rational {
        let found = self.0.binary_search_by(|(other, _)| monomial.cmp(other));
        found.map_or(Rational::ZERO, |index| self.0[index].1.clone())
    }

    pub fn constant_term(&self) -> Rational {
        self.coefficient(&Monomial::ONE)
    }

    pub fn as_constant(&self) -> Option<Rational> {
        (self.degree() == 0).then(|| self.constant_term())
    }

    /// The distinct variables, in ascending order.
    pub fn variables(&self) -> Vec<V> {
        let mut variables = Vec::new();
        self.0.iter().for_each(|(monomial, _)| variables.extend(&monomial.0));
        variables.sort();
        variables.dedup();
        variables
    }

    /// Splits it into `coefficient * variable + rest`, if the rest is free of the variable.
    pub fn isolate(&self, variable: V) -> Option<(Rational, Self)> {
        let (with, without): (Vec<_>, Vec<_>) =
            self.0.iter().cloned().partition(|(monomial, _)| monomial.0.contains(&variable));
        let (monomial, coefficient) = with.into_iter().exactly_one().ok()?;
        (monomial.degree() == 1).then_some((coefficient, Polynomial(without)))
    }

    pub fn scale(&self, factor: &Rational) -> Self {
        self.0.iter().map(|(monomial, value)| (monomial.clone(), value * factor)).collect()
    }

    /// The terms whose coefficients are whole.
    pub fn whole_part(&self) -> Self {
        Polynomial(self.0.iter().filter(|(_, value)| value.is_int()).cloned().collect())
    }

    /// The least positive number whose multiple has whole coefficients.
    pub fn denominator(&self) -> Integer {
        let fractions = self.0.iter().filter(|(_, value)| !value.is_int());
        fractions.fold(Integer::ONE, |all, (_, value)| lcm(&all, value.denominator().as_ibig()))
    }

    /// The positive multiple whose coefficients are whole and coprime.
    pub fn primitive(&self) -> Self {
        let divisor = self.0.iter().fold(Integer::ZERO, |all, (_, c)| gcd(&all, c.numerator()));
        if divisor.is_zero() {
            return Self::ZERO;
        }
        self.scale(&Rational::from_parts_signed(self.denominator(), divisor))
    }

    pub fn power(&self, exponent: usize) -> Self {
        (0..exponent).fold(Polynomial::constant(1), |product, _| &product * self)
    }

    pub fn evaluate(&self, mut value_of: impl FnMut(V) -> Rational) -> Rational {
        self.0.iter().fold(Rational::ZERO, |sum, (monomial, coefficient)| {
            sum + monomial.0.iter().fold(coefficient.clone(), |product, &v| product * value_of(v))
        })
    }

    /// Replaces every variable with a polynomial.
    pub fn substitute<W: Ord + Copy>(
        &self,
        mut value_of: impl FnMut(V) -> Polynomial<W>,
    ) -> Polynomial<W> {
        let expand = |(monomial, coefficient): &(Monomial<V>, Rational)| {
            let constant = Polynomial::constant(coefficient.clone());
            monomial.0.iter().fold(constant, |product, &variable| &product * &value_of(variable)).0
        };
        self.0.iter().flat_map(expand).collect()
    }

    /// Whether it is whole wherever its variables are, as `n * (n + 1) / 2` is. By Newton's
    /// interpolation a grid as long as each degree decides that; too large a grid gives `false`.
    pub fn is_integer_valued(&self) -> bool {
        const LARGEST_GRID: usize = 512;
        let fractional = self - &self.whole_part();
        if fractional.is_zero() {
            return true;
        }
        let variables = fractional.variables();
        let degree_in = |variable: &V| {
            let exponents = fractional.0.iter().flat_map(|(monomial, _)| monomial.powers());
            exponents.filter(|(other, _)| other == variable).map(|(_, e)| e).max().unwrap_or(0)
        };
        let grid = variables.iter().map(|v| 0..=degree_in(v)).multi_cartesian_product();
        grid.enumerate().all(|(count, point)| {
            let value_of = |v| point[variables.partition_point(|other| *other < v)].into();
            count < LARGEST_GRID && fractional.evaluate(value_of).is_int()
        })
    }
}

impl<V: Ord + Copy> FromIterator<(Monomial<V>, Rational)> for Polynomial<V> {
    fn from_iter<I: IntoIterator<Item = (Monomial<V>, Rational)>>(terms: I) -> Self {
        Polynomial::of_terms(terms.into_iter().collect())
    }
}

impl<V: Ord + Copy> Add for &Polynomial<V> {
    type Output = Polynomial<V>;

    fn add(self, other: Self) -> Polynomial<V> {
        self.0.iter().chain(&other.0).cloned().collect()
    }
}

impl<V: Ord + Copy> Neg for &Polynomial<V> {
    type Output = Polynomial<V>;

    fn neg(self) -> Polynomial<V> {
        Polynomial(self.0.iter().map(|(monomial, value)| (monomial.clone(), -value)).collect())
    }
}

impl<V: Ord + Copy> Sub for &Polynomial<V> {
    type Output = Polynomial<V>;

    fn sub(self, other: Self) -> Polynomial<V> {
        self.0.iter().cloned().chain((-other).0).collect()
    }
}

impl<V: Ord + Copy> Mul for &Polynomial<V> {
    type Output = Polynomial<V>;

    fn mul(self, other: Self) -> Polynomial<V> {
        let pairs = self.0.iter().cartesian_product(&other.0);
        pairs.map(|((a, x), (b, y))| (a.times(b), x * y)).collect()
    }
}
