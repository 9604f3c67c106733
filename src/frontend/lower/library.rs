//! The functions without a body whose meaning is known: SV-COMP's, gcc's and the C library's.

use super::call::Invocation;
use super::{Lowerer, Value};
use crate::frontend::ErrorCalls;
use crate::frontend::flow::build;
use crate::frontend::flow::operation::{ObjectKind, Operation};
use crate::frontend::tree::{CType, Call, FunctionId, Integer, Term, TermKind};
use crate::program::{End, Hazard, Type, UnaryOperator};

const ASSERTION_FAILURES: [&str; 4] =
    ["__assert_fail", "__assert_perror_fail", "__assert", "__VERIFIER_error"];
const EXITS: [&str; 5] = ["abort", "exit", "_exit", "_Exit", "reach_error"];
const PRINTERS: [&str; 10] = [
    "printf", "fprintf", "puts", "fputs", "putchar", "fputc", "putc", "perror", "fflush", "fclose",
];

impl Lowerer<'_> {
    /// Whether a call of the function is the error, whatever its body.
    pub(super) fn is_error(&self, id: FunctionId) -> bool {
        let name = self.unit[id].name.as_str();
        match self.options.errors {
            ErrorCalls::All => name == "reach_error" || ASSERTION_FAILURES.contains(&name),
            ErrorCalls::ReachError => name == "reach_error",
            ErrorCalls::None => false,
        }
    }

    pub(super) fn fail(&mut self, call: &Call) -> Value {
        self.flow.end(self.error(call));
        Value::Void
    }

    fn error(&self, call: &Call) -> End {
        // The outermost call is that of the entry function, which the source does not hold.
        let outermost = usize::from(self.frame.context.procedure.is_none());
        let callers = self.callers.iter().skip(outermost).rev().copied().collect();
        End::Error { position: call.callee.position, function: self.function_name(), callers }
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
                return self.stop(End::Exit);
            }
            _ if self.unit[id].name == "__builtin_unreachable" => {
                return self.stop(End::Undefined(Hazard::Unreachable, self.flow.position));
            }
            ("__VERIFIER_assume", .., 1) => return self.assume(invocation, End::Exit),
            ("assert", .., 1) => return self.assert(invocation),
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

    fn assume(&mut self, invocation: Invocation, otherwise: End) -> Value {
        let holds = self.argument_as(&invocation, 0, &CType::BOOL).number(Type::BOOL);
        self.flow.require(holds, otherwise);
        Value::Void
    }

    fn assert(&mut self, invocation: Invocation) -> Value {
        self.flow
            .assumptions
            .insert("`assert` has no body, and is taken to be that of <assert.h>.".into());
        let is_error = self.options.errors == ErrorCalls::All;
        let end = if is_error { self.error(invocation.call) } else { End::Exit };
        self.assume(invocation, end)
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

    fn print(&mut self, name: &str, invocation: &Invocation) -> Value {
        if invocation.is_used {
            return self.give_up(format!("the result of `{name}`"));
        }
        let arguments = &invocation.call.arguments;
        let is_count = |term: &Term| {
            matches!(term.ty.target(), Some(CType::Integer(Integer { width: 16.., .. })))
        };
        let format = arguments.iter().find_map(|term| self.unit.string(term));
        let letter = |(_, term): &(_, Term)| {
            if let TermKind::Integer(code) = term.kind { code as u8 } else { 0 }
        };
        let format = format.map(|characters| characters.iter().map(letter).collect::<Vec<u8>>());
        if format.map_or(arguments.iter().any(is_count), |format| stores_count(&format)) {
            return self.give_up(format!("`{name}` with a format that may hold `%n`"));
        }
        Value::Void
    }
}

/// Whether a format has the conversion that writes through its argument.
fn stores_count(format: &[u8]) -> bool {
    let mut letters = format.iter();
    while letters.any(|&letter| letter == b'%') {
        if letters.find(|letter| !b"0123456789.*$#+-' hlLjzt".contains(letter)) == Some(&b'n') {
            return true;
        }
    }
    false
}
