//! Bounds that move with a counter, for sums and for rounding errors that add up.
//!
//! ```c
//! for (i = 0; i < 1000000; i++) x += input();  // with inputs up to 0.5, x - 0.516 * i <= 0
//! ```
//!
//! The slope is measured on the first turns of the loop, and gets a margin for rounding errors.

use super::fixpoint::Fixpoint;
use super::quantity::Quantity;
use super::template::Template;
use super::widening::round_up;
use crate::logic::{FloatOperator, Location, Term};
use crate::program::{BinaryOperator, LoopId, Type};
use crate::smt::ranges::{Range, place_of_number};

/// Slopes are measured over so many turns, after as many in which the values settle.
const TURNS: usize = 8;

/// How the floats of a loop move with its counter.
pub struct Drift {
    head: LoopId,
    counter: Quantity,
    /// How far the counter can move, with the sign of its direction.
    span: f64,
    /// With how far each end of the range moves while the counter moves by 1.
    floats: Vec<(Quantity, [f64; 2])>,
    /// No float is further from zero in the fixpoint.
    limit: f64,
    /// No float is further from zero after the first turns.
    size: f64,
}

impl Drift {
    /// For a fixpoint without selectors, whose transitions take one step.
    pub fn of(fixpoint: &Fixpoint, head: LoopId) -> Option<Drift> {
        let (quantities, all) = (
            &fixpoint.template.quantities[head.index()],
            fixpoint.ranges.get(&(head, Vec::new()))?,
        );
        let early = turns(fixpoint, head, entry(fixpoint, head)?)?;
        let late = turns(fixpoint, head, early.clone())?;
        let counts = |&index: &usize| {
            let (from, to) = (early[index], late[index]);
            !quantities[index].ty.is_float()
                && from != to
                && to.low - from.low == to.high - from.high
        };
        let counter =
            (0..quantities.len()).filter(counts).min_by_key(|&it| all[it].high - all[it].low)?;
        let moved = (late[counter].low - early[counter].low) as f64;
        let span = (all[counter].high - all[counter].low) as f64 * moved.signum();
        let mut drift = Drift {
            head,
            counter: quantities[counter],
            span,
            floats: Vec::new(),
            limit: 0.0,
            size: 0.0,
        };
        for (index, &quantity) in quantities.iter().enumerate().filter(|(_, it)| it.ty.is_float()) {
            if let [Some(from), Some(to)] = [&early, &late].map(|it| it[index].finite(quantity.ty))
                && early[index] != late[index]
            {
                drift
                    .floats
                    .push((quantity, [0, 1].map(|end| (to[end] - from[end]) / moved.abs())));
                let [low, high] = all[index].finite(quantity.ty).unwrap_or([0.0, f64::INFINITY]);
                drift.limit = drift.limit.max(-low).max(high);
                drift.size = drift.size.max(to[0].abs()).max(to[1].abs());
            }
        }
        (!drift.floats.is_empty()).then_some(drift)
    }

    /// Adds two quantities for each float, whose slopes allow for so many roundings in each turn.
    pub fn extend(&self, template: &mut Template, roundings: f64) {
        for &(float, slopes) in &self.floats {
            // For doubles, the errors that count are those of the checker's own arithmetic.
            let error = roundings * if float.ty == Type::Float { 6e-8 } else { 1e-13 };
            let slopes =
                slopes.map(|slope| if slope.abs() < 8.0 * error * self.size { 0.0 } else { slope });
            // The margin itself adds to the size at which the float is rounded.
            let size = self.size + slopes[0].abs().max(slopes[1].abs()) * self.span.abs();
            let margin = error * self.limit.min(size / (1.0 - error * self.span.abs()).max(0.0));
            // From there on, a turn could as well double the float.
            if margin > 0.0 && margin < size {
                let falling = -round_up(Type::Double, margin - slopes[0], 3);
                let rising = round_up(Type::Double, slopes[1] + margin, 3);
                let pair = [(falling, f64::INFINITY), (rising, f64::NEG_INFINITY)];
                let quantities = pair.map(|(slope, granted)| self.distance(float, slope, granted));
                template.quantities[self.head.index()].extend(quantities);
            }
        }
    }

    /// `float - slope * counter`, as a double.
    fn distance(&self, float: Quantity, slope: f64, granted: f64) -> Quantity {
        let ty = Type::Double;
        let convert = |it: Quantity| match it.ty {
            Type::Double => it.term,
            from => Term::float(FloatOperator::Convert(from, ty), &[it.term]),
        };
        let apply = |operator, a, b| Term::float(FloatOperator::Binary(operator, ty), &[a, b]);
        let slope = slope * self.span.signum();
        let line = apply(
            BinaryOperator::Multiply,
            Term::float_constant(ty, slope.abs()),
            convert(self.counter),
        );
        let operator = if slope < 0.0 { BinaryOperator::Add } else { BinaryOperator::Subtract };
        let granted = Some(Range::point(place_of_number(ty, granted)));
        Quantity { term: apply(operator, convert(float), line), ty, granted }
    }
}

/// The ranges with which runs enter the loop.
fn entry(fixpoint: &Fixpoint, head: LoopId) -> Option<Vec<Range>> {
    let mut entered: Option<Vec<Range>> = None;
    for transition in fixpoint.transitions.iter().filter(|it| it.to == head) {
        let facts = match transition.from {
            Location::Start => Vec::new(),
            Location::Head(from) => match fixpoint.ranges.get(&(from, Vec::new())) {
                Some(ranges) if from != head => fixpoint.template.facts(from, ranges),
                _ => continue,
            },
        };
        let Some(enclosure) = transition.enclose(&facts) else { continue };
        let extend = |index| enclosure.extend(index, entered.as_ref().map(|known| known[index]));
        entered = (0..transition.values.len()).map(extend).collect::<Option<_>>().or(entered);
    }
    entered
}

/// The ranges after exactly [`TURNS`] turns.
fn turns(fixpoint: &Fixpoint, head: LoopId, ranges: Vec<Range>) -> Option<Vec<Range>> {
    let turn =
        fixpoint.transitions.iter().find(|it| it.from == Location::Head(head) && it.to == head)?;
    let quantities = &fixpoint.template.quantities[head.index()];
    (0..TURNS).try_fold(ranges, |ranges, _| {
        let stated: Vec<Range> =
            quantities.iter().zip(ranges).map(|(it, range)| it.statable(range)).collect();
        let enclosure = turn.enclose(&fixpoint.template.facts(head, &stated))?;
        let range =
            |(index, it): (usize, &Quantity)| Some(it.statable(enclosure.extend(index, None)?));
        quantities.iter().enumerate().map(range).collect()
    })
}
