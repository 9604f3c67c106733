//! Explicit-state exploration of the values that flags and state variables take together.
//!
//! `on = !on; level = on ? 5 : 0;` in a loop has two combinations, and so the candidate
//! `on == 0 && level == 0 || on == 1 && level == 5`.
//!
//! The step is derived anew for each combination, so that its constants decide most branches. All
//! other variables are arbitrary, and no solver is needed.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::loop_view::{LoopView, Loops};
use crate::analysis::cases::{self, Case};
use crate::analysis::clauses::Facts;
use crate::analysis::predicates::is_comparison;
use crate::logic::{Kind, Location, Substitution, Term};
use crate::program::{Action, VariableId};
use crate::smt::{Budget, Effort};

/// A larger disjunction is too slow to check.
const MOST_COMBINATIONS: usize = 1500;
/// For one step. With more cases than this, the variables are data and not control.
const MOST_CASES: usize = 2000;
/// So many values are assigned or rewritten in a nominal millisecond.
const VALUES_PER_MS: u32 = 500;

/// For each term that is tracked at a head, its value if that is known.
type Combination = Vec<Option<Term>>;

/// The variables that are given a constant somewhere, and never a function of their own value.
pub fn state_variables(loops: &Loops) -> BTreeSet<VariableId> {
    let is_state = |&(&id, values): &(_, &Vec<Term>)| {
        let own = loops.stepper.variable(id);
        values.iter().any(|value| value.as_constant().is_some())
            && values.iter().all(|&value| value == own || !value.contains(own))
    };
    loops.values().iter().filter(is_state).map(|(&id, _)| id).collect()
}

/// Those of the variables that the errors depend on directly, and those that they are computed
/// from.
pub fn deciding(loops: &Loops, variables: &BTreeSet<VariableId>) -> BTreeSet<VariableId> {
    let among = |symbols: FxHashSet<Term>| -> BTreeSet<VariableId> {
        variables
            .iter()
            .copied()
            .filter(|&id| symbols.contains(&loops.stepper.variable(id)))
            .collect()
    };
    let errors = loops.iter().flat_map(|view| loops.forbidden(view));
    let direct = among(Term::all(errors.map(|ending| !ending.condition)).subterms().collect());
    let sources =
        direct.iter().flat_map(|id| &loops.values()[id]).flat_map(|value| value.symbols());
    &direct | &among(sources.collect())
}

/// For each other variable that several branches test, that it is zero.
fn flags(loops: &Loops, tracked: &BTreeSet<VariableId>) -> Vec<Term> {
    let tested = loops.stepper.program.graph.edge_weights().filter_map(|edge| match edge.action {
        Action::Assume(_, true) => edge.action.read().into_iter().exactly_one().ok(),
        _ => None,
    });
    let repeated = tested.duplicates().filter(|id| !tracked.contains(id));
    let symbols = repeated.map(|id| loops.stepper.variable(id));
    symbols.filter(|symbol| !symbol.is_array()).map(|symbol| symbol.equals(0)).collect()
}

/// What is tracked at one loop head.
struct Tracked {
    ids: Vec<VariableId>,
    /// The variables' symbols, and then the flags. A flag is known only after it has mattered.
    terms: Vec<Term>,
    reached: BTreeSet<Combination>,
}

/// For each loop, that the variables and flags have one of the combinations that can arise there.
pub fn reachable(
    loops: &Loops,
    variables: &BTreeSet<VariableId>,
    budget: &Budget,
) -> Option<Facts> {
    let (stepper, flags) = (loops.stepper, (variables.len() > 1).then(|| flags(loops, variables))?);
    let tracked_at = |view: &LoopView| {
        let ids = view.ids.iter().copied().filter(|id| variables.contains(id)).collect_vec();
        let flags = flags.iter().copied().filter(|&flag| view.can_evaluate(flag));
        let terms = ids.iter().map(|&id| stepper.variable(id)).chain(flags).collect();
        Tracked { ids, terms, reached: BTreeSet::new() }
    };
    let mut heads = loops.iter().map(tracked_at).collect_vec();
    let start = stepper.symbolic_state(Location::Start);
    let mut pending = vec![(Location::Start, start, Substitution::default())];
    for _ in 0..MOST_COMBINATIONS {
        budget.left()?;
        let Some((from, state, mut known)) = pending.pop() else {
            let described =
                |head: Tracked| describe(&head.terms, &Vec::from_iter(head.reached)).conjuncts();
            return Some(heads.into_iter().map(described).collect());
        };
        for arrival in stepper.step_from(from, state, &mut |input| stepper.input(input)).arrivals {
            spend(arrival.state.len());
            let (at, head) = (Location::Head(arrival.at), &mut heads[arrival.at.index()]);
            let mut after = stepper.substitution(&arrival.state);
            let values = head.terms.iter().map(|&term| known.apply(after.apply(term))).collect();
            for combination in outcomes(known.apply(arrival.condition), values)? {
                if head.reached.insert(combination.clone()) {
                    let mut state = stepper.symbolic_state(at);
                    state.extend(with_values(&head.ids, &combination));
                    pending.push((at, state, with_values(&head.terms, &combination).collect()));
                }
            }
        }
    }
    None
}

fn spend(values: usize) {
    (Effort::nominal_ms(values as u64) / VALUES_PER_MS).spend();
}

fn with_values<T: Copy>(keys: &[T], values: &Combination) -> impl Iterator<Item = (T, Term)> {
    keys.iter().zip(values).filter_map(|(&key, &value)| Some((key, value?)))
}

/// The combinations that the values can come to where the condition holds.
fn outcomes(condition: Term, values: Vec<Term>) -> Option<Vec<Combination>> {
    let is_constant = |value: &Term| value.as_constant().is_some() || value.as_truth().is_some();
    let mut allowance = 0..MOST_CASES;
    let refine = |case: &mut Case| {
        allowance.next()?;
        spend(case.terms.len());
        if case.terms[0].is_false() {
            return Some(Vec::new());
        }
        Some(case.on(case.terms[1..].iter().find_map(|&value| first_test(value))?))
    };
    let known =
        |case: Case| case.terms[1..].iter().map(|&value| Some(value).filter(is_constant)).collect();
    let found = cases::split([vec![condition], values].concat(), refine).map(known).collect();
    allowance.next().map(|_| found)
}

/// The oldest comparison on which a choice depends, which has no choice in it.
fn first_test(value: Term) -> Option<Term> {
    let Kind::Choice(condition, ..) = *value.kind() else { return None };
    condition.subterms().filter(is_comparison).min()
}

/// The sorted combinations as a formula that branches on one term after another.
fn describe(terms: &[Term], combinations: &[Combination]) -> Term {
    let Some((&term, rest)) = terms.split_first() else {
        return Term::truth(!combinations.is_empty());
    };
    let value = |combination: &Combination| combination[combination.len() - terms.len()];
    let has = |value: Term| match value.as_truth() {
        Some(_) => term.choose(value, !value),
        None => term.equals(value),
    };
    let groups = combinations.chunk_by(|a, b| value(a) == value(b));
    Term::any(groups.map(|group| Term::all(value(&group[0]).map(has)) & describe(rest, group)))
}
