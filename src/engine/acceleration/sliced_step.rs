//! The program's steps as the search needs them: sliced, and with a strategy for some inputs.

use std::collections::BTreeMap;

use super::input_strategy::InputStrategy;
use super::quotients::without_tested_quotients;
use crate::analysis::slicing::relevant_symbols;
use crate::analysis::valuation::Valuation;
use crate::certificate::Question;
use crate::logic::{Draw, Location, Stepper, Term};

/// All the ways through one step.
pub struct SlicedStep {
    pub onward: Vec<Onward>,
    /// That the step violates the property.
    pub violates: Term,
    /// The value of an input is a term over its quota if it has one, and else its symbol.
    pub draws: Vec<Draw>,
    /// The symbols of the inputs that have no quota.
    pub inputs: Vec<Term>,
}

/// The ways to one loop head.
pub struct Onward {
    pub to: Location,
    pub guard: Term,
    /// The new values of the quotas, and of the variables that matter there.
    pub update: Valuation,
}

pub fn sliced_steps(
    stepper: &Stepper,
    question: Question,
    strategy: &InputStrategy,
) -> BTreeMap<Location, SlicedStep> {
    let relevant = relevant_symbols(stepper);
    let mut sliced_steps = BTreeMap::new();
    for from in stepper.locations() {
        let step = stepper.step(from);
        let (planned, left) = strategy.spend(stepper, from);
        let mut chosen = planned.substitution();
        let mut onward = Vec::new();
        for arrival in &step.arrivals {
            let to = Location::Head(arrival.at);
            let values = arrival.state.iter().map(|(&id, &value)| (stepper.variable(id), value));
            let update = left.with(values.filter(|(variable, _)| relevant[&to].contains(variable)));
            let update = update.map(|value| without_tested_quotients(chosen.apply(value)));
            let guard = without_tested_quotients(chosen.apply(arrival.guard()));
            onward.push(Onward { to, guard, update });
        }
        let violates = chosen.apply(step.ends(|end| question.is_violated_by(end)));
        let mut draws = step.draws.clone();
        for draw in &mut draws {
            (draw.value, draw.condition) = (chosen.apply(draw.value), chosen.apply(draw.condition));
        }
        let inputs = step.draws.iter().map(|draw| draw.value);
        let inputs = inputs.filter(|input| !planned.0.contains_key(input)).collect();
        sliced_steps.insert(from, SlicedStep { onward, violates, draws, inputs });
    }
    sliced_steps
}
