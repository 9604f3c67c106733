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
    /// For the run in which each input is this value. Without one, the run is abandoned at an input.
    pub fn new(program: &'a Program, input: Option<Value>) -> Self {
        let whole = Interpreter::new(program);
        let mut ahead = whole.clone();
        ahead.code.skips.iter().for_each(|skips| ahead.registers[skips.0 as usize] = Value::MAX);
        Shortcut { oracle: Unvarying(input), whole, ahead: Some(ahead) }
    }

    /// As [`Interpreter::run`].
    pub fn run(&mut self, steps: u64) -> Option<Stop> {
        let oracle = &mut self.oracle;
        if let Some(stop) = self.whole.run(oracle, steps) {
            return Some(stop);
        }
        let stop = self.ahead.as_mut()?.run(oracle, steps)?;
        let mut again = self.ahead.take()?;
        for skips in &again.code.skips {
            let left = &mut again.registers[skips.0 as usize];
            *left = (Value::MAX - *left - 1).max(0);
        }
        again.restart();
        again.run(oracle, u64::MAX).filter(|same| *same == stop)
    }
}
