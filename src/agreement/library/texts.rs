//! Tests that the models of streams allow all that glibc does.
//!
//! They skip white space, and take a number as one input. So glibc reads a random text byte by byte,
//! and some way to cut that text into inputs has to give the interpreter the same checksum.

use fastrand::Rng;
use itertools::Itertools;

use super::{MOST_STEPS, build, generator, native, seeds};
use crate::program::interpreter::{Interpreter, Oracle, Stop};
use crate::program::{DataModel, End, InputId, Origin, Program, Value};

const DEFAULT_SEEDS: u64 = 40;
const TEXTS: u64 = 12;
const ATTEMPTS: u64 = 500;
const TEXT: &str = "«| |\n»«0|7|42|-3|+5|-|+|--|,|x|1f|%»«| | \n|,»";

/// Whether a program reads more than numbers, and whether it peeks, changes what the models do.
const FAMILIES: [&str; 3] = [
    "mix(scanf(\"«%d|%u| %d|%d %*d»\", &«n|m»));",
    "«mix(scanf(\"%d\", &«n|m»));|mix(scanf(\"%d\", &«n|m»));|mix(getchar());|mix(feof(f));»",
    "«$reading|mix(scanf(\"%d\", &«n|m»));»",
];

struct Cutter<'a> {
    program: &'a Program,
    case: usize,
    checksum: u64,
    random: Rng,
    text: &'a [u8],
    /// The number that has been announced.
    number: Option<Value>,
}

impl Cutter<'_> {
    fn byte(&mut self) -> Value {
        self.text.split_off_first().map_or(-1, |&byte| byte.into())
    }

    /// A byte, or what the models may put in its place: a space before a sign, or the byte after spaces.
    fn any_byte(&mut self) -> Value {
        match self.text.first() {
            Some(b'-' | b'+') if self.random.u8(..4) == 0 => return b' '.into(),
            Some(b' ' | b'\n') if self.random.bool() => self.text = self.text.trim_ascii_start(),
            _ => {}
        }
        self.byte()
    }

    fn token(&mut self) -> Value {
        self.text = self.text.trim_ascii_start();
        let sign = usize::from(matches!(self.text.first(), Some(b'-' | b'+')));
        let end = sign + self.text[sign..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.number = String::from_utf8_lossy(&self.text[..end]).parse().ok();
        match self.number {
            Some(_) => self.text = &self.text[end..],
            None if self.text.is_empty() => return 256,
            None => return self.byte(),
        }
        257
    }
}

impl Oracle for Cutter<'_> {
    fn scalar(&mut self, id: InputId) -> Option<Value> {
        let (input, integer) = (&self.program[id], self.program[id].ty.representation()?);
        Some(integer.wrap(match (&input.origin, input.origin.library_source()) {
            (_, Some(_)) => match (self.number.take(), integer.bits) {
                (Some(number), _) => number,
                (None, 9) => self.any_byte(),
                (None, 10) => 768 + self.any_byte(),
                (None, 16) => self.token(),
                _ => 0,
            },
            (Origin::Call(name), _) if name == "case_number" => self.case as Value,
            (Origin::Call(_), _) => self.checksum.into(),
            _ => 0,
        }))
    }
}

#[test]
fn the_models_of_streams_allow_all_that_glibc_does() {
    let (folder, mut failures) = (tempfile::tempdir().unwrap(), Vec::new());
    let (binary, seeds) = (folder.path().join("cases"), seeds(DEFAULT_SEEDS).collect_vec());
    for (family, seeds) in FAMILIES.into_iter().cartesian_product(seeds.chunks(super::BATCH)) {
        let template = format!("$targets FILE *f = stdin; {} $results", family.repeat(4));
        let bodies = seeds.iter().map(|&seed| generator::fill(&template, seed)).collect_vec();
        let program = &build(&bodies, DataModel::Lp64, &binary);
        let mut interpreter = Interpreter::new(program);
        for ((case, seed), turn) in seeds.iter().enumerate().cartesian_product(0..TEXTS) {
            let text = generator::fill(&TEXT.repeat(1 + turn as usize % 4), seed * TEXTS + turn);
            let inputs = [case as Value].into_iter().chain(text.bytes().map(Value::from));
            let checksum = native(&binary, &inputs.chain([-1; 8]).collect_vec())[0];
            let is_matched = |attempt| {
                let (random, text) = (Rng::with_seed(attempt), text.as_bytes());
                let mut cutter = Cutter { program, case, checksum, random, text, number: None };
                interpreter.restart();
                let stop = interpreter.run(&mut cutter, MOST_STEPS);
                matches!(stop, Some(Stop::End(End::Error { .. })))
            };
            if !(0..ATTEMPTS).any(is_matched) {
                failures.push(format!("seed {seed}, on {text:?}:\n  {}", bodies[case]));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
