//! Karr's analysis: the linear equalities that hold at each location, whatever the guards say.
//!
//! From `x = 0, y = 9`, the update `x := x + 1, y := y - 1` keeps `x + y == 9`.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Constraint, Transition, TransitionSystem};
use crate::algebra::linear::null_space;
use crate::algebra::{Monomial, Polynomial, Rational};
use crate::logic::{Location, Term};

/// A point as 1 and its coordinates, or a direction as 0 and its coordinates.
type Generator = Vec<Rational>;

impl TransitionSystem<'_> {
    /// The equalities at each location that these transitions lead to from the start.
    pub fn equalities(&self, transitions: &[Transition]) -> BTreeMap<Location, Vec<Constraint>> {
        let mut hulls: BTreeMap<Location, Vec<Generator>> = BTreeMap::new();
        let mut pending = vec![(Location::Start, vec![Rational::ONE])];
        while let Some((at, generator)) = pending.pop() {
            let (hull, columns) = (hulls.entry(at).or_default(), self.columns(at));
            let larger = hull.iter().chain([&generator]).cloned();
            if null_space(larger, columns.len()).len() + hull.len() == columns.len() {
                continue;
            }
            for transition in transitions.iter().filter(|transition| transition.from == at) {
                let Some(to) = transition.to.location() else { continue };
                let images = self.images(transition, to, &generator);
                pending.extend(images.into_iter().map(|image| (to, image)));
            }
            hull.push(generator);
        }
        let equalities = |(at, hull): (Location, Vec<Generator>)| {
            let columns = self.columns(at);
            let equality = |normal: Vec<Rational>| {
                let polynomial: Polynomial<Term> = columns.iter().cloned().zip(normal).collect();
                Constraint::zero(polynomial.primitive())
            };
            (at, null_space(hull, columns.len()).into_iter().map(equality).collect())
        };
        hulls.into_iter().map(equalities).collect()
    }

    /// What the entries of a generator stand for. The start has no state.
    fn columns(&self, at: Location) -> Vec<Monomial<Term>> {
        let variables = self.variables[&at].iter().filter(|_| at != Location::Start);
        std::iter::once(Monomial::ONE).chain(variables.map(|&v| Monomial::of([v]))).collect()
    }

    /// The generator after the update, and a direction for each product or input in the update.
    fn images(&self, transition: &Transition, to: Location, from: &Generator) -> Vec<Generator> {
        let columns = self.columns(transition.from);
        let values = self.variables[&to].iter().map(|v| &transition.update[v]).collect_vec();
        let moved = |value: &&Polynomial<Term>| {
            let parts = columns.iter().zip(from);
            parts.fold(Rational::ZERO, |sum, (column, entry)| {
                sum + value.coefficient(column) * entry
            })
        };
        let monomials = values.iter().flat_map(|value| value.terms()).map(|(monomial, _)| monomial);
        let direction = |monomial| {
            let entries = values.iter().map(|value| value.coefficient(monomial));
            std::iter::once(Rational::ZERO).chain(entries).collect()
        };
        let directions = monomials.unique().filter(|m| !columns.contains(m)).map(direction);
        let image = std::iter::once(from[0].clone()).chain(values.iter().map(moved)).collect();
        directions.chain([image]).collect()
    }
}
