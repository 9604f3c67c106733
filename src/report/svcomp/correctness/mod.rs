//! The invariants of a correctness witness.
//!
//! A validator cuts each loop at its invariant, so together they should be the proof. Each is C over
//! the variables in scope at its loop. What cannot be said there is left out, so an invariant is always
//! true, and now and then too weak to be inductive.

mod cube;
mod descent;
mod projection;
mod reachable;
mod safety;
mod scope;
mod site;
#[cfg(test)]
mod tests;
mod transition;

use std::time::Instant;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Location;
use crate::certificate::{Certificate, Property};
use crate::logic::{Stepper, Term};
use crate::process::Worker;
use crate::program::Procedure;
use crate::report::Subject;
use site::Site;
use transition::Transitions;

/// By the index of the loop, what holds at its head. It may speak of a proof's counters.
type Facts = Vec<Term>;

#[derive(Serialize)]
pub struct Item {
    invariant: Invariant,
}

#[derive(Serialize)]
struct Invariant {
    r#type: String,
    location: Location,
    value: String,
    format: &'static str,
}

pub fn invariants(subject: &Subject, certificate: &Certificate) -> Vec<Item> {
    let procedures = &subject.program.procedures;
    let Certificate::Summarised(summarised) = certificate else {
        return items(subject, certificate, procedures, &[]);
    };
    let Ok(program) = &summarised.program(subject.program) else { return Vec::new() };
    let stepper = &Stepper::new(program);
    items(&Subject { program, stepper, ..*subject }, &summarised.proof, procedures, procedures)
}

fn items(
    subject: &Subject,
    certificate: &Certificate,
    procedures: &[Procedure],
    summarised: &[Procedure],
) -> Vec<Item> {
    let sites = site::sites(subject, procedures);
    if sites.is_empty() {
        return Vec::new();
    }
    let item = |site: &Site, suffix: &str, value: String, format| {
        let location = Location::of(subject, site.position, Some(&site.function));
        let r#type = format!("{}_{suffix}", site.kind);
        Item { invariant: Invariant { r#type, location, value, format } }
    };
    tracing::info!("writing the witness");
    let facts = safety::facts(subject, certificate);
    let invariants = safety::invariants(subject, certificate, &sites, facts.as_ref());
    let mut items: Vec<Item> = (sites.iter().zip(invariants.unwrap_or_default()))
        .filter(|(site, _)| !site.copies.is_empty())
        .map(|(site, value)| item(site, "invariant", value, "c_expression"))
        .collect();
    if subject.question.property == Property::Termination {
        let facts = &facts.unwrap_or_else(|| vec![Term::truth(true); subject.program.loops.len()]);
        let values = Transitions { subject, certificate, facts, summarised }.invariants(&sites);
        items.extend(sites.iter().zip(values).filter_map(|(site, value)| {
            Some(item(site, "transition_invariant", value?, "ext_c_expression"))
        }));
    }
    items
}

/// Does work that needs the solver in a process of its own, so that the witness is there by the run's
/// deadline whatever the solver does.
fn in_worker<T: Serialize + DeserializeOwned>(
    subject: &Subject,
    work: impl FnOnce() -> Option<T>,
) -> Option<T> {
    let worker = Worker::spawn(|line| line.send(&work())).ok()?;
    loop {
        let left = subject.deadline.checked_duration_since(Instant::now())?;
        if Worker::first_ready(&[&worker], left).is_some() {
            return worker.receive().ok()?;
        }
    }
}
