//! What follows from polynomial equations, or congruences, by adding up multiples of them.

use std::collections::VecDeque;

use super::{Integer, Monomial, Polynomial, Rational, gcd};

/// Buchberger's completion stops at these limits. The basis is then weaker, and still sound.
const LARGEST_BASIS: usize = 32;
const MOST_PAIRS: usize = 150;
const LONGEST_POLYNOMIAL: usize = 150;
const MOST_REDUCTIONS: usize = 2000;

/// Polynomials that are all zero, or all multiples of a modulus, at some point.
///
/// With a modulus, the point is whole and so are the coefficients, but for denominators that have
/// an inverse modulo it.
pub struct Ideal<V: Ord> {
    modulus: Option<Integer>,
    basis: Vec<Polynomial<V>>,
}

impl<V: Ord + Copy> Ideal<V> {
    /// Completes the generators toward a Gröbner basis, up to a degree.
    pub fn new(
        mut generators: Vec<Polynomial<V>>,
        modulus: Option<Integer>,
        degree: usize,
    ) -> Self {
        generators.sort_by_key(|generator| (generator.degree(), generator.terms().len()));
        let mut ideal = Ideal { modulus, basis: Vec::new() };
        let mut allowed = generators.len() + MOST_PAIRS;
        let mut pending = VecDeque::from(generators);
        while let Some(candidate) =
            pending.pop_front().filter(|_| allowed > 0 && ideal.basis.len() < LARGEST_BASIS)
        {
            allowed -= 1;
            let new = ideal.reduce(&candidate);
            if !new.is_zero() && new.terms().len() <= LONGEST_POLYNOMIAL {
                pending
                    .extend(ideal.basis.iter().filter_map(|old| cancel_leaders(old, &new, degree)));
                ideal.basis.push(new);
            }
        }
        ideal
    }

    /// A polynomial with the same value at the point, or a congruent one, and as small as it gets.
    pub fn reduce(&self, polynomial: &Polynomial<V>) -> Polynomial<V> {
        let mut rest = polynomial.clone();
        let mut settled = 0;
        for _ in 0..MOST_REDUCTIONS {
            let Some(term) = rest.terms().get(settled) else { break };
            match self.canceller(term) {
                Some(multiple) => rest = &rest - &multiple,
                None => settled += 1,
            }
        }
        rest
    }

    /// A member of the ideal that has this term as its leader.
    fn canceller(
        &self,
        (monomial, coefficient): &(Monomial<V>, Rational),
    ) -> Option<Polynomial<V>> {
        let single = |monomial, coefficient| Polynomial::from_iter([(monomial, coefficient)]);
        if self
            .modulus
            .as_ref()
            .is_some_and(|modulus| (coefficient.numerator() % modulus).is_zero())
        {
            return Some(single(monomial.clone(), coefficient.clone()));
        }
        self.basis.iter().find_map(|member| {
            let (leader, scale) = &member.terms()[0];
            let (cofactor, ratio) = (monomial.divide(leader)?, coefficient / scale);
            let is_invertible = |modulus| gcd(ratio.denominator().as_ibig(), modulus).is_one();
            self.modulus
                .as_ref()
                .is_none_or(is_invertible)
                .then(|| member * &single(cofactor, ratio))
        })
    }
}

/// The S-polynomial, made with whole multipliers, unless it is too large or known to be needless.
fn cancel_leaders<V: Ord + Copy>(
    a: &Polynomial<V>,
    b: &Polynomial<V>,
    degree: usize,
) -> Option<Polynomial<V>> {
    let ((a_leader, a_scale), (b_leader, b_scale)) = (&a.terms()[0], &b.terms()[0]);
    let common = a_leader.least_common_multiple(b_leader);
    if common.degree() > degree || common.degree() == a_leader.degree() + b_leader.degree() {
        return None;
    }
    let (a_times, b_times) = (b_scale / a_scale).into_parts();
    let lift = |polynomial: &Polynomial<V>, leader, times: Rational| {
        Some(polynomial * &Polynomial::from_iter([(common.divide(leader)?, times)]))
    };
    Some(&lift(a, a_leader, a_times.into())? - &lift(b, b_leader, b_times.into())?)
}
