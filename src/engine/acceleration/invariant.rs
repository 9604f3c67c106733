//! The disjunctive invariant of a tree that covers all runs. Certificates call it an enclosure.
//!
//! `n = input(); for (x = 0; x < n; x += 2);` has a piece with `n == kept1` and `x == 2 * turns1`.
//! Each parameter that a node speaks of is kept in a counter: an input when it is drawn, and a
//! count when its repetition ends.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::builder::{Builder, Exit, Label, Scope, Turns, turn_index};
use super::explorer::{Expansion, Repetition};
use super::node::Node;
use crate::analysis::stem::counter;
use crate::analysis::valuation::Valuation;
use crate::certificate::Witness;
use crate::logic::{Sort, Stepper, Term};

/// Its ranks fall wherever the repetitions have bounds. `None` if it would need a real counter.
pub fn of_tree(tree: &[Expansion], stepper: &Stepper) -> Option<Witness> {
    let mut parameters = tree.iter().flat_map(|expansion| &expansion.node.parameters);
    if parameters.any(|(_, value)| value.is_symbol() && value.sort() == Sort::Real) {
        return None;
    }
    let mut builder = Builder::new(stepper, false);
    let inputs = tree.iter().flat_map(|expansion| expansion.inputs.iter());
    builder.arbitrary =
        inputs.filter(|(input, _)| input.is_array()).map(|(_, cell)| cell).collect();
    let labels =
        tree.iter().map(|expansion| (Rc::as_ptr(&expansion.node), builder.label())).collect();
    let deepest = tree.iter().map(|expansion| expansion.node.depth).max()?;
    let mut disjunction = Disjunction { builder, labels, deepest, kept: Vec::new() };
    tree.iter().for_each(|expansion| disjunction.add(expansion));
    Some(disjunction.builder.finish())
}

struct Disjunction<'a> {
    builder: Builder<'a>,
    labels: FxHashMap<*const Node, Label>,
    deepest: usize,
    /// The parameters that have a counter.
    kept: Vec<Term>,
}

impl Disjunction<'_> {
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
        self.builder.step(label, &scope, node.location, &node.state, &[], &exit);
    }

    fn add_repetition(&mut self, node: &Rc<Node>, repetition: &Repetition) {
        let Repetition { cycle, condition, count, exits } = repetition;
        let mut exit = Exit::to(exits.iter().map(|child| self.label(child)).collect(), 0);
        let mut turns = Turns::counted(*count, 0);
        if count.is_symbol() {
            let (iteration, taken) = (cycle.iteration.from(&node.state), turn_index(*count, 0));
            let (exists, has_next) = (iteration.allows(taken + 1), iteration.allows(taken + 2));
            let is_last = Term::any(iteration.endings(taken + 1));
            let left = iteration.bounds().next().map_or(Term::number(0), |bound| bound - taken);
            turns = Turns { taken, exists, has_next, is_last, left };
            exit.updates.0.insert(self.counter(*count), taken + 1);
        }
        let (label, scope) = (self.builder.label(), self.scope(node, *condition));
        self.builder.repetition(label, &scope, cycle, &node.state, &turns, &[exit]);
        self.builder.begin_also(self.label(node), label);
    }

    fn scope(&mut self, node: &Node, facts: Term) -> Scope {
        let mut counters = Valuation::default();
        for &(parameter, value) in &node.parameters {
            let matters = facts.contains(value) || node.state.mentions(value);
            let is_kept = value.is_symbol() && !self.builder.arbitrary.contains(&value);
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
        counter(self.builder.stepper.program, &format!("kept{}", index + 1))
    }

    fn label(&self, node: &Rc<Node>) -> Label {
        self.labels[&Rc::as_ptr(node)]
    }
}
