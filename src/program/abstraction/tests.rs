//! Random programs, run on concrete values and on abstract states side by side.

mod actions;
mod covering;
mod points;
mod shapes;

use std::rc::Rc;

use fastrand::Rng;
use itertools::Itertools;

use super::{Executor, Outcome, Path, State};
use crate::agreement::seeds::seeds;
use crate::analysis::random_runs::RandomRuns;
use crate::certificate::{Certificate, States};
use crate::frontend::{self, Options};
use crate::logic::Stepper;
use crate::program::interpreter::{Interpreter, Stop};
use crate::program::{LoopId, Program, Type, Variable};
use points::Point;

const TYPES: [&str; 8] =
    ["_Bool", "signed char", "unsigned char", "int", "int", "unsigned", "long", "unsigned long"];
const OPERATORS: [&str; 13] = ["+", "+", "-", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", "&&"];
const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];
const CONSTANTS: [&str; 9] = ["0", "1", "1", "2", "3", "-1", "-5", "255", "2147483647"];
/// A step with more pieces of paths than this is left out.
const MOST_PIECES: usize = 3000;

fn pick(random: &mut Rng, all: &[&'static str]) -> &'static str {
    all[random.usize(..all.len())]
}

fn place(random: &mut Rng) -> String {
    match random.u8(..6) {
        0 => format!("cells[{} & 3]", pick(random, &["a", "b", "0", "1"])),
        _ => pick(random, &["a", "b", "c", "d"]).into(),
    }
}

fn value(random: &mut Rng, depth: u8) -> String {
    match random.u8(..if depth == 0 { 5 } else { 10 }) {
        0 => pick(random, &CONSTANTS).into(),
        1..5 => place(random),
        5 => format!(
            "({}){}",
            pick(random, &[&TYPES[..], &["-", "~", "float", "__int128"]].concat()),
            place(random)
        )
        .replace("(-)", "-")
        .replace("(~)", "~")
        .replace("(float)", "(int)(float)"),
        6 => format!("({} + {})", place(random), pick(random, &CONSTANTS)),
        _ => format!(
            "({} {} {})",
            value(random, depth - 1),
            pick(random, &OPERATORS),
            value(random, depth - 1)
        ),
    }
}

fn statement(random: &mut Rng, depth: u8) -> String {
    match random.u8(..if depth == 0 { 4 } else { 8 }) {
        0 => format!("{} = input();", place(random)),
        1..4 => format!("{} = {};", place(random), value(random, 1)),
        _ => {
            let level = random.u8(..4) / 3;
            let test =
                [value(random, level), pick(random, &COMPARISONS).into(), value(random, level)];
            format!(
                "if ({}) {{ {} }} else {{ {} }}",
                test.join(" "),
                statement(random, depth - 1),
                statement(random, depth - 1)
            )
        }
    }
}

fn program(random: &mut Rng) -> String {
    let usual = pick(random, &TYPES);
    let mut ty = || if random.bool() { usual } else { pick(random, &TYPES) };
    let variables = ["a", "b", "c", "d"].map(|name| format!("{} {name} = input();", ty())).concat();
    let cells = format!("{} cells[4]{};", ty(), pick(random, &["", " = {0}"]));
    let body = (0..4).map(|_| statement(random, 2)).join("\n");
    format!("long input(void); int main(void) {{ {variables} {cells}\nfor (;;) {{ {body} }} }}")
}

/// A program with just these variables, each with its type and whether it is an array.
fn program_with(variables: &[(Type, bool)]) -> Program {
    thread_local! {
        static EMPTY: Program = frontend::load_text("int main() {}", &Options::default()).unwrap();
    }
    let variable = |&(ty, is_array)| Variable { name: String::new(), ty, is_array, source: None };
    Program { variables: variables.iter().map(variable).collect(), ..EMPTY.with(Program::clone) }
}

/// Whether the abstract state stands for the interpreter's. It may list no cell that is still arbitrary.
fn contains(state: &State, concrete: &Interpreter, program: &Program) -> bool {
    let mut point = Point::default();
    for variable in state.values().iter().map(|(place, _)| place.variable) {
        if program[variable].is_array {
            // No run writes to the cell past the end, so it has the value of all others.
            let cells = (0..=4).filter_map(|index| {
                Some(((variable, (index < 4).then_some(index)), concrete.cell(variable, index)?))
            });
            point.0.extend(cells);
        } else {
            point.0.insert((variable, None), concrete.value(variable));
        }
    }
    point.is_in(state)
}

/// `None` if they are too many, or not all known.
fn outcomes(program: &Program, from: Option<LoopId>, state: &State) -> Option<Vec<Outcome>> {
    let (mut executor, mut found) = (Executor::new(program, None), Vec::new());
    let node = from.map_or(program.start, |head| program[head].head);
    executor.begin(node, Rc::new(state.clone()), Path::default());
    for _ in 0..MOST_PIECES {
        found.extend(executor.advance().map(|(outcome, _)| outcome));
    }
    let is_lost = |outcome: &Outcome| matches!(outcome, Outcome::IsLost(_));
    (executor.is_done() && !found.iter().any(is_lost)).then_some(found)
}

fn written_and_read(state: &State, head: LoopId, stepper: &Stepper) -> State {
    let states = States { at: [(head, vec![Rc::new(state.clone())])].into(), ..States::default() };
    match Certificate::from_yaml(&Certificate::States(states).to_yaml(stepper.program), stepper) {
        Ok(Certificate::States(read)) => State::clone(&read.at[&head][0]),
        _ => panic!("a state was not read back"),
    }
}

#[test]
fn no_concrete_run_is_lost() {
    let (mut steps, mut related, mut coverings) = (0, 0, 0);
    for seed in seeds(120) {
        let source = program(&mut Rng::with_seed(seed));
        let program = &frontend::load_text(&source, &Options::default()).unwrap();
        let (stepper, mut inputs) = (Stepper::new(program), RandomRuns::new(program));
        inputs.reseed(seed, [1.0, 0.7, 0.2][seed as usize % 3]);
        let (mut concrete, mut from, mut earlier) =
            (inputs.start.clone(), None, vec![State::default()]);
        for step in 0..6 {
            let Some(outcomes) = outcomes(program, from, &earlier[earlier.len() - 1]) else {
                break;
            };
            let context = format!("seed {seed}, step {step}:\n{source}");
            let head = match concrete.step(&mut inputs) {
                Ok(head) => head,
                Err(stop) => {
                    let is_same = |it: &Outcome| matches!(it, Outcome::Ends(end) if stop == Stop::End(end.clone()));
                    assert!(outcomes.iter().any(is_same), "{stop:?} is lost at {context}");
                    break;
                }
            };
            let arrivals = outcomes.into_iter().filter_map(|outcome| match outcome {
                Outcome::Arrives(at, state) if at == head => Some(state),
                _ => None,
            });
            let (inside, outside): (Vec<_>, Vec<_>) =
                arrivals.partition(|it| contains(it, &concrete, program));
            let own = written_and_read(inside.first().expect(&context), head, &stepper);
            assert!(
                contains(&own, &concrete, program) && own.covers(&inside[0], program),
                "{context}"
            );
            for other in outside.iter().take(40).chain(&earlier) {
                let covers = other.covers(&own, program);
                let is_known = other.values().iter().all(|(place, _)| own.get(*place).is_some());
                assert!(!covers || !is_known || contains(other, &concrete, program), "{context}");
                coverings += usize::from(covers);
            }
            (steps, related) = (steps + 1, related + own.orders().len());
            from = Some(head);
            earlier.push(own);
        }
    }
    assert!(steps > 0 && related > 0 && coverings > 0);
}
