//! The cells that a loop writes, and which turn writes a given one.
//!
//! Memory is flat, so `a[j][i]` with rows of length `m` is cell `j * m + i`. The cell at place p is
//! then written where `j == div(p, m)` and `i == mod(p, m)`.

use itertools::Itertools;

use super::quantifiers::{close, is_between, parameter};
use super::simplifier::{Simplifier, branches, with};
use crate::logic::{Kind, Term};
use crate::program::VariableId;
use crate::smt::matching;

/// The cells at an index, for all values of the parameters that satisfy the guard.
#[derive(Clone, PartialEq)]
pub struct Write {
    pub array: VariableId,
    /// The turns of inner loops.
    pub parameters: Vec<Term>,
    pub guard: Term,
    pub index: Term,
}

/// The length of each dimension but the first, from the last dimension up.
#[derive(Clone, Default)]
pub struct Shape(Vec<Term>);

impl Shape {
    /// The shape in which each of the counters in an index has a dimension of its own.
    pub fn of(index: Term, counters: &[Term]) -> Option<Shape> {
        let stride = |&counter: &Term| {
            let stride = index.substitute([(counter, counter + 1)]) - index;
            let is_negative = stride.polynomial().terms().first()?.1 < 0.into();
            Some(if is_negative { -stride } else { stride })
        };
        let strides = counters.iter().filter_map(stride).unique().collect_vec();
        if strides.len() < 2 || strides.iter().any(|s| counters.iter().any(|&c| s.contains(c))) {
            return None;
        }
        let strides = strides.into_iter().chain([1.into()]).unique();
        let length = |(lower, upper): (Term, Term)| {
            let (length, rest) = matching::divide(upper, lower);
            (rest == 0.into()).then_some(length)
        };
        let lengths = strides.sorted_by_key(|&s| matching::size(s)).tuple_windows().map(length);
        lengths.collect::<Option<_>>().map(Shape)
    }

    pub fn map(&self, image: impl FnMut(Term) -> Term) -> Shape {
        Shape(self.0.iter().copied().map(image).collect())
    }

    fn coordinates(&self, mut index: Term) -> Vec<Term> {
        let mut coordinates = Vec::new();
        for &length in &self.0 {
            coordinates.push(index.modulo(length));
            index = index.quotient(length);
        }
        coordinates.push(index);
        coordinates
    }

    /// That a place is among the cells of a write, and the values of the unknowns for which it is.
    /// `facts` hold where the write happens.
    pub fn invert(
        &self,
        (write, unknowns): (&Write, &[Term]),
        place: Term,
        facts: &[Term],
        simplifier: &mut Simplifier,
    ) -> Option<(Term, Vec<(Term, Term)>)> {
        let facts = with(facts, write.guard);
        let own = self.coordinates(write.index).into_iter().map(|c| simplifier.simplify(&facts, c));
        let differences = own.zip(self.coordinates(place)).map(|(own, wanted)| wanted - own);
        let (mut differences, mut values) = (differences.collect_vec(), Vec::new());
        let mut unknowns = unknowns.to_vec();
        while !unknowns.is_empty() {
            let solve = |difference: &Term| {
                let unknown =
                    *unknowns.iter().filter(|&&u| difference.contains(u)).exactly_one().ok()?;
                let at_zero = difference.substitute([(unknown, 0.into())]);
                let stride = *difference - difference.substitute([(unknown, unknown + 1)]);
                let value = match stride.as_constant() {
                    Some(_) => at_zero.over(stride).floor(),
                    None => at_zero.quotient(stride),
                };
                (!stride.contains(unknown)).then_some((unknown, value))
            };
            let solved = differences.iter().find_map(solve)?;
            unknowns.retain(|&other| other != solved.0);
            differences.iter_mut().for_each(|d| *d = d.substitute([solved]));
            values.push(solved);
        }
        let meets = Term::all(differences.into_iter().map(|difference| difference.equals(0)));
        Some((meets & write.guard.substitute(values.clone()), values))
    }

    /// That two arrays are equal where the facts hold, with a fact for each case of the second.
    pub fn equate(
        &self,
        array: Term,
        contents: Term,
        facts: &[Term],
        simplifier: &mut Simplifier,
    ) -> Vec<Term> {
        let (mut coordinates, mut inside) = (vec![parameter()], Term::truth(true));
        let mut index = coordinates[0];
        for &length in self.0.iter().rev() {
            let coordinate = parameter();
            inside = inside & is_between(coordinate, 0.into(), length);
            index = index * length + coordinate;
            coordinates.push(coordinate);
        }
        let cases = branches(simplifier.given(facts, inside, contents.cell(index)));
        let equal = |(case, value): (Term, Term)| {
            close(&coordinates, (inside & case).implies(array.cell(index).equals(value)))
        };
        cases.into_iter().map(equal).filter(|fact| !fact.is_true()).collect()
    }
}

/// The indices of the stores that make an array of an older one, if stores are all that it takes.
pub fn stored_indices(array: Term, older: Term) -> Option<Vec<Term>> {
    let (mut indices, mut seen, mut pending) = (Vec::new(), Vec::new(), vec![array]);
    while let Some(part) = pending.pop() {
        match *part.kind() {
            _ if part == older || seen.contains(&part) => {}
            Kind::Choice(_, then, otherwise) => pending.extend([then, otherwise]),
            Kind::Store(before, index, _) => {
                indices.push(index);
                pending.push(before);
            }
            _ => return None,
        }
        seen.push(part);
    }
    Some(indices.into_iter().unique().collect())
}

/// When one of the stores that make up an array has this very index.
pub fn stores_at(array: Term, index: Term) -> Term {
    let parts = array.subterms().filter(|part| part.is_array()).sorted();
    let mut known = std::collections::BTreeMap::<Term, Term>::new();
    for part in parts {
        let condition = match *part.kind() {
            Kind::Store(before, at, _) => Term::truth(at == index) | known[&before],
            Kind::Choice(test, then, otherwise) => test.choose(known[&then], known[&otherwise]),
            _ => Term::truth(false),
        };
        known.insert(part, condition);
    }
    known[&array]
}
