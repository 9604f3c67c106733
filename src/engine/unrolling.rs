//! Bounded model checking: finds the bugs within some steps of the start, and proves a program
//! correct when no run gets further.
//!
//! `for (i = 0; i < 3; i++) x += input(); assert(x != 7);` unrolls to `in1 + in2 + in3 == 7`.

use super::{Note, Search};
use crate::analysis::bounded;
use crate::analysis::prover::Prover;
use crate::certificate::{Certificate, effort_of_a_step};
use crate::logic::{Ending, Term, Unrolling};
use crate::smt::{self, Answer, Budget, Effort};

/// A query gets this and all that the search has spent so far, so a hard depth cannot block it.
const LEAST_EFFORT: Effort = Effort::nominal_ms(500);
/// Past this depth the terms take more memory than the answers are worth.
const DEEPEST: usize = 30_000;
/// So many times longer does a step take on terms than in the interpreter.
const SLOWER_THAN_A_RUN: u32 = 2000;

pub fn search(search: &Search) {
    let mut runs = Unrolling::from_start(search.stepper);
    let (mut prover, budget) = (Prover::default(), Budget::unlimited());
    // Whether every step so far has been shown to end no run in a violation, and no run in
    // unsupported C.
    let (mut is_clear, mut is_supported) = (true, true);
    let has_loops = !search.program.loops.is_empty();
    let step = effort_of_a_step(search.program) * SLOWER_THAN_A_RUN;
    let deepest = DEEPEST.min(step.times_allowed() as usize);
    while runs.depth < deepest && budget.left().is_some() {
        // The depth grows geometrically, so that all queries cost a few times the last.
        let goal = runs.depth + runs.depth / 3 + 1;
        let mut endings = Vec::new();
        while runs.depth < goal && !runs.frontier.is_empty() {
            endings.extend(
                runs.advance().into_iter().filter(|ending| search.question.forbids(&ending.end)),
            );
        }
        tracing::debug!("depth {}, effort {} so far", runs.depth, budget.spent());
        let (violations, unsupported): (Vec<Ending>, Vec<Ending>) =
            endings.into_iter().partition(|ending| search.question.is_violated_by(&ending.end));
        let is_complete =
            bounded::decide(&mut prover, runs.goes_on(), LEAST_EFFORT).is_unsatisfiable();
        let proof = Certificate::Unrolling { depth: runs.depth };
        let mut decide = |endings: &[Ending], effort| {
            let ends = Term::any(endings.iter().map(Ending::guard));
            if has_loops {
                bounded::decide(&mut prover, ends, effort)
            } else {
                smt::decide(ends, effort)
            }
        };
        // A hard proof is left to the checker, so that it is found once and not twice. Without loops,
        // `invariants` has the checker at work on a hard one already.
        let may_be_proof = is_complete && is_supported && has_loops;
        let full_effort =
            if is_complete { Effort::UNLIMITED } else { LEAST_EFFORT + budget.spent() };
        let mut answer = decide(&violations, if may_be_proof { LEAST_EFFORT } else { full_effort });
        if may_be_proof && matches!(answer, Answer::Unknown) {
            search.propose(&proof);
            answer = decide(&violations, full_effort);
        }
        match answer {
            Answer::Satisfiable(model) => {
                search.propose(&Certificate::Run(bounded::run(search.program, &runs, &model)));
                return;
            }
            Answer::Unsatisfiable if is_clear && !violations.is_empty() => {
                search.note(Note::NoBugWithin(runs.depth))
            }
            Answer::Unsatisfiable => {}
            Answer::Unknown => is_clear = false,
        }
        if is_supported && let Some(model) = decide(&unsupported, full_effort).model() {
            is_supported = false;
            let met = unsupported.iter().filter(|ending| model.satisfies(ending.guard()));
            met.filter_map(|ending| Note::about(&ending.end)).for_each(|note| search.note(note));
        }
        if is_complete {
            if is_supported {
                search.propose(&proof);
            }
            return;
        }
    }
}
