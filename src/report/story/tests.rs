//! Stories of random programs, whose runs `agreement` holds against gcc.

use std::time::{Duration, Instant};

use super::tell_last;
use crate::agreement::case::Case;
use crate::agreement::seeds::seeds;
use crate::certificate::{Certificate, Property, Question, Recorder};
use crate::frontend::{Options, load_text};
use crate::logic::Stepper;
use crate::program::interpreter::{Interpreter, Stop};
use crate::program::{InputId, Origin, Program, Subproperties, Subproperty};
use crate::report::summary::{Story, StoryStep};
use crate::report::trace::{Answers, Trace};
use crate::report::{Listing, Subject};

const CHECKED: Subproperties = Subproperties::MEMORY_SAFETY
    .with(Subproperties::of(&[Subproperty::UnreachCall, Subproperty::DefBehavior]));

/// A program whose run ends in its planted error, or else in the error call.
fn load(case: &Case, describes: bool) -> Option<Program> {
    let text = case.single_run().replace("  test(x, y);\n}", "  test(x, y);\n  reach_error();\n}");
    let options =
        Options { data_model: case.model, checked: CHECKED, describes, ..Options::default() };
    load_text(&format!("void reach_error(void);\n{text}"), &options).ok()
}

#[test]
fn a_description_leaves_the_program_as_it_is() {
    for case in seeds(12).map(Case::perhaps_faulty) {
        let [plain, described] = [false, true].map(|describes| {
            load(&case, describes).map(|it| format!("{:?}", Program { description: None, ..it }))
        });
        assert!(plain == described, "seed {}", case.seed);
    }
}

#[test]
fn a_story_from_the_middle_of_a_run_has_the_values_of_the_whole() {
    let mut compared = 0;
    for case in seeds(40).map(Case::perhaps_faulty) {
        let Some(program) = load(&case, true) else { continue };
        let Some([whole, parts @ ..]) = stories(&case, &program) else { continue };
        for part in parts {
            let mut earlier = whole.steps.iter().rev();
            for step in part.steps.iter().rev().take(whole.steps.len() / 2) {
                let is_told = earlier.any(|full| is_part_of(step, full));
                let there = || whole.steps.iter().rfind(|full| full.place == step.place);
                let (seed, text) = (case.seed, &case.source.text);
                assert!(is_told, "seed {seed}: {step:?}\n{:?}\n{text}", there());
                compared += 1;
            }
        }
    }
    assert!(compared > 0);
}

/// From the start, and from one, two and five loop steps before the end. `None` if the run meets
/// what is not supported.
fn stories(case: &Case, program: &Program) -> Option<[Story; 4]> {
    let mut inputs = case.inputs.into_iter();
    let mut recorder = Recorder::new(Answers(|input: InputId| match program[input].origin {
        Origin::Call(_) => inputs.next().map(Into::into),
        _ => Some(1),
    }));
    let Stop::End(end) = Interpreter::new(program).run(&mut recorder, 1 << 20)? else {
        return None;
    };
    CHECKED.violated_by(&end)?;
    let subject = Subject {
        program,
        listing: &Listing::of(program),
        stepper: &Stepper::new(program),
        question: Question { property: Property::Safety(CHECKED), universal: false },
        data_model: case.model,
        arithmetic: Default::default(),
        entry: "main",
        specification: "",
        wants_tests: false,
        deadline: Instant::now() + Duration::from_secs(3600),
    };
    let certificate = Certificate::Run(recorder.run);
    let trace = Trace::of(&subject, &certificate)?;
    Some([usize::MAX, 1, 2, 5].map(|turns| {
        tell_last(&subject, &certificate, &trace, turns, subject.deadline).unwrap_or_else(|| {
            panic!("seed {} has no story of {turns} steps\n{}", case.seed, case.single_run())
        })
    }))
}

fn is_part_of(step: &StoryStep, full: &StoryStep) -> bool {
    // Each story numbers the blocks that it mentions, and knows other strings.
    let agree = |left: &str, right: &str| {
        left.contains("<block") || left.split(" \"").next() == right.split(" \"").next()
    };
    let has_read = |name: &str, value: &str| {
        full.reads.iter().any(|it| it.name == name && agree(value, &it.value))
            || full.reads.iter().any(|it| it.name.starts_with(&format!("{name}->")))
            || full.changes.iter().any(|it| it.old.as_ref().is_some_and(|old| agree(value, old)))
    };
    step.place == full.place
        && step.outcome.is_none_or(|outcome| full.outcome == Some(outcome))
        && step.reads.iter().all(|read| has_read(&read.name, &read.value))
        && step.changes.iter().all(|own| full.changes.iter().any(|it| agree(&own.new, &it.new)))
}
