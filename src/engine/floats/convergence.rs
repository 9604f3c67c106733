//! Bounds the turns of loops that go on until an iteration has converged.
//!
//! ```c
//! while (fabs(x * x - a) > 1e-6) x = (x + a / x) / 2;  // for 1 <= a <= 100, at most 8 turns
//! ```
//!
//! A run that takes more turns is quick to find, and that there is none is slow to prove. So the first
//! bound at which no such run turns up goes to the checker, and the proof is made only once.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::certificate::Certificate;
use crate::certificate::check::{Condition, Rejection};
use crate::engine::Search;
use crate::logic::{Term, Turn, Unwinding};
use crate::smt::ranges::RangeSolver;
use crate::smt::{Answer, Effort};

const BOUNDS: [usize; 8] = [3, 5, 7, 9, 12, 16, 24, 40];
/// In all loops together.
const MOST_TURNS: usize = 2000;
const EFFORT_FOR_A_RUN: Effort = Effort::nominal_ms(30);

/// Proposes complete unwindings, and says whether more time for the check might help.
pub fn try_proof(search: &Search, check: Duration) -> bool {
    for bound in BOUNDS {
        let (mut bounds, mut turns) = (BTreeMap::new(), 0..MOST_TURNS);
        let unwinding =
            Unwinding::new(search.stepper, &mut |Turn { head, taken, may_have_left }| {
                // A loop that no run has left most likely counts to a constant.
                let is_allowed = (taken < bound || !may_have_left && taken < bound * bound)
                    && turns.next().is_some();
                let most = bounds.entry(head).or_insert(0);
                *most = (taken + usize::from(is_allowed)).max(*most);
                is_allowed
            });
        if turns.is_empty() {
            break;
        }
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
