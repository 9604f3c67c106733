//! Makes a flow smaller, since every engine pays for each step and each variable.
//!
//! Runs stay the same: they end the same way, after the same calls for input and the same hazards.

mod dead;
mod jumps;
mod loops;
mod merge;
mod propagate;

use super::flow::{Flow, Uses};
pub use dead::needed_variables;
pub use jumps::bypass;

/// Later rounds gain little, and a bound keeps the time linear.
const ROUNDS: usize = 8;

pub fn simplify(flow: &mut Flow) {
    let kept = flow.leak_searches.iter().flatten().copied().collect();
    loops::choose_heads(flow);
    bypass(flow, &kept);
    for _ in 0..ROUNDS {
        let shared = shared_variables(flow);
        let passes = [dead::remove, merge::temporaries, propagate::values];
        let changes = passes.map(|pass| pass(flow, Uses::of(flow), &shared) | bypass(flow, &kept));
        if !changes.contains(&true) {
            break;
        }
    }
    loops::choose_heads(flow);
    bypass(flow, &kept);
    jumps::advance_heads(flow);
}

/// For each variable, whether a call of a procedure may read or write it.
fn shared_variables(flow: &Flow) -> Vec<bool> {
    let mut is_shared = vec![false; flow.variables.len()];
    for procedure in &flow.procedures {
        let effects = flow.effects(procedure.entry, procedure.exit);
        for &variable in effects.reads.union(&effects.writes) {
            is_shared[variable.index()] = flow[variable].owner.is_none();
        }
    }
    is_shared
}
