//! Runs a program on concrete values, from one loop head to the next.

mod array;

use petgraph::visit::EdgeRef;

use super::operator::{self, Failure};
use super::{Action, End, Expression, InputId, LoopId, NodeId, Program};
use super::{Value, VariableId};
use array::{Array, Background};

/// Decides a run's inputs. Each answer must be a value of the input's type.
pub trait Oracle {
    /// The next value of a scalar input, or `None` to give the run up.
    fn scalar(&mut self, input: InputId) -> Option<Value>;

    /// The value of a cell of an arbitrary array, asked when the cell is first read.
    fn cell(&mut self, input: InputId, _index: Value) -> Option<Value> {
        self.scalar(input)
    }

    /// Says that the input has made a whole array arbitrary again.
    fn renew(&mut self, _input: InputId) {}
}

/// Why a run is over.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    End(End),
    /// The oracle gave up, or an ideal number left what a [`Value`] holds.
    Abandoned,
}

/// The edges that leave a node, laid out so that a step needs no search.
#[derive(Clone, Copy)]
enum Exits<'a> {
    None(&'a End),
    One(&'a Action, NodeId),
    Branch { condition: &'a Expression, then: NodeId, otherwise: NodeId },
}

#[derive(Clone)]
pub struct Interpreter<'a> {
    program: &'a Program,
    code: std::rc::Rc<[(Exits<'a>, Option<LoopId>)]>,
    node: NodeId,
    scalars: Vec<Value>,
    arrays: Vec<Option<Box<Array>>>,
}

impl<'a> Interpreter<'a> {
    /// An interpreter at the program's start. Cloning one is cheaper than making another.
    pub fn new(program: &'a Program) -> Interpreter<'a> {
        let exits = program.graph.node_indices().map(|node| exits(program, node));
        Interpreter {
            program,
            code: exits.zip(program.heads()).collect(),
            node: program.start,
            scalars: vec![0; program.variables.len()],
            arrays: vec![None; program.variables.len()],
        }
    }

    /// The value of a scalar variable.
    pub fn value(&self, variable: VariableId) -> Value {
        self.scalars[variable.index()]
    }

    /// The node that the run has come to; after an operator's hazard, the one before its edge.
    pub fn node(&self) -> NodeId {
        self.node
    }

    /// Continues from a loop head, with these values for scalar variables.
    pub fn jump(&mut self, to: LoopId, values: impl IntoIterator<Item = (VariableId, Value)>) {
        self.node = self.program[to].head;
        for (variable, value) in values {
            self.scalars[variable.index()] = value;
        }
    }

    /// Runs to the next loop head.
    pub fn step(&mut self, oracle: &mut dyn Oracle) -> Result<LoopId, Stop> {
        loop {
            let next = match self.code[self.node.index()].0 {
                Exits::None(end) => return Err(Stop::End(end.clone())),
                Exits::One(action, next) => self.perform(action, oracle).map(|()| next),
                Exits::Branch { condition, then, otherwise } => self
                    .evaluate(condition, oracle)
                    .map(|value| if value != 0 { then } else { otherwise }),
            };
            self.node = next.map_err(|failure| self.stop(failure))?;
            if let Some(head) = self.code[self.node.index()].1 {
                return Ok(head);
            }
        }
    }

    /// Runs until the program stops, or gives `None` after that many steps.
    pub fn run(&mut self, oracle: &mut dyn Oracle, steps: u64) -> Option<Stop> {
        (0..steps).find_map(|_| self.step(oracle).err())
    }

    #[cold]
    fn stop(&self, failure: Failure) -> Stop {
        match (failure, self.program.graph.edges(self.node).next()) {
            (Failure::Undefined(hazard), Some(edge)) => {
                Stop::End(End::Undefined(hazard, edge.weight().position))
            }
            _ => Stop::Abandoned,
        }
    }

    #[inline]
    fn perform(&mut self, action: &Action, oracle: &mut dyn Oracle) -> Result<(), Failure> {
        match *action {
            Action::Skip | Action::Assume(..) => {}
            Action::Assign(variable, ref value) => {
                self.scalars[variable.index()] = self.operand(value, oracle)?;
            }
            Action::Input(variable, input) if self.program[variable].is_array => {
                oracle.renew(input);
                self.reset(variable, Background::Arbitrary(input));
            }
            Action::Input(variable, input) => {
                self.scalars[variable.index()] =
                    oracle.scalar(input).ok_or(Failure::Unrepresentable)?;
            }
            Action::Store { array, ref index, ref value } => {
                let index = self.operand(index, oracle)?;
                let value = self.operand(value, oracle)?;
                self.array(array)?.set(index, value);
            }
            Action::Fill(array, ref value) => {
                let value = self.operand(value, oracle)?;
                self.reset(array, Background::Uniform(value));
            }
        }
        Ok(())
    }

    fn reset(&mut self, array: VariableId, background: Background) {
        self.arrays[array.index()] = Some(Box::new(Array::new(background)));
    }

    fn array(&mut self, array: VariableId) -> Result<&mut Array, Failure> {
        self.arrays[array.index()].as_deref_mut().ok_or(Failure::Unrepresentable)
    }

    /// As [`Self::evaluate`], without a call for the leaves that most operands are.
    #[inline(always)]
    fn operand(&mut self, operand: &Expression, oracle: &mut dyn Oracle) -> Result<Value, Failure> {
        match *operand {
            Expression::Constant(_, value) => Ok(value),
            Expression::Variable(_, variable) => Ok(self.scalars[variable.index()]),
            _ => self.evaluate(operand, oracle),
        }
    }

    pub fn evaluate(
        &mut self,
        expression: &Expression,
        oracle: &mut dyn Oracle,
    ) -> Result<Value, Failure> {
        match expression {
            Expression::Constant(_, value) => Ok(*value),
            Expression::Variable(_, variable) => Ok(self.scalars[variable.index()]),
            Expression::Cell(_, array, index) => {
                let index = self.operand(index, oracle)?;
                let array = self.array(*array)?;
                match (array.get(index), array.background) {
                    (Some(value), _) | (None, Background::Uniform(value)) => Ok(value),
                    (None, Background::Arbitrary(input)) => {
                        let value = oracle.cell(input, index).ok_or(Failure::Unrepresentable)?;
                        array.set(index, value);
                        Ok(value)
                    }
                }
            }
            Expression::Convert(to, operand) => {
                operator::convert(operand.ty(), *to, self.operand(operand, oracle)?)
            }
            Expression::Unary(operator, operand) => {
                operator::unary(*operator, operand.ty(), self.operand(operand, oracle)?)
            }
            Expression::Binary(operator, left, right) => {
                let values = (self.operand(left, oracle)?, self.operand(right, oracle)?);
                operator::binary(*operator, left.ty(), values.0, values.1)
            }
            Expression::Conditional(condition, then, otherwise) => {
                let taken = if self.operand(condition, oracle)? != 0 { then } else { otherwise };
                self.operand(taken, oracle)
            }
        }
    }
}

fn exits(program: &Program, node: NodeId) -> Exits<'_> {
    let mut edges = program.graph.edges(node);
    let (first, second) = (edges.next(), edges.next());
    match (first.map(|edge| (&edge.weight().action, edge.target())), second) {
        (Some((Action::Assume(condition, flag), target)), Some(other)) => {
            let (then, otherwise) =
                if *flag { (target, other.target()) } else { (other.target(), target) };
            Exits::Branch { condition, then, otherwise }
        }
        (Some((action, target)), _) => Exits::One(action, target),
        (None, _) => Exits::None(program.graph[node].as_ref().unwrap_or(&End::Exit)),
    }
}
