//! Decides formulas. This is the only module that names Z3.

mod bisection;
mod bit_vectors;
mod floats;
pub mod horn;
mod identities;
pub mod instantiate;
mod integers;
mod relaxation;
mod simplify;
mod solver;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

use crate::logic::{Kind, Model, Term};
pub use bisection::bisect;
pub use relaxation::Relaxation;
pub use simplify::Simplified;
pub use solver::{Encoding, Solver};

/// How long each encoding gets at first. The time triples with each round.
const FIRST_SLICE: Duration = Duration::from_millis(400);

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
pub fn decide(formula: Term, limit: Duration) -> Answer {
    let deadline = Instant::now() + limit;
    let ground = instantiate::instantiate(formula);
    if ground != formula && decide(ground, limit / 2).is_unsatisfiable() {
        return Answer::Unsatisfiable;
    }
    let simplified = Simplified::of(formula);
    let formula = simplified.formula;
    // Splitting on a condition under a quantifier would tear it from its bound symbol.
    let suits_algebra = formula.is_nonlinear() && !instantiate::is_quantified(formula);
    let cases = suits_algebra.then(|| identities::open_cases(&simplified, deadline)).flatten();
    decide_cases(cases.unwrap_or_else(|| vec![simplified]), deadline)
}

/// One alternative of a formula, with the encodings that have not given up on it.
struct Case {
    simplified: Simplified,
    encodings: Vec<Encoding>,
}

/// Gives each encoding of each case a slice of time, and then a longer one.
fn decide_cases(cases: Vec<Simplified>, deadline: Instant) -> Answer {
    let mut cases: Vec<Case> = cases.into_iter().map(Case::new).collect();
    let mut slice = FIRST_SLICE;
    loop {
        if cases.iter().map(|case| case.encodings.len()).sum::<usize>() == 1 {
            slice = deadline.saturating_duration_since(Instant::now());
        }
        for mut case in std::mem::take(&mut cases) {
            match case.attempt(slice, deadline) {
                Answer::Satisfiable(model) => return Answer::Satisfiable(model),
                Answer::Unsatisfiable => {}
                Answer::Unknown => cases.push(case),
            }
        }
        if cases.is_empty() {
            return Answer::Unsatisfiable;
        }
        if cases.iter().all(|case| case.encodings.is_empty()) || Instant::now() >= deadline {
            return Answer::Unknown;
        }
        slice *= 3;
    }
}

impl Case {
    fn new(simplified: Simplified) -> Case {
        Case { encodings: encodings_for(simplified.formula), simplified }
    }

    fn attempt(&mut self, slice: Duration, deadline: Instant) -> Answer {
        for encoding in self.encodings.clone() {
            let started = Instant::now();
            let allowed = slice.min(deadline.saturating_duration_since(started));
            match solve(self.simplified.formula, encoding, allowed) {
                Answer::Satisfiable(model) => {
                    return Answer::Satisfiable(self.simplified.restore(model));
                }
                Answer::Unsatisfiable => return Answer::Unsatisfiable,
                // More time would not help an encoding that gave up by itself.
                Answer::Unknown if started.elapsed() < allowed / 2 => {
                    self.encodings.retain(|&other| other != encoding)
                }
                Answer::Unknown => {}
            }
        }
        Answer::Unknown
    }
}

fn solve(formula: Term, encoding: Encoding, limit: Duration) -> Answer {
    match formula.as_truth() {
        Some(true) => Answer::Satisfiable(Model::default()),
        Some(false) => Answer::Unsatisfiable,
        None if limit.is_zero() => Answer::Unknown,
        None => {
            let mut solver = Solver::new(encoding);
            solver.assert(formula);
            solver.check(&[], limit)
        }
    }
}

/// Whether the formula was shown, within the limit, to hold for all values of its symbols.
#[cfg(test)]
pub fn proves(formula: Term, limit: Duration) -> bool {
    decide(!formula, limit).is_unsatisfiable()
}

/// The encodings that can express the formula, the more promising first.
pub fn encodings_for(formula: Term) -> Vec<Encoding> {
    let needs_bits = |term: Term| {
        matches!(term.kind(), Kind::Bitwise(..) | Kind::Float(..) | Kind::PowerOfTwo(_))
    };
    if !formula.subterms().all(bit_vectors::can_encode) {
        vec![Encoding::Integers]
    } else if formula.subterms().any(needs_bits) {
        vec![Encoding::BitVectors, Encoding::Integers]
    } else {
        vec![Encoding::Integers, Encoding::BitVectors]
    }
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
