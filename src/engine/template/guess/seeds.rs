//! Rows that hold at a loop head in every run, found among the guards, their images under the
//! updates, and the equalities of sample runs.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use itertools::Itertools;

use crate::algebra::{Integer, Polynomial, Rational};
use crate::engine::equalities::equalities;
use crate::engine::samples::{self, Dice, Sample};
use crate::engine::template::Problem;
use crate::logic::{Location, Sort, Substitution, Term};
use crate::program::interpreter::Interpreter;
use crate::smt::{Answer, Encoding, Relaxation, Solver};
use crate::system::{Constraint, Relation, Transition};

const MOST_CANDIDATES: usize = 200;
const SAMPLE_RUNS: u64 = 24;
const SAMPLE_STEPS: usize = 40;
/// After this, templates go without seeds.
const LIMIT: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct Seeds(BTreeMap<Location, Vec<Constraint>>);

impl Seeds {
    /// The degree is that of the equalities.
    pub fn of(problem: Problem, degree: usize) -> Seeds {
        let (bounds, samples) = (bounds(problem), samples(problem));
        let candidates = |(&location, variables): (&Location, &Vec<Term>)| {
            let is_local = |row: &&Constraint| {
                row.polynomial.variables().iter().all(|atom| variables.contains(atom))
            };
            let equations = equations(problem, location, &samples, degree);
            let rows = equations.into_iter().chain(bounds.iter().filter(is_local).cloned());
            (location, rows.take(MOST_CANDIDATES).collect())
        };
        let heads = problem.system.variables.iter().filter(|(at, _)| **at != Location::Start);
        Seeds(heads.map(candidates).collect()).inductive_part(problem).unwrap_or_default()
    }

    pub fn at(&self, location: Location) -> &[Constraint] {
        self.0.get(&location).map_or(&[], Vec::as_slice)
    }

    /// Drops rows until every transition keeps the rest, even with products taken as unknowns.
    fn inductive_part(mut self, problem: Problem) -> Option<Seeds> {
        let started = Instant::now();
        let (mut solver, mut relaxation) = (Solver::new(Encoding::Integers), Relaxation::default());
        let mut pending = problem.system.transitions.iter().rev().collect_vec();
        while let Some(transition) = pending.pop() {
            let Some(to) = transition.to.location() else { continue };
            let before = Constraint::tightest(self.at(transition.from).to_vec());
            let taken = Term::all(before.iter().map(Constraint::formula)) & transition.condition();
            let mut after: Substitution = transition.assignments().collect();
            let mut holds =
                |row: &Constraint| relaxation.apply(row.substitute(&mut after).formula());
            let kept = self.at(to).iter().map(&mut holds).collect_vec();
            let query = relaxation.apply(taken) & !Term::all(kept.iter().copied());
            solver.assert(relaxation.take_lemmas());
            let model =
                match solver.check(&query.conjuncts(), LIMIT.checked_sub(started.elapsed())?) {
                    Answer::Satisfiable(model) => model,
                    Answer::Unsatisfiable => continue,
                    Answer::Unknown => return None,
                };
            let rows = self.at(to).iter().zip(kept).filter(|(_, kept)| model.satisfies(*kept));
            self.0.insert(to, rows.map(|(row, _)| row.clone()).collect());
            pending.retain(|other| other.from != to);
            pending.extend(problem.system.leaving(to).chain([transition]));
        }
        Some(Seeds(self.0.into_iter().map(|(at, rows)| (at, Constraint::tightest(rows))).collect()))
    }
}

/// The guards as closed inequalities, and what they say one and two transitions later.
fn bounds(problem: Problem) -> Vec<Constraint> {
    let transitions = &problem.system.transitions;
    let guards = transitions.iter().flat_map(|transition| transition.guard.iter().cloned());
    let mut bounds = inequalities(guards);
    for _ in 0..2 {
        let known = &bounds[..bounds.len().min(MOST_CANDIDATES)];
        let images = transitions.iter().flat_map(|transition| images(transition, known));
        bounds = inequalities(known.iter().cloned().chain(images));
    }
    bounds
}

fn inequalities(constraints: impl Iterator<Item = Constraint>) -> Vec<Constraint> {
    let sides = constraints.flat_map(|Constraint { polynomial, relation }| {
        (relation == Relation::Zero).then(|| -&polynomial).into_iter().chain([polynomial])
    });
    sides.filter_map(|side| Constraint::of(Term::from(side).at_least(0))).unique().collect()
}

/// The constraints and the update in terms of the new state, as far as the update can be undone.
fn images(transition: &Transition, constraints: &[Constraint]) -> Vec<Constraint> {
    let undo = |(&variable, value): (&Term, &Polynomial<Term>)| {
        let atom = value.variables().into_iter().exactly_one().ok()?;
        let (factor, offset) = value.isolate(atom)?;
        Some((atom, (&variable.polynomial() - &offset).scale(&(Rational::ONE / factor))))
    };
    let inverse: BTreeMap<_, _> = transition.update.iter().filter_map(undo).collect();
    let image = |polynomial: &Polynomial<Term>| {
        let is_covered = polynomial.variables().iter().all(|atom| inverse.contains_key(atom));
        is_covered.then(|| polynomial.substitute(|atom| inverse[&atom].clone()))
    };
    let assigned = transition.update.iter().filter_map(|(variable, value)| {
        Some(Constraint::zero(&variable.polynomial() - &image(value)?))
    });
    let moved = constraints.iter().filter_map(|row| image(&row.polynomial));
    assigned.chain(moved.map(Constraint::non_negative)).collect()
}

fn samples(problem: Problem) -> Vec<Sample> {
    let search = problem.search;
    let mut dice = Dice::new(search.program);
    let run = |seed| {
        dice.throw(seed, 1.0);
        samples::trace(search.stepper, Interpreter::new(search.program), &mut dice, SAMPLE_STEPS)
    };
    (0..SAMPLE_RUNS).flat_map(run).unique().collect()
}

fn equations(
    problem: Problem,
    location: Location,
    samples: &[Sample],
    degree: usize,
) -> Vec<Constraint> {
    let variables = problem.system.variables[&location].iter().copied();
    let integers = variables.filter(|variable| variable.sort() == Sort::Integer).collect_vec();
    let point = |sample: &Sample| -> Vec<Integer> {
        let model = sample.model(problem.search.stepper);
        integers.iter().map(|&variable| model.integer(variable)).collect()
    };
    let here = samples.iter().filter(|sample| Location::Head(sample.head) == location);
    let found = equalities(&integers, &here.map(point).collect_vec(), degree);
    found.into_iter().map(Constraint::zero).collect()
}
