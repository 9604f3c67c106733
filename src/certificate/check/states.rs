//! The conditions on a list of abstract states.
//!
//! Every path from the start, and from each listed state, ends harmlessly or comes to a loop head in a
//! state that a listed one covers. By induction every run stays in the listed states.
//! For termination, the steps between them must also meet the condition of [`descent`].

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::descent::{self, Listed, Step};
use super::{Checker, Condition, Rejection, describe};
use crate::certificate::{EFFORT_OF_ABSTRACT_WORK, Property, States};
use crate::program::abstraction::{Executor, Outcome, Path, State};
use crate::program::{LoopId, Program};

/// The places of the listed states, by their loop and by what they say of the variables that are not widened.
struct Index<'a> {
    states: &'a States,
    exact: FxHashMap<(LoopId, &'a State), usize>,
    alike: FxHashMap<(LoopId, Box<[u8]>), Vec<usize>>,
}

impl Checker<'_> {
    pub(super) fn states(&self, states: &States) -> Result<(), Rejection> {
        let (program, index) = (self.program, Index::of(states));
        let (mut executor, mut steps) = (Executor::new(program, states.shapes.clone()), Vec::new());
        executor.begin(program.start, Rc::default(), Path::default());
        self.paths_stay_inside(&mut executor, &index, None)?;
        for (from, state) in listed(states) {
            let mut state = state.clone();
            if self.question.property == Property::Termination {
                executor.forget_paths();
                state = state.measured(program).into();
            }
            executor.begin(program[from.0].head, state, Path::default());
            steps.extend(self.paths_stay_inside(&mut executor, &index, Some(from))?);
        }
        let Some(state) = descent::endless(&steps) else { return Ok(()) };
        let detail =
            format!("nothing is known to fall on a cycle through {}", name(state, program));
        Err(Rejection::Invalid(Condition::Rank, detail))
    }

    /// For termination, it also gives the steps from the listed state.
    fn paths_stay_inside(
        &self,
        executor: &mut Executor,
        index: &Index,
        source: Option<Listed>,
    ) -> Result<FxHashSet<Step>, Rejection> {
        let (program, mut steps) = (self.program, FxHashSet::default());
        let broken = |condition, what| {
            let source = source.map_or("the start".into(), |state| name(state, program));
            Rejection::Invalid(condition, format!("from {source}, {what}"))
        };
        let place = |head: LoopId, state: &State| {
            let condition = source.map_or(Condition::Initiation, |_| Condition::Consecution);
            let what = || format!("the run may be in no state of {}", program[head].name);
            index.place_of(head, state, program).ok_or_else(|| broken(condition, what()))
        };
        while !executor.is_done() {
            self.keep_deadline()?;
            (EFFORT_OF_ABSTRACT_WORK * std::mem::take(&mut executor.work) as u32).spend();
            match (executor.advance().map(|(outcome, _)| outcome), source) {
                (Some(Outcome::Ends(end)), _) if self.question.forbids(&end) => {
                    let what = format!("it may be that {}", describe(&end));
                    return Err(broken(Condition::Outcome, what));
                }
                (Some(Outcome::Arrives(head, state)), Some(from))
                    if self.question.property == Property::Termination =>
                {
                    let (state, changes) = state.changes(program);
                    steps.insert(Step { from, to: (head, place(head, &state)?), changes });
                }
                (Some(Outcome::Arrives(head, state)), _) => drop(place(head, &state)?),
                (Some(Outcome::IsLost(_)), _) => {
                    let what = "a value is beyond what a list of states can say";
                    return Err(Rejection::Undecided(what.into()));
                }
                _ => {}
            }
        }
        Ok(steps)
    }
}

impl<'a> Index<'a> {
    fn of(states: &'a States) -> Self {
        let keyed = listed(states).map(|((head, place), state)| (key(states, head, state), place));
        Index {
            states,
            exact: listed(states).map(|((head, place), state)| ((head, &**state), place)).collect(),
            alike: keyed.into_group_map_with_hasher(Default::default()),
        }
    }

    /// The place of a listed state that covers this one. It tries the likely ones first.
    fn place_of(&self, head: LoopId, state: &State, program: &Program) -> Option<usize> {
        self.exact.get(&(head, state)).copied().or_else(|| {
            let (all, alike) =
                (self.states.at.get(&head)?, self.alike.get(&key(self.states, head, state)));
            let mut places = alike.into_iter().flatten().copied().chain(0..all.len());
            places.find(|&place| all[place].covers(state, program))
        })
    }
}

fn listed(states: &States) -> impl Iterator<Item = (Listed, &Rc<State>)> {
    states
        .at
        .iter()
        .flat_map(|(&head, all)| all.iter().enumerate().map(move |(place, it)| ((head, place), it)))
}

fn name((head, place): Listed, program: &Program) -> String {
    format!("state {} at {}", place + 1, program[head].name)
}

fn key(states: &States, head: LoopId, state: &State) -> (LoopId, Box<[u8]>) {
    (head, state.restricted(|place| !states.widened.contains(&place.variable)).packed())
}
