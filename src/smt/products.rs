//! Linear facts about products with a common factor, and about quotients with a common divisor.
//!
//! Where `m >= 0`, `r < i` gives `r * m + m <= i * m`. So `r * m + c` and `i * m + j` are different
//! cells if `c` and `j` are less than `m`, which Z3 alone is slow to see.

use std::collections::{BTreeMap, BTreeSet};

use itertools::{Itertools, iproduct};

use super::relaxation::is_scrambling;
use crate::logic::{Kind, Sort, Term};

/// The lemmas are quadratic in the number of each.
const MOST_PRODUCTS: usize = 16;
const MOST_DIVISIONS: usize = 12;
/// For each factor.
const MOST_CONSTANTS: usize = 3;

/// A formula that is true for all integers, about the products and divisions in one without quantifiers.
pub fn lemmas(formula: Term) -> Term {
    let parts = formula.subterms().collect_vec();
    Term::all(for_products(&parts).into_iter().chain(for_divisions(&parts)))
}

fn is_integer(term: &Term) -> bool {
    term.sort() == Sort::Integer
}

fn for_products(parts: &[Term]) -> Vec<Term> {
    let sums = parts.iter().filter_map(|part| match part.kind() {
        Kind::Sum(polynomial) if polynomial.degree() > 1 => Some(polynomial.terms()),
        _ => None,
    });
    let products = sums.flatten().map(|(monomial, _)| monomial.factors().to_vec());
    let products = products.filter(|all| all.len() > 1 && all.iter().all(is_integer));
    let mut pending = products.unique().take(MOST_PRODUCTS).collect_vec();
    let mut by_common = BTreeMap::<Vec<Term>, BTreeSet<Term>>::new();
    while let Some(factors) = pending.pop().filter(|_| by_common.len() < 4 * MOST_PRODUCTS) {
        for at in 0..factors.len() {
            let common = [&factors[..at], &factors[at + 1..]].concat();
            if by_common.entry(common.clone()).or_default().insert(factors[at]) && common.len() > 1
            {
                pending.push(common);
            }
        }
    }
    let mut lemmas = Vec::new();
    for (common, factors) in by_common {
        let common = Term::product(common);
        let mut add = |excess: Term| {
            let is_natural = common.at_least(0) & excess.at_least(0);
            lemmas.push(is_natural.implies((common * excess).at_least(0)));
        };
        for (&a, &b, gap) in iproduct!(&factors, &factors, -1..=1).filter(|(a, b, _)| a != b) {
            add(a - b - gap);
        }
        for factor in factors {
            let limit = factor.range().high.clone().map(Term::number);
            for constant in compared_with(factor, parts).chain(limit).chain([0.into()]).unique() {
                [factor - constant, constant - factor].into_iter().for_each(&mut add);
                add(constant - 1 - factor);
            }
        }
    }
    lemmas
}

/// The constants that the formula compares with the factor, or with any cell of its array.
fn compared_with(factor: Term, parts: &[Term]) -> impl Iterator<Item = Term> {
    let owner = |atom: Term| if let Kind::Cell(array, _) = *atom.kind() { array } else { atom };
    let constant = move |part: &Term| {
        let (Kind::NonNegative(number) | Kind::Zero(number)) = *part.kind() else { return None };
        let (left, right) = number.sides();
        (owner(left) == owner(factor) && right.as_integer().is_some()).then_some(right)
    };
    parts.iter().filter_map(constant).unique().take(MOST_CONSTANTS)
}

/// Equal sums of cells have equal quotients, and a small number is its own remainder.
fn for_divisions(parts: &[Term]) -> Vec<Term> {
    let is_division = |part: &Term| matches!(part.kind(), Kind::Quotient(..) | Kind::Modulo(..));
    let has_cell = |term: Term| term.subterms().any(|part| matches!(part.kind(), Kind::Cell(..)));
    let divisions = parts.iter().copied().filter(is_division).collect_vec();
    let agree = |[a, b]: [Term; 2]| {
        let (own, other) = (a.children(), b.children());
        let is_alike = std::mem::discriminant(a.kind()) == std::mem::discriminant(b.kind());
        (is_alike && own[1] == other[1] && (has_cell(a) || has_cell(b)))
            .then(|| own[0].equals(other[0]).implies(a.equals(b)))
    };
    let if_small = |&division: &Term| {
        let Kind::Modulo(a, b) = *division.kind() else { return None };
        is_scrambling(division)
            .then(|| (a.at_least(0) & a.less_than(b)).implies(division.equals(a)))
    };
    let pairs = divisions.iter().copied().take(MOST_DIVISIONS).array_combinations();
    pairs.filter_map(agree).chain(divisions.iter().filter_map(if_small)).collect()
}
