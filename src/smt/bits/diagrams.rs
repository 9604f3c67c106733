//! Binary decision diagrams for the gates of a circuit, with its inputs in the order in which they were made.
//!
//! An encoder and its decoder remember little of the bytes that they have passed. So each of their gates
//! has a small diagram, however many paths there are, and that of `decoded[i] != text[i]` is `false`.
//! Most other circuits outgrow the limits within their first gates. To see that at once, every step of an
//! operation is counted, which is why this is not left to a library.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::circuit::{Bit, Circuit, Gate};
use crate::smt::Effort;

/// Each gate adds to the steps that may be taken, up to a limit, so that exponential growth is soon noticed.
const MOST_STEPS_AHEAD: u32 = 1 << 17;
const STEPS_FOR_A_GATE: u32 = 400;
/// Past these, a step waits so long for memory that the SAT solver is the better bet.
const MOST_NODES: usize = 400_000;
const MOST_STEPS: u32 = 1_500_000;
const CACHED_CHOICES: usize = 1 << 16;
const STEP: Effort = Effort::nominal_ns(100);

/// Twice the index of a node, plus one for its negation. Equal functions have equal diagrams.
type Diagram = u32;
const FALSE: Diagram = 0;
const TRUE: Diagram = 1;

/// `input ? then : otherwise`. The branches differ, test only later inputs, and the second is not negated.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    input: Bit,
    then: Diagram,
    otherwise: Diagram,
}

struct Diagrams<'a> {
    circuit: &'a Circuit,
    /// The first stands for `false`, and tests nothing.
    nodes: Vec<Node>,
    known: FxHashMap<Node, Diagram>,
    /// Recent operands of [`Self::choose`] with their results, each in the place that its hash gives.
    choices: Vec<([Diagram; 3], Diagram)>,
    of_gates: FxHashMap<Bit, Diagram>,
    steps: u32,
    /// The count of steps at which it gives up.
    last_step: u32,
}

pub enum Finding {
    Never,
    /// The bit holds if these inputs and negated inputs do.
    When(Vec<Bit>),
    TooLarge,
}

/// Why a gate gets no diagram.
enum Obstacle {
    /// This operand has none yet.
    Operand(Bit),
    Size,
}

/// Finds out whether the bit can hold.
pub fn examine(circuit: &Circuit, bit: Bit) -> Finding {
    let mut diagrams = Diagrams {
        circuit,
        nodes: vec![Node { input: Bit::LAST, then: FALSE, otherwise: FALSE }],
        known: FxHashMap::default(),
        choices: vec![([FALSE; 3], FALSE); CACHED_CHOICES],
        of_gates: FxHashMap::from_iter([(Bit::FALSE, FALSE)]),
        steps: 0,
        last_step: MOST_STEPS_AHEAD,
    };
    let diagram = diagrams.build_all(bit);
    let (gates, nodes) = (diagrams.of_gates.len(), diagrams.nodes.len());
    tracing::debug!("diagrams for {gates} of {} gates have {nodes} nodes", circuit.size());
    match diagram {
        Some(FALSE) => Finding::Never,
        Some(diagram) => Finding::When(diagrams.path_to_true(diagram)),
        None => Finding::TooLarge,
    }
}

impl Diagrams<'_> {
    /// The diagram of the bit, after those of the gates that it depends on.
    fn build_all(&mut self, bit: Bit) -> Option<Diagram> {
        let mut pending = vec![bit.plain()];
        while let Some(&next) = pending.last() {
            match self.build(next) {
                Err(Obstacle::Size) => return None,
                Err(Obstacle::Operand(operand)) => pending.push(operand.plain()),
                Ok(diagram) => {
                    self.of_gates.insert(next, diagram);
                    let most = MOST_STEPS.min(self.steps + MOST_STEPS_AHEAD);
                    self.last_step = most.min(self.last_step + STEPS_FOR_A_GATE);
                    pending.pop();
                }
            }
        }
        self.of(bit).ok()
    }

    fn of(&self, bit: Bit) -> Result<Diagram, Obstacle> {
        let plain = self.of_gates.get(&bit.plain()).ok_or(Obstacle::Operand(bit))?;
        Ok(plain ^ u32::from(bit.is_negated()))
    }

    /// The diagram of a gate. An operand that cannot matter needs none.
    fn build(&mut self, output: Bit) -> Result<Diagram, Obstacle> {
        let [condition, then, otherwise] = match self.circuit.gate(output) {
            Gate::False => return Ok(FALSE),
            Gate::Input => return Ok(self.node(output, TRUE, FALSE)),
            Gate::And(a, b) => [a, b, Bit::FALSE],
            Gate::Xor(a, b) => [a, !b, b],
            Gate::Choice(a, b, c) => [a, b, c],
            Gate::Majority(a, b, c) => {
                let [a, b, c] = [self.of(a)?, self.of(b)?, self.of(c)?];
                let differ = self.choose(a, b ^ 1, b)?;
                return self.choose(differ, c, a);
            }
        };
        match self.of(condition)? {
            TRUE => self.of(then),
            FALSE => self.of(otherwise),
            condition => self.choose(condition, self.of(then)?, self.of(otherwise)?),
        }
    }

    /// `a ? b : c`, by cases on the first input that any of them tests.
    fn choose(&mut self, a: Diagram, b: Diagram, c: Diagram) -> Result<Diagram, Obstacle> {
        // A branch that is the condition, or its negation, is a constant where it is taken.
        let b = if b / 2 == a / 2 { TRUE ^ a ^ b } else { b };
        let c = if c / 2 == a / 2 { FALSE ^ a ^ c } else { c };
        match [a, b, c] {
            [FALSE, ..] => return Ok(c),
            _ if a == TRUE || b == c => return Ok(b),
            [_, TRUE, FALSE] | [_, FALSE, TRUE] => return Ok(a ^ c),
            _ => {}
        }
        let place = FxBuildHasher.hash_one((a, b, c)) as usize % CACHED_CHOICES;
        if self.choices[place].0 == [a, b, c] {
            return Ok(self.choices[place].1);
        }
        if self.steps == self.last_step || self.nodes.len() > MOST_NODES {
            return Err(Obstacle::Size);
        }
        self.steps += 1;
        STEP.spend();
        let input = self.top(a).input.min(self.top(b).input).min(self.top(c).input);
        let [x, y, z] = [a, b, c].map(|diagram| match self.top(diagram) {
            top if top.input == input => top,
            _ => Node { input, then: diagram, otherwise: diagram },
        });
        let then = self.choose(x.then, y.then, z.then)?;
        let otherwise = self.choose(x.otherwise, y.otherwise, z.otherwise)?;
        let diagram = self.node(input, then, otherwise);
        self.choices[place] = ([a, b, c], diagram);
        Ok(diagram)
    }

    /// The diagram's first test, with its negation moved into the branches.
    fn top(&self, diagram: Diagram) -> Node {
        let (node, negation) = (self.nodes[diagram as usize / 2], diagram % 2);
        Node { then: node.then ^ negation, otherwise: node.otherwise ^ negation, ..node }
    }

    fn node(&mut self, input: Bit, then: Diagram, otherwise: Diagram) -> Diagram {
        if then == otherwise {
            return then;
        }
        let negation = otherwise % 2;
        let node = Node { input, then: then ^ negation, otherwise: otherwise ^ negation };
        let plain = self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            2 * (self.nodes.len() as u32 - 1)
        });
        *plain ^ negation
    }

    fn path_to_true(&self, mut diagram: Diagram) -> Vec<Bit> {
        let mut path = Vec::new();
        while diagram != TRUE {
            let Node { input, then, otherwise } = self.top(diagram);
            path.push(input.negated_if(otherwise != FALSE));
            diagram = if otherwise == FALSE { then } else { otherwise };
        }
        path
    }
}
