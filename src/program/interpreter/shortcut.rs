//! Finds out how a long run ends without searching for lost blocks at each of its turns.
//!
//! A search costs as much as the heap is large, so a run that builds a table takes quadratic time. But a
//! lost block stays lost. If no search finds one at its last visit, none would have at an earlier one.
//! So the run is carried out with no search, which counts the visits, and then with the last ones alone.

#[cfg(test)]
mod tests;

use super::{Interpreter, Oracle, Stop};
use crate::program::{End, InputId, MemoryErrorKind, Program, Value};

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
    has_inputs: bool,
}

impl<'a> Shortcut<'a> {
    /// With `has_inputs`, each input is zero. Without, the run is abandoned where an input matters, so
    /// that an end is that of all runs. What searches read of the inputs does not matter, since zero
    /// leads to no more blocks than any other value.
    pub fn new(program: &'a Program, has_inputs: bool) -> Self {
        let whole = Interpreter::new(program);
        let mut ahead = whole.clone();
        ahead.change_skips(|_| Value::MAX);
        Shortcut { whole, ahead: Some(ahead), has_inputs }
    }

    /// As [`Interpreter::run`], except that a loss may be found at a later place, and that the run may
    /// be decided where a search that was skipped could not have told if a block is lost.
    pub fn run(&mut self, steps: u64) -> Option<Stop> {
        let stop = self.ahead.as_mut().and_then(|ahead| match self.has_inputs {
            true => ahead.run(&mut Zeros, steps),
            false => ahead.run_on_unknowns(steps),
        });
        if stop == Some(Stop::Abandoned) || self.whole.code.skips.is_empty() {
            return stop;
        }
        if let Some(stop) = stop
            && let Some(mut again) = self.ahead.take()
        {
            let visits = |skips_left| Value::MAX - skips_left;
            again.change_skips(|left| Value::max(visits(left) - 1, 0));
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
    /// Changes, for each search, how many more times it is to be skipped.
    pub fn change_skips(&mut self, change: impl Fn(Value) -> Value) {
        for skips in &self.code.skips {
            let left = &mut self.registers[skips.0 as usize];
            *left = change(*left);
        }
    }
}

fn is_loss(stop: &Stop) -> bool {
    matches!(stop, Stop::End(End::Memory(error)) if error.kind == MemoryErrorKind::Lost)
}
