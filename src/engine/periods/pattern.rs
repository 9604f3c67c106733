//! Guesses how a number goes on, from the turns in which earlier guesses were wrong.
//!
//! A counter that goes 0, 1, … 99, 0, 1 is first taken to stay 0. It jumps by 1 in turn 1 and again in
//! turn 2, so that jump is taken to repeat in every turn. It then jumps by −100 in turns 100 and 200,
//! which is taken to repeat too. The sum of both repetitions is `turn mod 100`.

use itertools::Itertools;

use crate::algebra::{self, Integer};
use crate::analysis::valuation::{in_turn, turn};
use crate::logic::Term;
use crate::program::IntegerType;

/// A correction that makes no new change takes back a guess or folds a repetition.
const CORRECTIONS_PER_CHANGE: usize = 3;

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

    /// The value before any [`turn`]. The other patterns only affect how it is written.
    pub fn value(&self, others: &[&Pattern]) -> Term {
        self.write(others, sum)
    }

    /// A simpler term, for the turns from the latest correction on.
    pub fn future(&self, others: &[&Pattern]) -> Term {
        self.write(others, |all, turn| Term::sum(all.iter().map(|it| it.once_begun(turn))))
    }

    /// Minutes are written in terms of seconds, and hours in terms of minutes. A solver is slow to
    /// relate `turn mod 3600` to `turn mod 60`, and the program never does.
    fn write(&self, others: &[&Pattern], sum: fn(&[Change], Term) -> Term) -> Term {
        let mut others = others.iter().map(|other| other.changes.clone()).collect_vec();
        let (mut own, mut turn) = (self.changes.clone(), turn());
        while !own.iter().any(Change::is_reset) {
            let mut clocks = others.iter().flatten().filter_map(Clock::of).collect_vec();
            clocks.sort();
            let Some((clock, slower)) = clocks.iter().find_map(|it| Some((it, it.count(&own)?)))
            else {
                break;
            };
            others = others.iter().filter_map(|other| clock.count(other)).collect();
            (own, turn) = (slower, clock.ticks(turn));
        }
        let total = sum(&own, turn) + Term::number(self.first.clone());
        self.ty.filter(|_| self.wraps).map_or(total, |ty| total.wrap(ty))
    }

    /// Whether something recurs less often than in every turn.
    pub fn is_periodic(&self) -> bool {
        self.changes.iter().any(|change| Clock::of(change).is_some())
    }

    pub fn has_outgrown(&self, most_changes: usize) -> bool {
        self.changes.len() > most_changes
            || self.corrections > CORRECTIONS_PER_CHANGE * most_changes
    }

    /// Takes the real value before a turn. The pattern was right for all earlier ones.
    pub fn correct(&mut self, at: &Integer, value: Term) {
        self.corrections += 1;
        let error = |this: &Self| value - in_turn(this.future(&[]), Term::number(at.clone()));
        let doubts =
            (0..self.changes.len()).filter_map(|index| retracted(&self.changes, index, at));
        let mut others =
            doubts.map(|changes| Pattern { changes, first: self.first.clone(), ..*self });
        if let Some(better) = others.find(|other| error(other) == 0.into()) {
            *self = better;
        }
        let mut jump = error(self).as_integer().unwrap_or_default();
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

    /// Whether it takes as much as a counter gains in its period, or a multiple of that.
    fn is_reset(&self) -> bool {
        let Effect::Repeat { period, changes } = &self.effect else { return false };
        let gain =
            sum(changes, Term::number(period - Integer::ONE)).as_integer().unwrap_or_default();
        !period.is_one() && !gain.is_zero() && (gain % period).is_zero()
    }

    /// Whether [`Change::once_begun`] is zero before it has begun.
    fn begins_in_phase(&self) -> bool {
        let Effect::Repeat { period, changes } = &self.effect else { return false };
        changes.last().is_some_and(|last| &self.at + &last.at <= *period)
    }
}

/// The turns in which a repetition begins anew.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Clock {
    /// Lowest for the clock that is best to count by: the slowest counter, or else the fastest clock.
    preference: Integer,
    period: Integer,
    /// How much of a period has passed before the first turn.
    lead: Integer,
}

impl Clock {
    fn of(change: &Change) -> Option<Clock> {
        let Effect::Repeat { period, .. } = &change.effect else { return None };
        let preference = if change.is_reset() { -period } else { period.clone() };
        let lead = algebra::divide_euclid(&-&change.at, period).1;
        (!period.is_one()).then(|| Clock { preference, period: period.clone(), lead })
    }

    fn ticks(&self, turn: Term) -> Term {
        (turn + Term::number(self.lead.clone())).quotient(Term::number(self.period.clone()))
    }

    /// The changes with ticks in place of turns, if they all fall on ticks.
    fn count(&self, changes: &[Change]) -> Option<Vec<Change>> {
        let ticks =
            |turns: &Integer| (turns % &self.period).is_zero().then(|| turns / &self.period);
        let within =
            Clock { preference: Integer::ZERO, period: self.period.clone(), lead: Integer::ZERO };
        let count = |change: &Change| {
            let effect = match &change.effect {
                Effect::Repeat { period, changes } => {
                    Effect::Repeat { period: ticks(period)?, changes: within.count(changes)? }
                }
                jump => jump.clone(),
            };
            Some(Change { at: ticks(&(&change.at + &self.lead))?, effect })
        };
        changes.iter().map(count).collect()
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

/// The changes with just two periods of a repetition, if `now` is in its third.
fn retracted(changes: &[Change], index: usize, now: &Integer) -> Option<Vec<Change>> {
    let Change { at: start, effect: Effect::Repeat { period, changes: each } } = &changes[index]
    else {
        return None;
    };
    let copy =
        |(lap, it): (u8, &Change)| Change { at: start + period * lap + &it.at, ..it.clone() };
    let others = changes[..index].iter().chain(&changes[index + 1..]).cloned();
    let all = others.chain((0..2).cartesian_product(each).map(copy));
    ((now - start) / period == 2.into()).then(|| all.sorted_by(|a, b| a.at.cmp(&b.at)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Corrects a pattern for some turns. It then has to be right in those, and in far later ones.
    fn assert_learns(sequence: impl Fn(i64) -> i64) {
        let byte = IntegerType { bits: 8, signed: false };
        let mut pattern = Pattern::constant(sequence(0).into(), Some(byte));
        for at in 1..700 {
            if in_turn(pattern.future(&[]), at) != sequence(at).into() {
                pattern.correct(&at.into(), sequence(at).into());
            }
        }
        assert!(!pattern.has_outgrown(8));
        for at in (0..700).chain(1 << 40..(1 << 40) + 700) {
            assert_eq!(in_turn(pattern.value(&[&pattern]), at), sequence(at).into(), "turn {at}");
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
        assert_learns(|turn| i64::from(turn % 88 >= 19) + i64::from(turn % 88 >= 62));
        assert_learns(|turn| if turn < 300 { 3 } else { turn % 2 });
    }
}
