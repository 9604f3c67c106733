//! What a number of steps does to the quantities.

use itertools::Itertools;

use super::quantity::{Quantity, any_index};
use super::template::Template;
use crate::analysis::predicates::is_cell;
use crate::logic::{Kind, Location, Stepper, Term, Unrolling};
use crate::program::{LoopId, Type};
use crate::smt::Budget;
use crate::smt::ranges::Enclosure;

pub struct Transition {
    pub from: Location,
    pub to: LoopId,
    guard: Term,
    /// Of the quantities where it ends.
    pub values: Vec<(Term, Type)>,
    /// The cells that it reads.
    cells: Vec<Term>,
    halves: usize,
}

impl Transition {
    /// What k-induction asks about: the first k steps from the start, and the last of k from each head.
    pub fn all(stepper: &Stepper, template: &Template, budget: Budget) -> Option<Vec<Transition>> {
        let Template { ref quantities, k, halves, .. } = *template;
        let mut transitions = Vec::new();
        for from in stepper.locations() {
            let mut runs = Unrolling::from(stepper, from);
            while runs.depth < k {
                budget.left()?;
                runs.advance();
                for (&to, (guard, state)) in &runs.frontier {
                    let Location::Head(to) = to else { continue };
                    if from == Location::Start || runs.depth == k {
                        let mut after = stepper.substitution(state);
                        let value = |it: &Quantity| (after.apply(it.term), it.ty);
                        let values = quantities[to.index()].iter().map(value).collect();
                        transitions.push(Transition::new(from, to, *guard, values, halves));
                    }
                }
            }
        }
        Some(transitions)
    }

    fn new(
        from: Location,
        to: LoopId,
        guard: Term,
        values: Vec<(Term, Type)>,
        halves: usize,
    ) -> Transition {
        let terms = values.iter().map(|value| value.0).chain([guard]).flat_map(Term::subterms);
        let cells = terms.filter(is_cell).unique().collect();
        Transition { from, to, guard, values, cells, halves }
    }

    /// How many floats a transition from a loop head gives new values.
    pub fn changed_floats(&self, template: &Template) -> usize {
        let pairs = self.values.iter().zip(&template.quantities[self.to.index()]);
        let changed =
            pairs.filter(|((value, ty), quantity)| ty.is_float() && *value != quantity.term);
        if self.from == Location::Start { 0 } else { changed.count() }
    }

    /// The values, in the runs that begin where the facts hold.
    pub fn enclose(&self, facts: &[Term]) -> Option<Enclosure> {
        let instances = facts.iter().flat_map(|&fact| self.instances(fact));
        Enclosure::of(Term::all(instances) & self.guard, &self.values, self.halves)
    }

    /// A fact about all cells of an array, for each cell that is read.
    fn instances(&self, fact: Term) -> Vec<Term> {
        let instance = |cell: &Term| match *cell.kind() {
            Kind::Cell(array, index) if fact.contains(array) => {
                Some(fact.substitute([(any_index(), index)]))
            }
            _ => None,
        };
        match fact.contains(any_index()) {
            true => self.cells.iter().filter_map(instance).collect(),
            false => vec![fact],
        }
    }
}
