//! The program's steps as the search needs them: sliced, and with rations in place of some inputs.

use std::collections::BTreeMap;

use super::ration::Rations;
use super::valuation::Valuation;
use crate::certificate::Question;
use crate::logic::{Draw, Location, Stepper, Term};
use crate::system::relevant_symbols;

/// All the ways through one step.
pub struct Branching {
    pub onward: Vec<Onward>,
    /// That the step violates the property.
    pub violates: Term,
    /// The value of a rationed input is a term over its ration, and that of another is its symbol.
    pub draws: Vec<Draw>,
    /// The symbols of the inputs that have no ration.
    pub inputs: Vec<Term>,
}

/// The ways to one loop head.
pub struct Onward {
    pub to: Location,
    pub guard: Term,
    /// The new values of the rations, and of the variables that matter there.
    pub update: Valuation,
}

pub fn branchings(
    stepper: &Stepper,
    question: Question,
    rations: &Rations,
) -> BTreeMap<Location, Branching> {
    let relevant = relevant_symbols(stepper);
    let mut branchings = BTreeMap::new();
    for from in stepper.locations() {
        let step = stepper.step(from);
        let (rationed, left) = rations.spend(stepper, from);
        let mut chosen = rationed.substitution();
        let mut onward = Vec::new();
        for arrival in &step.arrivals {
            let to = Location::Head(arrival.at);
            let values = arrival.state.iter().map(|(&id, &value)| (stepper.variable(id), value));
            let update = left.with(values.filter(|(variable, _)| relevant[&to].contains(variable)));
            let update = update.map(|value| chosen.apply(value));
            onward.push(Onward { to, guard: chosen.apply(arrival.guard()), update });
        }
        let violates = chosen.apply(step.ends(|end| question.is_violated_by(end)));
        let mut draws = step.draws.clone();
        for draw in &mut draws {
            (draw.value, draw.condition) = (chosen.apply(draw.value), chosen.apply(draw.condition));
        }
        let inputs = step.draws.iter().map(|draw| draw.value);
        let inputs = inputs.filter(|input| !rationed.0.contains_key(input)).collect();
        branchings.insert(from, Branching { onward, violates, draws, inputs });
    }
    branchings
}
