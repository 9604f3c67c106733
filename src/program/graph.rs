//! The control-flow graph: actions on the edges, and ends on the nodes that have no successor.

use std::fmt;

use petgraph::graph::{DiGraph, NodeIndex};

use super::{Expression, InputId, MemoryError, Position, VariableId};

pub type Graph = DiGraph<Option<End>, Edge>;
pub type NodeId = NodeIndex;

/// How a run stops at a node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum End {
    /// A return from the entry function, `abort`, `exit`, or a failed assumption.
    Exit,
    /// The call of `reach_error`, a failing `assert` or the error label, with its function.
    Error {
        position: Position,
        function: String,
        /// The statements of the inlined calls around it, innermost first.
        callers: Vec<Position>,
    },
    /// Undefined behaviour, such as an index out of bounds.
    Undefined(Hazard, Position),
    /// Only a question about memory has these. Under any other, a memory error is `Undefined`.
    Memory(Box<MemoryError>),
    /// Valid C that has no model here. No verdict may rest on what follows it.
    Unsupported { construct: String, position: Position },
}

/// A kind of undefined behaviour.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
pub enum Hazard {
    SignedOverflow,
    DivisionByZero,
    /// A count that is negative or not below the width.
    InvalidShift,
    FloatConversion,
    OutOfBounds,
    InvalidPointer,
    InvalidSize,
    Unreachable,
    Overlap,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub action: Action,
    /// The first character of the statement or full expression that the action is part of.
    pub position: Position,
}

/// Each expression has the type of the variable that receives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    Skip,
    /// Passes when the integer's being non-zero equals the flag. The node's other edge has the same
    /// expression and the other flag.
    Assume(Expression, bool),
    Assign(VariableId, Expression),
    /// Gives a scalar, or every cell of an array, an arbitrary value.
    Input(VariableId, InputId),
    Store {
        array: VariableId,
        index: Expression,
        value: Expression,
    },
    /// Gives every cell of an array one value.
    Fill(VariableId, Expression),
}

impl End {
    /// The values that describe it.
    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        let error = if let End::Memory(error) = self { Some(error) } else { None };
        error.into_iter().flat_map(|error| error.quantities.values())
    }

    pub fn expressions_mut(&mut self) -> impl Iterator<Item = &mut Expression> {
        let error = if let End::Memory(error) = self { Some(error) } else { None };
        error.into_iter().flat_map(|error| error.quantities.values_mut())
    }

    pub fn read(&self) -> Vec<VariableId> {
        variables_in(self.expressions())
    }

    /// Where it stands in the source. The end of a harmless run stands nowhere.
    pub fn position(&self) -> Option<Position> {
        match self {
            End::Exit => None,
            End::Error { position, .. } | End::Unsupported { position, .. } => Some(*position),
            End::Undefined(_, position) => Some(*position),
            End::Memory(error) => Some(error.position),
        }
    }
}

fn variables_in<'a>(expressions: impl Iterator<Item = &'a Expression>) -> Vec<VariableId> {
    let mut read = Vec::new();
    for expression in expressions {
        expression.visit(&mut |part| {
            if let Expression::Variable(_, variable) | Expression::Cell(_, variable, _) = part {
                read.push(*variable);
            }
        });
    }
    read
}

impl Action {
    /// The expressions that it evaluates, in order.
    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        let (first, second) = match self {
            Self::Skip | Self::Input(..) => (None, None),
            Self::Assume(value, _) | Self::Assign(_, value) | Self::Fill(_, value) => {
                (Some(value), None)
            }
            Self::Store { index, value, .. } => (Some(index), Some(value)),
        };
        first.into_iter().chain(second)
    }

    /// The variable that it changes.
    pub fn written(&self) -> Option<VariableId> {
        match self {
            Self::Skip | Self::Assume(..) => None,
            Self::Assign(variable, _) | Self::Input(variable, _) | Self::Fill(variable, _) => {
                Some(*variable)
            }
            Self::Store { array, .. } => Some(*array),
        }
    }

    /// The variables whose old value matters to it. A store keeps the rest of its array.
    pub fn read(&self) -> Vec<VariableId> {
        let mut read = variables_in(self.expressions());
        if let Self::Store { array, .. } = self {
            read.push(*array);
        }
        read
    }
}

impl fmt::Display for Hazard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::SignedOverflow => "signed overflow",
            Self::DivisionByZero => "division by zero",
            Self::InvalidShift => "invalid shift",
            Self::FloatConversion => "float out of the range of an integer type",
            Self::OutOfBounds => "index out of bounds",
            Self::InvalidPointer => "use of an invalid pointer",
            Self::InvalidSize => "array size that is not positive",
            Self::Unreachable => "code marked as unreachable",
            Self::Overlap => "copy between bytes that overlap",
        })
    }
}
