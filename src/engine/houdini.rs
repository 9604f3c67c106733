//! The greatest set of guesses that Horn rules keep true (Flanagan and Leino's Houdini).

use std::collections::BTreeSet;

use super::prover::Prover;
use crate::logic::{Substitution, Term};
use crate::smt::Answer;
use crate::smt::horn::{Atom, Horn, Predicate, Rule};

/// For each predicate, formulas over its parameters.
pub type Facts = Vec<Vec<Term>>;

/// Drops guesses until those that are left satisfy each rule that has a head.
pub fn sift(horn: &Horn, mut facts: Facts, prover: &mut Prover) -> Facts {
    let mut pending: BTreeSet<usize> = (0..horn.rules.len()).collect();
    while let Some(index) = pending.pop_first() {
        let rule = &horn.rules[index];
        let Some(head) = &rule.head else { continue };
        let premise = premise(horn, rule, &facts);
        let guesses = &mut facts[head.predicate.0];
        let count = guesses.len();
        let mut instance = substitution(horn, head);
        match prover.decide(premise & !Term::all(guesses.iter().map(|&g| instance.apply(g)))) {
            Answer::Unsatisfiable => continue,
            Answer::Satisfiable(model) => guesses.retain(|&g| model.satisfies(instance.apply(g))),
            Answer::Unknown => guesses.retain(|&g| prover.refutes(premise & !instance.apply(g))),
        }
        if guesses.len() < count {
            let is_affected = |&other: &usize| uses(&horn.rules[other], head.predicate);
            pending.extend((0..horn.rules.len()).filter(is_affected));
            pending.insert(index);
        }
    }
    facts
}

/// Whether the facts satisfy each rule that has no head.
pub fn suffice(horn: &Horn, facts: &Facts, prover: &mut Prover) -> bool {
    let mut goals = horn.rules.iter().filter(|rule| rule.head.is_none());
    goals.all(|rule| prover.refutes(premise(horn, rule, facts)))
}

/// Drops from facts that satisfy all the rules those that the rules can do without.
pub fn needed(horn: &Horn, mut facts: Facts, prover: &mut Prover) -> Facts {
    for predicate in (0..facts.len()).rev() {
        for index in (0..facts[predicate].len()).rev() {
            let fact = facts[predicate].remove(index);
            let mut users = horn.rules.iter().filter(|rule| uses(rule, Predicate(predicate)));
            let holds = |rule: &Rule| {
                let conclusion =
                    Term::any(rule.head.iter().map(|head| meaning(horn, head, &facts)));
                prover.refutes(premise(horn, rule, &facts) & !conclusion)
            };
            if !users.all(holds) {
                facts[predicate].insert(index, fact);
            }
        }
    }
    facts
}

/// The rule's constraint, with the facts in place of its body.
pub fn premise(horn: &Horn, rule: &Rule, facts: &Facts) -> Term {
    rule.constraint & Term::all(rule.body.iter().map(|atom| meaning(horn, atom, facts)))
}

fn meaning(horn: &Horn, atom: &Atom, facts: &Facts) -> Term {
    substitution(horn, atom).apply(Term::all(facts[atom.predicate.0].iter().copied()))
}

fn uses(rule: &Rule, predicate: Predicate) -> bool {
    rule.body.iter().any(|atom| atom.predicate == predicate)
}

fn substitution(horn: &Horn, atom: &Atom) -> Substitution {
    horn.predicates[atom.predicate.0].iter().copied().zip(atom.arguments.iter().copied()).collect()
}
