//! Simplifies terms where some facts are known.
//!
//! Where `0 <= j < m`, the term `div(i * m + j, m) < i ? x : y` is `y`.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::quantifiers::is_plain;
use crate::analysis::houdini::RelaxedSolver;
use crate::analysis::predicates::is_cell;
use crate::logic::{Domain, Kind, Sort, Term};
use crate::smt::{Answer, Budget, Effort, matching};

const QUERY: Effort = Effort::nominal_ms(40);
/// What a query costs beside the solver's own count.
const PREPARATION: Effort = Effort::nominal_ns(100_000);
/// A solver slows down with every formula that it has seen.
const QUERIES_PER_SOLVER: usize = 60;

pub struct Simplifier {
    solver: RelaxedSolver,
    queries: usize,
    implied: FxHashMap<(Term, Term), bool>,
    /// Once it is spent, nothing is simplified any more.
    pub budget: Budget,
}

impl Simplifier {
    pub fn new(budget: Budget) -> Self {
        let solver = RelaxedSolver::for_arrays();
        Simplifier { solver, queries: 0, implied: FxHashMap::default(), budget }
    }

    pub fn implies(&mut self, facts: &[Term], claim: Term) -> bool {
        if claim.is_true() || facts.contains(&claim) {
            return true;
        }
        let key = (Term::all(facts.iter().copied()), claim);
        if !self.implied.contains_key(&key) {
            let is_implied = self.check(facts, !claim).is_unsatisfiable();
            self.implied.insert(key, is_implied);
        }
        self.implied[&key]
    }

    /// The one value that the facts leave a number.
    pub fn constant(&mut self, facts: &[Term], number: Term) -> Option<Term> {
        let value = Term::symbol("the value", Domain::INTEGER);
        let value = self.check(facts, number.equals(value)).model()?.evaluate(value);
        self.implies(facts, number.equals(value)).then_some(value)
    }

    fn check(&mut self, facts: &[Term], event: Term) -> Answer {
        if self.budget.left().is_none() {
            return Answer::Unknown;
        }
        PREPARATION.spend();
        self.queries += 1;
        if self.queries.is_multiple_of(QUERIES_PER_SOLVER) {
            self.solver = RelaxedSolver::for_arrays();
        }
        let arrays = event.symbols().into_iter().filter(|symbol| symbol.is_array()).collect_vec();
        let is_relevant = |fact: &Term| is_plain(fact) || arrays.iter().any(|&a| fact.contains(a));
        let facts = facts.iter().copied().filter(is_relevant).collect_vec();
        self.solver.check(&facts, event, QUERY)
    }

    /// A number or a formula that is equal to this one where the facts hold.
    pub fn simplify(&mut self, facts: &[Term], term: Term) -> Term {
        self.rewrite(facts, term, &mut FxHashMap::default())
    }

    /// As [`Self::simplify`], with one fact more.
    pub fn given(&mut self, facts: &[Term], condition: Term, term: Term) -> Term {
        self.simplify(&with(facts, condition), term)
    }

    fn rewrite(&mut self, facts: &[Term], term: Term, known: &mut FxHashMap<Term, Term>) -> Term {
        if let Some(&result) = known.get(&term) {
            return result;
        }
        let result = match *term.kind() {
            _ if term.is_array() || !is_plain(&term) || self.budget.left().is_none() => term,
            Kind::Choice(condition, then, otherwise) => {
                let condition = self.rewrite(facts, condition, known);
                match condition.as_truth() {
                    Some(truth) => self.rewrite(facts, if truth { then } else { otherwise }, known),
                    None => self.choice(facts, condition, then, otherwise),
                }
            }
            Kind::And(ref parts) => self.conjunction(facts, parts.iter().copied()),
            Kind::Or(ref parts) => !self.conjunction(facts, parts.iter().map(|&part| !part)),
            _ => {
                let reduced = term.map_children(&mut |part| self.rewrite(facts, part, known));
                match term.kind() {
                    Kind::NonNegative(_) | Kind::Zero(_) => self.decided(facts, reduced),
                    Kind::Quotient(..) | Kind::Modulo(..) => self.divided(facts, reduced),
                    _ => reduced,
                }
            }
        };
        known.insert(term, result);
        result
    }

    fn choice(&mut self, facts: &[Term], condition: Term, then: Term, otherwise: Term) -> Term {
        let then = self.given(facts, condition, then);
        let otherwise = self.given(facts, !condition, otherwise);
        // A closed form often has a case for its first turn, in which the general one is right too.
        let is_linear = |term: Term| !term.subterms().any(|part| is_cell(&part));
        if is_linear(condition) && then.sort() == Sort::Integer && is_linear(then - otherwise) {
            for (case, other) in [(condition, otherwise), (!condition, then)] {
                if self.implies(&with(facts, case), then.equals(otherwise)) {
                    return other;
                }
            }
        }
        condition.choose(then, otherwise)
    }

    fn conjunction(&mut self, facts: &[Term], parts: impl Iterator<Item = Term>) -> Term {
        let mut known = facts.to_vec();
        for part in parts {
            match self.simplify(&known, part) {
                part if part.is_false() => return part,
                part => known.extend(part.conjuncts()),
            }
        }
        Term::all(known.split_off(facts.len()))
    }

    fn decided(&mut self, facts: &[Term], formula: Term) -> Term {
        match formula {
            _ if formula.as_truth().is_some() => formula,
            _ if facts.contains(&!formula) => Term::truth(false),
            _ if self.implies(facts, formula) => Term::truth(true),
            _ if self.implies(facts, !formula) => Term::truth(false),
            _ => formula,
        }
    }

    /// The number without those of its quotients and remainders that are polynomials.
    fn divided(&mut self, facts: &[Term], number: Term) -> Term {
        let exact = |atom: Term| match *atom.kind() {
            Kind::Quotient(a, b) => Some((atom, self.quotient(facts, a, b)?)),
            Kind::Modulo(a, b) => Some((atom, a - b * self.quotient(facts, a, b)?)),
            _ => None,
        };
        let atoms = number.polynomial().variables();
        number.substitute(atoms.into_iter().filter_map(exact).collect::<Vec<_>>())
    }

    fn quotient(&mut self, facts: &[Term], dividend: Term, divisor: Term) -> Option<Term> {
        let (whole, rest) = matching::divide(dividend, divisor);
        let fits = |&laps: &i64| {
            self.implies(
                facts,
                rest.at_least(divisor * laps) & rest.less_than(divisor * (laps + 1)),
            )
        };
        [0, -1].into_iter().find(fits).map(|laps| whole + laps)
    }
}

pub fn with(facts: &[Term], more: Term) -> Vec<Term> {
    [facts, &more.conjuncts()].concat()
}

/// The values that a number chooses between, each with its condition.
pub fn branches(number: Term) -> Vec<(Term, Term)> {
    /// A number with more subterms may have exponentially many.
    const LARGEST_SPLIT: usize = 120;
    match *number.kind() {
        Kind::Choice(condition, then, otherwise)
            if number.subterms().nth(LARGEST_SPLIT).is_none() =>
        {
            let side = |condition: Term, value| {
                branches(value).into_iter().map(move |(inner, value)| (condition & inner, value))
            };
            side(condition, then).chain(side(!condition, otherwise)).take(LARGEST_SPLIT).collect()
        }
        _ => vec![(Term::truth(true), number)],
    }
}
