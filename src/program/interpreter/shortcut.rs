//! Finds out how a long run ends without searching for lost blocks at each of its turns.
//!
//! A search costs as much as the heap is large, so a run that builds a table takes quadratic time. But a
//! lost block stays lost. If no search finds one at its last visit, none would have at an earlier one.

use super::{Interpreter, Oracle, Stop};
use crate::program::{InputId, Program, Value};

/// Gives one answer to every question, so that it does not matter which are asked.
#[derive(Clone, Copy)]
struct Unvarying(Option<Value>);

impl Oracle for Unvarying {
    fn scalar(&mut self, _: InputId) -> Option<Value> {
        self.0
    }
}

/// One run, carried out both with and without its searches, since either may be the one that ends.
pub struct Shortcut<'a> {
    oracle: Unvarying,
    whole: Interpreter<'a>,
    /// `None` once it has turned out that a block is lost.
    ahead: Option<Interpreter<'a>>,
}

impl<'a> Shortcut<'a> {
    /// For the run in which each input is zero, or else for one that is abandoned at an input.
    pub fn new(program: &'a Program, has_inputs: bool) -> Self {
        let whole = Interpreter::new(program);
        let mut ahead = whole.clone();
        ahead.code.skips.iter().for_each(|skips| ahead.registers[skips.0 as usize] = Value::MAX);
        Shortcut { oracle: Unvarying(has_inputs.then_some(0)), whole, ahead: Some(ahead) }
    }

    /// As [`Interpreter::run`]. What a search reads of uninitialised memory is no pointer to a block,
    /// whatever its value, so only the run without searches has to be abandoned at an input.
    pub fn run(&mut self, steps: u64) -> Option<Stop> {
        let zeros = &mut Unvarying(Some(0));
        if let Some(stop) = self.ahead.as_mut().and_then(|ahead| ahead.run(&mut self.oracle, steps))
            && let Some(mut again) = self.ahead.take()
        {
            for skips in &again.code.skips {
                let left = &mut again.registers[skips.0 as usize];
                *left = (Value::MAX - *left - 1).max(0);
            }
            again.restart();
            if stop == Stop::Abandoned || again.run(zeros, u64::MAX).as_ref() == Some(&stop) {
                return Some(stop);
            }
        }
        self.whole.run(zeros, steps)
    }
}
