//! Lists of abstract states that no run leaves.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::logic::{Stepper, Term};
use crate::program::abstraction::{Order, Place, State, shapes};
use crate::program::{LoopId, Type, VariableId};
use crate::smt::Effort;

/// About what a unit of the executor's work takes.
pub const EFFORT_OF_ABSTRACT_WORK: Effort = Effort::nominal_ns(100);

#[derive(Clone, Default)]
pub struct States {
    /// No run comes to a loop that is missing.
    pub at: BTreeMap<LoopId, Vec<Rc<State>>>,
    /// The variables in which a listed state may differ from one that it stands for. They only help
    /// to find it.
    pub widened: BTreeSet<VariableId>,
    /// Without it, no block is summarised.
    pub shapes: Option<shapes::Precision>,
}

impl States {
    pub fn count(&self) -> usize {
        self.at.values().map(Vec::len).sum()
    }

    /// What the states say of the live scalars and the listed cells at a loop head. It is for reports.
    pub fn formula(&self, head: LoopId, stepper: &Stepper) -> Term {
        // Shape analysis numbers blocks in its own way, and counts only some.
        let is_literal = |place: Place| {
            self.shapes.is_none()
                || place.index.is_none() && stepper.program[place.variable].ty != Type::Integer
        };
        let states = self.at.get(&head).into_iter().flatten();
        Term::any(states.map(|state| formula(&state.restricted(is_literal), stepper)))
    }
}

fn formula(state: &State, stepper: &Stepper) -> Term {
    let (mut symbols, mut facts) = (BTreeMap::new(), Vec::new());
    for &(Place { variable, index }, value) in state.values() {
        let place = match (stepper.variable(variable), index) {
            (array, Some(index)) => array.cell(Term::number(index)),
            (array, None) if array.is_array() => continue,
            (scalar, None) => scalar,
        };
        let ((low, high), own) = (state.range(value), place - i64::from(value.offset));
        facts.push(match *symbols.entry(value.symbol).or_insert(own) {
            _ if low == high => place.equals(Term::number(low)),
            first if first != own => own.equals(first),
            _ => place.at_least(Term::number(low)) & place.at_most(Term::number(high)),
        });
    }
    for (a, b, order) in state.orders() {
        let Some((&a, &b)) = symbols.get(a).zip(symbols.get(b)) else { continue };
        let cases = [
            (Order::LESS, a.less_than(b)),
            (Order::EQUAL, a.equals(b)),
            (Order::GREATER, a.greater_than(b)),
        ];
        facts.extend(
            cases.into_iter().filter(|(case, _)| !order.allows(*case)).map(|(_, holds)| !holds),
        );
    }
    Term::all(facts)
}
