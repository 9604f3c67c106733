//! Symbols, and what tells one from another.
//!
//! A program or a certificate can refer only to a [`Symbol::Named`]. Every symbol that is made up
//! along the way is of another variant, so it differs from theirs whatever it is called.

use std::fmt;

use super::{Domain, Kind, Term};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// A variable, an input or a counter.
    Named(Box<str>),
    /// The value of another symbol in one step of an unrolling.
    AtStep(Term, usize),
    /// Its number is its own. The label is only for people to read.
    Fresh { label: Box<str>, number: usize },
    /// An integer that stands for all, in a term that is or will be the body of a binder.
    Bound(Bound),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Bound {
    /// Stands in a body that is still being built. Binding it replaces it.
    Placeholder(Box<str>),
    /// Stands in a quantifier's body while that is rewritten. Its number is its own.
    Opened(usize),
    /// The variable of a [`Kind::ForAll`].
    Quantified(usize),
    /// The index of a [`Kind::Table`].
    TableIndex,
}

impl Term {
    pub fn symbol(name: &str, domain: Domain) -> Term {
        Term::of_symbol(Symbol::Named(name.into()), domain)
    }

    /// A symbol that differs from every other, past or future.
    pub fn fresh(label: &str, domain: Domain) -> Term {
        Term::of_symbol(Symbol::Fresh { label: label.into(), number: Term::count() }, domain)
    }

    /// The copy of this symbol for one step of an unrolling.
    pub(super) fn at_step(self, step: usize) -> Term {
        Term::of_symbol(Symbol::AtStep(self, step), self.domain().clone())
    }

    /// An integer placeholder, for [`Term::for_all`] to bind.
    pub fn bound(name: &str) -> Term {
        Bound::Placeholder(name.into()).into()
    }

    fn of_symbol(symbol: Symbol, domain: Domain) -> Term {
        Term::intern(Kind::Symbol(symbol, domain.clone()), |_| domain)
    }

    /// The name by which a certificate refers to this symbol, if it can.
    pub fn name(self) -> Option<&'static str> {
        if let Kind::Symbol(Symbol::Named(name), _) = self.kind() { Some(name) } else { None }
    }

    pub fn is_symbol(self) -> bool {
        matches!(self.kind(), Kind::Symbol(..))
    }

    /// Whether it is the variable of a binder, or a placeholder for one.
    pub fn is_bound(self) -> bool {
        matches!(self.kind(), Kind::Symbol(Symbol::Bound(_), _))
    }

    /// Its free symbols, the oldest first.
    pub fn symbols(self) -> Vec<Term> {
        let is_free = |term: &Term| term.is_symbol() && !term.is_bound();
        let mut symbols: Vec<Term> = self.subterms().filter(is_free).collect();
        symbols.sort();
        symbols
    }
}

impl From<Bound> for Term {
    fn from(bound: Bound) -> Term {
        Term::of_symbol(Symbol::Bound(bound), Domain::INTEGER)
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Symbol::Named(name) | Symbol::Bound(Bound::Placeholder(name)) => f.write_str(name),
            Symbol::AtStep(symbol, step) => write!(f, "{symbol}#{step}"),
            Symbol::Fresh { label, number } => write!(f, "{label}.{number}"),
            Symbol::Bound(Bound::Opened(number)) => write!(f, "#opened{number}"),
            Symbol::Bound(Bound::Quantified(number)) => write!(f, "#bound{number}"),
            Symbol::Bound(Bound::TableIndex) => f.write_str("#index"),
        }
    }
}
