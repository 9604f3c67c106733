//! The conditions on a witness.
//!
//! From the start, and from every state in a piece's region, the step that the piece's choices
//! make must either end the run as the goal needs, or lead into the region of a piece, with a lower
//! rank if the goal needs one. By induction a run never leaves the regions, and with ranks it ends.

use std::time::Instant;

use itertools::Itertools;

use super::{Checker, Condition, Rejection, explain_end};
use crate::certificate::{Move, Witness};
use crate::logic::{Arrival, Location, Step, Term};
use crate::program::{End, NAN_LABEL, Origin, Subproperty};
use crate::smt;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// The chosen run ends in a violation.
    Violate,
    /// The chosen run never ends.
    Recur,
    /// No run ends in a violation.
    StaySafe,
    /// Every run ends, and none in a violation.
    Terminate,
}

/// The states from which one step is checked.
struct Source<'a> {
    name: String,
    location: Location,
    region: Term,
    /// `None` where the rank need not fall.
    rank: Option<&'a [Term]>,
    next: &'a Move,
}

impl Checker<'_> {
    pub(super) fn witness(&self, witness: &Witness, goal: Goal) -> Result<(), Rejection> {
        if goal != Goal::StaySafe && !witness.ghosts.is_empty() {
            let detail = "only an enclosure may have ghosts".into();
            return Err(Rejection::Invalid(Condition::Relevance, detail));
        }
        for source in self.sources(witness, goal) {
            self.choices_are_allowed(&source, goal)?;
            let step = self.chosen_step(&source);
            let astray = source.region & step.ends(|end| !self.may_end(goal, end));
            self.exclude(astray, &source.name, |model| explain_end(&step.endings, model))?;
            for arrival in &step.arrivals {
                self.arrives_in_a_piece(witness, &source, arrival)?;
            }
        }
        Ok(())
    }

    /// The one subproperty that the runs of a valid reachability witness violate. If its regions
    /// allow several, it does not show which of them is really violated.
    pub(super) fn violated_subproperty(&self, witness: &Witness) -> Result<Subproperty, Rejection> {
        let asked = self.question.property.subproperties();
        if let Ok(only) = asked.iter().exactly_one() {
            return Ok(only);
        }
        let sources = self.sources(witness, Goal::Violate);
        let steps = sources.map(|source| (source.region, self.chosen_step(&source))).collect_vec();
        let is_possible = |&subproperty: &Subproperty| {
            steps.iter().any(|(region, step)| {
                let ends = step.ends(|end| asked.violated_by(end) == Some(subproperty));
                let time = self.deadline.saturating_duration_since(Instant::now());
                !smt::decide(*region & ends, time).is_unsatisfiable()
            })
        };
        asked.iter().filter(is_possible).exactly_one().map_err(|possible| {
            let names = possible.map(Subproperty::name).join(" or ");
            Rejection::Undecided(format!("the run may violate {names}"))
        })
    }

    fn sources<'w>(&self, witness: &'w Witness, goal: Goal) -> impl Iterator<Item = Source<'w>> {
        let start = Source {
            name: "the start".into(),
            location: Location::Start,
            region: Term::all(witness.counters.iter().map(|counter| counter.equals(0))),
            rank: None,
            next: &witness.start,
        };
        let pieces = witness.pieces.iter().enumerate().map(move |(index, piece)| Source {
            name: format!("piece {} at {}", index + 1, self.program[piece.head].name),
            location: Location::Head(piece.head),
            region: piece.region,
            rank: matches!(goal, Goal::Violate | Goal::Terminate).then_some(&piece.rank),
            next: &piece.next,
        });
        std::iter::once(start).chain(pieces)
    }

    fn may_end(&self, goal: Goal, end: &End) -> bool {
        match goal {
            Goal::Violate => self.question.is_violated_by(end),
            Goal::Recur => false,
            Goal::StaySafe | Goal::Terminate => !self.question.forbids(end),
        }
    }

    fn choices_are_allowed(&self, source: &Source, goal: Goal) -> Result<(), Rejection> {
        for (&id, &value) in &source.next.choices {
            let input = &self.program[id];
            let is_adversarial = matches!(goal, Goal::StaySafe | Goal::Terminate)
                || input.label == NAN_LABEL
                || (self.question.universal && input.origin != Origin::Parameter);
            if is_adversarial {
                let detail =
                    format!("{} chooses {}, which may take any value", source.name, input.name);
                return Err(Rejection::Invalid(Condition::Strategy, detail));
            }
            let outside = source.region & !value.is_in(self.stepper.input(id).domain());
            self.exclude(outside, &source.name, |_| {
                (Condition::Range, format!("the choice for {} is outside its type", input.name))
            })?;
        }
        Ok(())
    }

    fn chosen_step(&self, source: &Source) -> Step {
        let state = self.stepper.symbolic_state(source.location);
        self.stepper.step_from(source.location, state, &mut |input| {
            source.next.value_of(input, self.stepper)
        })
    }

    fn arrives_in_a_piece(
        &self,
        witness: &Witness,
        source: &Source,
        arrival: &Arrival,
    ) -> Result<(), Rejection> {
        let mut after = source.next.substitution(&arrival.state, self.stepper);
        let (mut inside, mut lower) = (Vec::new(), Vec::new());
        for (_, piece) in witness.successors(source.next, arrival.at) {
            let region = after.apply(piece.region);
            let rank: Vec<Term> =
                piece.rank.iter().map(|&component| after.apply(component)).collect();
            inside.push(region);
            lower.push(source.rank.map_or(region, |before| region & falls(before, &rank)));
        }
        let known = source.region & source.next.definitions();
        let astray = known & arrival.guard() & !Term::any(lower);
        let head = &self.program[arrival.at].name;
        self.exclude(astray, &source.name, |model| match source.location {
            Location::Start => (Condition::Initiation, format!("the run is in no piece at {head}")),
            _ if model.satisfies(Term::any(inside)) => {
                (Condition::Rank, format!("the rank does not fall on the way to {head}"))
            }
            _ => (Condition::Consecution, format!("the run is in no piece at {head}")),
        })
    }
}

/// No run can do this for ever: the leftmost component that fell infinitely often would, from some
/// step on, never rise, and so pass below zero.
pub fn falls(before: &[Term], after: &[Term]) -> Term {
    let component =
        |rank: &[Term], index: usize| rank.get(index).copied().unwrap_or(Term::number(0));
    (0..before.len().max(after.len())).rev().fold(Term::truth(false), |later_falls, index| {
        let (old, new) = (component(before, index), component(after, index));
        (old.at_least(0) & new.at_most(old - 1)) | (new.at_most(old) & later_falls)
    })
}
