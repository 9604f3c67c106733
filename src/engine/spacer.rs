//! Invariants from Z3's Spacer, with a predicate for each loop head and a rule for each step.

use itertools::Itertools;

use super::Search;
use super::invariants::{conjoin, integer_variables};
use crate::certificate::Certificate;
use crate::logic::{Location, State, Term};
use crate::program::LoopId;
use crate::smt::horn::{Atom, Horn};
use crate::smt::instantiate::is_quantified;

/// The engine.
pub fn search(search: &Search) {
    strengthen(search, &vec![Vec::new(); search.program.loops.len()]);
}

/// Looks for what inductive facts, given for each loop, lack to exclude the errors.
pub fn strengthen(search: &Search, facts: &[Vec<Term>]) {
    let Some(solution) = clauses(search, facts).solve(search.time_left()) else { return };
    let joined = facts.iter().zip(solution).map(|(old, new)| [old.clone(), vec![new]].concat());
    search.propose(&Certificate::Invariants(conjoin(&joined.collect_vec())));
}

fn clauses(search: &Search, facts: &[Vec<Term>]) -> Horn {
    let stepper = search.stepper;
    let mut horn = Horn::default();
    let ids = search.program.loop_ids().map(|head| integer_variables(stepper, head)).collect_vec();
    let declare =
        |ids: &Vec<_>| horn.predicate(ids.iter().map(|&id| stepper.variable(id)).collect());
    let predicates = ids.iter().map(declare).collect_vec();
    let atom = |head: LoopId, state: &State| Atom {
        predicate: predicates[head.index()],
        arguments: ids[head.index()].iter().map(|id| state[id]).collect(),
    };
    for from in stepper.locations() {
        let (body, known) = match from {
            Location::Start => (Vec::new(), Term::truth(true)),
            Location::Head(head) => (
                vec![atom(head, &stepper.symbolic_state(from))],
                Term::all(facts[head.index()].iter().copied().filter(|&f| !is_quantified(f))),
            ),
        };
        let step = stepper.step(from);
        for arrival in &step.arrivals {
            horn.rule(&body, known & arrival.guard(), Some(atom(arrival.at, &arrival.state)));
        }
        horn.rule(&body, known & step.ends(|end| search.question.forbids(end)), None);
    }
    horn
}
