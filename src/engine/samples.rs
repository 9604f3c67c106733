//! Runs on made-up inputs, and the states that they pass through.

use fastrand::Rng;
use itertools::Itertools;

use crate::logic::{Location, Model, Stepper, Term};
use crate::program::interpreter::{Interpreter, Oracle};
use crate::program::{Expression, InputId, LoopId, Program, Type, Value, VariableId, operator};

/// Makes up inputs. In each run, each input keeps to a habit of its own, so that a loop which asks
/// whether to go on is sometimes long, and an array is sometimes sorted or constant.
#[derive(Clone)]
pub struct Dice<'a> {
    program: &'a Program,
    random: Rng,
    /// The program's constants, which its inputs are often compared with.
    constants: std::rc::Rc<[Value]>,
    habits: Vec<Option<Habit>>,
    /// The share of habits, from 0 to 1, that keep to small numbers.
    modesty: f32,
}

#[derive(Clone, Copy)]
enum Habit {
    Always(Value),
    /// The usual value, but for one time in so many.
    Mostly(Value, u32),
    Counting(Value, Value),
    Varying {
        is_modest: bool,
    },
}

impl<'a> Dice<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut constants = vec![0, 1];
        for expression in program.graph.edge_weights().flat_map(|edge| edge.action.expressions()) {
            expression.visit(&mut |part| match *part {
                Expression::Constant(ty, value) if !ty.is_float() => constants.push(value),
                _ => {}
            });
        }
        let constants = constants.into_iter().sorted().dedup().collect();
        let habits = vec![None; program.inputs.len()];
        Dice { program, random: Rng::with_seed(0), constants, habits, modesty: 1.0 }
    }

    /// Begins a run. Equal arguments give equal runs.
    pub fn throw(&mut self, seed: u64, modesty: f32) {
        self.random.seed(seed);
        self.modesty = modesty;
        self.habits.fill(None);
    }

    fn habit(&mut self, ty: Type) -> Habit {
        let is_modest = self.random.f32() < self.modesty;
        let value = self.value(ty, is_modest);
        match self.random.u8(..10) {
            0..=2 => Habit::Always(value),
            3..=4 => Habit::Mostly(value, 2 << self.random.u8(..6)),
            5 if !ty.is_float() => Habit::Counting(value, if self.random.bool() { 1 } else { -1 }),
            _ => Habit::Varying { is_modest },
        }
    }

    fn value(&mut self, ty: Type, is_modest: bool) -> Value {
        let bits = ty.representation().map_or(40, |integer| u32::from(integer.bits));
        let random = &mut self.random;
        let value = match random.u8(if is_modest { 0..10 } else { 6..16 }) {
            0..=2 => random.i128(0..2),
            3..=5 => random.i128(0..12),
            6 => random.i128(-12..0),
            7..=8 => random.i128(0..130),
            9..=11 => {
                let constant = self.constants[random.usize(..self.constants.len())];
                let near = constant.wrapping_add([0, 0, 1, -1][random.usize(..4)]);
                if is_modest { near % 1024 } else { near }
            }
            12 => (1_i128 << (bits - 1)).wrapping_add(random.i128(-2..2)),
            13 => random.i128(..),
            14 => (1_i128 << random.u32(..bits)).wrapping_add(random.i128(-1..2)),
            _ => (random.u128(..) >> (127 - random.u32(..bits))) as Value,
        };
        match ty {
            _ if ty.is_float() && (is_modest || random.bool()) => {
                operator::from_float(ty, value as f64 / f64::from(1 << random.u8(..3)))
            }
            Type::Integer | Type::Real => value % (1 << bits),
            _ => ty.representation().map_or(value, |integer| integer.wrap(value)),
        }
    }
}

impl Oracle for Dice<'_> {
    fn scalar(&mut self, input: InputId) -> Option<Value> {
        let ty = self.program[input].ty;
        let habit = self.habits[input.index()].unwrap_or_else(|| self.habit(ty));
        self.habits[input.index()] = Some(match habit {
            Habit::Counting(value, step) => Habit::Counting(value.wrapping_add(step), step),
            _ => habit,
        });
        Some(match habit {
            Habit::Always(value) => value,
            Habit::Mostly(value, odds) if self.random.u32(..odds) > 0 => value,
            Habit::Mostly(..) => self.value(ty, true),
            Habit::Counting(value, _) => ty.representation().map_or(value, |bits| bits.wrap(value)),
            Habit::Varying { is_modest } => self.value(ty, is_modest),
        })
    }
}

/// A state in which a run passed a loop head.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sample {
    pub head: LoopId,
    /// The values of the variables that are live there, in their order; 0 for an array.
    pub values: Vec<Value>,
}

impl Sample {
    pub fn of(interpreter: &Interpreter, head: LoopId, stepper: &Stepper) -> Sample {
        let live = stepper.live(Location::Head(head));
        Sample { head, values: live.iter().map(|&variable| interpreter.value(variable)).collect() }
    }

    /// The values of the scalar variables' symbols.
    pub fn model(&self, stepper: &Stepper) -> Model {
        let live = stepper.live(Location::Head(self.head)).iter().zip(&self.values);
        let scalars = live.filter(|(id, _)| !stepper.program[**id].is_array);

        let number = |id: VariableId, value| Term::number(stepper.program[id].ty.number(value));
        scalars.map(|(&id, &value)| (stepper.variable(id), number(id, value))).collect()
    }
}

/// The first states of one run.
pub fn trace(
    stepper: &Stepper,
    mut interpreter: Interpreter,
    oracle: &mut dyn Oracle,
    steps: usize,
) -> Vec<Sample> {
    let mut next =
        || interpreter.step(oracle).ok().map(|head| Sample::of(&interpreter, head, stepper));
    (0..steps).map_while(|_| next()).collect()
}
