//! Answers many small questions quickly.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::logic::Term;
use crate::smt::{self, Answer, Encoding, Solver};

const LIMIT: Duration = Duration::from_millis(300);

/// Shares a solver among the linear questions, since starting Z3 costs more than they do.
#[derive(Default)]
pub struct Prover(BTreeMap<Encoding, Solver>);

impl Prover {
    pub fn decide(&mut self, formula: Term) -> Answer {
        self.decide_within(formula, LIMIT)
    }

    pub fn decide_within(&mut self, formula: Term, limit: Duration) -> Answer {
        if formula.as_truth().is_some() || formula.is_nonlinear() {
            return smt::decide(formula, limit);
        }
        match self.check(smt::encodings_for(formula)[0], &[formula], limit / 2) {
            Answer::Unknown => smt::decide(formula, limit),
            answer => answer,
        }
    }

    /// Asks the shared solver alone. One that fails to answer is replaced, since it has slowed down.
    pub fn check(&mut self, encoding: Encoding, conjuncts: &[Term], limit: Duration) -> Answer {
        let solver = self.0.entry(encoding).or_insert_with(|| Solver::new(encoding));
        let answer = solver.check(conjuncts, limit);
        if matches!(answer, Answer::Unknown) {
            self.0.remove(&encoding);
        }
        answer
    }

    /// Whether the formula was shown to have no model.
    pub fn refutes(&mut self, formula: Term) -> bool {
        self.decide(formula).is_unsatisfiable()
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
