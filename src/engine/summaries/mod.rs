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

const FIRST_SPACER_LIMIT: Duration = Duration::from_secs(2);

pub fn search(search: &Search) {
    if search.program.procedures.is_empty() {
        return;
    }
    let outline = Outline::of(search.program);
    let Some(rules) = Rules::of(&outline, search.question) else { return };
    let mut prover = Prover::new();
    let guessed = guesses::guesses(search.program, &outline, &rules);
    let sifted = houdini::sift(&rules.horn, guessed, &mut prover);
    let facts: Facts =
        sifted.iter().map(|facts| prover.essential(Term::truth(true), facts)).collect();
    if search.question.property == Property::Termination {
        return with_summaries(search, &rules, &facts, termination::prove);
    }
    let propose = |search: &Search, invariants: &Invariants| {
        search.propose(&Certificate::Invariants(invariants.clone()));
    };
    if houdini::suffice(&rules.horn, &facts, &mut prover) {
        with_summaries(search, &rules, &facts, propose);
    }
    let complete = |limit| {
        if let Some(completed) = completed(&rules.horn, &facts, limit) {
            with_summaries(search, &rules, &completed, propose);
        }
    };
    complete(FIRST_SPACER_LIMIT);
    with_summaries(search, &rules, &facts, |search, _| invariants::search(search));
}

/// The facts, with what Spacer finds that they lack to satisfy all the rules.
fn completed(horn: &Horn, facts: &Facts, limit: Duration) -> Option<Facts> {
    let assuming =
        |rule: &Rule| Rule { constraint: houdini::premise(horn, rule, facts), ..rule.clone() };
    let horn = Horn { rules: horn.rules.iter().map(assuming).collect(), ..horn.clone() };
    let found = facts.iter().zip(horn.solve(limit)?);
    Some(found.map(|(known, new)| [known.clone(), vec![new]].concat()).collect())
}

/// Runs a search on the program with the facts' summaries, and hands it their invariants.
fn with_summaries(
    search: &Search,
    rules: &Rules,
    facts: &Facts,
    inner: impl Fn(&Search, &Invariants),
) {
    let (at_heads, at_exits) = facts.split_at(rules.program.loops.len());
    let summaries: Vec<Term> = at_exits.iter().map(|facts| Term::all(facts.clone())).collect();
    let Ok(program) = Outline::of(search.program).with_summaries(&summaries) else { return };
    let stepper = Stepper::new(&program);
    let portfolio = Summarising { summaries, outer: search.portfolio };
    let search = Search { program: &program, stepper: &stepper, portfolio: &portfolio, ..*search };
    inner(&search, &invariants::conjoin(at_heads));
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
