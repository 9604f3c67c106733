//! Decides formulas. This is the only module that names Z3.

mod bit_vectors;
mod floats;
mod integers;
mod simplify;
mod solver;

use std::time::{Duration, Instant};

use crate::logic::{Kind, Model, Term};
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

/// Decides a formula by every means: simplification, and then the encodings in turns.
pub fn decide(formula: Term, limit: Duration) -> Answer {
    let started = Instant::now();
    let simplified = Simplified::of(formula);
    let formula = simplified.formula;
    match formula.as_truth() {
        Some(true) => return Answer::Satisfiable(simplified.restore(Model::default())),
        Some(false) => return Answer::Unsatisfiable,
        None => {}
    }
    let mut encodings = encodings_for(formula);
    let mut slice = FIRST_SLICE;
    while !encodings.is_empty() {
        for encoding in encodings.clone() {
            let Some(left) = limit.checked_sub(started.elapsed()) else { return Answer::Unknown };
            let allowed = if encodings.len() == 1 { left } else { left.min(slice) };
            let attempt = Instant::now();
            let mut solver = Solver::new(encoding);
            solver.assert(formula);
            match solver.check(&[], allowed) {
                Answer::Satisfiable(model) => {
                    return Answer::Satisfiable(simplified.restore(model));
                }
                Answer::Unsatisfiable => return Answer::Unsatisfiable,
                // More time would not help an encoding that gave up by itself.
                Answer::Unknown if attempt.elapsed() < allowed / 2 => {
                    encodings.retain(|&other| other != encoding);
                }
                Answer::Unknown => {}
            }
        }
        slice *= 3;
    }
    Answer::Unknown
}

/// Whether the formula was shown, within the limit, to hold for all values of its symbols.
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

/// The major, minor and patch number of the Z3 that was loaded.
pub fn z3_version() -> [u32; 3] {
    let [mut major, mut minor, mut patch, mut revision] = [0; 4];
    // SAFETY: Z3 only writes to the four numbers.
    unsafe { z3_sys::Z3_get_version(&mut major, &mut minor, &mut patch, &mut revision) };
    [major, minor, patch]
}
