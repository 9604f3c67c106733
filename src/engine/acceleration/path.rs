//! Paths: the cases of a step, each with one guard and an update that does not branch.
//!
//! With the sample `x == 7`, the step `x = x > 5 ? x - 1 : 0` has the path `x > 5`, `x := x - 1`.

use rustc_hash::FxHashMap;

use super::sliced_step::SlicedStep;
use crate::analysis::cases::assuming;
use crate::analysis::valuation::{Sample, Valuation};
use crate::logic::{Kind, Location, Substitution, Term};
use crate::program::InputId;

/// One way through a step, over the symbols of the variables and inputs.
#[derive(PartialEq, Eq, Hash)]
pub struct Path {
    pub from: Location,
    /// `None` if it ends the run.
    pub to: Option<Location>,
    pub guard: Term,
    /// The new values of the variables that matter at its target.
    pub update: Valuation,
    /// The inputs that it draws, in order, with their values.
    pub draws: Vec<(InputId, Term)>,
    /// Whether the state alone decides that it is taken, and what it does.
    pub is_forced: bool,
}

impl Path {
    /// The path that the sample takes to a loop head, or else to a violation.
    pub fn taken(from: Location, step: &SlicedStep, sample: &Sample) -> Path {
        let mut branches = Branches { sample, taken: Vec::new(), resolved: FxHashMap::default() };
        let onward = step.onward.iter().find(|onward| sample.holds(onward.guard));
        let update = onward.map(|onward| onward.update.map(|value| branches.resolve(value)));
        let (mut draws, mut undrawn) = (Vec::new(), Vec::new());
        for draw in &step.draws {
            if branches.decide(draw.condition) {
                draws.push((draw.input, branches.resolve(draw.value)));
            } else if step.inputs.contains(&draw.value) {
                undrawn.push((draw.value, zero(draw.value)));
            }
        }
        // The terms may speak of an input on another branch, whose value makes no difference.
        let mut undrawn: Substitution = undrawn.into_iter().collect();
        let guard = undrawn.apply(branches.guard(onward.map_or(step.violates, |way| way.guard)));
        let update = update.unwrap_or_default().map(|value| undrawn.apply(value));
        let matters = |&input: &Term| guard.contains(input) || update.mentions(input);
        let is_forced = !step.inputs.iter().any(matters);
        Path { from, to: onward.map(|onward| onward.to), guard, update, draws, is_forced }
    }
}

fn zero(input: Term) -> Term {
    if input.is_array() { Term::number(0).uniform() } else { Term::number(0) }
}

/// Replaces each choice with the branch that the sample takes.
struct Branches<'a> {
    sample: &'a Sample,
    taken: Vec<Term>,
    resolved: FxHashMap<Term, Term>,
}

impl Branches<'_> {
    fn resolve(&mut self, term: Term) -> Term {
        if let Some(&known) = self.resolved.get(&term) {
            return known;
        }
        let resolved = match *term.kind() {
            Kind::Choice(condition, then, otherwise) => {
                let branch = if self.decide(condition) { then } else { otherwise };
                self.resolve(branch)
            }
            _ => term.map_children(&mut |child| self.resolve(child)),
        };
        self.resolved.insert(term, resolved);
        resolved
    }

    fn decide(&mut self, condition: Term) -> bool {
        let resolved = self.resolve(condition);
        self.taken.push(self.sample.side(resolved));
        self.sample.holds(resolved)
    }

    /// The guard together with the branches taken, and simplified by them.
    fn guard(mut self, guard: Term) -> Term {
        let guard = self.resolve(guard);
        let taken = Term::all(self.taken);
        taken & guard.substitute(taken.conjuncts().into_iter().map(assuming))
    }
}
