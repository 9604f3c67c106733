//! Follows a witness's strategy on concrete numbers, a step at a time.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::time::Instant;

use super::inputs::Draw;
use crate::certificate::check::falls;
use crate::certificate::{Example, Move, PieceId, Witness};
use crate::logic::{Arrival, Ending, Kind, Location, Model, State, Stepper, Substitution, Term};
use crate::program::InputId;

/// Where a run is between two steps.
#[derive(Clone, PartialEq)]
pub struct Point {
    pub piece: PieceId,
    /// Of the live variables, and then of the counters.
    pub values: Vec<Term>,
}

/// All that decides one step.
#[derive(Clone)]
pub struct Sample {
    pub from: Location,
    pub state: State,
    pub choices: BTreeMap<InputId, Term>,
    /// For the inputs without a choice, and for the cells of arbitrary arrays.
    pub model: Model,
}

pub struct Taken {
    pub sample: Sample,
    pub draws: Vec<Draw>,
    pub outcome: Result<Point, Ending>,
}

pub struct Follower<'a> {
    pub witness: &'a Witness,
    pub stepper: &'a Stepper<'a>,
    /// Whether a step has to lower the rank, which may decide between two pieces.
    pub is_ranked: bool,
    pub steps_left: Cell<usize>,
    pub deadline: Instant,
}

impl Sample {
    pub fn of_example(example: Example, stepper: &Stepper) -> Sample {
        let Example { from, next, model, .. } = example;
        let state = stepper.symbolic_state(from);
        let state = state.into_iter().map(|(id, symbol)| (id, model.evaluate(symbol))).collect();
        let choices =
            next.choices.keys().map(|&id| (id, model.evaluate(next.value_of(id, stepper))));
        Sample { from, state, choices: choices.collect(), model }
    }

    pub fn input(&self, input: InputId, stepper: &Stepper) -> Term {
        let chosen = self.choices.get(&input).copied();
        chosen.unwrap_or_else(|| self.model.evaluate(stepper.input(input)))
    }
}

impl Follower<'_> {
    pub fn is_spent(&self) -> bool {
        self.steps_left.get() == 0 || Instant::now() >= self.deadline
    }

    /// The step from a point, or from the start. `None` once the allowance is spent.
    pub fn step(&self, point: Option<&Point>) -> Option<Taken> {
        if self.is_spent() {
            return None;
        }
        self.steps_left.update(|left| left - 1);
        let Follower { witness, stepper, .. } = self;
        let piece = point.map(|point| &witness.pieces[point.piece.0]);
        let from = piece.map_or(Location::Start, |piece| Location::Head(piece.head));
        let next = piece.map_or(&witness.start, |piece| &piece.next);
        let zeros = vec![Term::number(0); witness.counters.len()];
        let values = point.map_or(&zeros, |point| &point.values);
        let mut known = self.substitution(from, values);
        let model = Model::default();
        let mut value = |term| model.evaluate(known.apply(term));

        let state = stepper.live(from).iter().copied().zip(values.iter().copied()).collect();
        let choices = next.choices.keys().map(|&id| (id, value(next.value_of(id, stepper))));
        let sample = Sample { from, state, choices: choices.collect(), model: Model::default() };
        let step =
            stepper.step_from(from, sample.state.clone(), &mut |id| sample.input(id, stepper));
        let draws = step.draws.iter().filter(|draw| model.satisfies(draw.condition));
        let draws = draws.map(|draw| (draw.input, model.number(any_cell(draw.value)))).collect();

        let outcome = match step.arrivals.iter().find(|arrival| model.satisfies(arrival.guard())) {
            Some(arrival) => {
                let rank = piece.filter(|_| self.is_ranked).map(|piece| piece.rank.as_slice());
                Ok(self.arrive(arrival, next, rank, &mut value)?)
            }
            None => Err(step.endings.iter().find(|end| model.satisfies(end.guard()))?.clone()),
        };
        Some(Taken { sample, draws, outcome })
    }

    /// Whether the values lie in their types, and may lie in the piece's region.
    pub fn admits(&self, point: &Point) -> bool {
        let piece = &self.witness.pieces[point.piece.0];
        let at = Location::Head(piece.head);
        let fits = |(symbol, value): (Term, &Term)| {
            symbol.is_array() || value.is_in(symbol.domain()).is_true()
        };
        self.stepper.variables(at).into_iter().zip(&point.values).all(fits)
            && !self.substitution(at, &point.values).apply(decidable(piece.region)).is_false()
    }

    /// The point after a step. `before` evaluates a term in the state before it.
    fn arrive(
        &self,
        arrival: &Arrival,
        next: &Move,
        rank: Option<&[Term]>,
        before: &mut dyn FnMut(Term) -> Term,
    ) -> Option<Point> {
        let at = Location::Head(arrival.at);
        let mut update = next.substitution(&State::default(), self.stepper);
        let variables = self.stepper.live(at).iter().map(|id| arrival.state[id]);
        let counters = self.witness.counters.iter().map(|&counter| update.apply(counter));
        let values: Vec<Term> = variables.chain(counters).map(&mut *before).collect();
        let rank: Option<Vec<Term>> = rank.map(|rank| rank.iter().copied().map(before).collect());
        let mut after = self.substitution(at, &values);
        let fitting = self.witness.successors(next, arrival.at).filter_map(|(id, piece)| {
            let lower: Vec<Term> = piece.rank.iter().map(|&part| after.apply(part)).collect();
            let descends = rank.as_ref().map_or(Term::truth(true), |rank| falls(rank, &lower));
            let fits = Model::default().evaluate(after.apply(decidable(piece.region)) & descends);
            (!fits.is_false()).then_some((!fits.is_true(), id))
        });
        let (_, piece) = fitting.min()?;
        Some(Point { piece, values })
    }

    fn substitution(&self, at: Location, values: &[Term]) -> Substitution {
        let symbols = self.stepper.variables(at).into_iter().chain(self.witness.counters.clone());
        symbols.zip(values.iter().copied()).collect()
    }
}

/// The region without its quantified conjuncts, which are slow to evaluate and come to no truth value.
fn decidable(region: Term) -> Term {
    Term::all(
        region.conjuncts().into_iter().filter(|part| !matches!(part.kind(), Kind::ForAll(..))),
    )
}

/// A strategy gives all cells of an array one value.
fn any_cell(value: Term) -> Term {
    if value.is_array() { value.cell(Term::number(0)) } else { value }
}
