//! The graph that the passes work on: a step does one thing and names its successors.
//!
//! It differs from a `Program` in having operations on memory, until `memory` replaces them, and
//! calls of recursive functions, until `finish` gives them a stack.

pub mod address;
pub mod build;
mod builder;
pub mod defined;
pub mod operation;
mod remarks;
pub mod unspecified;
mod uses;
mod walk;

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::tree::{DeclarationId, FunctionId, Site, table_index};
use crate::program::description::Notation;
use crate::program::{
    Action, Arithmetic, End, Expression, External, Input, LoopKind, Position, Type, VariableId,
};
use operation::Operation;
use unspecified::Doubt;
pub use uses::Uses;
pub use walk::Effects;

table_index!(StepId, Flow.steps, Step);
table_index!(ProcedureId, Flow.procedures, Procedure);

pub struct Flow {
    pub steps: Vec<Step>,
    pub start: StepId,
    /// That of the code outside all procedures.
    pub entry: Context,
    /// A jump after the entry's parameters are read, which passes can extend with initialisations.
    pub prologue: StepId,
    pub variables: Vec<Variable>,
    /// They have no names yet.
    pub inputs: Vec<Input>,
    pub procedures: Vec<Procedure>,
    /// The groups of operands that have effects, and that C may evaluate in any order.
    pub unordered: Vec<Vec<Operand>>,
    /// Past so many steps, no further call is lowered.
    most_steps: usize,
    /// The heads of the loops that copy or fill memory, and so always end.
    pub counted_loops: FxHashSet<StepId>,
    /// The variables that operands may share without their order mattering.
    pub order_free: FxHashSet<VariableId>,
    /// Steps of the translation's own that any order of evaluation may put anywhere.
    pub order_free_steps: FxHashSet<StepId>,
    /// For each doubtful choice that a run may make, whether it has, and the first place for it.
    doubts: BTreeMap<Doubt, (VariableId, Position)>,
    /// Where the runs end whose choices are not allowed.
    dropped: Option<StepId>,
    /// The steps at which a `longjmp` starts to leave a call.
    pub long_jumps: FxHashSet<StepId>,
    pub externals: Vec<External>,
    pub environment: crate::program::Environment,
    pub assumptions: BTreeSet<String>,
    /// See [`Written::straight_visits`](crate::program::Written::straight_visits).
    pub straight_visits: BTreeMap<(Position, LoopKind), usize>,
    /// For a head, the variables that were replaced while they were live there, and by what.
    pub replaced: BTreeMap<StepId, BTreeMap<VariableId, Expression>>,
    /// The components of each pointer: its object, instance, offset and displacement.
    pub pointers: Vec<[VariableId; 4]>,
    /// See [`Heap`](crate::program::Heap).
    pub sites: Vec<crate::program::Site>,
    /// The jumps before and after each search for lost blocks, if there are sites.
    pub leak_searches: Vec<[StepId; 2]>,
    pub remarks: remarks::Remarks,
    pub arithmetic: Arithmetic,
    /// The step that the builder fills in next.
    pub current: StepId,
    /// The position that the builder gives it.
    pub position: Position,
}

pub struct Step {
    pub kind: StepKind,
    pub position: Position,
    /// Every cycle passes through a step that has one.
    pub head: Option<Box<Head>>,
    /// Whether any step leads here yet. The builder leaves the others empty.
    is_reached: bool,
}

#[derive(Clone)]
pub enum StepKind {
    Jump(StepId),
    Act(Action, StepId),
    /// The first successor is for a condition that is not zero.
    Branch(Expression, [StepId; 2]),
    Memory(Box<Operation>, StepId),
    Call(Box<CallSite>, StepId),
    /// The end of a procedure, with its results.
    Return(Vec<VariableId>),
    End(Box<End>),
}

/// Marks a step that is the head of a loop if a cycle needs it to be.
#[derive(Clone)]
pub struct Head {
    pub kind: LoopKind,
    pub site: Site,
    pub context: Context,
    /// Rises in the order of the source.
    pub order: usize,
}

/// One copy of a function's body.
#[derive(Clone, Copy, Debug, Default)]
pub struct Context {
    pub function: FunctionId,
    pub copy: usize,
    /// The procedure that it is, or is inlined into.
    pub procedure: Option<ProcedureId>,
}

/// What something is in the source.
#[derive(Clone, Debug, Default)]
pub struct Identity {
    /// What its name is made from; `None` for a temporary.
    pub name: Option<String>,
    /// The C that denotes it.
    pub source: Option<String>,
    pub declaration: Option<DeclarationId>,
    /// `None` for what is static.
    pub context: Option<Context>,
    pub notation: Notation,
}

pub struct Variable {
    pub ty: Type,
    pub is_array: bool,
    pub identity: Identity,
    /// The procedure of which each call has a copy of its own.
    pub owner: Option<ProcedureId>,
    /// Whether it only carries a value from one place to another: a temporary or a parameter.
    pub is_transient: bool,
}

/// A function that is recursive, or too large to inline at each call.
pub struct Procedure {
    pub context: Context,
    pub entry: StepId,
    /// A [`StepKind::Return`].
    pub exit: StepId,
    pub parameters: Vec<VariableId>,
}

#[derive(Clone)]
pub struct CallSite {
    pub procedure: ProcedureId,
    /// Evaluating them has no hazard.
    pub arguments: Vec<Expression>,
    pub targets: Vec<VariableId>,
}

/// The steps that evaluate an operand, and the variables that its value is then made of.
pub struct Operand {
    pub start: StepId,
    pub end: StepId,
    pub reads: Vec<VariableId>,
    /// The first step of the last call in it, and the step after that call.
    pub call: Option<[StepId; 2]>,
}

impl Identity {
    pub fn temporary(context: Context) -> Identity {
        Identity { context: Some(context), ..Identity::default() }
    }

    /// The identity of something that belongs to this, and that C cannot denote.
    pub fn hidden_part(&self, part: &str) -> Identity {
        let name = self.name.as_ref().map(|name| format!("{name}.${part}"));
        Identity { name, source: None, notation: Notation::Decimal, ..self.clone() }
    }

    pub fn procedure(&self) -> Option<ProcedureId> {
        self.context?.procedure
    }
}

impl std::ops::Index<VariableId> for Flow {
    type Output = Variable;

    fn index(&self, id: VariableId) -> &Variable {
        &self.variables[id.index()]
    }
}

impl StepKind {
    pub fn successors(&self) -> &[StepId] {
        match self {
            Self::Jump(next) | Self::Act(_, next) | Self::Memory(_, next) | Self::Call(_, next) => {
                std::slice::from_ref(next)
            }
            Self::Branch(_, both) => both,
            Self::Return(_) | Self::End(_) => &[],
        }
    }

    pub fn successors_mut(&mut self) -> &mut [StepId] {
        match self {
            Self::Jump(next) | Self::Act(_, next) | Self::Memory(_, next) | Self::Call(_, next) => {
                std::slice::from_mut(next)
            }
            Self::Branch(_, both) => both,
            Self::Return(_) | Self::End(_) => &mut [],
        }
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        let end = if let Self::End(end) = self { Some(end) } else { None };
        let (action, others) = match self {
            Self::Act(action, _) => (Some(action), &[][..]),
            Self::Branch(condition, _) => (None, std::slice::from_ref(condition)),
            Self::Call(call, _) => (None, &call.arguments[..]),
            _ => (None, &[][..]),
        };
        let of_end = end.into_iter().flat_map(|end| end.expressions());
        action.into_iter().flat_map(Action::expressions).chain(others).chain(of_end)
    }

    /// Replaces each expression by what `change` makes of it.
    pub fn rewrite(&mut self, mut change: impl FnMut(&Expression) -> Expression) {
        let mut replace = |expression: &mut Expression| *expression = change(expression);
        match self {
            Self::Act(Action::Assign(_, value) | Action::Fill(_, value), _) => replace(value),
            Self::Act(Action::Store { index, value, .. }, _) => {
                [index, value].into_iter().for_each(replace)
            }
            Self::Branch(condition, _) => *condition = build::condition(change(condition)),
            Self::Call(call, _) => call.arguments.iter_mut().for_each(replace),
            Self::End(end) => end.expressions_mut().for_each(replace),
            _ => {}
        }
    }

    pub fn has_hazard(&self) -> bool {
        self.expressions().any(build::has_hazard)
    }

    /// Calls `found` for each mention of a variable whose value the step uses.
    pub fn for_each_read(&self, mut found: impl FnMut(VariableId)) {
        self.expressions().for_each(|expression| build::for_each_read(expression, &mut found));
        match self {
            Self::Return(results) => results.iter().copied().for_each(found),
            Self::Memory(operation, _) => {
                operation.expressions().for_each(|number| build::for_each_read(number, &mut found))
            }
            _ => {}
        }
    }

    /// The variables that it changes itself, in whole or in part.
    pub fn written(&self) -> &[VariableId] {
        match self {
            Self::Act(Action::Assign(variable, _) | Action::Input(variable, _), _)
            | Self::Act(Action::Fill(variable, _) | Action::Store { array: variable, .. }, _) => {
                std::slice::from_ref(variable)
            }
            Self::Call(call, _) => &call.targets,
            Self::Memory(operation, _) => operation.result().map_or(&[], std::slice::from_ref),
            _ => &[],
        }
    }
}
