//! What a run gets through the C library: streams, arguments, the environment and the time.
//!
//! The models in `frontend/typing/library` draw inputs from named sources. For each source, this has
//! the part of a harness that draws them in the same order, and a way to show them to a person.

use itertools::Itertools;

use super::trace::{Draw, literal};
use crate::algebra::Rational;
use crate::program::{Program, Type};

/// How many draws of one source a person is shown.
const MOST_SHOWN: usize = 150;

/// The parts of a harness, each with the sources that need it.
const PARTS: [(&[&str], &str); 13] = [
    (&["stream", "fopen"], include_str!("stream.c")),
    (&["fopen"], include_str!("fopen.c")),
    (&["argv", "getenv"], include_str!("string.c")),
    (&["getenv"], include_str!("getenv.c")),
    (&["open"], include_str!("open.c")),
    (&["read"], include_str!("read.c")),
    (&["isatty"], include_str!("isatty.c")),
    (&["time"], "long time(long *to) { long now = next_input(); return to ? *to = now : now; }\n"),
    (
        &["gettimeofday"],
        "int gettimeofday(long *to, void *zone) { to[0] = next_input(), to[1] = next_input(); return 0; }\n",
    ),
    (
        &["clock_gettime"],
        "int clock_gettime(int clock, long *to) { to[0] = next_input(), to[1] = next_input(); return 0; }\n",
    ),
    (&["clock"], "long clock(void) { return next_input(); }\n"),
    (&["random"], "long random(void) { return next_input(); }\n"),
    (
        &["getpid"],
        "int getpid(void) { static int id; return id ? id : (id = next_input() + 1); }\n",
    ),
];

fn draws_from(program: &Program, source: &str) -> bool {
    program.inputs.iter().any(|input| input.origin.library_source() == Some(source))
}

/// As [`draws_from`], where `argv[1]` counts as `argv`.
fn needs(program: &Program, source: &str) -> bool {
    let sources = program.inputs.iter().filter_map(|input| input.origin.library_source());
    sources.map(without_index).contains(&source)
}

fn without_index(source: &str) -> &str {
    source.split_once('[').map_or(source, |(array, _)| array)
}

/// The definitions that a harness needs for the program's sources of input. They call `next_input`.
pub fn harness_parts(program: &Program) -> Vec<String> {
    let needed = PARTS.iter().filter(|(sources, _)| sources.iter().any(|it| needs(program, it)));
    needed.map(|(_, text)| text.to_string()).collect()
}

/// Runs `main` with this `argc`. The arguments that it does not read are empty.
pub fn main_call(program: &Program, count: &Rational) -> String {
    let arguments = match draws_from(program, "argv") {
        true => format!(
            "static char **arguments;
  arguments = __builtin_calloc({count} + 1ULL, sizeof *arguments);
  for (int index = 0; index < {count}; index++) arguments[index] = next_string();"
        ),
        false => {
            let used = (0..4).filter(|index| draws_from(program, &format!("argv[{index}]")));
            let set =
                |index| format!("\n  arguments[{index}] = {count} > {index} ? next_string() : 0;");
            format!(
                "static char *arguments[] = {{ [0 ... 1023] = \"\" }};{}",
                used.map(set).format("")
            )
        }
    };
    format!(
        "int main(int, char **, char **);
__attribute__((constructor)) static void run_main(void) {{
  static char *environment[] = {{ 0 }};
  {arguments}
  __builtin_exit(main({count}, arguments, environment));
}}
"
    )
}

/// Whether [`describe`] is how to show the draws from a source.
pub fn is_text(source: &str) -> bool {
    ["stream", "argv", "getenv"].contains(&without_index(source))
}

/// All the draws from a source, as strings of C.
pub fn describe(source: &str, draws: impl Iterator<Item = Draw>) -> String {
    let mut values = draws.map(|(_, value)| i128::try_from(value.floor()).unwrap_or_default());
    let mut shown = values.by_ref().take(MOST_SHOWN);
    let mut parts = Vec::new();
    while let Some(first) = shown.next() {
        parts.push(match source {
            "stream" => stream(first, &mut shown),
            "getenv" if first == 0 => "unset".into(),
            "getenv" => string(shown.next().unwrap_or_default(), &mut shown),
            _ => string(first, &mut shown),
        });
    }
    parts.extend(values.next().map(|_| "...".into()));
    parts.join(", ")
}

fn quoted(bytes: &[u8]) -> String {
    let escaped = |&byte: &u8| match byte.escape_ascii().to_string() {
        // Unlike a hexadecimal escape, an octal one ends after three digits.
        text if text.starts_with("\\x") => format!("\\{byte:03o}"),
        text => text,
    };
    format!("\"{}\"", bytes.iter().map(escaped).format(""))
}

/// As `string.c`.
fn string(length: i128, rest: &mut impl Iterator<Item = i128>) -> String {
    let bytes = rest.take(length as usize).map(|byte| if byte == 0 { b'_' } else { byte as u8 });
    quoted(&bytes.collect_vec())
}

/// As `stream.c`, up to the next end of a stream.
fn stream(first: i128, rest: &mut impl Iterator<Item = i128>) -> String {
    let (mut text, mut is_after_number) = (Vec::new(), false);
    let mut codes = [first].into_iter().chain(rest);
    while let Some(mut code) = codes.next() {
        if std::mem::take(&mut is_after_number) {
            let is_digit = |letter| u8::try_from(letter).is_ok_and(|byte| byte.is_ascii_digit());
            code = if code < 767 || is_digit(code - 768) { b'\n'.into() } else { code - 768 };
        }
        match code {
            -1 | 256 => return format!("{} and the end", quoted(&text)),
            -256..256 => text.push(code as u8),
            _ => {
                let ty = if code > 0 { Type::Integer } else { Type::Double };
                let number = codes.next().map(|it| literal(&it.into(), ty)).unwrap_or_default();
                is_after_number = number.ends_with(|last: char| last.is_ascii_digit());
                text.extend(number.bytes());
            }
        }
    }
    quoted(&text)
}
