//! Solves a recurrence for one number, phase by phase.
//!
//! `if (i == 0) s = 5; else s += 2;` gives `s == 2 * i + 3` from the second turn on.

use itertools::Itertools;

use super::ghosts::{Ghost, Ghosts, Operator};
use super::simplifier::{Simplifier, branches, with};
use super::sums;
use crate::algebra::{Integer, Rational};
use crate::analysis::closed_form::as_remainder;
use crate::analysis::predicates::{cells, compared};
use crate::analysis::valuation::root;
use crate::certificate::Fold;
use crate::logic::{BitOperator, Kind, Term};

/// Each test on the way to a phase may double the closed form.
const MOST_NESTED_TESTS: usize = 12;

pub struct Recurrence<'a, 'b> {
    pub simplifier: &'b mut Simplifier,
    pub ghosts: &'b mut Ghosts<'a>,
    pub turns: Term,
    /// The symbol for the number before a turn.
    pub last: Term,
}

/// The turns from one on, in which some facts hold.
#[derive(Clone)]
struct Phase {
    start: Term,
    /// The number before the turn `start`.
    first: Term,
    facts: Vec<Term>,
    depth: usize,
}

impl Phase {
    fn given(&self, test: Term) -> Phase {
        Phase { facts: with(&self.facts, test), depth: self.depth + 1, ..*self }
    }
}

impl Recurrence<'_, '_> {
    /// The number after so many turns, each of which satisfies the facts and changes it to `next`.
    pub fn solve(&mut self, first: Term, next: Term, facts: &[Term]) -> Option<Term> {
        self.value(&Phase { start: 0.into(), first, facts: facts.to_vec(), depth: 0 }, next)
    }

    fn value(&mut self, phase: &Phase, next: Term) -> Option<Term> {
        if phase.depth > MOST_NESTED_TESTS {
            return None;
        }
        if self.simplifier.implies(&phase.facts, Term::truth(false)) {
            return Some(phase.first);
        }
        let (turns, next) = (self.turns, self.simplifier.simplify(&phase.facts, next));
        if self.simplifier.implies(&phase.facts, turns.equals(phase.start)) {
            let once = next.substitute([(self.last, phase.first), (turns, phase.start)]);
            return Some(turns.at_most(phase.start).choose(phase.first, once));
        }
        let is_about_turns = |test: &Term| cells(*test).is_empty() && !test.contains(self.last);
        let tests = next.subterms().filter(|&test| compared(test).is_some()).filter(is_about_turns);
        for test in tests.sorted().collect_vec() {
            let edge = root(test.children()[0], turns).filter(|(edge, _)| !edge.contains(turns));
            match edge {
                None if test.contains(turns) => {}
                None => return self.either(phase, test, next),
                Some((edge, slope)) => {
                    let is_rising = slope > Rational::ZERO || test.as_zero().is_some();
                    let edge = if is_rising { edge.ceil() } else { edge.floor() + 1 };
                    return self.split(phase, edge, next);
                }
            }
        }
        self.uniform(phase, next)
    }

    fn either(&mut self, phase: &Phase, test: Term, next: Term) -> Option<Term> {
        Some(
            test.choose(
                self.value(&phase.given(test), next)?,
                self.value(&phase.given(!test), next)?,
            ),
        )
    }

    /// The value, if the turn `edge` differs from the one before or from the one after.
    fn split(&mut self, phase: &Phase, edge: Term, next: Term) -> Option<Term> {
        let edge = match self.simplifier.implies(&phase.facts, edge.equals(phase.start)) {
            true => phase.start + 1,
            false if self.simplifier.implies(&phase.facts, edge.at_least(phase.start)) => edge,
            false => return self.either(phase, edge.at_least(phase.start), next),
        };
        let (turns, late) = (self.turns, phase.given(self.turns.at_least(edge)));
        let early = self.value(&phase.given(turns.less_than(edge)), next)?;
        let first = self.simplifier.simplify(&late.facts, early.substitute([(turns, edge)]));
        Some(
            turns
                .at_most(edge)
                .choose(early, self.value(&Phase { start: edge, first, ..late }, next)?),
        )
    }

    /// The value, if all turns do the same.
    fn uniform(&mut self, phase: &Phase, next: Term) -> Option<Term> {
        let (&Phase { start, first, .. }, turns, last) = (phase, self.turns, self.last);
        if !next.contains(last) {
            return Some(turns.at_most(start).choose(first, next.substitute([(turns, turns - 1)])));
        }
        let at_start = |total: Term| total.substitute([(turns, start)]);
        let mut wrap = None;
        if let Some(increment) = increment(next, last, &mut wrap) {
            let increment = match &wrap {
                Some((modulus, _)) => increment.residue(modulus).into(),
                None => increment,
            };
            let total = sums::antidifference(increment, turns, self.ghosts)?;
            let value = first + total - at_start(total);
            let wrapped = |(modulus, offset): (Integer, Term)| {
                (value - offset).modulo(Term::number(modulus)) + offset
            };
            return Some(wrap.map_or(value, wrapped));
        }
        let (own, others): (Vec<_>, Vec<_>) =
            xor_operands(next).into_iter().partition(|o| o.contains(last));
        if own == [last] {
            return others.into_iter().try_fold(first, |value, operand| {
                let total = sums::partial(Operator::Xor, operand, turns, self.ghosts)?;
                Some(Operator::Xor.apply(Operator::Xor.apply(value, at_start(total)), total))
            });
        }
        // A minimum or a flag is better described by what it says of the cells.
        if branches(next).iter().all(|&(_, value)| value == last || !value.contains(last)) {
            return None;
        }
        let is_in_type = next.is_in(last.domain());
        let next = is_in_type.choose(next, 0.into());
        let next = next.substitute([(last, Fold::last()), (turns, Term::place() + start)]);
        let is_fixed = self.ghosts.can_fold(first) && self.ghosts.can_fold(next);
        is_fixed.then(|| self.ghosts.symbol(Ghost::Sequence(first, next)).cell(turns - start))
    }
}

/// `next - last` without `last`. If that takes wrapping around, `wrap` gets the modulus and the offset.
pub fn increment(next: Term, last: Term, wrap: &mut Option<(Integer, Term)>) -> Option<Term> {
    if let Some((dividend, modulus, offset)) = as_remainder(next) {
        let is_same = *wrap.get_or_insert((modulus.clone(), offset)) == (modulus, offset);
        return is_same.then(|| increment(dividend + offset, last, wrap))?;
    }
    match *next.kind() {
        _ if next == last => Some(0.into()),
        Kind::Choice(test, then, otherwise) if !test.contains(last) => {
            Some(test.choose(increment(then, last, wrap)?, increment(otherwise, last, wrap)?))
        }
        Kind::Sum(ref polynomial) => {
            let own = polynomial.variables().into_iter().filter(|atom| atom.contains(last));
            let own = own.exactly_one().ok()?;
            let (_, rest) = polynomial.isolate(own).filter(|(factor, _)| factor.is_one())?;
            Some(increment(own, last, wrap)? + Term::from(rest))
        }
        _ => None,
    }
}

fn xor_operands(term: Term) -> Vec<Term> {
    match *term.kind() {
        Kind::Bitwise(BitOperator::Xor, a, b) => [xor_operands(a), xor_operands(b)].concat(),
        _ => vec![term],
    }
}
