//! `harness.c`: the functions that a program lacks, written so that it runs into its bug.
//!
//! All input functions read one sequence, which a coroutine produces. Repetitions in the sequence
//! are loops in the coroutine, so the file does not grow with the depth of the bug.

use itertools::Itertools;

use super::c::{self, Code, Writer};
use super::{Subject, environment, library};
use crate::algebra::{Integer, Rational, divide_euclid, power_of_two};
use crate::certificate::Script;
use crate::logic::Term;
use crate::program::{
    DataModel, End, External, Hazard, IntegerType, Origin, Quantity, Subproperty, Type,
};

/// No machine gets through 2^this turns, so a longer loop can be cut off there.
const MOST_TURNS_LOG: usize = 56;
/// More constants in a row than this go into a table, which compiles much faster.
const MOST_STATEMENTS: usize = 8;

/// What the harness supplies.
pub struct Supply<'a> {
    pub script: &'a [Script],
    /// The result of every call after the script.
    pub rest: Term,
    /// The arguments of the entry function.
    pub parameters: &'a [(Type, Rational)],
    /// How the run ends, if that is known.
    pub end: Option<&'a End>,
    pub caveats: &'a [String],
}

struct Coroutine {
    writer: Writer,
    /// Of the type that holds the sequence's values.
    bits: u8,
    lines: Vec<String>,
    /// How many places to resume at, or counters, have been numbered.
    numbered: usize,
}

/// Whether no term of the script is beyond C's integers.
pub fn can_supply(subject: &Subject, script: &[Script]) -> bool {
    Coroutine::of(subject, script).is_some()
}

/// `None` for a script that it cannot supply.
pub fn harness(subject: &Subject, supply: &Supply) -> Option<String> {
    let program = subject.program;
    let coroutine = Coroutine::of(subject, supply.script)?;
    let mut parts = vec![introduction(subject, supply)];
    let ty = c::type_name(IntegerType { bits: coroutine.bits, signed: false });
    parts.push(format!("typedef {ty} bits;\n"));
    let supplied = library::harness_parts(program);
    if !supplied.is_empty() || program.externals.iter().any(|external| is_input(subject, external))
    {
        parts.push(coroutine.function(supply.rest)?);
    }
    parts.extend(supplied);
    parts.extend(environment::support(subject));
    parts.extend(program.externals.iter().map(|external| definition(subject, external)));
    if subject.entry != "main" {
        let values = supply.parameters.iter().map(|(_, it)| constant(&it.floor(), coroutine.bits));
        parts.push(environment::entry_call(subject, &values.collect_vec()));
    } else if let Some((_, count)) = supply.parameters.first() {
        parts.push(library::main_call(program, count));
    }
    Some(parts.join("\n"))
}

/// The flags with which gcc makes a run that ends so stop with a message.
fn sanitizers(end: Option<&End>) -> &'static str {
    match end {
        Some(End::Undefined(Hazard::SignedOverflow, _)) => {
            " -fsanitize=undefined -fno-sanitize-recover"
        }
        Some(End::Undefined(Hazard::FloatConversion, _)) => {
            " -fsanitize=float-cast-overflow -fno-sanitize-recover"
        }
        // AddressSanitizer does not see an index that stays within the object, and UBSan would
        // speak first of all the other errors.
        Some(End::Memory(error)) if !error.quantities.contains_key(&Quantity::Index) => {
            " -g -fsanitize=address"
        }
        Some(End::Memory(_)) => " -g -fsanitize=address,bounds-strict -fno-sanitize-recover",
        Some(End::Undefined(..)) => " -g -fsanitize=address,undefined -fno-sanitize-recover",
        _ => "",
    }
}

fn introduction(subject: &Subject, Supply { end, caveats, .. }: &Supply) -> String {
    // Left to itself, a 32-bit gcc computes with the x87's 80 bits, and so rounds differently.
    let width = match subject.data_model {
        DataModel::Ilp32 => " -m32 -msse2 -mfpmath=sse",
        DataModel::Lp64 => "",
    };
    let sanitiser = match sanitizers(*end) {
        "" if environment::needs_address_sanitizer(subject) => " -fsanitize=address",
        flags => flags,
    };
    let notes = caveats.iter().map(|caveat| {
        format!(" * Note: {}.\n", super::text::printable(caveat).replace("*/", "* /"))
    });
    format!(
        "/* Written by farreach. This drives the program into its bug:\n \
         *     gcc{width}{sanitiser} FILE harness.c && ./a.out\n{} */\n",
        notes.format("")
    )
}

impl Coroutine {
    fn of(subject: &Subject, script: &[Script]) -> Option<Coroutine> {
        let widths = subject.program.inputs.iter().filter_map(|input| input.ty.representation());
        let bits = widths.map(|ty| ty.bits.next_power_of_two()).fold(64, u8::max);
        let writer = Writer { symbols: Default::default(), data_model: subject.data_model };
        let mut coroutine = Coroutine { writer, bits, lines: Vec::new(), numbered: 0 };
        coroutine.items(script, 2)?;
        Some(coroutine)
    }

    fn function(&self, rest: Term) -> Option<String> {
        let (body, rest) = (self.lines.concat(), self.value(rest)?);
        Some(format!(
            "/* Returns a value, and goes on from here at the next call. */
#define GIVE(place, value) do {{ resume = place; return value; case place:; }} while (0)

static bits next_input(void) {{
  static int resume;
  switch (resume) {{
  case 0:;
{body}    resume = -1;
  }}
  return {rest};
}}
"
        ))
    }

    fn items(&mut self, items: &[Script], depth: usize) -> Option<()> {
        let constant = |item: &Script| match item {
            Script::Value(value) => value.as_integer(),
            Script::Repeat { .. } => None,
        };
        for chunk in items.chunk_by(|a, b| constant(a).is_some() && constant(b).is_some()) {
            if chunk.len() > MOST_STATEMENTS {
                self.table(&chunk.iter().filter_map(constant).collect_vec(), depth);
                continue;
            }
            for item in chunk {
                match item {
                    Script::Value(value) => self.give(&self.value(*value)?, depth),
                    Script::Repeat { index, times, body } if gives_values(body) => {
                        self.repeat(*index, *times, body, depth)?;
                    }
                    Script::Repeat { .. } => {}
                }
            }
        }
        Some(())
    }

    fn repeat(&mut self, index: Term, times: Term, body: &[Script], depth: usize) -> Option<()> {
        let most = power_of_two(MOST_TURNS_LOG);
        let times = times.as_integer().map_or(times, |times| Term::number(times.min(most.clone())));
        let times = self.writer.number(times)?;
        let text = self.open_loop(&times.text, depth);
        let magnitude = times.magnitude.min(most);
        let counter = Code { text, ty: c::LONG_LONG, magnitude, is_non_negative: true };
        let outer = self.writer.symbols.insert(index, counter);
        self.items(body, depth + 1)?;
        self.writer.symbols.extend(outer.map(|outer| (index, outer)));
        self.line("}", depth);
        Some(())
    }

    fn table(&mut self, values: &[Integer], depth: usize) {
        let counter = self.open_loop(&values.len().to_string(), depth);
        self.line("static const bits values[] = {", depth + 1);
        for row in values.chunks(MOST_STATEMENTS) {
            let row = row.iter().map(|value| constant(value, self.bits)).join(", ");
            self.line(&format!("{row},"), depth + 2);
        }
        self.line("};", depth + 1);
        self.give(&format!("values[{counter}]"), depth + 1);
        self.line("}", depth);
    }

    /// Gives the name of the loop's counter.
    fn open_loop(&mut self, times: &str, depth: usize) -> String {
        self.numbered += 1;
        let counter = format!("turn{}", self.numbered);
        self.line(&format!("static long long {counter};"), depth);
        self.line(&format!("for ({counter} = 0; {counter} < {times}; {counter}++) {{"), depth);
        counter
    }

    fn give(&mut self, value: &str, depth: usize) {
        self.numbered += 1;
        self.line(&format!("GIVE({}, {value});", self.numbered), depth);
    }

    fn line(&mut self, text: &str, depth: usize) {
        self.lines.push(format!("{}{text}\n", "  ".repeat(depth)));
    }

    fn value(&self, value: Term) -> Option<String> {
        if let Some(value) = value.as_integer() {
            return Some(constant(&value, self.bits));
        }
        let exact = self.writer.number(value).map(|code| code.text);
        exact.or_else(|| self.writer.wrapped(value, 64).filter(|_| self.bits == 64))
    }
}

fn gives_values(items: &[Script]) -> bool {
    items.iter().any(|item| match item {
        Script::Value(_) => true,
        Script::Repeat { body, .. } => gives_values(body),
    })
}

/// A constant with the same low bits.
fn constant(value: &Integer, bits: u8) -> String {
    if i32::try_from(value).is_ok_and(|small| small != i32::MIN) {
        return value.to_string();
    }
    let unsigned = divide_euclid(value, &power_of_two(bits.into())).1;
    match divide_euclid(&unsigned, &power_of_two(64)) {
        (high, low) if high.is_zero() => format!("{low}ULL"),
        (high, low) => format!("((unsigned __int128) {high}ULL << 64 | {low}ULL)"),
    }
}

fn is_input(subject: &Subject, external: &External) -> bool {
    let origin = Origin::Call(external.name.clone());
    subject.program.inputs.iter().any(|input| input.origin == origin)
}

fn definition(subject: &Subject, external: &External) -> String {
    if let Some(text) = environment::definition(subject, external, is_input(subject, external)) {
        return text;
    }
    let External { name, result, .. } = external;
    let body = match (name.as_str(), result.as_str()) {
        // Under another property, the run goes on after `reach_error`.
        (
            "reach_error" | "__VERIFIER_error" | "klee_abort" | "klee_assert_fail"
            | "klee_report_error" | "__assert_func",
            _,
        ) if name != "reach_error" || subject.question.asks(Subproperty::UnreachCall) => {
            let declaration = "int dprintf(int, const char *, ...);";
            format!("{declaration} dprintf(2, \"{name} was called\\n\"); __builtin_abort();")
        }
        (_, "void") => String::new(),
        _ if !is_input(subject, external) => "return 0;".into(),
        (_, "float") => format!("return {};", from_bits("float", "next_input()")),
        (_, "double" | "long double") => format!("return {};", from_bits("double", "next_input()")),
        // Any pointer that is not null will do, so long as it can be read and written.
        _ if result.ends_with('*') => {
            "static char some[4096]; return next_input() ? some : 0;".into()
        }
        _ => "return next_input();".into(),
    };
    format!("{result} {name}() {{ {body} }}\n")
}

fn from_bits(float: &str, bits: &str) -> String {
    format!("(union {{ unsigned long long bits; {float} value; }}) {{ {bits} }}.value")
}
