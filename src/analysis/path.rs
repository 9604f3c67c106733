//! Symbolic execution of one path: the condition on the inputs under which a run takes it.
//!
//! In `x = input(); if (x > 5) if (x * 2 == 14) reach_error();` the path to the error has the
//! condition `x > 5 && x * 2 == 14`.

use std::collections::VecDeque;

use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use crate::certificate::{Recorder, Run};
use crate::logic::{Domain, Evaluator, Model, State, Term};
use crate::program::interpreter::{Interpreter, Oracle};
use crate::program::{Edge, End, InputId, NodeId, Program, Value};
use crate::smt::Effort;

const EFFORT_OF_AN_EDGE: Effort = Effort::nominal_ns(1500);

#[derive(Clone)]
pub struct SymbolicRun<'a> {
    program: &'a Program,
    heads: std::rc::Rc<[bool]>,
    node: NodeId,
    state: State,
    /// What must hold for a run to come this way with no undefined behaviour.
    pub conditions: Vec<Term>,
    /// The inputs so far, each with its symbol.
    pub draws: Vec<(InputId, Term)>,
    steps: u64,
}

/// What lies ahead of a run, up to its next branch.
pub struct Stretch {
    /// Each way to end, with its condition and with how many of the run's conditions hold before it.
    pub endings: Vec<(End, Term, usize)>,
    /// The condition of the branch's first edge, unless the run has ended.
    pub branch: Option<Term>,
}

impl<'a> SymbolicRun<'a> {
    pub fn new(program: &'a Program) -> Self {
        let heads = program.heads().iter().map(Option::is_some).collect();
        let (state, conditions, draws) = Default::default();
        SymbolicRun { program, heads, node: program.start, state, conditions, draws, steps: 0 }
    }

    pub fn node(&self) -> NodeId {
        self.node
    }

    /// Goes on to the next node with two edges, or to the end. It gives up after a cycle without one.
    pub fn approach(&mut self) -> Stretch {
        let mut endings = Vec::new();
        for _ in 0..self.program.graph.node_count() {
            let mut edges = self.program.graph.edges(self.node);
            let Some(edge) = edges.next() else {
                let end = self.program.graph[self.node].clone().unwrap_or(End::Exit);
                endings.push((end, Term::truth(true), self.conditions.len()));
                break;
            };
            let is_taken = self.perform(edge.weight(), &mut endings);
            if edges.next().is_some() {
                return Stretch { endings, branch: Some(is_taken) };
            }
            self.enter(edge.target());
        }
        Stretch { endings, branch: None }
    }

    /// Takes an edge of the branch that [`Self::approach`] has come to.
    pub fn take(&mut self, branch: Term, takes_first: bool) {
        self.require(if takes_first { branch } else { !branch });
        let edge = self.program.graph.edges(self.node).nth(usize::from(!takes_first));
        self.enter(edge.map_or(self.node, |edge| edge.target()));
    }

    /// The run that a model of the conditions describes, to the end of its present step.
    pub fn solved(&self, model: &Model) -> Run {
        let mut symbols: FxHashMap<InputId, VecDeque<Term>> = FxHashMap::default();
        self.draws
            .iter()
            .for_each(|&(input, symbol)| symbols.entry(input).or_default().push_back(symbol));
        let (program, arrays) = (self.program, FxHashMap::default());
        let mut recorder = Recorder::new(Modelled { program, model, symbols, arrays });
        Interpreter::new(program).run(&mut recorder, self.steps + 1);
        recorder.run
    }

    fn enter(&mut self, node: NodeId) {
        self.node = node;
        self.steps += u64::from(self.heads[node.index()]);
    }

    fn require(&mut self, condition: Term) {
        self.conditions.extend(Some(condition).filter(|condition| !condition.is_true()));
    }

    /// Carries out the edge's action, and gives the condition under which the edge is taken.
    fn perform(&mut self, edge: &Edge, endings: &mut Vec<(End, Term, usize)>) -> Term {
        EFFORT_OF_AN_EDGE.spend();
        let mut evaluator = Evaluator::new(&self.state);
        let (is_taken, value) = evaluator.action(&edge.action, &mut |input| {
            let is_array = edge.action.written().is_some_and(|id| self.program[id].is_array);
            let domain = Domain { is_array, ..Domain::of_type(self.program[input].ty) };
            self.draws.push((input, Term::fresh("input", domain)));
            self.draws[self.draws.len() - 1].1
        });
        for (requirement, hazard) in evaluator.requirements {
            endings.push((
                End::Undefined(hazard, edge.position),
                !requirement,
                self.conditions.len(),
            ));
            self.require(requirement);
        }
        self.state.extend(edge.action.written().zip(value));
        is_taken
    }
}

/// Answers with a model's values, and with zeros after them.
struct Modelled<'a> {
    program: &'a Program,
    model: &'a Model,
    symbols: FxHashMap<InputId, VecDeque<Term>>,
    /// For each input of an array, its latest symbol.
    arrays: FxHashMap<InputId, Option<Term>>,
}

impl Modelled<'_> {
    fn value(&self, input: InputId, term: Option<Term>) -> Option<Value> {
        term.map_or(Some(0), |term| self.program[input].ty.value(&self.model.integer(term)))
    }
}

impl Oracle for Modelled<'_> {
    fn scalar(&mut self, input: InputId) -> Option<Value> {
        let symbol = self.symbols.entry(input).or_default().pop_front();
        self.value(input, symbol)
    }

    fn cell(&mut self, input: InputId, index: Value) -> Option<Value> {
        self.value(input, self.arrays[&input].map(|array| array.cell(Term::number(index))))
    }

    fn renew(&mut self, input: InputId) {
        self.arrays.insert(input, self.symbols.entry(input).or_default().pop_front());
    }
}
