//! The linear facts that the points of one phase of a loop have in common.

use std::rc::Rc;

use itertools::Itertools;

use super::outline::Outline;
use super::points::Point;
use super::spread::{Direction, Spread};
use crate::algebra::{Integer, Polynomial};
use crate::engine::equalities::equalities;
use crate::logic::Term;

/// The linear forms to watch at a loop head.
pub struct Template {
    /// The atoms of the forms that are not variables. A point's features are the variables' values
    /// and then theirs.
    pub atoms: Vec<Term>,
    pub directions: Vec<Direction>,
}

/// Where a guard holds: an affine hull, and a spread in each direction of a template.
pub struct Region {
    guard: Term,
    template: Rc<Template>,
    /// Points that span the hull.
    corners: Vec<Vec<Integer>>,
    /// Over the positions of the variables.
    hull: Vec<Polynomial<usize>>,
    /// Each with its facts.
    spreads: Vec<(Spread, Vec<Term>)>,
    hull_facts: Vec<Term>,
}

impl Region {
    /// The region without a point, which says that the guard never holds.
    pub fn new(guard: Term, template: Rc<Template>) -> Region {
        let (corners, hull, spreads) = Default::default();
        Region { guard, template, corners, hull, spreads, hull_facts: vec![!guard] }
    }

    /// Implications from the guard that all the points so far satisfy.
    pub fn facts(&self) -> impl Iterator<Item = Term> {
        self.hull_facts.iter().chain(self.spreads.iter().flat_map(|(_, facts)| facts)).copied()
    }

    /// Weakens the facts so that the points satisfy them, and says whether it had to.
    pub fn admit(&mut self, points: &[Point], outline: &Outline) -> bool {
        let is_inside = |p: &&Point| self.guard.is_true() || p.model(outline).satisfies(self.guard);
        let points = points.iter().filter(is_inside).collect_vec();
        !points.is_empty()
            && (self.widen_hull(&points, outline) | self.widen_spreads(&points, outline))
    }

    fn widen_hull(&mut self, points: &[&Point], outline: &Outline) -> bool {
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
        let named = |place: usize| outline.variables[place].polynomial();
        let equalities = self.hull.iter().map(|zero| Term::from(zero.substitute(named)).equals(0));
        self.hull_facts = equalities.map(|fact| self.guard.implies(fact)).collect();
        true
    }

    fn widen_spreads(&mut self, points: &[&Point], outline: &Outline) -> bool {
        let features = |point: &&Point| {
            let atoms = self.template.atoms.iter().map(|&atom| point.model(outline).integer(atom));
            point.values.iter().cloned().chain(atoms).collect_vec()
        };
        let features = points.iter().map(features).collect_vec();
        let mut has_grown = false;
        for (place, direction) in self.template.directions.iter().enumerate() {
            let values = features.iter().map(|features| direction.value(features)).collect_vec();
            if place == self.spreads.len() {
                self.spreads.push((Spread::of(values[0].clone()), Vec::new()));
            }
            let (spread, facts) = &mut self.spreads[place];
            if spread.admit(&values, direction) {
                let implied = spread.facts(direction).into_iter().map(|f| self.guard.implies(f));
                *facts = implied.collect();
                has_grown = true;
            }
        }
        has_grown
    }
}
