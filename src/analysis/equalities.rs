//! The polynomial equalities that a set of points satisfies: (0, 0), (1, 1), (2, 3), (3, 6) and so
//! on give `2 * sum == n * n + n`.
//!
//! This is the algorithm of Buchberger and Möller: a monomial whose values depend linearly on those
//! of smaller ones leads an equality. Dependence is found modulo a prime, and only the few
//! monomials that take part in it are solved for exactly.

use itertools::Itertools;

use crate::algebra::linear::{Residue, Span, null_space};
use crate::algebra::{Integer, Monomial, Polynomial, Rational};

/// The cost is the number of points times the square of this.
const MOST_MONOMIALS: usize = 260;
/// Any few points lie on some curve, so a curve counts only with this many points to spare.
const SPARE_POINTS: usize = 4;
/// A longer nonlinear equality is an accident of the sample.
const MOST_TERMS: usize = 16;

/// Polynomials up to the degree that are zero at every point, with whole coprime coefficients and
/// the lowest degree first. A point has a value for each variable, in their order.
///
/// None is a multiple of earlier ones, and the linear ones are complete. The search for others
/// stops when it runs out of points, so give more distinct points than there are monomials.
pub fn equalities<V: Ord + Copy>(
    variables: &[V],
    points: &[Vec<Integer>],
    degree: usize,
) -> Vec<Polynomial<V>> {
    let points: Vec<&Vec<Integer>> = points.iter().unique().collect();
    let residues = |place: usize| points.iter().map(|point| Residue::of(&point[place])).collect();
    let residues: Vec<Vec<Residue>> = (0..variables.len()).map(residues).collect();
    let mut span = Span::default();
    let mut independent: Vec<Monomial<usize>> = Vec::new();
    let mut found = Vec::new();
    for degree in 0..=degree {
        for monomial in next_monomials(&independent, variables.len(), degree) {
            let most = MOST_MONOMIALS.min(points.len().saturating_sub(SPARE_POINTS));
            if degree > 1 && independent.len() >= most {
                return found;
            }
            let value = |point: usize| {
                let factors = monomial.factors().iter().map(|&place| residues[place][point]);
                factors.fold(Residue::ONE, Residue::times)
            };
            match span.insert((0..points.len()).map(value).collect()) {
                Ok(()) => independent.push(monomial),
                Err(support) if degree > 1 && support.len() >= MOST_TERMS => {}
                Err(support) => {
                    let support = support.into_iter().map(|at| independent[at].clone());
                    let equality = solve(support.chain([monomial]).collect(), &points);
                    let named = |place: usize| Polynomial::variable(variables[place]);
                    found.extend(equality.map(|equality| equality.substitute(named).primitive()));
                }
            }
        }
    }
    found
}

/// The monomials of the degree, in ascending order, whose divisors are all independent.
fn next_monomials(
    independent: &[Monomial<usize>],
    variables: usize,
    degree: usize,
) -> Vec<Monomial<usize>> {
    if degree == 0 {
        return vec![Monomial::ONE];
    }
    let lower = independent.iter().filter(|monomial| monomial.degree() + 1 == degree);
    let products = lower.cartesian_product(0..variables).map(|(m, v)| m.times(&Monomial::of([v])));
    let counted = products.sorted().dedup_with_count();
    counted.filter(|(count, m)| *count == m.powers().count()).map(|(_, m)| m).collect()
}

/// The combination of the monomials that is zero at every point.
fn solve(monomials: Vec<Monomial<usize>>, points: &[&Vec<Integer>]) -> Option<Polynomial<usize>> {
    let value = |monomial: &Monomial<usize>, point: &[Integer]| -> Rational {
        monomial.factors().iter().map(|&place| &point[place]).product::<Integer>().into()
    };
    let rows = points.iter().map(|point| monomials.iter().map(|m| value(m, point)).collect());
    let coefficients = null_space(rows, monomials.len()).pop()?;
    Some(monomials.into_iter().zip(coefficients).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::{Domain, Term};

    #[test]
    fn finds_generators_and_not_their_multiples() {
        let [n, sum, far] = ["n", "sum", "far"].map(|name| Term::symbol(name, Domain::INTEGER));
        let offset = 10_i64.pow(15);
        let point = |n: i64| [n, n * (n + 1) / 2, offset - 3 * n].map(Integer::from).to_vec();
        let points: Vec<_> = (0..30).map(point).collect();
        let found = equalities(&[n, sum, far], &points, 3).into_iter();
        let found: Vec<Term> = found.map(|equality| Term::from(equality).equals(0)).collect();
        assert_eq!(found, [(far + n * 3).equals(offset), (sum * 2).equals(n * n + n)]);
    }
}
