//! Constructors of arrays. A read is resolved at once, so only array symbols reach a solver.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Domain, Kind, Term};

thread_local! {
    /// Reads of choices, whose branches share their history and would be walked again and again.
    static READS: RefCell<FxHashMap<(Term, Term), Term>> = RefCell::default();
}

impl Term {
    /// The array with this number in every cell.
    pub fn uniform(self) -> Term {
        Term::intern(Kind::Uniform(self), |_| Domain { is_array: true, ..self.domain().clone() })
    }

    pub fn store(self, index: Term, value: Term) -> Term {
        let array = match *self.kind() {
            Kind::Store(older, overwritten, _) if overwritten == index => older,
            _ => self,
        };
        Term::intern(Kind::Store(array, index, value), |_| array.domain().hull(value.domain()))
    }

    pub fn cell(self, index: Term) -> Term {
        let index = index.floor();
        let position = index.as_integer();
        let mut candidates = Vec::new();
        let mut array = self;
        let oldest = loop {
            match *array.kind() {
                Kind::Store(_, at, value) if at == index => break value,
                Kind::Store(older, at, value) => {
                    if position.is_none() || at.as_integer().is_none() {
                        candidates.push((index.equals(at), value));
                    }
                    array = older;
                }
                Kind::Uniform(value) => break value,
                Kind::Table(body) => break Term::table_cell(body, index),
                Kind::Choice(condition, then, otherwise) => {
                    let known = READS.with_borrow(|reads| reads.get(&(array, index)).copied());
                    let value = known.unwrap_or_else(|| {
                        condition.choose(then.cell(index), otherwise.cell(index))
                    });
                    READS.with_borrow_mut(|reads| reads.insert((array, index), value));
                    break value;
                }
                _ => {
                    let domain = Domain { is_array: false, ..array.domain().clone() };
                    break Term::intern(Kind::Cell(array, index), |_| domain);
                }
            }
        };
        candidates.into_iter().rev().fold(oldest, |older, (hit, value)| hit.choose(value, older))
    }
}
