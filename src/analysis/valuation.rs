//! Values for symbols in the turns of a loop: symbolic ones, and the constants that guide a guess.

use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::algebra::{Integer, Interval, Rational};
use crate::logic::{Domain, Kind, Substitution, Term};

/// Sizes that only repeated multiplication reaches. Each further turn would square the cost.
const HIGHEST_DEGREE: usize = 8;
const MOST_MONOMIALS: usize = 120;
const MOST_BITS: usize = 2048;

/// The symbol for the number of turns that a loop has already taken.
pub fn turn() -> Term {
    Term::symbol("#turn", counts_up_to(None))
}

pub fn counts_up_to(high: Option<Integer>) -> Domain {
    Domain::integers(Interval { low: Some(Integer::ZERO), high })
}

pub fn in_turn(term: Term, number: impl Into<Term>) -> Term {
    term.substitute([(turn(), number.into())])
}

/// What a number gains from one turn to the next.
pub fn slope(number: Term) -> Term {
    in_turn(number, turn() + 1) - number
}

/// The value of an atom at which a number that is linear in it is zero, and the atom's coefficient.
pub fn root(number: Term, atom: Term) -> Option<(Term, Rational)> {
    let (coefficient, rest) = number.polynomial().isolate(atom)?;
    Some((rest.scale(&(-Rational::ONE / &coefficient)).into(), coefficient))
}

/// A term for each of some symbols, such as the variables at a loop head.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Valuation(pub BTreeMap<Term, Term>);

impl Valuation {
    pub fn identity(symbols: impl IntoIterator<Item = Term>) -> Valuation {
        symbols.into_iter().map(|symbol| (symbol, symbol)).collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Term, Term)> {
        self.0.iter().map(|(&symbol, &value)| (symbol, value))
    }

    pub fn values(&self) -> impl Iterator<Item = Term> {
        self.0.values().copied()
    }

    pub fn substitution(&self) -> Substitution {
        self.iter().collect()
    }

    pub fn map(&self, mut image: impl FnMut(Term) -> Term) -> Valuation {
        self.iter().map(|(symbol, value)| (symbol, image(value))).collect()
    }

    /// Its values, with those of the other valuation in place of their symbols.
    pub fn at(&self, other: &Valuation) -> Valuation {
        let mut substitution = other.substitution();
        self.map(|value| substitution.apply(value))
    }

    pub fn apply(&self, term: Term) -> Term {
        self.substitution().apply(term)
    }

    /// Its values after so many turns.
    pub fn in_turn(&self, number: Term) -> Valuation {
        self.at(&Valuation::from_iter([(turn(), number)]))
    }

    pub fn with(&self, more: impl IntoIterator<Item = (Term, Term)>) -> Valuation {
        self.iter().chain(more).collect()
    }

    pub fn is_unwieldy(&self) -> bool {
        let is_large = |term: Term| {
            let Kind::Sum(polynomial) = term.kind() else { return false };
            polynomial.degree() > HIGHEST_DEGREE
                || polynomial.terms().len() > MOST_MONOMIALS
                || term.range().signed_width().is_some_and(|bits| bits > MOST_BITS)
        };
        self.values().flat_map(Term::subterms).any(is_large)
    }

    pub fn mentions(&self, symbol: Term) -> bool {
        self.values().any(|value| value.contains(symbol))
    }
}

impl FromIterator<(Term, Term)> for Valuation {
    fn from_iter<I: IntoIterator<Item = (Term, Term)>>(pairs: I) -> Self {
        Valuation(pairs.into_iter().collect())
    }
}

/// Constants from one run. Where a formula has several cases, the one that holds here is taken.
/// Unlike a model it can hold whole arrays. It evaluates a term in the first turn.
pub struct Sample {
    pub values: Valuation,
    evaluator: RefCell<Substitution>,
}

impl Sample {
    pub fn new(values: Valuation) -> Sample {
        let evaluator = values.iter().chain([(turn(), Term::number(0))]).collect();
        Sample { evaluator: RefCell::new(evaluator), values }
    }

    pub fn value(&self, term: Term) -> Term {
        self.evaluator.borrow_mut().apply(term)
    }

    pub fn number(&self, term: Term) -> Rational {
        self.value(term).as_constant().unwrap_or_default()
    }

    pub fn holds(&self, formula: Term) -> bool {
        self.value(formula).is_true()
    }

    /// The formula or its negation, whichever holds.
    pub fn side(&self, formula: Term) -> Term {
        if self.holds(formula) { formula } else { !formula }
    }
}
