//! A program as the paper's transition system: the start and the loop heads are its locations,
//! and each transition has a conjunction of polynomial constraints and a polynomial update.
//!
//! A polynomial's variables are atoms of [`Term`]: state variables, inputs, quotients by constants
//! (which [`Constraint::facts`] pins down), and opaque values such as array cells. So a transition
//! says exactly what its step does, and only an algorithm that ignores what the atoms mean loses
//! anything.

mod constraint;
mod display;
mod equalities;
pub mod farkas;
pub mod refutation;
mod splitter;
mod template;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::algebra::Polynomial;
use crate::analysis::slicing::relevant_variables;
use crate::logic::{Location, Stepper, Substitution, Term};
use crate::program::{End, LoopId, Program};
pub use constraint::{Constraint, Relation};
pub use splitter::Splitter;
pub use template::Template;

/// More transitions than this are of no use to a search that treats each by itself.
pub const MOST_TRANSITIONS: usize = 6400;

#[derive(Clone)]
pub struct TransitionSystem<'a> {
    pub program: &'a Program,
    /// For each location that transitions lead to from the start, the scalar variables that can
    /// affect a guard.
    pub variables: BTreeMap<Location, Vec<Term>>,
    /// For each state and each value of the inputs, exactly one guard holds.
    pub transitions: Vec<Transition>,
}

#[derive(Clone)]
pub struct Transition {
    pub from: Location,
    pub to: Target,
    /// Satisfiable, as far as Z3 could tell.
    pub guard: Vec<Constraint>,
    /// The new value of each variable of the target.
    pub update: BTreeMap<Term, Polynomial<Term>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    Head(LoopId),
    End(End),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the transition system has more than {0} transitions")]
pub struct TooLarge(usize);

impl<'a> TransitionSystem<'a> {
    pub fn of(stepper: &Stepper<'a>, most_transitions: usize) -> Result<Self, TooLarge> {
        let relevant = relevant_variables(stepper);
        let mut variables = BTreeMap::new();
        let mut splitter = Splitter::new(most_transitions);
        let mut pending = vec![Location::Start];
        while let Some(from) = pending.pop() {
            if variables.insert(from, relevant[&from].clone()).is_some() {
                continue;
            }
            let step = stepper.step(from);
            for arrival in &step.arrivals {
                let to = Location::Head(arrival.at);
                let mut after = stepper.substitution(&arrival.state);
                let update = relevant[&to].iter().map(|&v| (v, after.apply(v))).collect();
                if splitter.add(from, Target::Head(arrival.at), arrival.guard(), update)? {
                    pending.push(to);
                }
            }
            for ending in &step.endings {
                splitter.add(from, Target::End(ending.end.clone()), ending.guard(), Vec::new())?;
            }
        }
        let mut transitions = splitter.transitions;
        transitions.sort_by_key(|transition| transition.from);
        Ok(TransitionSystem { program: stepper.program, variables, transitions })
    }

    /// Whether no guard or update has a product of atoms.
    pub fn is_linear(&self) -> bool {
        self.transitions.iter().all(Transition::is_linear)
    }

    pub fn leaving(&self, from: Location) -> impl Iterator<Item = &Transition> {
        self.transitions.iter().filter(move |transition| transition.from == from)
    }
}

impl Transition {
    pub fn is_linear(&self) -> bool {
        let guard = self.guard.iter().map(|constraint| &constraint.polynomial);
        guard.chain(self.update.values()).all(|polynomial| polynomial.degree() <= 1)
    }

    /// The guard as a formula.
    pub fn condition(&self) -> Term {
        Term::all(self.guard.iter().map(Constraint::formula))
    }

    /// The guard, with what is known of the atoms in it and in the update.
    pub fn premises(&self) -> Vec<Constraint> {
        let guard = self.guard.iter().map(|constraint| &constraint.polynomial);
        let facts = Constraint::facts(guard.chain(self.update.values()));
        self.guard.iter().cloned().chain(facts).collect()
    }

    /// The variables of the target, each with its new value.
    pub fn assignments(&self) -> impl Iterator<Item = (Term, Term)> {
        self.update.iter().map(|(&variable, value)| (variable, Term::from(value.clone())))
    }

    /// The transition with other values for some of the symbols that it reads.
    pub fn substitute(&self, values: &mut Substitution) -> Transition {
        let guard = self.guard.iter().map(|constraint| constraint.substitute(values)).collect();
        let update = self.assignments().map(|(v, new)| (v, values.apply(new).polynomial()));
        Transition { from: self.from, to: self.to.clone(), guard, update: update.collect() }
    }

    /// The variables and inputs that it reads.
    pub fn symbols(&self) -> Vec<Term> {
        let written = self.assignments().flat_map(|(_, value)| value.symbols());
        self.guard.iter().flat_map(Constraint::symbols).chain(written).unique().collect()
    }
}

impl Target {
    pub fn location(&self) -> Option<Location> {
        if let Target::Head(head) = self { Some(Location::Head(*head)) } else { None }
    }
}
