//! Makes products of unknowns linear, by limiting a factor of each to a few small whole numbers.
//!
//! With the multiplier `y` limited to 0 and 1, `y * c` becomes `is_one ? c : 0`.

use std::collections::{BTreeMap, BTreeSet};

use crate::logic::{Domain, Kind, Sort, Term};

/// A formula that implies the given one, and in which only `inputs` are multiplied together.
pub fn linearise(formula: Term, inputs: &BTreeSet<Term>, largest: u8) -> Term {
    let mut lineariser = Lineariser { inputs, largest: largest.into(), limited: BTreeMap::new() };
    let linear = lineariser.rewrite(formula);
    let limited: Vec<Term> = lineariser.limited.keys().copied().collect();
    let define = |unknown: Term| unknown.equals(lineariser.times(unknown, Term::number(1)));
    linear & Term::all(limited.into_iter().map(define))
}

struct Lineariser<'a> {
    inputs: &'a BTreeSet<Term>,
    largest: i64,
    /// For each limited unknown, its values other than zero, each with a switch that selects it.
    limited: BTreeMap<Term, Vec<(Term, i64)>>,
}

impl Lineariser<'_> {
    fn rewrite(&mut self, term: Term) -> Term {
        match term.kind() {
            Kind::Sum(polynomial) if polynomial.degree() > 1 => {
                let terms = polynomial.terms().iter();
                Term::sum(terms.map(|(monomial, c)| self.product(monomial.factors()).scale(c)))
            }
            _ if term.sort() == Sort::Boolean => term.map_children(&mut |part| self.rewrite(part)),
            _ => term,
        }
    }

    /// The newest factor comes first, and multipliers are made after the templates. So it is a
    /// multiplier that is limited where there is one, and otherwise a coefficient.
    fn product(&mut self, factors: &[Term]) -> Term {
        let can_limit = |factor: &Term| factor.is_symbol() && !self.inputs.contains(factor);
        let Some(place) = factors.iter().position(can_limit).filter(|_| factors.len() > 1) else {
            return Term::product(factors.iter().copied());
        };
        let rest = self.product(&[&factors[..place], &factors[place + 1..]].concat());
        self.times(factors[place], rest)
    }

    fn times(&mut self, unknown: Term, factor: Term) -> Term {
        let cases = self.limited.entry(unknown).or_insert_with(|| {
            let least = if unknown.range().is_non_negative() { 0 } else { -self.largest };
            let values = (least..=self.largest).filter(|&value| value != 0);
            values.map(|value| (Term::fresh("is", Domain::BOOLEAN), value)).collect()
        });
        let case =
            |otherwise, &(switch, value): &(Term, i64)| switch.choose(factor * value, otherwise);
        cases.iter().fold(Term::number(0), case)
    }
}
