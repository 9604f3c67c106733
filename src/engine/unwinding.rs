//! Bounded model checking with a bound for each loop, for programs that have several.
//!
//! A parser's loop over 8 bytes, with inner loops over strings and numbers, is unwound 8 times. In
//! each turn, all runs go through the inner loops together.

use super::Search;
use crate::analysis::bounded::{self, Unwound};
use crate::analysis::prover::Prover;
use crate::certificate::Certificate;
use crate::logic::{Ending, Term};
use crate::smt::{Budget, Effort};

/// A query gets this and all that the search has spent so far, so a hard bound cannot block it.
const LEAST_EFFORT: Effort = Effort::nominal_ms(1000);
/// While the bound still cuts runs off, the absence of a violation proves nothing, so that query gets less.
const LEAST_EFFORT_ON_THE_WAY: Effort = Effort::nominal_ms(100);
/// Past so many turns in all, the terms take more memory than the answers are worth.
const MOST_TURNS: usize = 30_000;

pub fn search(search: &Search) {
    let (mut prover, budget) = (Prover::default(), Budget::unlimited());
    let mut bound = 2;
    while budget.left().is_some() {
        let unwound = bounded::unwind(search.stepper, bound, MOST_TURNS);
        let Some(Unwound { unwinding, bounds, turns }) = unwound else { return };
        tracing::info!("bound {bound}: {turns} turns, effort {} so far", budget.spent());
        let mut decide =
            |formula, least| bounded::decide(&mut prover, formula, least + budget.spent());
        let is_complete = decide(Term::any(unwinding.cut_off), LEAST_EFFORT).is_unsatisfiable();
        // The checker asks what is asked below, so a proof is found once and not twice.
        if is_complete {
            search.propose(&Certificate::Unwinding(bounds));
        }
        let violations =
            unwinding.endings.iter().filter(|ending| search.question.is_violated_by(&ending.end));
        let least = if is_complete { LEAST_EFFORT } else { LEAST_EFFORT_ON_THE_WAY };
        if let Some(model) = decide(Term::any(violations.map(Ending::guard)), least).model() {
            search.propose(&Certificate::Run(bounded::run(
                search.program,
                &unwinding.runs,
                &model,
            )));
        }
        if is_complete {
            return;
        }
        bound += bound / 2;
    }
}
