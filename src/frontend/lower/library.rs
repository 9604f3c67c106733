//! The functions without a body whose meaning is known: SV-COMP's, gcc's and the C library's.

use super::call::Invocation;
use super::jump::LONG_JUMPS;
use super::model::{EDOM, ENOMEM, TAKING_TEXT, integer};
use super::print::is_printer;
use super::{Lowerer, Place, Value};
use crate::frontend::flow::address::Address;
use crate::frontend::flow::build;
use crate::frontend::flow::operation::{Alignment, ObjectId, ObjectKind, Operation};
use crate::frontend::tree::{BYTE, CType, Call, Duration, Function, FunctionId, Term, TermKind};
use crate::frontend::typing::evaluate;
use crate::frontend::{ErrorCalls, Options, PROBE};
use crate::program::{
    BinaryOperator, DataModel, End, Expression, Hazard, Origin, Position, Subproperty, Type,
    UnaryOperator,
};

const ASSERTION_FAILURES: [&str; 8] = [
    "__assert_fail",
    "__assert_func",
    "__assert_perror_fail",
    "__assert",
    "__VERIFIER_error",
    "klee_abort",
    "klee_assert_fail",
    "klee_report_error",
];
const EXITS: [&str; 4] = ["abort", "exit", "_exit", "_Exit"];
/// glibc's versions of these index a table that reaches from -128 to 255.
const CLASSIFIERS: [&str; 12] = [
    "isalnum", "isalpha", "isblank", "iscntrl", "isdigit", "isgraph", "islower", "isprint",
    "ispunct", "isspace", "isupper", "isxdigit",
];

/// Whether a call of the function is the error, whatever its body.
pub fn is_error(function: &Function, options: &Options) -> bool {
    let name = function.name.as_str();
    match options.errors {
        ErrorCalls::All | ErrorCalls::Probes => {
            name == "reach_error" || ASSERTION_FAILURES.contains(&name)
        }
        ErrorCalls::ReachError => name == "reach_error",
        ErrorCalls::None => false,
    }
}

impl Lowerer<'_> {
    pub(super) fn fail(&mut self, call: &Call) -> Value {
        match self.options.errors {
            ErrorCalls::Probes => self.stop(End::Exit),
            _ => self.stop(self.error(call.callee.position)),
        }
    }

    /// See [`ErrorCalls::Probes`].
    pub(super) fn probe_if_assertion(&mut self, position: Position) {
        if self.options.errors == ErrorCalls::Probes && self.assertions.contains(&position) {
            let stops = self.temporary_number(Type::BOOL);
            self.arbitrary(
                &Place::Number(stops),
                &CType::BOOL,
                Origin::Uninitialised,
                PROBE,
                position,
            );
            self.flow.require(build::not(self.flow.value(stops)), self.error(position));
        }
    }

    pub(super) fn error(&self, position: Position) -> End {
        // The outermost call is that of the entry function, which the source does not hold.
        let outermost = usize::from(self.frame.context.procedure.is_none());
        let callers = self.callers.iter().skip(outermost).rev().copied().collect();
        End::Error { position, function: self.function_name(), callers }
    }

    /// Whether the function's model never reads a string, so that none need be put in memory.
    pub(super) fn ignores_strings(&self, id: FunctionId) -> bool {
        let name = self.unit[id].library_name();
        self.unit[id].body.is_none()
            && (is_printer(name)
                || ASSERTION_FAILURES.contains(&name)
                || TAKING_TEXT.contains(&self.unit[id].name.as_str()))
    }

    pub(super) fn call_undefined(&mut self, id: FunctionId, invocation: Invocation) -> Value {
        let name = self.unit[id].library_name();
        let call = invocation.call;
        if let Some(value) = self.call_by_family(id, &invocation) {
            return value;
        }
        let numbers = call.arguments.iter().filter(|argument| argument.ty.is_integer()).count();
        let pointers =
            call.arguments.iter().take_while(|argument| argument.ty.is_pointer()).count();
        let value = match (name, pointers, numbers, invocation.arguments.len()) {
            _ if EXITS.contains(&name)
                || self.unit[id].name == "__builtin_trap"
                || ASSERTION_FAILURES.contains(&name) =>
            {
                self.hold(&invocation.arguments);
                return if name == "exit" { self.exit_normally() } else { self.exit() };
            }
            _ if self.unit[id].name == "__builtin_unreachable" => {
                return self.stop(End::Undefined(Hazard::Unreachable, self.flow.position));
            }
            ("sqrt" | "sqrtf", .., 1) => {
                return self.mathematics(UnaryOperator::SquareRoot, name, invocation);
            }
            ("fabs" | "fabsf", .., 1) => {
                return self.mathematics(UnaryOperator::Absolute, name, invocation);
            }
            (_, 1.., ..) if let Some(landing) = call.landing => {
                return self.set_jump(landing, &invocation);
            }
            (_, 1, 1, 2) if LONG_JUMPS.contains(&name) => return self.long_jump(&invocation),
            ("va_arg", 1, 0, 1) if self.unit[id].name == "__builtin_va_arg" => {
                let cursor = Place::Memory(invocation.arguments[0].clone().address());
                return self.next_listed(&cursor, &call.signature.result);
            }
            ("malloc" | "realloc" | "aligned_alloc", ..)
                if self.frame.body.is_built_in && self.unit.definition(name).is_some() =>
            {
                return self
                    .give_up(format!("a library function that calls the program's own `{name}`"));
            }
            ("getenv" | "secure_getenv", 1, 0, 1) => self.getenv(&invocation).address(),
            ("srand", 0, 1, 1) => return Value::Void,
            ("free", .., 1) => {
                let pointer = self.argument_as(&invocation, 0, &CType::Void.pointer());
                self.flow.operate(Operation::Free(pointer.address()));
                return Value::Void;
            }
            ("malloc", 0, 1, 1) => self.malloc(&invocation, 0, ObjectKind::Heap),
            ("aligned_alloc" | "memalign", 0, 2, 2) => self.aligned_alloc(&invocation),
            ("alloca", 0, 1, 1) => self.malloc(&invocation, 0, ObjectKind::Alloca),
            ("calloc", 0, 2, 2) => self.calloc(&invocation),
            ("realloc", 1, 1, 2) => self.realloc(&invocation),
            ("memcpy", 2, 1, 3) => self.memcpy(&invocation),
            ("memmove", 2, 1, 3) => self.memmove(&invocation),
            ("memset", 1, 2, 3) => self.memset(&invocation),
            _ => return self.call_external(id, &invocation),
        };
        if ["malloc", "calloc", "realloc", "aligned_alloc", "memalign"].contains(&name) {
            self.set_errno_if(integer(ENOMEM), |this| {
                let is_wanted = this.size_argument(&invocation, invocation.arguments.len() - 1);
                build::and(is_wanted, build::not(this.test(Value::Address(value.clone()))))
            });
        }
        self.convert(Value::Address(value), &CType::Void.pointer(), &call.signature.result)
    }

    /// `None` unless the function is a primitive of the models, or of the kin of `printf` or `scanf`.
    fn call_by_family(&mut self, id: FunctionId, invocation: &Invocation) -> Option<Value> {
        let (function, is_in_model) = (&self.unit[id], self.frame.body.is_built_in);
        let name = function.library_name();
        (is_in_model.then(|| self.primitive(&function.name, invocation)).flatten())
            .or_else(|| self.print(name, invocation))
            .or_else(|| self.print_to_string(name, invocation))
            .or_else(|| self.scan_input(name, invocation))
    }

    fn aligned_alloc(&mut self, invocation: &Invocation) -> Address {
        let bytes = self.known_number(&invocation.arguments[0]);
        let Some(bytes) =
            bytes.filter(|bytes| (1..1 << 24).contains(bytes) && bytes.count_ones() == 1)
        else {
            return self.give_up("an alignment that is no constant power of two").address();
        };
        let block = self.malloc(invocation, 1, ObjectKind::Heap);
        if let Some(object) =
            Place::Memory(block.clone()).object().filter(|&it| it != ObjectId::NULL)
        {
            let least = self.memory[object].alignment.least.max(bytes * BYTE);
            self.memory[object].alignment = Alignment { least, usual: least };
        }
        block
    }

    /// Ends the run if the program asks for the class of a number that is no character.
    pub(super) fn require_character(&mut self, name: &str, invocation: &Invocation) {
        let is_checked = self.options.checked.mention_memory_errors();
        if is_checked && CLASSIFIERS.contains(&name) && !self.frame.body.is_built_in {
            let letter = self.argument_as(invocation, 0, &CType::INT).number(Type::INT);
            let in_table = build::and(
                build::with_constant(BinaryOperator::GreaterOrEqual, letter.clone(), -128),
                build::with_constant(BinaryOperator::LessOrEqual, letter, 255),
            );
            self.flow.require(in_table, End::Undefined(Hazard::OutOfBounds, self.flow.position));
        }
    }

    /// Whether a call compares strings or bytes, and gives -1, 0 or 1 where our model gives their
    /// difference. C leaves that open, so this follows gcc's built-ins, and then glibc.
    pub(super) fn gives_only_sign(&self, id: FunctionId, invocation: &Invocation) -> bool {
        let name = self.unit[id].library_name();
        let Call { arguments, may_be_built_in, .. } = invocation.call;
        let size = arguments.get(2).map(evaluate);
        let is_folded = *may_be_built_in
            && size != Some(None)
            && arguments.iter().take(2).all(|text| self.is_in_constant(text));
        let is_empty = |text| self.unit.string(text).is_some_and(Vec::is_empty);
        let is_one_byte = size == Some(Some(1)) && (*may_be_built_in || name != "strncmp")
            || *may_be_built_in && arguments.iter().any(is_empty);
        ["strcmp", "strncmp", "memcmp", "bcmp"].contains(&name)
            && match is_folded {
                true => name != "strncmp",
                false => self.options.data_model == DataModel::Ilp32 && !is_one_byte,
            }
    }

    /// Whether a pointer is plainly to a fixed place in a literal, or in a static `const` array.
    fn is_in_constant(&self, pointer: &Term) -> bool {
        match &pointer.before_pointer_casts().kind {
            TermKind::Address(place) => self.is_in_constant(place),
            TermKind::Advance(start, index, _) | TermKind::Element(start, index) => {
                evaluate(index).is_some() && self.is_in_constant(start)
            }
            &TermKind::Variable(id) => match self.unit[id].duration {
                Duration::Static(Some(_)) => self.unit[id].qualifiers.is_const,
                ref duration => matches!(duration, Duration::ReadOnly(_)),
            },
            _ => false,
        }
    }

    pub(super) fn argument_as(
        &mut self,
        invocation: &Invocation,
        index: usize,
        ty: &CType,
    ) -> Value {
        self.convert(invocation.arguments[index].clone(), &invocation.call.arguments[index].ty, ty)
    }

    pub(super) fn stop(&mut self, end: End) -> Value {
        self.flow.end(end);
        Value::Void
    }

    /// Ends the program, as a failed assumption does not.
    pub(super) fn exit(&mut self) -> Value {
        if self.options.checked.contains(Subproperty::ValidMemcleanup) {
            self.flow.operate(Operation::RequireAllFreed);
        }
        self.stop(End::Exit)
    }

    fn mathematics(
        &mut self,
        operator: UnaryOperator,
        name: &str,
        invocation: Invocation,
    ) -> Value {
        let ty = if name.ends_with('f') { CType::Float } else { CType::Double };
        let operand = self.argument_as(&invocation, 0, &ty).number(self.number_type(&ty));
        if operator == UnaryOperator::SquareRoot && operand.ty() == Type::Real {
            return self.give_up("the square root of a real number");
        }
        if operator == UnaryOperator::SquareRoot {
            let zero = Expression::Constant(operand.ty(), 0);
            self.set_errno_if(integer(EDOM), |_| {
                build::binary(BinaryOperator::Less, operand.clone(), zero)
            });
        }
        self.convert(
            Value::Number(build::unary(operator, operand)),
            &ty,
            &invocation.call.signature.result,
        )
    }
}
