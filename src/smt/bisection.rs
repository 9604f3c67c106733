//! Decides polynomial formulas over few integers by halving their ranges.
//!
//! Z3 can spend minutes on one cubic in one bounded unknown. Here each half is shifted to begin at
//! zero, where the ranges of terms are tight, so simplification refutes nearly every wrong half.

use super::{Answer, Simplified};
use crate::algebra::{self, Integer, Interval};
use crate::logic::{Domain, Kind, Model, Sort, Term};

/// The halves that are looked at before giving up.
const MOST_HALVES: usize = 400;
/// An endless range is searched for 2^this values.
const WIDEST: usize = 64;

/// Decides the formula, given a way to decide linear ones.
pub fn bisect(formula: Term, linear: &mut dyn FnMut(Term) -> Answer) -> Answer {
    Bisection { linear, halves: 0 }.decide(formula)
}

struct Bisection<'a> {
    linear: &'a mut dyn FnMut(Term) -> Answer,
    halves: usize,
}

impl Bisection<'_> {
    fn decide(&mut self, formula: Term) -> Answer {
        self.halves += 1;
        let simplified = Simplified::of(formula);
        let formula = simplified.formula;
        let answer = match formula.as_truth() {
            Some(false) => Answer::Unsatisfiable,
            _ if Model::default().satisfies(formula) => Answer::Satisfiable(Model::default()),
            _ if self.halves > MOST_HALVES => Answer::Unknown,
            _ if !formula.is_nonlinear() => (self.linear)(formula),
            _ => factor_to_split(formula).map_or(Answer::Unknown, |by| self.split(formula, by)),
        };
        match answer {
            Answer::Satisfiable(model) => Answer::Satisfiable(simplified.restore(model)),
            other => other,
        }
    }

    fn split(&mut self, formula: Term, symbol: Term) -> Answer {
        for half in halves(symbol.range()) {
            match self.decide(formula.substitute([(symbol, half)])) {
                Answer::Satisfiable(mut model) => {
                    model.set(symbol, model.evaluate(half));
                    return Answer::Satisfiable(model);
                }
                Answer::Unsatisfiable => {}
                Answer::Unknown => return Answer::Unknown,
            }
        }
        Answer::Unsatisfiable
    }
}

/// Of the integers that are multiplied or divided by, the one with the fewest values.
fn factor_to_split(formula: Term) -> Option<Term> {
    let factors = |term: Term| match *term.kind() {
        Kind::Sum(ref polynomial) => {
            let products = polynomial.terms().iter().filter(|(monomial, _)| monomial.degree() > 1);
            products.flat_map(|(monomial, _)| monomial.factors().to_vec()).collect()
        }
        Kind::Quotient(_, divisor) | Kind::Modulo(_, divisor) => vec![divisor],
        _ => Vec::new(),
    };
    let symbols = formula.subterms().flat_map(factors).flat_map(Term::symbols);
    let width = |symbol: &Term| symbol.range().ends().map(|(low, high)| high - low);
    let integers = symbols.filter(|symbol| symbol.sort() == Sort::Integer && !symbol.is_array());
    integers.min_by_key(|symbol| (width(symbol).is_none(), width(symbol)))
}

/// Two terms that between them take the values of the range, the one nearer to zero first.
fn halves(range: &Interval) -> [Term; 2] {
    let upward = |low: &Integer, high: Option<&Integer>| {
        let width = high.map(|high| high - low);
        let offset = match width {
            Some(width) if width <= Integer::ZERO => Term::number(0),
            high => Term::fresh("half", Domain::integers(Interval { low: Some(0.into()), high })),
        };
        offset + Term::number(low.clone())
    };
    let mirrored = range.scale(&(-1).into());
    match (&range.low, range.high.as_ref()) {
        (Some(low), high) if range.is_non_negative() => {
            let middle = high.map_or(low + algebra::power_of_two(WIDEST), |high| (low + high) / 2);
            [upward(low, Some(&middle)), upward(&(middle + 1), high)]
        }
        _ if mirrored.is_non_negative() => halves(&mirrored).map(|half| -half),
        (_, high) => [upward(&Integer::ZERO, high), -upward(&Integer::ONE, mirrored.high.as_ref())],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decide(formula: Term) -> Answer {
        bisect(formula, &mut |linear| {
            crate::smt::decide(linear, std::time::Duration::from_secs(60))
        })
    }

    fn word(name: &str) -> Term {
        Term::symbol(name, Domain::integers(Interval::between(i32::MIN, i32::MAX)))
    }

    #[test]
    fn finds_the_root_of_a_cubic() {
        let x = word("x");
        let cubic = x * x * x - x * 7;
        let value = cubic.substitute([(x, Term::number(-123_456_789))]);
        let model = decide(cubic.equals(value)).model().expect("there is a root");
        assert_eq!(model.integer(x), Integer::from(-123_456_789));
        assert!(decide(cubic.equals(value + 6)).is_unsatisfiable());
    }

    #[test]
    fn solves_for_the_linear_unknowns_too() {
        let (root, n) = (word("root"), word("n"));
        let brackets = (root * root).at_most(n) & ((root + 1) * (root + 1)).greater_than(n);
        let formula = brackets & (n - root).equals(1_000_000_007);
        assert!(decide(formula).model().is_some_and(|model| model.satisfies(formula)));
    }
}
