//! Why a run fails: its last statements with what they read, changed and decided.
//!
//! ```text
//! 17 | g->ticks = (int32_t)((uint32_t)g->ticks + 1)   g.ticks = -2147483648 (was 2147483647)
//! 18 | if (g->ticks < g->last_check)                  true
//! ```
//!
//! The certificate gives the [`Tail`] of the run, [`machine`] carries that out on the program's
//! description, and [`narrator`] gathers what each statement does. A story that does not end as the run
//! does is not told.

mod excerpt;
mod joins;
mod machine;
mod narrator;
#[cfg(test)]
mod tests;
mod values;

use std::time::Instant;

use super::Subject;
use super::summary::{NamedValue, Story, StoryStep, StoryStepKind};
use super::trace::{Tail, Trace};
use crate::certificate::Certificate;
use crate::logic::Location;
use crate::program::description::{Construct, Description};
use crate::program::{End, MemoryErrorKind};
use machine::{Halt, Machine};
use narrator::{Narrator, Step};
use values::Speller;

/// About how many steps of the description are carried out.
const EFFORT: usize = 60_000;
/// The loop steps that are carried out in any case.
const FEWEST_TURNS: usize = 16;
/// Loops in library functions and in the search for leaks add no steps to a story. If it has fewer
/// steps than this, it is told again from [`SECOND_TRY`] times as many loop steps before the end.
const FEWEST_STEPS: usize = 16;
const SECOND_TRY: usize = 16;
/// How many steps of the description are taken between looks at the clock.
const STRIDE: usize = 1 << 12;

pub fn tell(subject: &Subject, certificate: &Certificate, trace: &Trace) -> Option<Story> {
    let description = subject.program.description.as_deref()?;
    let steps_of_a_turn = description.steps.len() / subject.program.loops.len().max(1);
    let turns = (EFFORT / steps_of_a_turn.max(1)).max(FEWEST_TURNS);
    let tell = |turns| tell_last(subject, certificate, trace, turns, subject.deadline);
    let story = tell(turns)?;
    let is_scant = story.steps.len() < FEWEST_STEPS && !story.is_from_start && trace.is_replayed();
    let longer = is_scant.then(|| tell(turns * SECOND_TRY)).flatten();
    Some(longer.unwrap_or(story)).filter(|story| !story.steps.is_empty())
}

/// The story of at most so many loop steps.
fn tell_last(
    subject: &Subject,
    certificate: &Certificate,
    trace: &Trace,
    turns: usize,
    deadline: Instant,
) -> Option<Story> {
    let description = subject.program.description.as_deref()?;
    let tail = Tail::of(subject, certificate, trace, turns)?;
    let mut machine =
        Machine::new(description, &tail, subject.stepper.live(tail.route[0]), trace.ends.first())?;
    let mut narrator = Narrator::new(description, Speller::new(description, subject.listing));
    let halt = (1..).find_map(|count| match count % STRIDE == 0 && Instant::now() >= deadline {
        true => Some(Halt::Lost),
        false => narrator.follow(&mut machine).err(),
    })?;
    let end = match (halt, trace.ends.first()) {
        (Halt::End(end), Some(expected)) if is_alike(&end, expected) => Some(end),
        (Halt::Over, None) => None,
        _ => {
            tracing::info!("the last steps of the run could not be carried out");
            return None;
        }
    };
    let steps = worth_telling(subject, narrator.steps.into(), end.as_ref());
    let outermost = steps.iter().map(|step| step.depth).min().unwrap_or(0);
    let told = |step: &Step| told(subject, description, step, outermost);
    Some(Story {
        decisive: end.as_ref().and_then(|end| decisive(subject, &steps, end)).map(told),
        steps: steps.iter().map(told).collect(),
        is_from_start: tail.route[0] == Location::Start && !narrator.has_dropped_steps,
        is_to_end: end.is_some(),
        is_example: tail.is_example,
    })
}

/// The graph may have one step for two statements, and so another position for a hazard.
fn is_alike(told: &End, expected: &End) -> bool {
    match (told, expected) {
        (End::Undefined(left, _), End::Undefined(right, _)) => left == right,
        (End::Memory(left), End::Memory(right)) => {
            (left.kind, left.position) == (right.kind, right.position)
        }
        _ => told == expected,
    }
}

fn worth_telling(subject: &Subject, mut steps: Vec<Step>, end: Option<&End>) -> Vec<Step> {
    // The search for a lost block comes some time after the loss.
    if let Some(End::Memory(error)) = end
        && error.kind == MemoryErrorKind::Lost
    {
        let loss = steps.iter().rposition(|step| step.position == error.position);
        steps.truncate(loss.map_or(0, |loss| loss + 1));
    }
    // One macro, such as `assert`, may stand for several statements, of which only some do anything.
    let line = |step: &Step| (step.position.file, step.position.line, step.depth);
    let is_part_of = |step: &Step, other: &Step| {
        let is_idle = step.construct == Construct::Statement && !step.has_values();
        is_idle && !step.has_effect() && line(step) == line(other)
    };
    let is_told =
        |&(index, step): &(usize, &Step)| match (steps[..index].last(), steps.get(index + 1)) {
            _ if subject.listing.line(step.position).is_none() => false,
            (Some(previous), _)
                if is_part_of(step, previous) && previous.position >= step.position =>
            {
                false
            }
            (_, Some(next)) if is_part_of(step, next) && next.construct == Construct::Condition => {
                false
            }
            (_, Some(_)) => {
                step.construct != Construct::EndOfBlock && (!step.is_resumed || step.has_effect())
            }
            (_, None) => true,
        };
    steps.iter().enumerate().filter(is_told).map(|(_, step)| step.clone()).collect()
}

/// The step with the expression that fails: for a call of the error function, the assertion or the
/// condition that led to it.
fn decisive<'a>(subject: &Subject, steps: &'a [Step], end: &End) -> Option<&'a Step> {
    let last = steps.last()?;
    let last_with_values = Some(last).filter(|step| step.has_values());
    let callers = match end {
        End::Error { callers, .. } => callers,
        End::Memory(error) if !matches!(error.kind, MemoryErrorKind::Invalid(..)) => return None,
        _ => return last_with_values,
    };
    let assertion = callers.iter().rfind(|it| subject.program.inventory.assertions.contains(it));
    let asserts = |step: &&Step| Some(&step.position) == assertion;
    let decides = |step: &&Step| {
        matches!(step.construct, Construct::Condition | Construct::Switch)
            && step.depth <= last.depth
    };
    let found = steps.iter().rfind(asserts).or(last_with_values);
    found.or(steps.iter().rfind(decides)).filter(|step| step.has_values())
}

fn told(subject: &Subject, description: &Description, step: &Step, outermost: isize) -> StoryStep {
    // Of `p` and `p->next`, the second says enough.
    let is_followed = |pointer: &NamedValue| {
        let rests = step.reads.iter().filter_map(|read| read.name.strip_prefix(&pointer.name));
        pointer.value != "NULL" && rests.into_iter().any(|rest| rest.starts_with("->"))
    };
    let function = &description.functions[step.function].name;
    StoryStep {
        kind: match step.construct {
            Construct::Statement | Construct::Declaration | Construct::EndOfBlock => {
                StoryStepKind::Statement
            }
            Construct::Condition | Construct::Switch => StoryStepKind::Branch,
            Construct::Function => StoryStepKind::Call,
        },
        place: subject.listing.place(step.position),
        code: match step.construct {
            Construct::Function => format!("{function}(...)"),
            Construct::EndOfBlock => "}".into(),
            _ => excerpt::excerpt(subject.listing, step.position, step.construct),
        },
        function: function.clone(),
        depth: step.depth.abs_diff(outermost),
        reads: step.reads.iter().filter(|read| !is_followed(read)).cloned().collect(),
        changes: step.changes.clone(),
        outcome: step.outcome,
        result: step.result.clone(),
    }
}
