//! Linear facts about products with a common factor, as the indices of a matrix have.
//!
//! Where `m >= 0`, `r < i` gives `r * m + m <= i * m`. So `r * m + c` and `i * m + j` are different
//! cells if `c` and `j` are less than `m`, which Z3 alone is slow to see.

use itertools::{Itertools, iproduct};

use crate::logic::{Kind, Sort, Term};

/// The lemmas are quadratic in number.
const MOST_PRODUCTS: usize = 16;

/// A formula that is true for all integers, about the products in this one.
pub fn lemmas(formula: Term) -> Term {
    let sums = formula.subterms().filter_map(|part| match part.kind() {
        Kind::Sum(polynomial) if polynomial.degree() > 1 => Some(polynomial.terms()),
        _ => None,
    });
    let is_plain =
        |atom: &Term| atom.sort() == Sort::Integer && !atom.subterms().any(Term::is_bound);
    let products = sums.flatten().map(|(monomial, _)| monomial.factors());
    let products = products.filter(|factors| factors.len() > 1 && factors.iter().all(is_plain));
    let splits = products.unique().take(MOST_PRODUCTS).flat_map(|factors| {
        (0..factors.len()).map(move |at| {
            let others = factors[..at].iter().chain(&factors[at + 1..]);
            (others.fold(Term::number(1), |product, &atom| product * atom), factors[at])
        })
    });
    let by_common = splits.sorted().dedup().chunk_by(|&(common, _)| common);
    let mut lemmas = Vec::new();
    for (common, group) in &by_common {
        let factors = group.map(|(_, factor)| factor).chain([0.into()]).collect_vec();
        for (&a, &b, gap) in iproduct!(&factors, &factors, -1..=1).filter(|(a, b, _)| a != b) {
            let excess = a - b - gap;
            lemmas.push(
                (common.at_least(0) & excess.at_least(0)).implies((common * excess).at_least(0)),
            );
        }
    }
    Term::all(lemmas)
}
