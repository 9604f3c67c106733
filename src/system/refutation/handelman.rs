//! Handelman's theorem (section 4.2): Farkas' lemma on the premises and their products.

use super::{Encoder, MOST_MULTIPLIERS, Pair};
use crate::logic::Term;
use crate::system::{Constraint, Relation, Template, farkas};

/// Takes the products whose degree exceeds the pair's by at most `extra_degree`.
pub fn refutes(encoder: &mut Encoder, pair: &Pair, extra_degree: usize) -> Option<Term> {
    encoder.theorems.insert("Handelman");
    let degree = pair.degree() + extra_degree;
    let factors = encoder.factors(pair, &[Relation::NonNegative, Relation::Positive]);
    let products = products(&factors, degree)?.into_iter().map(Constraint::non_negative);
    let premises = pair.premises.iter().cloned().chain(encoder.consequences(pair, degree)?);
    Some(farkas::refutes(&premises.chain(products).collect::<Vec<_>>()))
}

/// The members of the monoid up to the degree that have at least two factors.
fn products(factors: &[&Template], degree: usize) -> Option<Vec<Template>> {
    let mut products = Vec::new();
    // Each product with the place of its last factor, so that none is made twice.
    let mut pending: Vec<_> = factors.iter().map(|&factor| factor.clone()).enumerate().collect();
    while let Some((last, product)) = pending.pop() {
        for (place, &factor) in factors.iter().enumerate().skip(last) {
            if product.degree() + factor.degree() <= degree {
                let longer = &product * factor;
                products.push(longer.clone());
                pending.push((place, longer));
            }
        }
        if products.len() > MOST_MULTIPLIERS {
            return None;
        }
    }
    Some(products)
}
