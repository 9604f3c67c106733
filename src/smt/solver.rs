//! An incremental solver for one encoding. An encoding may allow more models than its formula, and
//! never fewer.

use super::bits::{Bit, BitSolver};
use super::z3_solver::Z3Solver;
use super::{Answer, Budget};
use crate::logic::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Encoding {
    /// For Z3. Exact but for floats, which it leaves uninterpreted.
    Integers,
    /// For CaDiCaL. Exact, for bounded integers and no quantifiers.
    BitVectors,
}

pub struct Solver {
    back_end: BackEnd,
    asserted: Vec<Term>,
    /// Whether the latest check was settled by an assumption that is `false`.
    assumed_false: bool,
}

enum BackEnd {
    Integers(Box<Z3Solver>),
    /// With the assumptions of the latest check.
    Bits(Box<BitSolver>, Vec<(Term, Bit)>),
}

impl Solver {
    pub fn new(encoding: Encoding) -> Solver {
        let back_end = match encoding {
            Encoding::Integers => BackEnd::Integers(Box::new(Z3Solver::new())),
            Encoding::BitVectors => BackEnd::Bits(Box::default(), Vec::new()),
        };
        Solver { back_end, asserted: Vec::new(), assumed_false: false }
    }

    /// Adds a formula for good. One that is outside the encoding only filters the models.
    pub fn assert(&mut self, formula: Term) {
        self.asserted.push(formula);
        match &mut self.back_end {
            BackEnd::Integers(z3) => z3.assert(formula),
            BackEnd::Bits(solver, _) => {
                for conjunct in formula.conjuncts() {
                    solver.formula(conjunct).into_iter().for_each(|bit| solver.add_clause(&[bit]));
                }
            }
        }
    }

    /// Decides the assertions together with formulas that hold for this call alone.
    pub fn check(&mut self, assumptions: &[Term], limit: impl Into<Budget>) -> Answer {
        self.assumed_false = assumptions.iter().any(|assumption| assumption.is_false());
        let answer = match &mut self.back_end {
            _ if self.assumed_false => Answer::Unsatisfiable,
            BackEnd::Integers(z3) => z3.check(assumptions, limit.into()),
            BackEnd::Bits(solver, assumed) => {
                let budget = limit.into();
                *assumed =
                    assumptions.iter().filter_map(|&a| Some((a, solver.formula(a)?))).collect();
                let bits: Vec<Bit> = assumed.iter().map(|(_, bit)| *bit).collect();
                match solver.solve(&bits, budget) {
                    Some(true) => Answer::Satisfiable(solver.model()),
                    Some(false) => Answer::Unsatisfiable,
                    None => Answer::Unknown,
                }
            }
        };
        let mut formulas = self.asserted.iter().chain(assumptions);
        match answer {
            Answer::Satisfiable(model) => {
                let is_real = formulas.all(|&formula| !model.evaluate(formula).is_false());
                if is_real { Answer::Satisfiable(model) } else { Answer::Unknown }
            }
            answer => answer,
        }
    }

    /// After an unsatisfiable check: those of its assumptions that were needed, but for `false`.
    pub fn core(&self) -> Vec<Term> {
        match &self.back_end {
            _ if self.assumed_false => Vec::new(),
            BackEnd::Integers(z3) => z3.core(),
            BackEnd::Bits(solver, assumed) => {
                assumed.iter().filter(|(_, bit)| solver.needed(*bit)).map(|(a, _)| *a).collect()
            }
        }
    }

    /// The assertions as an SMT-LIB script, if they are for Z3.
    pub fn to_smt_lib(&self) -> String {
        if let BackEnd::Integers(z3) = &self.back_end { z3.to_smt_lib() } else { String::new() }
    }
}
