//! One turn of a would-be cycle: segments of a trace, composed for any state at their start.

use super::iteration::Iteration;
use super::limit::strongest_conjuncts;
use super::segment::{Cycle, Part, Segment};
use crate::analysis::closed_form::Lineariser;
use crate::analysis::valuation::{Sample, Valuation};
use crate::logic::{Kind, Location, Term};

/// A new value with more subterms than this has no closed form worth finding.
const LARGEST_UPDATE: usize = 150;

pub struct Turn {
    head: Location,
    parts: Vec<Part>,
    pub guard: Term,
    pub update: Valuation,
}

impl Turn {
    /// A forced repetition gets a count that depends on the state, and ends as in the sample. The
    /// other counts and the inputs are kept.
    pub fn compose(segments: &[Segment], variables: &Valuation, sample: &Sample) -> Option<Turn> {
        let head = segments.first()?.start();
        let update = variables.clone();
        let mut turn = Turn { head, parts: Vec::new(), guard: Term::truth(true), update };
        for segment in segments {
            turn.append(segment, sample)?;
            let is_tangled = |value: Term| value.subterms().nth(LARGEST_UPDATE).is_some();
            if turn.update.is_unwieldy() || turn.update.values().any(is_tangled) {
                return None;
            }
        }
        Some(turn)
    }

    fn append(&mut self, segment: &Segment, sample: &Sample) -> Option<()> {
        let segment = match segment {
            Segment::Repeat { cycle, .. } if cycle.is_forced => {
                Segment::Repeat { cycle: cycle.clone(), count: self.forced_count(cycle, sample)? }
            }
            _ if segment.is_empty() => return Some(()),
            _ => segment.clone(),
        };
        let (guard, after) = segment.apply(&self.update);
        if let Segment::Repeat { count, .. } = segment
            && !sample.holds(guard)
            && sample.number(count).is_zero()
        {
            self.guard = self.guard & count.equals(0);
            return Some(());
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

    pub fn accelerate(self, is_forced: bool, sample: &Sample) -> Option<Cycle> {
        let is_taken = |part: &Part| match part.segment {
            Segment::Repeat { count, .. } => Some(count.at_least(1)),
            Segment::Step { .. } => None,
        };
        let guard = self.guard & Term::all(self.parts.iter().filter_map(is_taken));
        let iteration = Iteration::of(guard, &self.update, sample)?;
        let entry = strongest_conjuncts(iteration.allows(Term::number(1)));
        Some(Cycle { head: self.head, parts: self.parts, iteration, entry, is_forced })
    }
}
