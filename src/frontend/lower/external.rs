//! Functions that nothing defines, and that return arbitrary values.

use std::ffi::{CStr, CString};

use super::call::Invocation;
use super::{Lowerer, Value};
use crate::frontend::tree::{CType, Function, FunctionId, Integer, Rank, Term, Unit};
use crate::program::{Arithmetic, DataModel, End, External, Origin};

const NONDETERMINISTIC: &str = "__VERIFIER_nondet_";
/// Library functions whose results are inputs. A harness defines them in the library's place.
const LIBRARY_INPUTS: [&str; 2] = ["rand", "fopen"];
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
        External { name: function.name.clone(), result }
    };
    undefined.filter(|function| !is_in_library(&function.name)).map(describe).collect()
}

/// Whether gcc or the C library that it links with gives the name a meaning of its own.
fn is_in_library(name: &str) -> bool {
    let exports = |library: &CStr| {
        // SAFETY: both strings end in a zero, and the symbol's address is not used.
        CString::new(name).is_ok_and(|name| unsafe {
            let handle = libc::dlopen(library.as_ptr(), libc::RTLD_LAZY);
            !handle.is_null() && !libc::dlsym(handle, name.as_ptr()).is_null()
        })
    };
    let is_built_in = ["__builtin_", "__atomic_", "__sync_", "pthread_"]
        .iter()
        .any(|prefix| name.starts_with(prefix));
    let is_static = ["alloca", "atexit", "at_quick_exit"].contains(&name);
    !name.starts_with("__VERIFIER_")
        && !LIBRARY_INPUTS.contains(&name)
        && (is_built_in || is_static || exports(c"libc.so.6") || exports(c"libm.so.6"))
}

/// The type that `__VERIFIER_nondet_X` has by its name, however it is declared.
fn named_type(suffix: &str, model: DataModel) -> Option<CType> {
    let (rank, signed) = match suffix {
        "bool" | "_Bool" => return Some(CType::BOOL),
        "float" => return Some(CType::Float),
        "double" => return Some(CType::Double),
        "char" => (Rank::Char, true),
        "uchar" => (Rank::Char, false),
        "short" => (Rank::Short, true),
        "ushort" => (Rank::Short, false),
        "int" => (Rank::Int, true),
        "uint" | "unsigned" | "u32" => (Rank::Int, false),
        "long" => (Rank::Long, true),
        "ulong" | "size_t" => (Rank::Long, false),
        "longlong" => (Rank::LongLong, true),
        "ulonglong" => (Rank::LongLong, false),
        "int128" => (Rank::Int128, true),
        "uint128" => (Rank::Int128, false),
        _ => return None,
    };
    Some(CType::Integer(Integer::new(rank, signed, model)))
}

impl Lowerer<'_> {
    pub(super) fn call_external(&mut self, id: FunctionId, invocation: &Invocation) -> Value {
        let function = &self.unit[id];
        let (name, result) = (function.name.as_str(), &invocation.call.signature.result);
        if let Some(suffix) = name.strip_prefix(NONDETERMINISTIC).filter(|_| result.is_scalar()) {
            let named = named_type(suffix, self.options.data_model);
            return self.input(name, named.as_ref().unwrap_or(result), invocation);
        }
        if name.starts_with("__VERIFIER_") || is_in_library(name) {
            return self.give_up(format!("the library function `{name}`"));
        }
        if function.never_returns {
            self.flow.assumptions.insert(format!("`{name}` has no body, and ends the run."));
            return self.stop(End::Exit);
        }
        if invocation.call.arguments.iter().any(|argument| self.gives_access(argument)) {
            return self.give_up(format!(
                "`{name}`, which has no body and could write through an argument"
            ));
        }
        let (ty, outcome) = match result {
            CType::Integer(_) if name == "rand" && self.options.arithmetic != Arithmetic::Ideal => {
                let ty = Integer { rank: Rank::Int, signed: false, width: RANDOM_BITS };
                (CType::Integer(ty), "return any value from 0 to RAND_MAX, and change nothing")
            }
            CType::Void => (CType::Void, "return, and change nothing"),
            CType::Pointer { .. } => {
                (result.clone(), "return null or some pointer, and change nothing")
            }
            _ if result.is_arithmetic() && name != "rand" => {
                (result.clone(), "return any value, and change nothing")
            }
            _ => {
                return self.give_up(format!("`{name}`, which has no body and returns `{result}`"));
            }
        };
        self.flow.assumptions.insert(format!("`{name}` has no body, and is taken to {outcome}."));
        if ty == CType::Void { Value::Void } else { self.input(name, &ty, invocation) }
    }

    /// Whether a callee could change or call something of the program's through this argument.
    fn gives_access(&self, argument: &Term) -> bool {
        let pointer = argument.before_pointer_casts();
        match &argument.ty {
            CType::Pointer { .. } if self.unit.string(argument).is_some() => false,
            CType::Pointer { is_const, .. } => {
                !(*is_const
                    && pointer.ty.target().is_some_and(|target| target.innermost().is_arithmetic()))
            }
            ty => !ty.is_arithmetic(),
        }
    }

    fn input(&mut self, name: &str, ty: &CType, invocation: &Invocation) -> Value {
        let call = invocation.call;
        let label = call.receiver.clone().unwrap_or_else(|| format!("{name}()"));
        let place = self.temporary(ty);
        self.arbitrary(&place, ty, Origin::Call(name.into()), &label, call.closing_parenthesis);
        let value = self.read(&place, ty);
        self.convert(value, ty, &call.signature.result)
    }
}
