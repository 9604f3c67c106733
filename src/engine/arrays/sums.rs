//! Sums over the turns of a loop.
//!
//! The sum of `2 * t + a[t + 1]` over the turns before t is `t * (t - 1) + sums[t + 1] - sums[1]`, where
//! the ghost `sums` has `sums[k + 1] == sums[k] + a[k]`. All loops that add up cells of `a` share it,
//! whichever way they run.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::ghosts::{Ghost, Ghosts, Operator};
use super::quantifiers::parameter;
use crate::algebra::{self, Integer};
use crate::analysis::closed_form::sum_below;
use crate::analysis::predicates::cells;
use crate::logic::{Kind, Term};

/// A periodic summand has a polynomial for each place in its period.
const LONGEST_PERIOD: i64 = 12;

/// A number that grows by the summand from each turn to the next.
pub fn antidifference(summand: Term, turn: Term, ghosts: &mut Ghosts) -> Option<Term> {
    let (mut parts, mut total) = (parts(summand, turn), Term::number(0));
    let next = |part: Term| part.substitute([(turn, turn + 1)]);
    // `f(t + 1) - f(t)` needs no sum.
    while let Some(part) =
        parts.keys().copied().find(|&p| p != next(p) && parts.contains_key(&next(p)))
    {
        let factor = parts.remove(&next(part))?;
        total = total + factor * part;
        parts.insert(part, parts[&part] + factor);
    }
    for part in parts.keys().copied().collect_vec() {
        total = total + unrolled(part, &mut parts, turn, ghosts).unwrap_or(0.into());
    }
    for (part, factor) in parts.into_iter().filter(|(_, factor)| *factor != 0.into()) {
        let is_polynomial = part.polynomial().variables().iter().all(|&atom| atom == turn);
        let sum = if is_polynomial { sum_below(part, turn) } else { periodic(part, turn) };
        total = total + factor * sum.or_else(|| partial(Operator::Add, part, turn, ghosts))?;
    }
    Some(total)
}

/// The summand as a sum of parts that depend on the turn, each with a factor that does not.
fn parts(summand: Term, turn: Term) -> BTreeMap<Term, Term> {
    let mut found = BTreeMap::new();
    let mut add = |part: Term, factor: Term| {
        let known = found.entry(part).or_insert(Term::number(0));
        *known = *known + factor;
    };
    for (monomial, coefficient) in summand.polynomial().terms() {
        let (varying, fixed): (Vec<Term>, Vec<Term>) =
            monomial.factors().iter().partition(|atom| atom.contains(turn));
        let (part, factor) = (Term::product(varying), Term::product(fixed).scale(coefficient));
        let Kind::Choice(test, then, otherwise) = *part.kind() else {
            add(part, factor);
            continue;
        };
        let (test, then, otherwise) =
            test.negated().map_or((test, then, otherwise), |t| (t, otherwise, then));
        parts(otherwise, turn).into_iter().for_each(|(part, by)| add(part, factor * by));
        for (part, by) in parts(then - otherwise, turn) {
            add(test.choose(part, 0.into()), factor * by);
        }
    }
    found
}

/// Takes `a[2 * t] + a[2 * t + 1]` and the like out of the parts, if it begins with this one, and
/// gives its [`antidifference`].
fn unrolled(
    first: Term,
    parts: &mut BTreeMap<Term, Term>,
    turn: Term,
    ghosts: &mut Ghosts,
) -> Option<Term> {
    let (_, index) = cells(first).into_iter().min()?;
    let (stride, start) = index.polynomial().isolate(turn)?;
    let width =
        i64::try_from(stride.floor()).ok().filter(|width| (2..=LONGEST_PERIOD).contains(width))?;
    let (factor, place) = (*parts.get(&first)?, parameter());
    let moved = |(array, at): (Term, Term)| (array.cell(at), array.cell(at - index + place));
    let single = first.substitute(cells(first).into_iter().map(moved));
    let group = (0..width).map(|offset| single.substitute([(place, index + offset)])).collect_vec();
    let is_whole = group.iter().all(|part| parts.get(part) == Some(&factor));
    if single.contains(turn) || Term::from(start).contains(turn) || !is_whole {
        return None;
    }
    let total = partial(Operator::Add, single, place, ghosts)?.substitute([(place, index)]);
    parts.retain(|part, _| !group.contains(part));
    Some(factor * total)
}

/// For a summand that is a polynomial on each class of turns modulo a small number.
fn periodic(summand: Term, turn: Term) -> Option<Term> {
    let divisors = summand.subterms().filter_map(|part| match *part.kind() {
        Kind::Quotient(_, by) | Kind::Modulo(_, by) => by.as_integer(),
        _ => None,
    });
    let period = divisors.fold(Integer::ONE, |all, one| algebra::lcm(&all, &one));
    let period =
        i64::try_from(period).ok().filter(|period| (2..=LONGEST_PERIOD).contains(period))?;
    let (lap, mut total) = (parameter(), Term::number(0));
    for place in 0..period {
        let value = summand.substitute([(turn, lap * period + place)]);
        if value.polynomial().variables().iter().any(|&atom| atom != lap && atom.contains(lap)) {
            return None;
        }
        let is_passed = turn.modulo(period.into()).greater_than(place);
        total = total + sum_below(value, lap)? + is_passed.choose(value, 0.into());
    }
    Some(total.substitute([(lap, turn.quotient(period.into()))]))
}

/// As [`antidifference`], by a ghost with partial results. Where the summand moves over neighbouring
/// cells, the ghost has the indices of those.
pub fn partial(operator: Operator, part: Term, turn: Term, ghosts: &mut Ghosts) -> Option<Term> {
    let moving = cells(part).into_iter().sorted().find_map(|(_, index)| {
        let stride = index.substitute([(turn, turn + 1)]) - index;
        (stride * stride == 1.into()).then_some((index, stride))
    });
    let (index, stride) = moving.unwrap_or((turn, 1.into()));
    let start = index.substitute([(turn, 0.into())]);
    let part = part.substitute([(turn, (Term::place() - start) * stride)]);
    if !ghosts.can_fold(part) {
        return None;
    }
    let results = ghosts.symbol(Ghost::Partial(operator, part));
    Some(match stride == 1.into() {
        true => results.cell(index),
        false => operator.undo(0.into(), results.cell(index + 1)),
    })
}
