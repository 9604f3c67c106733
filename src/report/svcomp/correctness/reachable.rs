//! The reachable states themselves, as the invariants of a program whose runs are short.
//!
//! `assume(0 <= n && n <= 2); for (i = 0, s = 0; i < n; i++) s += i;` has three cubes at its loop:
//! `i == 0 && s == 0 && 0 <= n <= 2`, `i == 1 && s == 0 && 1 <= n <= 2` and `i == 2 && s == 1 && n == 2`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Facts;
use super::cube::{self, Cube};
use super::projection::Projection;
use super::scope::earlier;
use crate::logic::{Arrival, Location, State, Stepper, Term};
use crate::program::VariableId;

/// The work of the projections, in conjuncts, for each cube that is allowed.
const WORK_PER_CUBE: usize = 100;
/// Each turn of a loop with a branch can nest a cube's choices deeper, and so double its text.
const LARGEST_CUBE: usize = 3_000;

/// Some of the states at a location.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Region {
    at: Location,
    scalars: Cube,
    /// The arrays whose contents depend on no input. Any others are unknown.
    tables: Vec<(VariableId, Term)>,
}

/// The exact values of the scalars at each loop head, if so many cubes hold them. No run outlasts
/// `depth` steps.
pub fn states(stepper: &Stepper, depth: Option<usize>, most_cubes: usize) -> Option<Facts> {
    let mut projection = Projection::with_work(WORK_PER_CUBE * most_cubes);
    let mut found = vec![Vec::new(); stepper.program.loops.len()];
    let start = Region { at: Location::Start, scalars: Cube::default(), tables: Vec::new() };
    let (mut frontier, mut seen) = (vec![start], FxHashSet::default());
    let mut sizes = FxHashMap::default();
    for _ in 1..depth.unwrap_or(usize::MAX) {
        for from in std::mem::take(&mut frontier) {
            let state = from.earlier_state(stepper);
            let before = stepper.substitution(&state).apply(from.scalars.formula());
            for arrival in stepper.step_from(from.at, state, &mut |id| stepper.input(id)).arrivals {
                for region in Region::after(before, &arrival, stepper, &mut projection) {
                    if tree_size(region.scalars.formula(), &mut sizes) > LARGEST_CUBE {
                        return None;
                    }
                    if seen.insert(region.clone()) {
                        found[arrival.at.index()].push(region.scalars.clone());
                        frontier.push(region);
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

/// How many subterms the term has when its shared ones are written out.
fn tree_size(term: Term, known: &mut FxHashMap<Term, usize>) -> usize {
    if let Some(&size) = known.get(&term) {
        return size;
    }
    let parts = term.children().into_iter().map(|part| tree_size(part, known));
    let size = parts.fold(1, usize::saturating_add);
    known.insert(term, size);
    size
}

impl Region {
    /// Each variable's value if it has only one here, and else its [`earlier`] symbol.
    fn earlier_state(&self, stepper: &Stepper) -> State {
        let mut state = stepper.symbolic_state(self.at);
        for value in state.values_mut() {
            let only = (!value.is_array()).then(|| self.scalars.value(*value)).flatten();
            *value = only.unwrap_or_else(|| earlier(*value));
        }
        state.extend(self.tables.iter().copied());
        state
    }

    /// The states in which a step arrives from those that the formula describes.
    fn after(
        before: Term,
        arrival: &Arrival,
        stepper: &Stepper,
        projection: &mut Projection,
    ) -> Vec<Region> {
        let at = Location::Head(arrival.at);
        let values = stepper.live(at).iter().map(|&id| (id, arrival.state[&id]));
        let (mut tables, scalars): (Vec<_>, Vec<_>) = values.partition(|(_, it)| it.is_array());
        tables.retain(|(_, contents)| contents.symbols().is_empty());
        let equations = scalars.into_iter().map(|(id, value)| stepper.variable(id).equals(value));
        let variables = FxHashSet::from_iter(stepper.variables(at));
        let formula = before & arrival.guard() & Term::all(equations);
        let cubes = projection.cubes(formula, &|symbol| variables.contains(&symbol));
        cubes.into_iter().map(|scalars| Region { at, scalars, tables: tables.clone() }).collect()
    }
}
