//! Ghost variables: numbers and arrays that a proof keeps beside the program's own.
//!
//! A ghost starts with any value of its domain, and the program never reads it. So a proof may give
//! it whatever values it likes, as long as such values exist. That is all that this file ensures.

use crate::logic::{Sort, Term};

/// An array that is defined cell by cell from index 0 upward, such as the partial sums of another.
#[derive(Clone)]
pub struct Fold {
    /// The ghost becomes this array where the formula holds before the step.
    pub when: Term,
    /// Cell 0.
    pub first: Term,
    /// Cell `k + 1`, with [`Term::place`] for `k` and [`Fold::last`] for cell `k`.
    pub next: Term,
    /// A symbol that nothing else mentions, so its cells are free to be what the definition says.
    result: Term,
}

impl Fold {
    pub fn new(ghost: Term, when: Term, first: Term, next: Term) -> Fold {
        Fold { when, first, next, result: Term::fresh("fold", ghost.domain().clone()) }
    }

    pub fn last() -> Term {
        Term::bound("#last")
    }

    pub fn result(&self) -> Term {
        self.result
    }

    /// What is known of the result. By induction on the index, some array satisfies it.
    pub fn definition(&self, ghost: Term) -> Term {
        let (place, zero) = (Term::place(), Term::number(0));
        let last = self.result.cell(place);
        let first = within_range(self.first, ghost.cell(zero));
        let next = within_range(self.next.substitute([(Fold::last(), last)]), last);
        let follows = place.at_least(0).implies(self.result.cell(place + 1).equals(next));
        self.result.cell(zero).equals(first) & Term::for_all(place, follows)
    }
}

/// The new value of a ghost or a cell, or else the old one, if the new one is outside its domain.
pub fn within_range(new: Term, old: Term) -> Term {
    match new.is_array() {
        true if new.sort() == Sort::Integer && new.range().is_within(old.range()) => new,
        true => within_range(new.cell(Term::place()), old.cell(Term::place())).table(),
        false => new.is_in(old.domain()).choose(new.floor(), old),
    }
}
