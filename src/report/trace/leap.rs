//! Skips the repetitive stretches of a run that follows a strategy.
//!
//! When the latest turns fit a polynomial, bisection finds the last turn that still does. Turns in
//! between are not looked at, so a leap is a good guess and no proof.

use itertools::Itertools;

use super::inputs::{Burst, Draw};
use super::strategy::{Follower, Point};
use crate::algebra::{Integer, Rational, power_of_two};
use crate::logic::Term;

const LONGEST_PERIOD: usize = 340;
/// A shorter stretch is walked, since it may be part of a longer period.
const FEWEST_STEPS: usize = 256;
/// How many steps before its landing a report can show.
const APPROACH: usize = 24;
/// How many turns have to agree. They fit polynomials of degree 2.
const TURNS: usize = 3;
/// A stretch of 2^this turns is taken to be endless.
const ENDLESS: usize = 200;

/// A step that has been taken: what it drew, and where it led.
pub struct Past {
    pub draws: Vec<Draw>,
    pub point: Point,
}

pub struct Leap {
    /// Where its first turn leads, a step at a time.
    pub period: Vec<Point>,
    pub burst: Burst,
    /// `None` if the run repeats for ever.
    pub landing: Option<Point>,
    /// A point shortly before the landing, and the steps from there to it.
    pub approach: (Point, usize),
}

/// A guess at all the turns from the latest point on.
struct Trend<'a> {
    follower: &'a Follower<'a>,
    period: &'a [Past],
    /// For each value, its first and second difference from one turn to the next.
    differences: Vec<[Term; 2]>,
    burst: Burst,
}

/// The leap from the last point of the history, if the steps before it repeat.
pub fn find(follower: &Follower, history: &[Past]) -> Option<Leap> {
    // Looking only when the history has doubled keeps the cost linear.
    history.len().is_power_of_two().then_some(())?;
    let periods = 1..=LONGEST_PERIOD.min(history.len().saturating_sub(1) / TURNS);
    periods.filter_map(|period| Trend::of(follower, history, period)).find_map(Trend::leap)
}

impl<'a> Trend<'a> {
    fn of(follower: &'a Follower<'a>, history: &'a [Past], period: usize) -> Option<Trend<'a>> {
        let recent = &history[history.len() - TURNS * period - 1..];
        if !recent.iter().zip(&recent[period..]).all(|(a, b)| a.point.piece == b.point.piece) {
            return None;
        }
        let [a, b, c, d] = [0, 1, 2, 3].map(|turn| &recent[turn * period].point.values);
        let differences = itertools::izip!(a, b, c, d).map(|(&a, &b, &c, &d)| {
            if d.is_array() {
                return (c == d).then_some([Term::number(0); 2]);
            }
            let [early, middle, late] = [b - a, c - b, d - c];
            (late - middle == middle - early).then(|| [late + late - middle, late - middle])
        });
        let differences = differences.collect::<Option<_>>()?;
        let (earlier, latest) = recent[period + 1..].split_at(period);
        let draws = |turn: &'a [Past]| turn.iter().flat_map(|past| &past.draws);
        let pattern = draws(earlier).zip(draws(latest)).map(|((_, old), (input, new))| {
            let stride = new - old;
            ((*input, new + &stride), stride)
        });
        let burst = Burst { pattern: pattern.collect(), times: Integer::ZERO };
        Some(Trend { follower, period: latest, differences, burst })
    }

    fn leap(mut self) -> Option<Leap> {
        // The turn `good` keeps to the trend, and the turn `bad` does not.
        let mut good = Integer::from(FEWEST_STEPS.div_ceil(self.period.len()));
        let mut bad = &good * 8;
        [Integer::ZERO, &good - 1, good.clone()]
            .iter()
            .all(|turn| self.holds_in(turn))
            .then_some(())?;
        let endless = power_of_two(ENDLESS);
        while bad < endless && self.holds_in(&bad) {
            (good, bad) = (bad.clone(), bad * 8);
        }
        while bad < endless && &bad - &good > Integer::ONE {
            let middle = (&good + &bad) / 2;
            if self.holds_in(&middle) { good = middle } else { bad = middle }
        }
        let landing = (bad < endless).then(|| self.point_before(&bad));
        let turns = APPROACH.div_ceil(self.period.len());
        let approach = (self.point_before(&(&bad - turns)), turns * self.period.len());
        self.burst.times = bad;
        let period = self.period.iter().map(|past| past.point.clone()).collect();
        (!self.follower.is_spent()).then_some(Leap { period, burst: self.burst, landing, approach })
    }

    fn point_before(&self, turn: &Integer) -> Point {
        let latest = &self.period[self.period.len() - 1].point;
        let (linear, quadratic) =
            (Rational::from(turn.clone()), Rational::from(turn * (turn - 1u8) / 2u8));
        let values =
            latest.values.iter().zip(&self.differences).map(|(&value, [first, second])| {
                if value.is_array() {
                    value
                } else {
                    value + first.scale(&linear) + second.scale(&quadratic)
                }
            });
        Point { piece: latest.piece, values: values.collect() }
    }

    fn holds_in(&self, turn: &Integer) -> bool {
        let start = Some(self.point_before(turn)).filter(|point| self.follower.admits(point));
        let mut draws = Vec::new();
        let end = self.period.iter().fold(start, |point, expected| {
            let taken = self.follower.step(Some(&point?))?;
            draws.extend(taken.draws);
            taken.outcome.ok().filter(|point| point.piece == expected.point.piece)
        });
        end.is_some_and(|end| end == self.point_before(&(turn + 1)))
            && draws == self.burst.turn(turn.clone().into()).collect_vec()
    }
}
