//! Tests that the models of the C library and of gcc's built-ins compute what glibc and gcc do.
//!
//! Each case is a function that mixes results into a checksum. The interpreter runs it first, on
//! random inputs. gcc's build then gets the same inputs through the parts of a harness, and has to
//! use up just those. `--nocapture` shows what was not supported.

mod generator;
mod texts;

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use itertools::Itertools;

use super::case::gcc_flag;
use super::seeds::seeds;
use crate::frontend::{self, Options};
use crate::program::interpreter::{Interpreter, Oracle, Stop};
use crate::program::{
    DataModel, End, InputId, Origin, Program, Subproperties, Subproperty, Type, Value,
};
use crate::report::library::harness_parts;

const DEFAULT_SEEDS: u64 = 600;
/// The cases in one program.
const BATCH: usize = 60;
const MOST_STEPS: u64 = 1_000_000;
/// How often a case is tried on inputs that the models drop.
const ATTEMPTS: u64 = 50;

/// Takes the number of the case and the inputs from its arguments. It prints any hint, the checksum,
/// and whether it has used up the inputs.
const DRIVER: &str = r#"
extern unsigned long long checksum;
unsigned long long strtoull(const char *, char **, int);
int dprintf(int, const char *, ...);
static char **next;
__attribute__((constructor)) static void start(int count, char **arguments) { next = arguments + 1; }
static unsigned long long next_input(void) { if (!*next) __builtin_abort(); return strtoull(*next++, 0, 10); }
int case_number(void) { return next_input(); }
unsigned long long expected_checksum(void) { dprintf(2, "%llu %d", checksum, !*next); return 0; }
void reach_error(void) {}
void hint(double result) { int *__errno_location(void); dprintf(2, "%llu %d ", (union { double real; long long bits; }){result}.bits, *__errno_location()); }
"#;

struct Inputs<'a> {
    program: &'a Program,
    case: usize,
    /// It is taken at the end of the run.
    checksum: Option<u64>,
    random: Rng,
    /// The number of the case, and then what the C library has been given.
    drawn: Vec<Value>,
    /// What glibc gave where a model leaves the result open: the bits of a float, and `errno`.
    hint: Option<[u64; 2]>,
    is_doubtful: bool,
}

impl Inputs<'_> {
    /// Mostly the bytes that formats care about, and short lengths.
    fn draw(&mut self, source: &str, ty: Type) -> Value {
        let Some(integer) = ty.representation().filter(|_| !ty.is_float()) else {
            let reals = [0.0, -1.5, 0.1, 1e300, 1e-320, f64::NEG_INFINITY, f64::NAN];
            return reals[self.random.usize(..reals.len())].to_bits().into();
        };
        let bytes = b"0117-+x, \n\n%af\0\xe9";
        let byte = Value::from(bytes[self.random.usize(..bytes.len())]);
        integer.wrap(match (source, self.random.usize(..12)) {
            // After a number, bytes are counted from 768.
            ("stream", sort @ ..7) if integer.bits == 10 => 768 + if sort == 0 { -1 } else { byte },
            ("stream", 0) => [-1, 256][self.random.usize(..2)],
            ("stream", 1..7) => byte,
            ("stream", _) => self.random.i64(..).into(),
            _ => self.random.i128(-2..9).max(if integer.signed { -2 } else { 0 }),
        })
    }
}

impl Oracle for Inputs<'_> {
    fn scalar(&mut self, id: InputId) -> Option<Value> {
        let input = &self.program[id];
        if input.label == "a result of the C library" {
            self.is_doubtful = true;
            return self.hint.map(|hint| hint[usize::from(!input.ty.is_float())].into());
        }
        let value = match (&input.origin, input.origin.library_source()) {
            (_, Some(source)) => self.draw(source, input.ty),
            (Origin::Call(name), _) if name == "case_number" => self.case as Value,
            (Origin::Call(_), _) => return self.checksum.take().map(Value::from),
            // Uninitialised memory is not zero, so that an omitted store shows.
            _ => return Some(input.ty.representation().map_or(1, |bits| bits.wrap(0x5555_5555))),
        };
        self.drawn.push(value);
        Some(value)
    }
}

#[test]
fn the_library_agrees_with_glibc() {
    let (mut agreed, mut failures, mut unsupported) = (0, Vec::new(), BTreeMap::new());
    let seeds = seeds(DEFAULT_SEEDS).collect_vec();
    for (seeds, model) in
        seeds.chunks(BATCH).zip([DataModel::Lp64, DataModel::Ilp32].into_iter().cycle())
    {
        let body = |&seed: &u64| generator::body(seed, model == DataModel::Lp64);
        let bodies = seeds.iter().map(body).collect_vec();
        let folder = tempfile::tempdir().unwrap();
        let binary = folder.path().join("cases");
        let program = build(&bodies, model, &binary);
        let mut interpreter = Interpreter::new(&program);
        for (case, (seed, body)) in seeds.iter().zip(&bodies).enumerate() {
            match compare(&program, &mut interpreter, case, *seed, &binary) {
                Ok(None) => agreed += 1,
                Ok(Some(construct)) => *unsupported.entry(construct).or_insert(0) += 1,
                Err(cause) => failures.push(format!("seed {seed}, {model:?}: {cause}\n  {body}")),
            }
        }
    }
    println!("{agreed} cases agree; unsupported: {unsupported:#?}");
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(agreed > 20 * unsupported.values().sum::<usize>(), "too few cases were compared");
}

fn source(bodies: &[String]) -> String {
    let define = |(case, body)| format!("static void test{case}(void) {{ {body} }}\n");
    let call = |case| format!("  case {case}: test{case}(); break;\n");
    format!(
        "{}{}int main(void) {{\n  switch (case_number()) {{\n{}  }}\n}}\n",
        include_str!("prelude.c"),
        bodies.iter().enumerate().map(define).join(""),
        (0..bodies.len()).map(call).join("")
    )
}

/// Has both farreach and gcc translate the cases.
fn build(bodies: &[String], model: DataModel, binary: &Path) -> Program {
    let (text, checked) = (source(bodies), Subproperties::of(&[Subproperty::UnreachCall]));
    let options = Options { data_model: model, checked, ..Options::default() };
    let program = frontend::load_text(&text, &options).unwrap_or_else(|error| panic!("{error}"));
    let files = ["cases.c", "harness.c"].map(|name| binary.with_file_name(name));
    std::fs::write(&files[0], text).unwrap();
    std::fs::write(&files[1], DRIVER.to_owned() + &harness_parts(&program).concat()).unwrap();
    let mut gcc = Command::new("gcc");
    gcc.args(["-w", "-msse2", "-mfpmath=sse", gcc_flag(model)]).args(files);
    let output = gcc.args(["-lm", "-o"]).arg(binary).output().expect("gcc is installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    program
}

/// Gives the construct that was not supported, if any, or else how the two differ.
fn compare(
    program: &Program,
    interpreter: &mut Interpreter,
    case: usize,
    seed: u64,
    binary: &Path,
) -> Result<Option<String>, String> {
    let mut run = |attempt: u64, checksum, hint| {
        let (random, checksum) = (Rng::with_seed(seed << 8 | attempt), Some(checksum));
        let mut inputs =
            Inputs { program, case, checksum, random, drawn: Vec::new(), hint, is_doubtful: false };
        interpreter.restart();
        (interpreter.run(&mut inputs, MOST_STEPS), inputs)
    };
    for attempt in 0..ATTEMPTS {
        let (stop, Inputs { checksum, drawn, is_doubtful, .. }) = run(attempt, 0, None);
        match stop {
            _ if checksum.is_none() || is_doubtful => {}
            Some(Stop::End(End::Exit)) => continue,
            Some(Stop::End(End::Unsupported { construct, .. })) => return Ok(Some(construct)),
            stop => return Err(format!("{stop:?} on {drawn:?}")),
        }
        let (checksum, hint) = match native(binary, &drawn)[..] {
            [bits, errno, checksum, 1] => (checksum, Some([bits, errno])),
            _ if is_doubtful => return Ok(Some("a result that the model leaves open".into())),
            [checksum, 1] => (checksum, None),
            _ => return Err(format!("glibc does not take just {drawn:?}")),
        };
        return match run(attempt, checksum, hint) {
            (Some(Stop::End(End::Error { .. })), _) => Ok(None),
            // A doubtful run stops where it would reach the error.
            (Some(Stop::End(End::Unsupported { .. })), Inputs { checksum: None, .. }) => Ok(None),
            _ => Err(format!("another checksum on {drawn:?}")),
        };
    }
    Ok(Some("inputs that are all dropped".into()))
}

/// The numbers that gcc's build prints.
fn native(binary: &Path, inputs: &[Value]) -> Vec<u64> {
    let arguments = inputs.iter().map(|&value| (value as u64).to_string());
    let output = Command::new("timeout").arg("10").arg(binary).args(arguments).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stderr);
    printed.split_whitespace().map_while(|word| word.parse().ok()).collect()
}
