//! What the source says at its loops and the graph no longer shows. Only witnesses need it.

use std::collections::BTreeMap;

use super::{Expression, LoopId, LoopKind, Position, Type, VariableId};

#[derive(Clone, Debug, Default)]
pub struct Written {
    /// Each `while`, `for` and `do`, also where no run comes to it.
    pub statements: Vec<LoopStatement>,
    /// How often a run can pass those copies of a loop statement or label that head no cycle, and so
    /// are no [`Loop`](super::Loop). 2 stands for any more.
    pub straight_visits: BTreeMap<(Position, LoopKind), usize>,
    pub aliases: Vec<Alias>,
    pub cursors: Vec<Cursor>,
    /// For each [`Procedure`](super::Procedure), its first statement.
    pub first_statements: Vec<Option<Position>>,
}

#[derive(Clone, Debug)]
pub struct LoopStatement {
    pub kind: LoopKind,
    pub position: Position,
    pub function: String,
}

/// A variable in scope at a loop that was replaced by the constant or the variable that it equals.
#[derive(Clone, Debug)]
pub struct Alias {
    pub at: LoopId,
    /// The C that denotes it.
    pub source: String,
    pub ty: Type,
    pub value: Expression,
}

/// A pointer in scope at a loop that always points into one object.
#[derive(Clone, Debug)]
pub struct Cursor {
    pub at: LoopId,
    pub name: String,
    /// It rises and falls with the pointer.
    pub offset: VariableId,
}
