//! A linked program with every name resolved, every expression typed, and every conversion and
//! load explicit.

mod text;
mod types;

use std::ops::RangeInclusive;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::{BinaryOperator, DataModel, FileId, LoopKind, Position, UnaryOperator, Value};
pub use types::{
    BYTE, Bits, CType, Integer, Layout, Length, Member, Qualifiers, Rank, Record, Signature,
    Spelling, pointer_width,
};

/// Declares an index into a table that a struct holds.
macro_rules! table_index {
    ($name:ident, $owner:ident . $table:ident, $item:ty) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub usize);

        impl std::ops::Index<$name> for $owner {
            type Output = $item;

            fn index(&self, id: $name) -> &$item {
                &self.$table[id.0]
            }
        }

        impl std::ops::IndexMut<$name> for $owner {
            fn index_mut(&mut self, id: $name) -> &mut $item {
                &mut self.$table[id.0]
            }
        }
    };
}
pub(super) use table_index;

table_index!(DeclarationId, Unit.declarations, Declaration);
table_index!(FunctionId, Unit.functions, Function);
table_index!(BlockId, Body.blocks, Block);
table_index!(LabelId, Body.labels, Label);
table_index!(CleanupId, Body.cleanups, Cleanup);

#[derive(Clone, Default)]
pub struct Unit {
    pub declarations: Vec<Declaration>,
    pub functions: Vec<Function>,
    /// What reading and linking took for granted, as sentences for the report.
    pub assumptions: Vec<String>,
    /// The functions of which some call's result may be used.
    pub results_used: FxHashSet<FunctionId>,
    /// The models of the C library that lowering may call.
    pub models: FxHashMap<&'static str, FunctionId>,
    /// Whether it uses a model that the first release lacked, and so has no certificate from then.
    pub has_later_models: bool,
    /// Whether a string literal has a zero byte before its end, as a wide one does.
    pub has_zero_inside_literal: bool,
    /// The constants of each [`Spelling::Enumeration`], for reports. None where two files disagree.
    pub enumerations: FxHashMap<u32, Vec<(Value, String)>>,
}

/// A variable, a parameter, or an object without a name, such as a string.
#[derive(Clone)]
pub struct Declaration {
    /// Empty if the source gives it none.
    pub name: String,
    pub ty: CType,
    pub position: Position,
    pub duration: Duration,
    pub qualifiers: Qualifiers,
    pub linkage: Linkage,
    /// The size that an initialiser gives its flexible array member.
    pub flexible_size: Bits,
    /// For a parameter that is written as an array, the constant in its brackets.
    pub declared_length: Option<i128>,
    /// Among static objects, it rises in the order in which their initialisers end.
    pub order: usize,
    pub is_addressed: bool,
    pub is_used: bool,
    /// Whether it is the target of an assignment, an increment or a decrement.
    pub is_assigned: bool,
    /// Whether it is an integer that is assigned a pointer somewhere.
    pub carries_pointer: bool,
    /// The latest variable that was in scope before this one. The chain lists a scope.
    pub previous: Option<DeclarationId>,
}

/// What the linker is told of a name.
#[derive(Clone, Default)]
pub struct Linkage {
    /// Its name for the linker, if that is not its name in C.
    pub symbol: Option<String>,
    /// Whether its address is null if nothing defines it.
    pub is_weak: bool,
    /// The priorities with which a function runs before `main`, and after it.
    pub constructor: Option<u32>,
    pub destructor: Option<u32>,
    /// The function that gets the address of a local when its scope ends.
    pub cleanup: Option<String>,
    /// For a `static` name, the only file that can use it.
    pub private_to: Option<FileId>,
    /// Whether a variable without an initialiser may be defined in other files too, if a flag says so.
    pub is_common: Option<bool>,
    /// Whether a function has a definition, even one that cannot be read.
    pub is_defined: bool,
    /// The text of an inline definition, which is not one for the linker.
    pub inline_text: Option<String>,
    /// Whether its file takes that definition even if another file has one.
    pub is_always_inlined: bool,
    /// The alignments that attributes ask for, in bytes; `None` for one that is not known.
    pub alignments: Vec<Option<u32>>,
}

#[derive(Clone)]
pub enum Duration {
    Automatic,
    /// Zero unless it has an initialiser.
    Static(Option<Initializer>),
    /// Declared `extern`, and never defined.
    External,
    /// A string literal.
    ReadOnly(Initializer),
}

/// The values of parts of an object, by offset. The rest of it is zero. Parts that a range of
/// designators initialises share their term, which is evaluated once.
pub type Initializer = Vec<(Bits, Rc<Term>)>;

#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub signature: Rc<Signature>,
    pub position: Position,
    pub body: Option<Rc<Body>>,
    pub is_used: bool,
    pub is_addressed: bool,
    pub never_returns: bool,
    /// Whether it has clauses such as `__CPROVER_requires`.
    pub has_contract: bool,
    pub linkage: Linkage,
    /// What keeps a call of it from being understood.
    pub unsupported: Option<String>,
}

#[derive(Default)]
pub struct Body {
    pub parameters: Vec<DeclarationId>,
    /// Whether the last parameter is a hidden one, for the arguments after a `...`.
    pub takes_slots: bool,
    /// They stand in the first block, which also holds the parameters.
    pub statements: Vec<Statement>,
    pub blocks: Vec<Block>,
    pub labels: Vec<Label>,
    /// For each call of `setjmp`, where a `longjmp` comes back to.
    pub landings: Vec<LabelId>,
    pub cleanups: Vec<Cleanup>,
    /// Rises in the order of the definitions.
    pub order: usize,
    pub loops: Vec<(LoopKind, Position)>,
    pub callees: Vec<FunctionId>,
    /// The types of the functions that it calls through pointers.
    pub indirect_callees: Vec<Rc<Signature>>,
    /// Whether it is the front end's own version of a C library function.
    pub is_built_in: bool,
}

#[derive(Default)]
pub struct Block {
    pub parent: Option<BlockId>,
    /// Its variables, and its compound literals, which have no name.
    pub locals: Vec<DeclarationId>,
    /// Whether a jump can pass over its declarations, or come back to them.
    pub has_label: bool,
    /// Its last character.
    pub end: Position,
}

/// Where a `goto`, `switch`, `break` or `continue` jumps to.
#[derive(Default)]
pub struct Label {
    pub block: BlockId,
    /// Set for a label that has a name, and so may close a cycle.
    pub site: Option<Site>,
    pub name: Option<String>,
    /// The cleanup of the innermost variable in scope there that has one.
    pub cleanup: Option<CleanupId>,
    /// What its address points to, if that is taken.
    pub object: Option<DeclarationId>,
}

/// What has to be called when the scope of a variable ends.
pub struct Cleanup {
    pub call: Term,
    pub block: BlockId,
    /// The cleanup that runs next, of a variable that was declared earlier.
    pub earlier: Option<CleanupId>,
}

/// A place at which a loop may have its head.
#[derive(Clone, Copy, Default)]
pub struct Site {
    pub position: Position,
    /// The latest variable in scope.
    pub scope: Option<DeclarationId>,
}

pub struct Statement {
    pub kind: StatementKind,
    pub position: Position,
}

pub enum StatementKind {
    Evaluate(Term),
    Declare {
        local: DeclarationId,
        initializer: Option<Initializer>,
        /// Whether the initialiser mentions the variable itself.
        is_circular: bool,
    },
    /// Statements in a scope of their own, or in the enclosing one.
    Sequence(Option<BlockId>, Vec<Statement>),
    If(Box<Term>, Box<Statement>, Option<Box<Statement>>),
    Loop(Box<Loop>),
    Switch(Box<Switch>),
    Label(LabelId),
    Goto(LabelId),
    ComputedGoto(Term),
    /// From here to the end of the block, a cleanup is due.
    Guard(CleanupId),
    Return(Option<Term>),
}

pub struct Loop {
    pub kind: LoopKind,
    pub site: Site,
    pub condition: Option<Term>,
    pub body: Statement,
    pub step: Option<Term>,
    /// Where `continue` goes.
    pub next: LabelId,
    /// Where `break` goes.
    pub exit: LabelId,
}

pub type Case = (RangeInclusive<Value>, LabelId);

pub struct Switch {
    pub value: Term,
    /// In the order of their values.
    pub cases: Vec<Case>,
    /// The exit, if there is no `default`.
    pub default: LabelId,
    pub body: Statement,
    pub exit: LabelId,
}

/// An expression of C.
pub struct Term {
    pub kind: TermKind,
    pub ty: CType,
    pub position: Position,
    /// Whether it assigns or calls.
    pub has_effects: bool,
    /// Only an lvalue has any.
    pub qualifiers: Qualifiers,
}

pub enum TermKind {
    Integer(Value),
    /// The bits, and the literal's exact value as a fraction if that is small enough.
    Floating(Value, Option<(Value, Value)>),

    Variable(DeclarationId),
    Function(FunctionId),
    Dereference(Box<Term>),
    /// A member of a record, by offset.
    Member(Box<Term>, Bits),
    /// An element of an array that has not decayed, so that its own length bounds the index.
    Element(Box<Term>, Box<Term>),
    /// A compound literal in a function.
    Literal(DeclarationId, Initializer),

    Load(Box<Term>),
    /// `&`, or the decay of an array or a function.
    Address(Box<Term>),
    Convert(Box<Term>),
    Unary(UnaryOperator, Box<Term>),
    Not(Box<Term>),
    /// Arithmetic, or a comparison of numbers or of pointers.
    Binary(BinaryOperator, Box<Term>, Box<Term>),
    /// A pointer moved by an integer, times a direction of 1 or -1.
    Advance(Box<Term>, Box<Term>, i128),
    Distance(Box<Term>, Box<Term>),
    And(Box<Term>, Box<Term>),
    Or(Box<Term>, Box<Term>),
    Conditional(Box<Term>, Box<Term>, Box<Term>),
    Comma(Box<Term>, Box<Term>),
    Assign(Box<Term>, Box<Term>),
    Update(Box<Update>),
    /// In [`Update::result`], the target's value.
    OldValue,
    /// In [`Update::result`], the operand's value.
    Operand,
    Call(Box<Call>),
    /// GNU's `({ ...; value; })`.
    Statements(BlockId, Vec<Statement>, Option<Box<Term>>),
    Unsupported(String),
}

/// A compound assignment, an increment or a decrement.
pub struct Update {
    pub target: Term,
    pub operand: Term,
    pub result: Term,
    pub is_postfix: bool,
}

pub struct Call {
    /// A [`TermKind::Function`], or a pointer.
    pub callee: Term,
    pub signature: Rc<Signature>,
    pub arguments: Vec<Term>,
    pub closing_parenthesis: Position,
    /// The text of the lvalue that receives the result.
    pub receiver: Option<String>,
    /// The type that a resulting `void *` is at once converted to point to.
    pub intended_target: Option<CType>,
    /// For `setjmp`, an index into [`Body::landings`].
    pub landing: Option<usize>,
    /// Whether gcc may use its own version of a library function here.
    pub may_be_built_in: bool,
}

impl Unit {
    pub fn function_ids(&self) -> impl Iterator<Item = FunctionId> + use<> {
        (0..self.functions.len()).map(FunctionId)
    }

    /// The characters of the string literal that a pointer plainly is.
    pub fn string(&self, pointer: &Term) -> Option<&Initializer> {
        match &self[self.string_object(pointer)?].duration {
            Duration::ReadOnly(characters) => Some(characters),
            _ => None,
        }
    }

    pub fn string_object(&self, pointer: &Term) -> Option<DeclarationId> {
        let TermKind::Address(array) = &pointer.before_pointer_casts().kind else { return None };
        let TermKind::Variable(id) = array.kind else { return None };
        matches!(self[id].duration, Duration::ReadOnly(_)).then_some(id)
    }

    /// Whether an integer is as wide as a pointer and may be one, or one moved by some bytes.
    pub fn carries_pointer(&self, term: &Term, model: DataModel) -> bool {
        let CType::Integer(integer) = term.ty else { return false };
        Bits::from(integer.width) == pointer_width(model)
            && match &term.kind {
                TermKind::Convert(inner) => {
                    inner.ty.is_pointer() || self.carries_pointer(inner, model)
                }
                TermKind::Binary(BinaryOperator::Add | BinaryOperator::Subtract, base, _) => {
                    !integer.signed && self.carries_pointer(base, model)
                }
                TermKind::Load(place) => {
                    matches!(place.kind, TermKind::Variable(id) if self[id].carries_pointer)
                }
                _ => false,
            }
    }

    /// Whether functions of several files have this name.
    pub fn is_ambiguous(&self, name: &str) -> bool {
        let named = self.functions.iter().filter(|it| it.name == name && it.linkage.is_defined);
        !named.map(|function| function.linkage.private_to).all_equal()
    }

    /// The function of this name that the user defined. A `static` one is the last choice.
    pub fn definition(&self, name: &str) -> Option<FunctionId> {
        let is_defined =
            |id: FunctionId| self[id].body.as_ref().is_some_and(|body| !body.is_built_in);
        let named = self.function_ids().filter(|&id| self[id].name == name && is_defined(id));
        named.min_by_key(|&id| self[id].linkage.private_to)
    }
}

impl Declaration {
    /// Whether a linker script may define it, at an edge of a region: `extern char heap_start;`.
    pub fn may_mark_region(&self) -> bool {
        matches!(self.duration, Duration::External)
            && !matches!(self.ty, CType::Array(_, Length::Fixed(2..)))
    }
}

impl Function {
    /// The name without the prefix under which gcc or glibc also offers library functions.
    pub fn library_name(&self) -> &str {
        let plain = ["__builtin_", "__isoc99_"].iter().find_map(|it| self.name.strip_prefix(it));
        plain.unwrap_or(&self.name)
    }

    /// For a library function that is told where to write, the model that checks that argument, and
    /// its index.
    pub fn output(&self) -> Option<(&'static str, usize)> {
        match self.library_name() {
            "fprintf" | "vfprintf" => Some(("require_output", 0)),
            "fputs" | "fputc" | "putc" | "putc_unlocked" | "_IO_putc" => {
                Some(("require_output", 1))
            }
            "fwrite" => Some(("require_output", 3)),
            "dprintf" | "vdprintf" => Some(("require_output_descriptor", 0)),
            _ => None,
        }
    }
}

impl Term {
    pub fn new(kind: TermKind, ty: CType, position: Position) -> Term {
        use TermKind::*;
        let has_effects = match &kind {
            Integer(_) | Floating(..) | Variable(_) | Function(_) | OldValue | Operand => false,
            Unsupported(_) => false,
            Literal(..) | Assign(..) | Update(_) | Call(_) | Statements(..) => true,
            Dereference(inner) | Member(inner, _) | Load(inner) | Address(inner) => {
                inner.has_effects
            }
            Convert(inner) | Unary(_, inner) | Not(inner) => inner.has_effects,
            Element(left, right)
            | Binary(_, left, right)
            | Advance(left, right, _)
            | Distance(left, right)
            | And(left, right)
            | Or(left, right)
            | Comma(left, right) => left.has_effects || right.has_effects,
            Conditional(condition, then, otherwise) => {
                condition.has_effects || then.has_effects || otherwise.has_effects
            }
        };
        Term { kind, ty, position, has_effects, qualifiers: Qualifiers::default() }
    }

    /// Whether it designates an object.
    pub fn is_lvalue(&self) -> bool {
        match &self.kind {
            TermKind::Variable(_) | TermKind::Dereference(_) | TermKind::Literal(..) => true,
            TermKind::Member(whole, _) | TermKind::Element(whole, _) => whole.is_lvalue(),
            _ => false,
        }
    }

    /// Whether it is the integer constant 0, converted or not.
    pub fn is_zero(&self) -> bool {
        match &self.kind {
            TermKind::Convert(inner) => self.ty.is_integer() && inner.is_zero(),
            kind => matches!(kind, TermKind::Integer(0)),
        }
    }

    pub fn converted(self, ty: &CType) -> Term {
        if self.ty == *ty {
            return Term { ty: ty.clone(), ..self };
        }
        let position = self.position;
        Term::new(TermKind::Convert(Box::new(self)), ty.clone(), position)
    }

    /// What it is before any conversions from one pointer type to another.
    pub fn before_pointer_casts(&self) -> &Term {
        match &self.kind {
            TermKind::Convert(inner) if self.ty.is_pointer() && inner.ty.is_pointer() => {
                inner.before_pointer_casts()
            }
            _ => self,
        }
    }
}
