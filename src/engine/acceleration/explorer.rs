//! Symbolic execution that takes each learned cycle any number of times at once.
//!
//! A forced cycle is followed until it fails, so the tree stays a partition of all runs. Optional
//! cycles are all repeated, one after another and perhaps zero times, so that the solver finds the
//! mix and the tree does not branch on it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::feasibility::Feasibility;
use super::input_strategy::InputStrategy;
use super::iteration::{Iteration, Length};
use super::learning::Learned;
use super::node::{Extension, Node};
use super::path::Path;
use super::segment::{Cycle, Segment, with_inputs};
use super::sliced_step::{SlicedStep, sliced_steps};
use crate::analysis::valuation::{Sample, Valuation, counts_up_to};
use crate::certificate::Question;
use crate::logic::{Domain, Location, Model, Stepper, Term};
use crate::smt::Effort;

/// The nodes that a search may expand at first, and the further ones for each cycle that it learns.
/// It soon leaves a program without cycles to other engines, while each new cycle means a restart.
const EXPANSIONS: (usize, usize) = (150, 700);
/// The same for the solver's work, counted in small queries.
const QUERIES: (usize, usize) = (150, 200);
/// Its work on terms, which counts only in a search with a limit on its effort.
const EFFORT_OF_AN_EXPANSION: Effort = Effort::nominal_ms(2);
/// Further cycles bring no more budget: with so many, the program has no simple shape.
const MOST_FUNDED_CYCLES: usize = 10;
/// A step with more feasible paths is better served by an engine that does not enumerate them.
const MOST_CHILDREN: usize = 32;
/// A trace's repeats are the forks at which it takes a path again, or one that a cycle covers.
/// Traces with fewer go first, since learning needs only two turns. With more they are dropped.
const MOST_REPEATS: usize = 40;
/// So many segments count as a repeat too, so that a trace without forks cannot starve the others.
const SEGMENTS_PER_REPEAT: usize = 32;
/// A trace that still repeats itself so often may need nested optional cycles in one loop.
const REPEATS_BEFORE_NESTING: usize = 4;

pub struct Explorer {
    steps: BTreeMap<Location, SlicedStep>,
    root: Rc<Node>,
    /// Equal paths are one object.
    paths: FxHashSet<Rc<Path>>,
    learned: Learned,
    solver: Feasibility,
    expansions: usize,
    /// Whether the tree so far leaves out no run.
    is_complete: bool,
}

pub enum Outcome {
    /// The last segment of the node's trace violates the property.
    Violation(Rc<Node>),
    /// The expansions cover every run, and none violates the property. The root comes first.
    Covered(Vec<Expansion>),
    Stuck,
}

/// All the ways on from a node.
pub struct Expansion {
    pub node: Rc<Node>,
    pub repetitions: Vec<Repetition>,
    /// Where no cycle is entered.
    pub otherwise: Term,
    /// The parameter for each input of the step that is then taken.
    pub inputs: Valuation,
    pub steps: Vec<Rc<Node>>,
}

/// The runs from a node that enter a forced cycle.
pub struct Repetition {
    pub cycle: Rc<Cycle>,
    pub condition: Term,
    /// A constant or a parameter.
    pub count: Term,
    /// A node for each way in which the repetition ends.
    pub exits: Vec<Rc<Node>>,
}

impl Explorer {
    pub fn new(stepper: &Stepper, question: Question, strategy: &InputStrategy) -> Self {
        Explorer {
            steps: sliced_steps(stepper, question, strategy),
            root: Node::root(&strategy.ghosts()),
            paths: FxHashSet::default(),
            learned: Learned::default(),
            solver: Feasibility::default(),
            expansions: 0,
            is_complete: true,
        }
    }

    pub fn explore(&mut self) -> Outcome {
        loop {
            if let Some(outcome) = self.grow() {
                let (cycles, queries) = (self.learned.size(), self.solver.queries);
                tracing::info!("{cycles} cycles, {} nodes, {queries} queries", self.expansions);
                return outcome;
            }
        }
    }

    /// Grows the tree from its root, the least repetitive traces first. It stops with `None` on
    /// learning a cycle, with which the tree will be smaller.
    fn grow(&mut self) -> Option<Outcome> {
        self.is_complete = true;
        let mut nodes = vec![(self.root.clone(), 0)];
        let mut queue = BinaryHeap::from([Reverse((0, 0))]);
        let mut tree = Vec::new();
        while let Some(Reverse((priority, index))) = queue.pop() {
            let (node, repeats) = nodes[index].clone();
            self.expansions += 1;
            if self.is_exhausted() {
                return Some(Outcome::Stuck);
            }
            if priority > MOST_REPEATS || node.is_unwieldy() {
                self.is_complete = false;
                continue;
            }
            if self.learned.learn(&node, repeats >= REPEATS_BEFORE_NESTING, &mut self.solver) {
                return None;
            }
            let node = self.repeat_optional_cycles(node);
            if let Some(end) = self.violation(&node) {
                return Some(Outcome::Violation(end));
            }
            let expansion = self.expand(node);
            let is_fork = expansion.children().count() > 1;
            for child in expansion.children() {
                let repeats = repeats + usize::from(is_fork && self.is_repeat(child));
                queue.push(Reverse((repeats + child.depth / SEGMENTS_PER_REPEAT, nodes.len())));
                nodes.push((child.clone(), repeats));
            }
            tree.push(expansion);
        }
        let is_covered = self.is_complete && !self.solver.has_doubts;
        Some(if is_covered { Outcome::Covered(tree) } else { Outcome::Stuck })
    }

    fn is_exhausted(&self) -> bool {
        let cycles = self.learned.size().min(MOST_FUNDED_CYCLES);
        self.expansions > EXPANSIONS.0 + EXPANSIONS.1 * cycles
            || self.expansions as u64 > EFFORT_OF_AN_EXPANSION.times_allowed()
            || self.solver.queries > QUERIES.0 + QUERIES.1 * cycles
    }

    fn is_repeat(&self, node: &Node) -> bool {
        let shapes: Vec<_> = node.trace().iter().map(|(_, segment)| segment.shape()).collect();
        let Some((&last, earlier)) = shapes.split_last() else { return false };
        earlier.contains(&last) || self.learned.offers(last)
    }

    fn repeat_optional_cycles(&mut self, mut node: Rc<Node>) -> Rc<Node> {
        for cycle in self.learned.at(node.location).filter(|cycle| !cycle.is_forced) {
            if node.state.apply(cycle.entry).is_false() {
                continue;
            }
            self.is_complete = false;
            let iteration = cycle.iteration.from(&node.state);
            let count = count_parameter(&node, &iteration);
            let allowed = iteration.allows_or_skips(count, &node.condition.conjuncts());
            let (mut state, unmoved) = (iteration.after(count), iteration.after(Term::number(0)));
            for (variable, before) in node.state.iter().filter(|(v, old)| unmoved.0[v] != *old) {
                state.0.insert(variable, count.equals(0).choose(before, state.0[&variable]));
            }
            let segment = Segment::Repeat { cycle: cycle.clone(), count };
            let (condition, model) = (node.condition & allowed, node.model.clone());
            node = node.extend(Extension { segment, condition, model, state }, &mut self.solver);
        }
        node
    }

    fn violation(&mut self, node: &Rc<Node>) -> Option<Rc<Node>> {
        let inputs = self.input_parameters(node);
        let before = with_inputs(&node.state, &inputs);
        let condition = node.condition & before.apply(self.steps[&node.location].violates);
        let model = self.solver.model(condition, &node.model)?;
        let path = self.path(node.location, &before, &model);
        let (segment, state) = (Segment::Step { path, inputs }, Valuation::default());
        Some(node.extend(Extension { segment, condition, model, state }, &mut self.solver))
    }

    fn expand(&mut self, node: Rc<Node>) -> Expansion {
        let (mut otherwise, mut repetitions) = (node.condition, Vec::new());
        let mut state = node.state.substitution();
        let forced = self.learned.at(node.location).rev().filter(|cycle| cycle.is_forced);
        for cycle in forced.cloned().collect::<Vec<_>>() {
            let entry = state.apply(cycle.entry);
            if let Some(model) = self.solver.model(otherwise & entry, &node.model) {
                repetitions.push(self.repeat(&node, cycle, otherwise & entry, &model));
                otherwise = otherwise & !entry;
            }
            if otherwise.is_false() {
                break;
            }
        }
        let inputs = self.input_parameters(&node);
        let steps = self.steps(&node, otherwise, &inputs);
        Expansion { node, repetitions, otherwise, inputs, steps }
    }

    fn repeat(
        &mut self,
        node: &Rc<Node>,
        cycle: Rc<Cycle>,
        condition: Term,
        hint: &Rc<Model>,
    ) -> Repetition {
        let iteration = cycle.iteration.from(&node.state);
        let parameter = count_parameter(node, &iteration);
        let (count, endings) = match iteration.length() {
            Length::Exactly(count) => (Term::number(count), vec![Term::truth(true)]),
            Length::Endless => (parameter, Vec::new()),
            Length::Varying => (parameter, iteration.endings(parameter)),
        };
        let mut exits = Vec::new();
        for ending in endings {
            let condition = condition & count.at_least(1) & ending;
            let Some(model) = self.solver.model(condition, hint) else { continue };
            let segment = Segment::Repeat { cycle: cycle.clone(), count };
            let extension = Extension { segment, condition, model, state: iteration.after(count) };
            exits.push(node.extend(extension, &mut self.solver));
        }
        Repetition { cycle, condition, count, exits }
    }

    /// The nodes after each path that some run takes under the condition.
    fn steps(&mut self, node: &Rc<Node>, condition: Term, inputs: &Valuation) -> Vec<Rc<Node>> {
        let before = with_inputs(&node.state, inputs);
        let step = &self.steps[&node.location];
        let goes_on = Term::any(step.onward.iter().map(|onward| onward.guard));
        let mut uncovered = condition & before.apply(goes_on);
        let mut children = Vec::new();
        while let Some(model) = self.solver.model(uncovered, &node.model) {
            let path = self.path(node.location, &before, &model);
            if path.to.is_none() || children.len() == MOST_CHILDREN {
                self.is_complete = false;
                break;
            }
            let is_drawn = |input| path.draws.iter().any(|&(_, value)| value == input);
            let inputs = inputs.iter().filter(|&(input, _)| is_drawn(input)).collect();
            let segment = Segment::Step { path, inputs };
            let (guard, state) = segment.apply(&node.state);
            uncovered = uncovered & !guard;
            let extension = Extension { segment, condition: condition & guard, model, state };
            children.push(node.extend(extension, &mut self.solver));
        }
        children
    }

    fn path(&mut self, from: Location, values: &Valuation, model: &Model) -> Rc<Path> {
        let sample = Sample::new(values.map(|value| model.evaluate(value)));
        let path = Rc::new(Path::taken(from, &self.steps[&from], &sample));
        self.paths.insert(path.clone());
        self.paths.get(&path).cloned().unwrap_or(path)
    }

    /// Parameters are named by their depth, so that each round asks the same questions.
    fn input_parameters(&self, node: &Node) -> Valuation {
        let parameter = |input: Term| {
            let domain = Domain { is_array: false, ..input.domain().clone() };
            (input, Term::symbol(&format!("{input}#{}", node.depth), domain))
        };
        self.steps[&node.location].inputs.iter().map(|&input| parameter(input)).collect()
    }
}

impl Expansion {
    pub fn children(&self) -> impl Iterator<Item = &Rc<Node>> {
        self.repetitions.iter().flat_map(|repetition| &repetition.exits).chain(&self.steps)
    }
}

fn count_parameter(node: &Node, iteration: &Iteration) -> Term {
    Term::symbol(&format!("#count{}", node.depth), counts_up_to(iteration.most_turns()))
}
