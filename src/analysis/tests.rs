//! The analyses that take a whole program, on small ones.

use itertools::Itertools;

use super::inference::Inference;
use super::predicates::{Predicates, outcomes};
use super::random_runs::RandomRuns;
use super::sampler::{Points, Sampler};
use super::summaries::Summariser;
use super::{clauses, slicing, stem};
use crate::algebra::Integer;
use crate::certificate::{Certificate, Property, Question, Run, check};
use crate::logic::{Location, Stepper};
use crate::program::{End, LoopId};
use crate::smt::Effort;

const SAFETY: Question = Question { property: Property::UNREACH_CALL, universal: false };
const AMPLE: Effort = Effort::nominal_ms(60_000);
const COUNTS: &str =
    "int main() { int i = 0, j = 90; while (i < 90) i += 3, j -= 3; assert(j == 0); }";
const SUMS: &str = "int main() { unsigned n = input(), i = 0, sum = 0;
    while (i < n) sum ^= i++ > 7; return sum; }";

/// The steps of a program that may call `assert` and `input`.
pub fn steps_of(code: &str) -> &'static Stepper<'static> {
    let prelude = "void reach_error(); void assert(int holds) { if (!holds) reach_error(); }
        int __VERIFIER_nondet_int(); int input() { return __VERIFIER_nondet_int(); }";
    let program = crate::frontend::load_text(&format!("{prelude}{code}"), &Default::default());
    Box::leak(Box::new(Stepper::new(Box::leak(Box::new(program.unwrap())))))
}

fn assert_accepted(stepper: &Stepper, certificate: Certificate) {
    let deadline = std::time::Instant::now() + std::time::Duration::from_secs(600);
    assert_eq!(check::judge(stepper, SAFETY, &certificate, deadline), Ok(()));
}

#[test]
fn slicing_and_mining_keep_only_what_decides_the_way() {
    let stepper = steps_of(SUMS);
    let relevant = &slicing::relevant_variables(stepper)[&Location::Head(LoopId(0))];
    let &[n, i] = &relevant[..] else { panic!("the sum decides nothing") };
    let test = *Predicates::of(stepper).tests(LoopId(0)).iter().exactly_one().unwrap();
    assert!(outcomes(test).contains(&i.less_than(n)));
}

#[test]
fn a_random_run_depends_on_its_seed_alone() {
    let mut runs = RandomRuns::new(steps_of(SUMS).program);
    let mut length = |seed| {
        runs.reseed(seed, 1.0);
        runs.follow(&mut runs.start.clone(), 500, |_, _| ()).map(|(_, steps)| steps)
    };
    let lengths = (0..20).map(&mut length).collect_vec();
    assert_eq!(lengths, (0..20).map(length).collect_vec());
    assert!(lengths.iter().unique().count() > 3);
}

#[test]
fn samples_are_the_states_that_runs_pass_through() {
    let mut sampler = Sampler::new(steps_of("int main() { for (int i = 0; i < 9; i += 3); }"));
    let values = |points: Points| {
        points.at(LoopId(0)).iter().map(|p| p.values[0].clone()).sorted().collect_vec()
    };
    assert_eq!(values(sampler.reachable(2, 1.0)), [0, 3, 6, 9].map(Integer::from));
    assert_eq!(
        values(sampler.successors(LoopId(0), vec![4.into()])),
        [4, 7, 10].map(Integer::from)
    );
    assert_eq!(sampler.ends, [End::Exit, End::Exit]);
}

#[test]
fn inference_and_spacer_find_proofs() {
    let (stepper, mut proof) = (steps_of(COUNTS), None);
    Inference::new(stepper, SAFETY).run(AMPLE, |_, found| proof = proof.take().or(found));
    assert_accepted(stepper, Certificate::Invariants(proof.unwrap()));
    let stepper = steps_of("int main() { int i = 0; while (i < 90) i++; assert(i == 90); }");
    let horn = clauses::of_steps(stepper, SAFETY, clauses::integer_variables);
    let facts = clauses::complete_by_spacer(&horn, &vec![Vec::new()], AMPLE).unwrap();
    assert_accepted(stepper, Certificate::Invariants(clauses::invariants(&facts)));
}

#[test]
fn a_summary_proves_a_recursion() {
    let stepper = steps_of(
        "int twice(int n) { return n <= 0 ? 0 : twice(n - 1) + 2; }
        int main() { assert(twice(input()) != 7); }",
    );
    let summariser = Summariser::of(stepper, SAFETY).unwrap();
    let summarised = summariser.summarise(&summariser.infer(true).proof().unwrap()).unwrap();
    assert_accepted(
        stepper,
        summarised.lift(Certificate::Invariants(summarised.invariants.clone())),
    );
}

#[test]
fn a_short_run_is_a_witness() {
    let stepper = steps_of(&COUNTS.replace("j == 0", "j != 0"));
    let witness = stem::witness_of_run(stepper, &Run::default()).unwrap();
    assert_accepted(stepper, Certificate::Reachability(witness));
}
