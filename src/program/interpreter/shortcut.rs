//! Finds out how a long run ends without searching for lost blocks at each of its turns.
//!
//! A search costs as much as the heap is large, so a run that builds a table takes quadratic time. But a
//! lost block stays lost. If no search finds one at its last visit, none would have at an earlier one.
//! So the run is carried out with no search, which counts the visits, and then with the last ones alone.

#[cfg(test)]
mod tests;

use petgraph::graph::EdgeReference;
use petgraph::visit::EdgeRef;

use super::{Interpreter, Oracle, Stop};
use crate::program::{
    Action, BinaryOperator, Edge, End, Expression, InputId, Liveness, MemoryErrorKind, Origin,
    Program, Value,
};

/// Gives zero for the inputs that it allows, so that the order of the questions does not matter.
struct Zeros {
    is_allowed: Vec<bool>,
}

impl Oracle for Zeros {
    fn scalar(&mut self, input: InputId) -> Option<Value> {
        self.is_allowed[input.index()].then_some(0)
    }
}

/// One run, carried out both with and without its searches. Only a search ends a run that loses a block
/// and then loops for ever.
pub struct Shortcut<'a> {
    /// With all searches. It has drawn no input that `ahead` would refuse, since it is never further on.
    whole: (Interpreter<'a>, Zeros),
    /// With none. `None` once it has ended.
    ahead: Option<(Interpreter<'a>, Zeros)>,
}

impl<'a> Shortcut<'a> {
    /// With `has_inputs`, each input is zero. Without, the run is abandoned at its first input, so
    /// that an end is that of all runs. Uninitialised memory that only searches read does not count
    /// as an input, since no value makes it a pointer to a block.
    pub fn new(program: &'a Program, has_inputs: bool) -> Self {
        let whole = Interpreter::new(program);
        let mut ahead = whole.clone();
        ahead.change_skips(|_| Value::MAX);
        let mut is_allowed = vec![has_inputs; program.inputs.len()];
        read_only_by_searches(program).for_each(|input| is_allowed[input.index()] = true);
        Shortcut {
            whole: (whole, Zeros { is_allowed: vec![true; is_allowed.len()] }),
            ahead: Some((ahead, Zeros { is_allowed })),
        }
    }

    /// As [`Interpreter::run`], except that a loss may be found at a later place, and that the run may
    /// be decided where a search that was skipped could not have told if a block is lost.
    pub fn run(&mut self, steps: u64) -> Option<Stop> {
        let (whole, zeros) = &mut self.whole;
        if let Some(stop) = self.ahead.as_mut().and_then(|(ahead, oracle)| ahead.run(oracle, steps))
            && let Some((mut again, _)) = self.ahead.take()
        {
            if stop == Stop::Abandoned {
                return Some(stop);
            }
            let visits = |skips_left| Value::MAX - skips_left;
            again.change_skips(|left| Value::max(visits(left) - 1, 0));
            again.restart();
            let searched = again.run(zeros, u64::MAX)?;
            if searched == stop || is_loss(&searched) {
                return Some(searched);
            }
        }
        whole.run(zeros, steps)
    }
}

impl Interpreter<'_> {
    /// Changes, for each search, how many more times it is to be skipped.
    fn change_skips(&mut self, change: impl Fn(Value) -> Value) {
        for skips in &self.code.skips {
            let left = &mut self.registers[skips.0 as usize];
            *left = change(*left);
        }
    }
}

fn is_loss(stop: &Stop) -> bool {
    matches!(stop, Stop::End(End::Memory(error)) if error.kind == MemoryErrorKind::Lost)
}

/// The inputs that leave a variable uninitialised, where only searches read it before it is set.
fn read_only_by_searches(program: &Program) -> impl Iterator<Item = InputId> {
    let mut plain = program.without_searches();
    // An uninitialised pointer is set by `object = input != 0`, to null or to no object. That is no read
    // of the input if only searches read the pointer.
    let liveness = Liveness::of(&plain);
    let is_idle = |edge: &EdgeReference<Edge>| match &edge.weight().action {
        Action::Assign(pointer, Expression::Binary(BinaryOperator::NotEqual, left, right)) => {
            matches!((&**left, &**right), (Expression::Variable(..), Expression::Constant(..)))
                && !liveness.is_live(*pointer, edge.target())
        }
        _ => false,
    };
    let idle: Vec<_> =
        plain.graph.edge_references().filter(is_idle).map(|edge| edge.id()).collect();
    idle.into_iter().for_each(|edge| plain.graph[edge].action = Action::Skip);
    let liveness = Liveness::of(&plain);
    let unread =
        program.graph.edge_references().filter_map(move |edge| match edge.weight().action {
            Action::Input(variable, input) if !liveness.is_live(variable, edge.target()) => {
                Some(input)
            }
            _ => None,
        });
    unread.filter(|&input| program[input].origin == Origin::Uninitialised)
}
