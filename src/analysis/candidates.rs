//! Simple candidate invariants about some numbers, for Houdini to choose among.
//!
//! The points (0, 9), (2, 7) and (4, 5) suggest `i + j == 9`, `0 <= i <= 4`, `i % 2 == 0` and more.

use itertools::{Itertools, MinMaxResult};

use super::equalities::equalities;
use super::predicates::{compared, outcomes};
use crate::algebra::{self, Integer};
use crate::logic::Term;

/// With more numbers than this, their pairs are too many.
const MOST_PAIRED: usize = 8;

/// The signs of the numbers and of their differences, and what the tests can say.
pub fn signs(numbers: &[Term], tests: &[Term]) -> Vec<Term> {
    let differences = pairs(numbers).map(|(a, b)| a - b);
    let all = numbers.iter().copied().chain(tests.iter().copied().filter_map(compared));
    let signs = all
        .chain(differences)
        .flat_map(|n| [n.equals(0), n.at_least(1), n.at_most(-1), n.at_least(0), n.at_most(0)]);
    let tested = tests.iter().flat_map(|&test| outcomes(test).into_iter().chain([!test]));
    signs.chain(tested).filter(|candidate| candidate.as_truth().is_none()).unique().collect()
}

/// Equations up to the degree, bounds and congruences that hold at the points, each of which has a
/// value for each number.
pub fn fitting(numbers: &[Term], points: &[Vec<Integer>], degree: usize) -> Vec<Term> {
    let indices = (0..numbers.len()).collect_vec();
    let (fixed, varying): (Vec<usize>, Vec<usize>) =
        indices.iter().partition(|&&index| points.iter().map(|point| &point[index]).all_equal());
    let mut candidates = Vec::new();
    for (point, &index) in points.first().into_iter().cartesian_product(&fixed) {
        let value = Term::number(point[index].clone());
        candidates.push(numbers[index].equals(value));
        if points.len() > 1 {
            candidates.extend([numbers[index].at_least(value), numbers[index].at_most(value)]);
        }
    }
    if varying.is_empty() {
        return candidates;
    }
    for equation in equalities(&indices, points, degree) {
        candidates
            .push(Term::from(equation.substitute(|index| numbers[index].polynomial())).equals(0));
    }
    let single = varying.iter().map(|&index| vec![(index, 1)]);
    let paired = pairs(&varying).flat_map(|(a, b)| [-1, 1].map(|sign| vec![(a, 1), (b, sign)]));
    for parts in single.chain(paired) {
        let number = Term::sum(parts.iter().map(|&(index, sign)| numbers[index] * sign));
        let value =
            |point: &Vec<Integer>| parts.iter().map(|&(index, sign)| &point[index] * sign).sum();
        candidates.extend(range_and_stride(number, &points.iter().map(value).collect_vec()));
    }
    candidates.into_iter().filter(|candidate| candidate.as_truth().is_none()).unique().collect()
}

fn range_and_stride(number: Term, values: &[Integer]) -> Vec<Term> {
    let MinMaxResult::MinMax(least, greatest) = values.iter().minmax() else { return Vec::new() };
    let stride =
        values.iter().fold(Integer::ZERO, |all, value| algebra::gcd(&all, &(value - least)));
    let [least, greatest] = [least, greatest].map(|end| Term::number(end.clone()));
    let mut candidates = vec![number.at_least(least), number.at_most(greatest)];
    if stride > Integer::ONE {
        let stride = Term::number(stride);
        candidates.push(number.modulo(stride).equals(least.modulo(stride)));
    }
    candidates
}

fn pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = (T, T)> {
    let paired = if items.len() <= MOST_PAIRED { items } else { &[] };
    paired.iter().copied().array_combinations().map(|[a, b]| (a, b))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fits_equations_bounds_and_congruences() {
        let [i, j] = ["i", "j"].map(|name| Term::symbol(name, crate::logic::Domain::INTEGER));
        let points = [[0, 9], [2, 7], [4, 5]].map(|point| point.map(Integer::from).to_vec());
        let found = fitting(&[i, j], &points, 1);
        let expected = [(i + j).equals(9), i.at_most(4), i.modulo(2.into()).equals(0)];
        assert!(expected.iter().all(|fact| found.contains(fact)), "{found:?}");
    }
}
