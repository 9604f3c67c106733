//! The greatest set of guesses that Horn rules keep true (Flanagan and Leino's Houdini).

use std::collections::BTreeSet;

use super::prover::Prover;
use crate::logic::{Substitution, Term};
use crate::smt::Answer;
use crate::smt::horn::{Atom, Horn, Rule};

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
            let uses = |rule: &Rule| rule.body.iter().any(|atom| atom.predicate == head.predicate);
            pending.extend((0..horn.rules.len()).filter(|&other| uses(&horn.rules[other])));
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

/// The rule's constraint, with the facts in place of its body.
pub fn premise(horn: &Horn, rule: &Rule, facts: &Facts) -> Term {
    let assumed = |atom: &Atom| {
        substitution(horn, atom).apply(Term::all(facts[atom.predicate.0].iter().copied()))
    };
    rule.constraint & Term::all(rule.body.iter().map(assumed))
}

fn substitution(horn: &Horn, atom: &Atom) -> Substitution {
    horn.predicates[atom.predicate.0].iter().copied().zip(atom.arguments.iter().copied()).collect()
}
