//! Finds out how a long run ends, with inputs that are zero or unknown, and without searching for lost
//! blocks at each of its turns.
//!
//! A search costs as much as the heap is large, so a run that builds a table takes quadratic time. But a
//! lost block stays lost. If no search finds one at its last visit, none would have at an earlier one.
//! So the run is carried out with no search, which counts the visits, and then with the last ones alone.

#[cfg(test)]
mod tests;

use super::{Interpreter, Oracle, Stop};
use crate::program::{End, InputId, MemoryErrorKind, Program, Value};

#[derive(Clone, Copy)]
pub enum Inputs {
    Zero,
    /// The run is [abandoned where one matters](super::unknown), so its end is that of all runs.
    ///
    /// The searches still see zero for each. That is safe because an unknown value is never a pointer to a
    /// block, nor the size of one: making either takes a branch on the value.
    Unknown,
}

struct Zeros;

impl Oracle for Zeros {
    fn scalar(&mut self, _: InputId) -> Option<Value> {
        Some(0)
    }
}

/// One run, carried out both with and without its searches. Only a search ends a run that loses a block
/// and then loops for ever.
pub struct Shortcut<'a> {
    /// With all searches, and zero for each input. It is never further on than `ahead`.
    whole: Interpreter<'a>,
    /// With none. `None` once it has ended.
    ahead: Option<Interpreter<'a>>,
    inputs: Inputs,
}

impl<'a> Shortcut<'a> {
    pub fn new(program: &'a Program, inputs: Inputs) -> Self {
        let whole = Interpreter::new(program);
        let mut ahead = whole.clone();
        ahead.skip_searches();
        Shortcut { whole, ahead: Some(ahead), inputs }
    }

    /// As [`Interpreter::run`], except that a loss may be found at a later place, and that the run may
    /// be decided where a search that was skipped could not have told if a block is lost.
    pub fn run(&mut self, steps: u64) -> Option<Stop> {
        let stop = self.ahead.as_mut().and_then(|ahead| match self.inputs {
            Inputs::Zero => ahead.run(&mut Zeros, steps),
            Inputs::Unknown => ahead.run_on_unknowns(steps),
        });
        let has_searches = !self.whole.code.skips.is_empty();
        if stop == Some(Stop::Abandoned) || !has_searches {
            return stop;
        }
        if let Some(stop) = stop
            && let Some(mut again) = self.ahead.take()
        {
            again.skip_until_last(&again.skipped_searches());
            again.restart();
            let searched = again.run(&mut Zeros, u64::MAX)?;
            if searched == stop || is_loss(&searched) {
                return Some(searched);
            }
        }
        self.whole.run(&mut Zeros, steps)
    }
}

impl Interpreter<'_> {
    /// Skips every search from here on, and counts anew.
    pub fn skip_searches(&mut self) {
        self.skip(std::iter::repeat(Value::MAX));
    }

    /// For each search, how often it was skipped since [`Self::skip_searches`].
    pub fn skipped_searches(&self) -> Vec<Value> {
        self.code.skips.iter().map(|skips| Value::MAX - self.registers[skips.0 as usize]).collect()
    }

    /// Skips each search at all but the last of its next so many visits.
    pub fn skip_until_last(&mut self, visits: &[Value]) {
        self.skip(visits.iter().map(|&visits| Value::max(visits - 1, 0)));
    }

    fn skip(&mut self, counts: impl Iterator<Item = Value>) {
        for (skips, count) in self.code.skips.iter().zip(counts) {
            self.registers[skips.0 as usize] = count;
        }
    }
}

fn is_loss(stop: &Stop) -> bool {
    matches!(stop, Stop::End(End::Memory(error)) if error.kind == MemoryErrorKind::Lost)
}
