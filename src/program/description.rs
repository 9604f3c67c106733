//! The program as its source has it, so that a report can tell a run in the source's words. No
//! verdict depends on it.
//!
//! The graph has lost whatever no verdict needs: parameters, calls, values that are never read. This
//! is the graph from before that, with remarks on what the source does at each step. It has the same
//! runs, and the same loop heads and inputs. Its expressions speak of its own [`Description::variables`].

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Action, End, Expression, InputId, LoopId, Position, Value, VariableId};

#[derive(Debug, Default)]
pub struct Description {
    pub steps: Vec<Step>,
    /// An index into `steps`, as are all successors.
    pub start: usize,
    pub variables: Vec<Variable>,
    /// For each of its inputs, the graph's, unless nothing depends on it.
    pub inputs: Vec<Option<InputId>>,
    pub procedures: Vec<Procedure>,
    /// The graph's variables for the number of calls under way, and for which call each one is.
    pub call_depth: Option<VariableId>,
    pub call_sites: Option<VariableId>,
    pub pointers: Vec<Pointer>,
    /// By the value of [`Pointer::object`].
    pub objects: Vec<Object>,
    pub functions: Vec<Function>,
    /// The constants of each [`Notation::Enumeration`].
    pub enumerations: FxHashMap<u32, Vec<(Value, String)>>,
}

#[derive(Debug)]
pub struct Step {
    pub kind: StepKind,
    pub position: Position,
    pub head: Option<LoopId>,
    /// They hold before the step is taken.
    pub remarks: Vec<Remark>,
}

#[derive(Debug)]
pub enum StepKind {
    Act(Action, usize),
    /// The first successor is for a condition that is not zero.
    Branch(Expression, [usize; 2]),
    Call(Box<Call>),
    Return {
        procedure: usize,
        results: Vec<VariableId>,
    },
    End(Box<End>),
}

#[derive(Debug)]
pub struct Call {
    pub procedure: usize,
    pub arguments: Vec<Expression>,
    pub targets: Vec<VariableId>,
    pub next: usize,
}

#[derive(Debug, Default)]
pub struct Procedure {
    pub entry: usize,
    pub parameters: Vec<VariableId>,
    /// The variables of which each call has its own.
    pub locals: Vec<VariableId>,
    /// The steps that call it, by their numbers in [`Description::call_sites`]. With each come the
    /// variables that the graph saves there, and the graph's arrays that it saves them in.
    pub calls: Vec<(usize, Vec<(VariableId, VariableId)>)>,
}

#[derive(Debug)]
pub struct Variable {
    /// Whether it holds numbers that the source stores, and is no temporary or bookkeeping.
    pub is_of_source: bool,
    /// The graph's variable. Where that is live at a loop head, the two are equal.
    pub counterpart: Option<VariableId>,
    /// The constant or the variable that it equals wherever a verdict depends on it.
    pub replacement: Option<Expression>,
    /// The steps that give it a value on which no verdict depends, and which may be another.
    pub dead_writes: Vec<usize>,
    /// Some of the loop heads at which it was live when it was replaced.
    pub replaced_at: Vec<LoopId>,
    pub notation: Notation,
    /// Whether it is part of a string literal, or of a static object that is `const`.
    pub is_constant: bool,
}

#[derive(Debug)]
pub struct Remark {
    pub kind: RemarkKind,
    /// The statement or the condition that it is part of.
    pub position: Position,
    /// An index into [`Description::functions`].
    pub function: usize,
    /// How many inlined calls are around it.
    pub depth: usize,
    /// It counts only if this is not zero, as in an arm of `?:`.
    pub guard: Option<Expression>,
}

#[derive(Debug)]
pub enum RemarkKind {
    Begin(Construct),
    /// How the condition has come out, unless that has been said.
    Outcome(bool),
    /// The value of an lvalue or a call, with its text.
    Read(String, Datum),
    /// The steps that follow store the value, unless they fail.
    Write {
        target: String,
        place: Option<Reference>,
        value: Datum,
    },
    /// The first value of a parameter or a variable.
    Bind(String, Datum),
    Return(Datum),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construct {
    Statement,
    /// Of one variable.
    Declaration,
    Condition,
    Switch,
    Function,
    EndOfBlock,
}

#[derive(Debug)]
pub enum Datum {
    Number(Expression, Notation),
    Pointer(Reference),
}

/// How a number is best written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Decimal,
    Character,
    Truth,
    Enumeration(u32),
}

/// A pointer, with what its type says of its target.
#[derive(Clone, Copy, Debug)]
pub struct Reference {
    /// An index into [`Description::pointers`].
    pub pointer: usize,
    /// The target's size, unless it is `void` or incomplete.
    pub bits: Option<i128>,
    pub is_to_scalar: bool,
    pub is_to_character: bool,
}

#[derive(Debug)]
pub struct Pointer {
    pub object: Expression,
    /// Tells apart the blocks of one allocation. A pointer that was made from a number has that here.
    pub instance: Expression,
    /// In bits, from the start of the object or from the number.
    pub offset: Expression,
    pub displacement: Expression,
}

#[derive(Debug)]
pub struct Object {
    pub kind: ObjectKind,
    pub shape: Arc<Shape>,
    pub characters: Option<Characters>,
}

#[derive(Debug)]
pub enum ObjectKind {
    Null,
    Uninitialised,
    Number,
    /// Memory from outside the program.
    Foreign,
    Function(String),
    Variable(String),
    Literal(Vec<u8>),
    /// With whether the allocation may have several blocks.
    Block(Position, bool),
    Unnamed(Position),
}

/// The parts of an object. Sizes and offsets are in bits.
#[derive(Debug, Default)]
pub struct Shape {
    pub bits: Option<i128>,
    pub parts: Parts,
}

#[derive(Debug, Default)]
pub enum Parts {
    None,
    /// It is a union, or its type is not known.
    #[default]
    Unknown,
    Elements(Arc<Shape>),
    /// An anonymous member has no name.
    Members(Vec<(Option<String>, i128, Arc<Shape>)>),
}

/// Where the bytes of an object are, if it is used as a string.
#[derive(Debug)]
pub struct Characters {
    /// The offset of the first, in bytes.
    pub origin: i128,
    /// The size of the object.
    pub bytes: Expression,
    pub array: VariableId,
}

#[derive(Debug)]
pub struct Function {
    pub name: String,
    /// Its name and its closing brace, if the source defines it.
    pub extent: Option<[Position; 2]>,
}

impl StepKind {
    pub fn successors(&self) -> &[usize] {
        match self {
            Self::Act(_, next) => std::slice::from_ref(next),
            Self::Branch(_, both) => both,
            Self::Call(call) => std::slice::from_ref(&call.next),
            Self::Return { .. } | Self::End(_) => &[],
        }
    }
}

impl Shape {
    pub fn is_array(&self) -> bool {
        matches!(self.parts, Parts::Elements(_))
    }
}

impl Description {
    /// The steps that may follow one, into calls and out of them too.
    pub fn onward(&self, step: usize) -> Vec<usize> {
        match &self.steps[step].kind {
            StepKind::Call(call) => vec![call.next, self.procedures[call.procedure].entry],
            StepKind::Return { procedure, .. } => {
                let calls = self.procedures[*procedure].calls.iter();
                calls.flat_map(|(call, _)| self.steps[*call].kind.successors()).copied().collect()
            }
            kind => kind.successors().to_vec(),
        }
    }

    /// The name that a value has in an enumeration.
    pub fn enumerator(&self, notation: Notation, value: Value) -> Option<&str> {
        let Notation::Enumeration(key) = notation else { return None };
        let constants = self.enumerations.get(&key)?;
        constants.iter().find(|(own, _)| *own == value).map(|(_, name)| name.as_str())
    }
}
