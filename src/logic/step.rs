//! The step from one location to the next, with all the paths between them in one formula.

use std::cell::OnceCell;
use std::collections::{BTreeMap, VecDeque};

use petgraph::visit::{EdgeFiltered, EdgeRef, Topo, Walker};
use rustc_hash::FxHashMap;

use super::flow::Flow;
use super::semantics::Evaluator;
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
    /// Those of [`End::expressions`], which only a report looks at.
    pub values: Vec<Term>,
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
    known: BTreeMap<Location, Known>,
}

/// What is worked out for a location when it is first asked for.
#[derive(Default)]
struct Known {
    live: OnceCell<Vec<VariableId>>,
    step: OnceCell<Step>,
}

/// A step in the making. It visits each node once, after all that lead to it.
struct Walk<'a> {
    stepper: &'a Stepper<'a>,
    before: State,
    /// The flows that have come to each node, by its place.
    pending: BTreeMap<(usize, NodeId), Vec<Flow>>,
    arrived: BTreeMap<LoopId, Vec<Flow>>,
    step: Step,
}

/// Derives every [`Stepper::step`] ahead of its use, in pieces between which a caller may stop.
pub struct Derivation<'a> {
    stepper: &'a Stepper<'a>,
    remaining: VecDeque<Location>,
    /// For the first of the remaining locations.
    walk: Option<Walk<'a>>,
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
        let known = locations.map(|location| (location, Known::default())).collect();
        Stepper { program, liveness: Liveness::of(program), heads, places, input_domains, known }
    }

    /// The start, then the loop heads.
    pub fn locations(&self) -> impl Iterator<Item = Location> {
        self.known.keys().copied()
    }

    /// The variables that make up a state at the location, in ascending order.
    pub fn live(&self, location: Location) -> &[VariableId] {
        self.known[&location].live.get_or_init(|| self.liveness.at(self.node(location)))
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
        self.known[&from].step.get_or_init(|| {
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
        let mut walk = Walk::new(self, from, state);
        while walk.advance(draw) {}
        walk.step
    }

    fn node(&self, location: Location) -> NodeId {
        match location {
            Location::Start => self.program.start,
            Location::Head(id) => self.program[id].head,
        }
    }
}

impl<'a> Walk<'a> {
    fn new(stepper: &'a Stepper<'a>, from: Location, before: State) -> Self {
        let start = stepper.node(from);
        let first = ((stepper.places[start.index()], start), vec![Flow::default()]);
        let (pending, arrived) = (BTreeMap::from([first]), BTreeMap::new());
        Walk { stepper, before, pending, arrived, step: Step::default() }
    }

    /// Visits a node, or gives `false` if the step is complete.
    fn advance(&mut self, draw: &mut dyn FnMut(InputId) -> Term) -> bool {
        if let Some(((_, node), flows)) = self.pending.pop_first() {
            self.leave(node, self.join(flows, node), draw);
        } else if let Some((at, flows)) = self.arrived.pop_first() {
            let flow = self.join(flows, self.stepper.program[at].head);
            let live = self.stepper.live(Location::Head(at)).iter().copied();
            let state = flow.values(live, &self.before);
            let (condition, defined) = (flow.condition(), flow.defined());
            self.step.arrivals.push(Arrival { at, condition, defined, state });
        } else {
            return false;
        }
        true
    }

    fn join(&self, flows: Vec<Flow>, node: NodeId) -> Flow {
        Flow::join(flows, &self.before, &|variable| self.stepper.liveness.is_live(variable, node))
    }

    fn leave(&mut self, node: NodeId, mut flow: Flow, draw: &mut dyn FnMut(InputId) -> Term) {
        let Stepper { program, heads, places, .. } = self.stepper;
        let mut edges = program.graph.edges(node);
        let Some(edge) = edges.next() else {
            let end = program.graph[node].clone().unwrap_or(End::Exit);
            let (condition, defined) = (flow.condition(), flow.defined());
            let operands = flow.values(end.read(), &self.before);
            let mut evaluator = Evaluator::new(&operands);
            let values = end.expressions().map(|value| evaluator.value(value)).collect();
            return self.step.endings.push(Ending { end, condition, defined, values });
        };
        let holds = self.perform(edge.weight(), &mut flow, draw);
        let other = edges.next().map(|other| (other.target(), flow.clone().given(!holds)));
        for (target, flow) in [(edge.target(), flow.given(holds))].into_iter().chain(other) {
            match heads[target.index()] {
                _ if flow.condition().is_false() || flow.defined().is_false() => continue,
                Some(head) => self.arrived.entry(head).or_default(),
                None => self.pending.entry((places[target.index()], target)).or_default(),
            }
            .push(flow);
        }
    }

    /// Carries out the edge's action, and gives the condition under which the edge is taken.
    fn perform(
        &mut self,
        edge: &Edge,
        flow: &mut Flow,
        draw: &mut dyn FnMut(InputId) -> Term,
    ) -> Term {
        let operands = flow.values(edge.action.read(), &self.before);
        let mut evaluator = Evaluator::new(&operands);
        let (holds, value) = evaluator.action(&edge.action, &mut |input| {
            let value = draw(input);
            self.step.draws.push(Draw { input, value, condition: flow.condition() });
            value
        });
        for (requirement, hazard) in evaluator.requirements {
            let end = End::Undefined(hazard, edge.position);
            let (condition, defined) = (flow.condition() & !requirement, flow.defined());
            self.step.endings.push(Ending { end, condition, defined, values: Vec::new() });
            flow.require(requirement);
        }
        if let Some((variable, value)) = edge.action.written().zip(value) {
            flow.write(variable, value);
        }
        holds
    }
}

impl<'a> Derivation<'a> {
    pub fn new(stepper: &'a Stepper<'a>) -> Self {
        Derivation { stepper, remaining: stepper.locations().collect(), walk: None }
    }

    /// Visits a node, or gives `false` if all steps are there.
    pub fn advance(&mut self) -> bool {
        let (stepper, Some(&from)) = (self.stepper, self.remaining.front()) else { return false };
        let begin = || Walk::new(stepper, from, stepper.symbolic_state(from));
        let walk = self.walk.get_or_insert_with(begin);
        if !walk.advance(&mut |input| stepper.input(input)) {
            stepper.known[&from].step.get_or_init(|| std::mem::take(&mut walk.step));
            self.walk = None;
            self.remaining.pop_front();
        }
        true
    }
}
