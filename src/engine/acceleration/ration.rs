//! Rations: a strategy that leaves no choice within loops.
//!
//! Each input of a loop is as high as it can be until its ration is used up, and as low as it can be
//! from then on. The rations are unknowns of the run's start, so the solver finds the proportion of
//! a mix as it finds any other input, through nests and periods alike.

use petgraph::algo::tarjan_scc;
use petgraph::visit::EdgeRef;

use super::summary::counts_up_to;
use super::valuation::Valuation;
use crate::logic::{Domain, Draw, Step, Term};
use crate::program::{Action, InputId, Program};
use crate::smt::Simplified;

/// Each ration multiplies the cases of a search.
const MOST_RATIONS: usize = 4;

/// The rationed inputs, each with the ghost variable for what is left of its ration.
#[derive(Default)]
pub struct Rations(Vec<(InputId, Term)>);

impl Rations {
    /// `None` if no input is in a loop, or too many are.
    pub fn of(program: &Program) -> Option<Rations> {
        let ghost = |input: InputId| {
            let name = format!("#ration{}", input.index());
            (input, Term::symbol(&name, Domain::integers(counts_up_to(None))))
        };
        let inputs = inputs_in_loops(program);
        (1..=MOST_RATIONS)
            .contains(&inputs.len())
            .then(|| Rations(inputs.into_iter().map(ghost).collect()))
    }

    pub fn ghosts(&self) -> Valuation {
        Valuation::identity(self.0.iter().map(|&(_, ghost)| ghost))
    }

    /// The values of the step's rationed inputs, and the rations after it, over the inputs' symbols.
    pub fn spend(&self, step: &Step) -> (Valuation, Valuation) {
        let (mut inputs, mut left) = (Valuation::default(), self.ghosts());
        for draw in &step.draws {
            let Some(&(_, ghost)) = self.0.iter().find(|(input, _)| *input == draw.input) else {
                continue;
            };
            let (low, high) = useful_range(draw, step);
            let is_plenty = ghost.at_least(high - low);
            let spent = is_plenty.choose(high - low, ghost);
            inputs.0.insert(draw.value, low + spent);
            left.0.insert(ghost, draw.condition.choose(ghost - spent, ghost));
        }
        (inputs, left)
    }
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

/// The range to which the step's assumptions hold an input. Without such, it is taken as a flag.
fn useful_range(draw: &Draw, step: &Step) -> (Term, Term) {
    let goes_on = Term::any(step.arrivals.iter().map(|arrival| arrival.condition));
    let assumed = Simplified::of(goes_on & draw.condition).value_of(draw.value);
    let (range, of_type) = (assumed.range(), draw.value.range());
    match range.ends() {
        Some((low, high)) if of_type.high.as_ref().is_none_or(|most| high < most) => {
            (Term::number(low.clone()), Term::number(high.clone()))
        }
        _ => (Term::number(0), Term::number(1)),
    }
}
