//! Proves recursive programs correct, or terminating, with a summary for each recursive function.
//!
//! Summaries and invariants depend on each other, so they are sought together, as the unknowns of
//! one set of Horn rules: first among guesses, and then by Spacer. With the summaries in place, the
//! engines for programs without recursion can finish the proof.

mod calls;
mod guesses;
mod rules;

use std::time::Duration;

use super::houdini::{self, Facts};
use super::prover::Prover;
use super::{Note, Portfolio, Search, invariants, termination};
use crate::certificate::check::Rejection;
use crate::certificate::{Certificate, Invariants, Outline, Property, Summarised};
use crate::logic::{Stepper, Term};
use crate::smt::horn::{Horn, Rule};
use rules::Rules;

pub fn search(search: &Search) {
    let outline = Outline::of(search.program);
    let Some(rules) = Rules::of(&outline, search.question) else { return };
    let mut summariser =
        Summariser { search, outline: &outline, rules: &rules, prover: Prover::default() };
    match search.question.property {
        Property::Termination => summariser.prove_termination(),
        Property::UnreachCall | Property::NoOverflow => summariser.prove_safety(),
    }
}

struct Summariser<'a> {
    search: &'a Search<'a>,
    outline: &'a Outline<'a>,
    rules: &'a Rules,
    prover: Prover,
}

impl Summariser<'_> {
    fn prove_termination(&mut self) {
        // Most recursions end whatever their calls return.
        let nothing = vec![Vec::new(); self.rules.horn.predicates.len()];
        self.with_summaries(&nothing, termination::prove_simply);
        let facts = self.sift(linear(&self.guesses()));
        self.with_summaries(&facts, termination::prove_simply);
        self.with_summaries(&facts, termination::prove_thoroughly);
    }

    fn prove_safety(&mut self) {
        let guesses = self.guesses();
        let mut facts = self.sift(linear(&guesses));
        self.propose_if_enough(&facts);
        if linear(&guesses) != guesses {
            let more = self.sift(guesses);
            self.propose_if_enough(&more);
            facts = if linear(&more) == more { facts } else { more };
        }
        if let Some(completed) = completed(&self.rules.horn, &facts, self.search.time_left() / 2) {
            self.propose(&completed);
        }
        self.with_summaries(&facts, |search, _| invariants::search(search));
    }

    fn guesses(&self) -> Facts {
        guesses::guesses(self.search.program, self.outline, self.rules)
    }

    fn sift(&mut self, guesses: Facts) -> Facts {
        let sifted = houdini::sift(&self.rules.horn, guesses, &mut self.prover);
        sifted.iter().map(|facts| self.prover.essential(facts)).collect()
    }

    fn propose_if_enough(&mut self, facts: &Facts) {
        if houdini::suffice(&self.rules.horn, facts, &mut self.prover) {
            let needed = houdini::needed(&self.rules.horn, facts.clone(), &mut self.prover);
            self.propose(&needed);
        }
    }

    fn propose(&self, facts: &Facts) {
        self.with_summaries(facts, |search, invariants| {
            search.propose(&Certificate::Invariants(invariants.clone()));
        });
    }

    /// Runs a search on the program with the facts' summaries, and hands it their invariants.
    fn with_summaries(&self, facts: &Facts, inner: impl Fn(&Search, &Invariants)) {
        let (at_heads, at_exits) = facts.split_at(self.rules.program.loops.len());
        let summaries: Vec<Term> = at_exits.iter().map(|facts| Term::all(facts.clone())).collect();
        let Ok(program) = self.outline.clone().with_summaries(&summaries) else { return };
        let (program, stepper) = (&program, &Stepper::new(&program));
        let portfolio = &Summarising { summaries, outer: self.search.portfolio };
        let mut invariants = invariants::conjoin(at_heads);
        // The loops that returns made are cut off, and a reader need not hear of them.
        invariants.at.retain(|&id, _| program.graph.edges(program[id].head).next().is_some());
        inner(&Search { program, stepper, portfolio, ..*self.search }, &invariants);
    }
}

fn linear(facts: &Facts) -> Facts {
    let mut facts = facts.clone();
    facts.iter_mut().for_each(|facts| facts.retain(|fact| !fact.is_nonlinear()));
    facts
}

/// The facts, with what Spacer finds that they lack to satisfy all the rules.
fn completed(horn: &Horn, facts: &Facts, limit: Duration) -> Option<Facts> {
    let assuming =
        |rule: &Rule| Rule { constraint: houdini::premise(horn, rule, facts), ..rule.clone() };
    let horn = Horn { rules: horn.rules.iter().map(assuming).collect(), ..horn.clone() };
    let found = facts.iter().zip(horn.solve(limit)?);
    Some(found.map(|(known, new)| [known.clone(), vec![new]].concat()).collect())
}

/// Turns proofs for the summarised program into proofs for the original.
struct Summarising<'a> {
    summaries: Vec<Term>,
    outer: &'a dyn Portfolio,
}

impl Portfolio for Summarising<'_> {
    fn propose(&self, certificate: &Certificate, limit: Duration) -> Rejection {
        let (summaries, proof) = (self.summaries.clone(), Box::new(certificate.clone()));
        self.outer.propose(&Certificate::Summarised(Summarised { summaries, proof }), limit)
    }

    /// The runs of the summarised program may be none of the original's.
    fn note(&self, _: Note) {}
}
