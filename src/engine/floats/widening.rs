//! Moves a bound outward to a round number, and to a rounder one the longer it has kept moving.
//!
//! The upper bound of `x = x * 0.9 + 1` goes 1.0, 1.9, 2.71, 3.44, ... 9.3, 9.4, ... and stays at 10.0.

use itertools::Itertools;

use super::quantity::Quantity;
use super::template::Template;
use crate::analysis::predicates;
use crate::logic::{FloatOperator, Kind, Stepper, Term};
use crate::program::{Type, operator};
use crate::smt::ranges::{Range, number_at, place_of_number};

/// Until a float's bound has moved for so many steps, it has so many significant digits.
const DIGITS: [(usize, usize); 3] = [(24, 3), (64, 2), (80, 1)];
/// The same for the first steps of a template with selectors, where the excess of each case is passed
/// on to the next.
const FINE_DIGITS: (usize, usize) = (4, 6);
/// After [`DIGITS`], a bound is a power of ten until it has moved for so many steps, and then a threshold.
const POWERS_OF_TEN: usize = 90;
/// An integer's bound is exact for so many steps, and then a threshold for so many.
const EXACT_INTEGERS: usize = 3;
const INTEGER_THRESHOLDS: usize = 12;

/// Holds the thresholds: the numbers that the program compares with, which no bound jumps over.
#[derive(Clone)]
pub struct Widening {
    is_fine: bool,
    floats: Vec<f64>,
    integers: Vec<i128>,
}

/// For how many steps each end of a range has moved.
#[derive(Clone, Copy, Default)]
pub struct Ages([usize; 2]);

impl Widening {
    pub fn of(stepper: &Stepper) -> Widening {
        let steps = stepper.locations().map(|from| stepper.step(from));
        let guards = steps.flat_map(|step| {
            let endings = step.endings.iter().map(|ending| ending.condition);
            endings.chain(step.arrivals.iter().map(|arrival| arrival.condition))
        });
        let compared = |term: Term| match *term.kind() {
            Kind::Float(FloatOperator::Binary(binary, ty), ref sides) if binary.is_comparison() => {
                let bits = sides.iter().find_map(|side| ty.value(&side.as_integer()?))?;
                Some(operator::to_float(ty, bits)).filter(|number| number.is_finite())
            }
            _ => None,
        };
        let terms = guards.unique().flat_map(Term::subterms).unique();
        let floats = terms.filter_map(compared).chain([0.0]).flat_map(|it| [-it, it]).collect();
        let constants = predicates::constants(stepper.program).map(|(_, value)| value).chain([0]);
        let integers = constants.flat_map(|it| [it.saturating_sub(1), it, it.saturating_add(1)]);
        Widening { is_fine: false, floats, integers: integers.sorted().dedup().collect() }
    }

    pub fn for_template(&self, template: &Template) -> Widening {
        Widening { is_fine: template.selectors.iter().any(|it| !it.is_empty()), ..self.clone() }
    }

    /// A range around `new`, in which the ends that differ from `old` have moved for more steps.
    pub fn widen(
        &self,
        quantity: &Quantity,
        old: Range,
        new: Range,
        ages: &mut Ages,
        steps: usize,
    ) -> Range {
        let mut end = |is_upper: bool, old: i128, new: i128| {
            let age = &mut ages.0[usize::from(is_upper)];
            if new == old {
                return old;
            }
            *age += steps;
            self.outward(quantity, new, is_upper, *age - steps)
        };
        quantity.statable(Range {
            low: end(false, old.low, new.low),
            high: end(true, old.high, new.high),
        })
    }

    /// A range a little wider than this one that is easy to read.
    pub fn round(&self, quantity: &Quantity, range: Range) -> Range {
        let end = |place, is_upper| self.outward(quantity, place, is_upper, 0);
        match range.is_point() {
            true => quantity.statable(range),
            false => {
                quantity.statable(Range { low: end(range.low, false), high: end(range.high, true) })
            }
        }
    }

    fn outward(&self, quantity: &Quantity, place: i128, is_upper: bool, age: usize) -> i128 {
        let all = quantity.all();
        match (quantity.ty.is_float(), is_upper) {
            (true, true) => self.float_above(quantity.ty, place, age),
            (true, false) => -1 - self.float_above(quantity.ty, -1 - place, age),
            _ if age < EXACT_INTEGERS => place,
            (_, true) => {
                let above = self.integers.iter().find(|&&it| it >= place);
                *above.filter(|_| age < INTEGER_THRESHOLDS).unwrap_or(&all.high)
            }
            (_, false) => {
                let below = self.integers.iter().rfind(|&&it| it <= place);
                *below.filter(|_| age < INTEGER_THRESHOLDS).unwrap_or(&all.low)
            }
        }
    }

    fn float_above(&self, ty: Type, place: i128, age: usize) -> i128 {
        let number = number_at(ty, place);
        let thresholds = self.floats.iter().map(|&it| place_of_number(ty, it));
        // The float next to a threshold comes from a strict comparison.
        if !number.is_finite() || age == 0 && thresholds.clone().contains(&(place + 1)) {
            return place;
        }
        let round = match self
            .is_fine
            .then_some(FINE_DIGITS)
            .into_iter()
            .chain(DIGITS)
            .find(|&(until, _)| age < until)
        {
            Some((_, digits)) => round_up(ty, number, digits),
            None if age >= POWERS_OF_TEN => f64::INFINITY,
            None if number > 0.0 => 10_f64.powf(number.log10().ceil()),
            None => -(10_f64.powf((-number).log10().floor())),
        };
        let greatest = place_of_number(ty, f64::INFINITY) - 1;
        let candidates = thresholds.chain([place_of_number(ty, round), greatest]);
        candidates.filter(|&it| it >= place).min().unwrap_or(place)
    }
}

/// The least number with so many significant digits that gives a float no less than this one.
pub fn round_up(ty: Type, number: f64, digits: usize) -> f64 {
    let nearest = |number: f64| format!("{number:.0$e}", digits - 1).parse().unwrap_or(number);
    let unit = 10_f64.powf(number.abs().log10().floor() + 1.0 - digits as f64);
    match nearest(number) {
        round if place_of_number(ty, round) >= place_of_number(ty, number) => round,
        _ => nearest(number + unit),
    }
}
