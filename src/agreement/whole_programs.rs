//! Tests that the interpreter computes gcc's checksum for random programs, both before and after
//! the front end simplifies them. `--nocapture` shows what was not supported.

use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::catch_unwind;

use itertools::Itertools;

use super::case::Case;
use super::generator::{Source, Theme};
use super::native;
use super::seeds::seeds;
use crate::certificate::{Run, Stream};
use crate::frontend::{self, Error, Options, RARE};
use crate::program::interpreter::{Interpreter, Stop};
use crate::program::{DataModel, End, InputId, ORDER_LABEL, Origin, Program};

const DEFAULT_SEEDS: u64 = 200;
/// The most programs that gcc gets at once.
const BATCH: usize = 100;
/// Far more loop turns than a generated program takes.
const MOST_STEPS: u64 = 10_000_000;
/// The front end gives these reasons where it has lost track of a copy or of a flexible array. No
/// generated program deserves them, so they count as failures.
const FALSE_ALARMS: [&str; 2] = ["whose byte is neither 0 nor 1", "an index past the last array"];

/// One program in so many is also read with its functions shared.
pub const SHARED: u64 = 7;

pub type Loader = fn(&str, &Options) -> Result<Program, Error>;

enum Outcome {
    Agrees,
    Unsupported(String),
    Fails(String),
}

struct Failure {
    case: Case,
    checksum: u64,
    cause: String,
}

#[derive(Default)]
struct Tally {
    agreed: usize,
    /// The seeds, by the construct that stopped them.
    unsupported: BTreeMap<String, Vec<u64>>,
    failures: Vec<Failure>,
}

#[test]
fn the_front_end_agrees_with_gcc() {
    let mut tally = Tally::default();
    for cases in batches(seeds(DEFAULT_SEEDS), Case::new) {
        let checksums = native::checksums(&cases);
        cases.into_iter().zip(checksums).for_each(|(case, checksum)| tally.add(case, checksum));
    }
    tally.print();
    let failed = tally.failures.iter().map(|failure| failure.case.seed).sorted().collect_vec();
    assert!(failed.is_empty(), "these seeds fail: {failed:?}");
    let unsupported: usize = tally.unsupported.values().map(Vec::len).sum();
    assert!(tally.agreed > 3 * unsupported, "too few programs were compared");
}

fn compare(case: &Case, checksum: u64) -> Outcome {
    let (task, options) =
        (case.task(checksum), Options { data_model: case.model, ..Options::default() });
    let outcome = |load: Loader| {
        let attempt = catch_unwind(|| match load(&task, &options) {
            Ok(program) => interpret(&program, case.inputs),
            Err(Error::Unsupported(construct)) => Outcome::Unsupported(construct),
            Err(Error::Invalid(message)) => Outcome::Fails(format!("rejected: {message}")),
        });
        attempt.unwrap_or_else(|_| Outcome::Fails("a panic".into()))
    };
    match (outcome(frontend::load_text_unsimplified), outcome(frontend::load_text)) {
        (Outcome::Fails(cause), _) => Outcome::Fails(format!("before simplification, {cause}")),
        (_, Outcome::Fails(cause)) => Outcome::Fails(format!("after simplification, {cause}")),
        (Outcome::Agrees, Outcome::Agrees) if case.seed.is_multiple_of(SHARED) => {
            match outcome(frontend::load_text_shared) {
                Outcome::Fails(cause) => Outcome::Fails(format!("with shared functions, {cause}")),
                other => other,
            }
        }
        (Outcome::Agrees, simplified) => simplified,
        (unsupported, _) => unsupported,
    }
}

/// The seeds' cases, in groups that gcc can build at once: each has one data model.
pub fn batches(seeds: Range<u64>, case: fn(u64) -> Case) -> impl Iterator<Item = Vec<Case>> {
    let by_model = move |first: u64| {
        let cases = (first..seeds.end).take(2 * BATCH).map(case);
        let (narrow, wide): (Vec<Case>, _) = cases.partition(|case| case.model == DataModel::Ilp32);
        [narrow, wide]
    };
    seeds.clone().step_by(2 * BATCH).flat_map(by_model).filter(|cases| !cases.is_empty())
}

/// `None` if the run does not end.
pub fn run(program: &Program, inputs: [i32; 2]) -> Option<Stop> {
    run_in_order(program, inputs, false)
}

fn run_in_order(program: &Program, inputs: [i32; 2], is_swapped: bool) -> Option<Stop> {
    let mut inputs = inputs.into_iter();
    let stream = |id: InputId| match program[id].origin {
        Origin::Call(_) => (id, Stream(vec![(inputs.next().unwrap().into(), 1)])),
        _ if is_swapped && program[id].label == ORDER_LABEL => (id, Stream(vec![(RARE, u64::MAX)])),
        // Uninitialised memory is not zero, so that an omitted zeroing shows.
        _ => {
            let garbage = program[id].ty.representation().map_or(1, |bits| bits.wrap(0x5555_5555));
            (id, Stream(vec![(garbage, u64::MAX)]))
        }
    };
    let run = Run { streams: program.input_ids().map(stream).collect() };
    Interpreter::new(program).run(&mut run.replay(program), MOST_STEPS)
}

fn interpret(program: &Program, inputs: [i32; 2]) -> Outcome {
    // A run that swaps operands stops where it would reach the error, so it only exits by a fault.
    let can_swap = program.inputs.iter().any(|input| input.label == ORDER_LABEL);
    if can_swap && matches!(run_in_order(program, inputs, true), Some(Stop::End(End::Exit))) {
        return Outcome::Fails("another checksum with swapped operands".into());
    }
    match run(program, inputs) {
        Some(Stop::End(End::Error { .. })) => Outcome::Agrees,
        Some(Stop::End(End::Unsupported { construct, .. })) => {
            match FALSE_ALARMS.iter().any(|alarm| construct.contains(alarm)) {
                true => Outcome::Fails(construct),
                false => Outcome::Unsupported(construct),
            }
        }
        Some(Stop::End(End::Exit)) => Outcome::Fails("another checksum".into()),
        Some(Stop::End(End::Undefined(hazard, position))) => {
            Outcome::Fails(format!("{hazard} in line {}", position.line))
        }
        Some(Stop::End(End::Memory(error))) => Outcome::Fails(error.kind.to_string()),
        Some(Stop::Abandoned) => Outcome::Fails("an abandoned run".into()),
        None => Outcome::Fails("an endless run".into()),
    }
}

impl Tally {
    fn add(&mut self, case: Case, checksum: Result<u64, String>) {
        let (outcome, checksum) = match checksum {
            Ok(checksum) => (compare(&case, checksum), checksum),
            Err(message) => (Outcome::Fails(format!("the generator is at fault: {message}")), 0),
        };
        match outcome {
            Outcome::Agrees => self.agreed += 1,
            Outcome::Unsupported(construct) => {
                // Names and types stand between backticks, and would split one reason into many.
                let reason = construct.split('`').step_by(2).join("_");
                self.unsupported.entry(reason).or_default().push(case.seed);
            }
            Outcome::Fails(cause) => self.failures.push(Failure { case, checksum, cause }),
        }
    }

    fn print(&self) {
        println!("{} programs agree, and {} fail", self.agreed, self.failures.len());
        for (reason, seeds) in self.unsupported.iter().sorted_by_key(|(_, seeds)| seeds.len()) {
            let examples = seeds.iter().take(5).join(", ");
            println!("{} unsupported: {reason} (seeds {examples})", seeds.len());
        }
        for Failure { case, cause, .. } in self.failures.iter().sorted_by_key(|it| it.case.seed) {
            println!("seed {}: {cause} {:?}", case.seed, case.source.features);
        }
        let shortest = self.failures.iter().min_by_key(|failure| failure.case.source.text.len());
        if let Some(Failure { case, checksum, .. }) = shortest {
            println!("\nThe shortest is seed {}:\n\n{}", case.seed, case.reproducer(*checksum));
        }
    }
}

#[test]
fn a_faulty_program_is_told_apart_from_its_batch() {
    let bodies = [
        "mix(x);",
        "char *p = malloc(1); free(p); mix(*p);",
        "mix(x + 0x7fffffff);",
        "not C",
        "mix(y);",
    ];
    for model in [DataModel::Ilp32, DataModel::Lp64] {
        let case = |(seed, body)| {
            let text = format!("static void test(int x, int y) {{ {body} }}\n");
            let names = vec!["test".into()];
            let source = Source { text, names, features: Vec::new() };
            Case { seed, model, inputs: [1, 2], theme: Theme::Plain, source }
        };
        let results = native::checksums(&(0..).zip(bodies).map(case).collect_vec());
        let results = results.into_iter().map(Result::ok).collect_vec();
        assert_eq!(results, [Some(2), None, None, None, Some(3)]);
    }
}
