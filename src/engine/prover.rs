//! Answers many small questions quickly.

use std::time::Duration;

use crate::logic::Term;
use crate::smt::{self, Answer, Encoding, Solver};

const LIMIT: Duration = Duration::from_millis(300);

/// Shares one solver among the linear questions, since starting Z3 costs more than they do.
pub struct Prover(Solver);

impl Prover {
    pub fn new() -> Prover {
        Prover(Solver::new(Encoding::Integers))
    }

    pub fn decide(&mut self, formula: Term) -> Answer {
        if formula.as_truth().is_some()
            || formula.is_nonlinear()
            || smt::encodings_for(formula)[0] != Encoding::Integers
        {
            return smt::decide(formula, LIMIT);
        }
        self.0.check(&[formula], LIMIT)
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
