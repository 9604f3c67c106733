//! One turn of a would-be cycle: segments of a trace, composed for any state at their start.
//!
//! The segments `j = 0`, `(j < n, j++, s++)*` and `j >= n, i++` compose to `s += n, i++`.

use super::iteration::Iteration;
use super::limit::strongest_conjuncts;
use super::segment::{Cycle, Part, Segment};
use crate::analysis::closed_form::Lineariser;
use crate::analysis::valuation::{Sample, Valuation};
use crate::logic::{Kind, Location, Term};

/// A new value with more subterms than this has no closed form worth finding.
const LARGEST_UPDATE: usize = 150;

struct Turn {
    head: Location,
    parts: Vec<Part>,
    guard: Term,
    update: Valuation,
}

/// The cycle of these segments, in the case of the sample, which is a state at their start. A forced
/// repetition gets a count that depends on the state. The other counts and the inputs are kept.
pub fn cycle(segments: &[Segment], sample: &Sample) -> Option<Cycle> {
    let head = segments.first()?.start();
    let update = Valuation::identity(sample.values.0.keys().copied());
    let mut turn = Turn { head, parts: Vec::new(), guard: Term::truth(true), update };
    for segment in segments {
        turn.append(segment, sample)?;
        let is_tangled = |value: Term| value.subterms().nth(LARGEST_UPDATE).is_some();
        if turn.update.is_unwieldy() || turn.update.values().any(is_tangled) {
            return None;
        }
    }
    let iteration = Iteration::of(turn.guard, &turn.update, sample)?;
    let entry = strongest_conjuncts(iteration.allows(Term::number(1)));
    let is_forced = segments.iter().all(Segment::is_forced);
    let is_useful = is_forced || !iteration.changes_nothing();
    is_useful.then_some(Cycle { head, parts: turn.parts, iteration, entry, is_forced })
}

impl Turn {
    fn append(&mut self, segment: &Segment, sample: &Sample) -> Option<()> {
        let segment = match segment {
            Segment::Repeat { cycle, .. } if cycle.is_forced => {
                Segment::Repeat { cycle: cycle.clone(), count: self.forced_count(cycle, sample)? }
            }
            _ if segment.is_empty() => return Some(()),
            _ => segment.clone(),
        };
        let (guard, after) = segment.apply(&self.update);
        if let Segment::Repeat { count, .. } = segment {
            let is_skipped = !sample.holds(guard) && sample.number(count).is_zero();
            self.guard = self.guard & if is_skipped { count.equals(0) } else { count.at_least(1) };
            if is_skipped {
                return Some(());
            }
        }
        self.guard = self.guard & guard;
        self.parts.push(Part { before: std::mem::replace(&mut self.update, after), segment });
        Some(())
    }

    fn forced_count(&self, cycle: &Cycle, sample: &Sample) -> Option<Term> {
        let count = cycle.iteration.from(&self.update).count_like(sample)?;
        // Within one loop, a count that comes from a division is the same in each period, and the
        // constant keeps the quotients and remainders of a long period from piling up.
        let divides = |term: Term| matches!(term.kind(), Kind::Modulo(..) | Kind::Quotient(..));
        let is_periodic = || Lineariser::new(sample).unwrap(count).subterms().any(divides);
        Some(if cycle.head == self.head && is_periodic() { sample.value(count) } else { count })
    }
}
