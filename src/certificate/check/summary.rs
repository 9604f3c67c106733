//! The conditions on summaries. `certificate::summary` argues why they are enough.

use super::{Checker, Condition, Rejection, judge};
use crate::certificate::Summarised;
use crate::logic::Stepper;

impl Checker<'_> {
    /// The inner proof shows `true` for the summarised program, which tests each summary itself.
    pub(super) fn summarised(&self, summarised: &Summarised) -> Result<(), Rejection> {
        let irrelevant = |detail: String| Rejection::Invalid(Condition::Relevance, detail);
        if !summarised.proof.claims_true() {
            return Err(irrelevant("summaries allow too many runs to show a violation".into()));
        }
        let program =
            summarised.program(self.program).map_err(|error| irrelevant(error.to_string()))?;
        judge(&Stepper::new(&program), self.question, &summarised.proof, self.deadline)
    }
}
