//! Steps 2 and 4: the constraint pairs of a sketch.
//!
//! A step fails if it ends the run short of the target, leaves the regions, or does not lower the
//! rank. Appendix C has a pair for each way to fail. Step 2a has one for each way in which all the
//! alternatives fail together, so with a single alternative the two agree. The start's pairs speak
//! of its unknown inputs, which are the initial valuation of step 4.

use itertools::Itertools;

use super::Problem;
use super::pruning::Pruner;
use super::sketch::{Node, Sketch};
use super::strategy::Choices;
use crate::logic::{Location, Substitution, Term};
use crate::smt::Budget;
use crate::system::refutation::Pair;
use crate::system::{Constraint, Template, Transition};

/// No solver is of use beyond this many.
const MOST_PAIRS: usize = 4000;

pub struct Pairs {
    pub kept: Vec<Pair>,
    /// How many were dropped because they hold for all values of the unknowns.
    pub pruned: usize,
    /// For each alternative of each node, the states in which it fails.
    pub failures: Vec<Vec<Term>>,
}

/// A set of states in which a step fails.
#[derive(Clone)]
struct Failure {
    constraints: Vec<Constraint>,
    has_goal: bool,
}

struct Generator<'a> {
    problem: Problem<'a>,
    sketch: &'a Sketch,
    pruner: Pruner<'a>,
    budget: &'a Budget,
}

impl Pairs {
    /// `None` if there are too many, or the budget runs out.
    pub fn of(problem: Problem, sketch: &Sketch, budget: &Budget) -> Option<Pairs> {
        let mut generator = Generator { problem, sketch, pruner: Pruner::new(sketch), budget };
        let (mut kept, mut failures) = (Vec::new(), Vec::new());
        for node in &sketch.nodes {
            let alternatives = node.alternatives.iter();
            let ways = alternatives.map(|choices| generator.failures(node, choices)).collect_vec();
            kept.extend(generator.pairs(node, &ways)?);
            failures
                .push(ways.iter().map(|way| Term::any(way.iter().map(Failure::formula))).collect());
        }
        Some(Pairs { kept, pruned: generator.pruner.pruned, failures })
    }
}

impl Failure {
    fn formula(&self) -> Term {
        Term::all(self.constraints.iter().map(Constraint::formula))
    }

    fn and(&self, other: &Failure) -> Failure {
        let constraints = self.constraints.iter().chain(&other.constraints).cloned().collect();
        Failure { constraints, has_goal: self.has_goal || other.has_goal }
    }
}

impl Generator<'_> {
    /// Multiplies out "in the region, and each alternative fails", pruning as it goes.
    fn pairs(&mut self, node: &Node, alternatives: &[Vec<Failure>]) -> Option<Vec<Pair>> {
        let region = Failure { constraints: node.region().cloned().collect(), has_goal: false };
        let mut pending = vec![(region, alternatives)];
        let mut pairs = Vec::new();
        while let Some((case, alternatives)) = pending.pop() {
            if pairs.len() > MOST_PAIRS || self.budget.left().is_none() {
                return None;
            }
            let Some(reduced) = self.pruner.reduce(case.constraints.clone()) else { continue };
            match alternatives.split_first() {
                Some((failures, rest)) => {
                    pending.extend(failures.iter().map(|failure| (case.and(failure), rest)));
                }
                None => pairs.push(self.pair(&Failure { constraints: reduced, ..case })),
            }
        }
        Some(pairs)
    }

    fn pair(&self, case: &Failure) -> Pair {
        let (mut conditions, mut premises) = (Vec::new(), Vec::new());
        for constraint in &case.constraints {
            let premise =
                constraint.map(|p| Template::split(p, |atom| self.sketch.is_unknown(atom)));
            match premise.polynomial.degree() {
                0 => conditions.push(constraint.formula()),
                _ => premises.push(premise),
            }
        }
        Pair { condition: Term::all(conditions), premises, has_goal: case.has_goal }
    }

    fn failures(&mut self, node: &Node, choices: &Choices) -> Vec<Failure> {
        let mut chosen: Substitution = choices.clone().into_iter().collect();
        let mut failures = Vec::new();
        for transition in self.problem.system.leaving(node.location) {
            if self.problem.reaches_target(transition) {
                continue;
            }
            let guard = transition.guard.iter().map(|c| c.substitute(&mut chosen)).collect_vec();
            if self.pruner.reduce(node.region().chain(&guard).cloned().collect()).is_none() {
                continue;
            }
            let successors = node.successors.iter().map(|&index| &self.sketch.nodes[index]);
            let reached = successors.filter(|next| Some(next.location) == transition.to.location());
            let reached = reached.collect_vec();
            let taken = Failure { constraints: guard, has_goal: false };
            let mut after = self.after(transition, &mut chosen);
            for next in &reached {
                failures.extend(failed_arrivals(node, next, &mut after).map(|f| taken.and(&f)));
            }
            if reached.is_empty() {
                failures.push(taken);
            }
        }
        failures
    }

    /// What turns a term about the state after the transition into one about the state before.
    fn after(&self, transition: &Transition, chosen: &mut Substitution) -> Substitution {
        let count = |counter: Term| match transition.from {
            Location::Start => (counter, Term::number(0)),
            Location::Head(_) => (counter, counter + 1),
        };
        let assignments = transition.assignments().map(|(v, value)| (v, chosen.apply(value)));
        assignments.chain(self.sketch.counter.map(count)).collect()
    }
}

/// The ways to arrive at a node and break one of its rows, or the conditions on the rank.
fn failed_arrivals(
    from: &Node,
    to: &Node,
    after: &mut Substitution,
) -> impl Iterator<Item = Failure> + use<> {
    let given = to.given.iter().map(|row| row.substitute(after)).collect_vec();
    let mut goals = to.rows.iter().map(|row| row.substitute(after)).collect_vec();
    if let (Some(before), Some(next)) = (from.rank, to.rank) {
        let margins = [before, before - after.apply(next) - 1];
        goals.extend(margins.map(|margin| Constraint::non_negative(margin.polynomial())));
    }
    goals.into_iter().flat_map(|goal| goal.negations()).map(move |broken| Failure {
        constraints: given.iter().cloned().chain([broken]).collect(),
        has_goal: true,
    })
}
