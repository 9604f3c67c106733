//! A random program with its inputs and its data model.

use fastrand::Rng;
use itertools::Itertools;

use super::DataModel;
use super::generator::{self, FAULTS, PRELUDE, ROOT, Source, Theme};

const INPUTS: [i32; 10] = [0, 1, 2, -1, 3, 34, -128, 0x1234_5678, i32::MAX, i32::MIN];
/// It has no factor in common with the number of faults, so few seeds meet all sorts, and more meet all.
const STRIDE: usize = 11;

pub struct Case {
    pub seed: u64,
    pub model: DataModel,
    pub inputs: [i32; 2],
    pub theme: Theme,
    pub source: Source,
}

impl Case {
    pub fn new(seed: u64) -> Case {
        Case::generate(seed, Theme::Plain, false)
    }

    /// Each odd seed gives the program of the seed before it, with the errors of its theme.
    pub fn perhaps_faulty(seed: u64) -> Case {
        let (pair, is_faulty) = (seed / 2, seed % 2 == 1);
        // The data model changes with each pair, and the theme with every second.
        let theme = match pair / 2 % 2 {
            0 => Theme::Planted((pair / 4 * 2 + pair % 2) as usize * STRIDE % FAULTS.len()),
            _ => Theme::HeapGraph,
        };
        Case { seed, ..Case::generate(pair, theme, is_faulty) }
    }

    fn generate(seed: u64, theme: Theme, is_faulty: bool) -> Case {
        let mut random = Rng::with_seed(seed);
        let model = if seed.is_multiple_of(2) { DataModel::Ilp32 } else { DataModel::Lp64 };
        let inputs = [(); 2].map(|()| INPUTS[random.usize(..INPUTS.len())]);
        Case { seed, model, inputs, theme, source: generator::generate(random, theme, is_faulty) }
    }

    /// A program that does nothing unless it gets the case's inputs.
    pub fn single_run(&self) -> String {
        let [x, y] = self.inputs;
        let mut lines = self.source.text.lines().filter(|it| !it.trim_start().starts_with(ROOT));
        format!(
            "{PRELUDE}{}
int __VERIFIER_nondet_int(void);
int main(void) {{
  int x = __VERIFIER_nondet_int(), y = __VERIFIER_nondet_int();
  if (x != {x} || y != {y}) exit(0);
  test(x, y);
}}
",
            lines.join("\n")
        )
    }

    /// A program that reaches the error if the case's inputs give this checksum.
    pub fn task(&self, checksum: u64) -> String {
        let ([x, y], text) = (self.inputs, &self.source.text);
        format!(
            "{PRELUDE}{text}\
int __VERIFIER_nondet_int(void);
void reach_error(void);
int main(void) {{
  int x = __VERIFIER_nondet_int(), y = __VERIFIER_nondet_int();
  test(x, y);
  if (checksum == {checksum}ULL && x == {x} && y == {y}) reach_error();
}}
"
        )
    }

    /// The task as a file that both gcc and farreach can run, with the commands that do so.
    pub fn reproducer(&self, checksum: u64) -> String {
        let ([x, y], flag) = (self.inputs, gcc_flag(self.model));
        let model = format!("{:?}", self.model).to_uppercase();
        format!(
            "\
{}\
// gcc -w {flag} -DNATIVE case.c && ./a.out   # prints `reached`
// farreach --data-model {model} case.c   # must say `false`
#ifdef NATIVE
int puts(const char *);
int __VERIFIER_nondet_int(void) {{ static int calls; return calls++ ? {y} : {x}; }}
void reach_error(void) {{ puts(\"reached\"); }}
#endif
",
            self.task(checksum)
        )
    }
}

pub fn gcc_flag(model: DataModel) -> &'static str {
    if model == DataModel::Ilp32 { "-m32" } else { "-m64" }
}
