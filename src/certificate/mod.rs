//! Certificates: the evidence for a verdict, its file format, and the checker that judges it.
//!
//! Nothing here imports `system` or `engine`.

mod accepted;
pub mod check;
mod example;
mod format;
mod ghost;
mod run;
mod states;
mod summary;
#[cfg(test)]
mod tests;
mod witness;

use std::collections::BTreeMap;

use crate::logic::{Location, Stepper, Term, Unrolling};
use crate::program::{End, InputId, LoopId, Subproperties, Subproperty};
pub use accepted::{Accepted, Checking, Refusal};
pub use example::Example;
pub use format::ReadError;
pub use ghost::Fold;
pub use run::{Recorder, Run, Stream, effort_of_a_step};
pub use states::{EFFORT_OF_ABSTRACT_WORK, States};
pub use summary::{Outline, Site, Summarised};
pub use witness::{Advice, Move, Piece, PieceId, Script, Witness};

/// What must never happen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    /// A violation of any of these.
    Safety(Subproperties),
    /// A run that never ends.
    Termination,
}

/// What is being asked of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Question {
    pub property: Property,
    /// Whether a violation counts only if some entry parameters force it, under every choice.
    pub universal: bool,
}

#[derive(Clone)]
pub enum Certificate {
    /// False: the inputs of a run that violates the property.
    Run(Run),
    /// False: an inductive reachability witness, whose ranks fall until the violation.
    Reachability(Witness),
    /// False, for termination: regions in which the strategy stays for ever. Ranks are ignored.
    Recurrence(Witness),
    /// True: invariants that exclude the violation.
    Invariants(Invariants),
    /// True: abstract states that no run leaves but to end harmlessly.
    States(States),
    /// True: regions that no run leaves but to end harmlessly. It has no choices or ranks.
    Enclosure(Witness),
    /// True, for termination too: an enclosure whose ranks fall at every step.
    Termination(Witness),
    /// True, for termination too: every run ends harmlessly within this many steps.
    Unrolling { depth: usize },
    /// True, for termination too: every run ends harmlessly, and takes at most so many turns of each
    /// loop at a time. A loop that is missing gets none.
    Unwinding(BTreeMap<LoopId, usize>),
    /// True, for termination too: there are few enough runs to carry out every one.
    Exhaustion(Exhaustion),
    /// True, for termination too: a proof in which summaries stand in for recursive calls.
    Summarised(Summarised),
}

/// Formulas that hold at the loop heads, by k-induction.
#[derive(Clone, Default)]
pub struct Invariants {
    /// Over the symbols of the live variables. A loop that is missing has the invariant `true`.
    pub at: BTreeMap<LoopId, Term>,
    /// How many earlier steps the induction also assumes: k − 1.
    pub history: usize,
}

#[derive(Clone, Default)]
pub struct Exhaustion {
    /// For inputs that are drawn before the first loop head, the least and greatest value with
    /// which a run gets that far. Any other input takes every value of its type.
    pub ranges: BTreeMap<InputId, [crate::program::Value; 2]>,
}

impl Property {
    pub const UNREACH_CALL: Property = Property::only(Subproperty::UnreachCall);

    pub const fn only(subproperty: Subproperty) -> Property {
        Property::Safety(Subproperties::of(&[subproperty]))
    }

    pub fn subproperties(self) -> Subproperties {
        if let Property::Safety(all) = self { all } else { Subproperties::NONE }
    }
}

impl Question {
    pub fn asks(self, subproperty: Subproperty) -> bool {
        self.property.subproperties().contains(subproperty)
    }

    /// Whether a run that ends so violates the property.
    pub fn is_violated_by(self, end: &End) -> bool {
        self.property.subproperties().violated_by(end).is_some()
    }

    /// Whether a proof of `true` has to exclude this end.
    pub fn forbids(self, end: &End) -> bool {
        self.is_violated_by(end) || matches!(end, End::Unsupported { .. })
    }
}

impl Certificate {
    /// Whether it claims that the property holds.
    pub fn claims_true(&self) -> bool {
        !matches!(self, Self::Run(_) | Self::Reachability(_) | Self::Recurrence(_))
    }
}

impl Invariants {
    pub fn of(&self, location: Location) -> Term {
        let found = if let Location::Head(head) = location { self.at.get(&head) } else { None };
        found.copied().unwrap_or(Term::truth(true))
    }

    /// That the run has not ended, and is in a state that keeps the invariants.
    pub fn hold_in(&self, runs: &Unrolling, stepper: &Stepper) -> Term {
        let cases = runs.frontier.iter().map(|(&location, (guard, state))| {
            *guard & stepper.substitution(state).apply(self.of(location))
        });
        Term::any(cases)
    }
}
