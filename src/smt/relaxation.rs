//! Linear relaxation: each product of unknowns, and each other hard atom, becomes an unknown itself.

use rustc_hash::FxHashMap;

use super::lemmas;
use crate::algebra::{Monomial, Polynomial, Rational, exact_log2};
use crate::logic::{Kind, Term};

/// Rewrites terms so that every model of a formula extends to one of its image. Equal atoms get
/// equal symbols, so what follows by adding polynomials up still follows.
#[derive(Default)]
pub struct Relaxation {
    hides_cells: bool,
    hides_bits: bool,
    hides_scrambling: bool,
    known: FxHashMap<Term, Term>,
    lemmas: Vec<Term>,
}

impl Relaxation {
    /// One that leaves nothing but linear arithmetic.
    pub fn to_arithmetic() -> Relaxation {
        Relaxation { hides_cells: true, hides_bits: true, ..Relaxation::default() }
    }

    /// One that leaves linear arithmetic and arrays.
    pub fn to_arrays() -> Relaxation {
        Relaxation { hides_bits: true, hides_scrambling: true, ..Relaxation::default() }
    }

    /// The image of a term without quantifiers.
    pub fn apply(&mut self, term: Term) -> Term {
        if let Some(&known) = self.known.get(&term) {
            return known;
        }
        let image = match term.kind() {
            Kind::Sum(polynomial) if polynomial.degree() > 1 => {
                let parts = polynomial.terms().iter();
                Term::sum(parts.map(|(monomial, factor)| self.monomial(monomial).scale(factor)))
            }
            _ if self.is_hard(term) => self.unknown(term),
            _ => term.map_children(&mut |child| self.apply(child)),
        };
        self.known.insert(term, image);
        image
    }

    /// What is known of the symbols that were made since the last call.
    pub fn take_lemmas(&mut self) -> Term {
        let mut images = Vec::new();
        while let Some(lemma) = self.lemmas.pop() {
            images.push(self.apply(lemma));
        }
        Term::all(images)
    }

    fn is_hard(&self, term: Term) -> bool {
        match *term.kind() {
            Kind::Float(..) | Kind::Product(..) | Kind::Reciprocal(_) => true,
            Kind::Modulo(..) if self.hides_scrambling && is_scrambling(term) => true,
            Kind::Quotient(_, by) | Kind::Modulo(_, by) => by.as_constant().is_none(),
            Kind::Cell(..) => self.hides_cells,
            Kind::Bitwise(..) | Kind::PowerOfTwo(_) => self.hides_bits,
            _ => false,
        }
    }

    fn monomial(&mut self, monomial: &Monomial<Term>) -> Term {
        let term = Term::from(Polynomial::from_iter([(monomial.clone(), Rational::ONE)]));
        match self.known.get(&term) {
            Some(&known) => known,
            None if monomial.degree() > 1 => self.unknown(term),
            None => self.apply(term),
        }
    }

    fn unknown(&mut self, atom: Term) -> Term {
        let symbol = Term::fresh("relaxed", atom.domain().clone());
        self.known.insert(atom, symbol);
        let product = atom.polynomial();
        // Lemmas for negative factors too would be four times as many, in every query.
        let bounds = lemmas(product.terms()[0].0.factors(), &[1]).into_iter();
        self.lemmas.extend(bounds.map(|(condition, bound)| condition.implies(bound)));
        symbol
    }
}

/// Whether it is a multiple that can wrap around a wide type many times, as in a hash. Z3 gets lost in
/// those.
pub(super) fn is_scrambling(term: Term) -> bool {
    /// In bits.
    const WIDE: usize = 32;
    let Kind::Modulo(dividend, by) = *term.kind() else { return false };
    let Some(bits) = by.as_integer().as_ref().and_then(exact_log2) else { return false };
    let is_multiple = |(monomial, factor): &(Monomial<Term>, Rational)| {
        monomial.degree() > 1 || monomial.degree() == 1 && !(factor * factor).is_one()
    };
    bits >= WIDE
        && dividend.range().signed_width().is_none_or(|width| width > bits + 2)
        && dividend.polynomial().terms().iter().any(is_multiple)
}
