//! Chooses variables for whose values the others get separate ranges.
//!
//! ```c
//! for (j = 0, s = 0; j < 3; j++) s += a[j];  // s <= 0 for j == 0, s <= 1 for j == 1, ...
//! while (...) x = x * (2 - a * x);           // x <= 0.051 for 20 <= a <= 21, ...
//! ```

use itertools::Itertools;

use super::fixpoint::Fixpoint;
use super::template::{Selector, Template};
use super::widening::round_up;
use crate::logic::Location;
use crate::smt::ranges::{Range, place_of_number};

/// The integers that are selectors at one loop have at most so many combinations of values.
const MOST_COMBINATIONS: i128 = 130;

/// Adds the integers that have few values in the fixpoint.
pub fn add_small_integers(template: &mut Template, fixpoint: &Fixpoint) {
    for ((head, _), ranges) in &fixpoint.ranges {
        let is_integer = |&index: &usize| {
            let quantity = &template.quantities[head.index()][index];
            !quantity.ty.is_float() && quantity.term.is_symbol() && !ranges[index].is_point()
        };
        let values = |index: usize| ranges[index].high - ranges[index].low + 1;
        let mut combinations = 1;
        for quantity in (0..ranges.len()).filter(is_integer).sorted_by_key(|&index| values(index)) {
            combinations *= values(quantity);
            if combinations > MOST_COMBINATIONS {
                break;
            }
            let slices = (ranges[quantity].low..=ranges[quantity].high).map(Range::point).collect();
            template.selectors[head.index()].push(Selector { quantity, slices });
        }
    }
}

/// Adds for each loop a float that it does not change, with its range in about so many slices.
pub fn add_parameters(template: &mut Template, fixpoint: &Fixpoint, count: usize) {
    for turn in fixpoint.transitions.iter().filter(|it| it.from == Location::Head(it.to)) {
        let Some(ranges) = fixpoint.ranges.get(&(turn.to, Vec::new())) else { continue };
        let selector = |quantity: usize| {
            let it = template.quantities[turn.to.index()][quantity];
            let [low, high] = ranges[quantity].finite(it.ty).filter(|ends| ends[0] < ends[1])?;
            let cut = |share: f64| match low > 0.0 || high < 0.0 {
                true => low * (high / low).powf(share),
                false => low * (1.0 - share) + high * share,
            };
            let cuts =
                (1..count).map(|number| round_up(it.ty, cut(number as f64 / count as f64), 3));
            let cuts = cuts.filter(|&cut| cut < high).map(|cut| place_of_number(it.ty, cut));
            let ends =
                [ranges[quantity].low].into_iter().chain(cuts).chain([ranges[quantity].high]);
            // The slices must not overlap, or a run would pass from each to the next.
            let slices = ends.dedup().tuple_windows().map(|(low, next)| Range {
                low,
                high: next - i128::from(next < ranges[quantity].high),
            });
            let is_parameter =
                it.ty.is_float() && it.term.is_symbol() && turn.values[quantity].0 == it.term;
            is_parameter.then(|| Selector { quantity, slices: slices.collect() })
        };
        let found = (0..ranges.len()).find_map(selector);
        template.selectors[turn.to.index()].extend(found);
    }
}
