//! Tests that gcc, the interpreter, the terms and each SMT encoding agree on random programs.

use std::time::Duration;

use super::random::{Generator, VARIABLES, run_with_gcc};
use super::seeds::seeds;
use crate::certificate::{Run, Stream};
use crate::frontend::{self, Options};
use crate::logic::{Ending, Model, Stepper, Term, Unrolling};
use crate::program::interpreter::{Interpreter, Stop};
use crate::program::{DataModel, End, InputId, Origin, Program, Value};
use crate::smt::{self, Answer, Encoding, Solver};

const INPUTS: [i32; 8] = [0, 1, -1, 3, 34, -128, i32::MAX, i32::MIN];
const LIMIT: Duration = Duration::from_millis(500);
/// The solvers get the programs whose runs are no longer than this.
const DEEPEST: usize = 12;

#[test]
fn all_semantics_agree() {
    let (mut compiled, mut solved) = (0, 0);
    for seed in seeds(36) {
        let mut generator =
            Generator { random: fastrand::Rng::with_seed(seed), allows_undefined: true };
        let mix =
            VARIABLES.iter().fold("0ULL".to_string(), |sum, name| format!("({sum} * 31 + {name})"));
        let function = format!(
            "unsigned long long f(int x, int y) {{\n{}return {mix};\n}}\n",
            generator.body()
        );
        let [x, y] = [(); 2].map(|()| INPUTS[generator.random.usize(..INPUTS.len())]);
        let (model, flag) =
            if seed % 2 == 0 { (DataModel::Ilp32, "-m32") } else { (DataModel::Lp64, "-m64") };
        let printer = format!(
            "int printf(const char *, ...); int main(void) {{ printf(\"%llu\", f({x}, {y})); }}"
        );
        // A division by zero prints nothing, and then any value will do.
        let expected = run_with_gcc(&format!("{function}{printer}"), flag).parse().unwrap_or(0_u64);
        let main = format!(
            "int __VERIFIER_nondet_int(void); void reach_error(void);
             int main(void) {{ int x = __VERIFIER_nondet_int(), y = __VERIFIER_nondet_int();
               if (f(x, y) == {expected}ULL) reach_error(); }}"
        );
        let context = format!("seed {seed}, {flag}, x = {x}, y = {y}\n{function}");
        let options = Options { data_model: model, shifts_overflow: true, ..Options::default() };
        let program = frontend::load_text(&format!("{function}{main}"), &options).unwrap();
        let calls = program.input_ids().filter(|&id| matches!(program[id].origin, Origin::Call(_)));
        let inputs: Vec<(InputId, Value)> = calls.zip([x.into(), y.into()]).collect();
        let end = interpret(&program, &inputs);
        assert!(matches!(end, End::Error { .. } | End::Undefined(..)), "gcc differs: {context}");
        compiled += usize::from(matches!(end, End::Error { .. }));
        solved += stacker::grow(1 << 26, || solvers_find(&end, &program, &inputs, &context));
    }
    assert!(compiled > 10 && solved > 20, "only {compiled} and {solved} comparisons were made");
}

fn interpret(program: &Program, inputs: &[(InputId, Value)]) -> End {
    let run =
        Run { streams: inputs.iter().map(|&(id, value)| (id, Stream(vec![(value, 1)]))).collect() };
    match Interpreter::new(program).run(&mut run.replay(program), u64::MAX) {
        Some(Stop::End(end)) => end,
        stop => panic!("the interpreter stopped with {stop:?}"),
    }
}

/// Asserts that the steps, taken with symbolic inputs, give these inputs this end and no other.
/// Counts the encodings that decided it.
fn solvers_find(end: &End, program: &Program, inputs: &[(InputId, Value)], context: &str) -> usize {
    let stepper = Stepper::new(program);
    let mut runs = Unrolling::from_start(&stepper);
    let values: Vec<_> =
        inputs.iter().map(|&(id, value)| (runs.input(id, 0), Term::number(value))).collect();
    let model = Model::from_iter(values.iter().copied());
    let mut endings = Vec::new();
    while model.satisfies(runs.goes_on()) {
        if runs.depth == DEEPEST {
            return 0;
        }
        endings.extend(runs.advance());
    }
    let ends = |so: bool| {
        Term::any(endings.iter().filter(|ending| (ending.end == *end) == so).map(Ending::guard))
    };
    let agrees = ends(true) & !ends(false);
    assert!(model.satisfies(agrees), "the terms differ: {context}");
    let given = Term::all(values.iter().map(|&(symbol, value)| symbol.equals(value)));
    assert!(
        !smt::decide(given & agrees, LIMIT).is_unsatisfiable(),
        "simplification differs: {context}"
    );
    let decides = |&encoding: &Encoding| {
        let mut solver = Solver::new(encoding);
        solver.assert(given & agrees);
        let answer = solver.check(&[], LIMIT);
        assert!(!answer.is_unsatisfiable(), "{encoding:?} differs: {context}");
        matches!(answer, Answer::Satisfiable(_))
    };
    [Encoding::Integers, Encoding::BitVectors].into_iter().filter(decides).count()
}
