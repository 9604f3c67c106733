//! From the typed tree to a flow: statements become steps, and calls are inlined.

mod allocation;
mod arithmetic;
mod assignment;
mod call;
mod carrier;
mod contents;
mod copy;
mod directive;
mod entry;
mod expression;
mod external;
mod fill;
mod format;
mod index_error;
mod jump;
mod known;
mod library;
mod literal;
mod model;
mod operands;
mod place;
mod print;
mod procedure;
mod process;
mod remark;
mod scalars;
mod scan;
mod sharing;
mod statement;
mod storage;
mod variadic;
mod verifier;
mod volatile;

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::address::Address;
use super::flow::operation::{Memory, ObjectId, Operation, PointerId};
use super::flow::{Context, Flow, Identity, StepId, StepKind, build};
use super::tree::{BlockId, Body, CType, CleanupId, DeclarationId, FunctionId, Unit};
use super::{Error, Options, Shape, limits};
use crate::program::{
    BinaryOperator, End, Expression, FileId, Input, Origin, Position, Type, VariableId,
};
use known::Known;
pub use library::is_error;
use procedure::Interface;
use sharing::CallGraph;

pub fn lower(
    unit: &Unit,
    entry: FunctionId,
    options: &Options,
    assertions: &BTreeSet<Position>,
) -> Result<(Flow, Memory), Error> {
    let calls = CallGraph::of(unit);
    let ways = calls.ways_to_share(entry).filter(|_| options.shape == Shape::Current);
    let (mut shared, recursive) = (FxHashSet::default(), &calls.recursive_functions());
    // Engines do better with inlined calls, so more functions are shared only while there are too many
    // steps.
    for more in ways {
        let plan = Plan { recursive, shared: &shared, most_steps: limits::STEPS_BEFORE_SHARING };
        if let Ok(lowered) = lower_by(plan, unit, entry, options, assertions) {
            return Ok(lowered);
        }
        shared = more;
    }
    let plan = Plan { recursive, shared: &shared, most_steps: limits::STEPS };
    lower_by(plan, unit, entry, options, assertions)
}

/// As [`lower`] for a very large program: it shares each function that has several calls.
#[cfg(test)]
pub fn lower_shared(
    unit: &Unit,
    entry: FunctionId,
    options: &Options,
    assertions: &BTreeSet<Position>,
) -> Result<(Flow, Memory), Error> {
    let calls = CallGraph::of(unit);
    let (recursive, shared) = (&calls.recursive_functions(), &calls.share(entry, 0).0);
    let plan = Plan { recursive, shared, most_steps: limits::STEPS };
    lower_by(plan, unit, entry, options, assertions)
}

/// Which functions are not inlined, and how far the rest may grow.
struct Plan<'a> {
    recursive: &'a FxHashSet<FunctionId>,
    shared: &'a FxHashSet<FunctionId>,
    most_steps: usize,
}

fn lower_by(
    Plan { recursive, shared, most_steps }: Plan,
    unit: &Unit,
    entry: FunctionId,
    options: &Options,
    assertions: &BTreeSet<Position>,
) -> Result<(Flow, Memory), Error> {
    let outside = Body::default();
    let mut lowerer = Lowerer {
        unit,
        options,
        assertions,
        flow: Flow::new(options.arithmetic, most_steps),
        memory: Memory::new(),
        frame: Frame::new(&outside, Context { function: entry, ..Context::default() }),
        statics: FxHashMap::default(),
        pending_statics: Vec::new(),
        function_objects: FxHashMap::default(),
        recursive,
        shared,
        interfaces: FxHashMap::default(),
        pending_procedures: Vec::new(),
        copies: 0,
        heads: 0,
        depth: 0,
        callers: Vec::new(),
        latest_call: None,
        update: [Value::Void, Value::Void],
        known: Known::default(),
        is_jumping: None,
        is_exiting: false,
        reads_bytes: false,
        reads_bytes_flag: None,
        environment: FxHashMap::default(),
    };
    lowerer.program(entry);
    if lowerer.flow.is_past_limit() {
        return Err(Error::Unsupported(format!(
            "more than {most_steps} steps once calls are inlined"
        )));
    }
    lowerer.flow.assumptions.extend(unit.assumptions.iter().cloned());
    lowerer.flow.externals = external::list(unit);
    Ok((lowerer.flow, lowerer.memory))
}

/// What an expression evaluates to.
#[derive(Clone, Debug)]
enum Value {
    /// Also what is left when the run has ended.
    Void,
    Number(Expression),
    /// A pointer, or where a struct or a union is.
    Address(Address),
}

/// Where something is stored.
#[derive(Clone, Debug)]
enum Place {
    Number(VariableId),
    Pointer(PointerId),
    Memory(Address),
}

struct Lowerer<'a> {
    unit: &'a Unit,
    options: &'a Options,
    assertions: &'a BTreeSet<Position>,
    flow: Flow,
    memory: Memory,
    frame: Frame<'a>,
    /// Only the static objects that are used get a place.
    statics: FxHashMap<DeclarationId, Place>,
    pending_statics: Vec<DeclarationId>,
    /// By name, which an `asm` label can make two functions share, and by file if it is `static`.
    /// The order of its body tells an alias of a weak function from what has replaced that.
    function_objects: FxHashMap<(String, Option<FileId>, Option<usize>), ObjectId>,
    recursive: &'a FxHashSet<FunctionId>,
    shared: &'a FxHashSet<FunctionId>,
    interfaces: FxHashMap<FunctionId, Interface>,
    pending_procedures: Vec<FunctionId>,
    /// The copies of bodies so far.
    copies: usize,
    /// The possible loop heads so far.
    heads: usize,
    /// The statements and expressions around the one being lowered, in its callers too.
    depth: usize,
    /// The statements of the inlined calls around it, outermost first.
    callers: Vec<Position>,
    /// The first step of the call that ended last, and the step after it.
    latest_call: Option<[StepId; 2]>,
    /// The old value and the operand of the compound assignment being lowered.
    update: [Value; 2],
    known: Known,
    /// In a program with `longjmp`: whether one is leaving a procedure.
    is_jumping: Option<VariableId>,
    /// Whether what runs at `exit` is being lowered.
    is_exiting: bool,
    /// Whether any code so far looks at the bytes of a stream, and the variable that tells the models.
    reads_bytes: bool,
    reads_bytes_flag: Option<VariableId>,
    /// The number of each name that `getenv` is called with.
    environment: FxHashMap<Vec<u8>, usize>,
}

/// The copy of a body that is being lowered.
struct Frame<'a> {
    body: &'a Body,
    context: Context,
    places: FxHashMap<DeclarationId, Place>,
    /// By label.
    labels: Vec<StepId>,
    block: BlockId,
    /// The number of pointer variables that there were when that block began.
    outer_pointers: usize,
    result: Option<Place>,
    exit: StepId,
    allocas: Vec<ObjectId>,
    /// Whether a `goto` could come back to the declarations from here on.
    is_past_label: bool,
    /// The cleanup of the innermost variable in scope that has one.
    cleanup: Option<CleanupId>,
    /// For each call of `setjmp`, the value that a `longjmp` makes it return.
    jump_values: Vec<Place>,
    /// Where a `longjmp` leaves the call.
    unwound: StepId,
    /// The operations that end the lives of the arguments after a `...`, for the calls under way.
    releases: Vec<Operation>,
}

impl<'a> Frame<'a> {
    fn new(body: &'a Body, context: Context) -> Frame<'a> {
        Frame {
            body,
            context,
            places: FxHashMap::default(),
            labels: Vec::new(),
            block: BlockId(0),
            outer_pointers: 0,
            result: None,
            exit: StepId::default(),
            allocas: Vec::new(),
            is_past_label: false,
            cleanup: None,
            jump_values: Vec::new(),
            unwound: StepId::default(),
            releases: Vec::new(),
        }
    }
}

impl Value {
    fn number(self, ty: Type) -> Expression {
        if let Value::Number(number) = self { number } else { build::constant(ty, 0) }
    }

    fn address(self) -> Address {
        if let Value::Address(address) = self { address } else { Address::NULL }
    }
}

impl Lowerer<'_> {
    fn program(&mut self, entry: FunctionId) {
        (self.flow.entry, self.flow.position) = (self.frame.context, self.unit[entry].position);
        // The prologue resets all objects, so it has to come before those of the arguments.
        let early = (!self.takes_objects(entry)).then(|| self.entry_arguments(entry));
        self.prepare_jumps();
        self.flow.prologue = self.flow.current;
        self.flow.append(StepKind::Jump);
        let mut arguments = early.unwrap_or_else(|| self.entry_arguments(entry));
        let before_body = self.flow.current;
        let body = self.flow.begin(self.flow.is_reached());
        self.run_constructors();
        let pending_arguments = self.postpone_arguments(&mut arguments);
        // A block that the entry function returns is its caller's, and so is not lost.
        let result = &self.unit[entry].signature.result;
        let is_kept = self.options.checked.cover_leaks() && !result.is_arithmetic();
        let result =
            self.call_defined(entry, arguments, if is_kept { result } else { &CType::Void });
        self.hold(&[result]);
        self.exit_normally();
        while let Some(function) = self.pending_procedures.pop() {
            self.procedure(function);
        }
        pending_arguments.into_iter().for_each(|pending| self.supply_arguments(pending));
        let initializations = self.initialize_statics();
        self.flow.current = before_body;
        if let Some(flag) = self.reads_bytes_flag {
            self.flow.assign(flag, build::boolean(self.reads_bytes));
        }
        for (start, end) in initializations.into_values() {
            self.flow.jump(start);
            self.flow.current = end;
        }
        self.flow.jump(body);
    }

    /// The first and the last step that initialise each static object.
    ///
    /// An initialiser may read a `const` object that was defined before it.
    fn initialize_statics(&mut self) -> BTreeMap<(usize, DeclarationId), (StepId, StepId)> {
        let mut initializations = BTreeMap::new();
        while let Some(id) = self.pending_statics.pop() {
            let start = self.flow.begin(true);
            self.initialize_static(id);
            initializations.insert((self.unit[id].order, id), (start, self.flow.current));
        }
        initializations
    }

    fn entry_arguments(&mut self, entry: FunctionId) -> Vec<Value> {
        let function = &self.unit[entry];
        let parameters = function.body.iter().flat_map(|body| &body.parameters);
        if function.body.as_ref().is_some_and(|body| body.takes_slots) {
            self.flow.give_up("an entry function that takes arguments from its `...`");
        }
        if function.name == "main" {
            return parameters.map(|&id| self.entry_argument(id)).collect();
        }
        let (result, model) = (&function.signature.result, self.options.data_model);
        self.flow.environment.result = result
            .record()
            .and_then(|_| contents::contents(result, contents::Before::Arbitrary, model));
        parameters.map(|&id| self.any_argument(id)).collect()
    }

    /// `main` has at least one argument, and its arguments are not null.
    fn entry_argument(&mut self, id: DeclarationId) -> Value {
        let parameter = &self.unit[id];
        let is_count = self.has_arguments() && parameter.ty.is_integer();
        if !parameter.is_used && !is_count {
            return Value::Void;
        }
        if !parameter.ty.is_scalar() {
            return self
                .give_up(format!("a parameter of type `{}` in the entry function", parameter.ty));
        }
        let place = self.temporary(&parameter.ty);
        match place {
            Place::Pointer(pointer) => {
                self.obscure(pointer, ObjectId::FOREIGN, build::boolean(true))
            }
            _ => self.arbitrary(
                &place,
                &parameter.ty,
                Origin::Parameter,
                &parameter.name,
                parameter.position,
            ),
        }
        if let (Place::Number(count), true) = (&place, parameter.ty.is_integer()) {
            let is_positive =
                build::with_constant(BinaryOperator::Greater, self.flow.value(*count), 0);
            self.flow.require(is_positive, End::Exit);
        }
        self.read(&place, &parameter.ty)
    }

    fn function_name(&self) -> String {
        self.unit[self.frame.context.function].name.clone()
    }

    /// Steps in the front end's own library keep the position of the call.
    fn locate(&mut self, position: Position) {
        if !self.frame.body.is_built_in {
            self.flow.position = position;
        }
    }

    fn assume_if_reached(&mut self, assumption: &str) {
        self.flow.assumptions.extend(self.flow.is_reached().then(|| assumption.into()));
    }

    fn give_up(&mut self, construct: impl Into<String>) -> Value {
        self.flow.give_up(construct);
        Value::Void
    }

    fn temporary_number(&mut self, ty: Type) -> VariableId {
        self.flow.local(ty, Identity::temporary(self.frame.context))
    }

    /// Gives a scalar variable an arbitrary value. A pointer is null, or points to no known object.
    fn arbitrary(
        &mut self,
        place: &Place,
        ty: &CType,
        origin: Origin,
        label: &str,
        position: Position,
    ) {
        let object = if origin == Origin::Uninitialised {
            ObjectId::INDETERMINATE
        } else {
            ObjectId::FOREIGN
        };
        let (label, function) = (label.into(), self.function_name());
        let input =
            Input { name: String::new(), ty: self.range(ty), origin, label, position, function };
        match *place {
            Place::Number(variable) => self.flow.input(variable, input),
            Place::Pointer(pointer) => {
                let is_set = self.temporary_number(Type::BOOL);
                self.flow.input(is_set, Input { ty: Type::BOOL, ..input });
                self.obscure(pointer, object, self.flow.value(is_set));
            }
            Place::Memory(_) => {}
        }
    }
}
