//! Symbolic execution that takes each learned cycle any number of times at once.
//!
//! A forced cycle is followed until it fails, so the tree stays a partition of all runs. Optional
//! cycles are all repeated, one after another and perhaps zero times, so that the solver finds the
//! mix and the tree does not branch on it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::rc::Rc;

use super::branching::{Branching, branchings};
use super::library::Library;
use super::node::{Extension, Node};
use super::oracle::Oracle;
use super::path::Paths;
use super::ration::Rations;
use super::segment::{Cycle, Segment, with_inputs};
use super::summary::{Length, Summary, counts_up_to};
use super::valuation::{Sample, Valuation};
use crate::certificate::Question;
use crate::logic::{Domain, Location, Model, Stepper, Term};

/// The search earns its budget by learning cycles, so it soon leaves a program without any to others.
const FIRST_EXPANSIONS: usize = 150;
const EXPANSIONS_PER_CYCLE: usize = 700;
const FIRST_EFFORT: usize = 150;
const EFFORT_PER_CYCLE: usize = 200;
const MOST_REWARDED_CYCLES: usize = 10;

const MOST_CHILDREN: usize = 32;
/// A trace costs a point for each fork at which it takes a path again, or one that a cycle offers.
const HIGHEST_COST: usize = 40;
const COST_OF_BOLDNESS: usize = 4;
const DEPTH_PER_POINT: usize = 32;

pub struct Explorer {
    steps: BTreeMap<Location, Branching>,
    root: Rc<Node>,
    paths: Paths,
    library: Library,
    oracle: Oracle,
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
    pub fn new(stepper: &Stepper, question: Question, rations: &Rations) -> Self {
        Explorer {
            steps: branchings(stepper, question, rations),
            root: Node::root(&rations.ghosts()),
            paths: Paths::default(),
            library: Library::default(),
            oracle: Oracle::default(),
            expansions: 0,
            is_complete: true,
        }
    }

    pub fn explore(&mut self) -> Outcome {
        loop {
            if let Some(outcome) = self.grow() {
                return outcome;
            }
        }
    }

    /// Grows the tree from its root, the cheapest traces first. It stops with `None` on learning a
    /// cycle, with which the tree will be smaller.
    fn grow(&mut self) -> Option<Outcome> {
        self.is_complete = true;
        let mut nodes = vec![(self.root.clone(), 0)];
        let mut queue = BinaryHeap::from([Reverse((0, 0))]);
        let mut tree = Vec::new();
        while let Some(Reverse((priority, index))) = queue.pop() {
            let (node, cost) = nodes[index].clone();
            self.expansions += 1;
            if self.is_exhausted() {
                return Some(Outcome::Stuck);
            }
            if priority > HIGHEST_COST || node.is_unwieldy() {
                self.is_complete = false;
                continue;
            }
            if self.library.learn(&node, cost >= COST_OF_BOLDNESS, &mut self.oracle) {
                return None;
            }
            let node = self.repeat_optional_cycles(node);
            if let Some(end) = self.violation(&node) {
                return Some(Outcome::Violation(end));
            }
            let expansion = self.expand(node);
            let is_fork = expansion.children().count() > 1;
            for child in expansion.children() {
                let cost = cost + if is_fork { self.toll(child) } else { 0 };
                queue.push(Reverse((cost + child.depth / DEPTH_PER_POINT, nodes.len())));
                nodes.push((child.clone(), cost));
            }
            tree.push(expansion);
        }
        let is_covered = self.is_complete && !self.oracle.has_doubts;
        Some(if is_covered { Outcome::Covered(tree) } else { Outcome::Stuck })
    }

    fn is_exhausted(&self) -> bool {
        let cycles = self.library.size().min(MOST_REWARDED_CYCLES);
        self.expansions > FIRST_EXPANSIONS + EXPANSIONS_PER_CYCLE * cycles
            || self.oracle.effort > FIRST_EFFORT + EFFORT_PER_CYCLE * cycles
    }

    fn toll(&self, node: &Node) -> usize {
        let shapes: Vec<_> = node.trace().iter().map(|(_, segment)| segment.shape()).collect();
        let Some((&last, earlier)) = shapes.split_last() else { return 0 };
        usize::from(earlier.contains(&last) || self.library.offers(last))
    }

    fn repeat_optional_cycles(&mut self, mut node: Rc<Node>) -> Rc<Node> {
        for cycle in self.library.at(node.location).filter(|cycle| !cycle.is_forced) {
            if node.state.substitution().apply(cycle.entry).is_false() {
                continue;
            }
            self.is_complete = false;
            let summary = cycle.summary.from(&node.state);
            let count = count_parameter(&node, &summary);
            let allowed = summary.allows_or_skips(count, &node.condition.conjuncts());
            let (mut state, unmoved) = (summary.after(count), summary.after(Term::number(0)));
            for (variable, before) in node.state.iter().filter(|(v, old)| unmoved.0[v] != *old) {
                state.0.insert(variable, count.equals(0).choose(before, state.0[&variable]));
            }
            let segment = Segment::Repeat { cycle: cycle.clone(), count };
            let (condition, model) = (node.condition & allowed, node.model.clone());
            node = node.extend(Extension { segment, condition, model, state }, &mut self.oracle);
        }
        node
    }

    fn violation(&mut self, node: &Rc<Node>) -> Option<Rc<Node>> {
        let step = &self.steps[&node.location];
        let inputs = self.input_parameters(node);
        let before = with_inputs(&node.state, &inputs);
        let condition = node.condition & before.substitution().apply(step.violates);
        let model = self.oracle.model(condition, &node.model)?;
        let path = self.paths.taken(node.location, step, &sample(&before, &model));
        let (segment, state) = (Segment::Step { path, inputs }, Valuation::default());
        Some(node.extend(Extension { segment, condition, model, state }, &mut self.oracle))
    }

    fn expand(&mut self, node: Rc<Node>) -> Expansion {
        let (mut otherwise, mut repetitions) = (node.condition, Vec::new());
        let mut state = node.state.substitution();
        let forced = self.library.at(node.location).rev().filter(|cycle| cycle.is_forced);
        for cycle in forced.cloned().collect::<Vec<_>>() {
            let entry = state.apply(cycle.entry);
            if let Some(model) = self.oracle.model(otherwise & entry, &node.model) {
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
        let summary = cycle.summary.from(&node.state);
        let parameter = count_parameter(node, &summary);
        let (count, endings) = match summary.length() {
            Length::Exactly(count) => (Term::number(count), vec![Term::truth(true)]),
            Length::Endless => (parameter, Vec::new()),
            Length::Varying => (parameter, summary.endings(parameter)),
        };
        let mut exits = Vec::new();
        for ending in endings {
            let condition = condition & count.at_least(1) & ending;
            let Some(model) = self.oracle.model(condition, hint) else { continue };
            let segment = Segment::Repeat { cycle: cycle.clone(), count };
            let extension = Extension { segment, condition, model, state: summary.after(count) };
            exits.push(node.extend(extension, &mut self.oracle));
        }
        Repetition { cycle, condition, count, exits }
    }

    /// The nodes after each path that some run takes under the condition.
    fn steps(&mut self, node: &Rc<Node>, condition: Term, inputs: &Valuation) -> Vec<Rc<Node>> {
        let before = with_inputs(&node.state, inputs);
        let step = &self.steps[&node.location];
        let goes_on = Term::any(step.onward.iter().map(|onward| onward.guard));
        let mut uncovered = condition & before.substitution().apply(goes_on);
        let mut children = Vec::new();
        while let Some(model) = self.oracle.model(uncovered, &node.model) {
            let path = self.paths.taken(node.location, step, &sample(&before, &model));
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
            children.push(node.extend(extension, &mut self.oracle));
        }
        children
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

fn count_parameter(node: &Node, summary: &Summary) -> Term {
    let domain = Domain::integers(counts_up_to(summary.most_turns()));
    Term::symbol(&format!("#count{}", node.depth), domain)
}

fn sample(values: &Valuation, model: &Model) -> Sample {
    Sample::new(values.map(|value| model.evaluate(value)))
}
