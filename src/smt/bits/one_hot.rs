//! Equations between numbers with few values, with a gate for each value.
//!
//! For `x != y` with both in 1..=9, the solver can then rule out `y == 4` as soon as it knows `x == 4`,
//! and conclude `y == 5` when all else is ruled out. From adders and comparators it learns neither.

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::iproduct;

use super::Bit;
use super::blaster::Blaster;
use super::words::constant;
use crate::logic::Term;

/// A sum takes a gate for each pair of its operands' values.
const MOST_VALUES: i64 = 64;
const MOST_SUMMANDS: usize = 2;

/// For each value that a number may have, when it has that.
pub type OneHot = Rc<BTreeMap<i64, Bit>>;

impl Blaster {
    /// `None` unless both sides are short sums of symbols with few values.
    pub(super) fn small_equation(&mut self, left: Term, right: Term) -> Option<Bit> {
        if right.as_integer().is_some() && left.is_symbol() || !is_small(left) || !is_small(right) {
            return None;
        }
        let (left, right) = (self.one_hot(left)?, self.one_hot(right)?);
        let of_right = |value| right.get(value).copied().unwrap_or(Bit::FALSE);
        let both: Vec<Bit> =
            left.iter().map(|(value, &bit)| self.circuit.and(bit, of_right(value))).collect();
        let equal = self.circuit.any(both);
        // These follow, since each side has just one value, but the solver would have to find that out.
        for (one, other) in [(&left, &right), (&right, &left)] {
            for (value, &bit) in one.iter() {
                self.facts.push(vec![
                    !equal,
                    !bit,
                    other.get(value).copied().unwrap_or(Bit::FALSE),
                ]);
            }
        }
        Some(equal)
    }

    fn one_hot(&mut self, number: Term) -> Option<OneHot> {
        if let Some(known) = self.one_hots.get(&number) {
            return Some(known.clone());
        }
        let values =
            if number.is_symbol() { self.of_symbol(number)? } else { self.of_sum(number)? };
        self.facts.push(values.values().copied().collect());
        Some(self.one_hots.entry(number).or_insert(Rc::new(values)).clone())
    }

    fn of_symbol(&mut self, symbol: Term) -> Option<BTreeMap<i64, Bit>> {
        let ((low, high), word) = (ends(symbol)?, self.number(symbol)?.word);
        let test =
            |value: i64| (value, self.circuit.equal(&word, &constant(&value.into(), word.len())));
        Some((low..=high).map(test).collect())
    }

    fn of_sum(&mut self, sum: Term) -> Option<BTreeMap<i64, Bit>> {
        let polynomial = sum.polynomial();
        let mut values =
            BTreeMap::from([(i64::try_from(polynomial.constant_term().floor()).ok()?, Bit::TRUE)]);
        for symbol in polynomial.variables() {
            let factor = i64::try_from(polynomial.isolate(symbol)?.0.floor()).ok()?;
            let (earlier, own) = (std::mem::take(&mut values), self.one_hot(symbol)?);
            for ((a, &has_a), (b, &has_b)) in iproduct!(&earlier, own.iter()) {
                let (both, any) = (
                    self.circuit.and(has_a, has_b),
                    values.entry(a + factor * b).or_insert(Bit::FALSE),
                );
                *any = self.circuit.or(*any, both);
            }
        }
        Some(values)
    }
}

/// The least and the greatest value, if both are small.
fn ends(number: Term) -> Option<(i64, i64)> {
    let (low, high) = number.range().ends()?;
    let [low, high] = [low, high].map(|end| i32::try_from(end).ok().map(i64::from));
    low.zip(high).filter(|(low, high)| high - low < MOST_VALUES)
}

fn is_small(number: Term) -> bool {
    let polynomial = number.polynomial();
    let symbols = polynomial.variables();
    polynomial.degree() <= 1
        && polynomial.denominator().is_one()
        && ends(number).is_some()
        && symbols.len() <= MOST_SUMMANDS
        && symbols.iter().all(|&symbol| symbol.is_symbol() && ends(symbol).is_some())
}
