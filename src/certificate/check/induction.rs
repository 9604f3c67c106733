//! The conditions on invariants, and on a complete unrolling or unwinding.

use std::collections::BTreeMap;

use super::{Checker, Condition, Rejection, explain_end};
use crate::certificate::Invariants;
use crate::logic::{Ending, Location, Term, Unrolling, Unwinding};
use crate::program::LoopId;

impl Checker<'_> {
    /// k-induction. The first k steps of a run end harmlessly or keep the invariants; and from any
    /// k states in a row that keep them, so does the next step.
    pub(super) fn invariants(&self, invariants: &Invariants) -> Result<(), Rejection> {
        let mut runs = Unrolling::from_start(self.stepper);
        let mut assumed = Term::truth(true);
        while runs.depth <= invariants.history && !runs.frontier.is_empty() {
            self.step_keeps(invariants, &mut runs, assumed, "the start", Condition::Initiation)?;
            assumed = assumed & invariants.hold_in(&runs, self.stepper);
        }
        for head in self.program.loop_ids() {
            let mut runs = Unrolling::from(self.stepper, Location::Head(head));
            let mut assumed = invariants.hold_in(&runs, self.stepper);
            while runs.depth < invariants.history && !runs.frontier.is_empty() {
                self.keep_deadline()?;
                runs.advance();
                assumed = assumed & invariants.hold_in(&runs, self.stepper);
            }
            self.step_keeps(
                invariants,
                &mut runs,
                assumed,
                &self.program[head].name,
                Condition::Consecution,
            )?;
        }
        Ok(())
    }

    fn step_keeps(
        &self,
        invariants: &Invariants,
        runs: &mut Unrolling,
        assumed: Term,
        place: &str,
        condition: Condition,
    ) -> Result<(), Rejection> {
        self.keep_deadline()?;
        let mut endings = runs.advance();
        endings.retain(|ending| self.question.forbids(&ending.end));
        let harmful = assumed & Term::any(endings.iter().map(|ending| ending.guard()));
        self.exclude(harmful, place, |model| explain_end(&endings, model))?;
        for (location, (guard, state)) in &runs.frontier {
            let Location::Head(head) = *location else { continue };
            let kept = self.stepper.substitution(state).apply(invariants.of(*location));
            self.exclude(assumed & *guard & !kept, place, |_| {
                (condition, format!("the invariant of {} fails", self.program[head].name))
            })?;
        }
        Ok(())
    }

    /// No run ends harmfully in its first steps, and none goes on after them.
    pub(super) fn unrolling(&self, depth: usize) -> Result<(), Rejection> {
        let mut runs = Unrolling::from_start(self.stepper);
        let mut endings = Vec::new();
        while runs.depth < depth && !runs.frontier.is_empty() {
            self.keep_deadline()?;
            endings.extend(runs.advance());
        }
        self.all_runs_end(endings, runs.goes_on(), &format!("more than {depth} steps"))
    }

    /// No run ends harmfully within the bounds, and none passes them.
    pub(super) fn unwinding(&self, bounds: &BTreeMap<LoopId, usize>) -> Result<(), Rejection> {
        let Unwinding { endings, cut_off, .. } = Unwinding::new(self.stepper, &mut |turn| {
            bounds.get(&turn.head).is_some_and(|&most| turn.taken < most)
                && self.keep_deadline().is_ok()
        });
        self.keep_deadline()?;
        self.all_runs_end(endings, Term::any(cut_off), "more turns of a loop than its bound")
    }

    fn all_runs_end(
        &self,
        mut endings: Vec<Ending>,
        goes_on: Term,
        excess: &str,
    ) -> Result<(), Rejection> {
        endings.retain(|ending| self.question.forbids(&ending.end));
        let harmful = Term::any(endings.iter().map(|ending| ending.guard()));
        self.exclude(harmful, "the start", |model| explain_end(&endings, model))?;
        self.exclude(goes_on, "the start", |_| {
            (Condition::Completeness, format!("a run takes {excess}"))
        })
    }
}
