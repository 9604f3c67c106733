//! Sums of squares (appendix E) as positive semidefinite Gram matrices, solved in exact numbers.
//!
//! Q is positive semidefinite if vᵀQv ≥ 0 for every v, and each v makes that a linear constraint.
//! So the solver starts with a few, and gets one more for each matrix that a solution leaves
//! indefinite. These cuts only approach the cone from outside. Each therefore asks for a margin
//! too, which brings solutions inside, and gives it up when no solution keeps it.

use std::collections::BTreeMap;

use dashu_base::Abs;
use itertools::{Itertools, iproduct};

use crate::algebra::{self, Rational};
use crate::logic::{Domain, Model, Term};
use crate::smt::{Answer, Budget, Solver};
use crate::system::{Template, farkas};

/// The margins that a cut asks for in turn, as halvings of the diagonal's part of vᵀQv.
const MARGINS: [usize; 5] = [3, 7, 15, 31, 63];

/// A symmetric matrix of unknowns.
pub struct Gram(Vec<Vec<Term>>);

type Vector = Vec<Rational>;

/// Solves the solver's assertions, with every matrix positive semidefinite.
pub fn solve(solver: &mut Solver, grams: &[Gram], budget: &Budget) -> Answer {
    grams.iter().for_each(|gram| solver.assert(gram.first_cuts()));
    // What is asked for until it proves too much, each with the weaker forms that it falls back on.
    // Most matrices can stay diagonal, and then need no cut.
    let mut wishes: BTreeMap<Term, Vec<Term>> =
        grams.iter().map(|gram| (gram.is_diagonal(), Vec::new())).collect();
    while let Some(left) = budget.left() {
        let mut changed = Vec::new();
        match solver.check(&wishes.keys().copied().collect_vec(), left) {
            Answer::Satisfiable(model) => {
                for gram in grams {
                    let Some(vector) = gram.negative_direction(&model) else { continue };
                    solver.assert(gram.value(&vector).at_least(0));
                    changed.push(gram.cuts_with_margins(&vector));
                }
                if changed.is_empty() {
                    return Answer::Satisfiable(model);
                }
            }
            Answer::Unsatisfiable => {
                changed.extend(solver.core().iter().filter_map(|cut| wishes.remove(cut)));
                if changed.is_empty() {
                    return Answer::Unsatisfiable;
                }
            }
            Answer::Unknown => break,
        }
        wishes.extend(changed.into_iter().filter_map(|mut cuts| Some((cuts.pop()?, cuts))));
    }
    Answer::Unknown
}

impl Gram {
    pub fn new(side: usize) -> Gram {
        let mut rows: Vec<Vec<Term>> = Vec::new();
        for row in 0..side {
            let entry = |column: usize| match rows.get(column) {
                Some(earlier) => earlier[row],
                None if column == row => Term::fresh("q", farkas::non_negative_reals()),
                None => Term::fresh("q", Domain::REAL),
            };
            rows.push((0..side).map(entry).collect());
        }
        Gram(rows)
    }

    /// mᵀQm, for the vector m of the basis.
    pub fn polynomial(&self, basis: &[Template]) -> Template {
        self.places().map(|(i, j)| &Template::scalar(self.0[i][j]) * &(&basis[i] * &basis[j])).sum()
    }

    /// Whether the model makes mᵀQm a number, given that m begins with 1.
    pub fn is_constant(&self, model: &Model) -> bool {
        (1..self.0.len()).all(|i| model.number(self.0[i][i]).is_zero())
    }

    fn places(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        iproduct!(0..self.0.len(), 0..self.0.len())
    }

    /// vᵀQv.
    fn value(&self, vector: &[Rational]) -> Term {
        Term::sum(self.places().map(|(i, j)| self.0[i][j].scale(&(&vector[i] * &vector[j]))))
    }

    /// The cuts for each sum and difference of two unit vectors; and that a zero on the diagonal
    /// clears its row, which no finite number of cuts would say.
    fn first_cuts(&self) -> Term {
        let cuts = self.places().filter(|(i, j)| i != j).map(|(i, j)| {
            let (entry, diagonal) = (self.0[i][j], self.0[i][i] + self.0[j][j]);
            diagonal.at_least(entry * 2)
                & diagonal.at_least(entry * -2)
                & self.0[i][i].at_most(0).implies(entry.equals(0))
        });
        Term::all(cuts)
    }

    fn is_diagonal(&self) -> Term {
        Term::all(self.places().filter(|(i, j)| i < j).map(|(i, j)| self.0[i][j].equals(0)))
    }

    /// The weakest first.
    fn cuts_with_margins(&self, vector: &[Rational]) -> Vec<Term> {
        let squares = vector.iter().enumerate().map(|(i, entry)| self.0[i][i].scale(&entry.sqr()));
        let (value, diagonal) = (self.value(vector), Term::sum(squares));
        let cut =
            |&halvings| (value * Term::number(algebra::power_of_two(halvings))).at_least(diagonal);
        MARGINS.iter().rev().map(cut).collect()
    }

    /// A vector of small fractions with vᵀQv < 0, unless the model makes Q positive semidefinite.
    fn negative_direction(&self, model: &Model) -> Option<Vector> {
        let row = |row: &Vec<Term>| row.iter().map(|&entry| model.number(entry)).collect();
        let matrix: Vec<Vector> = self.0.iter().map(row).collect();
        let exact = negative_direction(&matrix)?;
        let rounded =
            (1..64).map(|bits| exact.iter().map(|entry| round(entry, bits)).collect_vec());
        let mut candidates = rounded.chain([exact.clone()]);
        candidates.find(|vector| product(&matrix, vector, vector) < Rational::ZERO)
    }
}

/// Makes the unit vectors orthogonal under the matrix, until one has a negative square.
fn negative_direction(matrix: &[Vector]) -> Option<Vector> {
    let unit = |i| (0..matrix.len()).map(|j| Rational::from(u8::from(i == j))).collect();
    let mut basis: Vec<Vector> = (0..matrix.len()).map(unit).collect();
    while let Some(pivot) = basis.pop() {
        let square = product(matrix, &pivot, &pivot);
        if square < Rational::ZERO {
            return Some(pivot);
        }
        for other in &mut basis {
            let mixed = product(matrix, &pivot, other);
            if mixed.is_zero() {
                continue;
            }
            let factor = match square.is_zero() {
                true => (product(matrix, other, other).abs() + Rational::ONE) / mixed,
                false => mixed / &square,
            };
            other.iter_mut().zip(&pivot).for_each(|(entry, along)| *entry -= &factor * along);
            if square.is_zero() {
                return Some(other.clone());
            }
        }
    }
    None
}

/// aᵀMb.
fn product(matrix: &[Vector], a: &[Rational], b: &[Rational]) -> Rational {
    let dot = |a: &[Rational], b: &[Rational]| {
        a.iter().zip(b).fold(Rational::ZERO, |sum, (x, y)| sum + x * y)
    };
    dot(a, &matrix.iter().map(|row| dot(row, b)).collect_vec())
}

/// The simplest fraction that agrees with the number in about this many leading bits.
fn round(number: &Rational, bits: usize) -> Rational {
    let error = number / algebra::power_of_two(bits);
    Rational::simplest_in(number - &error, number + &error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_indefinite_matrices_have_a_negative_direction() {
        let cases = [
            ([[2, -1, 0], [-1, 2, -1], [0, -1, 2]], false),
            ([[1, -3, 0], [-3, 9, 0], [0, 0, 0]], false),
            ([[1, -3, 0], [-3, 8, 0], [0, 0, 0]], true),
            ([[5, 0, 1], [0, 1, 0], [1, 0, 0]], true),
            ([[3, -2, -2], [-2, 3, -2], [-2, -2, 3]], true),
        ];
        for (entries, is_indefinite) in cases {
            let matrix = entries.map(|row| row.map(Rational::from).to_vec());
            let direction = negative_direction(&matrix);
            assert_eq!(direction.is_some(), is_indefinite, "{entries:?}");
            assert!(direction.is_none_or(|v| product(&matrix, &v, &v) < Rational::ZERO));
        }
    }
}
