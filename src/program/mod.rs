//! A C program with everything made explicit: one control-flow graph over scalar variables and
//! arrays of scalars.
//!
//! Calls, structs and pointers do not exist here. The front end inlines calls, gives recursion an
//! explicit stack, and turns memory into variables and arrays.

pub mod abstraction;
pub mod description;
mod environment;
mod expression;
mod graph;
mod heap;
pub mod interpreter;
mod liveness;
mod memory_error;
pub mod operator;
mod source;
mod subproperty;
mod types;
mod written;

use std::collections::BTreeSet;
use std::ops::Index;
use std::sync::Arc;

pub use environment::{Contents, Environment, Fill, Parameter, Part, PartKind, Primitive};
pub use expression::{BinaryOperator, Expression, UnaryOperator};
pub use graph::{Action, Edge, End, Graph, Hazard, NodeId};
pub use heap::{Heap, Link, Member, Site};
pub use liveness::Liveness;
pub use memory_error::{
    Flaw, MemoryError, MemoryErrorKind, NamedObject, NamedObjectKind, Quantity, Use,
};
pub use source::{FileId, Position, SourceFile};
pub use subproperty::{Subproperties, Subproperty};
pub use types::{Arithmetic, DataModel, IntegerType, Type, Value};
pub use written::{Alias, Cursor, LoopStatement, Written};

/// Declares an index into one of the program's tables.
macro_rules! index_type {
    ($name:ident, $table:ident, $item:ty) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$name> for Program {
            type Output = $item;

            fn index(&self, id: $name) -> &$item {
                &self.$table[id.index()]
            }
        }
    };
}

index_type!(VariableId, variables, Variable);
index_type!(InputId, inputs, Input);
index_type!(LoopId, loops, Loop);

/// The program that engines search and the checker judges against.
#[derive(Clone, Debug)]
pub struct Program {
    /// A node either has no outgoing edge and an [`End`], or one edge, or two
    /// [`Action::Assume`] edges of which exactly one can be taken. So inputs decide the whole run.
    pub graph: Graph,
    /// Has no incoming edge. No variable is read before an edge has given it a value.
    pub start: NodeId,
    pub variables: Vec<Variable>,
    pub inputs: Vec<Input>,
    /// Every cycle of the graph passes through the head of one of these.
    pub loops: Vec<Loop>,
    pub procedures: Vec<Procedure>,
    pub heap: Heap,
    /// The files that the user gave, and then their headers.
    pub files: Vec<SourceFile>,
    /// Functions that the program uses and does not define, which a harness has to supply.
    pub externals: Vec<External>,
    pub environment: Environment,
    /// What the translation assumes, as sentences for the report.
    pub assumptions: Vec<String>,
    pub written: Written,
    pub inventory: Inventory,
    /// Only if the front end was asked for it.
    pub description: Option<Arc<description::Description>>,
}

/// What there is to check in the source, so that a `true` can say if it means little.
#[derive(Clone, Debug)]
pub struct Inventory {
    /// The definition of the entry function.
    pub entry: Position,
    pub assertions: BTreeSet<Position>,
    /// Whether the entry function, or one that it may call, has an error call or the error label.
    pub can_fail: bool,
    pub allocates: bool,
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// Unique among variables, inputs and loops, and independent of line numbers, since
    /// certificates use it. It matches `[A-Za-z_$][A-Za-z0-9_$.@]*`.
    pub name: String,
    /// For an array, the type of its cells.
    pub ty: Type,
    /// An array has a cell for every integer; [`Action::Assume`] edges guard C's bounds.
    pub is_array: bool,
    /// The C that denotes it where it is in scope (`m.total`); `None` for a temporary.
    pub source: Option<String>,
}

/// A place where a run takes an arbitrary value. Exactly one edge uses each.
#[derive(Clone, Debug)]
pub struct Input {
    /// Unique, like [`Variable::name`]: `main.input2`.
    pub name: String,
    /// The values that it can take, all of which fit the variable that receives it.
    pub ty: Type,
    pub origin: Origin,
    /// What a person would call it: the lvalue that receives it, or else the call.
    pub label: String,
    /// For a call, its closing parenthesis; otherwise the declaration.
    pub position: Position,
    /// The C function in which it stands.
    pub function: String,
}

/// How the [`Input::label`] of an object's address begins.
pub const ADDRESS_LABEL: &str = "the address of";
/// That of an input which chooses an order of evaluation.
pub const ORDER_LABEL: &str = "the order of evaluation";
/// That of the bits of a computed NaN. The machine has its own, so no `false` may choose them.
pub const NAN_LABEL: &str = "the bits of a NaN";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The result of the named function, such as `__VERIFIER_nondet_int`.
    Call(String),
    /// A parameter of the entry function, or what that points to.
    Parameter,
    /// A read of a `volatile` object or of a register, or another change from outside that no
    /// harness can make.
    Device,
    /// The content of an uninitialised variable or of fresh memory, or another value that C leaves
    /// open, such as an address.
    Uninitialised,
}

impl Origin {
    /// That of what the C library gets from outside, such as the bytes of a stream. No function has
    /// the name.
    pub fn library(source: &str) -> Origin {
        Origin::Call(format!("<{source}>"))
    }

    pub fn library_source(&self) -> Option<&str> {
        let Origin::Call(name) = self else { return None };
        name.strip_prefix('<')?.strip_suffix('>')
    }
}

#[derive(Clone, Debug)]
pub struct Loop {
    /// Unique, like [`Variable::name`]: `main.loop1`.
    pub name: String,
    /// For `while` and `for`, the node at which the condition is about to be evaluated; otherwise
    /// the node that the cycle jumps back to.
    pub head: NodeId,
    pub kind: LoopKind,
    /// The keyword, or the first statement after the label. Inlined copies share it.
    pub position: Position,
    /// The C function in which it stands.
    pub function: String,
    /// The variables that their [`Variable::source`] denotes at the head.
    pub in_scope: Vec<VariableId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LoopKind {
    /// `while` or `for`.
    While,
    Do,
    Goto,
    /// A cycle that the front end made: recursion, or a library function.
    Synthetic,
}

/// A function that is recursive, or too large to inline at each call. The graph runs it exactly, on a
/// stack made of arrays; this record lets a summary stand in for its calls.
#[derive(Clone, Debug)]
pub struct Procedure {
    pub name: String,
    /// The node at which the parameters hold the arguments.
    pub entry: NodeId,
    /// The node at which the results are set, before the jump back to the caller.
    pub exit: NodeId,
    pub parameters: Vec<VariableId>,
    pub results: Vec<VariableId>,
    /// The variables that outlive a call and that it or its callees may read or write. The stack
    /// is not among them.
    pub shared: Vec<VariableId>,
    pub calls: Vec<Call>,
}

/// A call of a [`Procedure`]. Between its two nodes the graph saves the caller's variables, runs
/// the procedure, restores them, and sets the targets.
#[derive(Clone, Debug)]
pub struct Call {
    pub before: NodeId,
    pub after: NodeId,
    /// One for each parameter. Evaluating them has no hazard.
    pub arguments: Vec<Expression>,
    /// One for each result.
    pub targets: Vec<VariableId>,
}

/// A function that is declared or called, and defined neither by the program nor by the C library.
#[derive(Clone, Debug)]
pub struct External {
    pub name: String,
    /// Its result type as C without typedefs, such as `unsigned long` or `void`.
    pub result: String,
    /// What it means, if it is a verifier's.
    pub primitive: Option<Primitive>,
}

impl Program {
    /// The files that the user gave.
    pub fn given_files(&self) -> &[SourceFile] {
        &self.files[..self.files.partition_point(|file| !file.sha256.is_empty())]
    }

    pub fn variable_ids(&self) -> impl Iterator<Item = VariableId> + use<> {
        (0..self.variables.len() as u32).map(VariableId)
    }

    pub fn input_ids(&self) -> impl Iterator<Item = InputId> + use<> {
        (0..self.inputs.len() as u32).map(InputId)
    }

    pub fn loop_ids(&self) -> impl Iterator<Item = LoopId> + use<> {
        (0..self.loops.len() as u32).map(LoopId)
    }

    /// For each node, by index, the loop that it is the head of.
    pub fn heads(&self) -> Vec<Option<LoopId>> {
        let mut heads = vec![None; self.graph.node_count()];
        for id in self.loop_ids() {
            heads[self[id].head.index()] = Some(id);
        }
        heads
    }
}
