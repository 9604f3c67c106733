//! Turns a test of a quotient into a test of its dividend: `x / 10 >= 3` becomes `x >= 30`.

use crate::logic::{Kind, Term};

pub fn without_tested_quotients(term: Term) -> Term {
    let rewritten = term.subterms().filter_map(|test| {
        let Kind::NonNegative(number) = *test.kind() else { return None };
        let (quotient, least) = number.sides();
        Some((test, is_at_least(quotient, Term::number(least.as_integer()?))?))
    });
    let rewritten: Vec<_> = rewritten.collect();
    if rewritten.is_empty() { term } else { term.substitute(rewritten) }
}

/// That a quotient by a constant, which may round toward zero, is at least a number.
fn is_at_least(quotient: Term, least: Term) -> Option<Term> {
    let euclid = |number: Term, least: Term| match *number.kind() {
        Kind::Quotient(a, b) if b.as_integer().is_some() => Some(a.at_least(least * b)),
        _ => None,
    };
    match *quotient.kind() {
        Kind::Choice(sign, up, down) => {
            Some(sign.choose(euclid(up, least)?, !euclid(-down, -least + 1)?))
        }
        _ => euclid(quotient, least),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::Domain;

    #[test]
    fn a_tested_quotient_becomes_a_test_of_its_dividend() {
        let (x, ten) = (Term::symbol("x", Domain::INTEGER), Term::from(10));
        let truncated = x.at_least(0).choose(x.quotient(ten), -(-x).quotient(ten));
        for (quotient, least) in itertools::iproduct!([x.quotient(ten), truncated], -2..3) {
            let test = quotient.at_least(least);
            let plain = without_tested_quotients(test);
            assert!(!plain.contains(x.quotient(ten)));
            for at in (-35..35).map(|value| [(x, Term::from(value))]) {
                assert_eq!(plain.substitute(at), test.substitute(at));
            }
        }
    }
}
