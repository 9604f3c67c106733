//! Splits terms into cases, on their if-then-else choices or on anything else.
//!
//! `x > 0 ? x - 1 : x + 2` has the cases `x + 2` where `x <= 0`, and `x - 1` where `x > 0`.

use rustc_hash::FxHashSet;

use crate::logic::{Kind, Sort, Substitution, Term};

/// A chain of choices, such as a `switch` makes, is followed this far.
const MOST_VALUES: usize = 400;

/// What some terms come to under some conditions.
#[derive(Clone, Default)]
pub struct Case {
    pub conditions: Vec<Term>,
    pub terms: Vec<Term>,
}

/// The cases of the terms, depth first. `refine` gives the cases into which one is to be split, of
/// which an impossible one has none, or else `None` to have it as it is.
pub fn split(
    terms: Vec<Term>,
    mut refine: impl FnMut(&mut Case) -> Option<Vec<Case>>,
) -> impl Iterator<Item = Case> {
    let mut pending = vec![Case { conditions: Vec::new(), terms }];
    std::iter::from_fn(move || {
        loop {
            let mut case = pending.pop()?;
            let Some(finer) = refine(&mut case) else { return Some(case) };
            pending.extend(finer.into_iter().rev());
        }
    })
}

impl Case {
    /// The narrower case in which the condition holds, and so parts of the terms have these values.
    pub fn given(&self, condition: Term, values: impl IntoIterator<Item = (Term, Term)>) -> Case {
        let mut values = Substitution::from_iter(values);
        let terms = self.terms.iter().map(|&term| values.apply(term)).collect();
        Case { conditions: [self.conditions.clone(), condition.conjuncts()].concat(), terms }
    }

    /// The case in which the test fails, and that in which it holds.
    pub fn on(&self, test: Term) -> Vec<Case> {
        let outcomes = [(!test, false), (test, true)];
        outcomes.map(|(side, truth)| self.given(side, [(test, Term::truth(truth))])).into()
    }
}

/// The replacement that takes a formula, which may be a negation, as true.
pub fn assuming(formula: Term) -> (Term, Term) {
    formula.negated().map_or((formula, Term::truth(true)), |inner| (inner, Term::truth(false)))
}

/// The distinct values of a sum of choices, if nothing wraps around. It never looks into a test, so
/// it suits large steps. Where the values are many, some still hold choices.
pub fn values(number: Term) -> impl Iterator<Item = Term> {
    let mut seen = FxHashSet::default();
    let refine = move |case: &mut Case| {
        case.terms[0] = case.terms[0].without_wrapping(u8::BITS);
        if !seen.insert(case.terms[0]) {
            return Some(Vec::new());
        }
        let sum = case.terms[0].polynomial();
        let mut atoms = sum.variables().into_iter().rev().filter(|_| seen.len() < MOST_VALUES);
        atoms.find_map(|choice| {
            let Kind::Choice(_, then, otherwise) = *choice.kind() else { return None };
            let taking = |branch: Term| {
                let value = |atom: Term| if atom == choice { branch } else { atom }.polynomial();
                Case { terms: vec![sum.substitute(value).into()], ..Case::default() }
            };
            Some(vec![taking(otherwise), taking(then)])
        })
    };
    split(vec![number], refine).map(|case| case.terms[0])
}

/// The term in the case that no `int` or wider type wraps around.
pub fn unwrapped(term: Term) -> Term {
    let wraps = term.subterms().filter(|part| part.sort() == Sort::Integer && !part.is_array());
    term.substitute(
        wraps.map(|part| (part, part.without_wrapping(u32::BITS))).filter(|(a, b)| a != b),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::Domain;

    #[test]
    fn a_split_follows_tests_and_values_ignore_them() {
        let x = Term::symbol("x", Domain::INTEGER);
        let sum = x.at_least(0).choose(x, -x) + x.at_least(0).choose(1.into(), 2.into());
        let cases =
            split(vec![sum], |case| case.conditions.is_empty().then(|| case.on(x.at_least(0))));
        assert_eq!(Vec::from_iter(cases.map(|case| case.terms[0])), [-x + 2, x + 1]);
        assert_eq!(values(sum).count(), 4);
        assert_eq!(Vec::from_iter(values((x + 1).modulo(256.into()))), [x + 1]);
    }
}
