//! The step from one location to the next, with all the paths between them in one formula.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use petgraph::visit::{EdgeFiltered, EdgeRef, Topo, Walker};
use rustc_hash::FxHashMap;

use super::semantics::Evaluator;
use super::trail::Trail;
use super::{Domain, Substitution, Term};
use crate::program::{Action, Edge, End, InputId, Liveness, LoopId, NodeId, Program, VariableId};

/// A place where steps begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Location {
    Start,
    Head(LoopId),
}

/// The values of the variables that are live somewhere.
pub type State = FxHashMap<VariableId, Term>;

/// All that can happen from a state until the next loop head. For each value of the state and the
/// inputs, exactly one of the arrivals' and endings' guards holds.
#[derive(Clone, Default)]
pub struct Step {
    /// At most one for each loop.
    pub arrivals: Vec<Arrival>,
    pub endings: Vec<Ending>,
    /// The inputs on the way, in an order that every path keeps to.
    pub draws: Vec<Draw>,
}

#[derive(Clone)]
pub struct Arrival {
    pub at: LoopId,
    /// The branches that lead here.
    pub condition: Term,
    /// That no operator on those branches is undefined.
    pub defined: Term,
    /// Where the guard holds, each value lies in its variable's type.
    pub state: State,
}

#[derive(Clone)]
pub struct Ending {
    pub end: End,
    pub condition: Term,
    pub defined: Term,
}

/// A use of an input.
#[derive(Clone)]
pub struct Draw {
    pub input: InputId,
    pub value: Term,
    /// The branches that lead to it.
    pub condition: Term,
}

impl Arrival {
    pub fn guard(&self) -> Term {
        self.condition & self.defined
    }
}

impl Ending {
    pub fn guard(&self) -> Term {
        self.condition & self.defined
    }
}

impl Step {
    /// That the step ends the run in one of the chosen ways.
    pub fn ends(&self, chosen: impl Fn(&End) -> bool) -> Term {
        Term::any(self.endings.iter().filter(|ending| chosen(&ending.end)).map(Ending::guard))
    }
}

/// Derives a program's steps from its graph.
pub struct Stepper<'a> {
    pub program: &'a Program,
    liveness: Liveness,
    heads: Vec<Option<LoopId>>,
    /// Each node's place in an order that the paths between loop heads follow.
    places: Vec<usize>,
    input_domains: Vec<Domain>,
    steps: BTreeMap<Location, OnceCell<Step>>,
}

/// The paths that have come to a node, as one.
#[derive(Clone)]
struct Flow {
    condition: Trail,
    defined: Trail,
    state: State,
}

impl<'a> Stepper<'a> {
    pub fn new(program: &'a Program) -> Self {
        let heads = program.heads();
        let acyclic =
            EdgeFiltered::from_fn(&program.graph, |edge| heads[edge.target().index()].is_none());
        let mut places = vec![usize::MAX; heads.len()];
        for (place, node) in Topo::new(&acyclic).iter(&acyclic).enumerate() {
            places[node.index()] = place;
        }
        assert!(!places.contains(&usize::MAX), "a cycle passes through no loop head");
        let mut input_domains: Vec<_> =
            program.inputs.iter().map(|i| Domain::of_type(i.ty)).collect();
        for edge in program.graph.edge_weights() {
            if let Action::Input(variable, input) = edge.action {
                input_domains[input.index()].is_array = program[variable].is_array;
            }
        }
        let locations = program.loop_ids().map(Location::Head).chain([Location::Start]);
        let steps = locations.map(|location| (location, OnceCell::new())).collect();
        Stepper { program, liveness: Liveness::of(program), heads, places, input_domains, steps }
    }

    /// The start, then the loop heads.
    pub fn locations(&self) -> impl Iterator<Item = Location> {
        self.steps.keys().copied()
    }

    /// The variables that make up a state at the location, in ascending order.
    pub fn live(&self, location: Location) -> &[VariableId] {
        self.liveness.at(self.node(location))
    }

    /// The symbol for a variable's value before a step.
    pub fn variable(&self, id: VariableId) -> Term {
        let variable = &self.program[id];
        let domain = Domain { is_array: variable.is_array, ..Domain::of_type(variable.ty) };
        Term::symbol(&variable.name, domain)
    }

    /// The symbols of the variables that are live at the location.
    pub fn variables(&self, location: Location) -> Vec<Term> {
        self.live(location).iter().map(|&id| self.variable(id)).collect()
    }

    /// The symbol for an input's value during a step.
    pub fn input(&self, id: InputId) -> Term {
        Term::symbol(&self.program[id].name, self.input_domains[id.index()].clone())
    }

    /// The state in which each live variable is its own symbol.
    pub fn symbolic_state(&self, location: Location) -> State {
        self.live(location).iter().map(|&id| (id, self.variable(id))).collect()
    }

    /// What turns a term over the variables' symbols into its value in the state.
    pub fn substitution(&self, state: &State) -> Substitution {
        state.iter().map(|(&id, &value)| (self.variable(id), value)).collect()
    }

    /// The step over the symbols of the variables and inputs.
    pub fn step(&self, from: Location) -> &Step {
        self.steps[&from].get_or_init(|| {
            self.step_from(from, self.symbolic_state(from), &mut |input| self.input(input))
        })
    }

    /// The step from a given state, with `draw` giving the value of each input that is met.
    pub fn step_from(
        &self,
        from: Location,
        state: State,
        draw: &mut dyn FnMut(InputId) -> Term,
    ) -> Step {
        let graph = &self.program.graph;
        let mut step = Step::default();
        let mut arrived = BTreeMap::new();
        let first = Flow { condition: Trail::default(), defined: Trail::default(), state };
        let start = self.node(from);
        let mut pending = BTreeMap::from([((self.places[start.index()], start), vec![first])]);
        while let Some(((_, node), flows)) = pending.pop_first() {
            let mut flow = self.join(flows, node);
            let Some(edge) = graph.edges(node).next() else {
                step.endings.push(flow.ending(graph[node].clone().unwrap_or(End::Exit)));
                continue;
            };
            let holds = flow.perform(edge.weight(), draw, &mut step);
            let other = graph.edges(node).nth(1).map(|other| (other.target(), flow.given(!holds)));
            flow.condition = flow.condition.and(holds);
            for (target, flow) in [(edge.target(), flow)].into_iter().chain(other) {
                match self.heads[target.index()] {
                    _ if flow.is_impossible() => continue,
                    Some(head) => arrived.entry(head).or_insert_with(Vec::new),
                    None => pending.entry((self.places[target.index()], target)).or_default(),
                }
                .push(flow);
            }
        }
        for (at, flows) in arrived {
            let head = self.program[at].head;
            let Flow { condition, defined, state } = self.join(flows, head);
            let state = self.liveness.at(head).iter().map(|id| (*id, state[id])).collect();
            let (condition, defined) = (condition.formula(), defined.formula());
            step.arrivals.push(Arrival { at, condition, defined, state });
        }
        step
    }

    fn node(&self, location: Location) -> NodeId {
        match location {
            Location::Start => self.program.start,
            Location::Head(id) => self.program[id].head,
        }
    }

    /// Joins first the flows that parted last, so that their conditions cancel.
    fn join(&self, mut flows: Vec<Flow>, node: NodeId) -> Flow {
        let mut joined = flows.pop().expect("a node is pending because a flow came to it");
        while !flows.is_empty() {
            let distance = |flow: &Flow| joined.condition.fork(&flow.condition).left.len();
            let recent = flows.len().saturating_sub(8)..flows.len();
            let nearest = recent.rev().min_by_key(|&index| distance(&flows[index])).unwrap_or(0);
            joined = flows.remove(nearest).join(&joined, self.liveness.at(node));
        }
        joined
    }
}

impl Flow {
    /// Carries out the edge's action, and gives the condition under which the edge is taken.
    fn perform(
        &mut self,
        edge: &Edge,
        draw: &mut dyn FnMut(InputId) -> Term,
        step: &mut Step,
    ) -> Term {
        let mut evaluator = Evaluator::new(&self.state);
        let mut holds = Term::truth(true);
        let value = match &edge.action {
            Action::Skip => None,
            Action::Assume(condition, flag) => {
                let condition = evaluator.condition(condition);
                holds = if *flag { condition } else { !condition };
                None
            }
            Action::Assign(_, value) => Some(evaluator.value(value)),
            Action::Input(_, input) => {
                let (input, value) = (*input, draw(*input));
                step.draws.push(Draw { input, value, condition: self.condition.formula() });
                Some(value)
            }
            Action::Store { array, index, value } => {
                Some(self.state[array].store(evaluator.value(index), evaluator.value(value)))
            }
            Action::Fill(_, value) => Some(evaluator.value(value).uniform()),
        };
        for (requirement, hazard) in evaluator.requirements {
            let mut ending = self.ending(End::Undefined(hazard, edge.position));
            ending.condition = ending.condition & !requirement;
            step.endings.push(ending);
            self.defined = self.defined.and(requirement);
        }
        self.state.extend(edge.action.written().zip(value));
        holds
    }

    fn given(&self, condition: Term) -> Flow {
        let state = if condition.is_false() { State::default() } else { self.state.clone() };
        Flow { condition: self.condition.and(condition), defined: self.defined.clone(), state }
    }

    fn is_impossible(&self) -> bool {
        self.condition.formula().is_false() || self.defined.formula().is_false()
    }

    fn ending(&self, end: End) -> Ending {
        Ending { end, condition: self.condition.formula(), defined: self.defined.formula() }
    }

    fn join(&self, other: &Flow, live: &[VariableId]) -> Flow {
        let paths = self.condition.fork(&other.condition);
        let separator = paths.separator();
        let reached = match (paths.left.split_first(), paths.right.split_first()) {
            (Some((&branch, left)), Some((&other, right))) if branch == !other => {
                branch.choose(Term::all(left.to_vec()), Term::all(right.to_vec()))
            }
            _ => separator | Term::all(paths.right),
        };
        let checks = self.defined.fork(&other.defined);
        let value = |id: &VariableId| (*id, separator.choose(self.state[id], other.state[id]));
        Flow {
            condition: paths.shared.and(reached),
            defined: checks
                .shared
                .and(separator.choose(Term::all(checks.left), Term::all(checks.right))),
            state: live.iter().map(value).collect(),
        }
    }
}
