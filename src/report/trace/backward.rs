//! The last steps of a run that is too long to follow, found from its end.
//!
//! The solver gives a state of some region from which the strategy fails, and then a state from which
//! it gets to that one, and so on. If the regions allow only one at each step, these are the run's.

use std::time::Instant;

use itertools::Itertools;

use super::strategy::Sample;
use crate::certificate::{Example, Piece, PieceId, Witness};
use crate::logic::{Kind, Location, Model, Step, Term};
use crate::program::End;
use crate::report::Subject;
use crate::report::elimination::solve;
use crate::smt;

const MOST_STEPS: usize = 6;
/// A witness with more pieces gets only its last step.
const MOST_PIECES: usize = 200;

struct Search<'a> {
    subject: &'a Subject<'a>,
    witness: &'a Witness,
    deadline: Instant,
}

/// A step from a piece, and the formula of which it is a model.
struct Found {
    piece: PieceId,
    formula: Term,
    model: Model,
}

pub struct LastSteps {
    pub samples: Vec<Sample>,
    /// Whether the regions allow others.
    pub is_example: bool,
    /// What the region of the first says of its arrays, which have no value in the sample.
    pub cells: Term,
}

pub fn last_steps(subject: &Subject, witness: &Witness, end: &End) -> Option<LastSteps> {
    let search = Search { subject, witness, deadline: subject.soon() };
    let fails = |_: &Piece, step: &Step| step.ends(|other| other == end);
    let (last, is_only) = search.step_where(|_| true, fails)?;
    let is_example = !is_only || !search.is_only_state(&last);
    let mut found = vec![last];
    while found.len() < MOST_STEPS && !is_example && witness.pieces.len() <= MOST_PIECES {
        let Some(earlier) = search.step_before(&found[found.len() - 1]) else { break };
        found.push(earlier);
    }
    let first = &found[found.len() - 1];
    let cells = witness.pieces[first.piece.0].region.substitute(search.scalars(first));
    let samples = found.into_iter().rev().map(|step| search.sample(step)).collect();
    Some(LastSteps { samples, is_example, cells })
}

/// The value that a formula such as `forall(k, a[k] == 2 * k)` gives a cell.
pub fn cell_in(formula: Term, array: Term, index: Term) -> Option<Term> {
    let instances = formula.conjuncts().into_iter().flat_map(|part| match part.kind() {
        Kind::ForAll(bound, body) => body.substitute([(*bound, index)]).conjuncts(),
        _ => vec![part],
    });
    instances.filter_map(|it| solve(it, array.cell(index))).find(|it| it.as_constant().is_some())
}

impl Search<'_> {
    /// A step from one of the wanted pieces that has the property, and whether no other piece has one.
    fn step_where(
        &self,
        is_wanted: impl Fn(&Piece) -> bool,
        property: impl Fn(&Piece, &Step) -> Term,
    ) -> Option<(Found, bool)> {
        let stepper = self.subject.stepper;
        let pieces = self.witness.pieces.iter().enumerate().rev().filter(|(_, it)| is_wanted(it));
        let pieces = pieces.take_while(|_| Instant::now() < self.deadline);
        let mut all = pieces.filter_map(|(index, piece)| {
            let from = Location::Head(piece.head);
            let mut chosen = |input| piece.next.value_of(input, stepper);
            let step = stepper.step_from(from, stepper.symbolic_state(from), &mut chosen);
            let formula = piece.region & property(piece, &step);
            Some(Found { piece: PieceId(index), formula, model: self.decide(formula).model()? })
        });
        Some((all.next()?, all.next().is_none() && Instant::now() < self.deadline))
    }

    fn step_before(&self, later: &Found) -> Option<Found> {
        let (head, state) = (self.witness.pieces[later.piece.0].head, self.state(later));
        let may_lead_there = |piece: &Piece| {
            self.witness.successors(&piece.next, head).any(|(id, _)| id == later.piece)
        };
        let arrives = |piece: &Piece, step: &Step| {
            Term::any(step.arrivals.iter().filter(|arrival| arrival.at == head).map(|arrival| {
                let mut after = piece.next.substitution(&arrival.state, self.subject.stepper);
                arrival.guard() & after.apply(state)
            }))
        };
        let (found, is_only) = self.step_where(may_lead_there, arrives)?;
        (is_only && self.is_only_state(&found)).then_some(found)
    }

    /// The scalars that the region mentions, with their values.
    fn scalars(&self, found: &Found) -> Vec<(Term, Term)> {
        let symbols = self.witness.pieces[found.piece.0].region.symbols().into_iter();
        let scalars = symbols.filter(|symbol| !symbol.is_array() && !symbol.is_bound());
        scalars.map(|symbol| (symbol, found.model.evaluate(symbol))).collect()
    }

    fn state(&self, found: &Found) -> Term {
        Term::all(self.scalars(found).into_iter().map(|(symbol, value)| symbol.equals(value)))
    }

    fn is_only_state(&self, found: &Found) -> bool {
        self.decide(found.formula & !self.state(found)).is_unsatisfiable()
    }

    fn decide(&self, formula: Term) -> smt::Answer {
        smt::decide(formula, self.deadline.saturating_duration_since(Instant::now()))
    }

    /// It has no value for a variable of which the region says nothing.
    fn sample(&self, Found { piece, model, .. }: Found) -> Sample {
        let (piece, stepper) = (&self.witness.pieces[piece.0], self.subject.stepper);
        let from = Location::Head(piece.head);
        let mut sample =
            Sample::of_example(Example { from, next: &piece.next, model, ending: None }, stepper);
        let symbols = piece.region.symbols();
        sample
            .state
            .retain(|&id, it| !it.is_array() && symbols.iter().contains(&stepper.variable(id)));
        sample
    }
}
