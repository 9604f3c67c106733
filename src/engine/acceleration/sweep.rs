//! Cycles over arrays: which turn writes a cell, and for how long the cells that are read stay in
//! step.

use itertools::Itertools;

use super::laps::at_first_turn;
use super::limit::slope;
use super::summary::turn;
use crate::algebra::Rational;
use crate::logic::{Kind, Term};

/// So many turns are looked at one by one.
const FEW_TURNS: i64 = 8;

/// What a turn leaves in the cell at [`Term::place`]. A value speaks of its own cell by that place.
pub fn contents(array: Term) -> Term {
    let Kind::Store(older, index, value) = *array.kind() else { return array.cell(Term::place()) };
    let is_own = |term: &Term| matches!(*term.kind(), Kind::Cell(_, at) if at == index);
    let by_place = |cell: Term| (cell, cell.children()[0].cell(Term::place()));
    let value = value.substitute(value.subterms().filter(is_own).map(by_place));
    Term::place().equals(index).choose(value, contents(older))
}

/// Rewrites the tests that tell places apart, and the values that they choose between.
pub fn map_contents(
    contents: Term,
    test: &mut dyn FnMut(Term) -> Term,
    value: &mut dyn FnMut(Term) -> Option<Term>,
) -> Option<Term> {
    match *contents.kind() {
        Kind::Choice(condition, then, otherwise) if condition.contains(Term::place()) => {
            let condition = test(condition);
            let then = map_contents(then, test, value)?;
            Some(condition.choose(then, map_contents(otherwise, test, value)?))
        }
        _ => value(contents),
    }
}

/// The one turn in which the tests can single out the place, if they keep to a window that moves by
/// at least its width.
pub fn turn_of_place(tests: &[Term]) -> Option<Term> {
    let comparisons = tests.iter().flat_map(|test| test.subterms());
    let edges = comparisons.filter(|term| term.contains(turn())).flat_map(edges).collect_vec();
    let stride = edges.iter().map(|&edge| slope(edge)).all_equal_value().ok()?.as_constant()?;
    let offsets = edges.iter().map(|&edge| (edge - edges[0]).as_constant());
    let (low, high) = offsets.collect::<Option<Vec<_>>>()?.into_iter().minmax().into_option()?;
    let first = at_first_turn(edges[0]);
    let (distance, speed) = match stride > Rational::ZERO {
        true => (Term::place() - first - Term::number(low.clone()), stride),
        false => (first + Term::number(high.clone()) - 1 - Term::place(), -stride),
    };
    (!speed.is_zero() && high - low <= speed).then(|| distance.quotient(Term::number(speed)))
}

/// The places at which a comparison comes out otherwise than at the place before.
fn edges(comparison: Term) -> Vec<Term> {
    let (Kind::Zero(number) | Kind::NonNegative(number)) = *comparison.kind() else {
        return Vec::new();
    };
    let Some((sign, rest)) = number.polynomial().isolate(Term::place()) else { return Vec::new() };
    let root = Term::from(rest.scale(&(-Rational::ONE / &sign)));
    match comparison.kind() {
        Kind::Zero(_) => vec![root, root + 1],
        _ if sign > Rational::ZERO => vec![root],
        _ => vec![root + 1],
    }
}

/// That the gap is zero in the first `count` turns. For many turns it asks for more: that the gap
/// comes from the same stores in the last turn as in the first, and so is linear in between.
pub fn stays_zero(gap: Term, count: Term) -> Term {
    let in_turn = |term: Term, number: Term| term.substitute([(turn(), number)]);
    let is_zero_in = |number: Term| in_turn(gap, number).equals(0);
    if let Some(few) = (0..=FEW_TURNS).find(|&few| count == few.into()) {
        return Term::all((0..few).map(|number| is_zero_in(number.into())));
    }
    let is_linear = |number: Term| !slope(number).contains(turn());
    let keeps_side = |number: Term| {
        let (first, last) = (at_first_turn(number), in_turn(number, count - 1));
        first.at_least(0).choose(last.at_least(0), last.less_than(0))
    };
    let is_steady = |term: Term| match *term.kind() {
        Kind::NonNegative(number) if is_linear(number) => keeps_side(number),
        Kind::Zero(number) if is_linear(number) => keeps_side(number) & keeps_side(-number),
        Kind::Sum(ref polynomial) => Term::truth(polynomial.degree() == 1),
        Kind::Symbol(..) | Kind::Choice(..) => Term::truth(true),
        Kind::Not(_) | Kind::And(_) | Kind::Or(_) => Term::truth(true),
        _ => Term::truth(false),
    };
    let steady = Term::all(gap.subterms().filter(|term| term.contains(turn())).map(is_steady));
    is_zero_in(0.into()) & is_zero_in(count - 1) & (count.at_most(2) | steady)
}
