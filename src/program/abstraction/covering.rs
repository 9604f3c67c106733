//! Whether one abstract state stands for all that another does.

use super::range::is_within;
use super::{Linear, Order, Place, State, Symbol};
use crate::program::{Program, Value};

impl State {
    /// Looks for values of this state's symbols, in terms of the other's, that give the other.
    pub fn covers(&self, other: &State, program: &Program) -> bool {
        if !self.graph.covers(&other.graph) {
            return false;
        }
        let mut other = other.clone();
        // A value for a whole array speaks of the cells that only the other state lists.
        let cells = other.values().iter().filter(|(place, _)| self.get(*place).is_none());
        let mut wanted: Vec<(Place, Linear)> = self.values().to_vec();
        wanted.extend(cells.filter_map(|&(at, _)| Some((at, self.get(Place::of(at.variable))?))));
        let mut images: Vec<Option<Linear>> = vec![None; self.symbol_count()];
        for (place, value) in wanted {
            let is_whole_array = place.index.is_none() && program[place.variable].is_array;
            let found = if is_whole_array { other.get(place) } else { other.read(place, program) };
            let Some(found) =
                found.filter(|&found| is_within(other.range(found), self.range(value)))
            else {
                return false;
            };
            if value.symbol != Symbol::ZERO {
                let image = other.shifted(found, -Value::from(value.offset));
                let first = *images[value.symbol.index()].get_or_insert(image);
                if other.order(first, image) != Order::EQUAL {
                    return false;
                }
            }
        }
        self.orders().iter().all(|&(a, b, order)| {
            let pair = images[a.index()].zip(images[b.index()]);
            pair.is_some_and(|(a, b)| !other.order(a, b).allows(!order))
        })
    }
}
