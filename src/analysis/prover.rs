//! Answers many small questions quickly.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::logic::Term;
use crate::smt::{self, Answer, Effort, Encoding, Solver};

/// Nearly all the questions that guessing raises take a hundredth of this, or are hopeless.
pub const SMALL_QUERY: Effort = Effort::nominal_ms(300);

/// Shares a solver among the linear questions, since starting Z3 costs more than they do.
#[derive(Default)]
pub struct Prover(BTreeMap<Encoding, Solver>);

impl Prover {
    pub fn decide(&mut self, formula: Term) -> Answer {
        self.decide_within(formula, SMALL_QUERY)
    }

    pub fn decide_within(&mut self, formula: Term, effort: Effort) -> Answer {
        if formula.as_truth().is_some() || formula.is_nonlinear() {
            return smt::decide(formula, effort);
        }
        match self.check(smt::encoding_for_small_queries(formula), &[formula], effort / 2) {
            Answer::Unknown => smt::decide(formula, effort),
            answer => answer,
        }
    }

    /// Asks the shared solver alone. One that fails to answer has slowed down, and is replaced.
    pub fn check(&mut self, encoding: Encoding, conjuncts: &[Term], effort: Effort) -> Answer {
        let solver = self.0.entry(encoding).or_insert_with(|| Solver::new(encoding));
        let answer = solver.check(conjuncts, effort);
        if matches!(answer, Answer::Unknown) {
            self.0.remove(&encoding);
        }
        answer
    }

    /// Whether the formula was shown to have no model.
    pub fn refutes(&mut self, formula: Term) -> bool {
        self.decide(formula).is_unsatisfiable()
    }

    /// Decides those of the conjuncts that are linear, which is cheap and enough to prune a search.
    pub fn decide_linear_part(&mut self, conjuncts: &[Term], effort: Effort) -> Answer {
        let linear = conjuncts.iter().copied().filter(|part| !part.is_nonlinear()).collect_vec();
        self.check(Encoding::Integers, &linear, effort)
    }

    /// A few of the facts, which imply the others. Earlier ones are preferred.
    pub fn essential(&mut self, facts: &[Term]) -> Vec<Term> {
        let (mut kept, mut others) = (Vec::new(), facts.to_vec());
        loop {
            let known = Term::all(kept.iter().copied());
            let broken = match self.decide(known & !Term::all(others.iter().copied())) {
                Answer::Unsatisfiable => break,
                Answer::Satisfiable(model) => {
                    others.iter().position(|&fact| !model.satisfies(fact))
                }
                Answer::Unknown => None,
            };
            let Some(broken) = broken else { return [kept, others].concat() };
            kept.push(others.remove(broken));
        }
        for index in (0..kept.len().saturating_sub(1)).rev() {
            let fact = kept.remove(index);
            if !self.refutes(Term::all(kept.iter().copied()) & !fact) {
                kept.insert(index, fact);
            }
        }
        kept
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn essential_facts_imply_the_others() {
        let [x, y] = ["x", "y"].map(|name| Term::symbol(name, crate::logic::Domain::INTEGER));
        let facts = [x.at_least(0), x.at_least(2), y.at_least(x), y.at_least(1)];
        assert_eq!(Prover::default().essential(&facts), facts[1..3]);
    }
}
