//! Guesses how a number goes on, from the turns in which earlier guesses were wrong.
//!
//! A counter that goes 0, 1, … 99, 0, 1 is first taken to stay 0. It jumps by 1 in turn 1 and again in
//! turn 2, so that jump is taken to repeat in every turn. It then jumps by −100 in turns 100 and 200,
//! which is taken to repeat too. The sum of both repetitions is `turn mod 100`.

use crate::algebra::{self, Integer};
use crate::analysis::valuation::{in_turn, turn};
use crate::logic::Term;
use crate::program::IntegerType;

/// A number that has needed more has no pattern worth finding.
const MOST_CORRECTIONS: usize = 32;
/// This allows a period of seven changes, which has to be seen twice.
const MOST_CHANGES: usize = 16;

pub struct Pattern {
    first: Integer,
    changes: Vec<Change>,
    ty: Option<IntegerType>,
    /// Whether the sum of the changes has left the type.
    wraps: bool,
    corrections: usize,
}

#[derive(Clone, PartialEq)]
struct Change {
    /// The first turn that begins with it made.
    at: Integer,
    effect: Effect,
}

#[derive(Clone, PartialEq)]
enum Effect {
    Jump(Integer),
    /// These changes, again and again. Their turns count from the start of the period.
    Repeat {
        period: Integer,
        changes: Vec<Change>,
    },
}

impl Pattern {
    pub fn constant(first: Integer, ty: Option<IntegerType>) -> Pattern {
        Pattern { first, changes: Vec::new(), ty, wraps: false, corrections: 0 }
    }

    /// The value before any [`turn`].
    pub fn value(&self) -> Term {
        self.with(sum(&self.changes, turn()))
    }

    /// A simpler term, for the turns from the latest correction on.
    pub fn future(&self) -> Term {
        self.with(Term::sum(self.changes.iter().map(|change| change.once_begun(turn()))))
    }

    fn with(&self, changes: Term) -> Term {
        let total = changes + Term::number(self.first.clone());
        self.ty.filter(|_| self.wraps).map_or(total, |ty| total.wrap(ty))
    }

    /// Whether something recurs less often than in every turn.
    pub fn is_periodic(&self) -> bool {
        let is_slow = |change: &Change| matches!(&change.effect, Effect::Repeat { period, .. } if !period.is_one());
        self.changes.iter().any(is_slow)
    }

    pub fn is_hopeless(&self) -> bool {
        self.corrections > MOST_CORRECTIONS || self.changes.len() > MOST_CHANGES
    }

    /// Takes the real value before a turn. The pattern was right for all earlier ones.
    pub fn correct(&mut self, at: &Integer, value: Term) {
        self.corrections += 1;
        let predicted = in_turn(self.future(), Term::number(at.clone()));
        let mut jump = (value - predicted).as_integer().unwrap_or_default();
        if let Some(ty) = self.ty {
            let modulus = algebra::power_of_two(ty.bits.into());
            let shortest = Term::number(jump.clone()).wrap(IntegerType { signed: true, ..ty });
            self.wraps |= (&jump % modulus).is_zero();
            jump = shortest.as_integer().filter(|_| self.wraps).unwrap_or(jump);
        }
        if !jump.is_zero() {
            self.changes.push(Change { at: at.clone(), effect: Effect::Jump(jump) });
        }
        while let Some(shorter) = folded(&self.changes, at) {
            self.changes = shorter;
        }
    }
}

impl Change {
    fn once_begun(&self, turn: Term) -> Term {
        let (period, changes) = match &self.effect {
            Effect::Jump(by) => return Term::number(by.clone()),
            Effect::Repeat { period, changes } => (Term::number(period.clone()), changes),
        };
        let since = turn - Term::number(self.at.clone());
        let (gain, phase) = (sum(changes, period - 1), since.modulo(period));
        // With the remainder in place of the quotient, a counter's rise and its resets cancel.
        let of_whole_periods = match gain.modulo(period) == 0.into() {
            true => (since - phase) * gain.quotient(period),
            false => since.quotient(period) * gain,
        };
        of_whole_periods + sum(changes, phase)
    }

    /// Whether [`Change::once_begun`] is zero before it has begun.
    fn begins_in_phase(&self) -> bool {
        let Effect::Repeat { period, changes } = &self.effect else { return false };
        changes.last().is_some_and(|last| &self.at + &last.at <= *period)
    }
}

/// What the changes add up to before a turn.
fn sum(changes: &[Change], turn: Term) -> Term {
    Term::sum(changes.iter().map(|change| match change.begins_in_phase() {
        true => change.once_begun(turn),
        false => {
            turn.at_least(Term::number(change.at.clone())).choose(change.once_begun(turn), 0.into())
        }
    }))
}

/// The same changes up to the turn `now`, with a repetition in place of an end that comes twice.
fn folded(changes: &[Change], now: &Integer) -> Option<Vec<Change>> {
    let from_zero = |part: &[Change]| -> Vec<Change> {
        part.iter().map(|it| Change { at: &it.at - &part[0].at, ..it.clone() }).collect()
    };
    (1..=changes.len() / 2).find_map(|length| {
        let (earlier, twice) = changes.split_at(changes.len() - 2 * length);
        let (first, second) = twice.split_at(length);
        let effect =
            Effect::Repeat { period: &second[0].at - &first[0].at, changes: from_zero(first) };
        let (repeat, now) = (Change { at: first[0].at.clone(), effect }, Term::number(now.clone()));
        (from_zero(first) == from_zero(second) && repeat.once_begun(now) == sum(twice, now))
            .then(|| [earlier, &[repeat]].concat())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Corrects a pattern for some turns. It then has to be right in those, and in far later ones.
    fn assert_learns(sequence: impl Fn(i64) -> i64) {
        let byte = IntegerType { bits: 8, signed: false };
        let mut pattern = Pattern::constant(sequence(0).into(), Some(byte));
        for at in 1..700 {
            if in_turn(pattern.future(), at) != sequence(at).into() {
                pattern.correct(&at.into(), sequence(at).into());
            }
        }
        assert!(!pattern.is_hopeless());
        for at in (0..700).chain(1 << 40..(1 << 40) + 700) {
            assert_eq!(in_turn(pattern.value(), at), sequence(at).into(), "turn {at}");
        }
    }

    #[test]
    fn counters_deadlines_and_state_machines_have_patterns() {
        assert_learns(|turn| (turn + 5) % 100);
        assert_learns(|turn| turn / 7 % 12);
        assert_learns(|turn| (turn - turn % 50) % 256);
        assert_learns(|turn| turn.min(90));
        assert_learns(|turn| (turn % 40).min(9));
        assert_learns(|turn| i64::from(turn % 60 >= 30) + i64::from(turn % 60 >= 35));
        assert_learns(|turn| if turn < 300 { 3 } else { turn % 2 });
    }
}
