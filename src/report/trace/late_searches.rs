//! Leaves out of a replayed run the searches for lost blocks that come well before the loss.
//!
//! A search at each turn takes quadratic time. A lost block stays lost, so bisection finds how many steps
//! can go without one.

use std::time::Instant;

use crate::certificate::Run;
use crate::program::interpreter::Interpreter;
use crate::report::Subject;

/// So many of the run's last steps keep all their searches, since its story is told from those.
const STEPS_WITH_SEARCHES: u64 = 1 << 16;
/// Where the bisection ends.
const SHORTEST_ADVANCE: usize = 64;

/// An interpreter at the start of the run.
pub fn start<'a>(subject: &Subject<'a>, run: &Run) -> Interpreter<'a> {
    let (program, mut start) = (subject.program, Interpreter::new(subject.program));
    let searches = program.loops_of_searches();
    // A search may draw from the streams, so leaving it out would change the later inputs.
    if searches.is_empty() || !run.streams.is_empty() {
        return start;
    }
    let (mut early, mut zeros) = (start.clone(), run.replay(program));
    early.skip_searches();
    // Moves `early` on by so many steps, if that leaves it well before the loss.
    let mut advance = |steps: usize| {
        let mut later = early.clone();
        if Instant::now() >= subject.deadline || later.run(&mut zeros, steps as u64).is_some() {
            return false;
        }
        let (before, after) = (early.skipped_searches(), later.skipped_searches());
        let visits: Vec<_> =
            after.iter().zip(before).map(|(after, before)| after - before).collect();
        let mut probe = early.clone();
        probe.skip_until_last(&visits);
        let heads = std::iter::from_fn(|| probe.step(&mut zeros).ok());
        let is_early = heads.filter(|head| !searches.contains(head)).nth(steps - 1).is_some()
            && probe.run(&mut zeros, STEPS_WITH_SEARCHES).is_none();
        if is_early {
            early = later;
        }
        is_early
    };
    let mut steps = SHORTEST_ADVANCE;
    while advance(steps) {
        steps *= 2;
    }
    while steps > SHORTEST_ADVANCE {
        steps /= 2;
        advance(steps);
    }
    start.skip_until_last(&early.skipped_searches());
    start
}
