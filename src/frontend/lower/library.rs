//! The functions without a body whose meaning is known: SV-COMP's, gcc's and the C library's.

use super::call::Invocation;
use super::print::PRINTERS;
use super::{Lowerer, Place, Value};
use crate::frontend::flow::build;
use crate::frontend::flow::operation::{ObjectKind, Operation};
use crate::frontend::tree::{CType, Call, Function, FunctionId};
use crate::frontend::{ErrorCalls, Options, PROBE};
use crate::program::{
    BinaryOperator, DataModel, End, Expression, Hazard, Origin, Position, Subproperty, Type,
    UnaryOperator,
};

const ASSERTION_FAILURES: [&str; 7] = [
    "__assert_fail",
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
            && (PRINTERS.contains(&name) || ASSERTION_FAILURES.contains(&name))
    }

    pub(super) fn call_undefined(&mut self, id: FunctionId, invocation: Invocation) -> Value {
        let name = self.unit[id].library_name();
        let call = invocation.call;
        let numbers = call.arguments.iter().filter(|argument| argument.ty.is_integer()).count();
        let pointers =
            call.arguments.iter().take_while(|argument| argument.ty.is_pointer()).count();
        let value = match (name, pointers, numbers, invocation.arguments.len()) {
            _ if EXITS.contains(&name)
                || self.unit[id].name == "__builtin_trap"
                || ASSERTION_FAILURES.contains(&name) =>
            {
                self.hold(&invocation.arguments);
                return self.exit();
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
            _ if PRINTERS.contains(&name) => return self.print(name, &invocation),
            ("srand", 0, 1, 1) => return Value::Void,
            ("free", .., 1) => {
                let pointer = self.argument_as(&invocation, 0, &CType::Void.pointer());
                self.flow.operate(Operation::Free(pointer.address()));
                return Value::Void;
            }
            ("require_readable", 1, 1, 2) if self.frame.body.is_built_in => {
                let bytes = self.size_argument(&invocation, 1);
                self.require_bytes(&invocation.arguments[0].clone().address(), bytes, false);
                return Value::Void;
            }
            ("require_outside", 2, 1, 3) if self.frame.body.is_built_in => {
                let [pointer, start] =
                    [0, 1].map(|index| invocation.arguments[index].clone().address());
                let bytes = self.size_argument(&invocation, 2);
                self.flow.operate(Operation::Outside(pointer, start, bytes));
                return Value::Void;
            }
            ("malloc", 0, 1, 1) => self.malloc(&invocation, 0, ObjectKind::Heap),
            ("alloca", 0, 1, 1) => self.malloc(&invocation, 0, ObjectKind::Alloca),
            ("calloc", 0, 2, 2) => self.calloc(&invocation),
            ("realloc", 1, 1, 2) => self.realloc(&invocation),
            ("memcpy", 2, 1, 3) => self.memcpy(&invocation),
            ("memmove", 2, 1, 3) => self.memmove(&invocation),
            ("memset", 1, 2, 3) => self.memset(&invocation),
            _ => return self.call_external(id, &invocation),
        };
        self.convert(Value::Address(value), &CType::Void.pointer(), &call.signature.result)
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
        let literals = invocation.call.arguments.iter().filter_map(|text| self.unit.string(text));
        let is_one_byte = literals.clone().any(Vec::is_empty)
            || matches!(
                invocation.arguments.get(2),
                Some(Value::Number(Expression::Constant(_, 1)))
            );
        ["strcmp", "strncmp", "memcmp"].contains(&name)
            && match literals.count() {
                2 => name != "strncmp",
                _ => self.options.data_model == DataModel::Ilp32 && !is_one_byte,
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
        self.convert(
            Value::Number(build::unary(operator, operand)),
            &ty,
            &invocation.call.signature.result,
        )
    }
}
