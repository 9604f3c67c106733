//! Z3 as an incremental solver, for the encoding of integers.

use z3::ast::Bool;
use z3::{Params, SatResult};

use super::integers::Integers;
use super::watchdog::{Rate, metered};
use super::{Answer, Budget};
use crate::logic::{Sort, Term};

pub struct Z3Solver {
    z3: z3::Solver,
    encoder: Integers,
    /// How Z3 counts its work on the assertions.
    rate: Rate,
    /// Whether an assertion is a polynomial over the reals.
    has_real_polynomial: bool,
    assumed: Vec<(Term, Bool)>,
}

impl Z3Solver {
    pub fn new() -> Z3Solver {
        let (z3, mut parameters) = (z3::Solver::new(), Params::new());
        parameters.set_bool("ctrl_c", false);
        z3.set_params(&parameters);
        let (encoder, has_real_polynomial, assumed) = Default::default();
        Z3Solver { z3, encoder, rate: Rate::Linear, has_real_polynomial, assumed }
    }

    pub fn assert(&mut self, formula: Term) {
        if formula.is_nonlinear() {
            self.rate = Rate::Nonlinear;
            self.has_real_polynomial |= formula.subterms().any(|term| term.sort() == Sort::Real);
        }
        if let Some(encoded) = self.encode(formula) {
            self.z3.assert(encoded);
        }
    }

    /// A model is Z3's, and may be none of the formulas themselves.
    pub fn check(&mut self, assumptions: &[Term], budget: Budget) -> Answer {
        self.assumed = assumptions.iter().filter_map(|&a| Some((a, self.encode(a)?))).collect();
        let mut encoded: Vec<Bool> =
            self.assumed.iter().map(|(_, encoded)| encoded.clone()).collect();
        // Without assumptions Z3 first builds and runs a tactic, which costs milliseconds. That pays
        // for real polynomials, and not for integers.
        if encoded.is_empty() && !self.has_real_polynomial {
            encoded.push(Bool::from_bool(true));
        }
        let result = metered(budget, self.rate, || {
            if encoded.is_empty() { self.z3.check() } else { self.z3.check_assumptions(&encoded) }
        });
        match result {
            SatResult::Unsat => Answer::Unsatisfiable,
            SatResult::Sat => {
                let model = self.z3.get_model().and_then(|model| self.encoder.decode(&model));
                model.map_or(Answer::Unknown, Answer::Satisfiable)
            }
            SatResult::Unknown => Answer::Unknown,
        }
    }

    pub fn core(&self) -> Vec<Term> {
        let core = if self.assumed.is_empty() { Vec::new() } else { self.z3.get_unsat_core() };
        self.assumed.iter().filter(|(_, encoded)| core.contains(encoded)).map(|(a, _)| *a).collect()
    }

    pub fn to_smt_lib(&self) -> String {
        self.z3.to_smt2()
    }

    fn encode(&mut self, formula: Term) -> Option<Bool> {
        let encoded = self.encoder.formula(formula);
        self.encoder.take_facts().into_iter().for_each(|fact| self.z3.assert(fact));
        encoded
    }
}
