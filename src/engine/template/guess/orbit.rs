//! The states that a transition passes through when it is taken again and again.

use std::collections::BTreeMap;

use crate::logic::{Substitution, Term};
use crate::system::Transition;

const HIGHEST_DEGREE: i64 = 5;

/// Each variable's value after some turns, by Newton's forward differences; `None` if that is no
/// polynomial. A variable that the transition overwrites is taken to keep its value.
pub fn orbit(transition: &Transition, turns: Term) -> Option<BTreeMap<Term, Term>> {
    let step =
        |(variable, value)| (variable, if accumulates(variable, value) { value } else { variable });
    let mut after: Substitution = transition.assignments().map(step).collect();
    let closed_form = |&variable: &Term| {
        let (mut sum, mut difference, mut binomial) = (variable, variable, Term::number(1));
        for order in 0..=HIGHEST_DEGREE {
            difference = after.apply(difference) - difference;
            if difference == Term::number(0) {
                return Some((variable, sum));
            }
            binomial = (binomial * (turns - order)).over(Term::number(order + 1));
            sum = sum + binomial * difference;
        }
        None
    };
    transition.update.keys().map(closed_form).collect()
}

/// That the variables which the transition overwrites have their new values already.
pub fn is_settled(transition: &Transition) -> Term {
    let overwritten = transition.assignments().filter(|&(v, value)| !accumulates(v, value));
    Term::all(overwritten.map(|(variable, value)| variable.equals(value)))
}

fn accumulates(variable: Term, value: Term) -> bool {
    !(value - variable).contains(variable)
}
