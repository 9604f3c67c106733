//! The inputs that a witness may choose, and the templates for those choices.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Problem;
use crate::analysis::prover::SMALL_QUERY;
use crate::logic::{Location, Term};
use crate::program::{InputId, Origin};
use crate::smt;
use crate::system::{Constraint, Transition};

/// A value for the symbols of some inputs.
pub type Choices = BTreeMap<Term, Term>;

/// The inputs that matter at a location and are not the adversary's, by their symbols.
pub fn choosable(problem: Problem, location: Location) -> BTreeMap<Term, InputId> {
    let search = problem.search;
    let read = problem.system.leaving(location).flat_map(Transition::symbols).collect_vec();
    let drawn = search.stepper.step(location).draws.iter().map(|draw| (draw.value, draw.input));
    let is_ours =
        |id: InputId| !search.question.universal || search.program[id].origin == Origin::Parameter;
    drawn
        .filter(|(symbol, id)| !symbol.is_array() && read.contains(symbol) && is_ours(*id))
        .collect()
}

/// An unknown constant for each input.
pub fn unknown_choices(problem: Problem, location: Location) -> Choices {
    let unknown = |symbol: Term| (symbol, Term::fresh("input", symbol.domain().clone()));
    choosable(problem, location).into_keys().map(unknown).collect()
}

/// The inputs that only select a transition, as the paper's □ does.
pub fn switches(problem: Problem, location: Location) -> Vec<Term> {
    let is_switch = |input: &Term| {
        problem.system.leaving(location).all(|transition| {
            let mut guard = transition.guard.iter().map(Constraint::symbols);
            guard.all(|symbols| symbols.len() == 1 || !symbols.contains(input))
                && transition.assignments().all(|(_, value)| !value.contains(*input))
        })
    };
    choosable(problem, location).into_keys().filter(is_switch).collect()
}

/// Whether some loop head has transitions to choose among.
pub fn can_adapt(problem: Problem) -> bool {
    problem.heads().any(|head| !switches(problem, head).is_empty())
}

/// For each transition, the given choices with the switches set to select it.
pub fn alternatives(problem: Problem, location: Location, choices: &Choices) -> Vec<Choices> {
    let switches = switches(problem, location);
    let selector = |transition: &Transition| {
        let is_on_switch = |c: &&Constraint| c.symbols().iter().any(|s| switches.contains(s));
        Term::all(transition.guard.iter().filter(is_on_switch).map(Constraint::formula))
    };
    let select = |selector: Term| {
        let model = smt::decide(selector, SMALL_QUERY).model().unwrap_or_default();
        let settings = switches.iter().map(|&switch| (switch, model.evaluate(switch)));
        choices.clone().into_iter().chain(settings).collect()
    };
    problem.system.leaving(location).map(selector).unique().map(select).unique().collect()
}
