//! Runs a program on concrete values, from one loop head to the next.
//!
//! It runs `bytecode`, and takes the meaning of every operator from [`operator`].

mod array;
mod bytecode;
mod shortcut;
#[cfg(test)]
mod tests;
mod unknown;

use std::rc::Rc;

use super::operator::{self, Failure};
use super::{BinaryOperator, End, InputId, IntegerType, LoopId, NodeId, Program, Type};
use super::{Value, VariableId};
use array::{Array, Background};
use bytecode::{Code, INT, Instruction, LONG, Register, UNSIGNED, UNSIGNED_LONG};
pub use shortcut::{Inputs, Shortcut};
use unknown::{UNKNOWN, unknown_result};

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
    /// The oracle gave up, an unknown value was needed, or an ideal number left what a [`Value`] holds.
    Abandoned,
}

/// A conditional jump that a run has come to.
pub struct Branch {
    /// Tells it from the program's other jumps.
    pub address: usize,
    /// The values that it compares.
    pub operands: [Value; 2],
    pub is_taken: bool,
}

#[derive(Clone)]
pub struct Interpreter<'a> {
    program: &'a Program,
    code: Rc<Code>,
    node: NodeId,
    registers: Vec<Value>,
    arrays: Vec<Array>,
}

impl<'a> Interpreter<'a> {
    /// An interpreter at the program's start. Cloning one is cheaper than making another.
    pub fn new(program: &'a Program) -> Interpreter<'a> {
        let code = Rc::new(Code::of(program));
        let (registers, arrays) =
            (code.registers.clone(), vec![Array::default(); code.arrays.len()]);
        Interpreter { program, code, node: program.start, registers, arrays }
    }

    /// The value of a scalar variable.
    pub fn value(&self, variable: VariableId) -> Value {
        self.registers[variable.index()]
    }

    /// The value of a cell, unless it is still arbitrary.
    pub fn cell(&self, array: VariableId, index: Value) -> Option<Value> {
        self.arrays[self.code.arrays[&array].0 as usize].get(index)
    }

    /// The input that decides the cells of an array which are still arbitrary.
    pub fn input_behind(&self, array: VariableId) -> Option<InputId> {
        self.arrays[self.code.arrays[&array].0 as usize].input()
    }

    /// The node that the run has come to; after an operator's hazard, the one before its edge.
    pub fn node(&self) -> NodeId {
        self.node
    }

    /// Goes back to the start. Nothing needs clearing, since no run reads what it has not written.
    pub fn restart(&mut self) {
        self.node = self.program.start;
    }

    /// Continues from a loop head, with these values of their types for scalar variables.
    pub fn jump(&mut self, to: LoopId, values: impl IntoIterator<Item = (VariableId, Value)>) {
        self.node = self.program[to].head;
        for (variable, value) in values {
            self.registers[variable.index()] = value;
        }
    }

    /// Runs to the next loop head.
    pub fn step(&mut self, oracle: &mut dyn Oracle) -> Result<LoopId, Stop> {
        self.take_steps::<false>(oracle, 1, drop)
    }

    /// As [`Self::step`], and shows each conditional jump on the way.
    pub fn watched_step(
        &mut self,
        oracle: &mut dyn Oracle,
        watch: impl FnMut(Branch),
    ) -> Result<LoopId, Stop> {
        self.take_steps::<false>(oracle, 1, watch)
    }

    /// Runs until the program stops, or gives `None` after that many steps.
    pub fn run(&mut self, oracle: &mut dyn Oracle, steps: u64) -> Option<Stop> {
        if steps == 0 { None } else { self.take_steps::<false>(oracle, steps, drop).err() }
    }

    fn take_steps<const HAS_UNKNOWNS: bool>(
        &mut self,
        oracle: &mut dyn Oracle,
        steps: u64,
        watch: impl FnMut(Branch),
    ) -> Result<LoopId, Stop> {
        let Interpreter { program, code, registers, arrays, .. } = self;
        let mut address = code.addresses[self.node.index()] as usize;
        let outcome = execute::<HAS_UNKNOWNS>(
            &code.instructions,
            &mut address,
            steps,
            registers,
            arrays,
            oracle,
            watch,
        );
        self.node = code.nodes[address];
        match (outcome, program.graph.edges(self.node).next()) {
            (Ok(Some(head)), _) => {
                self.node = program[head].head;
                Ok(head)
            }
            (Ok(None), _) => Err(Stop::End(program.graph[self.node].clone().unwrap_or(End::Exit))),
            (Err(Failure::Undefined(hazard)), Some(edge)) => {
                Err(Stop::End(End::Undefined(hazard, edge.weight().position)))
            }
            (Err(_), _) => Err(Stop::Abandoned),
        }
    }
}

/// Runs from the address on, and leaves it at the last instruction. Gives the head at which that
/// ended the last of the steps, or `None` if it ended the run.
fn execute<const HAS_UNKNOWNS: bool>(
    instructions: &[Instruction],
    address: &mut usize,
    mut steps: u64,
    registers: &mut [Value],
    arrays: &mut [Array],
    oracle: &mut dyn Oracle,
    mut watch: impl FnMut(Branch),
) -> Result<Option<LoopId>, Failure> {
    use Instruction::*;
    let mut next = *address;
    loop {
        *address = next;
        next += 1;
        if HAS_UNKNOWNS && let Some(result) = unknown_result(&instructions[*address], registers)? {
            registers[result.0 as usize] = UNKNOWN;
            continue;
        }
        let get = |register: Register| registers[register.0 as usize];
        let (result, value) = match instructions[*address] {
            Copy([result, a]) => (result, get(a)),
            Convert(from, to, [result, a]) => (result, operator::convert(from, to, get(a))?),
            Wrap(to, [result, a]) => (result, to.wrap(get(a))),
            Unary(op, ty, [result, a]) => (result, operator::unary(op, ty, get(a))?),
            Binary(op, ty, [result, a, b]) => (result, operator::binary(op, ty, get(a), get(b))?),
            Int(op, [result, a, b]) => (result, typed(op, INT, get(a), get(b))?),
            Unsigned(op, [result, a, b]) => (result, typed(op, UNSIGNED, get(a), get(b))?),
            Long(op, [result, a, b]) => (result, typed(op, LONG, get(a), get(b))?),
            UnsignedLong(op, [result, a, b]) => (result, typed(op, UNSIGNED_LONG, get(a), get(b))?),
            Double(op, [result, a, b]) => {
                (result, operator::binary(op, Type::Double, get(a), get(b))?)
            }
            Input(result, input) => (result, oracle.scalar(input).ok_or(Failure::Unrepresentable)?),
            Load { result, array, index } => {
                let value = arrays[array.0 as usize].read(get(index), oracle);
                (result, value.ok_or(Failure::Unrepresentable)?)
            }
            Store { array, index, value } => {
                arrays[array.0 as usize].set(get(index), get(value));
                continue;
            }
            Fill(array, value) => {
                arrays[array.0 as usize].reset(Background::Uniform(get(value)));
                continue;
            }
            InputArray(array, input) => {
                oracle.renew(input);
                arrays[array.0 as usize].reset(Background::Arbitrary(input));
                continue;
            }
            Jump(target) => {
                next = target.0 as usize;
                continue;
            }
            JumpIf(ref jumps, [a, b], target) => {
                let is_taken = jumps[(get(a).cmp(&get(b)) as isize + 1) as usize];
                watch(Branch { address: *address, operands: [get(a), get(b)], is_taken });
                if is_taken {
                    // This keeps it a branch, which the processor predicts and need not wait for.
                    std::hint::black_box(());
                    next = target.0 as usize;
                }
                continue;
            }
            Skip(skips, _) if get(skips) == 0 => continue,
            Skip(skips, target) => {
                next = target.0 as usize;
                (skips, get(skips) - 1)
            }
            Arrive(head, _) if steps == 1 => return Ok(Some(head)),
            Arrive(_, target) => {
                (next, steps) = (target.0 as usize, steps - 1);
                continue;
            }
            End => return Ok(None),
        };
        registers[result.0 as usize] = value;
    }
}

/// [`operator::binary`] on a type that is known where this is inlined. Wrapping the operands tells
/// the optimiser how narrow they are, so that it does not work in 128 bits.
#[inline(always)]
fn typed(operator: BinaryOperator, ty: IntegerType, a: Value, b: Value) -> Result<Value, Failure> {
    operator::binary(operator, Type::Machine(ty), ty.wrap(a), ty.wrap(b))
}
