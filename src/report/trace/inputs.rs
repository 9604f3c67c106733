//! The inputs of a run in their order, with repetitions folded.

use std::hash::Hash;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::algebra::{Integer, Rational};
use crate::certificate::Script;
use crate::logic::{Domain, Term};
use crate::program::{InputId, Type};
use crate::report::summary::grouped;

const LONGEST_PATTERN: usize = 12;
/// How often a pattern has to come before it is folded.
const REPEATS: usize = 3;
/// A longer burst is not taken apart to shorten the stem of an endless run.
const MOST_ROLLED: usize = 2_000;
/// How many values or series of one input a person is shown.
const MOST_SHOWN: usize = 10;

/// An input and its value; for a float, its bits, and for an array, the value of a cell.
pub type Draw = (InputId, Rational);

#[derive(Default)]
pub struct Inputs {
    bursts: Vec<Burst>,
    /// The draws after the last burst.
    loose: Vec<Draw>,
}

/// A pattern of draws, repeated. Each value grows by its stride from one turn to the next.
pub struct Burst {
    pub pattern: Vec<(Draw, Rational)>,
    pub times: Integer,
}

impl Burst {
    fn constant(draws: impl IntoIterator<Item = Draw>, times: usize) -> Burst {
        let pattern = draws.into_iter().map(|draw| (draw, Rational::ZERO)).collect();
        Burst { pattern, times: times.into() }
    }

    /// The draws of one turn, counted from 0.
    pub fn turn(&self, turn: Rational) -> impl Iterator<Item = Draw> {
        self.pattern.iter().map(move |((input, first), stride)| (*input, first + stride * &turn))
    }

    pub fn count(&self) -> Integer {
        &self.times * self.pattern.len()
    }

    pub fn draws(&self) -> impl Iterator<Item = Draw> {
        let times = u64::try_from(&self.times).unwrap_or(u64::MAX);
        (0..times).flat_map(|turn| self.turn(turn.into()))
    }

    fn is_continued_by(&self, draws: &[Draw]) -> bool {
        let repeats =
            |((known, stride), draw): (&(Draw, Rational), _)| stride.is_zero() && known == draw;
        self.pattern.len() == draws.len() && self.pattern.iter().zip(draws).all(repeats)
    }
}

impl Inputs {
    pub fn push(&mut self, draw: Draw) {
        self.loose.push(draw);
        if let Some(last) = self.bursts.last_mut()
            && last.is_continued_by(&self.loose)
        {
            last.times += 1;
            return self.loose.clear();
        }
        let is_period = |&period: &usize| {
            let recent = &self.loose[self.loose.len() - REPEATS * period..];
            recent[period..] == recent[..recent.len() - period]
        };
        if let Some(period) = (1..=LONGEST_PATTERN.min(self.loose.len() / REPEATS)).find(is_period)
        {
            let recent = self.loose.split_off(self.loose.len() - REPEATS * period);
            self.push_burst(Burst::constant(recent.into_iter().take(period), REPEATS));
        }
    }

    pub fn push_burst(&mut self, burst: Burst) {
        self.close();
        let is_constant = burst.pattern.iter().all(|(_, stride)| stride.is_zero());
        match self.bursts.last_mut() {
            _ if burst.pattern.is_empty() => {}
            Some(last) if is_constant && last.pattern == burst.pattern => last.times += burst.times,
            _ => self.bursts.push(burst),
        }
    }

    /// Has to follow the last `push`, before anything is read.
    pub fn close(&mut self) {
        if !self.loose.is_empty() {
            self.bursts.push(Burst::constant(self.loose.drain(..), 1));
        }
    }

    /// Removes the draws at the end that an endless repetition of the turn already has, and rotates
    /// the turn to start with them: `1, 2, 3` and then `2, 3` for ever is `1` and then the same.
    pub fn roll_into(&mut self, turn: &mut [Draw]) {
        self.close();
        while let Some(last) = self.bursts.pop_if(|last| last.count() <= MOST_ROLLED.into()) {
            self.loose = last.draws().collect();
            while self.loose.pop_if(|draw| Some(&*draw) == turn.last()).is_some() {
                turn.rotate_right(1);
            }
            if !self.loose.is_empty() {
                return self.close();
            }
        }
    }

    /// Only the draws of some inputs.
    pub fn of(&self, is_kept: impl Fn(InputId) -> bool) -> Inputs {
        let mut kept = Inputs::default();
        for Burst { pattern, times } in &self.bursts {
            let pattern = pattern.iter().filter(|((input, _), _)| is_kept(*input)).cloned();
            kept.push_burst(Burst { pattern: pattern.collect(), times: times.clone() });
        }
        kept
    }

    /// [`Inputs::of`] each group of inputs that have one key.
    pub fn grouped_by<K: Hash + Eq>(&self, key: impl Fn(InputId) -> K) -> FxHashMap<K, Inputs> {
        let mut groups: FxHashMap<K, Inputs> = FxHashMap::default();
        for Burst { pattern, times } in &self.bursts {
            let parts = pattern.iter().cloned().into_group_map_by(|((input, _), _)| key(*input));
            for (key, pattern) in parts {
                groups.entry(key).or_default().push_burst(Burst { pattern, times: times.clone() });
            }
        }
        groups
    }

    /// The inputs that are drawn, in the order of their first draws.
    pub fn drawn(&self) -> impl Iterator<Item = InputId> {
        self.bursts.iter().flat_map(|burst| &burst.pattern).map(|((input, _), _)| *input).unique()
    }

    pub fn bursts(&self) -> &[Burst] {
        &self.bursts
    }

    pub fn count(&self) -> Integer {
        self.bursts.iter().map(Burst::count).sum()
    }

    pub fn draws(&self) -> impl Iterator<Item = Draw> {
        self.bursts.iter().flat_map(Burst::draws)
    }

    pub fn script(&self) -> Vec<Script> {
        let index = Term::symbol("turn", Domain::INTEGER);
        let items = |burst: &Burst| {
            let value = |((_, first), stride): &(Draw, Rational)| {
                Script::Value(Term::number(first.clone()) + index.scale(stride))
            };
            let body = burst.pattern.iter().map(value).collect();
            if burst.times.is_one() && burst.pattern.iter().all(|(_, stride)| stride.is_zero()) {
                return body;
            }
            vec![Script::Repeat { index, times: Term::number(burst.times.clone()), body }]
        };
        self.bursts.iter().flat_map(items).collect()
    }

    /// The draws of a single input for a person: `7, 1 (1,000 times), 0`.
    pub fn describe(&self, ty: Type) -> String {
        let series = self.bursts.iter().flat_map(|burst| series(burst, ty));
        let merged = series.coalesce(|earlier, later| match earlier.0 == later.0 {
            true => Ok((earlier.0, earlier.1 + later.1)),
            false => Err((earlier, later)),
        });
        let mut shown = merged.map(|(values, times)| match times.is_one() {
            true => values,
            false => format!("{values} ({} times)", grouped(&times.to_string())),
        });
        let text = shown.by_ref().take(MOST_SHOWN).join(", ");
        if shown.next().is_some() { text + ", ..." } else { text }
    }
}

/// A burst of one input's draws, as texts and how often each comes.
fn series(burst: &Burst, ty: Type) -> Vec<(String, Integer)> {
    let turn = |turn: Integer| burst.turn(turn.into()).map(|(_, value)| literal(&value, ty));
    let first: Vec<String> = turn(Integer::ZERO).collect();
    if burst.times.is_one() {
        first.into_iter().map(|value| (value, Integer::ONE)).collect()
    } else if burst.pattern.iter().any(|(_, stride)| !stride.is_zero()) {
        let [second, last] = [Integer::ONE, &burst.times - 1].map(|index| turn(index).join(", "));
        vec![(format!("{}, {second}, ..., {last}", first.join(", ")), Integer::ONE)]
    } else if let Ok(value) = first.iter().all_equal_value() {
        vec![(value.clone(), &burst.times * first.len())]
    } else {
        vec![(format!("[{}]", first.join(", ")), burst.times.clone())]
    }
}

/// A value in decimal. A float has the fewest digits that tell it from any other `double`.
pub fn literal(value: &Rational, ty: Type) -> String {
    let bits = u64::try_from(value.floor()).unwrap_or_default();
    match ty {
        Type::Float => format!("{:?}", f64::from(f32::from_bits(bits as u32))),
        Type::Double => format!("{:?}", f64::from_bits(bits)),
        _ => value.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folded(values: impl IntoIterator<Item = i32>) -> Inputs {
        let mut inputs = Inputs::default();
        values.into_iter().for_each(|value| inputs.push((InputId(0), value.into())));
        inputs.close();
        inputs
    }

    #[test]
    fn folding_keeps_every_draw() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let values: Vec<i32> = (0..random.usize(..300)).map(|_| random.i32(0..2)).collect();
            let expected = values.iter().map(|&value| (InputId(0), Rational::from(value)));
            itertools::assert_equal(folded(values.clone()).draws(), expected);
        }
    }

    #[test]
    fn a_repeated_pattern_is_one_burst() {
        let inputs = folded([7].into_iter().chain([1, 2].repeat(5000)).chain([0; 4]));
        assert_eq!(inputs.bursts.len(), 3);
        assert_eq!(inputs.describe(Type::INT), "7, [1, 2] (5,000 times), 0 (4 times)");
    }
}
