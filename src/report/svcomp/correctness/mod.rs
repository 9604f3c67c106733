//! The invariants of a correctness witness.
//!
//! A validator cuts each loop at its invariant, so together they should be the proof. Each is C over
//! the variables in scope at its loop. What cannot be said there is left out, so an invariant is always
//! true, and now and then too weak to be inductive.

mod cube;
mod descent;
mod drafts;
mod projection;
mod reachable;
mod safety;
mod scope;
mod site;
mod termination;
#[cfg(test)]
mod tests;
mod transition;

use serde::{Deserialize, Serialize};

use super::Location;
use crate::certificate::{Certificate, Property};
use crate::logic::{Stepper, Term};
use crate::program::Procedure;
use crate::report::Subject;
use site::{Site, SiteKind};

/// By the index of the loop, what holds at its head. It may speak of a proof's counters.
type Facts = Vec<Term>;

#[derive(Clone, Serialize, Deserialize)]
pub struct Item {
    invariant: Invariant,
}

#[derive(Clone, Serialize, Deserialize)]
struct Invariant {
    r#type: String,
    location: Location,
    value: String,
    format: String,
}

/// A certificate that has no summaries, with the program that it is about.
struct Proof<'a> {
    subject: &'a Subject<'a>,
    certificate: &'a Certificate,
    sites: Vec<Site>,
    /// The functions whose calls the proof may skip.
    summarised: &'a [Procedure],
}

pub fn invariants(subject: &Subject, certificate: &Certificate) -> Vec<Item> {
    let (program, is_termination) =
        (subject.program, subject.question.property == Property::Termination);
    if program.loops.is_empty() && program.written.statements.is_empty() {
        return Vec::new();
    }
    let work = |offer: &dyn Fn(Vec<Item>)| match is_termination {
        true => termination::draft(subject, certificate, offer),
        false => Proof::with(subject, certificate, |proof| safety::draft(proof, offer)),
    };
    drafts::latest(subject.deadline, work).unwrap_or_default()
}

impl Proof<'_> {
    /// Works on the proof that a certificate holds, unless the program has no place for an invariant.
    fn with(subject: &Subject, certificate: &Certificate, work: impl FnOnce(&Proof)) {
        let procedures = subject.program.procedures.as_slice();
        let work = |subject: &Subject, certificate, summarised| {
            let sites = site::sites(subject, procedures);
            if !sites.is_empty() {
                work(&Proof { subject, certificate, sites, summarised });
            }
        };
        let Certificate::Summarised(summarised) = certificate else {
            return work(subject, certificate, &[]);
        };
        if let Ok(program) = &summarised.program(subject.program) {
            let stepper = &Stepper::new(program);
            work(&Subject { program, stepper, ..*subject }, &summarised.proof, procedures);
        }
    }

    /// Takes the invariant of each site. `None` stands for true.
    fn invariant_items(&self, values: impl IntoIterator<Item = Option<String>>) -> Vec<Item> {
        let item = |(site, value): (&Site, Option<String>)| {
            // Even `1` is worth saying, since some validators cut only the loops that have an invariant.
            let value = value.or((site.kind == SiteKind::Loop).then(|| "1".into()))?;
            Some(self.item(site, "invariant", value, "c_expression"))
        };
        let pairs = self.sites.iter().zip(values);
        pairs.filter(|(site, _)| !site.copies.is_empty()).filter_map(item).collect()
    }

    /// Takes the transition invariant of each site that has one.
    fn transition_items(&self, values: Vec<Option<String>>) -> Vec<Item> {
        let item = |(site, value): (&Site, Option<String>)| {
            Some(self.item(site, "transition_invariant", value?, "ext_c_expression"))
        };
        self.sites.iter().zip(values).filter_map(item).collect()
    }

    fn item(&self, site: &Site, suffix: &str, value: String, format: &str) -> Item {
        let r#type = match site.kind {
            SiteKind::Loop => format!("loop_{suffix}"),
            SiteKind::Statement => format!("location_{suffix}"),
        };
        let location = Location::of(self.subject, site.position, Some(&site.function));
        Item { invariant: Invariant { r#type, location, value, format: format.into() } }
    }
}
