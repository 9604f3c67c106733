//! The parts of `harness.c` that stand in for other verifiers' functions, fill objects with inputs,
//! and call an entry function.

use itertools::Itertools;

use super::{Subject, c};
use crate::program::{Contents, External, Fill, Parameter, Part, PartKind, Primitive, Type};

/// Stores the low bits of a value. Offsets are in bits.
const PUT: &str = "\
static void put(void *object, long long offset, int width, bits value) {
  for (; width--; offset++, value >>= 1) {
    unsigned char *byte = (unsigned char *) object + offset / 8;
    *byte = (*byte & ~(1 << offset % 8)) | (value & 1) << offset % 8;
  }
}
static char somewhere[4096];
";

/// AddressSanitizer knows the objects.
const LOCATE: &str = "\
void *__asan_region_is_poisoned(void *, __SIZE_TYPE__);
const char *__asan_locate_address(void *, char *, __SIZE_TYPE__, char **, __SIZE_TYPE__ *);
static struct object { const char *kind; char *start; __SIZE_TYPE__ size; } locate(void *pointer) {
  struct object object = { \"\" };
  if (pointer) object.kind = __asan_locate_address(pointer, 0, 0, &object.start, &object.size);
  return object;
}
";

pub fn needs_address_sanitizer(subject: &Subject) -> bool {
    use Primitive::*;
    let mut primitives = subject.program.externals.iter().filter_map(|external| external.primitive);
    primitives.any(|it| {
        matches!(it, IsReadable | IsWritable | IsSameObject | IsAllocated | Object | Offset | Size)
    })
}

/// The C helpers that the definitions of this module need.
pub fn support(subject: &Subject) -> impl Iterator<Item = String> {
    let environment = &subject.program.environment;
    let is_composite =
        |it: &Parameter| !matches!(it, Parameter::Number(_) | Parameter::UnusedPointer);
    let puts = !environment.fills.is_empty() || environment.parameters.iter().any(is_composite);
    let needed = [(puts, PUT), (needs_address_sanitizer(subject), LOCATE)];
    needed.into_iter().filter(|(is_needed, _)| *is_needed).map(|(_, text)| text.into())
}

/// `None` for a function that only has to return an input. `takes_inputs` says whether a run can
/// call it for one.
pub fn definition(subject: &Subject, external: &External, takes_inputs: bool) -> Option<String> {
    let External { name, result, primitive } = external;
    let fills = subject.program.environment.fills.iter().filter(|fill| fill.function == *name);
    let (parameters, body) = match primitive {
        Some(Primitive::Assert) => (
            "int holds",
            format!(
                "int dprintf(int, const char *, ...); \
                 if (!holds) dprintf(2, \"{name} failed\\n\"), __builtin_abort();"
            ),
        ),
        Some(Primitive::FillBytes) if takes_inputs => return Some(filler(name, fills)),
        Some(Primitive::IsReadable | Primitive::IsWritable) => (
            "void *pointer, __SIZE_TYPE__ size",
            "return pointer && !__asan_region_is_poisoned(pointer, size);".into(),
        ),
        Some(Primitive::IsSameObject) => {
            ("void *left, void *right", "return locate(left).start == locate(right).start;".into())
        }
        Some(Primitive::IsAllocated) => {
            ("void *pointer", "return *locate(pointer).kind == 'h';".into())
        }
        Some(Primitive::Object) => ("void *pointer", "return (long) locate(pointer).start;".into()),
        Some(Primitive::Offset) => {
            ("char *pointer", "return pointer - locate(pointer).start;".into())
        }
        Some(Primitive::Size) => ("void *pointer", "return locate(pointer).size;".into()),
        _ => {
            let contents = &fills.take(1).last().filter(|_| takes_inputs)?.contents;
            let (ty, code) = (record(contents), fill(&contents.parts, "next_input()", 1));
            return Some(format!(
                "typedef {ty} {name}_result;\n{name}_result {name}() {{\n  \
                 {name}_result result, *object = &result;\n{code}  return result;\n}}\n"
            ));
        }
    };
    Some(format!("{result} {name}({parameters}) {{ {body} }}\n"))
}

/// A function such as `klee_make_symbolic`, which tells its calls apart by their arguments.
fn filler<'a>(function: &str, fills: impl Iterator<Item = &'a Fill>) -> String {
    let case = |Fill { name, contents, .. }: &Fill| {
        let is_named = name.iter().map(|name| {
            let escaped = |byte: u8| match byte.is_ascii_alphanumeric() || b"_ .".contains(&byte) {
                true => char::from(byte).to_string(),
                false => format!("\\{byte:03o}"),
            };
            format!(" && !__builtin_strcmp(name, \"{}\")", name.bytes().map(escaped).join(""))
        });
        let (bytes, code) = (contents.bytes, fill(&contents.parts, "next_input()", 2));
        format!("  if (size == {bytes}{}) {{\n{code}    return;\n  }}\n", is_named.format(""))
    };
    let cases = fills.sorted_by_key(|fill| fill.name.is_none()).map(case).join("");
    format!(
        "void {function}(char *object, __SIZE_TYPE__ size, const char *name) {{\n{cases}  \
         while (size--) *object++ = next_input();\n}}\n"
    )
}

/// A struct that is passed as the program's is.
fn record(Contents { bytes, registers, .. }: &Contents) -> String {
    let member = |(index, &is_floating): (usize, &bool)| {
        format!("{} word{index}; ", if is_floating { "double" } else { "long" })
    };
    match registers {
        Some(registers) => {
            format!("struct {{ {}}}", registers.iter().enumerate().map(member).join(""))
        }
        None => format!("struct {{ char bytes[{bytes}]; }}"),
    }
}

/// Statements that fill `object`. Each evaluation of `next` gives an input.
fn fill(parts: &[Part], next: &str, depth: usize) -> String {
    fill_from("", parts, next, depth)
}

fn fill_from(start: &str, parts: &[Part], next: &str, depth: usize) -> String {
    let indent = "  ".repeat(depth);
    let statement = |Part { offset, size, kind, .. }: &Part| match kind {
        PartKind::Number(_) => format!("{indent}put(object, {start}{offset}, {size}, {next});\n"),
        PartKind::Pointer => {
            format!(
                "{indent}put(object, {start}{offset}, {size}, {next} ? (long) somewhere : 0);\n"
            )
        }
        PartKind::Repeated(count, inner) => {
            let (turn, start) =
                (format!("i{depth}"), format!("{start}{offset} + i{depth} * {size} + "));
            let body = fill_from(&start, inner, next, depth + 1);
            format!(
                "{indent}for (long long {turn} = 0; {turn} < {count}; {turn}++) {{\n{body}{indent}}}\n"
            )
        }
    };
    parts.iter().map(statement).join("")
}

/// Runs the entry function before `main`, which the program may or may not have. `values` are the
/// inputs of its parameters, as C.
pub fn entry_call(subject: &Subject, values: &[String]) -> String {
    const NEXT: &str = "*value++";
    let (entry, parameters) = (subject.entry, &subject.program.environment.parameters);
    let argument = |(index, parameter): (usize, &Parameter)| {
        let name = format!("argument{index}");
        let (ty, code) = match parameter {
            Parameter::Number(ty) => {
                let c_type = match ty {
                    Type::Float => "float",
                    Type::Double => "double",
                    _ => ty.representation().map_or("int", c::type_name),
                };
                (c_type.into(), format!("  __builtin_memcpy(&{name}, value++, sizeof {name});\n"))
            }
            Parameter::UnusedPointer => ("void *".into(), String::new()),
            Parameter::OpaquePointer => {
                ("void *".into(), format!("  if ({NEXT}) {name} = somewhere;\n"))
            }
            Parameter::Pointer { target, is_array } => {
                let count = if *is_array { format!("{NEXT} + 1") } else { "1".into() };
                let (bytes, code) = (target.bytes, fill(&target.parts, NEXT, 2));
                let block = format!("void *object = {name} = __builtin_calloc({count}, {bytes});");
                ("void *".into(), format!("  if ({NEXT}) {{\n    {block}\n{code}  }}\n"))
            }
            Parameter::Record(contents) => {
                let code = fill(&contents.parts, NEXT, 2);
                (record(contents), format!("  {{\n    void *object = &{name};\n{code}  }}\n"))
            }
        };
        (format!("static {ty} {name};\n"), code, name)
    };
    let (variables, code, names): (String, String, Vec<_>) =
        parameters.iter().enumerate().map(argument).multiunzip();
    let types = names.iter().map(|name| format!("__typeof__({name})")).join(", ");
    let (values, names) =
        (values.iter().map(|value| format!("{value}, ")).join(""), names.join(", "));
    // The caller of a function that returns a large struct passes the place for it.
    let result = subject.program.environment.result.as_ref().map_or("void".into(), record);
    format!(
        "{variables}{result} {entry}({types});
__attribute__((weak)) int main(void) {{ return 0; }}
__attribute__((constructor)) static void run_entry(void) {{
  static const bits values[] = {{ {values}0 }}, *value = values;
{code}  {entry}({names});
  __builtin_exit(0);
}}
"
    )
}
