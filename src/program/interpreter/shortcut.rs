//! Finds out how a long run ends without searching for lost blocks at each of its turns.
//!
//! A search costs as much as the heap is large, so a run that builds a table takes quadratic time. But a
//! lost block stays lost. If no search finds one at its last visit, none would have at an earlier one.

use petgraph::visit::EdgeRef;

use super::{Interpreter, Oracle, Stop};
use crate::program::{Action, End, InputId, Liveness, MemoryErrorKind, Origin, Program, Value};

/// Gives zero for the inputs that it may, so that the order of the questions does not matter.
struct Zeros(Vec<bool>);

impl Oracle for Zeros {
    fn scalar(&mut self, input: InputId) -> Option<Value> {
        self.0[input.index()].then_some(0)
    }
}

/// One run, carried out both with and without its searches, since either may be the one that ends.
pub struct Shortcut<'a> {
    whole: (Interpreter<'a>, Zeros),
    /// `None` once it has ended.
    ahead: Option<(Interpreter<'a>, Zeros)>,
}

impl<'a> Shortcut<'a> {
    /// For the run in which each input is zero, or else for one that is abandoned at an input. What only
    /// searches read of uninitialised memory is no input here: no value makes it a pointer to a block.
    pub fn new(program: &'a Program, has_inputs: bool) -> Self {
        let whole = Interpreter::new(program);
        let mut ahead = whole.clone();
        ahead.code.skips.iter().for_each(|skips| ahead.registers[skips.0 as usize] = Value::MAX);
        let (plain, mut is_allowed) =
            (program.without_searches(), vec![has_inputs; program.inputs.len()]);
        let liveness = Liveness::of(&plain);
        for edge in plain.graph.edge_references() {
            if let Action::Input(variable, input) = edge.weight().action {
                is_allowed[input.index()] |= program[input].origin == Origin::Uninitialised
                    && !liveness.is_live(variable, edge.target());
            }
        }
        Shortcut {
            whole: (whole, Zeros(vec![true; is_allowed.len()])),
            ahead: Some((ahead, Zeros(is_allowed))),
        }
    }

    /// As [`Interpreter::run`], except that a loss may be found at a later place.
    pub fn run(&mut self, steps: u64) -> Option<Stop> {
        let (whole, zeros) = &mut self.whole;
        if let Some(stop) = self.ahead.as_mut().and_then(|(ahead, oracle)| ahead.run(oracle, steps))
            && let Some((mut again, _)) = self.ahead.take()
        {
            if stop == Stop::Abandoned {
                return Some(stop);
            }
            for skips in &again.code.skips {
                let left = &mut again.registers[skips.0 as usize];
                *left = (Value::MAX - *left - 1).max(0);
            }
            again.restart();
            let searched = again.run(zeros, u64::MAX)?;
            let is_loss = matches!(&searched, Stop::End(End::Memory(error)) if error.kind == MemoryErrorKind::Lost);
            if searched == stop || is_loss {
                return Some(searched);
            }
        }
        whole.run(zeros, steps)
    }
}
