//! Strategies that leave no choice of inputs within loops.
//!
//! In `while (...) x += input() ? 3 : 5;` only the number of threes matters, and not their order.
//! So an input is as high as it can be until its quota is used up, and as low as it can be from
//! then on. The quotas are unknowns of the run's start, so the solver finds the proportion of a mix
//! as it finds any other input, through nests and periods alike.
//!
//! Where the order does matter, as between a producer and a consumer, the choices can interleave:
//! an input goes to its other extreme whenever the step would otherwise get nowhere.

use petgraph::algo::tarjan_scc;
use petgraph::visit::EdgeRef;

use crate::analysis::valuation::{Valuation, counts_up_to};
use crate::logic::{Draw, Kind, Location, Step, Stepper, Term};
use crate::program::{Action, End, InputId, Program};
use crate::smt::Simplified;

/// Each quota multiplies the cases of a search.
const MOST_QUOTAS: usize = 4;

#[derive(Clone, Default)]
pub struct InputStrategy {
    /// The inputs in loops, each with the ghost variable for what is left of its quota.
    ghosts: Vec<(InputId, Term)>,
    interleaves: bool,
}

impl InputStrategy {
    /// `None` if no input is in a loop, or too many are.
    pub fn quotas(program: &Program) -> Option<InputStrategy> {
        let ghost = |input: InputId| {
            let name = format!("#quota{}", input.index());
            (input, Term::symbol(&name, counts_up_to(None)))
        };
        let ghosts: Vec<_> = inputs_in_loops(program).into_iter().map(ghost).collect();
        let is_useful = (1..=MOST_QUOTAS).contains(&ghosts.len());
        is_useful.then_some(InputStrategy { ghosts, interleaves: false })
    }

    /// `None` if no choice in a loop can get nowhere.
    pub fn interleaved(&self, stepper: &Stepper) -> Option<InputStrategy> {
        let mut heads = stepper.locations().filter(|&from| from != Location::Start);
        let has_quota = |symbol: &Term| self.ghosts.iter().any(|g| stepper.input(g.0) == *symbol);
        let can_interleave =
            heads.any(|from| gets_nowhere(stepper, from).symbols().iter().any(has_quota));
        can_interleave.then(|| InputStrategy { interleaves: true, ..self.clone() })
    }

    pub fn ghosts(&self) -> Valuation {
        Valuation::identity(self.ghosts.iter().map(|&(_, ghost)| ghost))
    }

    /// The values of a step's inputs, and the quotas after it, over the inputs' symbols.
    pub fn spend(&self, stepper: &Stepper, from: Location) -> (Valuation, Valuation) {
        let step = stepper.step(from);
        let (mut inputs, mut left, mut changes) = (Valuation::default(), self.ghosts(), Vec::new());
        for draw in &step.draws {
            let Some(&(_, ghost)) = self.ghosts.iter().find(|(id, _)| *id == draw.input) else {
                continue;
            };
            let (low, high) = useful_range(draw, step);
            let is_plenty = ghost.at_least(high - low);
            let spent = is_plenty.choose(high - low, ghost);
            inputs.0.insert(draw.value, low + spent);
            left.0.insert(ghost, draw.condition.choose(ghost - spent, ghost));
            changes.push((draw.value, is_plenty.choose(low, high)));
        }
        if self.interleaves {
            inputs = interleave(&inputs, changes, gets_nowhere(stepper, from));
        }
        (inputs, left)
    }
}

impl std::fmt::Display for InputStrategy {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(match self.interleaves {
            _ if self.ghosts.is_empty() => "free inputs",
            false => "quotas for the inputs in loops",
            true => "interleaved quotas for the inputs in loops",
        })
    }
}

/// The inputs as planned, or else with the last change that keeps the step from being futile.
fn interleave(planned: &Valuation, changes: Vec<(Term, Term)>, is_futile: Term) -> Valuation {
    let options = changes.into_iter().map(|change| planned.with([change]));
    options.chain([planned.clone()]).fold(planned.clone(), |fallback, option| {
        let fails = option.apply(is_futile);
        let pick = |(input, value): (Term, Term)| (input, fails.choose(fallback.0[&input], value));
        option.iter().map(pick).collect()
    })
}

/// That the step ends the run harmlessly, or comes back with no number changed.
fn gets_nowhere(stepper: &Stepper, from: Location) -> Term {
    let step = stepper.step(from);
    let turns = step.arrivals.iter().filter(|arrival| Location::Head(arrival.at) == from);
    let idles = turns.map(|turn| {
        let numbers = turn.state.iter().filter(|(_, value)| !value.is_array());
        turn.condition & Term::all(numbers.map(|(&id, value)| value.equals(stepper.variable(id))))
    });
    Term::any(idles) | step.ends(|end| *end == End::Exit)
}

/// The scalar inputs that a run can draw more than once.
fn inputs_in_loops(program: &Program) -> Vec<InputId> {
    let graph = &program.graph;
    let mut components = vec![0; graph.node_count()];
    for (index, component) in tarjan_scc(graph).into_iter().enumerate() {
        component.into_iter().for_each(|node| components[node.index()] = index);
    }
    let edges = graph.edge_references();
    let cyclic = edges.filter(|e| components[e.source().index()] == components[e.target().index()]);
    let input = |action: &Action| match *action {
        Action::Input(variable, input) if !program[variable].is_array => Some(input),
        _ => None,
    };
    cyclic.filter_map(|edge| input(&edge.weight().action)).collect()
}

/// The range to which the step's assumptions, or a remainder, hold an input; or else 0 to 1.
fn useful_range(draw: &Draw, step: &Step) -> (Term, Term) {
    let goes_on = Term::any(step.arrivals.iter().map(|arrival| arrival.condition));
    let assumed = Simplified::of(goes_on & draw.condition).value_of(draw.value);
    let (range, of_type) = (assumed.range(), draw.value.range());
    match range.ends() {
        Some((low, high)) if of_type.high.as_ref().is_none_or(|most| high < most) => {
            (Term::number(low.clone()), Term::number(high.clone()))
        }
        _ => (Term::number(0), modulus_of(draw.value, step).map_or(1.into(), |by| by - 1)),
    }
}

/// The constant by which the step reduces an input.
fn modulus_of(input: Term, step: &Step) -> Option<Term> {
    let values = step.arrivals.iter().flat_map(|arrival| arrival.state.values().copied());
    values.flat_map(Term::subterms).find_map(|term| match *term.kind() {
        Kind::Modulo(dividend, by) if dividend == input && by.as_constant().is_some() => Some(by),
        _ => None,
    })
}
