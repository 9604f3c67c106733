//! Whole formulas that may be invariants: what the program asserts, and what samples suggest.

use std::iter::successors;

use itertools::Itertools;

use super::outline::Outline;
use super::points::Point;
use crate::algebra::{Integer, Polynomial, Rational};
use crate::engine::Search;
use crate::engine::equalities::equalities;
use crate::engine::vocabulary::is_over;
use crate::logic::{Ending, Location, Term};

const MOST_CLAIMS: usize = 64;
const LARGEST_CLAIM: usize = 80;
/// A longer clause is tried only whole and literal by literal.
const LONGEST_VARIED_CLAUSE: usize = 5;
const MOST_VALUES: usize = 64;
const MOST_POLYNOMIALS: usize = 6;
const HIGHEST_DEGREE: usize = 6;
const LARGEST_COEFFICIENT: i32 = 100_000;

/// The ways in which a step must not end.
pub fn forbidden<'a>(search: &Search<'a>, from: Location) -> impl Iterator<Item = &'a Ending> {
    let question = search.question;
    search.stepper.step(from).endings.iter().filter(move |ending| question.forbids(&ending.end))
}

/// For each loop, parts of the conditions that keep it from an error, and of those that later
/// loops need.
pub fn asserted(search: &Search, outlines: &[Outline], points: &[Vec<Point>]) -> Vec<Vec<Term>> {
    let mut claims: Vec<Vec<Term>> = vec![Vec::new(); outlines.len()];
    for outline in outlines.iter().rev() {
        let endings = forbidden(search, outline.location());
        let mut guesses =
            endings.flat_map(|ending| denials(ending.condition, outline)).collect_vec();
        for arrival in &search.stepper.step(outline.location()).arrivals {
            let mut before = search.stepper.substitution(&arrival.state);
            let later = &claims[arrival.at.index()];
            guesses.extend(later.iter().flat_map(|&claim| [claim, before.apply(claim)]));
        }
        claims[outline.head.index()] = plausible(guesses, outline, points);
    }
    // An inner loop has to keep what the loop around it asserts.
    for outline in outlines {
        let arrivals = &search.stepper.step(outline.location()).arrivals;
        let targets =
            arrivals.iter().map(|arrival| arrival.at).chain([outline.head]).sorted().rev();
        let guesses = targets.flat_map(|target| claims[target.index()].clone()).collect();
        claims[outline.head.index()] = plausible(guesses, outline, points);
    }
    claims
}

/// Formulas that each deny some of the conjuncts of a condition.
fn denials(condition: Term, outline: &Outline) -> Vec<Term> {
    let literals = condition.conjuncts().into_iter().filter(|&part| is_modest(part, outline));
    let literals = literals.map(|part| !part).collect_vec();
    let mut denials = literals.iter().flat_map(|literal| literal.conjuncts()).collect_vec();
    denials.extend(denials.clone().into_iter().flat_map(Term::disjuncts));
    if literals.len() <= LONGEST_VARIED_CLAUSE {
        denials.extend(literals.iter().copied().combinations(2).map(Term::any));
    }
    denials.push(Term::any(literals));
    denials
}

fn is_modest(formula: Term, outline: &Outline) -> bool {
    formula.subterms().nth(LARGEST_CLAIM).is_none() && outline.can_state(formula)
}

/// The guesses that no sample refutes.
fn plausible(guesses: Vec<Term>, outline: &Outline, points: &[Vec<Point>]) -> Vec<Term> {
    let holds = |&guess: &Term| {
        let mut points = points[outline.head.index()].iter().take(48);
        !is_over(guess, &outline.variables) || points.all(|p| p.model(outline).satisfies(guess))
    };
    let guesses = guesses.into_iter().unique().filter(|guess| guess.as_truth().is_none());
    guesses.filter(|&guess| is_modest(guess, outline)).filter(holds).take(MOST_CLAIMS).collect()
}

/// That a variable which is only ever given constants has one of them.
pub fn value_sets(outline: &Outline, outlines: &[Outline]) -> Vec<Term> {
    let value_set = |(&id, &variable): (_, &Term)| {
        let heads = outlines.iter().filter(|other| other.ids.contains(&id));
        let values = heads.flat_map(|other| other.values(id)).unique();
        let constants = values.filter(|value| value.as_integer().is_some()).collect_vec();
        let is_enumeration = (2..=MOST_VALUES).contains(&constants.len());
        is_enumeration.then(|| Term::any(constants.iter().map(|&value| variable.equals(value))))
    };
    outline.ids.iter().zip(&outline.variables).filter_map(value_set).collect()
}

/// That a variable which starts as a constant, and is then scaled, is one of a geometric series.
pub fn geometric_series(outline: &Outline, outlines: &[Outline]) -> Vec<Term> {
    let series = |(&id, &variable): (_, &Term)| {
        let heads = outlines.iter().filter(|other| other.ids.contains(&id));
        let values = heads.flat_map(|other| other.values(id)).collect_vec();
        let start = values.iter().find_map(|value| value.as_integer().filter(|n| !n.is_zero()))?;
        let ratio = values.iter().find_map(|value| {
            let (ratio, rest) = value.polynomial().isolate(variable)?;
            (rest.is_zero() && ratio > Rational::ONE).then(|| ratio.floor())
        })?;
        let members = successors(Some(start), |member| Some(member * &ratio)).take(MOST_VALUES);
        Some(Term::any(members.map(|member| variable.equals(Term::number(member)))))
    };
    outline.ids.iter().zip(&outline.variables).filter_map(series).collect()
}

/// The nonlinear equalities of the points. Unless the program multiplies, each has to give the
/// value of a variable: any other is likely a product of linear cases, which phases say better.
pub fn polynomial_equalities(outline: &Outline, points: &[Point], multiplies: bool) -> Vec<Term> {
    // What the first points satisfy by accident, the others are likely to refute.
    let (fitted, spare) = points.split_at(points.len() * 4 / 5);
    let fitted = fitted.iter().map(|point| point.values.clone()).collect_vec();
    let is_natural = |polynomial: &Polynomial<Term>| {
        let limits = Integer::from(-LARGEST_COEFFICIENT)..=LARGEST_COEFFICIENT.into();
        let mut varying = polynomial.terms().iter().filter(|(monomial, _)| monomial.degree() > 0);
        let variables = polynomial.variables();
        let is_factor = |v: &Term| polynomial.terms().iter().all(|(m, _)| m.factors().contains(v));
        polynomial.degree() > 1
            && variables.len() > 1
            && !variables.iter().any(is_factor)
            && (multiplies || variables.iter().any(|&v| polynomial.isolate(v).is_some()))
            && varying.all(|(_, coefficient)| limits.contains(coefficient.numerator()))
    };
    let found = equalities(&outline.variables, &fitted, HIGHEST_DEGREE).into_iter();
    let claims = found.filter(is_natural).map(|polynomial| Term::from(polynomial).equals(0));
    let survives = |&claim: &Term| spare.iter().all(|point| point.model(outline).satisfies(claim));
    claims.filter(survives).take(MOST_POLYNOMIALS).collect()
}
