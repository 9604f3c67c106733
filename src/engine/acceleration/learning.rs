//! The cycles learned so far, and how the end of a trace yields new ones.
//!
//! A trace `start, A, A` yields the cycle `A*`. Later `start, A*, B, A*, B` yields `(A* B)*`, which
//! is an outer loop, or a period of the same one.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::extremes::extremes;
use super::feasibility::Feasibility;
use super::node::Node;
use super::segment::{Cycle, Segment, Shape};
use super::turn::Turn;
use crate::analysis::valuation::{Sample, Valuation, turn};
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
        let mut starts = (0..trace.len()).rev().filter(|&at| trace[at].0.location == node.location);
        self.cycles.len() < MOST_CYCLES
            && starts.any(|start| {
                is_promising(&trace, &shapes, start, may_nest)
                    && self.is_due(&shapes[start..])
                    && self.accelerate(node, &trace[start..], solver)
            })
    }

    /// A turn may fail in one state and succeed in a later one, so it is retried ever more rarely.
    fn is_due(&mut self, shapes: &[Shape]) -> bool {
        let attempts = self.attempts.entry(shapes.to_vec()).or_default();
        *attempts += 1;
        *attempts <= EAGER_ATTEMPTS || attempts.is_power_of_two()
    }

    fn accelerate(&mut self, node: &Node, suffix: &Trace, solver: &mut Feasibility) -> bool {
        let (start, known) = (&suffix[0].0, self.cycles.len());
        let observed = Observation::of(node, suffix);
        let mut lasts = |cycle: &Cycle| {
            let twice = start.state.apply(cycle.iteration.allows(Term::number(2)));
            solver.model(start.condition & twice, &start.model).is_some()
        };
        let strategies = observed.strategies();
        let cycles = strategies.iter().filter_map(|strategy| observed.cycle(strategy));
        let mut cycles: Vec<Cycle> = cycles.filter(&mut lasts).collect();
        if cycles.is_empty() && !observed.choices.0.is_empty() {
            cycles.extend(observed.cycle(&observed.choices).filter(lasts));
        }
        for cycle in cycles {
            self.add(cycle);
        }
        if self.cycles.len() > known {
            self.attempts.remove(&suffix.iter().map(|(_, segment)| segment.shape()).collect_vec());
        }
        self.cycles.len() > known
    }

    fn add(&mut self, cycle: Cycle) {
        let is_new = self.cycles.iter().all(|known| !is_alike(known, &cycle));
        let optional = self.at(cycle.head).filter(|known| !known.is_forced).count();
        if is_new && (cycle.is_forced || optional < MOST_OPTIONAL_CYCLES) {
            self.cycles.push(Rc::new(cycle));
        }
    }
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

/// A turn that one run has taken.
struct Observation {
    /// With a symbol for each choice.
    segments: Vec<Segment>,
    /// What the run chose.
    choices: Valuation,
    variables: Valuation,
    /// The state before the turn, and the choices.
    sample: Sample,
}

impl Observation {
    fn of(node: &Node, suffix: &Trace) -> Observation {
        let (run, state) = (node.run(), &suffix[0].0.state);
        let mut choices = Valuation::default();
        let mut generalise = |(index, (_, segment)): (usize, &&(Rc<Node>, Segment))| {
            segment.map(|parameter| {
                if segment.is_forced() {
                    return Term::number(0);
                }
                // A count's domain holds only for the state in which it was made.
                let domain = if segment.is_optional() { turn() } else { parameter }.domain();
                let choice = Term::symbol(&format!("#{index}.{}", choices.0.len()), domain.clone());
                choices.0.insert(choice, run.evaluate(parameter));
                choice
            })
        };
        let segments = suffix.iter().enumerate().map(&mut generalise).collect();
        let sample = Sample::new(state.map(|value| run.evaluate(value)).with(choices.iter()));
        let variables = Valuation::identity(state.0.keys().copied());
        Observation { segments, choices, variables, sample }
    }

    fn strategies(&self) -> Vec<Valuation> {
        let choices: Vec<Term> = self.choices.0.keys().copied().collect();
        if choices.is_empty() {
            return vec![Valuation::default()];
        }
        let turn = Turn::compose(&self.segments, &self.variables, &self.sample);
        turn.map_or(Vec::new(), |turn| extremes(&turn, &choices, &self.sample))
    }

    fn cycle(&self, strategy: &Valuation) -> Option<Cycle> {
        let mut chosen = strategy.substitution();
        let settle = |segment: &Segment| segment.map(|choice| chosen.apply(choice));
        let segments: Vec<Segment> = self.segments.iter().map(settle).collect();
        let mut turn = Turn::compose(&segments, &self.variables, &self.sample)?;
        let in_range = strategy.iter().map(|(choice, value)| value.is_in(choice.domain()));
        turn.guard = turn.guard & Term::all(in_range);
        let is_forced = self.choices.0.is_empty();
        turn.accelerate(is_forced, &self.sample)
            .filter(|c| is_forced || !c.iteration.changes_nothing())
    }
}
