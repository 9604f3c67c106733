//! Two questions on which the worth of a `true` depends: whether runs end in undefined behaviour, and
//! whether they get to the assertions. Each has a short search, whose answers the checker accepts.

use std::collections::BTreeSet;

use crate::analysis::random_runs::RandomRuns;
use crate::certificate::{Property, Question, effort_of_a_step};
use crate::frontend::{self, ErrorCalls, PROBE};
use crate::logic::Stepper;
use crate::portfolio::decide_briefly;
use crate::process::Limits;
use crate::program::interpreter::{Interpreter, Oracle};
use crate::program::{Action, Arithmetic, Expression, InputId, Position, Program, Value};
use crate::report::{Coverage, Draft, Listing, Subject};
use crate::smt::Effort;
use crate::task::{Check, Task};

/// Most assertions are reached by the first random run.
const RANDOM_RUNS: u64 = 64;
const EFFORT_OF_RANDOM_RUNS: Effort = Effort::nominal_ms(30);
/// So many of the assertions that no random run reaches get a search of their own.
const MOST_SINGLED_OUT: usize = 3;

pub fn undefined_behaviour(task: &Task, limits: Limits, report: &mut Draft) {
    let checked = Check::Undefined.subproperties();
    let question = Question { property: Property::Safety(checked), universal: false };
    let is_ideal = task.reading.arithmetic == Arithmetic::Ideal;
    let arithmetic = if is_ideal { Arithmetic::Ideal } else { Arithmetic::Machine };
    let reading =
        frontend::Options { checked, arithmetic, shifts_overflow: true, ..task.reading.clone() };
    let Ok(program) = frontend::load(&task.files, &reading) else { return };
    let (stepper, listing) = (Stepper::new(&program), Listing::of(&program));
    if let Some(accepted) = decide_briefly(&stepper, question, limits) {
        let subject = task.subject(&stepper, &listing, limits.deadline_alone());
        report.add_undefined_behaviour(&Subject { question, arithmetic, ..subject }, &accepted);
    }
}

/// `assertions` are those of the program as it was verified.
pub fn coverage(task: &Task, assertions: &BTreeSet<Position>, limits: Limits) -> Coverage {
    let reading = frontend::Options { errors: ErrorCalls::Probes, ..task.reading.clone() };
    let Ok(program) = &frontend::load(&task.files, &reading) else {
        return Coverage { doubtful: assertions.clone(), ..Coverage::default() };
    };
    let probes = program.inputs.iter().filter(|input| input.label == PROBE);
    let probed: BTreeSet<Position> = probes.map(|input| input.position).collect();
    let mut coverage =
        Coverage { unreached: assertions - &probed, doubtful: &probed - &sampled(program) };
    let mut groups = vec![coverage.doubtful.clone()];
    if coverage.doubtful.len() > 1 {
        groups.extend(coverage.doubtful.iter().take(MOST_SINGLED_OUT).map(|&one| [one].into()));
    }
    for group in groups.iter().filter(|group| !group.is_empty()) {
        match group
            .is_subset(&coverage.doubtful)
            .then(|| is_any_reached(program, group, limits))
            .flatten()
        {
            Some(false) => coverage.unreached.extend(group),
            Some(true) if group.len() == 1 => {}
            _ => continue,
        }
        coverage.doubtful = &coverage.doubtful - group;
    }
    coverage
}

fn is_any_reached(
    probed: &Program,
    assertions: &BTreeSet<Position>,
    limits: Limits,
) -> Option<bool> {
    let mut program = probed.clone();
    for edge in program.graph.edge_weights_mut() {
        if let Action::Input(stops, input) = edge.action
            && probed[input].label == PROBE
            && !assertions.contains(&probed[input].position)
        {
            edge.action = Action::Assign(stops, Expression::Constant(probed[stops].ty, 0));
        }
    }
    let question = Question { property: Property::UNREACH_CALL, universal: false };
    Some(!decide_briefly(&Stepper::new(&program), question, limits)?.certificate().claims_true())
}

/// The assertions that some random runs reach.
fn sampled(program: &Program) -> BTreeSet<Position> {
    let mut oracle = Passing { program, runs: RandomRuns::new(program), reached: BTreeSet::new() };
    let steps = EFFORT_OF_RANDOM_RUNS.limit(|| effort_of_a_step(program).times_allowed());
    let mut interpreter = Interpreter::new(program);
    for run in 1..=RANDOM_RUNS {
        oracle.runs.reseed(run, if run % 2 == 1 { 1.0 } else { 0.5 });
        interpreter.restart();
        // The first run may have to get past a long loop.
        interpreter.run(&mut oracle, steps / 2 / run.pow(2));
    }
    oracle.reached
}

/// Random inputs, with which a run passes each probe.
struct Passing<'a> {
    program: &'a Program,
    runs: RandomRuns<'a>,
    reached: BTreeSet<Position>,
}

impl Oracle for Passing<'_> {
    fn scalar(&mut self, input: InputId) -> Option<Value> {
        if self.program[input].label != PROBE {
            return self.runs.scalar(input);
        }
        self.reached.insert(self.program[input].position);
        Some(0)
    }
}
