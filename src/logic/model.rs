//! Values for symbols.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Kind, Sort, Term};
use crate::algebra::{Integer, Rational};

/// A value for every symbol. One that was not set is as close to zero as its domain allows.
#[derive(Clone, Default)]
pub struct Model {
    /// Keyed by scalar symbols, and by cells of array symbols at constant indices.
    given: FxHashMap<Term, Term>,
    known: RefCell<FxHashMap<Term, Term>>,
}

impl Model {
    /// Sets a scalar symbol, or a cell of an array symbol at a constant index, to a constant.
    pub fn set(&mut self, symbol: Term, value: Term) {
        self.given.insert(symbol, value);
        self.known.get_mut().clear();
    }

    /// The constant that a number or a formula without quantifiers comes to.
    pub fn evaluate(&self, term: Term) -> Term {
        if let Some(&known) = self.known.borrow().get(&term) {
            return known;
        }
        let reduced = term.map_children(&mut |child| self.evaluate(child));
        let value = match reduced.kind() {
            Kind::Symbol(..) if reduced.is_array() || reduced.is_bound() => reduced,
            Kind::Cell(_, index) if index.as_constant().is_none() => reduced,
            Kind::Symbol(..) | Kind::Cell(..) => {
                self.given.get(&reduced).copied().unwrap_or_else(|| default_value(reduced))
            }
            _ => reduced,
        };
        self.known.borrow_mut().insert(term, value);
        value
    }

    /// Whether the formula comes to `true`. One that needs a quantifier decided does not.
    pub fn satisfies(&self, formula: Term) -> bool {
        self.evaluate(formula).is_true()
    }

    /// The value of a number.
    pub fn number(&self, term: Term) -> Rational {
        self.evaluate(term).as_constant().unwrap_or_default()
    }

    /// The floor of a number's value.
    pub fn integer(&self, term: Term) -> Integer {
        self.number(term).floor()
    }
}

impl FromIterator<(Term, Term)> for Model {
    fn from_iter<I: IntoIterator<Item = (Term, Term)>>(pairs: I) -> Self {
        Model { given: pairs.into_iter().collect(), known: RefCell::default() }
    }
}

fn default_value(symbol: Term) -> Term {
    let range = symbol.range();
    match (&range.low, &range.high) {
        _ if symbol.sort() == Sort::Boolean => Term::truth(false),
        (Some(low), _) if *low > Integer::ZERO => Term::number(low.clone()),
        (_, Some(high)) if *high < Integer::ZERO => Term::number(high.clone()),
        _ => Term::number(0),
    }
}
