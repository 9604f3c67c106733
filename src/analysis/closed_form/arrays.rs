//! Closed forms of arrays: which turn writes a cell.
//!
//! With `a[2 * i] = v; i++;` from `i == 0`, only turn `p / 2` can write the cell at place p.

use itertools::Itertools;

use crate::algebra::Rational;
use crate::analysis::predicates::compared;
use crate::analysis::valuation::{in_turn, root, slope, turn};
use crate::logic::{Kind, Term};

/// A block at the end of a queue is written when it is added, linked to, and removed.
const MOST_WRITES: i64 = 3;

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

/// The turns in which the tests can single out the place, if they keep to windows that move at one speed.
pub fn turns_of_place(tests: &[Term]) -> Option<Vec<Term>> {
    let comparisons = tests.iter().flat_map(|test| test.subterms());
    let edges = comparisons.filter(|term| term.contains(turn())).flat_map(edges).collect_vec();
    let stride = edges.iter().map(|&edge| slope(edge)).all_equal_value().ok()?.as_constant()?;
    let offset = |edge: Term| edge.polynomial().constant_term();
    let origin = |&edge: &Term| in_turn(edge, 0) - Term::number(offset(edge));
    let window = |first: Term| {
        let offsets = edges.iter().filter(|edge| origin(edge) == first).map(|&edge| offset(edge));
        let (low, high) = offsets.minmax().into_option()?;
        let (distance, speed) = match stride > Rational::ZERO {
            true => (Term::place() - first - Term::number(low.clone()), stride.clone()),
            false => (first + Term::number(high.clone()) - 1 - Term::place(), -stride.clone()),
        };
        let count = (1..=MOST_WRITES).find(|&it| &high - &low <= &speed * Rational::from(it))?;
        let last = (!speed.is_zero()).then(|| distance.quotient(Term::number(speed)))?;
        Some((0..count).map(move |earlier| last - earlier))
    };
    let windows: Vec<_> = edges.iter().map(origin).unique().map(window).collect::<Option<_>>()?;
    let turns = windows.into_iter().flatten().collect_vec();
    let keeps_order = |&other: &Term| !(other - turns[0]).contains(Term::place());
    (turns.len() as i64 <= MOST_WRITES && turns.iter().all(keeps_order)).then_some(turns)
}

/// The places at which a comparison comes out otherwise than at the place before.
fn edges(comparison: Term) -> Vec<Term> {
    let Some((root, sign)) = compared(comparison).and_then(|number| root(number, Term::place()))
    else {
        return Vec::new();
    };
    match comparison.kind() {
        Kind::Zero(_) => vec![root, root + 1],
        _ if sign > Rational::ZERO => vec![root],
        _ => vec![root + 1],
    }
}
