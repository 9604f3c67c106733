//! Bounds the turns of loops that go on until an iteration has converged.
//!
//! ```c
//! while (fabs(x * x - a) > 1e-6) x = (x + a / x) / 2;  // for 1 <= a <= 100, at most 8 turns
//! ```
//!
//! A run that takes more turns is quick to find, and that there is none is slow to prove. So the first
//! bound at which no such run turns up goes to the checker, and the proof is made only once.

use std::time::Duration;

use crate::analysis::bounded::{self, Unwound};
use crate::certificate::Certificate;
use crate::certificate::check::{Condition, Rejection};
use crate::engine::Search;
use crate::logic::Term;
use crate::smt::ranges::RangeSolver;
use crate::smt::{Answer, Effort};

const BOUNDS: [usize; 8] = [3, 5, 7, 9, 12, 16, 24, 40];
/// In all loops together.
const MOST_TURNS: usize = 2000;
const EFFORT_FOR_A_RUN: Effort = Effort::nominal_ms(30);

/// Proposes complete unwindings, and says whether more time for the check might help.
pub fn try_proof(search: &Search, check: Duration) -> bool {
    for bound in BOUNDS {
        let unwound = bounded::unwind(search.stepper, bound, MOST_TURNS);
        let Some(Unwound { unwinding, bounds, .. }) = unwound else { break };
        let longer = RangeSolver::new(Term::any(unwinding.cut_off)).check(EFFORT_FOR_A_RUN.into());
        if !matches!(longer, Answer::Satisfiable(_)) {
            match search.portfolio.propose(&Certificate::Unwinding(bounds), check) {
                Rejection::Invalid(Condition::Completeness, _) => {}
                rejection => return matches!(rejection, Rejection::Undecided(_)),
            }
        }
    }
    false
}
