//! Linear algebra: exact null spaces, and a fast test for linear dependence modulo a prime.

use super::{Integer, Rational, divide_euclid};

/// A basis of the vectors `x` with `row · x = 0` for every row. Each has a 1 as its last non-zero
/// entry, at a place where the others have 0. Rows are read only until no such vector is left.
pub fn null_space(
    rows: impl IntoIterator<Item = Vec<Rational>>,
    columns: usize,
) -> Vec<Vec<Rational>> {
    let unit = |place| (0..columns).map(|column| u8::from(column == place).into()).collect();
    let mut basis: Vec<Vec<Rational>> = (0..columns).map(unit).collect();
    let mut rows = rows.into_iter();
    while !basis.is_empty()
        && let Some(row) = rows.next()
    {
        let mut products: Vec<Rational> = basis.iter().map(|vector| dot(vector, &row)).collect();
        let Some(first) = products.iter().position(|product| !product.is_zero()) else { continue };
        let (lost, divisor) = (basis.remove(first), products.remove(first));
        for (vector, product) in basis.iter_mut().zip(products).filter(|(_, p)| !p.is_zero()) {
            let factor = product / &divisor;
            for (entry, other) in vector.iter_mut().zip(&lost).filter(|(_, o)| !o.is_zero()) {
                *entry -= &factor * other;
            }
        }
    }
    basis
}

fn dot(a: &[Rational], b: &[Rational]) -> Rational {
    let pairs = a.iter().zip(b).filter(|(x, y)| !x.is_zero() && !y.is_zero());
    pairs.fold(Rational::ZERO, |sum, (x, y)| sum + x * y)
}

/// An integer modulo the prime 2^61 − 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Residue(u64);

const PRIME: u64 = (1 << 61) - 1;

impl Residue {
    pub const ZERO: Residue = Residue(0);
    pub const ONE: Residue = Residue(1);

    pub fn of(number: &Integer) -> Residue {
        let remainder = divide_euclid(number, &PRIME.into()).1;
        Residue(remainder.try_into().expect("a remainder is below the prime"))
    }

    #[inline(always)]
    pub fn times(self, other: Residue) -> Residue {
        let product = u128::from(self.0) * u128::from(other.0);
        let folded = (product as u64 & PRIME) + (product >> 61) as u64;
        Residue(if folded >= PRIME { folded - PRIME } else { folded })
    }

    #[inline(always)]
    fn minus(self, other: Residue) -> Residue {
        Residue(if self.0 >= other.0 { self.0 - other.0 } else { self.0 + PRIME - other.0 })
    }

    /// By Fermat's little theorem.
    fn inverse(self) -> Residue {
        (0..61).rev().fold(Residue::ONE, |power, bit| {
            let square = power.times(power);
            if (PRIME - 2) >> bit & 1 == 1 { square.times(self) } else { square }
        })
    }
}

/// A growing list of linearly independent vectors of residues, all of one length.
#[derive(Default)]
pub struct Span(Vec<Reduced>);

/// A combination of the first vectors of a span that has 0 at the pivots before its own.
struct Reduced {
    entries: Vec<Residue>,
    /// Where it has a 1.
    pivot: usize,
    weights: Vec<Residue>,
}

impl Span {
    /// Adds the vector, or else gives the positions of the vectors that it is a combination of.
    pub fn insert(&mut self, mut entries: Vec<Residue>) -> Result<(), Vec<usize>> {
        let mut weights = vec![Residue::ZERO; self.0.len()];
        for reduced in &self.0 {
            let factor = entries[reduced.pivot];
            if factor != Residue::ZERO {
                subtract(&mut entries, factor, &reduced.entries);
                subtract(&mut weights, factor, &reduced.weights);
            }
        }
        let Some(pivot) = entries.iter().position(|&entry| entry != Residue::ZERO) else {
            return Err((0..weights.len()).filter(|&at| weights[at] != Residue::ZERO).collect());
        };
        weights.push(Residue::ONE);
        let inverse = entries[pivot].inverse();
        entries.iter_mut().chain(&mut weights).for_each(|entry| *entry = entry.times(inverse));
        self.0.push(Reduced { entries, pivot, weights });
        Ok(())
    }
}

fn subtract(from: &mut [Residue], factor: Residue, vector: &[Residue]) {
    for (entry, &other) in from.iter_mut().zip(vector) {
        *entry = entry.minus(factor.times(other));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rationals<const N: usize>(numbers: [i32; N]) -> Vec<Rational> {
        numbers.map(Rational::from).to_vec()
    }

    #[test]
    fn null_space_is_reduced() {
        let rows = [[1, 2, 3, 0], [2, 4, 6, 0], [0, 1, 1, 1]].map(rationals);
        assert_eq!(null_space(rows, 4), [[-1, -1, 1, 0], [2, -1, 0, 1]].map(rationals));
        assert!(null_space([[1, 1], [1, 2]].map(rationals), 2).is_empty());
    }

    #[test]
    fn span_names_what_a_vector_depends_on() {
        let residues = |numbers: [i32; 4]| numbers.map(|n| Residue::of(&n.into())).to_vec();
        let mut span = Span::default();
        for vector in [[1, 1, 1, 1], [0, 1, 2, 3], [0, 1, 4, 9]] {
            assert_eq!(span.insert(residues(vector)), Ok(()));
        }
        assert_eq!(span.insert(residues([-5, -3, 3, 13])), Err(vec![0, 2]));
    }
}
