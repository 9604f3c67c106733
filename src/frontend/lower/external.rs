//! Functions that nothing defines, and that return arbitrary values.

use std::sync::LazyLock;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::call::Invocation;
use super::{Lowerer, Value};
use crate::frontend::tree::{CType, Function, FunctionId, Integer, Rank, Term, TermKind, Unit};
use crate::frontend::verifiers;
use crate::program::{Arithmetic, External};

/// Library functions whose results are inputs. A harness defines them in the library's place.
const LIBRARY_INPUTS: [&str; 2] = ["rand", "fopen"];
const LIBRARY_NAMES: &str = include_str!("library-names.txt");
/// The bits of `RAND_MAX`.
const RANDOM_BITS: u8 = 31;

/// The functions that a harness has to define.
pub fn list(unit: &Unit) -> Vec<External> {
    let undefined =
        unit.functions.iter().filter(|function| function.is_used && function.body.is_none());
    let describe = |function: &Function| {
        let result = match &function.signature.result {
            CType::Pointer { .. } => "void *".into(),
            ty if ty.is_arithmetic() => ty.to_string(),
            _ => "void".into(),
        };
        let primitive = verifiers::primitive(&function.name);
        External { name: function.name.clone(), result, primitive }
    };
    let supplied =
        undefined.filter(|function| !is_in_library(&function.name) && !is_absent(function));
    supplied.unique_by(|function| &function.name).map(describe).collect()
}

/// Whether gcc or the C library that it links with gives the name a meaning of its own.
pub fn is_in_library(name: &str) -> bool {
    static NAMES: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        let lines = LIBRARY_NAMES.lines().filter(|line| !line.starts_with('#'));
        lines.flat_map(str::split_whitespace).collect()
    });
    let prefixes = ["__builtin_", "__atomic_", "__sync_", "__isoc", "pthread_", "signbit", "stdc_"];
    !name.starts_with("__VERIFIER_")
        && !LIBRARY_INPUTS.contains(&name)
        && (prefixes.iter().any(|prefix| name.starts_with(prefix)) || NAMES.contains(name))
}

/// Whether a weak symbol of this name that the file does not define has the address null.
pub fn is_absent_if_weak(name: &str) -> bool {
    !(is_in_library(name)
        || verifiers::is_reserved(name)
        || verifiers::primitive(name).is_some()
        || LIBRARY_INPUTS.contains(&name)
        || name == "reach_error")
}

pub fn is_absent(function: &Function) -> bool {
    function.linkage.is_weak && function.body.is_none() && is_absent_if_weak(&function.name)
}

impl Lowerer<'_> {
    pub(super) fn call_external(&mut self, id: FunctionId, invocation: &Invocation) -> Value {
        let function = &self.unit[id];
        let (name, result) = (function.name.as_str(), &invocation.call.signature.result);
        if function.has_contract {
            return self.give_up(format!("`{name}`, which has a contract and no body"));
        }
        if let Some(value) = self.call_verifier(name, invocation) {
            return value;
        }
        if verifiers::is_reserved(name) || is_in_library(name) {
            return self.give_up(format!("the library function `{name}`"));
        }
        self.check_pointers(name, invocation);
        if function.never_returns {
            self.flow.assumptions.insert(format!("`{name}` has no body, and ends the run."));
            self.hold(&invocation.arguments);
            return self.exit();
        }
        if invocation.call.arguments.iter().any(|argument| self.gives_access(argument)) {
            return self.give_up(format!(
                "`{name}`, which has no body and could write through an argument"
            ));
        }
        let (ty, outcome) = match result {
            CType::Integer(_) if name == "rand" && self.options.arithmetic != Arithmetic::Ideal => {
                let ty = Integer::exactly(Rank::Int, false, RANDOM_BITS);
                (CType::Integer(ty), "return any value from 0 to RAND_MAX, and change nothing")
            }
            CType::Void => (CType::Void, "return, and change nothing"),
            CType::Pointer { .. } => {
                (result.clone(), "return null or some pointer, and change nothing")
            }
            _ if (result.is_arithmetic() || result.record().is_some()) && name != "rand" => {
                (result.clone(), "return any value, and change nothing")
            }
            _ => {
                return self.give_up(format!("`{name}`, which has no body and returns `{result}`"));
            }
        };
        self.flow.assumptions.insert(format!("`{name}` has no body, and is taken to {outcome}."));
        if ty == CType::Void { Value::Void } else { self.input(name, &ty, invocation) }
    }

    /// Of these functions, only `fopen` is known to read through its arguments.
    fn check_pointers(&mut self, name: &str, invocation: &Invocation) {
        let is_pointer = |term: &Term| term.ty.is_pointer() && self.unit.string(term).is_none();
        if !self.options.checked.mention_memory_errors() {
            return;
        }
        if name == "fopen" {
            (0..2).for_each(|index| self.read_string(invocation, index, None, false));
        } else if invocation.call.arguments.iter().any(is_pointer) {
            self.assume_if_reached(&format!(
                "`{name}` makes no invalid access through its arguments."
            ));
        }
    }

    /// Whether a callee could change or call something of the program's through this argument.
    fn gives_access(&self, argument: &Term) -> bool {
        let pointer = argument.before_pointer_casts();
        match &argument.ty {
            CType::Pointer { .. } if self.unit.string(argument).is_some() => false,
            CType::Pointer { qualifiers, .. } => {
                !(qualifiers.is_const
                    && pointer.ty.target().is_some_and(|target| target.innermost().is_arithmetic()))
            }
            ty => !ty.is_arithmetic() || is_address(argument),
        }
    }
}

/// Whether a number is a pointer that has just been cast, as in `start_transfer((uintptr_t)buffer)`.
fn is_address(number: &Term) -> bool {
    let TermKind::Convert(inner) = &number.kind else { return false };
    number.ty.is_integer() && !number.ty.is_bool() && (inner.ty.is_pointer() || is_address(inner))
}
