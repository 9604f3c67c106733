//! The program as instructions of a register machine, with the types settled beforehand.
//!
//! ```text
//! while (i < n) i += 2;     0: JumpIf      to 3, if i is equal to n or greater
//!                           1: Int(Add)    i = i + r2, where r2 holds 2
//!                           2: Arrive      end a step, and go on at 0
//! ```
//!
//! The registers are the program's variables, then constants and temporaries.

use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use crate::program::{Action, BinaryOperator, Expression, InputId, IntegerType, LoopId, NodeId};
use crate::program::{Program, Type, UnaryOperator, Value, VariableId, operator};

pub const INT: IntegerType = IntegerType { bits: 32, signed: true };
pub const UNSIGNED: IntegerType = IntegerType { bits: 32, signed: false };
pub const LONG: IntegerType = IntegerType { bits: 64, signed: true };
pub const UNSIGNED_LONG: IntegerType = IntegerType { bits: 64, signed: false };

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Register(pub u32);

/// An index into [`Code::arrays`].
#[derive(Clone, Copy)]
pub struct Slot(pub u32);

/// An index into [`Code::addresses`] while compiling, and into [`Code::instructions`] afterwards.
#[derive(Clone, Copy)]
pub struct Target(pub u32);

/// The first register receives the result.
#[derive(Clone, Copy)]
pub enum Instruction {
    Copy([Register; 2]),
    Convert(Type, Type, [Register; 2]),
    /// [`Self::Convert`] between two types of integers, to a machine's.
    Wrap(IntegerType, [Register; 2]),
    Unary(UnaryOperator, Type, [Register; 2]),
    Binary(BinaryOperator, Type, [Register; 3]),
    // `Binary` on the common types, for which it compiles to the processor's own arithmetic.
    Int(BinaryOperator, [Register; 3]),
    Unsigned(BinaryOperator, [Register; 3]),
    Long(BinaryOperator, [Register; 3]),
    UnsignedLong(BinaryOperator, [Register; 3]),
    Double(BinaryOperator, [Register; 3]),
    Input(Register, InputId),

    Load {
        result: Register,
        array: Slot,
        index: Register,
    },
    Store {
        array: Slot,
        index: Register,
        value: Register,
    },
    Fill(Slot, Register),
    InputArray(Slot, InputId),

    Jump(Target),
    /// Whether to jump if the first register is less than the second, equal to it, or greater.
    JumpIf([bool; 3], [Register; 2], Target),
    /// Jumps past a search for lost blocks, and counts down, if the register is above zero.
    Skip(Register, Target),
    /// Ends a step at a loop's head.
    Arrive(LoopId, Target),
    End,
}

#[derive(Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// For each instruction, the node whose edges it carries out.
    pub nodes: Vec<NodeId>,
    /// For each node, by index, its first instruction. The compiler's own labels follow.
    pub addresses: Vec<u32>,
    /// Their values at the start.
    pub registers: Vec<Value>,
    pub arrays: FxHashMap<VariableId, Slot>,
    /// For each search for lost blocks, how many more times it is to be skipped.
    pub skips: Vec<Register>,
}

struct Compiler<'a> {
    program: &'a Program,
    heads: Vec<Option<LoopId>>,
    code: Code,
    node: NodeId,
    constants: FxHashMap<Value, Register>,
    /// An expression at some depth uses those from that index on.
    temporaries: Vec<Register>,
}

impl Code {
    pub fn of(program: &Program) -> Code {
        let code = Code {
            addresses: vec![0; program.graph.node_count()],
            registers: vec![0; program.variables.len()],
            arrays: (program.variable_ids().filter(|&id| program[id].is_array))
                .zip((0..).map(Slot))
                .collect(),
            ..Code::default()
        };
        let (constants, temporaries) = Default::default();
        let (heads, node) = (program.heads(), program.start);
        let mut compiler = Compiler { program, heads, code, node, constants, temporaries };
        compiler.graph();
        let mut code = compiler.code;
        for instruction in &mut code.instructions {
            use Instruction::{Arrive, Jump, JumpIf, Skip};
            if let Jump(target) | JumpIf(.., target) | Skip(_, target) | Arrive(_, target) =
                instruction
            {
                target.0 = code.addresses[target.0 as usize];
            }
        }
        code
    }
}

impl Compiler<'_> {
    /// Lays the nodes out in chains, in which each is followed by a successor and needs no jump.
    fn graph(&mut self) {
        let mut is_done = vec![false; self.heads.len()];
        let searches: FxHashMap<_, _> =
            self.program.heap.searches.iter().map(|&[a, b]| (a, b)).collect();
        for first in self.program.graph.node_indices() {
            let mut next = Some(first).filter(|first| !is_done[first.index()]);
            while let Some(node) = next {
                is_done[node.index()] = true;
                self.node = node;
                self.bind(label_of(node));
                if let Some(&after) = searches.get(&node) {
                    let skips = add_register(&mut self.code.registers, 0);
                    self.code.skips.push(skips);
                    self.emit(Instruction::Skip(skips, label_of(after)));
                }
                next = self.edges();
                let needs_jump = |to: &mut NodeId| is_done[to.index()] || self.is_head(*to);
                if let Some(to) = next.take_if(needs_jump) {
                    self.go_to(to);
                }
            }
        }
    }

    /// Compiles the edges of the node at hand. Gives the node at which their code is to go on.
    fn edges(&mut self) -> Option<NodeId> {
        let mut edges = self.program.graph.edges(self.node);
        let Some(edge) = edges.next() else {
            self.emit(Instruction::End);
            return None;
        };
        match (&edge.weight().action, edges.next().map(|other| other.target())) {
            (Action::Assume(condition, flag), Some(other)) if self.is_head(other) => {
                let taken = self.label();
                self.jump_if(condition, *flag, taken, 0);
                self.go_to(other);
                self.bind(taken);
            }
            (Action::Assume(condition, flag), Some(other)) => {
                self.jump_if(condition, !flag, label_of(other), 0);
            }
            (action, _) => self.action(action),
        }
        Some(edge.target())
    }

    fn is_head(&self, node: NodeId) -> bool {
        self.heads[node.index()].is_some()
    }

    fn go_to(&mut self, node: NodeId) {
        self.emit(match self.heads[node.index()] {
            Some(head) => Instruction::Arrive(head, label_of(node)),
            None => Instruction::Jump(label_of(node)),
        });
    }

    fn action(&mut self, action: &Action) {
        let instruction = match action {
            Action::Skip | Action::Assume(..) => return,
            Action::Assign(variable, value) => return self.compute(value, Register(variable.0), 0),
            Action::Input(variable, input) => match self.code.arrays.get(variable) {
                Some(&array) => Instruction::InputArray(array, *input),
                None => Instruction::Input(Register(variable.0), *input),
            },
            Action::Store { array, index, value } => {
                let (index, value) = (self.operand(index, 0), self.operand(value, 1));
                Instruction::Store { array: self.code.arrays[array], index, value }
            }
            Action::Fill(array, value) => {
                Instruction::Fill(self.code.arrays[array], self.operand(value, 0))
            }
        };
        self.emit(instruction);
    }

    /// A register with the expression's value. Temporaries below the depth keep theirs.
    fn operand(&mut self, expression: &Expression, depth: usize) -> Register {
        match expression {
            Expression::Constant(_, value) => self.constant(*value),
            Expression::Variable(_, variable) => Register(variable.0),
            Expression::Convert(to, inner) if is_within(inner.ty(), *to) => {
                self.operand(inner, depth)
            }
            _ => {
                let temporary = self.temporary(depth);
                self.compute(expression, temporary, depth);
                temporary
            }
        }
    }

    /// Only the last instruction that runs writes the result, so it may be an operand too.
    fn compute(&mut self, expression: &Expression, result: Register, depth: usize) {
        let instruction = match expression {
            Expression::Constant(..) | Expression::Variable(..) => {
                Instruction::Copy([result, self.operand(expression, depth)])
            }
            Expression::Cell(_, array, index) => {
                let index = self.operand(index, depth);
                Instruction::Load { result, array: self.code.arrays[array], index }
            }
            Expression::Convert(to, inner) => match (inner.ty(), *to) {
                (from, to) if is_within(from, to) => return self.compute(inner, result, depth),
                (Type::Machine(_), Type::Machine(to)) => {
                    Instruction::Wrap(to, [result, self.operand(inner, depth)])
                }
                (from, to) => Instruction::Convert(from, to, [result, self.operand(inner, depth)]),
            },
            Expression::Unary(operator, inner) => {
                Instruction::Unary(*operator, inner.ty(), [result, self.operand(inner, depth)])
            }
            Expression::Binary(operator, left, right) => {
                let registers = [result, self.operand(left, depth), self.operand(right, depth + 1)];
                binary(*operator, left.ty(), right.ty(), registers)
            }
            Expression::Conditional(condition, then, otherwise) => {
                let arm = |compiler: &mut Self, arm: &_| compiler.compute(arm, result, depth);
                return self.conditional([condition, then, otherwise], depth, arm);
            }
        };
        self.emit(instruction);
    }

    /// Jumps if the expression's being non-zero equals the flag.
    fn jump_if(&mut self, expression: &Expression, flag: bool, target: Target, depth: usize) {
        let (comparison, registers) = match expression {
            Expression::Constant(_, value) if (*value != 0) != flag => return,
            Expression::Constant(..) => return self.emit(Instruction::Jump(target)),
            Expression::Conditional(condition, then, otherwise) => {
                let arm = |compiler: &mut Self, arm: &_| compiler.jump_if(arm, flag, target, depth);
                return self.conditional([condition, then, otherwise], depth, arm);
            }
            Expression::Binary(comparison, left, right)
                if comparison.is_comparison() && is_within(left.ty(), Type::Integer) =>
            {
                (*comparison, [self.operand(left, depth), self.operand(right, depth + 1)])
            }
            _ => (BinaryOperator::NotEqual, [self.operand(expression, depth), self.constant(0)]),
        };
        let jumps = |left| operator::binary(comparison, Type::INT, left, 0) == Ok(flag.into());
        self.emit(Instruction::JumpIf([-1, 0, 1].map(jumps), registers, target));
    }

    fn conditional(
        &mut self,
        [condition, then, otherwise]: [&Expression; 3],
        depth: usize,
        arm: impl Fn(&mut Self, &Expression),
    ) {
        let (second, end) = (self.label(), self.label());
        self.jump_if(condition, false, second, depth);
        arm(self, then);
        self.emit(Instruction::Jump(end));
        self.bind(second);
        arm(self, otherwise);
        self.bind(end);
    }

    fn constant(&mut self, value: Value) -> Register {
        let registers = &mut self.code.registers;
        *self.constants.entry(value).or_insert_with(|| add_register(registers, value))
    }

    fn temporary(&mut self, depth: usize) -> Register {
        while self.temporaries.len() <= depth {
            self.temporaries.push(add_register(&mut self.code.registers, 0));
        }
        self.temporaries[depth]
    }

    fn label(&mut self) -> Target {
        self.code.addresses.push(0);
        Target(self.code.addresses.len() as u32 - 1)
    }

    fn bind(&mut self, label: Target) {
        self.code.addresses[label.0 as usize] = self.code.instructions.len() as u32;
    }

    fn emit(&mut self, instruction: Instruction) {
        self.code.instructions.push(instruction);
        self.code.nodes.push(self.node);
    }
}

fn label_of(node: NodeId) -> Target {
    Target(node.index() as u32)
}

fn add_register(registers: &mut Vec<Value>, value: Value) -> Register {
    registers.push(value);
    Register(registers.len() as u32 - 1)
}

/// A typed instruction wraps both operands into its type. That changes no operand but a shift's
/// count, and one that is no wider than the type stays valid or invalid.
fn binary(operator: BinaryOperator, ty: Type, right: Type, all: [Register; 3]) -> Instruction {
    match (ty, right) {
        (Type::Machine(left), Type::Machine(right)) if right.bits <= left.bits => match left {
            INT => Instruction::Int(operator, all),
            UNSIGNED => Instruction::Unsigned(operator, all),
            LONG => Instruction::Long(operator, all),
            UNSIGNED_LONG => Instruction::UnsignedLong(operator, all),
            _ => Instruction::Binary(operator, ty, all),
        },
        (Type::Double, _) => Instruction::Double(operator, all),
        _ => Instruction::Binary(operator, ty, all),
    }
}

/// Whether each value of the one type is held as the same number in the other.
fn is_within(ty: Type, other: Type) -> bool {
    match (ty, other) {
        (Type::Machine(a), Type::Machine(b)) if a.signed == b.signed => a.bits <= b.bits,
        (Type::Machine(a), Type::Machine(b)) => b.signed && a.bits < b.bits,
        (Type::Machine(a), Type::Integer) => a.signed || a.bits < 128,
        _ => ty == other,
    }
}
