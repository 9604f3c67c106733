//! Explores the combinations of values that flags and state variables take together.
//!
//! The step is derived anew for each combination, so that its constants decide most branches. All
//! other variables are arbitrary, and no solver is needed.

use std::collections::BTreeSet;
use std::time::Instant;

use itertools::Itertools;

use super::claims::forbidden;
use super::outline::Outline;
use crate::engine::Search;
use crate::engine::vocabulary::is_over;
use crate::logic::{Kind, Location, Substitution, Term};
use crate::program::{Action, VariableId};

const MOST_COMBINATIONS: usize = 1500;
const MOST_SPLITS: usize = 2000;

/// For each term that is tracked at a head, its value if that is known.
type Combination = Vec<Option<Term>>;

/// The variables that are given a constant somewhere, and never a function of their own value.
pub fn state_variables(outlines: &[Outline]) -> BTreeSet<VariableId> {
    let (mut switched, mut computed) = (BTreeSet::new(), BTreeSet::new());
    for (id, values) in outlines.iter().flat_map(|o| o.ids.iter().map(|&id| (id, o.values(id)))) {
        if values.iter().any(|value| value.as_constant().is_some()) {
            switched.insert(id);
        }
        let own = outlines[0].stepper.variable(id);
        if values.iter().any(|&value| value != own && value.contains(own)) {
            computed.insert(id);
        }
    }
    &switched - &computed
}

/// Those of the variables that the errors depend on directly, and those that they are computed from.
pub fn deciding(
    search: &Search,
    outlines: &[Outline],
    variables: &BTreeSet<VariableId>,
) -> BTreeSet<VariableId> {
    let errors = outlines.iter().flat_map(|outline| forbidden(search, outline.location()));
    let tested = Term::all(errors.map(|ending| !ending.condition)).symbols();
    let among = |symbols: &[Term]| -> BTreeSet<VariableId> {
        let is_among = |&id: &VariableId| symbols.contains(&search.stepper.variable(id));
        variables.iter().copied().filter(is_among).collect()
    };
    let direct = among(&tested);
    let live = outlines.iter().cartesian_product(&direct).filter(|(o, id)| o.ids.contains(id));
    &direct
        | &among(
            &live
                .flat_map(|(outline, &id)| outline.values(id))
                .flat_map(Term::symbols)
                .collect_vec(),
        )
}

/// For each other variable that several branches test, that it is zero.
pub fn flags(search: &Search, tracked: &BTreeSet<VariableId>) -> Vec<Term> {
    let tested = search.program.graph.edge_weights().filter_map(|edge| match edge.action {
        Action::Assume(_, true) => edge.action.read().into_iter().exactly_one().ok(),
        _ => None,
    });
    let repeated = tested.duplicates().filter(|id| !tracked.contains(id));
    let symbols = repeated.map(|id| search.stepper.variable(id));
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
pub fn combinations(
    outlines: &[Outline],
    variables: &BTreeSet<VariableId>,
    flags: &[Term],
    deadline: Instant,
) -> Option<Vec<Term>> {
    let stepper = outlines.first().filter(|_| variables.len() > 1)?.stepper;
    let tracked_at = |outline: &Outline| {
        let ids = outline.ids.iter().copied().filter(|id| variables.contains(id)).collect_vec();
        let flags = flags.iter().copied().filter(|&flag| is_over(flag, &outline.variables));
        let terms = ids.iter().map(|&id| stepper.variable(id)).chain(flags).collect();
        Tracked { ids, terms, reached: BTreeSet::new() }
    };
    let mut heads = outlines.iter().map(tracked_at).collect_vec();
    let start = stepper.symbolic_state(Location::Start);
    let mut pending = vec![(Location::Start, start, Substitution::default())];
    for _ in (0..MOST_COMBINATIONS).take_while(|_| Instant::now() < deadline) {
        let Some((from, state, mut known)) = pending.pop() else {
            let described = |head: Tracked| describe(&head.terms, &Vec::from_iter(head.reached));
            return Some(heads.into_iter().map(described).collect());
        };
        for arrival in stepper.step_from(from, state, &mut |input| stepper.input(input)).arrivals {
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

fn with_values<T: Copy>(keys: &[T], values: &Combination) -> impl Iterator<Item = (T, Term)> {
    keys.iter().zip(values).filter_map(|(&key, &value)| Some((key, value?)))
}

/// The combinations that the values can come to where the condition holds.
fn outcomes(condition: Term, values: Vec<Term>) -> Option<Vec<Combination>> {
    let is_constant = |value: &Term| value.as_constant().is_some() || value.as_truth().is_some();
    let (mut pending, mut found) = (vec![(condition, values)], Vec::new());
    for _ in 0..MOST_SPLITS {
        let Some((condition, values)) = pending.pop() else { return Some(found) };
        if condition.is_false() {
            continue;
        }
        let Some(test) = values.iter().find_map(|&value| first_test(value)) else {
            found.push(values.into_iter().map(|value| Some(value).filter(is_constant)).collect());
            continue;
        };
        for truth in [true, false] {
            let mut decided = Substitution::from_iter([(test, Term::truth(truth))]);
            let values = values.iter().map(|&value| decided.apply(value)).collect();
            pending.push((decided.apply(condition), values));
        }
    }
    None
}

/// The oldest comparison on which a choice depends, which has no choice in it.
fn first_test(value: Term) -> Option<Term> {
    let Kind::Choice(condition, ..) = *value.kind() else { return None };
    let is_comparison = |term: &Term| matches!(term.kind(), Kind::Zero(_) | Kind::NonNegative(_));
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
