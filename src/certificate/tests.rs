//! Mutated certificates of every kind, held against all the runs of small programs.
//!
//! A sample's certificate is changed again and again, and a change is kept if the checker still
//! accepts it. Each version is also tried on twins of the program, which differ from it in one token
//! and have the opposite verdict.

mod samples;

use std::time::{Duration, Instant};

use fastrand::Rng;
use itertools::Itertools;

use super::{Certificate, Property, Question, check};
use crate::agreement::seeds::seeds;
use crate::frontend::{self, Options};
use crate::logic::Stepper;
use crate::program::interpreter::{Interpreter, Oracle, Stop};
use crate::program::{Arithmetic, InputId, Program, Value};
use samples::{SAMPLES, Sample};

const LIMIT: Duration = Duration::from_secs(2);
const PRELUDE: &str = "typedef unsigned char byte; void reach_error(void); \
    _Bool __VERIFIER_nondet_bool(void); byte __VERIFIER_nondet_uchar(void);\n";
const ATTEMPTS_AT_TWINS: usize = 8;
const MUTANTS: usize = 8;
/// In the samples for termination one byte controls the run, so a run this long repeats itself.
const LONGEST_RUN: u64 = 2000;
const MOST_RUNS: usize = 3000;

/// Tokens that can stand for each other, in C as in a certificate.
const ALTERNATIVES: [&[&str]; 6] = [
    &["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"],
    &["<", "<=", ">", ">=", "==", "!="],
    &["+", "-", "*"],
    &["&&", "||"],
    &["i", "n", "x", "y"],
    &["reachability", "recurrence", "enclosure", "termination"],
];
/// What a certificate's token may also be replaced by, or stand beside.
const SURPRISES: [(&str, &[&str]); 3] = [
    ("1", &["0.5", "256", "(0 - 1)", "div(1, 0)", "1 / 0", "(forall(k, k != 2) ? 0 : 1)"]),
    ("0", &["0.5", "256", "(0 - 1)", "mod(0, 0)", "(forall(k, k != 0) ? 1 : 0)"]),
    ("&&", &["&& true ||", "&& false &&", "&& !forall(k, k != 1) &&"]),
];

/// Replaces one token, if one that has a replacement is hit in time.
fn mutate(text: &str, random: &mut Rng, surprises: &[(&str, &[&'static str])]) -> String {
    let class = |c: &char| (c.is_alphanumeric() || "_.@$".contains(*c), "<>=!&|".contains(*c));
    let is_joined = |a: &char, b: &char| class(a) == class(b) && class(a) != (false, false);
    let characters = text.chars().collect_vec();
    let mut tokens = characters.chunk_by(is_joined).map(String::from_iter).collect_vec();
    for _ in 0..tokens.len() {
        let index = random.usize(..tokens.len());
        let token = tokens[index].as_str();
        let alike = ALTERNATIVES.iter().filter(|class| class.contains(&token)).copied();
        let odd = surprises.iter().filter(|(old, _)| *old == token).map(|(_, new)| *new);
        let others = alike.chain(odd).flatten().filter(|other| **other != token).collect_vec();
        if let Some(other) = random.choice(others) {
            tokens[index] = other.to_string();
            break;
        }
    }
    tokens.concat()
}

/// Answers with the listed values, and then with zeros, which it adds to the list.
struct Inputs<'a> {
    program: &'a Program,
    /// Each with the greatest value of its type.
    values: Vec<(Value, Value)>,
    used: usize,
}

impl Oracle for Inputs<'_> {
    fn scalar(&mut self, input: InputId) -> Option<Value> {
        if self.used == self.values.len() {
            let bits = self.program[input].ty.representation().filter(|bits| !bits.signed)?;
            self.values.push((0, bits.max().try_into().ok()?));
        }
        self.used += 1;
        Some(self.values[self.used - 1].0)
    }
}

/// Whether the property holds, unless the runs are too many or too long to tell.
fn verdict_of_all_runs(program: &Program, question: Question) -> Option<bool> {
    let (start, mut pending) = (Interpreter::new(program), vec![Vec::new()]);
    for _ in 0..MOST_RUNS {
        let Some(values) = pending.pop() else { return Some(true) };
        let (given, mut inputs) = (values.len(), Inputs { program, values, used: 0 });
        match start.clone().run(&mut inputs, LONGEST_RUN) {
            None if question.property == Property::Termination => return Some(false),
            Some(Stop::End(end)) if question.is_violated_by(&end) => return Some(false),
            Some(Stop::End(end)) if !question.forbids(&end) => {}
            _ => return None,
        }
        for (place, &(_, last)) in inputs.values.iter().enumerate().skip(given) {
            let before = &inputs.values[..place];
            pending.extend((1..=last).map(|value| [before, &[(value, last)]].concat()));
        }
    }
    None
}

/// A program whose runs have all been carried out.
struct Known {
    source: String,
    program: Program,
    question: Question,
    verdict: bool,
}

impl Known {
    fn new(source: String, property: Property) -> Option<Known> {
        let mut options = Options::default();
        if property == Property::Termination {
            options.arithmetic = Arithmetic::UnboundedSigned;
        }
        let program = frontend::load_text(&format!("{PRELUDE}{source}"), &options).ok()?;
        let question = Question { property, universal: false };
        let verdict = verdict_of_all_runs(&program, question)?;
        Some(Known { source, program, question, verdict })
    }

    /// Whether the checker accepts the proof. It must not, if that claims the wrong verdict.
    fn accepts(&self, proof: &str, limit: Duration, context: &str) -> bool {
        let stepper = Stepper::new(&self.program);
        let text = format!("format_version: 1\nproof:\n  {proof}");
        let Ok(certificate) = Certificate::from_yaml(&text, &stepper) else { return false };
        let judgement = check::judge(&stepper, self.question, &certificate, Instant::now() + limit);
        let is_wrong = judgement.is_ok() && certificate.claims_true() != self.verdict;
        assert!(!is_wrong, "{context}: a wrong verdict for\n{}\n{proof}", self.source);
        judgement.is_ok()
    }
}

#[test]
fn the_samples_are_accepted() {
    for Sample { source, proof, property } in SAMPLES {
        let known = Known::new(source.into(), property).expect(source);
        assert!(known.accepts(proof, Duration::from_secs(600), "unchanged"), "{proof}");
    }
}

#[test]
fn an_accepted_mutant_agrees_with_all_runs() {
    let (mut survivors, mut trials_on_twins) = (0, 0);
    for seed in seeds(2 * SAMPLES.len() as u64) {
        let Sample { source, proof, property } = SAMPLES[seed as usize % SAMPLES.len()];
        let (mut random, context) = (Rng::with_seed(seed), format!("seed {seed}"));
        let original = Known::new(source.into(), property).expect(source);
        let twins = (0..ATTEMPTS_AT_TWINS)
            .filter_map(|_| Known::new(mutate(source, &mut random, &[]), property))
            .filter(|other| other.verdict != original.verdict)
            .take(2)
            .collect_vec();
        let (mut accepted, mut mutant) = (proof.to_string(), proof.to_string());
        for _ in 0..MUTANTS {
            for twin in &twins {
                twin.accepts(&mutant, LIMIT, &context);
                trials_on_twins += 1;
            }
            mutant = mutate(&accepted, &mut random, &SURPRISES);
            if mutant != accepted && original.accepts(&mutant, LIMIT, &context) {
                accepted.clone_from(&mutant);
                survivors += 1;
            }
        }
    }
    assert!(survivors > 0 && trials_on_twins > 0);
}
