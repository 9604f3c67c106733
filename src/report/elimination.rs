//! Removes symbols, such as a witness's counters, by solving a region's equalities for them.

use crate::logic::{Kind, Sort, Term};

/// Symbols with the values that they have wherever a formula holds, in the order of replacement.
pub struct Elimination(Vec<(Term, Term)>);

impl Elimination {
    /// `is_wanted` says whether a symbol should be replaced by a value.
    pub fn of(mut formula: Term, is_wanted: &dyn Fn(Term, Term) -> bool) -> Elimination {
        let mut replaced = Vec::new();
        for symbol in formula.symbols() {
            let values = formula.conjuncts().into_iter().filter_map(|part| solve(part, symbol));
            let wanted = values.filter(|&value| is_wanted(symbol, value));
            if let Some(value) = wanted.min_by_key(|value| value.subterms().count()) {
                formula = formula.substitute([(symbol, value)]);
                replaced.push((symbol, value));
            }
        }
        Elimination(replaced)
    }

    /// A term with the same value wherever the formula holds.
    pub fn apply(&self, term: Term) -> Term {
        self.0.iter().fold(term, |term, &pair| term.substitute([pair]))
    }
}

/// The value that an equality gives an integer symbol.
fn solve(equality: Term, symbol: Term) -> Option<Term> {
    let Kind::Zero(difference) = equality.kind() else { return None };
    let (coefficient, rest) = difference.polynomial().isolate(symbol)?;
    let (coefficient, rest) = (Term::number(coefficient), Term::from(rest));
    let is_solved = difference.sort() == Sort::Integer && !rest.contains(symbol);
    is_solved.then(|| (-rest).quotient(coefficient))
}
