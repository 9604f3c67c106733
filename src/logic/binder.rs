//! Quantifiers and tables: the terms that bind a variable.
//!
//! A binder chooses its own variable, and forgets the placeholder that its body was built with. So
//! `forall(i, a[i] > 0)` and `forall(j, a[j] > 0)` are one term. Two rules exclude capture:
//!
//! 1. A quantifier's variable occurs nowhere in the formula from which the quantifier is made.
//! 2. To rewrite a quantifier's body, its variable is first replaced by a new one. No substitution
//!    can have that among its keys or in its values.
//!
//! All tables share one variable. A table's body is a number, and a number holds no array but a
//! symbol, so tables never nest.

use super::symbol::Bound;
use super::{Domain, Kind, Term};

impl Term {
    /// That the formula holds for every integer in place of a symbol from [`Term::bound`].
    pub fn for_all(placeholder: Term, formula: Term) -> Term {
        debug_assert!(placeholder.is_bound(), "{placeholder} is no placeholder");
        let taken: Vec<Term> = formula.subterms().filter(|term| term.is_bound()).collect();
        if !taken.contains(&placeholder) {
            return formula;
        }
        let mut variables = (0..).map(|number| Term::from(Bound::Quantified(number)));
        let variable = variables.find(|v| !taken.contains(v)).expect("the numbers never end");
        let body = formula.substitute([(placeholder, variable)]);
        Term::intern(Kind::ForAll(variable, body), |_| Domain::BOOLEAN)
    }

    /// What a quantified formula says of one integer. Any other formula says the same of all.
    pub fn instance(self, value: Term) -> Term {
        let Kind::ForAll(variable, body) = *self.kind() else { return self };
        body.substitute([(variable, value)])
    }

    /// The quantifier over the image of this one's body.
    pub(super) fn map_body(self, image: &mut dyn FnMut(Term) -> Term) -> Term {
        let opened = Term::from(Bound::Opened(Term::count()));
        let body = self.instance(opened);
        let rewritten = image(body);
        if rewritten == body { self } else { Term::for_all(opened, rewritten) }
    }

    /// The placeholder for the index of a cell, for [`Term::table`] to bind.
    pub fn place() -> Term {
        Term::bound("#place")
    }

    /// The array whose cell at [`Term::place`] is this number.
    pub fn table(self) -> Term {
        Term::table_of(self.substitute([(Term::place(), Bound::TableIndex.into())]))
    }

    /// The table with this body, in which the index is bound already.
    pub(super) fn table_of(body: Term) -> Term {
        Term::intern(Kind::Table(body), |_| Domain { is_array: true, ..body.domain().clone() })
    }

    /// The cell at an index of the table with this body.
    pub(super) fn table_cell(body: Term, index: Term) -> Term {
        body.substitute([(Bound::TableIndex.into(), index)])
    }
}
