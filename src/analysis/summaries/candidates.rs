//! Candidate invariants and summaries for a recursive program.

use itertools::Itertools;

use super::calls;
use super::rules::Rules;
use crate::analysis::candidates::{fitting, signs};
use crate::analysis::clauses::Facts;
use crate::analysis::predicates::{Predicates, is_over, outcomes};
use crate::analysis::sampler::Point;
use crate::certificate::Outline;
use crate::logic::{Kind, Stepper, Term};
use crate::program::Program;

/// Each case of a function's first tests has candidates of its own.
const MOST_CASES: usize = 12;
/// Enough to fit a quadratic equation in a dozen variables.
const MOST_POINTS: usize = 120;

/// For each predicate of the rules, formulas that may hold of it.
pub fn of(original: &Program, outline: &Outline, rules: &Rules) -> Facts {
    let stepper = Stepper::new(&rules.program);
    let predicates = Predicates::of(&stepper);
    let mut points = calls::sample(original, outline, rules).into_iter();
    let mut found = Facts::new();
    for (head, points) in rules.program.loop_ids().zip(&mut points) {
        let variables = &rules.horn.predicates[head.index()];
        let mut tests = predicates.all_tests(head);
        tests.retain(|&test| is_over(test, variables));
        let points = points.into_iter().take(MOST_POINTS).map(|point| point.values).collect_vec();
        found.push([signs(variables, &tests), fitting(variables, &points, 1)].concat());
    }
    let heads = rules.program.heads();
    for (index, points) in points.enumerate() {
        let (before, symbols) = (&outline.interfaces[index].before, outline.symbols(index));
        let olds = before.iter().map(|&(id, old)| (stepper.variable(id), stepper.variable(old)));
        let entry = heads[original.procedures[index].entry.index()];
        let tests = entry.into_iter().flat_map(|head| predicates.tests(head));
        let tests = tests.map(|test| test.substitute(olds.clone()));
        let cases = tests.filter(|&test| is_over(test, &symbols)).flat_map(outcomes);
        let cases = std::iter::once(Term::truth(true)).chain(cases).unique().take(MOST_CASES);
        found.push(
            cases.flat_map(|case| summaries(&symbols, before.len(), &points, case)).collect(),
        );
    }
    found.iter_mut().for_each(|candidates| candidates.insert(0, Term::truth(false)));
    found
}

/// What the outputs, which follow the inputs among the symbols, may be for calls in this case.
fn summaries(symbols: &[Term], inputs: usize, points: &[Point], case: Term) -> Vec<Term> {
    let inside = points.iter().filter(|point| point.model(symbols).satisfies(case));
    let inside = inside.take(MOST_POINTS).collect_vec();
    let mut simple = signs(symbols, &[]);
    simple.retain(|&sign| inside.iter().all(|point| point.model(symbols).satisfies(sign)));
    // Few samples satisfy many nonlinear equations by chance, but hardly one that gives an output.
    let tells_of_an_output = |fact: &Term| {
        symbols[inputs..].iter().any(|&output| match fact.kind() {
            Kind::Zero(zero) if fact.is_nonlinear() => zero.polynomial().isolate(output).is_some(),
            _ => fact.contains(output),
        })
    };
    let values = inside.iter().map(|point| point.values.clone()).collect_vec();
    let facts = fitting(symbols, &values, 2).into_iter().chain(simple);
    facts.filter(tells_of_an_output).map(|fact| case.implies(fact)).collect()
}
