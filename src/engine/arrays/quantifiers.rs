//! Facts with all their quantifiers in front, and as formulas over free symbols.

use crate::analysis::valuation::root;
use crate::logic::{Domain, Kind, Sort, Term};

pub fn parameter() -> Term {
    Term::fresh("parameter", Domain::INTEGER)
}

/// A parameter for each leading quantifier, and what the fact says of them.
pub fn open(mut fact: Term) -> (Vec<Term>, Term) {
    let mut parameters = Vec::new();
    while let Kind::ForAll(..) = fact.kind() {
        parameters.push(parameter());
        fact = fact.instance(parameters[parameters.len() - 1]);
    }
    (parameters, fact)
}

/// That the formula holds for all values of the parameters.
pub fn close(parameters: &[Term], formula: Term) -> Term {
    let placeholder = Term::bound("k");
    let bind = |body: Term, &parameter: &Term| {
        // What holds unless `k != 5` is said of 5 alone.
        let mut exceptions = body.disjuncts().into_iter().filter_map(|part| (!part).as_zero());
        let only = exceptions.find_map(|number| {
            root(number, parameter).filter(|(at, _)| {
                at.sort() == Sort::Integer && parameters.iter().all(|&p| !at.contains(p))
            })
        });
        Term::for_all(
            placeholder,
            body.substitute([(parameter, only.map_or(placeholder, |(at, _)| at))]),
        )
    };
    parameters.iter().rev().fold(Term::any(formula.disjuncts()), bind)
}

/// That the fact holds where the condition does.
pub fn provided(condition: Term, fact: Term) -> Term {
    let (parameters, body) = open(fact);
    close(&parameters, condition.implies(body))
}

/// That the fact about turn `turns` has held in all earlier turns.
pub fn in_past_turns(fact: Term, turns: Term) -> Term {
    let (past, (parameters, body)) = (parameter(), open(fact));
    let body = is_between(past, 0.into(), turns).implies(body.substitute([(turns, past)]));
    close(&[vec![past], parameters].concat(), body)
}

pub fn is_between(number: Term, low: Term, end: Term) -> Term {
    number.at_least(low) & number.less_than(end)
}

pub fn is_plain(fact: &Term) -> bool {
    !matches!(fact.kind(), Kind::ForAll(..))
}
