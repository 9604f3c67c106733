//! The C library, as models in C that are verified as if the program had defined them.
//!
//! Each file is for one header, or for one family of functions. Only the definitions that a program
//! needs are parsed. A `static` one is for other models, or for lowering to call.

mod catalogue;

use catalogue::Selection;

use super::{Checker, Qualified, Result, Symbol};
use crate::frontend::source::Source;
use crate::frontend::tree::{
    CType, DeclarationId, Duration, Function, FunctionId, Integer, Rank, Unit,
};
use crate::frontend::{Options, Shape};
use crate::program::{Arithmetic, DataModel, Position};

/// The models of the first release. A run stopped at any other function, so certificates of that
/// release name nothing in another model.
const FIRST_RELEASE: &str = "
    abs labs llabs strlen strnlen strcpy strncpy strcat strncat strdup strcmp strncmp memcmp memchr
    strchr strrchr strstr strspn strcspn isupper islower isalpha isdigit isalnum isspace isprint
    ispunct isxdigit tolower toupper trunc floor ceil fmin fmax round isnan nan nanf __builtin_expect
    __builtin_isdigit __builtin_isinf_sign __builtin_isfinite __builtin_bswap16 __builtin_bswap32
    __builtin_bswap64 __builtin_popcount __builtin_popcountl __builtin_popcountll __builtin_ctz
    __builtin_clz";

/// The files whose models do not rely on the widths of integers.
const FOR_IDEAL_NUMBERS: [&str; 6] = ["builtins", "ctype", "errno", "math", "stdlib", "string"];

/// Until a program reads a stream or `errno`, a stream is just some pointer, which costs less.
const FOR_STREAMS: [&str; 5] = ["fopen", "fclose", "stdin", "stdout", "stderr"];

/// Gives bodies to the functions that the program leaves to the C library.
pub fn link(mut unit: Unit, options: &Options) -> Result<Unit> {
    let is_available = |name: &&str| match catalogue::find(name) {
        _ if options.shape != Shape::Current => is_of_first_release(name),
        Some(found) if options.arithmetic == Arithmetic::Ideal => {
            FOR_IDEAL_NUMBERS.contains(&found.file)
        }
        found => found.is_some(),
    };
    let undefined = |&id: &FunctionId| unit[id].is_used && unit[id].body.is_none();
    let undefined: Vec<FunctionId> = unit.function_ids().filter(undefined).collect();
    let model =
        |&id: &FunctionId| Some((id, model_name(&unit[id]).filter(is_available)?.to_owned()));
    let mut functions: Vec<(FunctionId, String)> = undefined.iter().filter_map(model).collect();
    let mut variables = undefined_variables(&unit);
    variables.retain(|(_, name)| is_available(&name.as_str()));
    let mut helpers: Vec<&str> = undefined.iter().flat_map(|&id| helpers(&unit, id)).collect();
    if uses_arguments(&unit, options) {
        helpers.extend(["any_arguments", "some_arguments"]);
    }
    helpers.extend(undefined.iter().filter_map(|&id| check_of_output(&unit, id)));
    helpers.retain(is_available);

    let mut selection = Selection::default();
    let names =
        functions.iter().map(|(_, name)| name).chain(variables.iter().map(|(_, name)| name));
    let (optional, needed): (Vec<&str>, Vec<&str>) =
        names.map(String::as_str).partition(|name| FOR_STREAMS.contains(name));
    needed.iter().chain(&helpers).for_each(|name| selection.add(name));
    if selection.has("stream") || selection.has("errno") {
        optional.iter().for_each(|name| selection.add(name));
    }
    if selection.text.is_empty() {
        return Ok(unit);
    }
    functions.retain(|(_, name)| selection.has(name));
    variables.retain(|(_, name)| selection.has(name));

    unit.has_later_models =
        !helpers.is_empty() || functions.iter().any(|(_, it)| !is_of_first_release(it));

    refuse_redefinitions(&mut unit, &selection, &variables);
    let mut symbols = Vec::new();
    for (id, name) in variables {
        // The models declare each pointer that a program can name as `void *`.
        if unit[id].ty.is_pointer() {
            unit[id].ty = CType::Void.pointer();
        }
        symbols.push((name, Symbol::Variable(id)));
    }
    let defined = define(&mut unit, &selection, symbols, options.data_model)?;
    let named = |unit: &Unit, name: &str| defined.iter().copied().find(|&id| unit[id].name == name);
    for (id, name) in functions {
        let Some(model) = named(&unit, &name).map(|model| unit[model].clone()) else { continue };
        (unit[id].signature, unit[id].body) = (model.signature, model.body);
    }
    unit.models =
        helpers.into_iter().filter_map(|name| Some((name, named(&unit, name)?))).collect();
    Ok(unit)
}

/// glibc would use a program's own `optind`, where the models have theirs.
fn refuse_redefinitions(
    unit: &mut Unit,
    selection: &Selection,
    shared: &[(DeclarationId, String)],
) {
    for (index, variable) in unit.declarations.iter_mut().enumerate() {
        if !matches!(variable.duration, Duration::Automatic)
            && selection.has(&variable.name)
            && catalogue::find(&variable.name).is_some_and(|it| it.is_public() && !it.is_function)
            && shared.iter().all(|(id, _)| id.0 != index)
        {
            variable.ty = CType::opaque("a variable that the C library also defines");
        }
    }
}

fn is_of_first_release(name: &str) -> bool {
    FIRST_RELEASE.split_whitespace().any(|it| it == name)
}

/// Checks the models with some names bound beforehand, and gives the functions among them.
fn define(
    unit: &mut Unit,
    selection: &Selection,
    symbols: Vec<(String, Symbol)>,
    model: DataModel,
) -> Result<Vec<FunctionId>> {
    let (source, first) = (Source::built_in(&selection.text)?, unit.functions.len());
    let declarations = unit.declarations.len();
    let mut checker = Checker::new(&source, model, std::mem::take(unit));
    checker.linked.extend(symbols.iter().cloned());
    checker.file_scope.symbols.extend(symbols.iter().cloned());
    let checked = checker.translation_unit();
    *unit = checker.unit;
    // They stand on no line of the program.
    let given = symbols
        .iter()
        .filter_map(|(_, it)| if let Symbol::Variable(id) = it { Some(id.0) } else { None });
    for id in given.chain(declarations..unit.declarations.len()) {
        unit.declarations[id].position = Position::default();
    }
    checked.map(|()| unit.function_ids().skip(first).collect())
}

fn model_name(function: &Function) -> Option<&str> {
    let is_model =
        |name: &&str| catalogue::find(name).is_some_and(|it| it.is_function && it.is_public());
    [&function.name, function.library_name()].into_iter().find(is_model)
}

fn undefined_variables(unit: &Unit) -> Vec<(DeclarationId, String)> {
    let modelled = |id: DeclarationId| {
        let variable = &unit[id];
        let is_undefined = variable.is_used && matches!(variable.duration, Duration::External);
        let model = is_undefined.then(|| catalogue::find(&variable.name))??;
        let fits = if model.prefix == "int " {
            variable.ty == CType::INT
        } else {
            variable.ty.is_pointer()
        };
        (model.is_public() && !model.is_function && fits).then(|| (id, variable.name.clone()))
    };
    (0..unit.declarations.len()).map(DeclarationId).filter_map(modelled).collect()
}

/// The models that lowering turns a call of the function into.
fn helpers(unit: &Unit, id: FunctionId) -> Vec<&'static str> {
    let is_result_used = unit.results_used.contains(&id);
    match unit[id].library_name() {
        "__errno_location" => vec!["set_errno"],
        "atexit" => vec!["run_exit_handlers", "refuse_exit_handlers"],
        "getenv" | "secure_getenv" => vec!["environment_variable"],
        "puts" if is_result_used => vec!["length_of_line"],
        name if name.ends_with("scanf") => catalogue::names("scanf", "scan_"),
        "asprintf" | "vasprintf" | "sprintf" | "snprintf" | "vsprintf" | "vsnprintf" => {
            catalogue::names("printf", "format_")
        }
        name if name.ends_with("printf") && is_result_used => catalogue::names("printf", "format_"),
        _ => Vec::new(),
    }
}

/// The model that stops a run where output would fail, if the program could see that.
fn check_of_output(unit: &Unit, id: FunctionId) -> Option<&'static str> {
    let (model, _) = unit[id].output().filter(|_| unit.results_used.contains(&id))?;
    let opens_files =
        unit.functions.iter().any(|it| it.is_used && it.name == "fopen" && it.body.is_none());
    let names_input = unit.declarations.iter().any(|it| it.is_used && it.name == "stdin");
    (model != "require_output" || opens_files || names_input).then_some(model)
}

/// Whether runs start at `main`, and it uses `argv`.
fn uses_arguments(unit: &Unit, options: &Options) -> bool {
    let main = (options.entry == "main").then(|| unit.definition("main")).flatten();
    main.and_then(|main| unit[main].body.as_ref()).is_some_and(|body| match body.parameters[..] {
        [count, array, ..] => {
            unit[count].ty == CType::INT && unit[array].ty.is_pointer() && unit[array].is_used
        }
        _ => false,
    })
}

/// The result type of a function that gcc knows without a declaration, if that is a number.
pub fn built_in_result(name: &str, model: DataModel) -> Option<CType> {
    let plain = name.strip_prefix("__builtin_");
    let found = catalogue::find(name).or_else(|| catalogue::find(plain?))?;
    let is_known = plain.is_some() || name.starts_with("__atomic") || found.file == "math";
    let integer = |rank, signed| CType::Integer(Integer::new(rank, signed, model));
    Some(match found.prefix.trim_end() {
        _ if !is_known || !found.is_public() => return None,
        "double" => CType::Double,
        "float" => CType::Float,
        "_Bool" => CType::BOOL,
        "long" => integer(Rank::Long, true),
        "long long" => integer(Rank::LongLong, true),
        "size_t" => CType::size_type(model),
        "unsigned short" => integer(Rank::Short, false),
        "unsigned" => integer(Rank::Int, false),
        "unsigned long long" => CType::Integer(Integer::of_width(64, false, model)),
        "void *" => CType::Void.pointer(),
        "char *" => CType::CHAR.pointer(),
        _ => return None,
    })
}

pub fn is_defined(name: &str) -> bool {
    catalogue::find(name).is_some()
}

impl Checker<'_> {
    /// A copy of a model that has no state, for these meanings of its typedefs.
    pub(super) fn instantiate(
        &mut self,
        name: &str,
        types: &[(&str, Qualified)],
    ) -> Result<FunctionId> {
        let meanings = types.iter().map(|(_, it)| (it.ty.clone(), it.qualifiers));
        let key = (name.to_owned(), meanings.collect());
        if let Some((_, id)) = self.shared.instances.iter().find(|(known, _)| *known == key) {
            return Ok(*id);
        }
        let (mut selection, mut symbols) = (Selection::default(), Vec::new());
        for (typedef, meaning) in types {
            // The parser has to know which names are types.
            selection.text += &format!("typedef __typeof__(TYPE_{typedef}) {typedef};\n");
            let holder = self.new_object(meaning.clone(), Duration::Automatic, Position::default());
            symbols.push((format!("TYPE_{typedef}"), Symbol::Variable(holder)));
        }
        selection.add(name);
        let defined = define(&mut self.unit, &selection, symbols, self.model)?;
        let id = defined.into_iter().rfind(|&id| self.unit[id].name == name).unwrap_or_default();
        self.shared.instances.push((key, id));
        Ok(id)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_model_is_valid_with_only_what_is_selected_for_it() {
        for name in
            catalogue::all().filter(|&name| catalogue::find(name).unwrap().file != "generic")
        {
            let (mut selection, mut unit) = (Selection::default(), Unit::default());
            selection.add(name);
            let defined = define(&mut unit, &selection, Vec::new(), DataModel::Ilp32);
            for id in defined.unwrap_or_else(|problem| panic!("{name}: {problem:?}")) {
                let is_declared = unit[id].signature.parameters.is_some();
                assert!(is_declared, "{name} calls {}, which is not declared", unit[id].name);
            }
        }
    }
}
