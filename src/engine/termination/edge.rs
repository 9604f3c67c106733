//! The ways from piece to piece, as polyhedra.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::partition::Partition;
use super::rank::Component;
use crate::algebra::{Polynomial, Rational};
use crate::analysis::predicates::Predicates;
use crate::analysis::prover::Prover;
use crate::logic::{Location, Term};
use crate::smt::lemmas;
use crate::system::{Constraint, Splitter, Target, TooLarge, Transition};

#[derive(Clone)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// All that is known where it is taken.
    pub premises: Vec<Constraint>,
    /// The new value of each of the target's measures.
    pub update: BTreeMap<Term, Polynomial<Term>>,
}

pub fn edges(
    partition: &Partition,
    predicates: &Predicates,
    prover: &mut Prover,
    most: usize,
) -> Result<Vec<Edge>, TooLarge> {
    let (mut splitter, mut edges) = (Splitter::new(most), Vec::new());
    for link in &partition.links {
        let Some(from) = link.from else { continue };
        let (source, head) = (&partition.pieces[from], link.arrival.at);
        let mut after = predicates.stepper.substitution(&link.arrival.state);
        let update = predicates.measures(head).iter().map(|&m| (m, after.apply(m))).collect();
        let known = splitter.transitions.len();
        let guard = source.region & link.guard;
        splitter.add(Location::Head(source.head), Target::Head(head), guard, update)?;
        for transition in &splitter.transitions[known..] {
            let premises = [transition.premises(), linear_bounds(transition, prover)].concat();
            edges.push(Edge { from, to: link.to, premises, update: transition.update.clone() });
        }
    }
    Ok(edges)
}

impl Edge {
    /// Drops the premises whose constants are about as large as the limits of `int`, or larger.
    pub fn forget_limits(&mut self) {
        let moderate = Rational::from(-(1 << 30))..Rational::from(1 << 30);
        self.premises.retain(|premise| moderate.contains(&premise.polynomial.constant_term()));
    }

    /// The part that is left to later components by one that does not rise here.
    pub fn beyond(mut self, component: &Component, prover: &mut Prover) -> Option<Edge> {
        let before = Term::from(component[&self.from].clone());
        let after = Term::from(component[&self.to].substitute(|atom| self.update[&atom].clone()));
        let taken = Term::all(self.premises.iter().map(Constraint::formula));
        let (is_negative, stalls) = (before.less_than(0), after.greater_than(before - 1));
        let may_be_negative = !prover.refutes(taken & is_negative);
        let may_stall = !prover.refutes(taken & !is_negative & stalls);
        match (may_be_negative, may_stall) {
            (false, false) => return None,
            (true, false) => self.premises.extend(Constraint::of(is_negative)),
            (false, true) => self.premises.extend(Constraint::of(stalls)),
            (true, true) => {}
        }
        Some(self)
    }
}

/// What the guard implies about the products, quotients and masks that Farkas' lemma takes for
/// mere names.
fn linear_bounds(transition: &Transition, prover: &mut Prover) -> Vec<Constraint> {
    let polynomials =
        transition.guard.iter().map(|c| &c.polynomial).chain(transition.update.values());
    let monomials = polynomials.flat_map(Polynomial::terms).map(|(monomial, _)| monomial).unique();
    let linear = transition.guard.iter().map(Constraint::formula).filter(|c| !c.is_nonlinear());
    let guard = Term::all(linear);
    monomials
        .flat_map(|monomial| lemmas(monomial.factors(), &[1, -1]))
        .filter(|&(condition, _)| prover.refutes(guard & !condition))
        .filter_map(|(_, bound)| Constraint::of(bound))
        .collect()
}
