//! An abstract domain: the linear facts that the points of one phase of a loop have in common.
//!
//! Under the guard `x >= 50`, the points (50, 0) and (51, 1) give `x >= 50 → x - y == 50` and more.

use std::rc::Rc;

use itertools::Itertools;

use super::interval::{Direction, StridedInterval};
use super::loop_view::{LoopView, Loops};
use crate::algebra::{Integer, Polynomial};
use crate::analysis::equalities::equalities;
use crate::analysis::houdini::Widening;
use crate::analysis::sampler::{Point, Points, Sampler};
use crate::logic::Term;
use crate::smt::horn::Predicate;

/// The regions of all loops. A counterexample widens them by the states that follow it too.
pub struct Regions<'a, 'b> {
    pub loops: &'b Loops<'a>,
    pub sampler: &'b mut Sampler<'a>,
    /// By the index of the loop.
    pub regions: Vec<Vec<Region>>,
}

impl Regions<'_, '_> {
    /// Returns the predicates of the loops whose regions have grown.
    pub fn admit_all(&mut self, points: &Points) -> Vec<Predicate> {
        let mut grown = Vec::new();
        for (head, points) in &points.0 {
            let view = &self.loops.views[head.index()];
            let regions = self.regions[head.index()].iter_mut();
            if regions.fold(false, |any, region| any | region.admit(points, view)) {
                grown.push(Predicate(head.index()));
            }
        }
        grown
    }
}

impl Widening for Regions<'_, '_> {
    fn candidates(&self, at: Predicate) -> Vec<Term> {
        self.regions[at.0].iter().flat_map(Region::facts).collect()
    }

    fn admit(&mut self, at: Predicate, value: &mut dyn FnMut(Term) -> Term) -> Vec<Predicate> {
        if self.regions[at.0].is_empty() {
            return Vec::new();
        }
        let view = &self.loops.views[at.0];
        let state =
            view.variables.iter().map(|&variable| value(variable).as_integer().unwrap_or_default());
        let points = self.sampler.successors(view.head, state.collect());
        self.admit_all(&points)
    }
}

/// The linear forms to watch at a loop head.
pub struct Template {
    /// The atoms of the forms that are not variables. A point's features are the variables' values
    /// and then theirs.
    pub atoms: Vec<Term>,
    pub directions: Vec<Direction>,
}

/// Where a guard holds: an affine hull, and an interval in each direction of a template.
pub struct Region {
    guard: Term,
    template: Rc<Template>,
    /// Points that span the hull.
    corners: Vec<Vec<Integer>>,
    /// Over the positions of the variables.
    hull: Vec<Polynomial<usize>>,
    /// Each with its facts.
    intervals: Vec<(StridedInterval, Vec<Term>)>,
    hull_facts: Vec<Term>,
}

impl Region {
    /// The region without a point, which says that the guard never holds.
    pub fn new(guard: Term, template: Rc<Template>) -> Region {
        let (corners, hull, intervals) = Default::default();
        Region { guard, template, corners, hull, intervals, hull_facts: vec![!guard] }
    }

    /// Implications from the guard that all the points so far satisfy.
    fn facts(&self) -> impl Iterator<Item = Term> {
        self.hull_facts.iter().chain(self.intervals.iter().flat_map(|(_, facts)| facts)).copied()
    }

    /// Weakens the facts so that the points satisfy them, and says whether it had to.
    fn admit(&mut self, points: &[Point], view: &LoopView) -> bool {
        let is_inside =
            |p: &&Point| self.guard.is_true() || p.model(&view.variables).satisfies(self.guard);
        let points = points.iter().filter(is_inside).collect_vec();
        !points.is_empty() && (self.widen_hull(&points, view) | self.widen_intervals(&points, view))
    }

    fn widen_hull(&mut self, points: &[&Point], view: &LoopView) -> bool {
        let count = self.corners.len();
        for Point { values, .. } in points {
            let holds = |equality: &Polynomial<usize>| {
                equality.evaluate(|place| values[place].clone().into()).is_zero()
            };
            if self.corners.is_empty() || !self.hull.iter().all(holds) {
                self.corners.push(values.clone());
                self.hull = equalities(&(0..values.len()).collect_vec(), &self.corners, 1);
            }
        }
        if self.corners.len() == count {
            return false;
        }
        let named = |place: usize| view.variables[place].polynomial();
        let equalities = self.hull.iter().map(|zero| Term::from(zero.substitute(named)).equals(0));
        self.hull_facts = equalities.map(|fact| self.guard.implies(fact)).collect();
        true
    }

    fn widen_intervals(&mut self, points: &[&Point], view: &LoopView) -> bool {
        let features = |point: &&Point| {
            let atoms =
                self.template.atoms.iter().map(|&atom| point.model(&view.variables).integer(atom));
            point.values.iter().cloned().chain(atoms).collect_vec()
        };
        let features = points.iter().map(features).collect_vec();
        let mut has_grown = false;
        for (place, direction) in self.template.directions.iter().enumerate() {
            let values = features.iter().map(|features| direction.value(features)).collect_vec();
            if place == self.intervals.len() {
                self.intervals.push((StridedInterval::of(values[0].clone()), Vec::new()));
            }
            let (interval, facts) = &mut self.intervals[place];
            if interval.admit(&values, direction) {
                let implied = interval.facts(direction).into_iter().map(|f| self.guard.implies(f));
                *facts = implied.collect();
                has_grown = true;
            }
        }
        has_grown
    }
}
