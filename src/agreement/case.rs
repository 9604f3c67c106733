//! A random program with its inputs and its data model.

use fastrand::Rng;

use super::generator::{self, PRELUDE, Source};
use crate::program::DataModel;

const INPUTS: [i32; 10] = [0, 1, 2, -1, 3, 34, -128, 0x1234_5678, i32::MAX, i32::MIN];

pub struct Case {
    pub seed: u64,
    pub model: DataModel,
    pub inputs: [i32; 2],
    pub source: Source,
}

impl Case {
    pub fn new(seed: u64) -> Case {
        let mut random = Rng::with_seed(seed);
        let model = if seed.is_multiple_of(2) { DataModel::Ilp32 } else { DataModel::Lp64 };
        let inputs = [(); 2].map(|()| INPUTS[random.usize(..INPUTS.len())]);
        Case { seed, model, inputs, source: generator::generate(random) }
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
