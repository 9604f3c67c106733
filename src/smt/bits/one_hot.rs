//! Comparisons of numbers with few values, with a gate for each value.
//!
//! For `x != y` with both in 1..=9, the solver can then rule out `y == 4` as soon as it knows `x == 4`,
//! and conclude `y == 5` when all else is ruled out. From adders and comparators it learns neither.

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;

use super::Bit;
use super::blaster::Blaster;
use super::words::constant;
use crate::logic::{Model, Sort, Term};

/// A term takes a gate for each combination of its symbols' values.
const MOST_VALUES: i64 = 40;
const MOST_SYMBOLS: usize = 2;
/// A larger term is too slow to evaluate so often.
const MOST_SUBTERMS: usize = 12;

/// For each value that a number may have, when it has that.
pub type OneHot = Rc<BTreeMap<i64, Bit>>;

impl Blaster {
    /// `None` unless both sides are small.
    pub(super) fn small_equation(&mut self, left: Term, right: Term) -> Option<Bit> {
        if right.as_integer().is_some() && left.is_symbol() || !is_small(left) || !is_small(right) {
            return None;
        }
        let terms = [(left, right), (right, left)];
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
        for (one, other) in terms.into_iter().filter(|(one, other)| one != other) {
            self.equations.entry(one).or_default().insert(other, equal);
        }
        Some(equal)
    }

    /// `None` unless the comparison is small, and has a product.
    pub(super) fn small_product(&mut self, test: Term) -> Option<Bit> {
        (is_small(test) && test.is_nonlinear()).then_some(())?;
        if let [a, b] = test.symbols()[..]
            && let Some(holds_if_equal) = as_equation(test, a, b)
        {
            return Some(self.small_equation(a, b)?.negated_if(!holds_if_equal));
        }
        let outcomes = self.table(test.indicator())?;
        let (&outcome, cases) = outcomes.iter().min_by_key(|(_, cases)| cases.len())?;
        Some(self.any_case(cases).negated_if(outcome == 0))
    }

    fn one_hot(&mut self, number: Term) -> Option<OneHot> {
        if let Some(known) = self.one_hots.get(&number) {
            return Some(known.clone());
        }
        let values: BTreeMap<i64, Bit> = if number.is_symbol() {
            let (values, word) = (values(number)?, self.number(number)?.word);
            let mut has =
                |value: i64| self.circuit.equal(&word, &constant(&value.into(), word.len()));
            values.map(|value| (value, has(value))).collect()
        } else {
            self.table(number)?
                .iter()
                .map(|(&value, cases)| (value, self.any_case(cases)))
                .collect()
        };
        self.facts.push(values.values().copied().collect());
        Some(self.one_hots.entry(number).or_insert(Rc::new(values)).clone())
    }

    /// For each value of the number, the combinations of its symbols' values that give it.
    fn table(&mut self, number: Term) -> Option<BTreeMap<i64, Vec<Vec<Bit>>>> {
        let symbols = number.symbols();
        let each: Vec<OneHot> =
            symbols.iter().map(|&symbol| self.one_hot(symbol)).collect::<Option<_>>()?;
        let mut table: BTreeMap<i64, Vec<Vec<Bit>>> = BTreeMap::new();
        for case in each.iter().map(|values| values.iter()).multi_cartesian_product() {
            let point =
                symbols.iter().zip(&case).map(|(&symbol, &(&value, _))| (symbol, value.into()));
            let value = Model::from_iter(point).evaluate(number).as_integer()?.try_into().ok()?;
            table.entry(value).or_default().push(case.into_iter().map(|(_, &bit)| bit).collect());
        }
        Some(table)
    }

    fn any_case(&mut self, cases: &[Vec<Bit>]) -> Bit {
        let each: Vec<Bit> =
            cases.iter().map(|case| self.circuit.all(case.iter().copied())).collect();
        self.circuit.any(each)
    }
}

/// `Some(true)` if a test of two symbols means `a == b`, and `Some(false)` if it means `a != b`.
fn as_equation(test: Term, a: Term, b: Term) -> Option<bool> {
    let agrees = |(x, y): (i64, i64)| {
        Model::from_iter([(a, x.into()), (b, y.into())]).satisfies(test) == (x == y)
    };
    values(a)?.cartesian_product(values(b)?).map(agrees).all_equal_value().ok()
}

/// The values of an integer, if they are few.
fn values(number: Term) -> Option<std::ops::RangeInclusive<i64>> {
    let (low, high) = number.range().ends()?;
    let [low, high] = [low, high].map(|end| i32::try_from(end).ok().map(i64::from));
    low.zip(high).filter(|(low, high)| high - low < MOST_VALUES).map(|(low, high)| low..=high)
}

/// Whether it is a short term over a few integers with few values.
fn is_small(term: Term) -> bool {
    let parts = term.subterms().take(MOST_SUBTERMS + 1).collect_vec();
    let symbols = || parts.iter().copied().filter(|part| part.is_symbol());
    parts.len() <= MOST_SUBTERMS
        && symbols().count() <= MOST_SYMBOLS
        && symbols().all(|symbol| {
            symbol.sort() == Sort::Integer && !symbol.is_array() && values(symbol).is_some()
        })
}
