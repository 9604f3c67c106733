//! Putinar's Positivstellensatz (section 4.3): Farkas' lemma with sums of squares for multipliers.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Encoder, Gram, Pair};
use crate::algebra::linear::null_space;
use crate::algebra::{Monomial, Polynomial, Rational};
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
    let variables = pair.variables().into_iter().map(|v| Template::from(&v.polynomial()));
    let forms = if has_multipliers { variables.collect() } else { multiplied_forms(pair) };
    let mut parts = vec![sum_of_squares(encoder, &forms, degree)?];
    if has_multipliers {
        for factor in encoder.factors(pair, &[Relation::NonNegative, Relation::Positive]) {
            parts.push(&sum_of_squares(encoder, &forms, square_degree)? * factor);
        }
    }
    let premises = [pair.premises.clone(), encoder.consequences(pair, degree)?].concat();
    Some(farkas::refutes_with(&premises, &parts.into_iter().sum()))
}

/// A sum of squares of polynomials in the linear forms.
fn sum_of_squares(encoder: &mut Encoder, forms: &[Template], degree: usize) -> Option<Template> {
    let one = Template::scalar(1.into());
    let product = |factors: Vec<&Template>| factors.iter().fold(one.clone(), |p, &form| &p * form);
    let factors =
        (0..=degree / 2).flat_map(|count| forms.iter().combinations_with_replacement(count));
    let basis = factors.take(LARGEST_BASIS + 1).map(product).collect_vec();
    if basis.len() > LARGEST_BASIS {
        return None;
    }
    let gram = Gram::new(basis.len());
    let polynomial = gram.polynomial(&basis);
    encoder.grams.push(gram);
    Some(polynomial)
}

/// The fewest linear forms in which the premises' products can be written: for `(x - y)²` it is
/// `x - y`. No premise could cancel the square of another form, so a Gram matrix over all the
/// variables would have to be singular, and cutting planes do not converge to such a matrix.
fn multiplied_forms(pair: &Pair) -> Vec<Template> {
    let variables = pair.variables();
    // The products stay the same along a direction if each term of their derivative is zero.
    let mut derivatives: BTreeMap<_, Vec<Rational>> = BTreeMap::new();
    for (index, premise) in pair.premises.iter().enumerate() {
        for (monomial, coefficient) in premise.polynomial.terms().filter(|(m, _)| m.degree() > 1) {
            for (place, variable) in variables.iter().enumerate() {
                let Some(rest) = monomial.divide(&Monomial::of([*variable])) else { continue };
                let power = monomial.factors().iter().filter(|&factor| factor == variable).count();
                for (unknowns, factor) in coefficient.terms() {
                    let row = derivatives.entry((index, rest.clone(), unknowns));
                    let row = row.or_insert_with(|| vec![Rational::ZERO; variables.len()]);
                    row[place] += factor * Rational::from(power);
                }
            }
        }
    }
    let idle_directions = null_space(derivatives.into_values(), variables.len());
    let form = |coefficients: Vec<Rational>| {
        let monomials = variables.iter().map(|&variable| Monomial::of([variable]));
        Template::from(&monomials.zip(coefficients).collect::<Polynomial<Term>>())
    };
    null_space(idle_directions, variables.len()).into_iter().map(form).collect()
}
