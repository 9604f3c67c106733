//! An incremental solver for one encoding.

use z3::ast::Bool;
use z3::{Params, SatResult};

use super::bit_vectors::BitVectors;
use super::integers::Integers;
use super::watchdog::{Rate, metered};
use super::{Answer, Budget};
use crate::logic::{Kind, Model, Sort, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Encoding {
    /// Exact but for floats, which it leaves uninterpreted.
    Integers,
    /// Exact, for bounded integers and no quantifiers.
    BitVectors,
}

/// Translates formulas for Z3. A translation may allow more models than its formula, never fewer.
pub(super) trait Encoder {
    /// `None` if the formula is outside the encoding.
    fn formula(&mut self, formula: Term) -> Option<Bool>;

    /// What is known of the terms translated since the last call, such as their ranges.
    fn take_facts(&mut self) -> Vec<Bool>;

    /// The symbols and cells translated so far, with their values in Z3's model.
    fn decode(&mut self, model: &z3::Model) -> Option<Model>;
}

pub struct Solver {
    z3: z3::Solver,
    encoding: Encoding,
    encoder: Box<dyn Encoder>,
    /// How Z3 counts its work on the assertions.
    rate: Rate,
    asserted: Vec<Term>,
    assumed: Vec<(Term, Bool)>,
}

impl Solver {
    pub fn new(encoding: Encoding) -> Solver {
        let encoder: Box<dyn Encoder> = match encoding {
            Encoding::Integers => Box::new(Integers::default()),
            Encoding::BitVectors => Box::new(BitVectors::default()),
        };
        let (z3, mut parameters) = (z3::Solver::new(), Params::new());
        parameters.set_bool("ctrl_c", false);
        z3.set_params(&parameters);
        Solver {
            z3,
            encoding,
            encoder,
            rate: if encoding == Encoding::Integers { Rate::Linear } else { Rate::Nonlinear },
            asserted: Vec::new(),
            assumed: Vec::new(),
        }
    }

    /// Adds a formula for good. One that is outside the encoding only filters the models.
    pub fn assert(&mut self, formula: Term) {
        self.asserted.push(formula);
        if formula.is_nonlinear() {
            self.rate = Rate::Nonlinear;
        }
        if let Some(encoded) = self.encode(formula) {
            self.z3.assert(encoded);
        }
    }

    /// Decides the assertions together with formulas that hold for this call alone.
    pub fn check(&mut self, assumptions: &[Term], limit: impl Into<Budget>) -> Answer {
        if assumptions.iter().any(|assumption| assumption.is_false()) {
            self.assumed.clear();
            return Answer::Unsatisfiable;
        }
        self.assumed = assumptions.iter().filter_map(|&a| Some((a, self.encode(a)?))).collect();
        let mut encoded: Vec<Bool> =
            self.assumed.iter().map(|(_, encoded)| encoded.clone()).collect();
        // Without assumptions Z3 first builds and runs a tactic, which costs milliseconds. That pays
        // for bit-vectors and for real polynomials, and not for integers.
        let is_plain = |formula: &Term| {
            formula.subterms().all(|term| term.sort() != Sort::Real) || !formula.is_nonlinear()
        };
        if encoded.is_empty()
            && self.encoding == Encoding::Integers
            && self.asserted.iter().all(is_plain)
        {
            encoded.push(Bool::from_bool(true));
        }
        let result = metered(limit.into(), self.rate, || {
            if encoded.is_empty() { self.z3.check() } else { self.z3.check_assumptions(&encoded) }
        });
        match result {
            SatResult::Unsat => Answer::Unsatisfiable,
            SatResult::Sat => self.model(assumptions).map_or(Answer::Unknown, Answer::Satisfiable),
            SatResult::Unknown => Answer::Unknown,
        }
    }

    /// After an unsatisfiable check: those of its assumptions that were needed, but for `false`.
    pub fn core(&self) -> Vec<Term> {
        let core = if self.assumed.is_empty() { Vec::new() } else { self.z3.get_unsat_core() };
        self.assumed.iter().filter(|(_, encoded)| core.contains(encoded)).map(|(a, _)| *a).collect()
    }

    /// The assertions as an SMT-LIB script.
    pub fn to_smt_lib(&self) -> String {
        self.z3.to_smt2()
    }

    fn encode(&mut self, formula: Term) -> Option<Bool> {
        let encoded = self.encoder.formula(formula);
        self.encoder.take_facts().into_iter().for_each(|fact| self.z3.assert(fact));
        encoded
    }

    fn model(&mut self, assumptions: &[Term]) -> Option<Model> {
        let model = self.encoder.decode(&self.z3.get_model()?)?;
        let mut formulas = self.asserted.iter().chain(assumptions);
        formulas.all(|&formula| !model.evaluate(formula).is_false()).then_some(model)
    }
}

/// Translates a connective, or gives `None` for another kind of formula.
pub(super) fn connective(encoder: &mut impl Encoder, formula: Term) -> Option<Bool> {
    let mut each = |parts: &[Term]| -> Option<Vec<Bool>> {
        parts.iter().map(|&part| encoder.formula(part)).collect()
    };
    match formula.kind() {
        Kind::Truth(truth) => Some(Bool::from_bool(*truth)),
        Kind::Symbol(..) => Some(Bool::fresh_const(&formula.to_string())),
        Kind::Not(inner) => Some(each(&[*inner])?[0].not()),
        Kind::And(parts) => Some(Bool::and(&each(parts)?)),
        Kind::Or(parts) => Some(Bool::or(&each(parts)?)),
        _ => None,
    }
}

/// The values that Z3's model gives to the boolean symbols among the translated formulas.
pub(super) fn decode_truths<'a>(
    formulas: impl IntoIterator<Item = (&'a Term, &'a Bool)>,
    model: &z3::Model,
) -> Option<Model> {
    let symbols = formulas.into_iter().filter(|(term, _)| term.is_symbol());
    symbols
        .map(|(&s, encoded)| Some((s, Term::truth(model.eval(encoded, true)?.as_bool()?))))
        .collect()
}

/// Adds the numeric symbols and cells to a model, given what Z3's model makes of a number.
pub(super) fn decode_leaves(
    mut model: Model,
    leaves: Vec<Term>,
    mut value: impl FnMut(Term) -> Option<Term>,
) -> Option<Model> {
    for leaf in leaves {
        let key = match *leaf.kind() {
            Kind::Cell(array, index) => array.cell(value(index)?),
            _ => leaf,
        };
        model.set(key, value(leaf)?);
    }
    Some(model)
}
