//! Concrete states, and random abstract states that stand for them.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::program::abstraction::{Linear, Order, Place, State, Symbol, range};
use crate::program::{Program, Value, VariableId};

/// The value of each place. As in a [`Place`], no index means a scalar or an array's other cells.
#[derive(Clone, Debug, Default)]
pub struct Point(pub BTreeMap<(VariableId, Option<Value>), Value>);

impl Point {
    pub fn get(&self, variable: VariableId, index: Option<Value>) -> Option<Value> {
        self.0.get(&(variable, index)).or(self.0.get(&(variable, None))).copied()
    }

    /// Whether the abstract state stands for it, by the definition.
    pub fn is_in(&self, state: &State) -> bool {
        let mut symbols: Vec<Option<Value>> = vec![None; state.symbol_count()];
        symbols[Symbol::ZERO.index()] = Some(0);
        let mut has = |value: Linear, actual: Value| {
            let own = actual.wrapping_sub(value.offset.into());
            range::is_within((actual, actual), state.range(value))
                && *symbols[value.symbol.index()].get_or_insert(own) == own
        };
        let has_listed = state.values().iter().all(|&(Place { variable, index }, value)| {
            self.get(variable, index.map(Value::from)).is_some_and(|actual| has(value, actual))
        });
        let has_unlisted = self.0.iter().all(|(&(variable, index), &actual)| {
            let index = index.and_then(|index| i32::try_from(index).ok());
            let value = state.get(Place { variable, index }).or(state.get(Place::of(variable)));
            value.is_none_or(|value| has(value, actual))
        });
        let keeps = |&(a, b, allowed): &(Symbol, Symbol, Order)| {
            allowed.allows(order(symbols[a.index()].unwrap(), symbols[b.index()].unwrap()))
        };
        has_listed && has_unlisted && state.orders().iter().all(keeps)
    }

    /// A state that stands for it. Its indices must be small.
    pub fn surroundings(&self, program: &Program, random: &mut Rng) -> State {
        let (mut state, mut earlier) = (State::default(), Vec::<(Linear, Value)>::new());
        for (&(variable, index), &actual) in &self.0 {
            let Some(all) = range::representation(program[variable].ty).map(range::of_type) else {
                continue;
            };
            let whole = state.get(Place::of(variable));
            let is_implied = whole.is_some() && self.get(variable, None) == Some(actual);
            if !range::is_within((actual, actual), all) {
                state.forget(variable);
                continue;
            }
            if (whole.is_none() || is_implied) && random.u8(..5) == 0 {
                continue;
            }
            let value = match random.choice(&earlier) {
                Some(&(other, its_value)) if random.u8(..3) == 0 => {
                    state.shifted(other, actual - its_value)
                }
                _ => state.fresh((actual - margin(random), actual + margin(random))),
            };
            state.narrow(value, range::intersection(state.range(value), all).unwrap());
            state.set(Place { variable, index: index.map(|index| index as i32) }, value);
            earlier.push((value, actual));
        }
        for _ in 0..random.u8(..6) {
            let Some((&(a, x), &(b, y))) = random.choice(&earlier).zip(random.choice(&earlier))
            else {
                break;
            };
            let excluded = [Order::LESS, Order::EQUAL, Order::GREATER][random.usize(..3)];
            if state.constant(a).or(state.constant(b)).is_none() && excluded != order(x, y) {
                state.assume(a, b, if random.bool() { !excluded } else { order(x, y) });
            }
        }
        state.restricted(|_| true)
    }
}

fn order(a: Value, b: Value) -> Order {
    [Order::LESS, Order::EQUAL, Order::GREATER][(a.cmp(&b) as isize + 1) as usize]
}

fn margin(random: &mut Rng) -> Value {
    match random.u8(..6) {
        0 | 1 => 0,
        2 | 3 => random.i128(1..4),
        4 => random.i128(4..300),
        _ => 1 << random.u32(..66),
    }
}
