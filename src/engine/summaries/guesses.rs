//! Guesses at the invariants and summaries of a recursive program.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::calls::{self, Point};
use super::rules::Rules;
use crate::certificate::Outline;
use crate::engine::guesses::{blind, fitting};
use crate::engine::houdini::Facts;
use crate::engine::vocabulary::{Vocabulary, is_over, outcomes};
use crate::logic::{Kind, Model, Stepper, Term};
use crate::program::Program;

const MOST_CASES: usize = 12;
const MOST_POINTS: usize = 120;

/// For each predicate of the rules, formulas that may hold of it.
pub fn guesses(original: &Program, outline: &Outline, rules: &Rules) -> Facts {
    let stepper = Stepper::new(&rules.program);
    let vocabulary = Vocabulary::of(&stepper);
    let mut points = calls::sample(original, outline, rules).into_iter().map(shuffled);
    let mut guesses = Facts::new();
    for (head, points) in rules.program.loop_ids().zip(&mut points) {
        let variables = &rules.horn.predicates[head.index()];
        let mut tests = vocabulary.all_tests(head);
        tests.retain(|&test| is_over(test, variables));
        let points = &points[..points.len().min(MOST_POINTS)];
        guesses.push([blind(variables, &tests), fitting(variables, points, 1)].concat());
    }
    let heads = rules.program.heads();
    for (index, points) in points.enumerate() {
        let (before, symbols) = (&outline.interfaces[index].before, outline.symbols(index));
        let olds = before.iter().map(|&(id, old)| (stepper.variable(id), stepper.variable(old)));
        let entry = heads[original.procedures[index].entry.index()];
        let tests = entry.into_iter().flat_map(|head| vocabulary.tests(head));
        let tests = tests.map(|test| test.substitute(olds.clone()));
        let cases = tests.filter(|&test| is_over(test, &symbols)).flat_map(outcomes);
        let cases = std::iter::once(Term::truth(true)).chain(cases).unique().take(MOST_CASES);
        let summary = Summary::new(&symbols, before.len(), points);
        guesses.push(cases.flat_map(|case| summary.guesses(case)).collect());
    }
    guesses.iter_mut().for_each(|guesses| guesses.insert(0, Term::truth(false)));
    guesses
}

fn shuffled(points: BTreeSet<Point>) -> Vec<Point> {
    let mut points = Vec::from_iter(points);
    fastrand::Rng::with_seed(0).shuffle(&mut points);
    points
}

/// What is known of a summary from samples.
struct Summary<'a> {
    symbols: &'a [Term],
    /// Those of the values at the exit.
    outputs: &'a [Term],
    points: Vec<(Point, Model)>,
}

impl<'a> Summary<'a> {
    fn new(symbols: &'a [Term], inputs: usize, points: Vec<Point>) -> Self {
        let with_model = |point: Point| {
            let model =
                symbols.iter().copied().zip(point.iter().cloned().map(Term::number)).collect();
            (point, model)
        };
        Summary {
            symbols,
            outputs: &symbols[inputs..],
            points: points.into_iter().map(with_model).collect(),
        }
    }

    /// What the outputs may be like for the calls that begin in this case.
    fn guesses(&self, case: Term) -> Vec<Term> {
        let inside = self.points.iter().filter(|(_, model)| model.satisfies(case));
        let (points, models): (Vec<_>, Vec<_>) =
            inside.take(MOST_POINTS).map(|(point, model)| (point.clone(), model)).unzip();
        let mut guesses = blind(self.symbols, &[]);
        guesses.retain(|&guess| models.iter().all(|model| model.satisfies(guess)));
        let fitted = fitting(self.symbols, &points, 2).into_iter();
        let useful = fitted.chain(guesses).filter(|&guess| self.tells_of_an_output(guess));
        useful.map(|guess| case.implies(guess)).collect()
    }

    /// Few samples satisfy many nonlinear equations by chance, but hardly one that gives an output.
    fn tells_of_an_output(&self, guess: Term) -> bool {
        self.outputs.iter().any(|&output| match guess.kind() {
            Kind::Zero(number) if guess.is_nonlinear() => {
                number.polynomial().isolate(output).is_some()
            }
            _ => guess.contains(output),
        })
    }
}
