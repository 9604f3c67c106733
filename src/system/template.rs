//! Polynomials over a program's atoms whose coefficients are still to be found.

use std::collections::BTreeMap;
use std::ops::{Add, Mul, Neg, Sub};

use itertools::Itertools;

use super::Constraint;
use crate::algebra::{Monomial, Polynomial, Rational};
use crate::logic::{Domain, Model, Term};

/// For each monomial over the program's atoms, a non-zero polynomial over unknowns.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Template(BTreeMap<Monomial<Term>, Polynomial<Term>>);

impl Template {
    /// Every monomial up to the degree, each with a fresh real unknown.
    pub fn unknown(name: &str, variables: &[Term], degree: usize) -> Template {
        let unknown = |monomial| (monomial, Term::fresh(name, Domain::REAL).polynomial());
        Monomial::up_to(variables, degree).into_iter().map(unknown).collect()
    }

    /// The constant whose value is a term over unknowns.
    pub fn scalar(value: Term) -> Template {
        Template::from_iter([(Monomial::ONE, value.polynomial())])
    }

    /// Sorts the atoms of a polynomial into the unknowns and the program's.
    pub fn split(polynomial: &Polynomial<Term>, is_unknown: impl Fn(Term) -> bool) -> Template {
        let split = |(monomial, coefficient): &(Monomial<Term>, Rational)| {
            let (unknowns, atoms): (Vec<_>, Vec<_>) =
                monomial.factors().iter().partition(|&&atom| is_unknown(atom));
            let coefficient =
                Polynomial::from_iter([(Monomial::of(unknowns), coefficient.clone())]);
            (Monomial::of(atoms), coefficient)
        };
        polynomial.terms().iter().map(split).collect()
    }

    pub fn monomial(monomial: Monomial<Term>) -> Template {
        Template::from_iter([(monomial, Polynomial::constant(1))])
    }

    /// The monomials with their coefficients, the least first.
    pub fn terms(&self) -> impl Iterator<Item = (&Monomial<Term>, &Polynomial<Term>)> {
        self.0.iter()
    }

    pub fn degree(&self) -> usize {
        self.0.last_key_value().map_or(0, |(monomial, _)| monomial.degree())
    }

    /// The program's atoms in it, in ascending order.
    pub fn variables(&self) -> Vec<Term> {
        self.0.keys().flat_map(Monomial::factors).copied().sorted().dedup().collect()
    }

    /// Whether it has no unknowns.
    pub fn is_known(&self) -> bool {
        self.0.values().all(|coefficient| coefficient.degree() == 0)
    }

    /// Replaces the variables that the update names.
    pub fn after(&self, update: &BTreeMap<Term, Polynomial<Term>>) -> Template {
        let value = |atom| update.get(&atom).cloned().unwrap_or(Polynomial::variable(atom));
        let expand = |(monomial, coefficient): (&Monomial<Term>, &Polynomial<Term>)| {
            let image =
                Polynomial::from_iter([(monomial.clone(), Rational::ONE)]).substitute(value);
            image.terms().iter().map(|(m, factor)| (m.clone(), coefficient.scale(factor))).collect()
        };
        self.terms().map(expand).sum()
    }

    /// The formula over the unknowns that says that every coefficient is zero.
    pub fn vanishes(&self) -> Term {
        Term::all(self.0.values().map(|coefficient| Term::from(coefficient.clone()).equals(0)))
    }

    /// The polynomial that a model of the unknowns makes of it.
    pub fn solved(&self, model: &Model) -> Polynomial<Term> {
        let value = |coefficient: &Polynomial<Term>| coefficient.evaluate(|u| model.number(u));
        self.terms().map(|(monomial, coefficient)| (monomial.clone(), value(coefficient))).collect()
    }
}

impl From<&Polynomial<Term>> for Template {
    fn from(polynomial: &Polynomial<Term>) -> Template {
        let constant =
            |(m, c): &(Monomial<Term>, Rational)| (m.clone(), Polynomial::constant(c.clone()));
        polynomial.terms().iter().map(constant).collect()
    }
}

impl From<&Constraint> for Constraint<Template> {
    fn from(constraint: &Constraint) -> Self {
        constraint.map(|polynomial| polynomial.into())
    }
}

impl FromIterator<(Monomial<Term>, Polynomial<Term>)> for Template {
    fn from_iter<I: IntoIterator<Item = (Monomial<Term>, Polynomial<Term>)>>(terms: I) -> Self {
        let mut parts: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (monomial, coefficient) in terms {
            parts.entry(monomial).or_default().extend_from_slice(coefficient.terms());
        }
        let sums =
            parts.into_iter().map(|(monomial, part)| (monomial, Polynomial::from_iter(part)));
        Template(sums.filter(|(_, coefficient)| !coefficient.is_zero()).collect())
    }
}

impl std::iter::Sum for Template {
    fn sum<I: Iterator<Item = Template>>(templates: I) -> Template {
        templates.flat_map(|template| template.0).collect()
    }
}

impl Add for &Template {
    type Output = Template;

    fn add(self, other: Self) -> Template {
        [self.clone(), other.clone()].into_iter().sum()
    }
}

impl Neg for &Template {
    type Output = Template;

    fn neg(self) -> Template {
        self.terms().map(|(monomial, coefficient)| (monomial.clone(), -coefficient)).collect()
    }
}

impl Sub for &Template {
    type Output = Template;

    fn sub(self, other: Self) -> Template {
        [self.clone(), -other].into_iter().sum()
    }
}

impl Mul for &Template {
    type Output = Template;

    fn mul(self, other: Self) -> Template {
        let pairs = self.0.iter().cartesian_product(&other.0);
        pairs.map(|((a, x), (b, y))| (a.times(b), x * y)).collect()
    }
}
