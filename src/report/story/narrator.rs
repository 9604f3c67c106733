//! Gathers the remarks that a run passes into steps, one for each statement, condition and call.

use std::collections::VecDeque;

use super::machine::{Effect, Halt, Machine};
use super::values::Speller;
use crate::program::description::{Construct, Datum, Description, Notation, Remark, RemarkKind};
use crate::program::{End, MemoryErrorKind, Position, Type, Value};
use crate::report::summary::{Change, NamedValue};

/// How many steps are kept.
const MOST_STEPS: usize = 400;
/// The values that one step reads.
const MOST_VALUES: usize = 24;

pub struct Narrator<'a> {
    description: &'a Description,
    speller: Speller<'a>,
    pub steps: VecDeque<Step>,
    pub has_dropped_steps: bool,
    /// The steps of the callers, each of which goes on after its call.
    suspended: Vec<Step>,
    /// For each call of a procedure that is under way, the depth of its body.
    depths: Vec<isize>,
    /// The last change, until it is certain that it was made.
    unconfirmed: Option<Unconfirmed>,
}

/// A statement with a call has one step before the call and one after.
#[derive(Clone)]
pub struct Step {
    pub construct: Construct,
    pub position: Position,
    pub function: usize,
    /// The depth of calls. It is negative in a caller of the function in which the story begins.
    pub depth: isize,
    pub is_resumed: bool,
    pub reads: Vec<NamedValue>,
    pub changes: Vec<Change>,
    pub outcome: Option<bool>,
    pub result: Option<String>,
}

enum Unconfirmed {
    Number(Type, Value, Notation),
    Pointer,
}

impl<'a> Narrator<'a> {
    pub fn new(description: &'a Description, speller: Speller<'a>) -> Narrator<'a> {
        let (steps, suspended, has_dropped_steps, unconfirmed) = Default::default();
        Narrator {
            description,
            speller,
            steps,
            suspended,
            depths: vec![0],
            has_dropped_steps,
            unconfirmed,
        }
    }

    /// Takes in the machine's next step.
    pub fn follow(&mut self, machine: &mut Machine) -> Result<(), Halt> {
        for remark in &machine.step().remarks {
            let is_passed = |guard| machine.value(guard).is_some_and(|value| value != 0);
            if remark.guard.as_ref().is_none_or(is_passed) {
                self.note(remark, machine);
            }
        }
        match machine.advance().inspect_err(|halt| self.halt(halt))? {
            Effect::Wrote { variable, ty, old, new } => {
                if let Some(Unconfirmed::Number(own, value, notation)) = self.unconfirmed
                    && (own, Some(value)) == (ty, new)
                    && self.description.variables[variable.index()].is_of_source
                    && let Some(change) = self.steps.back_mut().and_then(|it| it.changes.last_mut())
                {
                    change.old = old.map(|old| self.speller.number(old, ty, notation));
                    self.unconfirmed = None;
                }
            }
            Effect::Called => self.depths.push(self.steps.back().map_or(0, |step| step.depth + 1)),
            Effect::Returned if self.depths.len() > 1 => drop(self.depths.pop()),
            Effect::Returned => self.depths[0] -= 1,
            Effect::None => {}
        }
        Ok(())
    }

    /// A store that fails changes nothing.
    fn halt(&mut self, halt: &Halt) {
        let has_failed = match halt {
            Halt::End(End::Memory(error)) => matches!(error.kind, MemoryErrorKind::Invalid(..)),
            _ => matches!(halt, Halt::End(End::Undefined(..))),
        };
        if has_failed && self.unconfirmed.is_some() {
            self.steps.back_mut().and_then(|step| step.changes.pop());
        }
    }

    fn note(&mut self, remark: &Remark, machine: &Machine) -> Option<()> {
        self.unconfirmed = None;
        let depth = self.depths[self.depths.len() - 1] + remark.depth as isize;
        match &remark.kind {
            RemarkKind::Begin(construct) => self.begin(Step::new(*construct, remark, depth)),
            RemarkKind::Outcome(holds) => {
                let open = self.steps.back().filter(|step| step.depth <= depth);
                let open = open.or(self.suspended.iter().rfind(|step| step.depth <= depth));
                let position = open.filter(|step| step.awaits(remark, depth))?.position;
                let step = self.current(remark, position, depth);
                (step.construct, step.outcome) = (Construct::Condition, Some(*holds));
            }
            RemarkKind::Read(name, datum) => {
                let value = self.speller.datum(datum, machine);
                let reads = &mut self.current(remark, remark.position, depth).reads;
                let read = NamedValue { name: name.clone(), value: value? };
                reads.extend((reads.len() < MOST_VALUES && !reads.contains(&read)).then_some(read));
            }
            RemarkKind::Bind(name, datum) => {
                let change = Change {
                    name: name.clone(),
                    old: None,
                    new: self.speller.datum(datum, machine)?,
                };
                self.current(remark, remark.position, depth).changes.push(change);
            }
            RemarkKind::Write { target, place, value } => {
                let new = self.speller.datum(value, machine)?;
                let name = place.as_ref().and_then(|place| self.speller.place(place, machine));
                let step = self.current(remark, remark.position, depth);
                let old = step.reads.iter().rposition(|read| read.name == *target);
                let old = old.map(|index| step.reads.remove(index).value);
                step.changes.push(Change {
                    name: name.unwrap_or_else(|| target.clone()),
                    old,
                    new,
                });
                self.unconfirmed = Some(match value {
                    Datum::Number(it, notation) => {
                        Unconfirmed::Number(it.ty(), machine.value(it)?, *notation)
                    }
                    Datum::Pointer(_) => Unconfirmed::Pointer,
                });
            }
            RemarkKind::Return(datum) => {
                let result = self.speller.datum(datum, machine);
                self.current(remark, remark.position, depth).result = result;
            }
        }
        Some(())
    }

    fn begin(&mut self, step: Step) {
        while self.suspended.pop_if(|caller| caller.depth >= step.depth).is_some() {}
        self.suspended.extend(self.steps.back().filter(|last| last.depth < step.depth).cloned());
        if self.steps.len() == MOST_STEPS {
            self.has_dropped_steps = self.steps.pop_front().is_some();
        }
        self.steps.push_back(step);
    }

    /// The step for a remark: the latest, or else one that goes on after a call.
    fn current(&mut self, remark: &Remark, position: Position, depth: isize) -> &mut Step {
        let is_own = |step: &Step| (step.position, step.depth) == (position, depth);
        if !self.steps.back().is_some_and(is_own) {
            let mut step = Step {
                position,
                is_resumed: true,
                ..Step::new(Construct::Statement, remark, depth)
            };
            if let Some(earlier) = self.suspended.iter().rfind(|step| is_own(step)) {
                (step.construct, step.reads) = (earlier.construct, earlier.reads.clone());
            }
            self.begin(step);
        }
        let last = self.steps.len() - 1;
        &mut self.steps[last]
    }
}

impl Step {
    fn new(construct: Construct, remark: &Remark, depth: isize) -> Step {
        let Remark { position, function, .. } = *remark;
        let (reads, changes, outcome, result) = Default::default();
        Step {
            construct,
            position,
            function,
            depth,
            is_resumed: false,
            reads,
            changes,
            outcome,
            result,
        }
    }

    /// Whether the outcome is that of this step. A condition that began before the story is not known
    /// to be one, and is recognised by its position.
    fn awaits(&self, outcome: &Remark, depth: isize) -> bool {
        let is_taken_up = self.is_resumed && self.position == outcome.position;
        (self.construct == Construct::Condition || is_taken_up)
            && self.depth == depth
            && self.outcome.is_none()
    }

    pub fn has_values(&self) -> bool {
        !self.reads.is_empty() || !self.changes.is_empty()
    }

    /// Whether it has changed or decided anything.
    pub fn has_effect(&self) -> bool {
        !self.changes.is_empty() || self.outcome.is_some() || self.result.is_some()
    }
}
