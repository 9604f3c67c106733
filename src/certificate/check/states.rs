//! The conditions on a list of abstract states.
//!
//! Every path from the start, and from each listed state, ends harmlessly or comes to a loop head in a
//! state that a listed one covers. By induction every run stays in the listed states.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Checker, Condition, Rejection, describe};
use crate::certificate::{EFFORT_OF_ABSTRACT_WORK, States};
use crate::program::LoopId;
use crate::program::abstraction::{Executor, Outcome, Path, State};

/// The listed states, by their loop and by what they say of the variables that are not widened.
struct Index<'a> {
    states: &'a States,
    exact: FxHashSet<(LoopId, &'a State)>,
    alike: FxHashMap<(LoopId, Box<[u8]>), Vec<&'a State>>,
}

impl Checker<'_> {
    pub(super) fn states(&self, states: &States) -> Result<(), Rejection> {
        let mut executor = Executor::new(self.program, states.shapes.clone());
        let index = Index::of(states);
        executor.begin(self.program.start, Rc::default(), Path::default());
        self.paths_stay_inside(&mut executor, &index, Condition::Initiation, &|| {
            "the start".into()
        })?;
        for (&head, listed) in &states.at {
            for (place, state) in listed.iter().enumerate() {
                executor.begin(self.program[head].head, state.clone(), Path::default());
                let name = || format!("state {} at {}", place + 1, self.program[head].name);
                self.paths_stay_inside(&mut executor, &index, Condition::Consecution, &name)?;
            }
        }
        Ok(())
    }

    fn paths_stay_inside(
        &self,
        executor: &mut Executor,
        index: &Index,
        condition: Condition,
        source: &dyn Fn() -> String,
    ) -> Result<(), Rejection> {
        let broken =
            |condition, what| Rejection::Invalid(condition, format!("from {}, {what}", source()));
        while !executor.is_done() {
            self.keep_deadline()?;
            (EFFORT_OF_ABSTRACT_WORK * std::mem::take(&mut executor.work) as u32).spend();
            match executor.advance().map(|(outcome, _)| outcome) {
                Some(Outcome::Ends(end)) if self.question.forbids(&end) => {
                    return Err(broken(
                        Condition::Outcome,
                        format!("it may be that {}", describe(&end)),
                    ));
                }
                Some(Outcome::Arrives(head, state)) if !self.is_listed(index, head, &state) => {
                    let name = &self.program[head].name;
                    return Err(broken(condition, format!("the run may be in no state of {name}")));
                }
                Some(Outcome::IsLost) => {
                    return Err(Rejection::Undecided(
                        "a value is too wide for a list of states".into(),
                    ));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Tries the likely states first.
    fn is_listed(&self, index: &Index, head: LoopId, state: &State) -> bool {
        let covers = |listed: &State| listed.covers(state, self.program);
        let mut all = index.states.at.get(&head).into_iter().flatten();
        let alike = || index.alike.get(&key(index.states, head, state)).into_iter().flatten();
        index.exact.contains(&(head, state))
            || alike().any(|listed| covers(listed))
            || all.any(|listed| covers(listed))
    }
}

impl<'a> Index<'a> {
    fn of(states: &'a States) -> Self {
        let all =
            states.at.iter().flat_map(|(&head, all)| all.iter().map(move |one| (head, &**one)));
        let keyed = all.clone().map(|(head, state)| (key(states, head, state), state));
        Index {
            states,
            exact: all.collect(),
            alike: keyed.into_group_map_with_hasher(Default::default()),
        }
    }
}

fn key(states: &States, head: LoopId, state: &State) -> (LoopId, Box<[u8]>) {
    (head, state.restricted(|place| !states.widened.contains(&place.variable)).packed())
}
