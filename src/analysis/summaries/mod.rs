//! Summaries of recursive functions, with which a program can be treated as one without recursion.
//!
//! `int twice(int n) { return n <= 0 ? 0 : twice(n - 1) + 2; }` has the summary
//! `n@old >= 1 → $result == 2 * n@old`. Summaries and loop invariants depend on each other, so they
//! are the unknowns of one set of Horn clauses.

mod calls;
mod candidates;
mod rules;

use std::cell::OnceCell;

use super::clauses::{self, Facts};
use super::houdini::Houdini;
use super::prover::Prover;
use crate::certificate::{Certificate, Invariants, Outline, Question, Summarised};
use crate::logic::{Stepper, Term};
use crate::program::Program;
use rules::Rules;

pub struct Summariser<'a> {
    program: &'a Program,
    outline: Outline<'a>,
    rules: Rules,
    candidates: OnceCell<Facts>,
}

/// A program with summaries in place of its recursive calls.
pub struct SummarisedProgram {
    pub program: Program,
    pub invariants: Invariants,
    summaries: Vec<Term>,
}

impl<'a> Summariser<'a> {
    /// `None` if the clauses would be too many.
    pub fn of(stepper: &Stepper<'a>, question: Question) -> Option<Self> {
        let (program, outline) = (stepper.program, Outline::of(stepper.program));
        let rules = Rules::of(&outline, question)?;
        Some(Summariser { program, outline, rules, candidates: OnceCell::new() })
    }

    /// The clauses, with a predicate for each loop and then for each function, and no facts yet.
    pub fn clauses(&self) -> Houdini {
        Houdini::new(self.rules.horn.clone())
    }

    /// The clauses, with the inductive ones among the candidates: the linear ones, or all.
    pub fn infer(&self, only_linear: bool) -> Houdini {
        let guess = || candidates::of(self.program, &self.outline, &self.rules);
        let mut candidates = self.candidates.get_or_init(guess).clone();
        candidates.iter_mut().for_each(|all| all.retain(|one| !only_linear || !one.is_nonlinear()));
        let (mut houdini, mut prover) = (self.clauses(), Prover::default());
        houdini.keep_inductive(&candidates);
        houdini.facts.iter_mut().for_each(|facts| *facts = prover.essential(facts));
        let [kept, tried] = [&houdini.facts, &candidates].map(|facts| facts.concat().len());
        tracing::info!("{kept} facts from {tried} candidate summaries");
        houdini
    }

    pub fn has_nonlinear_candidates(&self) -> bool {
        self.candidates.get().into_iter().flatten().flatten().any(|one| one.is_nonlinear())
    }

    /// The program with the summaries among these facts.
    pub fn summarise(&self, facts: &Facts) -> Option<SummarisedProgram> {
        let (at_heads, at_exits) = facts.split_at(self.rules.program.loops.len());
        let summaries: Vec<Term> = at_exits.iter().map(|facts| Term::all(facts.clone())).collect();
        let program = self.outline.clone().with_summaries(&summaries).ok()?;
        let mut invariants = clauses::invariants(at_heads);
        // The loops that returns made are cut off, and a reader need not hear of them.
        invariants.at.retain(|&id, _| program.graph.edges(program[id].head).next().is_some());
        Some(SummarisedProgram { program, invariants, summaries })
    }
}

impl SummarisedProgram {
    /// Turns a proof for this program into one for the original.
    pub fn lift(&self, proof: Certificate) -> Certificate {
        Certificate::Summarised(Summarised {
            summaries: self.summaries.clone(),
            proof: proof.into(),
        })
    }
}
