//! Putinar's Positivstellensatz (section 4.3): Farkas' lemma with sums of squares for multipliers.

use itertools::Itertools;

use super::{Encoder, Gram, Pair, monomials};
use crate::logic::Term;
use crate::system::{Relation, Template, farkas};

/// The side of the largest Gram matrix for which there is hope.
const LARGEST_BASIS: usize = 28;

/// Each premise gets a sum of squares of this degree, and 1 gets one that can match their products.
pub fn refutes(encoder: &mut Encoder, pair: &Pair, square_degree: usize) -> Option<Term> {
    encoder.theorems.insert("Putinar");
    let degree = pair.degree() + square_degree;
    // A sum of squares of a lower degree is a number, which Farkas' lemma supplies.
    let has_multipliers = square_degree >= 2;
    let variables = if has_multipliers { pair.variables() } else { multiplied_variables(pair) };
    let mut parts = vec![sum_of_squares(encoder, &variables, degree)?];
    if has_multipliers {
        for factor in encoder.factors(pair, &[Relation::NonNegative, Relation::Positive]) {
            parts.push(&sum_of_squares(encoder, &variables, square_degree)? * factor);
        }
    }
    let premises = [pair.premises.clone(), encoder.consequences(pair, degree)?].concat();
    Some(farkas::refutes_with(&premises, &parts.into_iter().sum()))
}

fn sum_of_squares(encoder: &mut Encoder, variables: &[Term], degree: usize) -> Option<Template> {
    let basis = monomials(variables, degree / 2).filter(|basis| basis.len() <= LARGEST_BASIS)?;
    let gram = Gram::new(basis.len());
    let polynomial = gram.polynomial(&basis);
    encoder.grams.push(gram);
    Some(polynomial)
}

/// The variables that occur in a product. No premise could cancel the square of another.
fn multiplied_variables(pair: &Pair) -> Vec<Term> {
    let terms = pair.premises.iter().flat_map(|premise| premise.polynomial.terms());
    let products = terms.map(|(monomial, _)| monomial).filter(|monomial| monomial.degree() > 1);
    products.flat_map(|monomial| monomial.factors()).copied().unique().collect()
}
