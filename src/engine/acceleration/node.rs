//! The nodes of the search tree: sets of runs that have followed one trace.

use std::rc::Rc;

use super::feasibility::Feasibility;
use super::limit::strongest_conjuncts;
use super::segment::Segment;
use crate::analysis::valuation::Valuation;
use crate::logic::{Location, Model, Substitution, Term};

/// A trace that no cycle has shortened by this length is mere unrolling.
const DEEPEST: usize = 600;
/// A path condition with more symbols draws an input in each turn, and only gets harder.
const MOST_UNKNOWNS: usize = 20;

/// The inputs and counts of a trace are its parameters. Simplification replaces them with terms
/// over fewer or narrower symbols, and a node speaks of those.
pub struct Node {
    pub location: Location,
    pub state: Valuation,
    pub condition: Term,
    /// Each parameter and each symbol that has stood for one, the oldest first, with its value.
    pub parameters: Vec<(Term, Term)>,
    /// A model of the condition.
    pub model: Rc<Model>,
    /// The last segment of the trace, over its parameters, and the node at which it began.
    pub origin: Option<(Rc<Node>, Segment)>,
    /// The length of the trace.
    pub depth: usize,
}

/// A way to go on from a node.
pub struct Extension {
    pub segment: Segment,
    /// All that is known afterwards, and a model of it.
    pub condition: Term,
    pub model: Rc<Model>,
    pub state: Valuation,
}

impl Node {
    /// The start of all runs, where each ghost variable is a parameter.
    pub fn root(ghosts: &Valuation) -> Rc<Node> {
        Rc::new(Node {
            location: Location::Start,
            state: ghosts.clone(),
            condition: Term::truth(true),
            parameters: ghosts.iter().collect(),
            model: Rc::default(),
            origin: None,
            depth: 0,
        })
    }

    pub fn extend(self: &Rc<Node>, extension: Extension, solver: &mut Feasibility) -> Rc<Node> {
        let Extension { segment, condition, model, state } = extension;
        let (location, new) = match &segment {
            Segment::Step { path, inputs } => {
                (path.to.unwrap_or(path.from), inputs.values().collect())
            }
            Segment::Repeat { count, .. } => (self.location, count.symbols()),
        };
        let simplified = solver.simplify(strongest_conjuncts(condition));
        let replacement = |symbol| (symbol, simplified.value_of(symbol));
        let mut current: Substitution = condition.symbols().into_iter().map(replacement).collect();
        let before = self.parameters.iter().copied().chain(new.into_iter().map(|new| (new, new)));
        let (mut parameters, mut values) = (Vec::new(), Valuation::default());
        for (parameter, old) in before {
            let value = current.apply(old);
            parameters.push((parameter, value));
            if value.is_symbol() {
                values.0.insert(value, model.evaluate(old));
            }
        }
        for symbol in values.0.keys() {
            if parameters.iter().all(|(known, _)| known != symbol) {
                parameters.push((*symbol, *symbol));
            }
        }
        Rc::new(Node {
            location,
            state: state.map(|value| current.apply(value)),
            condition: simplified.formula,
            parameters,
            model: Rc::new(values.iter().collect()),
            origin: Some((self.clone(), segment)),
            depth: self.depth + 1,
        })
    }

    /// The segments that lead here, each with the node at which it began.
    pub fn trace(&self) -> Vec<&(Rc<Node>, Segment)> {
        let origins = std::iter::successors(self.origin.as_ref(), |(node, _)| node.origin.as_ref());
        let mut trace: Vec<_> = origins.collect();
        trace.reverse();
        trace
    }

    /// A run of the whole trace: values for the symbols of this node and of those before it.
    pub fn run(&self) -> Model {
        let values = self.parameters.iter();
        values.map(|&(symbol, value)| (symbol, self.model.evaluate(value))).collect()
    }

    pub fn is_unwieldy(&self) -> bool {
        self.depth > DEEPEST
            || self.condition.symbols().len() > MOST_UNKNOWNS
            || self.state.is_unwieldy()
    }
}
