//! A program's safety as constrained Horn clauses, with a predicate for each loop head.
//!
//! `x = 0; while (x < 9) x++; assert(x == 9);` becomes `p(0)`, `p(x) ∧ x < 9 → p(x + 1)`, and the
//! goal clause `p(x) ∧ x > 9 → false`.

use itertools::Itertools;

use crate::certificate::{Invariants, Question};
use crate::logic::{Location, Sort, State, Stepper, Substitution, Term};
use crate::program::{LoopId, VariableId};
use crate::smt::Effort;
use crate::smt::horn::{Atom, Horn, Predicate, Rule};
use crate::smt::instantiate::is_quantified;

/// For each predicate, formulas over its parameters.
pub type Facts = Vec<Vec<Term>>;

/// The clauses over some variables of each loop head. Those of one step begin with the turn of its
/// own loop, since its exits are best judged from facts that a turn keeps.
pub fn of_steps(
    stepper: &Stepper,
    question: Question,
    variables: fn(&Stepper, LoopId) -> Vec<VariableId>,
) -> Horn {
    let ids = stepper.program.loop_ids().map(|head| variables(stepper, head)).collect_vec();
    let predicates = ids.iter().map(|ids| symbols(stepper, ids)).collect();
    let mut horn = Horn { predicates, rules: Vec::new() };
    let at = |head: LoopId, state: &State| atom(head.index(), &ids[head.index()], state);
    for from in stepper.locations() {
        let body = match from {
            Location::Start => Vec::new(),
            Location::Head(head) => vec![at(head, &stepper.symbolic_state(from))],
        };
        let step = stepper.step(from);
        for arrival in step.arrivals.iter().sorted_by_key(|way| Location::Head(way.at) != from) {
            horn.rule(&body, arrival.guard(), Some(at(arrival.at, &arrival.state)));
        }
        horn.rule(&body, step.ends(|end| question.forbids(end)), None);
    }
    horn
}

/// The live variables that hold integers, which are all that Spacer and sampling know of.
pub fn integer_variables(stepper: &Stepper, head: LoopId) -> Vec<VariableId> {
    let is_integer = |&id: &VariableId| {
        let variable = &stepper.program[id];
        !variable.is_array && !variable.ty.is_float() && stepper.variable(id).sort() != Sort::Real
    };
    stepper.live(Location::Head(head)).iter().copied().filter(is_integer).collect()
}

pub fn symbols(stepper: &Stepper, ids: &[VariableId]) -> Vec<Term> {
    ids.iter().map(|&id| stepper.variable(id)).collect()
}

/// The predicate of this number, applied to the variables' values in the state.
pub fn atom(predicate: usize, ids: &[VariableId], state: &State) -> Atom {
    Atom { predicate: Predicate(predicate), arguments: ids.iter().map(|id| state[id]).collect() }
}

/// What turns a formula over a predicate's parameters into one over the atom's arguments.
pub fn arguments(horn: &Horn, atom: &Atom) -> Substitution {
    horn.predicates[atom.predicate.0].iter().copied().zip(atom.arguments.iter().copied()).collect()
}

/// What the facts about a predicate say of the atom's arguments, in their order.
pub fn instances(horn: &Horn, atom: &Atom, mut facts: Vec<Term>) -> Vec<Term> {
    if atom.arguments != horn.predicates[atom.predicate.0] {
        let mut arguments = arguments(horn, atom);
        facts.iter_mut().for_each(|fact| *fact = arguments.apply(*fact));
    }
    facts
}

/// Inductive facts, with what Spacer finds that they lack to satisfy the goal clauses too.
pub fn complete_by_spacer(horn: &Horn, facts: &Facts, effort: Effort) -> Option<Facts> {
    let assuming = |rule: &Rule| {
        let known = |atom: &Atom| instances(horn, atom, facts[atom.predicate.0].clone());
        let known = rule.body.iter().flat_map(known).filter(|&fact| !is_quantified(fact));
        Rule { constraint: rule.constraint & Term::all(known), ..rule.clone() }
    };
    let horn = Horn { rules: horn.rules.iter().map(assuming).collect(), ..horn.clone() };
    let found = facts.iter().zip(horn.solve(effort)?);
    Some(found.map(|(known, new)| [known.clone(), vec![new]].concat()).collect())
}

/// The facts about the predicates of loop heads, as a certificate states them.
pub fn invariants(facts: &[Vec<Term>]) -> Invariants {
    let heads = (0..).map(LoopId).zip(facts).filter(|(_, facts)| !facts.is_empty());
    let at = heads.map(|(head, facts)| (head, Term::all(facts.iter().copied()))).collect();
    Invariants { at, history: 0 }
}
