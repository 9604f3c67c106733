//! Linear relaxation: each product of unknowns, and each other hard atom, becomes an unknown itself.

use rustc_hash::FxHashMap;

use crate::algebra::{Monomial, Polynomial, Rational};
use crate::logic::{Kind, Term};

/// Rewrites terms so that every model of a formula extends to one of its image. Equal atoms get
/// equal symbols, so what follows by adding polynomials up still follows.
#[derive(Default)]
pub struct Relaxation {
    extent: Extent,
    known: FxHashMap<Term, Term>,
    lemmas: Vec<Term>,
}

/// What is replaced. Each takes in the ones before it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Extent {
    Floats,
    #[default]
    Products,
    CellsAndBits,
}

impl Relaxation {
    /// One that replaces nothing but operations on floats.
    pub fn of_floats() -> Relaxation {
        Relaxation { extent: Extent::Floats, ..Relaxation::default() }
    }

    /// One that leaves nothing but linear arithmetic.
    pub fn to_arithmetic() -> Relaxation {
        Relaxation { extent: Extent::CellsAndBits, ..Relaxation::default() }
    }

    /// The image of a term without quantifiers.
    pub fn apply(&mut self, term: Term) -> Term {
        if let Some(&known) = self.known.get(&term) {
            return known;
        }
        let image = match term.kind() {
            Kind::Sum(polynomial) if polynomial.degree() > 1 && self.extent >= Extent::Products => {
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
            Kind::Float(..) => true,
            _ if self.extent == Extent::Floats => false,
            Kind::Product(..) | Kind::Reciprocal(_) => true,
            Kind::Quotient(_, by) | Kind::Modulo(_, by) => by.as_constant().is_none(),
            Kind::Cell(..) | Kind::Bitwise(..) | Kind::PowerOfTwo(_) => {
                self.extent == Extent::CellsAndBits
            }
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
        self.lemmas.extend(lemma(atom));
        symbol
    }
}

/// A linear fact on the size of an atom whose operands are positive.
fn lemma(atom: Term) -> Option<Term> {
    let up_to = |limit: Term| atom.at_least(0) & atom.at_most(limit);
    match *atom.kind() {
        Kind::Quotient(a, b) => Some((a.at_least(0) & b.at_least(1)).implies(up_to(a))),
        Kind::Modulo(a, b) => {
            Some(b.at_least(1).implies(up_to(b - 1) & a.at_least(0).implies(up_to(a))))
        }
        Kind::Sum(ref polynomial) => {
            let &[a, b] = polynomial.terms()[0].0.factors() else { return None };
            let grows = |a: Term, b: Term| {
                (a.at_least(0) & b.at_least(1)).implies(atom.at_least(a))
                    & a.equals(0).implies(atom.equals(0))
            };
            Some(grows(a, b) & grows(b, a))
        }
        _ => None,
    }
}
