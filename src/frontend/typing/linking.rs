//! Does what the linker would: follows `asm` labels, and supplies the C library's functions.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Checker, Result, Symbol, library};
use crate::frontend::Options;
use crate::frontend::source::{Problem, Source, original_word};
use crate::frontend::tree::{CType, Duration, FunctionId, Unit};

/// `files` is the number of files that the unit was made from.
pub fn link(mut unit: Unit, files: usize, options: &Options) -> Result<Unit> {
    refuse_shared_symbols(&mut unit);
    follow_labels(&mut unit, files);
    note_replacements(&mut unit);
    library::link(unit, options)
}

/// gcc turns some calls into calls of other functions, such as `printf("x")` into `putchar('x')`. That
/// matters if the program defines those.
fn note_replacements(unit: &mut Unit) {
    for id in
        unit.function_ids().filter(|&id| unit[id].is_used && unit[id].body.is_none()).collect_vec()
    {
        let (name, plain) = (&unit[id].name, unit[id].library_name());
        let is_own = |name: &&&str| unit.definition(name).is_some();
        let replacements: &[&str] = match plain {
            "printf" | "vprintf" => &["putchar", "puts"],
            "fprintf" | "vfprintf" | "fputs" => &["fputc", "fputs", "fwrite"],
            _ => &[],
        };
        if let Some(own) = replacements.iter().find(is_own) {
            unit[id].unsupported =
                Some(format!("`{name}`, which gcc may turn into the program's own `{own}`"));
        } else if name != plain && unit.definition(plain).is_some() {
            unit.assumptions.push(format!("`{name}` does not call the program's own `{plain}`."));
        }
    }
}

/// Without the macro of <ctype.h>, gcc puts its own `isdigit` in the place of glibc's.
pub fn prefer_built_ins(unit: &mut Unit, source: &Source) {
    for function in &mut unit.functions {
        if function.name == "isdigit"
            && !source.dialect().disables_built_in("isdigit")
            && function.body.is_none()
            && function.linkage.symbol.is_none()
            && !source.is_in_system_header(function.position)
        {
            function.name = "__builtin_isdigit".into();
        }
    }
}

/// What has the name of a declaration that could not be read may be what that declares.
pub fn refuse_unreadable(unit: &mut Unit, causes: &FxHashMap<String, String>) {
    for function in &mut unit.functions {
        if let Some(cause) = causes.get(&function.name) {
            function.unsupported = Some(format!("{cause}, in `{}`", function.name));
        }
    }
    for variable in
        unit.declarations.iter_mut().filter(|it| !matches!(it.duration, Duration::Automatic))
    {
        if let Some(cause) = causes.get(&variable.name) {
            variable.ty = CType::Opaque(cause.clone().into());
        }
    }
}

/// Gives back the characters that the parser does not take in a name.
pub fn restore_names(unit: &mut Unit) {
    let variables = unit.declarations.iter_mut().map(|variable| &mut variable.name);
    for name in variables.chain(unit.functions.iter_mut().map(|function| &mut function.name)) {
        *name = original_word(name);
    }
}

impl Checker<'_> {
    /// An alias is a second definition with the same body and the same address.
    pub(super) fn follow_aliases(&mut self) -> Result<()> {
        for (id, target) in std::mem::take(&mut self.aliases) {
            let target = match self.linked.get(&target) {
                Some(&Symbol::Function(target)) => Some(self.unit[target].clone()),
                _ => None,
            };
            let alias = &mut self.unit[id];
            let target = target.filter(|it| it.linkage.is_defined && alias.name != "reach_error");
            let target =
                target.ok_or_else(|| Problem::unsupported(alias.position, "this `alias`"))?;
            (alias.name, alias.signature) = (target.name, target.signature);
            (alias.body, alias.unsupported) = (target.body, target.unsupported);
            (alias.linkage.is_defined, alias.linkage.private_to) =
                (true, target.linkage.private_to);
        }
        Ok(())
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
