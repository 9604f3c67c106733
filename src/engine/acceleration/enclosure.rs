//! The regions that enclose all runs, from a tree that covers them.
//!
//! Each parameter that a node speaks of is kept in a counter: an input when it is drawn, and a count
//! when its repetition ends.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::explorer::{Expansion, Repetition};
use super::layout::{Exit, Label, Layout, Scope, Turns, turn_index};
use super::node::Node;
use super::valuation::Valuation;
use crate::certificate::Witness;
use crate::logic::{Sort, Stepper, Term};

/// Its ranks fall wherever the repetitions have bounds. `None` if it would need a real counter.
pub fn of_tree(tree: &[Expansion], stepper: &Stepper) -> Option<Witness> {
    let mut parameters = tree.iter().flat_map(|expansion| &expansion.node.parameters);
    if parameters.any(|(_, value)| value.is_symbol() && value.sort() == Sort::Real) {
        return None;
    }
    let mut layout = Layout::new(stepper, false);
    let inputs = tree.iter().flat_map(|expansion| expansion.inputs.iter());
    layout.arbitrary = inputs.filter(|(input, _)| input.is_array()).map(|(_, cell)| cell).collect();
    let labels =
        tree.iter().map(|expansion| (Rc::as_ptr(&expansion.node), layout.label())).collect();
    let deepest = tree.iter().map(|expansion| expansion.node.depth).max()?;
    let mut enclosure = Enclosure { layout, labels, deepest, kept: Vec::new() };
    tree.iter().for_each(|expansion| enclosure.add(expansion));
    Some(enclosure.layout.finish())
}

/// Whether it repeats a cycle from a state that depends on inputs.
pub fn has_parameters(tree: &[Expansion]) -> bool {
    let is_open = |node: &Node| node.state.values().any(|value| !value.symbols().is_empty());
    tree.iter().any(|expansion| !expansion.repetitions.is_empty() && is_open(&expansion.node))
}

struct Enclosure<'a> {
    layout: Layout<'a>,
    labels: FxHashMap<*const Node, Label>,
    deepest: usize,
    /// The parameters that have a counter.
    kept: Vec<Term>,
}

impl Enclosure<'_> {
    fn add(&mut self, expansion: &Expansion) {
        let node = &expansion.node;
        for repetition in &expansion.repetitions {
            self.add_repetition(node, repetition);
        }
        let scope = self.scope(node, expansion.otherwise);
        let inputs = expansion.inputs.iter().filter(|(input, _)| !input.is_array());
        let updates = inputs.map(|(input, parameter)| (self.counter(parameter), input)).collect();
        let to = expansion.steps.iter().map(|child| self.label(child)).collect();
        let (label, exit) = (self.label(node), Exit { updates, ..Exit::to(to, 0) });
        self.layout.step(label, &scope, node.location, &node.state, &[], &exit);
    }

    fn add_repetition(&mut self, node: &Rc<Node>, repetition: &Repetition) {
        let Repetition { cycle, condition, count, exits } = repetition;
        let mut exit = Exit::to(exits.iter().map(|child| self.label(child)).collect(), 0);
        let mut turns = Turns::counted(*count, 0);
        if count.is_symbol() {
            let (summary, taken) = (cycle.summary.from(&node.state), turn_index(*count, 0));
            let (exists, has_next) = (summary.allows(taken + 1), summary.allows(taken + 2));
            let is_last = Term::any(summary.endings(taken + 1));
            let left = summary.bounds().next().map_or(Term::number(0), |bound| bound - taken);
            turns = Turns { taken, exists, has_next, is_last, left };
            exit.updates.0.insert(self.counter(*count), taken + 1);
        }
        let (label, scope) = (self.layout.label(), self.scope(node, *condition));
        self.layout.repetition(label, &scope, cycle, &node.state, &turns, &[exit]);
        self.layout.begin_also(self.label(node), label);
    }

    fn scope(&mut self, node: &Node, facts: Term) -> Scope {
        let mut counters = Valuation::default();
        for &(parameter, value) in &node.parameters {
            let matters = facts.contains(value) || node.state.mentions(value);
            let is_kept = value.is_symbol() && !self.layout.arbitrary.contains(&value);
            if is_kept && matters && !counters.0.contains_key(&value) {
                counters.0.insert(value, self.counter(parameter));
            }
        }
        Scope { facts, rank: vec![Term::number(self.deepest - node.depth)], counters, level: 0 }
    }

    fn counter(&mut self, parameter: Term) -> Term {
        let index = self.kept.iter().position(|&kept| kept == parameter).unwrap_or_else(|| {
            self.kept.push(parameter);
            self.kept.len() - 1
        });
        self.layout.counter(&format!("kept{}", index + 1))
    }

    fn label(&self, node: &Rc<Node>) -> Label {
        self.labels[&Rc::as_ptr(node)]
    }
}
