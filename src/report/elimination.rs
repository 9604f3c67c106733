//! Removes symbols, such as a witness's counters, by solving a region's equalities for them.

use crate::logic::{Kind, Sort, Term};

/// Symbols with the values that they have wherever a formula holds, in the order of replacement.
pub struct Elimination(Vec<(Term, Term)>);

impl Elimination {
    /// Replaces the unwanted symbols that an equality of the formula gives an acceptable value.
    pub fn of(
        formula: Term,
        is_unwanted: &dyn Fn(Term) -> bool,
        is_acceptable: &dyn Fn(Term) -> bool,
    ) -> Elimination {
        let equalities = formula.conjuncts().into_iter().filter(|part| part.as_zero().is_some());
        let (mut formula, mut replaced) = (Term::all(equalities), Vec::new());
        for symbol in formula.symbols().into_iter().filter(|&symbol| is_unwanted(symbol)) {
            let values = formula.conjuncts().into_iter().filter_map(|part| solve(part, symbol));
            let wanted = values.filter(|&value| is_acceptable(value));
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

/// The value that an equality gives an integer symbol or cell.
pub fn solve(equality: Term, symbol: Term) -> Option<Term> {
    let Kind::Zero(difference) = equality.kind() else { return None };
    let (coefficient, rest) = difference.polynomial().isolate(symbol)?;
    let (coefficient, rest) = (Term::number(coefficient), Term::from(rest));
    let is_solved = difference.sort() == Sort::Integer && !rest.contains(symbol);
    is_solved.then(|| (-rest).quotient(coefficient))
}
