//! Tests that a run of a random program ends in the violation that gcc's sanitizers find, and in none
//! if they find none. `--nocapture` shows what was compared.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::catch_unwind;

use itertools::Itertools;

use super::case::Case;
use super::findings::{Finding, findings};
use super::generator::{FAULTS, PLANTED, Theme};
use super::seeds::seeds;
use super::whole_programs::{Loader, SHARED, batches, run};
use crate::frontend::{self, Error, Options};
use crate::program::interpreter::Stop;
use crate::program::{End, Subproperties, Subproperty};
use crate::task::Check;

const DEFAULT_SEEDS: u64 = 64;

enum Outcome {
    Agrees,
    Unsupported(String),
    Fails(String),
}

#[derive(Default)]
struct Tally {
    /// The number of programs, by what both sides found.
    agreed: BTreeMap<&'static str, usize>,
    /// The planted errors that a run has met.
    met: BTreeSet<&'static str>,
    unsupported: BTreeMap<String, Vec<u64>>,
    failures: Vec<(Case, String)>,
}

#[test]
fn violations_are_those_that_the_sanitizers_find() {
    let mut tally = Tally::default();
    for cases in batches(seeds(DEFAULT_SEEDS), Case::perhaps_faulty) {
        let findings = findings(&cases);
        cases.into_iter().zip(findings).for_each(|(case, finding)| tally.add(case, finding));
    }
    tally.print();
    let failed = tally.failures.iter().map(|(case, _)| case.seed).sorted().collect_vec();
    assert!(failed.is_empty(), "these seeds fail: {failed:?}");
    let unsupported: usize = tally.unsupported.values().map(Vec::len).sum();
    assert!(tally.agreed.values().sum::<usize>() > 3 * unsupported, "too few were compared");
}

fn compare(case: &Case, load: Loader, checked: Subproperties, expected: Option<&str>) -> Outcome {
    let (task, shifts_overflow) = (case.single_run(), checked.cover_overflows());
    let options =
        Options { data_model: case.model, checked, shifts_overflow, ..Options::default() };
    let attempt = || load(&task, &options).map(|program| run(&program, case.inputs));
    let Ok(stop) = catch_unwind(attempt) else { return Outcome::Fails("a panic".into()) };
    let end = match stop {
        Ok(Some(Stop::End(End::Unsupported { construct, .. })))
        | Err(Error::Unsupported(construct)) => return Outcome::Unsupported(construct),
        Ok(Some(Stop::End(end))) => end,
        Ok(_) => return Outcome::Fails("a run that does not end".into()),
        Err(Error::Invalid(message)) => return Outcome::Fails(format!("rejected: {message}")),
    };
    let found = checked.violated_by(&end).map(Subproperty::name);
    let line = match &end {
        End::Undefined(_, position) => Some(position.line),
        // A leak has no single place.
        End::Memory(error) if !found.is_some_and(|name| name.starts_with("valid-mem")) => {
            Some(error.position.line)
        }
        _ => None,
    };
    let is_planted = |line| task.lines().nth(line as usize - 1).unwrap().ends_with(PLANTED);
    match found == expected && line.is_none_or(is_planted) {
        true => Outcome::Agrees,
        false => Outcome::Fails(format!("expected {expected:?}, found {found:?} in line {line:?}")),
    }
}

impl Tally {
    fn add(&mut self, case: Case, finding: Finding) {
        let (load, all) = (frontend::load_text, Check::All.subproperties());
        let mut outcome = compare(&case, load, all, finding.under_all());
        if matches!(outcome, Outcome::Agrees) && case.seed.is_multiple_of(SHARED) {
            outcome = compare(&case, frontend::load_text_shared, all, finding.under_all());
        }
        // The two questions share most of their code, so half of the programs are enough for this one.
        if matches!(outcome, Outcome::Agrees) && case.seed % 16 < 8 {
            let cleanup = Subproperties::of(&[Subproperty::ValidMemcleanup]);
            outcome = compare(&case, load, cleanup, finding.under_memcleanup());
        }
        match outcome {
            Outcome::Agrees => {
                let name = finding.under_all().or(finding.under_memcleanup());
                *self.agreed.entry(name.unwrap_or("nothing")).or_default() += 1;
                if let (Theme::Planted(fault), Some(_)) = (case.theme, finding.under_all()) {
                    self.met.insert(FAULTS[fault].0);
                }
            }
            Outcome::Unsupported(why) => self.unsupported.entry(why).or_default().push(case.seed),
            Outcome::Fails(cause) => self.failures.push((case, cause)),
        }
    }

    fn print(&self) {
        println!("both sides found {:?}", self.agreed);
        println!("runs met {} of {} kinds of planted error", self.met.len(), FAULTS.len());
        for (reason, seeds) in &self.unsupported {
            println!("{} unsupported: {reason} (such as seed {})", seeds.len(), seeds[0]);
        }
        for (case, cause) in &self.failures {
            println!("seed {}, {:?}: {cause}", case.seed, case.theme);
        }
        if let Some((case, _)) = self.failures.iter().min_by_key(|(it, _)| it.source.text.len()) {
            println!(
                "\nThe shortest is seed {}, {:?}:\n\n{}",
                case.seed,
                case.model,
                case.single_run()
            );
        }
    }
}
