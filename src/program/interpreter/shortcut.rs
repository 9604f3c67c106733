//! Finds out how a long run ends without searching for lost blocks at each of its turns.
//!
//! A search costs as much as the heap is large, so a run that builds a table takes quadratic time. But a
//! lost block stays lost. If no search finds one at its last visit, none would have at an earlier one.

use petgraph::graph::EdgeReference;
use petgraph::visit::EdgeRef;

use super::{Interpreter, Oracle, Stop};
use crate::program::{
    Action, BinaryOperator, Edge, End, Expression, InputId, Liveness, MemoryErrorKind, Origin,
    Program, Value,
};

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
        let mut is_allowed = vec![has_inputs; program.inputs.len()];
        read_only_by_searches(program).for_each(|input| is_allowed[input.index()] = true);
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

/// The inputs that leave a variable uninitialised, where nothing else reads it before it is set.
fn read_only_by_searches(program: &Program) -> impl Iterator<Item = InputId> {
    let mut plain = program.without_searches();
    // Such a pointer is null or not, as its input is zero or not.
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
