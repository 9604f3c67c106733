//! Traces as trees: a segment is one step, or the repetition of a cycle that is made of segments.

use std::rc::Rc;

use super::iteration::Iteration;
use super::path::Path;
use crate::analysis::valuation::Valuation;
use crate::logic::{Location, Term};
use crate::program::InputId;

#[derive(Clone)]
pub enum Segment {
    /// The valuation has a scalar for the symbol of each input that the path draws freely.
    Step {
        path: Rc<Path>,
        inputs: Valuation,
    },
    Repeat {
        cycle: Rc<Cycle>,
        count: Term,
    },
}

/// A way from a loop head back to it. Its terms speak of the variables' values before a turn.
pub struct Cycle {
    pub head: Location,
    pub parts: Vec<Part>,
    pub iteration: Iteration,
    /// When its first turn can be taken.
    pub entry: Term,
    /// Whether a run has no choice but to follow it, for as long as it can.
    pub is_forced: bool,
}

/// A segment, and the state in which it begins.
#[derive(Clone)]
pub struct Part {
    pub before: Valuation,
    pub segment: Segment,
}

/// The path or cycle of a segment, apart from its inputs or count.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Shape {
    Step(*const Path),
    Repeat(*const Cycle),
}

impl Segment {
    pub fn shape(&self) -> Shape {
        match self {
            Segment::Step { path, .. } => Shape::Step(Rc::as_ptr(path)),
            Segment::Repeat { cycle, .. } => Shape::Repeat(Rc::as_ptr(cycle)),
        }
    }

    pub fn start(&self) -> Location {
        match self {
            Segment::Step { path, .. } => path.from,
            Segment::Repeat { cycle, .. } => cycle.head,
        }
    }

    pub fn is_forced(&self) -> bool {
        match self {
            Segment::Step { path, .. } => path.is_forced,
            Segment::Repeat { cycle, .. } => cycle.is_forced,
        }
    }

    /// Whether it repeats a cycle that is a matter of choice, perhaps not at all.
    pub fn is_optional(&self) -> bool {
        matches!(self, Segment::Repeat { cycle, .. } if !cycle.is_forced)
    }

    /// Whether it takes no step.
    pub fn is_empty(&self) -> bool {
        matches!(self, Segment::Repeat { count, .. } if count.equals(0).is_true())
    }

    /// The same path or cycle, with the images of its inputs or count.
    pub fn map(&self, mut image: impl FnMut(Term) -> Term) -> Segment {
        match self {
            Segment::Step { path, inputs } => {
                Segment::Step { path: path.clone(), inputs: inputs.map(image) }
            }
            Segment::Repeat { cycle, count } => {
                Segment::Repeat { cycle: cycle.clone(), count: image(*count) }
            }
        }
    }

    /// When it can be taken from a state, and the state after it. A count is taken to be positive.
    pub fn apply(&self, state: &Valuation) -> (Term, Valuation) {
        match self {
            Segment::Step { path, inputs } => {
                let mut before = with_inputs(state, inputs).substitution();
                (before.apply(path.guard), path.update.map(|value| before.apply(value)))
            }
            Segment::Repeat { cycle, count } => {
                let iteration = cycle.iteration.from(state);
                (iteration.allows(*count), iteration.after(*count))
            }
        }
    }
}

impl Part {
    /// For a step, the values of the inputs that it draws, in order.
    pub fn drawn(&self) -> Vec<(InputId, Term)> {
        let Segment::Step { path, inputs } = &self.segment else { return Vec::new() };
        let mut values = self.before.with(inputs.iter()).substitution();
        path.draws.iter().map(|&(input, value)| (input, values.apply(value))).collect()
    }
}

impl Cycle {
    /// The parts of the turn that begins in a state.
    pub fn parts_from(&self, state: &Valuation) -> Vec<Part> {
        let mut values = state.substitution();
        let part = |part: &Part| Part {
            before: part.before.map(|value| values.apply(value)),
            segment: part.segment.map(|term| values.apply(term)),
        };
        self.parts.iter().map(part).collect()
    }
}

/// The values with which a step begins. An arbitrary array has its input's value in every cell.
pub fn with_inputs(state: &Valuation, inputs: &Valuation) -> Valuation {
    let filled = |input: Term, value: Term| if input.is_array() { value.uniform() } else { value };
    state.with(inputs.iter().map(|(input, value)| (input, filled(input, value))))
}
