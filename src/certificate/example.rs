//! Examples of a witness's steps, which tell a report what a run too long to follow does. The
//! checker does not use them.

use std::time::{Duration, Instant};

use super::{Move, Witness};
use crate::logic::{Ending, Location, Model, Stepper, Term};
use crate::program::End;
use crate::smt;

const TIME_FOR_ONE: Duration = Duration::from_millis(100);

/// A state in one of the regions, from which the strategy takes a certain step.
pub struct Example<'a> {
    pub from: Location,
    pub next: &'a Move,
    pub model: Model,
    /// `None` for a step to a loop head.
    pub ending: Option<Ending>,
}

impl Witness {
    /// One example of each wanted step that a piece allows, the last piece first.
    pub fn examples(
        &self,
        stepper: &Stepper,
        is_wanted: impl Fn(Option<&End>) -> bool,
        deadline: Instant,
    ) -> Vec<Example<'_>> {
        let mut examples = Vec::new();
        for piece in self.pieces.iter().rev().take_while(|_| Instant::now() < deadline) {
            let (from, next) = (Location::Head(piece.head), &piece.next);
            let state = stepper.symbolic_state(from);
            let step = stepper.step_from(from, state, &mut |input| next.value_of(input, stepper));
            let arrivals = step.arrivals.iter().map(|arrival| (None, arrival.guard()));
            let endings = step.endings.iter().map(|ending| (Some(ending), ending.guard()));
            for (ending, guard) in arrivals.chain(endings) {
                if is_wanted(ending.map(|ending| &ending.end))
                    && let Some(model) = model_of(piece.region & guard, deadline)
                {
                    examples.push(Example { from, next, model, ending: ending.cloned() });
                }
            }
        }
        examples
    }
}

fn model_of(formula: Term, deadline: Instant) -> Option<Model> {
    smt::decide(formula, deadline.checked_duration_since(Instant::now())?.min(TIME_FOR_ONE)).model()
}
