//! Asks the solver for inputs that random runs miss: those with which a run comes back to a state,
//! or keeps moving away from all the limits that it tests.
//!
//! `while (x != 0) x = 2 * x - 12345;` comes back to its state only from `x == 12345`.

use itertools::Itertools;

use crate::analysis::predicates::{Predicates, compared};
use crate::analysis::prover::SMALL_QUERY;
use crate::logic::{Kind, Location, Model, Substitution, Term, Unrolling};
use crate::program::{InputId, LoopId, Program, Value};
use crate::smt;

pub struct Lassos<'a> {
    predicates: &'a Predicates<'a>,
    /// By depth.
    runs: Vec<Unrolling<'a>>,
}

/// Inputs for a stem, and for a cycle that follows it again and again.
pub struct Lasso<'a> {
    program: &'a Program,
    runs: Unrolling<'a>,
    model: Model,
    stem: usize,
    period: usize,
}

impl<'a> Lassos<'a> {
    pub fn new(predicates: &'a Predicates<'a>) -> Self {
        Lassos { predicates, runs: vec![Unrolling::from_start(predicates.stepper)] }
    }

    /// At most one lasso of each kind. The stem is long enough for the cycle to begin anywhere in
    /// it.
    pub fn up_to(&mut self, longest_period: usize) -> Vec<Lasso<'a>> {
        let stem = longest_period + 1;
        while self.runs.len() <= stem + 3 * longest_period {
            let mut deeper = self.runs[self.runs.len() - 1].clone();
            deeper.advance();
            self.runs.push(deeper);
        }
        let kinds = [Self::returns, Self::recedes].into_iter();
        let lasso = |kind: fn(&Self, usize, usize) -> Term| {
            let cases = (1..=longest_period).map(|period| kind(self, stem, period)).collect_vec();
            let model = smt::decide(Term::any(cases.clone()), SMALL_QUERY).model()?;
            let period = cases.iter().position(|&case| model.satisfies(case))? + 1;
            let (program, runs) = (self.predicates.stepper.program, self.runs[0].clone());
            Some(Lasso { program, runs, model, stem, period })
        };
        kinds.filter_map(lasso).collect()
    }

    fn returns(&self, depth: usize, period: usize) -> Term {
        self.compare(depth, depth + period, |head, before, after| {
            let measures = self.predicates.measures(head).iter();
            Term::all(measures.map(|&measure| before.apply(measure).equals(after.apply(measure))))
        })
    }

    /// That for two turns, with the same inputs, no test comes closer to another outcome.
    fn recedes(&self, stem: usize, period: usize) -> Term {
        let stepper = self.predicates.stepper;
        let keeps_away = |head, before: &mut Substitution, after: &mut Substitution| {
            let tests = self.predicates.tests(head).iter();
            Term::all(tests.filter_map(|&test| {
                let number = compared(test)?;
                let (old, new) = (before.apply(number), after.apply(number));
                let is_above = if matches!(test.kind(), Kind::Zero(_)) {
                    old.greater_than(0)
                } else {
                    old.at_least(0)
                };
                Some(
                    new.equals(old)
                        | (is_above & new.greater_than(old))
                        | (old.less_than(0) & new.less_than(old)),
                )
            }))
        };
        let scalars =
            stepper.program.input_ids().filter(|&id| !stepper.input(id).is_array()).collect_vec();
        Term::all((stem..stem + 2 * period).map(|depth| {
            let input = |id, depth| self.runs[0].input(id, depth);
            let repeats =
                scalars.iter().map(|&id| input(id, depth).equals(input(id, depth + period)));
            Term::all(repeats) & self.compare(depth, depth + period, keeps_away)
        }))
    }

    /// That the run is at one head at both depths, in states that are related so.
    fn compare(
        &self,
        earlier: usize,
        later: usize,
        relation: impl Fn(LoopId, &mut Substitution, &mut Substitution) -> Term,
    ) -> Term {
        let stepper = self.predicates.stepper;
        Term::any(self.runs[later].frontier.iter().filter_map(|(location, (arrives, after))| {
            let Location::Head(head) = *location else { return None };
            let (passed, before) = self.runs[earlier].frontier.get(location)?;
            let related =
                relation(head, &mut stepper.substitution(before), &mut stepper.substitution(after));
            Some(*passed & *arrives & related)
        }))
    }
}

impl Lasso<'_> {
    pub fn value(&self, step: usize, input: InputId) -> Option<Value> {
        let depth = step.checked_sub(self.stem).map_or(step, |past| self.stem + past % self.period);
        let symbol = self.runs.input(input, depth);
        let value = if symbol.is_array() { symbol.cell(0.into()) } else { symbol };
        self.program[input].ty.value(&self.model.integer(value))
    }
}
