//! What the functions of SV-COMP, CBMC, ESBMC, KLEE, SeaHorn and SMACK mean where a program leaves
//! them without a body.

use super::tree::{CType, Integer, Rank};
use crate::program::{DataModel, Primitive};

const NONDETERMINISTIC: [&str; 3] = ["__VERIFIER_nondet_", "nondet_", "__SMACK_nondet_"];

pub fn primitive(name: &str) -> Option<Primitive> {
    Some(match name {
        "assert"
        | "sassert"
        | "klee_assert"
        | "__VERIFIER_assert"
        | "__ESBMC_assert"
        | "__CPROVER_assert"
        | "__CPROVER_precondition"
        | "__CPROVER_postcondition" => Primitive::Assert,
        "assume"
        | "assume_abort_if_not"
        | "klee_assume"
        | "__VERIFIER_assume"
        | "__ESBMC_assume"
        | "__CPROVER_assume"
        | "__SEA_assume" => Primitive::Assume,
        "klee_silent_exit" => Primitive::Exit,
        "klee_make_symbolic" | "__VERIFIER_nondet_memory" | "__CPROVER_havoc_slice" => {
            Primitive::FillBytes
        }
        "__CPROVER_havoc_object" => Primitive::FillObject,
        "klee_range" => Primitive::Range,
        "klee_choose" => Primitive::Below,
        "klee_int" => Primitive::Input,
        _ if NONDETERMINISTIC.iter().any(|prefix| name.starts_with(prefix)) => Primitive::Input,
        "__CPROVER_r_ok" | "__ESBMC_r_ok" => Primitive::IsReadable,
        "__CPROVER_w_ok" | "__CPROVER_rw_ok" => Primitive::IsWritable,
        "__CPROVER_same_object" | "__ESBMC_same_object" => Primitive::IsSameObject,
        "__CPROVER_DYNAMIC_OBJECT" => Primitive::IsAllocated,
        "__CPROVER_POINTER_OBJECT" => Primitive::Object,
        "__CPROVER_POINTER_OFFSET" => Primitive::Offset,
        "__CPROVER_OBJECT_SIZE" => Primitive::Size,
        // These only steer a search or its output, or matter only beside other threads.
        "__CPROVER_cover"
        | "__CPROVER_input"
        | "__CPROVER_output"
        | "__CPROVER_printf"
        | "__CPROVER_fence"
        | "__CPROVER_atomic_begin"
        | "__CPROVER_atomic_end"
        | "__ESBMC_atomic_begin"
        | "__ESBMC_atomic_end"
        | "__ESBMC_yield"
        | "__VERIFIER_atomic_begin"
        | "__VERIFIER_atomic_end"
        | "klee_prefer_cex"
        | "klee_print_expr"
        | "klee_warning"
        | "klee_warning_once"
        | "klee_stack_trace"
        | "klee_open_merge"
        | "klee_close_merge" => Primitive::Nothing,
        _ => return None,
    })
}

/// Whether a verifier gives the name a meaning, be it one that has no model here.
pub fn is_reserved(name: &str) -> bool {
    let prefixes = ["__VERIFIER_", "__CPROVER_", "__ESBMC_", "__SEA_", "__SMACK_", "klee_"];
    prefixes.iter().any(|prefix| name.starts_with(prefix))
        || primitive(name).is_some_and(|primitive| primitive != Primitive::Input)
}

/// The result of a function that its verifier declares by itself, unless that is an `int`.
pub fn implicit_result(name: &str, model: DataModel) -> Option<CType> {
    match primitive(name)? {
        Primitive::Object | Primitive::Size | Primitive::Below => Some(CType::size_type(model)),
        Primitive::Offset => Some(CType::Integer(Integer::pointer_sized(true, model))),
        _ => type_called(name.strip_prefix("nondet_")?, model),
    }
}

/// The type that `__VERIFIER_nondet_X` has by its name, however it is declared.
pub fn named_type(name: &str, model: DataModel) -> Option<CType> {
    type_called(name.strip_prefix("__VERIFIER_nondet_")?, model)
}

fn type_called(suffix: &str, model: DataModel) -> Option<CType> {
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
