//! Weakens guesses until they are inductive, as Houdini does.
//!
//! A counterexample is a step from a state that satisfies the guesses to one that does not. It
//! refutes claims, and regions grow to take its state in. The linear relaxation finds most of them;
//! claims that it cannot settle wait until all else is stable, and then go to the full solver.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Inference;
use super::outline::Outline;
use super::points::{Points, Sampler};
use super::region::Region;
use super::step_solver::{StepSolvers, goal};
use crate::logic::{Arrival, Kind, Location, Model, Stepper, Term};
use crate::program::LoopId;
use crate::smt::{self, Answer};

/// For each loop, formulas that hold at its head.
pub type Facts = Vec<Vec<Term>>;

/// What may hold at one loop head.
#[derive(Default)]
pub struct Guesses {
    pub claims: Vec<Term>,
    pub regions: Vec<Region>,
}

pub struct Fixpoint<'a, 'b> {
    stepper: &'a Stepper<'a>,
    outlines: &'a [Outline<'a>],
    sampler: &'b mut Sampler<'a>,
    solvers: &'b mut StepSolvers<'a>,
    /// Already inductive.
    known: &'b Facts,
    samples: &'b Points,
    guesses: Vec<Guesses>,
    /// Guesses that failed, or that the solver could not decide.
    dropped: FxHashSet<(LoopId, Term)>,
    /// Claims that the relaxation cannot prove of the step from a location.
    deferred: BTreeSet<(Location, LoopId, Term)>,
    /// Locations whose guesses have changed since their step was last checked.
    pending: BTreeSet<Location>,
    deadline: Instant,
    /// The limit on one query.
    patience: Duration,
}

impl<'a, 'b> Fixpoint<'a, 'b> {
    pub fn new(inference: &'b mut Inference<'a>, guesses: Vec<Guesses>, budget: Duration) -> Self {
        let stepper = inference.search.stepper;
        Fixpoint {
            stepper,
            outlines: inference.outlines,
            sampler: &mut inference.sampler,
            solvers: &mut inference.solvers,
            known: &inference.facts,
            samples: &inference.samples,
            guesses,
            dropped: FxHashSet::default(),
            deferred: BTreeSet::new(),
            pending: stepper.locations().collect(),
            deadline: Instant::now() + budget,
            patience: budget / 6,
        }
    }

    /// What is left of the guesses, unless the time runs out.
    pub fn solve(mut self) -> Option<Facts> {
        self.admit(self.samples);
        let mut proved = FxHashSet::default();
        while !self.pending.is_empty() {
            while let Some(from) = self.pending.pop_first() {
                self.stabilise(from)?;
            }
            self.settle_deferred(&mut proved)?;
        }
        Some(self.outlines.iter().map(|outline| self.guessed(outline.head)).collect())
    }

    /// The guesses that still stand. A disjunction waits as long as one of its parts does.
    fn guessed(&self, head: LoopId) -> Vec<Term> {
        let Guesses { claims, regions } = &self.guesses[head.index()];
        let all = claims.iter().copied().chain(regions.iter().flat_map(Region::facts));
        let standing = all.filter(|&fact| !fact.is_true() && !self.dropped.contains(&(head, fact)));
        let mut stated: FxHashSet<Term> = self.known[head.index()].iter().copied().collect();
        let mut standing = standing.filter(|&fact| stated.insert(fact)).collect_vec();
        standing.retain(|fact| match fact.kind() {
            Kind::Or(parts) => !parts.iter().any(|part| stated.contains(part)),
            _ => true,
        });
        standing
    }

    fn premises(&self, from: Location) -> Vec<Term> {
        let Location::Head(head) = from else { return Vec::new() };
        self.known[head.index()].iter().copied().chain(self.guessed(head)).collect()
    }

    fn time_for_query(&self) -> Option<Duration> {
        Some(self.deadline.checked_duration_since(Instant::now())?.min(self.patience))
    }

    /// Makes the guesses survive the step from a location. A loop's own turn goes first, since its
    /// exits are best judged from a head that has stopped changing.
    fn stabilise(&mut self, from: Location) -> Option<()> {
        let is_turn = |arrival: &&Arrival| Location::Head(arrival.at) == from;
        let (turns, exits): (Vec<_>, Vec<_>) =
            self.stepper.step(from).arrivals.iter().partition(is_turn);
        for arrival in turns {
            while self.weaken(from, arrival)? {}
            self.pending.remove(&from);
        }
        for arrival in exits {
            while self.weaken(from, arrival)? {}
        }
        Some(())
    }

    /// Looks for one counterexample, and says whether there was one.
    fn weaken(&mut self, from: Location, arrival: &Arrival) -> Option<bool> {
        let mut after = self.stepper.substitution(&arrival.state);
        let premises = self.premises(from);
        let facts = self.guessed(arrival.at).into_iter();
        let facts = facts.filter(|&fact| !self.deferred.contains(&(from, arrival.at, fact)));
        let goals = facts.map(|fact| (fact, goal(fact, &mut after)));
        let goals =
            goals.filter(|(_, goal)| !goal.is_true() && !premises.contains(goal)).collect_vec();
        let (mut groups, mut has_changed) = (vec![&goals[..]], false);
        while let Some(group) = groups.pop().filter(|group| !group.is_empty()) {
            let event = arrival.guard() & !Term::all(group.iter().map(|(_, goal)| *goal));
            let limit = self.time_for_query()?;
            match self.solvers.at(from).check(&premises, event, limit) {
                Answer::Unsatisfiable => {}
                Answer::Satisfiable(model) => {
                    let is_exact =
                        self.solvers.at(from).is_exact(premises.iter().copied().chain([event]));
                    self.learn(from, arrival, group, &model, is_exact);
                    return Some(true);
                }
                Answer::Unknown if group.len() > 1 => {
                    groups.extend(group.chunks(group.len().div_ceil(4)))
                }
                Answer::Unknown => {
                    self.drop(arrival.at, group[0].0);
                    has_changed = true;
                }
            }
        }
        Some(has_changed)
    }

    /// Takes in a model of the relaxation in which some of the facts fail their goals.
    fn learn(
        &mut self,
        from: Location,
        arrival: &Arrival,
        goals: &[(Term, Term)],
        model: &Model,
        is_exact: bool,
    ) {
        let (at, outline) = (arrival.at, &self.outlines[arrival.at.index()]);
        let solver = self.solvers.at(from);
        let failed = goals.iter().filter(|(_, goal)| !solver.evaluate(model, *goal).is_true());
        let failed = failed.map(|(fact, _)| *fact).collect_vec();
        let value = |id| solver.evaluate(model, arrival.state[id]).as_integer().unwrap_or_default();
        let state = outline.ids.iter().map(value).collect();
        let claims = &self.guesses[at.index()].claims;
        let doubtful =
            failed.iter().filter(|fact| !is_exact && claims.contains(fact)).collect_vec();
        if !doubtful.is_empty() {
            self.deferred.extend(doubtful.into_iter().map(|&claim| (from, at, claim)));
            return;
        }
        let points = self.sampler.successors(at, state);
        self.admit(&points);
        failed.into_iter().for_each(|fact| self.drop(at, fact));
    }

    /// Gives the deferred claims to the full solver. `proved` holds the queries that it has refuted.
    fn settle_deferred(&mut self, proved: &mut FxHashSet<Term>) -> Option<()> {
        for (from, at, claim) in self.deferred.clone() {
            let arrivals = &self.stepper.step(from).arrivals;
            let arrival = arrivals.iter().find(|arrival| arrival.at == at)?;
            let mut after = self.stepper.substitution(&arrival.state);
            let query = Term::all(self.premises(from)) & arrival.guard() & !after.apply(claim);
            if self.dropped.contains(&(at, claim)) || proved.contains(&query) {
                continue;
            }
            match smt::decide(query, self.time_for_query()?) {
                Answer::Unsatisfiable => drop(proved.insert(query)),
                answer => {
                    self.drop(at, claim);
                    let Some(model) = answer.model() else { continue };
                    for other in self.guesses[at.index()].claims.clone() {
                        if model.evaluate(after.apply(other)).is_false() {
                            self.drop(at, other);
                        }
                    }
                }
            }
        }
        Some(())
    }

    fn admit(&mut self, points: &Points) {
        for ((outline, guesses), points) in self.outlines.iter().zip(&mut self.guesses).zip(points)
        {
            for region in guesses.regions.iter_mut().filter(|_| !points.is_empty()) {
                if region.admit(points, outline) {
                    self.pending.insert(outline.location());
                }
            }
        }
    }

    fn drop(&mut self, head: LoopId, fact: Term) {
        if self.dropped.insert((head, fact)) {
            self.pending.insert(Location::Head(head));
            // What waited on a deferred claim has not been checked from where it was deferred.
            let unchecked = self.deferred.iter().filter(|&&(_, at, c)| (at, c) == (head, fact));
            self.pending.extend(unchecked.map(|(from, ..)| *from));
        }
    }
}
