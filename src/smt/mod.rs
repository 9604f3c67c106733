//! Decides formulas. This is the only module that names Z3 and CaDiCaL.

mod bisection;
mod bits;
mod bitwise;
mod choice;
mod effort;
pub mod horn;
mod identities;
pub mod instantiate;
mod integers;
mod lemmas;
pub mod matching;
mod products;
pub mod ranges;
mod relaxation;
mod simplify;
mod solver;
#[cfg(test)]
mod tests;
mod watchdog;
mod z3_solver;

use itertools::Itertools;

use crate::logic::{Model, Term};
pub use bisection::bisect;
pub use choice::{encoding_for_small_queries, encodings_for, suits_ranges};
pub use effort::{Budget, Effort};
pub use lemmas::lemmas;
use ranges::RangeSolver;
pub use relaxation::Relaxation;
pub use simplify::Simplified;
pub use solver::{Encoding, Solver};

/// What each encoding gets at first. It triples with each round.
const FIRST_SLICE: Effort = Effort::nominal_ms(400);
/// Where the SAT solver is the more promising, Z3 gets a slice that is so many times smaller.
const FALLBACK_SHARE: u32 = 6;

pub enum Answer {
    /// The model has been evaluated on the formula, unless that has quantifiers.
    Satisfiable(Model),
    Unsatisfiable,
    Unknown,
}

impl Answer {
    pub fn is_unsatisfiable(&self) -> bool {
        matches!(self, Answer::Unsatisfiable)
    }

    pub fn model(self) -> Option<Model> {
        if let Answer::Satisfiable(model) = self { Some(model) } else { None }
    }
}

/// Decides a formula by every means: simplification, algebra, and then the encodings in turns.
pub fn decide(formula: Term, limit: impl Into<Budget>) -> Answer {
    let budget: Budget = limit.into();
    if instantiate::is_quantified(formula) && is_refuted_by_instances(formula, budget.half()) {
        return Answer::Unsatisfiable;
    }
    let simplified = Simplified::of(formula);
    let formula = simplified.formula;
    // Splitting on a condition under a quantifier would tear it from its bound symbol.
    let suits_algebra = formula.is_nonlinear() && !instantiate::is_quantified(formula);
    let cases = suits_algebra.then(|| identities::open_cases(&simplified, budget)).flatten();
    decide_cases(cases.unwrap_or_else(|| vec![simplified]), budget)
}

fn is_refuted_by_instances(formula: Term, budget: Budget) -> bool {
    let is_refuted = |ground| ground != formula && decide(ground, budget).is_unsatisfiable();
    instantiate::cases(formula).into_iter().all(|case| {
        let relaxed = instantiate::weakenings(case).map(relaxed);
        relaxed.chain(instantiate::weakenings(case)).unique().any(is_refuted)
    })
}

/// A formula that has a model if this one has, and is linear unless it has quantifiers.
fn relaxed(formula: Term) -> Term {
    if instantiate::is_quantified(formula) {
        return formula;
    }
    let mut relaxation = Relaxation::to_arrays();
    relaxation.apply(formula & lemmas_for_arrays(formula)) & relaxation.take_lemmas()
}

/// What [`Relaxation::to_arrays`] should not forget of a formula without quantifiers. Each model of the
/// formula's symbols extends to one of these lemmas.
pub fn lemmas_for_arrays(formula: Term) -> Term {
    products::lemmas(formula) & bitwise::lemmas(formula)
}

/// One alternative of a formula, with the encodings that have not given up on it.
struct Case {
    simplified: Simplified,
    encodings: Vec<Encoding>,
    /// The SAT solver goes on where its last slice ended. Z3 does better from a new start.
    sat_solver: Option<Solver>,
    /// For floats. It goes before the encodings.
    range_solver: Option<RangeSolver>,
}

/// Gives each encoding of each case a slice of the budget, and then a larger one.
fn decide_cases(cases: Vec<Simplified>, budget: Budget) -> Answer {
    let mut cases: Vec<Case> = cases.into_iter().map(Case::new).collect();
    let mut slice = FIRST_SLICE;
    loop {
        if cases.iter().map(Case::methods_left).sum::<usize>() == 1 {
            slice = Effort::UNLIMITED;
        }
        for mut case in std::mem::take(&mut cases) {
            match case.attempt(slice, budget) {
                Answer::Satisfiable(model) => return Answer::Satisfiable(model),
                Answer::Unsatisfiable => {}
                Answer::Unknown => cases.push(case),
            }
        }
        if cases.is_empty() {
            return Answer::Unsatisfiable;
        }
        if cases.iter().all(|case| case.methods_left() == 0) || budget.left().is_none() {
            return Answer::Unknown;
        }
        slice = slice * 3;
    }
}

impl Case {
    fn new(simplified: Simplified) -> Case {
        let formula = simplified.formula;
        let encodings = encodings_for(formula);
        let range_solver = suits_ranges(formula).then(|| RangeSolver::new(formula));
        Case { encodings, simplified, sat_solver: None, range_solver }
    }

    fn methods_left(&self) -> usize {
        self.encodings.len() + usize::from(self.range_solver.is_some())
    }

    fn attempt(&mut self, slice: Effort, budget: Budget) -> Answer {
        match self.range_solver.as_mut().map(|solver| solver.take_turn(slice, budget)) {
            Some(Answer::Satisfiable(model)) => {
                return Answer::Satisfiable(self.simplified.restore(model));
            }
            Some(Answer::Unsatisfiable) => return Answer::Unsatisfiable,
            _ => drop(self.range_solver.take_if(|solver| solver.has_given_up())),
        }
        for encoding in self.encodings.clone() {
            let is_fallback = encoding == Encoding::Integers && self.encodings[0] != encoding;
            let allowed = budget.turn(if is_fallback { slice / FALLBACK_SHARE } else { slice });
            match self.solve(encoding, allowed) {
                Answer::Satisfiable(model) => {
                    return Answer::Satisfiable(self.simplified.restore(model));
                }
                Answer::Unsatisfiable => return Answer::Unsatisfiable,
                // More effort would not help an encoding that gave up by itself.
                Answer::Unknown if !allowed.is_half_spent() => {
                    self.encodings.retain(|&other| other != encoding)
                }
                Answer::Unknown => {}
            }
        }
        Answer::Unknown
    }

    fn solve(&mut self, encoding: Encoding, limit: Budget) -> Answer {
        let formula = self.simplified.formula;
        let start = || {
            let mut solver = Solver::new(encoding);
            solver.assert(formula);
            solver
        };
        match (formula.as_truth(), encoding) {
            (Some(true), _) => Answer::Satisfiable(Model::default()),
            (Some(false), _) => Answer::Unsatisfiable,
            _ if limit.left().is_none() => Answer::Unknown,
            (_, Encoding::Integers) => start().check(&[], limit),
            (_, Encoding::BitVectors) => {
                self.sat_solver.get_or_insert_with(start).check(&[], limit)
            }
        }
    }
}

/// Whether the formula was shown, within the limit, to hold for all values of its symbols.
#[cfg(test)]
pub fn proves(formula: Term, limit: impl Into<Budget>) -> bool {
    decide(!formula, limit).is_unsatisfiable()
}

/// Starts Z3, which takes some ten milliseconds that processes forked later are then spared.
pub fn warm_up() {
    z3::Solver::new().check_assumptions(&[z3::ast::Bool::from_bool(true)]);
}

/// The major, minor and patch number of the Z3 that was loaded.
pub fn z3_version() -> [u32; 3] {
    let [mut major, mut minor, mut patch, mut revision] = [0; 4];
    // SAFETY: Z3 only writes to the four numbers.
    unsafe { z3_sys::Z3_get_version(&mut major, &mut minor, &mut patch, &mut revision) };
    [major, minor, patch]
}
