//! The reachable states themselves, as the invariants of a program whose runs are short.
//!
//! `assume(0 <= n && n <= 2); for (i = 0, s = 0; i < n; i++) s += i;` has three cubes at its loop:
//! `i == 0 && s == 0 && 0 <= n <= 2`, `i == 1 && s == 0 && 1 <= n <= 2` and `i == 2 && s == 1 && n == 2`.

use rustc_hash::FxHashSet;

use super::Facts;
use super::cube::{self, Cube};
use super::projection::Projection;
use super::scope::earlier;
use crate::logic::{Location, Stepper, Term};

/// The work of the projections, in conjuncts, for each cube that is allowed.
const WORK_PER_CUBE: usize = 100;

/// The exact states at each loop head, if so many cubes hold them. No run outlasts `depth` steps.
pub fn states(stepper: &Stepper, depth: Option<usize>, most_cubes: usize) -> Option<Facts> {
    let mut projection = Projection::with_work(WORK_PER_CUBE * most_cubes);
    let mut found = vec![Vec::new(); stepper.program.loops.len()];
    let (mut frontier, mut seen) = (vec![(Location::Start, Cube::default())], FxHashSet::default());
    for _ in 1..depth.unwrap_or(usize::MAX) {
        for (from, cube) in std::mem::take(&mut frontier) {
            let mut state = stepper.symbolic_state(from);
            state.values_mut().for_each(|it| *it = cube.value(*it).unwrap_or_else(|| earlier(*it)));
            let before = stepper.substitution(&state).apply(cube.formula());
            for arrival in stepper.step_from(from, state, &mut |id| stepper.input(id)).arrivals {
                let at = Location::Head(arrival.at);
                let values = stepper
                    .live(at)
                    .iter()
                    .map(|id| stepper.variable(*id).equals(arrival.state[id]));
                let after = before & arrival.guard() & Term::all(values);
                let variables = FxHashSet::from_iter(stepper.variables(at));
                for cube in projection.cubes(after, &|symbol| variables.contains(&symbol)) {
                    if seen.insert((at, cube.clone())) {
                        found[arrival.at.index()].push(cube.clone());
                        frontier.push((at, cube));
                    }
                }
                if !projection.is_exact || seen.len() > most_cubes {
                    return None;
                }
            }
        }
        if frontier.is_empty() {
            break;
        }
    }
    Some(found.into_iter().map(cube::union).collect())
}
