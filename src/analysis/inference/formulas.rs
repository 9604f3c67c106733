//! Whole formulas that may be invariants: what the program asserts, and what samples suggest.
//!
//! `if (a > 0 && b > 0) reach_error();` suggests `a <= 0`, `b <= 0`, and their disjunction.

use std::iter::successors;

use itertools::Itertools;

use super::loop_view::{LoopView, Loops};
use crate::algebra::{Integer, Polynomial, Rational};
use crate::analysis::clauses::Facts;
use crate::analysis::equalities::equalities;
use crate::analysis::sampler::{Point, Points};
use crate::logic::Term;

/// Assertions are passed back from loop to loop, so without a limit each would hold those of all
/// later ones.
const MOST_ASSERTIONS: usize = 64;
/// In subterms. A larger formula is the history of a step, and no fact about a state.
const LARGEST_ASSERTION: usize = 80;
/// A longer clause is tried only whole and literal by literal.
const LONGEST_VARIED_CLAUSE: usize = 5;
/// What this many points do not refute is cheaper left to the solver.
const POINTS_TO_REFUTE: usize = 48;
/// Enough for every power of two in the widest common type.
const MOST_VALUES: usize = 64;
/// Each nonlinear equality needs the full solver, and later ones mostly follow from the first.
const MOST_POLYNOMIALS: usize = 6;
/// That of a sum of fifth powers. Sample runs overflow too soon to fit a higher one.
const HIGHEST_DEGREE: usize = 6;
/// A larger coefficient comes from fitting a curve through unrelated points.
const LARGEST_COEFFICIENT: i32 = 100_000;

/// For each loop, parts of the conditions that keep it from an error, and of those that later
/// loops need.
pub fn asserted(loops: &Loops, points: &Points) -> Facts {
    let mut found = vec![Vec::new(); loops.views.len()];
    for view in loops.iter().rev() {
        let own = loops.forbidden(view).flat_map(|ending| denials(ending.condition, view));
        let later = loops.stepper.step(view.location()).arrivals.iter().flat_map(|arrival| {
            let mut before = loops.stepper.substitution(&arrival.state);
            found[arrival.at.index()].iter().flat_map(move |&fact| [fact, before.apply(fact)])
        });
        found[view.head.index()] = plausible(own.chain(later), view, points);
    }
    // An inner loop has to keep what the loop around it asserts.
    for view in loops.iter() {
        let arrivals = &loops.stepper.step(view.location()).arrivals;
        let targets = arrivals.iter().map(|arrival| arrival.at).chain([view.head]).sorted().rev();
        let candidates = targets.flat_map(|target| found[target.index()].clone());
        found[view.head.index()] = plausible(candidates, view, points);
    }
    found
}

/// Formulas that each deny some of the conjuncts of a condition.
fn denials(condition: Term, view: &LoopView) -> Vec<Term> {
    let literals = condition.conjuncts().into_iter().filter(|&part| is_modest(part, view));
    let literals = literals.map(|part| !part).collect_vec();
    let mut denials = literals.iter().flat_map(|literal| literal.conjuncts()).collect_vec();
    denials.extend(denials.clone().into_iter().flat_map(Term::disjuncts));
    if literals.len() <= LONGEST_VARIED_CLAUSE {
        denials.extend(literals.iter().copied().combinations(2).map(Term::any));
    }
    denials.push(Term::any(literals));
    denials
}

fn is_modest(formula: Term, view: &LoopView) -> bool {
    formula.subterms().nth(LARGEST_ASSERTION).is_none() && view.can_state(formula)
}

/// The first few candidates that no sample refutes.
fn plausible(
    candidates: impl Iterator<Item = Term>,
    view: &LoopView,
    points: &Points,
) -> Vec<Term> {
    let holds = |&candidate: &Term| {
        let mut points = points.at(view.head).iter().take(POINTS_TO_REFUTE);
        !view.can_evaluate(candidate)
            || points.all(|p| p.model(&view.variables).satisfies(candidate))
    };
    let candidates = candidates.unique().filter(|candidate| candidate.as_truth().is_none());
    let modest = candidates.filter(|&candidate| is_modest(candidate, view));
    modest.filter(holds).take(MOST_ASSERTIONS).collect()
}

/// That a variable which starts as a constant, and is then scaled, is one of a geometric series.
pub fn geometric_series(view: &LoopView, loops: &Loops) -> Vec<Term> {
    let series = |(id, &variable): (_, &Term)| {
        let values = &loops.values()[id];
        let start = values.iter().find_map(|value| value.as_integer().filter(|n| !n.is_zero()))?;
        let ratio = values.iter().find_map(|value| {
            let (ratio, rest) = value.polynomial().isolate(variable)?;
            (rest.is_zero() && ratio > Rational::ONE).then(|| ratio.floor())
        })?;
        let members = successors(Some(start), |member| Some(member * &ratio)).take(MOST_VALUES);
        Some(Term::any(members.map(|member| variable.equals(Term::number(member)))))
    };
    view.ids.iter().zip(&view.variables).filter_map(series).collect()
}

/// The nonlinear equalities of the points. Unless the program multiplies, each has to give the
/// value of a variable: any other is likely a product of linear cases, which phases say better.
pub fn polynomial_equalities(view: &LoopView, points: &[Point], multiplies: bool) -> Vec<Term> {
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
    let found = equalities(&view.variables, &fitted, HIGHEST_DEGREE).into_iter();
    let found = found.filter(is_natural).map(|polynomial| Term::from(polynomial).equals(0));
    let survives =
        |&fact: &Term| spare.iter().all(|point| point.model(&view.variables).satisfies(fact));
    found.filter(survives).take(MOST_POLYNOMIALS).collect()
}
