//! Abstract states. One stands for all concrete states that some values of its symbols give, where
//! each symbol lies in its range and the orders between symbols hold.

use std::ops::{BitAnd, Not};

use itertools::Itertools;

use super::range::{self, Range};
use super::shapes::{Graph, Instance, Operand};
use crate::program::{BinaryOperator, Program, Type, Value, VariableId, operator};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub variable: VariableId,
    /// Without one, it is a scalar, or all those cells of an array that have no value of their own.
    pub index: Option<i32>,
}

/// An index into a state's ranges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(u32);

/// A symbol plus a constant. A larger constant is a symbol with one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Linear {
    pub symbol: Symbol,
    pub offset: i32,
}

/// Which of "less", "equal" and "greater" are possible.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Order(u8);

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    /// In the order of their places. A place that has none may hold anything.
    values: Vec<(Place, Linear)>,
    ranges: Vec<Range>,
    /// Each has the lower of its two symbols first.
    orders: Vec<(Symbol, Symbol, Order)>,
    /// Empty, except in shape analysis.
    pub graph: Graph,
}

impl Place {
    pub fn of(variable: VariableId) -> Place {
        Place { variable, index: None }
    }
}

impl Symbol {
    /// Its value is 0, so that a constant is an offset from it.
    pub const ZERO: Symbol = Symbol(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub const fn plus(self, offset: i32) -> Linear {
        Linear { symbol: self, offset }
    }
}

impl Order {
    pub const NONE: Order = Order(0);
    pub const LESS: Order = Order(1);
    pub const EQUAL: Order = Order(2);
    pub const GREATER: Order = Order(4);
    pub const ANY: Order = Order(7);

    /// The cases in which a comparison holds.
    pub fn of(comparison: BinaryOperator) -> Order {
        Order::with(
            [-1, 0, 1].map(|left| operator::binary(comparison, Type::INT, left, 0) == Ok(1)),
        )
    }

    fn with([less, equal, greater]: [bool; 3]) -> Order {
        Order(u8::from(less) | u8::from(equal) << 1 | u8::from(greater) << 2)
    }

    pub fn allows(self, other: Order) -> bool {
        self & other != Order::NONE
    }

    /// The same with the two sides exchanged.
    pub fn mirrored(self) -> Order {
        Order::with([Order::GREATER, Order::EQUAL, Order::LESS].map(|case| self.allows(case)))
    }
}

impl BitAnd for Order {
    type Output = Order;

    fn bitand(self, other: Order) -> Order {
        Order(self.0 & other.0)
    }
}

impl Not for Order {
    type Output = Order;

    fn not(self) -> Order {
        Order(self.0 ^ Order::ANY.0)
    }
}

impl Default for State {
    /// Every concrete state.
    fn default() -> State {
        State {
            values: Vec::new(),
            ranges: vec![(0, 0)],
            orders: Vec::new(),
            graph: Graph::default(),
        }
    }
}

impl State {
    pub fn values(&self) -> &[(Place, Linear)] {
        &self.values
    }

    pub fn orders(&self) -> &[(Symbol, Symbol, Order)] {
        &self.orders
    }

    pub fn symbol_count(&self) -> usize {
        self.ranges.len()
    }

    pub fn range(&self, value: Linear) -> Range {
        let (low, high) = self.ranges[value.symbol.index()];
        (low + Value::from(value.offset), high + Value::from(value.offset))
    }

    pub fn constant(&self, value: Linear) -> Option<Value> {
        let (low, high) = self.range(value);
        (low == high).then_some(low)
    }

    /// The second value less the first, if that is a constant.
    pub fn distance(&self, from: Linear, to: Linear) -> Option<Value> {
        let is_constant =
            from.symbol == to.symbol || self.constant(from).and(self.constant(to)).is_some();
        is_constant.then(|| self.range(to).0 - self.range(from).0)
    }

    /// Any value in the range, which must not be empty, unrelated to all others.
    pub fn fresh(&mut self, range: Range) -> Linear {
        match i32::try_from(range.0) {
            Ok(small) if range.0 == range.1 => Symbol::ZERO.plus(small),
            _ => {
                self.ranges.push(range);
                Symbol(self.ranges.len() as u32 - 1).plus(0)
            }
        }
    }

    pub fn shifted(&mut self, value: Linear, amount: Value) -> Linear {
        let (low, high) = self.range(value);
        match i32::try_from(Value::from(value.offset) + amount) {
            Ok(offset) => value.symbol.plus(offset),
            Err(_) => self.fresh((low + amount, high + amount)),
        }
    }

    /// The place's own value.
    pub fn get(&self, place: Place) -> Option<Linear> {
        self.position(place).ok().map(|position| self.values[position].1)
    }

    /// What the place holds. `None` if that is an instance, or may be anything of a type that is too
    /// wide for a symbol.
    pub fn read(&mut self, place: Place, program: &Program) -> Option<Linear> {
        if self.graph.instances.contains_key(&place) {
            return None;
        }
        self.get(place).or_else(|| self.get(Place::of(place.variable))).or_else(|| {
            let ty = program[place.variable].ty.representation();
            let value = self.fresh(range::of_type(ty.filter(|ty| ty.bits <= range::WIDEST)?));
            self.set(place, value);
            Some(value)
        })
    }

    pub fn set(&mut self, place: Place, value: Linear) {
        self.graph.instances.remove(&place);
        match self.position(place) {
            Ok(position) => self.values[position].1 = value,
            Err(position) => self.values.insert(position, (place, value)),
        }
    }

    pub fn set_instance(&mut self, place: Place, instance: Instance) {
        self.clear(place);
        self.graph.instances.insert(place, instance);
    }

    pub(super) fn put(&mut self, place: Place, value: Operand) {
        match value {
            Operand::Number(number) => self.set(place, number),
            Operand::Instance(instance) => self.set_instance(place, instance),
        }
    }

    /// Takes away the place's own value.
    pub(super) fn clear(&mut self, place: Place) {
        self.graph.instances.remove(&place);
        if let Ok(position) = self.position(place) {
            self.values.remove(position);
        }
    }

    /// Lets a scalar, or all cells of an array, hold anything.
    pub fn forget(&mut self, variable: VariableId) {
        self.values.retain(|(place, _)| place.variable != variable);
        self.graph.instances.retain(|place, _| place.variable != variable);
    }

    /// Keeps the concrete states in which the value lies in a part of its range.
    pub fn narrow(&mut self, value: Linear, (low, high): Range) {
        let offset = Value::from(value.offset);
        self.ranges[value.symbol.index()] = (low - offset, high - offset);
    }

    /// How the first value may compare with the second.
    pub fn order(&self, a: Linear, b: Linear) -> Order {
        if a.symbol == b.symbol {
            return Order::with([a.offset < b.offset, a.offset == b.offset, a.offset > b.offset]);
        }
        let ((a_low, a_high), (b_low, b_high)) = (self.range(a), self.range(b));
        let by_ranges =
            Order::with([a_low < b_high, a_low <= b_high && b_low <= a_high, a_high > b_low]);
        if a.offset != b.offset || self.orders.is_empty() {
            return by_ranges;
        }
        let (a, b) = (a.symbol, b.symbol);
        let stated = self.orders_of(a).filter(|(other, _)| *other == b).map(|(_, order)| order);
        stated
            .fold(by_ranges & self.by_chains(a, b) & self.by_chains(b, a).mirrored(), Order::bitand)
    }

    /// Keeps at least the concrete states in which the values compare so. They must be able to.
    pub fn assume(&mut self, a: Linear, b: Linear, order: Order) {
        if a.symbol == b.symbol {
            return;
        }
        if order == Order::EQUAL {
            self.identify(a, b);
        } else if a.offset == b.offset {
            self.relate(a.symbol, b.symbol, order);
        }
    }

    /// Narrows the ranges of two values with different symbols to what an order between them allows.
    pub fn narrow_by(&mut self, a: Linear, b: Linear, order: Order) {
        let gap = Value::from(!order.allows(Order::EQUAL));
        for (lower, upper, order) in [(a, b, order), (b, a, order.mirrored())] {
            let ((least, lower_high), (upper_low, most)) = (self.range(lower), self.range(upper));
            if !order.allows(Order::GREATER) && least + gap <= most {
                self.narrow(lower, (least, lower_high.min(most - gap)));
                self.narrow(upper, (upper_low.max(least + gap), most));
            }
        }
    }

    /// The state with only the chosen places, in a form that equal states share. It stands for no
    /// fewer concrete states, unless a cell is dropped and the value for its array is kept.
    pub fn restricted(&self, keeps: impl Fn(Place) -> bool) -> State {
        let (values, graph) = (Vec::with_capacity(self.values.len()), self.graph.clone());
        let mut result = State { values, graph, ..State::default() };
        result.graph.instances.retain(|&place, _| keeps(place));
        // For each symbol, its first value and what that has become.
        let mut firsts: Vec<Option<(Linear, Linear)>> = vec![None; self.ranges.len()];
        for &(place, value) in self.values.iter().filter(|(place, _)| keeps(*place)) {
            let renamed = match firsts[value.symbol.index()] {
                _ if self.constant(value).is_some() => result.fresh(self.range(value)),
                Some((old, new)) => {
                    result.shifted(new, Value::from(value.offset) - Value::from(old.offset))
                }
                None => {
                    firsts[value.symbol.index()].insert((value, result.fresh(self.range(value)))).1
                }
            };
            result.values.push((place, renamed));
        }
        for &(a, b, order) in &self.orders {
            if let (Some(a), Some(b)) = (firsts[a.index()], firsts[b.index()])
                && a.0.offset == b.0.offset
            {
                result.relate(a.1.symbol, b.1.symbol, order);
            }
        }
        result.orders.sort();
        result
    }

    /// The numbers alone, each at its new place if it has one.
    pub(super) fn rearranged(&self, new: impl Fn(Place) -> Option<Place>) -> State {
        let values = self.values.iter().filter_map(|&(place, value)| Some((new(place)?, value)));
        let values = values.sorted_by_key(|(place, _)| *place).collect();
        State {
            values,
            ranges: self.ranges.clone(),
            orders: self.orders.clone(),
            ..State::default()
        }
    }

    /// A few bytes for each value, from which all but the state's summaries could be made again.
    pub fn packed(&self) -> Box<[u8]> {
        let mut bytes = Vec::with_capacity(4 * self.values.len());
        let mut push = |number: Value| {
            let mut rest = ((number << 1) ^ (number >> (Value::BITS - 1))) as u128;
            while rest >= 0x80 {
                bytes.push(rest as u8 | 0x80);
                rest >>= 7;
            }
            bytes.push(rest as u8);
        };
        let counts = [self.values.len(), self.ranges.len(), self.orders.len()];
        counts.into_iter().for_each(|count| push(count as Value));
        let mut previous = 0;
        for &(Place { variable, index }, Linear { symbol, offset }) in &self.values {
            push(Value::from(variable.0 - previous) * 2 + Value::from(index.is_some()));
            index.into_iter().chain([symbol.0 as i32, offset]).for_each(|part| push(part.into()));
            previous = variable.0;
        }
        self.ranges.iter().flat_map(|&(low, high)| [low, high]).for_each(&mut push);
        let orders = self.orders.iter().flat_map(|(a, b, order)| [a.0, b.0, order.0.into()]);
        orders.for_each(|part| push(part.into()));
        if !self.graph.instances.is_empty() || !self.graph.blocks.is_empty() {
            self.graph.outline().into_iter().for_each(|part| push(part as Value));
        }
        bytes.into()
    }

    fn position(&self, place: Place) -> Result<usize, usize> {
        self.values.binary_search_by_key(&place, |(other, _)| *other)
    }

    /// The other symbols of which it is stated how this one compares with them.
    fn orders_of(&self, symbol: Symbol) -> impl Iterator<Item = (Symbol, Order)> {
        self.orders.iter().filter_map(move |&(a, b, order)| match symbol {
            _ if symbol == a => Some((b, order)),
            _ => (symbol == b).then(|| (a, order.mirrored())),
        })
    }

    /// What follows from chains `from <= ... <= to`.
    fn by_chains(&self, from: Symbol, to: Symbol) -> Order {
        // Each symbol that is at least `from`, and whether it is greater.
        let (mut above, mut visited) = (vec![(from, false)], 0);
        while let Some(&(symbol, is_greater)) = above.get(visited) {
            visited += 1;
            for (next, order) in self.orders_of(symbol) {
                let found = (next, is_greater || !order.allows(Order::EQUAL));
                if !order.allows(Order::GREATER) && !above.contains(&found) {
                    above.push(found);
                }
            }
        }
        match (above.contains(&(to, true)), above.contains(&(to, false))) {
            (true, _) => Order::LESS,
            (_, true) => !Order::GREATER,
            _ => Order::ANY,
        }
    }

    fn relate(&mut self, a: Symbol, b: Symbol, order: Order) {
        if a > b {
            return self.relate(b, a, order.mirrored());
        }
        match self.orders.iter_mut().find(|(x, y, _)| (*x, *y) == (a, b)) {
            Some((.., known)) => *known = *known & order,
            None => self.orders.push((a, b, order)),
        }
    }

    /// Puts the first value in the place of the second.
    fn identify(&mut self, a: Linear, b: Linear) {
        let Some(common) = range::intersection(self.range(a), self.range(b)) else { return };
        self.narrow(a, common);
        self.narrow(b, common);
        for position in 0..self.values.len() {
            let old = self.values[position].1;
            if old.symbol == b.symbol {
                self.values[position].1 =
                    self.shifted(a, Value::from(old.offset) - Value::from(b.offset));
            }
        }
        let inherited = self.orders_of(b.symbol).filter(|(other, _)| *other != a.symbol);
        for (other, order) in inherited.filter(|_| a.offset == b.offset).collect::<Vec<_>>() {
            self.relate(a.symbol, other, order);
        }
    }
}
