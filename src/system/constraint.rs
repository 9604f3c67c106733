//! Comparisons of a polynomial with zero.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::algebra::Polynomial;
use crate::logic::{Kind, Substitution, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Relation {
    Zero,
    NonNegative,
    /// Only over the reals: over the integers a strict inequality is tightened.
    Positive,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Constraint<P = Polynomial<Term>> {
    pub polynomial: P,
    pub relation: Relation,
}

impl<P> Constraint<P> {
    pub fn non_negative(polynomial: P) -> Self {
        Constraint { polynomial, relation: Relation::NonNegative }
    }

    pub fn zero(polynomial: P) -> Self {
        Constraint { polynomial, relation: Relation::Zero }
    }

    pub fn map<Q>(&self, image: impl FnOnce(&P) -> Q) -> Constraint<Q> {
        Constraint { polynomial: image(&self.polynomial), relation: self.relation }
    }
}

impl Constraint {
    /// The constraint that a formula spells, if it is an equation or an inequality.
    pub fn of(formula: Term) -> Option<Constraint> {
        if let Some(number) = formula.as_non_negative() {
            return Some(Constraint::non_negative(number.polynomial()));
        }
        match (formula.kind(), formula.negated().map(Term::kind)) {
            (Kind::Zero(number), _) => Some(Constraint::zero(number.polynomial())),
            (_, Some(Kind::NonNegative(number))) => {
                Some(Constraint { polynomial: -&number.polynomial(), relation: Relation::Positive })
            }
            _ => None,
        }
    }

    pub fn formula(&self) -> Term {
        let number = Term::from(self.polynomial.clone());
        match self.relation {
            Relation::Zero => number.equals(0),
            Relation::NonNegative => number.at_least(0),
            Relation::Positive => number.greater_than(0),
        }
    }

    /// Constraints of which one holds exactly where this one does not.
    pub fn negations(&self) -> Vec<Constraint> {
        let (above, below) = (self.polynomial.clone(), -&self.polynomial);
        let positive = |polynomial| Constraint { polynomial, relation: Relation::Positive };
        match self.relation {
            Relation::Zero => vec![positive(above), positive(below)],
            Relation::NonNegative => vec![positive(below)],
            Relation::Positive => vec![Constraint::non_negative(below)],
        }
    }

    pub fn symbols(&self) -> Vec<Term> {
        Term::from(self.polynomial.clone()).symbols()
    }

    pub fn substitute(&self, substitution: &mut Substitution) -> Constraint {
        self.map(|polynomial| substitution.apply(Term::from(polynomial.clone())).polynomial())
    }

    /// The constraints without repetitions, and with only the tightest of those inequalities that
    /// differ in their constants alone.
    pub fn tightest(constraints: impl IntoIterator<Item = Constraint>) -> Vec<Constraint> {
        let direction = |constraint: &Constraint| match constraint.relation {
            Relation::Zero => (true, constraint.polynomial.clone()),
            _ => {
                let constant = Polynomial::constant(constraint.polynomial.constant_term());
                (false, &constraint.polynomial - &constant)
            }
        };
        let slack = |c: &Constraint| (c.polynomial.constant_term(), Reverse(c.relation));
        constraints.into_iter().sorted_by_cached_key(slack).unique_by(direction).collect()
    }

    /// What holds of the polynomials' atoms by their nature: a quotient by a constant leaves a
    /// remainder below that constant, and any other atom lies in its range.
    pub fn facts<'a>(polynomials: impl IntoIterator<Item = &'a Polynomial<Term>>) -> Vec<Self> {
        let mut atoms =
            polynomials.into_iter().flat_map(Polynomial::variables).unique().collect_vec();
        let mut facts = Vec::new();
        let mut visited = 0;
        while let Some(&atom) = atoms.get(visited) {
            visited += 1;
            let bounds = match *atom.kind() {
                Kind::Quotient(dividend, divisor) if divisor.as_constant().is_some() => {
                    let inner = dividend.polynomial().variables();
                    atoms = atoms.into_iter().chain(inner).unique().collect();
                    let remainder = dividend - divisor * atom;
                    [Some(remainder), Some(divisor - 1 - remainder)]
                }
                _ => [
                    atom.range().low.clone().map(|low| atom - Term::number(low)),
                    atom.range().high.clone().map(|high| Term::number(high) - atom),
                ],
            };
            facts.extend(bounds.iter().flatten().map(|b| Constraint::non_negative(b.polynomial())));
        }
        facts
    }
}
