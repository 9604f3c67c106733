//! The cycles learned so far, and how the end of a trace yields new ones.
//!
//! A trace `start, A, A` yields the cycle `A*`. Later `start, A*, B, A*, B` yields `(A* B)*`, which
//! is an outer loop, or a period of the same one.

use std::iter::once;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::feasibility::Feasibility;
use super::node::Node;
use super::segment::{Cycle, Segment, Shape};
use super::turn;
use crate::analysis::valuation::Sample;
use crate::logic::{Location, Term};

/// Each restarts the search, and is tried at every node of its loop head.
const MOST_CYCLES: usize = 80;
/// At one loop head. Each adds a symbol to every trace that passes there.
const MOST_OPTIONAL_CYCLES: usize = 8;
/// The most segments in a turn that has been seen only once. Longer ones are mostly chance.
const LONGEST_GUESS: usize = 24;
/// A turn often fails in the first states of a loop, while variables still have their first values.
const EAGER_ATTEMPTS: usize = 4;

type Trace<'a> = [&'a (Rc<Node>, Segment)];

#[derive(Default)]
pub struct Learned {
    /// The oldest first, so a cycle comes after those that it contains.
    cycles: Vec<Rc<Cycle>>,
    /// How often each turn has come up since it last yielded a cycle.
    attempts: FxHashMap<Vec<Shape>, usize>,
}

impl Learned {
    pub fn size(&self) -> usize {
        self.cycles.len()
    }

    pub fn at(&self, head: Location) -> impl DoubleEndedIterator<Item = &Rc<Cycle>> {
        self.cycles.iter().filter(move |cycle| cycle.head == head)
    }

    /// Whether an optional cycle begins with a segment of this shape.
    pub fn offers(&self, shape: Shape) -> bool {
        self.cycles.iter().any(|cycle| !cycle.is_forced && cycle.parts[0].segment.shape() == shape)
    }

    /// Tries the ends of the node's trace as turns, and says whether a cycle is new. Nesting
    /// optional cycles within others of the same loop is seldom of use, so it has to be allowed.
    pub fn learn(&mut self, node: &Node, may_nest: bool, solver: &mut Feasibility) -> bool {
        let trace = node.trace();
        let shapes: Vec<Shape> = trace.iter().map(|(_, segment)| segment.shape()).collect();
        let is_array = |(variable, _): (Term, Term)| variable.is_array();
        let mut starts = (0..trace.len()).rev().filter(|&at| trace[at].0.location == node.location);
        self.cycles.len() < MOST_CYCLES
            && starts.any(|start| {
                // The last turn is a poor sample where it has read the last link of a list.
                let before = start.checked_sub(trace.len() - start).filter(|&before| {
                    shapes[before..start] == shapes[start..] && node.state.iter().any(is_array)
                });
                let mut turns = once(&trace[start..]).chain(before.map(|at| &trace[at..start]));
                is_promising(&trace, &shapes, start, may_nest)
                    && self.is_due(&shapes[start..])
                    && turns.any(|turn| self.accelerate(node, turn, solver))
            })
    }

    /// A turn may fail in one state and succeed in a later one, so it is retried ever more rarely.
    fn is_due(&mut self, shapes: &[Shape]) -> bool {
        let attempts = self.attempts.entry(shapes.to_vec()).or_default();
        *attempts += 1;
        *attempts <= EAGER_ATTEMPTS || attempts.is_power_of_two()
    }

    fn accelerate(&mut self, node: &Node, suffix: &Trace, solver: &mut Feasibility) -> bool {
        let (start, Some(cycle)) = (&suffix[0].0, cycle_of(node, suffix)) else { return false };
        let twice = start.state.apply(cycle.iteration.allows(Term::number(2)));
        let optional = self.at(cycle.head).filter(|known| !known.is_forced).count();
        let is_useful = (cycle.is_forced || optional < MOST_OPTIONAL_CYCLES)
            && self.cycles.iter().all(|known| !is_alike(known, &cycle))
            && solver.model(start.condition & twice, &start.model).is_some();
        if is_useful {
            self.cycles.push(Rc::new(cycle));
            self.attempts.remove(&suffix.iter().map(|(_, segment)| segment.shape()).collect_vec());
        }
        is_useful
    }
}

/// The cycle whose turn is this part of the node's trace, with the choices that one run made there.
fn cycle_of(node: &Node, suffix: &Trace) -> Option<Cycle> {
    let (run, state) = (node.run(), &suffix[0].0.state);
    let settle = |segment: &Segment| {
        segment.map(|choice| if segment.is_forced() { 0.into() } else { run.evaluate(choice) })
    };
    let segments = suffix.iter().map(|(_, segment)| settle(segment)).collect_vec();
    turn::cycle(&segments, &Sample::new(state.map(|value| run.evaluate(value))))
}

/// Whether the two do the same, or are optional and differ only in where they begin.
fn is_alike(a: &Cycle, b: &Cycle) -> bool {
    let shapes = |cycle: &Cycle| cycle.parts.iter().map(|part| part.segment.shape()).collect_vec();
    let (first, second) = (shapes(a), shapes(b));
    let is_rotation = first != second && first.iter().sorted().eq(second.iter().sorted());
    a.head == b.head
        && a.is_forced == b.is_forced
        && (a.iteration == b.iteration || (!a.is_forced && is_rotation))
}

/// Whether the trace from `start` on looks like a turn: it has just been taken twice, or it has
/// choices and no segment twice. It must begin at the outermost of its loops.
fn is_promising(trace: &Trace, shapes: &[Shape], start: usize, may_nest: bool) -> bool {
    let (earlier, suffix) = shapes.split_at(start);
    let segments = || trace[start..].iter().map(|(_, segment)| segment);
    let head = trace[start].1.start();
    let is_guess = || {
        suffix.len() <= LONGEST_GUESS
            && !segments().all(Segment::is_forced)
            && suffix.iter().all_unique()
    };
    let nests_in_place = || segments().any(|part| part.is_optional() && part.start() == head);
    let is_outermost = || {
        let heads: Vec<Location> = segments().map(Segment::start).unique().collect();
        trace.iter().map(|(node, _)| node.location).find(|at| heads.contains(at)) == Some(head)
    };
    (earlier.ends_with(suffix) || is_guess())
        && !trace[start].1.is_optional()
        && (may_nest || !nests_in_place())
        && is_outermost()
}
