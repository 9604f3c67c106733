//! Paths: the cases of a step, each with one guard and an update that does not branch.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::valuation::{Sample, Valuation};
use crate::logic::{Draw, Kind, Location, Stepper, Substitution, Term};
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
    /// The inputs that it draws, in order.
    pub draws: Vec<InputId>,
    /// Whether the state alone decides that it is taken, and what it does.
    pub is_forced: bool,
}

/// Cuts paths out of a program's steps. Equal paths are one object.
pub struct Paths<'a> {
    pub stepper: &'a Stepper<'a>,
    /// The variables on which some later branch or hazard depends. Others, such as a checksum that
    /// is never tested, need no closed form.
    relevant: BTreeMap<Location, BTreeSet<Term>>,
    known: FxHashSet<Rc<Path>>,
}

impl<'a> Paths<'a> {
    pub fn new(stepper: &'a Stepper<'a>) -> Self {
        Paths { stepper, relevant: relevant_variables(stepper), known: FxHashSet::default() }
    }

    /// The path that the sample takes to a loop head, if it gets to one.
    pub fn onward(&mut self, from: Location, sample: &Sample) -> Option<Rc<Path>> {
        let stepper = self.stepper;
        let arrivals = &stepper.step(from).arrivals;
        let arrival = arrivals.iter().find(|arrival| sample.holds(arrival.guard()))?;
        let to = Location::Head(arrival.at);
        let values = arrival.state.iter().map(|(&id, &value)| (stepper.variable(id), value));
        let update = values.filter(|(variable, _)| self.relevant[&to].contains(variable)).collect();
        Some(self.cut(from, Some(to), arrival.guard(), &update, sample))
    }

    /// The path on which the sample meets a condition under which the run ends.
    pub fn ending(&mut self, from: Location, ends: Term, sample: &Sample) -> Rc<Path> {
        self.cut(from, None, ends, &Valuation::default(), sample)
    }

    fn cut(
        &mut self,
        from: Location,
        to: Option<Location>,
        guard: Term,
        update: &Valuation,
        sample: &Sample,
    ) -> Rc<Path> {
        let mut branches = Branches { sample, taken: Vec::new(), resolved: FxHashMap::default() };
        let update = update.map(|value| branches.resolve(value));
        let all_draws = &self.stepper.step(from).draws;
        let is_drawn = |draw: &&Draw| branches.decide(draw.condition);
        let draws: Vec<InputId> =
            all_draws.iter().filter(is_drawn).map(|draw| draw.input).collect();
        let guard = branches.guard(guard);
        let matters = |input: Term| guard.contains(input) || update.mentions(input);
        let is_forced = !draws.iter().any(|&input| matters(self.stepper.input(input)));
        // The guard may speak of an input on another branch, whose value then makes no difference.
        let undrawn = all_draws.iter().filter(|draw| !draws.contains(&draw.input));
        let mut unused: Substitution = undrawn.map(|draw| (draw.value, zero(draw.value))).collect();
        let (guard, update) = (unused.apply(guard), update.map(|value| unused.apply(value)));
        let path = Rc::new(Path { from, to, guard, update, draws, is_forced });
        self.known.get(&path).cloned().unwrap_or_else(|| {
            self.known.insert(path.clone());
            path
        })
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
        let truth = |fact: Term| match fact.negated() {
            Some(refuted) => (refuted, Term::truth(false)),
            None => (fact, Term::truth(true)),
        };
        taken & guard.substitute(taken.conjuncts().into_iter().map(truth))
    }
}

fn relevant_variables(stepper: &Stepper) -> BTreeMap<Location, BTreeSet<Term>> {
    let tested = |location| {
        let step = stepper.step(location);
        let arrivals = step.arrivals.iter().map(|arrival| arrival.guard());
        let endings = step.endings.iter().map(|ending| ending.guard());
        let draws = step.draws.iter().map(|draw| draw.condition);
        (location, arrivals.chain(endings).chain(draws).flat_map(Term::symbols).collect())
    };
    let mut relevant: BTreeMap<Location, BTreeSet<Term>> =
        stepper.locations().map(tested).collect();
    let mut followed = FxHashSet::default();
    loop {
        let known = followed.len();
        for from in stepper.locations() {
            for arrival in &stepper.step(from).arrivals {
                for (&id, &value) in &arrival.state {
                    if relevant[&Location::Head(arrival.at)].contains(&stepper.variable(id))
                        && followed.insert((from, value))
                    {
                        relevant.entry(from).or_default().extend(value.symbols());
                    }
                }
            }
        }
        if followed.len() == known {
            return relevant;
        }
    }
}
