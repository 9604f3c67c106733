//! Abstract interpretation: ranges at the loop heads that no transition leaves.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::quantity::{Quantity, any_index};
use super::template::Template;
use super::transition::Transition;
use super::widening::{Ages, Widening};
use crate::certificate::Invariants;
use crate::logic::{Location, Stepper, Term};
use crate::program::LoopId;
use crate::smt::Budget;
use crate::smt::ranges::Range;

/// How often the ranges are narrowed again after widening.
const NARROWINGS: usize = 3;
const MOST_CASES: usize = 400;

/// A loop, and for each of its selectors the number of a slice.
type Case = (LoopId, Vec<usize>);

/// For each case that runs come to, a range for each quantity.
pub type Ranges = BTreeMap<Case, Vec<Range>>;

pub struct Fixpoint<'a> {
    pub template: &'a Template,
    pub transitions: Vec<Transition>,
    pub ranges: Ranges,
}

impl<'a> Fixpoint<'a> {
    pub fn find(
        stepper: &Stepper,
        template: &'a Template,
        widening: &Widening,
        budget: Budget,
    ) -> Option<Self> {
        let widening = &widening.for_template(template);
        let transitions = Transition::all(stepper, template, budget)?;
        let mut fixpoint = Fixpoint { template, transitions, ranges: Ranges::new() };
        let mut first = Ranges::new();
        fixpoint.follow(None, &mut first, budget)?;
        fixpoint.ranges = fixpoint.rounded(first.clone(), widening);
        fixpoint.widen(widening, budget)?;
        fixpoint.narrow(&first, widening, budget)?;
        Some(fixpoint)
    }

    fn widen(&mut self, widening: &Widening, budget: Budget) -> Option<()> {
        let mut pending: BTreeSet<Case> = self.ranges.keys().cloned().collect();
        let mut ages: BTreeMap<(Case, usize), Ages> = BTreeMap::new();
        while !pending.is_empty() {
            let mut extended = self.ranges.clone();
            for case in std::mem::take(&mut pending) {
                self.follow(Some(&case), &mut extended, budget)?;
            }
            extended.retain(|case, ranges| self.ranges.get(case) != Some(ranges));
            for (case, mut ranges) in extended {
                for (index, range) in ranges.iter_mut().enumerate() {
                    let quantity = &self.template.quantities[case.0.index()][index];
                    let ages = ages.entry((case.clone(), index)).or_default();
                    *range = match self.ranges.get(&case) {
                        _ if self.template.selects(case.0, index) => continue,
                        Some(old) => {
                            widening.widen(quantity, old[index], *range, ages, self.template.k)
                        }
                        None => widening.round(quantity, *range),
                    };
                }
                self.ranges.insert(case.clone(), ranges);
                pending.insert(case);
            }
        }
        Some(())
    }

    fn narrow(&mut self, first: &Ranges, widening: &Widening, budget: Budget) -> Option<()> {
        for _ in 0..NARROWINGS {
            let mut reached = first.clone();
            for case in self.ranges.keys() {
                self.follow(Some(case), &mut reached, budget)?;
            }
            let mut narrowed = self.rounded(reached, widening);
            narrowed.retain(|case, _| self.ranges.contains_key(case));
            for (case, ranges) in &mut narrowed {
                for (range, &old) in ranges.iter_mut().zip(&self.ranges[case]) {
                    *range = range.intersection(old).unwrap_or(old);
                }
            }
            if std::mem::replace(&mut self.ranges, narrowed) == self.ranges {
                break;
            }
        }
        // Narrower ranges need not be easier to show inductive.
        self.widen(widening, budget)
    }

    fn rounded(&self, mut all: Ranges, widening: &Widening) -> Ranges {
        for ((head, _), ranges) in &mut all {
            for (index, quantity) in self.template.quantities[head.index()].iter().enumerate() {
                if !self.template.selects(*head, index) {
                    ranges[index] = widening.round(quantity, ranges[index]);
                }
            }
        }
        all
    }

    /// Extends `reached` by the transitions from a case, or else from the start.
    fn follow(&self, case: Option<&Case>, reached: &mut Ranges, budget: Budget) -> Option<()> {
        let from = case.map_or(Location::Start, |case| Location::Head(case.0));
        let facts = case.map_or(Vec::new(), |case| self.template.facts(case.0, &self.ranges[case]));
        // The longest of those from the start mostly covers the others.
        for transition in self.transitions.iter().rev().filter(|it| it.from == from) {
            self.take(transition, facts.clone(), Vec::new(), reached, budget)?;
        }
        Some(())
    }

    /// Takes a transition in those runs in which the first selectors come to lie in these slices.
    fn take(
        &self,
        transition: &Transition,
        facts: Vec<Term>,
        selected: Vec<usize>,
        reached: &mut Ranges,
        budget: Budget,
    ) -> Option<()> {
        budget.left().filter(|_| reached.len() <= MOST_CASES)?;
        let Some(enclosure) = transition.enclose(&facts) else { return Some(()) };
        let head = transition.to;
        if let Some(selector) = self.template.selectors[head.index()].get(selected.len()) {
            let (term, ty) = transition.values[selector.quantity];
            let values = enclosure.extend(selector.quantity, None);
            for (number, &slice) in selector.slices.iter().enumerate() {
                if values.is_some_and(|values| values.intersection(slice).is_some()) {
                    let facts = [facts.clone(), Quantity { term, ty, granted: None }.facts(slice)];
                    let selected = [&selected[..], &[number]].concat();
                    self.take(transition, facts.concat(), selected, reached, budget)?;
                }
            }
            return Some(());
        }
        let case = (head, selected);
        let extend = |(index, quantity): (usize, &Quantity)| {
            let known = reached.get(&case).map(|ranges| ranges[index]);
            let mut selectors = self.template.selectors[head.index()].iter().zip(&case.1);
            if let Some((selector, &slice)) = selectors.find(|it| it.0.quantity == index) {
                return Some(selector.slices[slice]);
            }
            Some(quantity.statable(enclosure.extend(index, known)?))
        };
        let quantities = self.template.quantities[head.index()].iter().enumerate();
        if let Some(ranges) = quantities.map(extend).collect() {
            reached.insert(case, ranges);
        }
        Some(())
    }

    pub fn invariants(&self) -> Invariants {
        let heads = (0..).map(LoopId).take(self.template.quantities.len());
        let at = heads.map(|head| (head, self.invariant(head))).collect();
        Invariants { at, history: self.template.k - 1 }
    }

    /// The facts that all cases share, and the others of one case.
    fn invariant(&self, head: LoopId) -> Term {
        let cases = self.ranges.iter().filter(|(case, _)| case.0 == head);
        let cases = cases.map(|(_, ranges)| self.template.facts(head, ranges)).collect_vec();
        let is_shared = |fact: &Term| cases.iter().all(|facts| facts.contains(fact));
        let shared = cases.iter().take(1).flatten().copied().filter(is_shared);
        let own = |facts: &Vec<Term>| quantified(facts.iter().copied().filter(|it| !is_shared(it)));
        quantified(shared) & Term::any(cases.iter().map(own))
    }
}

/// The conjunction, with a quantifier for the facts about all cells.
fn quantified(facts: impl Iterator<Item = Term>) -> Term {
    let index = Term::bound("k");
    Term::all(facts.map(|fact| match fact.contains(any_index()) {
        true => Term::for_all(index, fact.substitute([(any_index(), index)])),
        false => fact,
    }))
}
