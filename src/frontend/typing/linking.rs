//! Does what the linker would: follows `asm` labels, and supplies the C library's functions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Result, library};
use crate::frontend::Options;
use crate::frontend::source::Source;
use crate::frontend::tree::{CType, Duration, FunctionId, Unit};

/// `files` is the number of files that the unit was made from.
pub fn link(mut unit: Unit, files: usize, options: &Options) -> Result<Unit> {
    refuse_shared_symbols(&mut unit);
    follow_labels(&mut unit, files);
    library::link(unit, options)
}

/// Without the macro of <ctype.h>, gcc puts its own `isdigit` in the place of glibc's.
pub fn prefer_built_ins(unit: &mut Unit, source: &Source) {
    for function in &mut unit.functions {
        if function.name == "isdigit"
            && function.body.is_none()
            && function.linkage.symbol.is_none()
            && !source.is_in_system_header(function.position)
        {
            function.name = "__builtin_isdigit".into();
        }
    }
}

/// A variable cannot be used if an `asm` label may make it the same as something else.
fn refuse_shared_symbols(unit: &mut Unit) {
    let variables = unit.declarations.iter().map(|variable| &variable.linkage);
    let linkages = variables.chain(unit.functions.iter().map(|function| &function.linkage));
    let labels: FxHashSet<String> = linkages.filter_map(|linkage| linkage.symbol.clone()).collect();
    for variable in &mut unit.declarations {
        let is_named = variable.linkage.symbol.is_some() || labels.contains(&variable.name);
        if is_named && !matches!(variable.duration, Duration::Automatic) {
            variable.ty = CType::opaque("a variable with an asm label");
        }
    }
}

/// A function without a body is the one that has its symbol, whether that is defined here or not.
fn follow_labels(unit: &mut Unit, files: usize) {
    let symbol = |unit: &Unit, id: FunctionId| {
        unit[id].linkage.symbol.clone().unwrap_or_else(|| unit[id].name.clone())
    };
    let is_own = |&id: &FunctionId| unit[id].body.iter().all(|body| !body.is_built_in);
    let (defined, declared): (Vec<_>, Vec<_>) =
        unit.function_ids().filter(is_own).partition(|&id| unit[id].body.is_some());
    let (hidden, defined): (Vec<_>, Vec<_>) =
        defined.into_iter().partition(|&id| files > 1 && unit[id].linkage.private_to.is_some());
    let hidden: FxHashSet<String> = hidden.into_iter().map(|id| symbol(unit, id)).collect();
    let defined: FxHashMap<String, FunctionId> =
        defined.into_iter().map(|id| (symbol(unit, id), id)).collect();
    for id in declared {
        let symbol = symbol(unit, id);
        if unit[id].name == "reach_error"
            && (symbol != "reach_error" || defined.contains_key(&symbol))
        {
            unit[id].unsupported = Some("an `asm` label that renames `reach_error`".into());
        } else if unit[id].linkage.symbol.is_some() && hidden.contains(&symbol) {
            unit[id].unsupported = Some("an `asm` label that may name a `static` function".into());
        } else if let Some(&definition) = defined.get(&symbol) {
            let definition = unit[definition].clone();
            let function = &mut unit[id];
            (function.name, function.signature) = (definition.name, definition.signature);
            (function.body, function.unsupported) = (definition.body, definition.unsupported);
            function.linkage.private_to = definition.linkage.private_to;
        } else {
            unit[id].name = symbol;
        }
    }
}
