//! Rows that hold at a loop head in every run, found among the guards, their images under the
//! updates, and the equalities of sample runs.
//!
//! In `for (i = 0; i < n; i++)` the guard is `i <= n - 1`, and its image `i <= n`.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Problem;
use crate::algebra::{Polynomial, Rational};
use crate::analysis::clauses::{integer_variables, symbols};
use crate::analysis::equalities::equalities;
use crate::analysis::houdini::Houdini;
use crate::analysis::sampler::{Point, Points, Sampler};
use crate::logic::{Location, Term};
use crate::smt::horn::{Atom, Horn, Predicate};
use crate::smt::{Budget, Effort};
use crate::system::{Constraint, Relation, Transition, TransitionSystem};

/// At one location. Each image of the guards multiplies them by the number of transitions.
const MOST_CANDIDATES: usize = 200;
/// Enough for equalities of low degree among the few variables that templates can afford.
const SAMPLE_RUNS: usize = 24;
/// If Houdini needs more, templates go without seeds.
const EFFORT: Effort = Effort::nominal_ms(5000);

pub struct Seeds(BTreeMap<Location, Vec<Constraint>>);

impl Seeds {
    /// The degree is that of the equalities.
    pub fn of(problem: Problem, degree: usize) -> Seeds {
        let (system, bounds) = (problem.system, bounds(problem));
        let samples = Sampler::new(problem.search.stepper).reachable(SAMPLE_RUNS, 1.0);
        let candidates = |(&location, variables): (&Location, &Vec<Term>)| {
            let is_local = |row: &&Constraint| {
                row.polynomial.variables().iter().all(|atom| variables.contains(atom))
            };
            let equations = equations(problem, location, &samples, degree);
            let rows = equations.into_iter().chain(bounds.iter().filter(is_local).cloned());
            rows.take(MOST_CANDIDATES).map(|row| row.formula()).collect()
        };
        let mut houdini = Houdini::new(clauses(system));
        let candidates = system.variables.iter().map(candidates).collect();
        houdini.strengthen(&candidates, &mut (), &Budget::of(EFFORT));
        let rows =
            |facts: Vec<Term>| Constraint::tightest(facts.into_iter().filter_map(Constraint::of));
        Seeds(system.variables.keys().copied().zip(houdini.facts.into_iter().map(rows)).collect())
    }

    pub fn at(&self, location: Location) -> &[Constraint] {
        &self.0[&location]
    }
}

/// A predicate for each location, and a clause for each transition to one.
fn clauses(system: &TransitionSystem) -> Horn {
    let predicate = |at: Location| Predicate(system.variables.range(..at).count());
    let mut horn =
        Horn { predicates: system.variables.values().cloned().collect(), rules: Vec::new() };
    for transition @ Transition { from, update, .. } in &system.transitions {
        let Some(to) = transition.to.location() else { continue };
        let body = Atom { predicate: predicate(*from), arguments: system.variables[from].clone() };
        let arguments = system.variables[&to].iter().map(|v| update[v].clone().into()).collect();
        horn.rule(
            &[body],
            transition.condition(),
            Some(Atom { predicate: predicate(to), arguments }),
        );
    }
    horn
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

fn equations(problem: Problem, at: Location, samples: &Points, degree: usize) -> Vec<Constraint> {
    let (stepper, Location::Head(head)) = (problem.search.stepper, at) else { return Vec::new() };
    let sampled = symbols(stepper, &integer_variables(stepper, head));
    let mut wanted = problem.system.variables[&at].clone();
    wanted.retain(|variable| sampled.contains(variable));
    let values = |point: &Point| wanted.iter().map(|&v| point.model(&sampled).integer(v)).collect();
    let points = samples.at(head).iter().map(values).collect_vec();
    equalities(&wanted, &points, degree).into_iter().map(Constraint::zero).collect()
}
