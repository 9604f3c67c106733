//! What a `true` leaves open: other properties, undefined behaviour, and assertions that no run reaches.

use std::collections::BTreeSet;

use super::summary::{UndefinedBehaviour, Warning};
use super::trace::Trace;
use super::violation::Bug;
use super::{Draft, Listing, Subject};
use crate::certificate::{Accepted, Property};
use crate::program::{Position, Subproperties, Subproperty};

pub const SOME_UNDEFINED_BEHAVIOUR: &str = "undefined behaviour on some run";

/// The assertions that no run was seen to reach.
#[derive(Default)]
pub struct Coverage {
    /// Those that no run reaches.
    pub unreached: BTreeSet<Position>,
    pub doubtful: BTreeSet<Position>,
}

/// What `--check` could still ask for.
fn unchecked(proved: Subproperties, terminates: bool) -> Vec<String> {
    let checks = [
        ("assertions", proved.contains(Subproperty::UnreachCall)),
        ("memory", proved.cover_memory_errors()),
        ("leaks", proved.cover_leaks()),
        ("overflow", proved.cover_overflows()),
        ("undefined", proved.contains(Subproperty::DefBehavior)),
        ("termination", terminates),
    ];
    checks.into_iter().filter(|(_, is_proved)| !is_proved).map(|(name, _)| name.into()).collect()
}

impl Draft {
    /// Adds what is known of a `true` without any further search.
    pub fn qualify(&mut self, subject: &Subject) {
        let (property, inventory) = (subject.question.property, &subject.program.inventory);
        self.summary.unchecked =
            unchecked(property.subproperties(), property == Property::Termination);
        let lack = |part| match part {
            Subproperty::UnreachCall if !inventory.can_fail => {
                Some("no assertion and no call of reach_error")
            }
            Subproperty::UnreachLabel if !inventory.can_fail => Some("no such label"),
            Subproperty::ValidMemtrack | Subproperty::ValidMemcleanup if !inventory.allocates => {
                Some("no allocation")
            }
            _ => None,
        };
        let lacks: Option<Vec<&str>> = property.subproperties().iter().map(lack).collect();
        if let Some(lacks) = lacks.filter(|lacks| !lacks.is_empty()) {
            let (entry, lacks) = (subject.entry, lacks.join(", and "));
            let message = format!("nothing to check: {entry} and what it calls have {lacks}");
            self.summary
                .warnings
                .push(Warning { message, place: subject.listing.place(inventory.entry) });
        }
    }

    /// Leaves only what the verdict itself says of undefined behaviour.
    pub fn forget_undefined_behaviour(&mut self, subject: &Subject) {
        self.summary
            .warnings
            .retain(|warning| !warning.message.starts_with(SOME_UNDEFINED_BEHAVIOUR));
        self.summary.undefined_behaviour =
            Some(match subject.question.asks(Subproperty::DefBehavior) {
                true => UndefinedBehaviour::Absent,
                false => UndefinedBehaviour::Unknown,
            });
    }

    /// Takes the answer to the question for undefined behaviour.
    pub fn add_undefined_behaviour(&mut self, subject: &Subject, accepted: &Accepted) {
        let Some(trace) = &Trace::of(subject, accepted.certificate()) else {
            self.summary
                .unchecked
                .retain(|name| !["memory", "overflow", "undefined"].contains(&&**name));
            self.summary.undefined_behaviour = Some(UndefinedBehaviour::Absent);
            return;
        };
        let violation = Bug::new(subject, accepted.certificate(), trace).describe(false);
        if let Some(place) = violation.place {
            let message = format!("{SOME_UNDEFINED_BEHAVIOUR}: {}", violation.description);
            self.summary.warnings.insert(0, Warning { message, place: place.clone() });
            self.summary.undefined_behaviour = Some(UndefinedBehaviour::Present { place });
        }
    }

    pub fn add_coverage(&mut self, coverage: &Coverage, listing: &Listing) {
        let places = |positions: &BTreeSet<Position>| {
            let all = positions.iter().map(|&position| listing.place(position));
            // The assertions of system headers are not the user's.
            all.filter(|place| !place.text.is_empty()).collect()
        };
        self.summary.unreached_assertions = places(&coverage.unreached);
        self.summary.doubtful_assertions = places(&coverage.doubtful);
    }
}
