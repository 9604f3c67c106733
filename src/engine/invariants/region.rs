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
    spreads: Vec<Spread>,
    /// Each is an implication from the guard.
    pub facts: Vec<Term>,
}

impl Region {
    /// The region without a point, which says that the guard never holds.
    pub fn new(guard: Term, template: Rc<Template>) -> Region {
        let (corners, hull, spreads) = Default::default();
        Region { guard, template, corners, hull, spreads, facts: vec![!guard] }
    }

    /// Weakens the facts so that the points satisfy them.
    pub fn admit(&mut self, points: &[Point], outline: &Outline) {
        let is_inside = |p: &&Point| self.guard.is_true() || p.model(outline).satisfies(self.guard);
        let points = points.iter().filter(is_inside).collect_vec();
        if points.is_empty() {
            return;
        }
        points.iter().for_each(|point| self.span(&point.values));
        let features = |point: &&Point| {
            let atoms = self.template.atoms.iter().map(|&atom| point.model(outline).integer(atom));
            point.values.iter().cloned().chain(atoms).collect_vec()
        };
        let features = points.iter().map(features).collect_vec();
        for (place, direction) in self.template.directions.iter().enumerate() {
            let values = features.iter().map(|features| direction.value(features)).collect_vec();
            if place == self.spreads.len() {
                self.spreads.push(Spread::of(values[0].clone()));
            }
            self.spreads[place].admit(&values, direction);
        }
        self.facts = self.describe(outline);
    }

    fn span(&mut self, values: &[Integer]) {
        let holds = |equality: &Polynomial<usize>| {
            equality.evaluate(|place| values[place].clone().into()).is_zero()
        };
        if self.corners.is_empty() || !self.hull.iter().all(holds) {
            self.corners.push(values.to_vec());
            self.hull = equalities(&(0..values.len()).collect_vec(), &self.corners, 1);
        }
    }

    fn describe(&self, outline: &Outline) -> Vec<Term> {
        let equalities = self.hull.iter().map(|equality| {
            Term::from(equality.substitute(|place| outline.variables[place].polynomial())).equals(0)
        });
        let spreads = self.spreads.iter().zip(&self.template.directions);
        let facts =
            equalities.chain(spreads.flat_map(|(spread, direction)| spread.facts(direction)));
        facts.map(|fact| self.guard.implies(fact)).filter(|fact| !fact.is_true()).collect()
    }
}
