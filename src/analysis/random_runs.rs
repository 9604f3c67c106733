//! Runs on random inputs: the one source of concrete states.
//!
//! In each run, each input keeps to a pattern of its own. So `while (input())` is sometimes long,
//! and an array of inputs is sometimes sorted or constant.

use fastrand::Rng;
use itertools::Itertools;

use super::predicates;
use crate::program::interpreter::{Interpreter, Oracle, Stop};
use crate::program::{End, InputId, LoopId, Program, Type, Value, operator};

#[derive(Clone)]
pub struct RandomRuns<'a> {
    program: &'a Program,
    pub start: Interpreter<'a>,
    random: Rng,
    /// The program's constants, which its inputs are often compared with.
    constants: std::rc::Rc<[Value]>,
    patterns: Vec<Option<Pattern>>,
    /// The share of patterns, from 0 to 1, that keep to small numbers.
    small_share: f32,
}

#[derive(Clone, Copy)]
enum Pattern {
    Always(Value),
    /// The usual value, but for one time in so many.
    Mostly(Value, u32),
    Counting(Value, Value),
    Varying {
        is_small: bool,
    },
}

impl<'a> RandomRuns<'a> {
    pub fn new(program: &'a Program) -> Self {
        let written = predicates::constants(program).map(|(_, value)| value);
        let constants = written.chain([0, 1]).sorted().dedup().collect();
        let (start, random) = (Interpreter::new(program), Rng::with_seed(0));
        let patterns = vec![None; program.inputs.len()];
        RandomRuns { program, start, random, constants, patterns, small_share: 1.0 }
    }

    /// Begins the inputs of a run. Equal arguments give equal runs.
    pub fn reseed(&mut self, seed: u64, small_share: f32) {
        self.random.seed(seed);
        self.small_share = small_share;
        self.patterns.fill(None);
    }

    /// Goes on from the interpreter's state for at most so many steps, and shows each loop head to
    /// `visit`. Returns how the run ends and after how many steps, if it does.
    pub fn follow(
        &mut self,
        interpreter: &mut Interpreter,
        steps: u64,
        mut visit: impl FnMut(&Interpreter, LoopId),
    ) -> Option<(End, u64)> {
        for taken in 1..=steps {
            match interpreter.step(self) {
                Ok(head) => visit(interpreter, head),
                Err(Stop::End(end)) => return Some((end, taken)),
                Err(Stop::Abandoned) => break,
            }
        }
        None
    }

    fn pattern(&mut self, ty: Type) -> Pattern {
        let is_small = self.random.f32() < self.small_share;
        let value = self.value(ty, is_small);
        match self.random.u8(..10) {
            0..=2 => Pattern::Always(value),
            3..=4 => Pattern::Mostly(value, 2 << self.random.u8(..6)),
            5 if !ty.is_float() => {
                Pattern::Counting(value, if self.random.bool() { 1 } else { -1 })
            }
            _ => Pattern::Varying { is_small },
        }
    }

    /// Small numbers keep loops short. The others lie near the constants and the limits of types.
    fn value(&mut self, ty: Type, is_small: bool) -> Value {
        let bits = ty.representation().map_or(40, |integer| u32::from(integer.bits));
        let random = &mut self.random;
        let value = match random.u8(if is_small { 0..10 } else { 6..16 }) {
            0..=2 => random.i128(0..2),
            3..=5 => random.i128(0..12),
            6 => random.i128(-12..0),
            7..=8 => random.i128(0..130),
            9..=11 => {
                let constant = self.constants[random.usize(..self.constants.len())];
                let near = constant.wrapping_add([0, 0, 1, -1][random.usize(..4)]);
                if is_small { near % 1024 } else { near }
            }
            12 => (1_i128 << (bits - 1)).wrapping_add(random.i128(-2..2)),
            13 => random.i128(..),
            14 => (1_i128 << random.u32(..bits)).wrapping_add(random.i128(-1..2)),
            _ => (random.u128(..) >> (127 - random.u32(..bits))) as Value,
        };
        match ty {
            _ if ty.is_float() && (is_small || random.bool()) => {
                operator::from_float(ty, value as f64 / f64::from(1 << random.u8(..3)))
            }
            Type::Integer | Type::Real => value % (1 << bits),
            _ => ty.representation().map_or(value, |integer| integer.wrap(value)),
        }
    }
}

impl Oracle for RandomRuns<'_> {
    fn scalar(&mut self, input: InputId) -> Option<Value> {
        let ty = self.program[input].ty;
        let pattern = self.patterns[input.index()].unwrap_or_else(|| self.pattern(ty));
        self.patterns[input.index()] = Some(match pattern {
            Pattern::Counting(value, step) => Pattern::Counting(value.wrapping_add(step), step),
            _ => pattern,
        });
        Some(match pattern {
            Pattern::Always(value) => value,
            Pattern::Mostly(value, odds) if self.random.u32(..odds) > 0 => value,
            Pattern::Mostly(..) => self.value(ty, true),
            Pattern::Counting(value, _) => {
                ty.representation().map_or(value, |bits| bits.wrap(value))
            }
            Pattern::Varying { is_small } => self.value(ty, is_small),
        })
    }
}
