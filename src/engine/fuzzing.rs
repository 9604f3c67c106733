//! Finds bugs that need several inputs to be right at once, by coverage-guided fuzzing.
//!
//! A parser that fails on `{"":` gets each of those bytes right in turn, since each opens a new branch.

use super::{Note, Search};
use crate::analysis::fuzzer::Fuzzer;
use crate::certificate::Certificate;
use crate::smt::{Budget, Effort};

const EFFORT: Effort = Effort::nominal_ms(60_000);
/// So many runs in a row that do nothing new end the search.
const MOST_DULL_RUNS: usize = 200_000;
const RUNS_BETWEEN_LOOKS_AT_THE_CLOCK: usize = 64;

pub fn search(search: &Search) {
    if search.program.inputs.is_empty() {
        return;
    }
    let (mut fuzzer, budget) = (Fuzzer::new(search.program), Budget::of(EFFORT));
    while budget.left().is_some() && fuzzer.dull_runs() < MOST_DULL_RUNS {
        for _ in 0..RUNS_BETWEEN_LOOKS_AT_THE_CLOCK {
            let Some(case) = fuzzer.run() else { continue };
            if case.end.as_ref().is_some_and(|end| search.question.is_violated_by(end)) {
                search.propose(&Certificate::Run(case.run()));
            } else if let Some(note) = case.end.as_ref().and_then(Note::about) {
                search.note(note);
            }
        }
    }
    tracing::info!("no violation with effort {}", budget.spent());
}
