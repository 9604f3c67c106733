//! The symbols that closed forms speak of, and how each step of the program keeps them up to date.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::nests::Nests;
use super::quantifiers::{close, parameter};
use super::writes::stored_indices;
use crate::analysis::predicates::cells;
use crate::certificate::{Fold, Move};
use crate::logic::{Arrival, BitOperator, Domain, Location, Stepper, Substitution, Term};
use crate::program::{InputId, LoopId, VariableId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ghost {
    /// The latest value of an input.
    Input(InputId),
    /// The turns that a loop has taken since it was entered.
    Turns(LoopId),
    /// The value of a variable at the latest visit of a loop head.
    Copy(LoopId, VariableId),
    /// What another ghost was in the latest turn of the loop that changed the variable.
    AtChange(LoopId, VariableId, Term),
    /// An array in which each cell is the one before, combined with a number over [`Term::place`].
    Partial(Operator, Term),
    /// An array with the `first` and `next` of a [`Fold`].
    Sequence(Term, Term),
}

/// Those that can be undone, so that the result for any range follows from partial results.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Xor,
}

impl Operator {
    pub fn apply(self, a: Term, b: Term) -> Term {
        if self == Operator::Add { a + b } else { a.bitwise(BitOperator::Xor, b) }
    }

    pub fn undo(self, a: Term, b: Term) -> Term {
        if self == Operator::Add { a - b } else { self.apply(a, b) }
    }
}

impl Ghost {
    /// The `first` and `next` of a [`Fold`].
    fn recurrence(self) -> Option<(Term, Term)> {
        match self {
            Ghost::Partial(operator, part) => Some((0.into(), operator.apply(Fold::last(), part))),
            Ghost::Sequence(first, next) => Some((first, next)),
            _ => None,
        }
    }
}

pub struct Ghosts<'a> {
    stepper: &'a Stepper<'a>,
    pub nests: Nests<'a>,
    /// A ghost comes after those that its meaning mentions.
    all: Vec<(Term, Ghost)>,
    /// Partial results that are known in closed form when a loop is entered.
    pub at_entry: BTreeMap<Term, (LoopId, Term)>,
    /// Copies that follow their variable on the step out of their loop too, with where that step leads.
    pub copied_at_exit: Vec<(Term, LoopId)>,
}

impl<'a> Ghosts<'a> {
    pub fn new(stepper: &'a Stepper<'a>) -> Self {
        Ghosts {
            stepper,
            nests: Nests::of(stepper),
            all: Vec::new(),
            at_entry: BTreeMap::new(),
            copied_at_exit: Vec::new(),
        }
    }

    pub fn symbol(&mut self, ghost: Ghost) -> Term {
        if let Some(&(symbol, _)) = self.all.iter().find(|(_, other)| *other == ghost) {
            return symbol;
        }
        let (program, number) = (self.stepper.program, self.all.len());
        let array_of = |cell: &Domain| Domain { is_array: true, ..cell.clone() };
        let (name, domain) = match ghost {
            Ghost::Input(id) => {
                (format!("{}.$last", program[id].name), self.stepper.input(id).domain().clone())
            }
            Ghost::Turns(head) => (format!("{}.$turns", program[head].name), Domain::INTEGER),
            Ghost::Copy(head, id) => {
                let name = format!("{}.$at.{}", program[id].name, program[head].name);
                (name, self.stepper.variable(id).domain().clone())
            }
            Ghost::AtChange(_, id, other) => {
                (format!("{}.$change{number}", program[id].name), other.domain().clone())
            }
            Ghost::Partial(Operator::Add, _) => {
                (format!("$sums{number}"), array_of(&Domain::INTEGER))
            }
            Ghost::Partial(Operator::Xor, part) => {
                let other = Term::fresh("other", part.domain().clone());
                (format!("$xors{number}"), array_of(Operator::Xor.apply(part, other).domain()))
            }
            Ghost::Sequence(first, next) => {
                let range = first.range().hull(next.range());
                (format!("$values{number}"), array_of(&Domain::integers(range)))
            }
        };
        let domain = match domain.range.ends() {
            Some(_) => domain,
            None => Domain { is_array: domain.is_array, ..Domain::INTEGER },
        };
        self.all.push((Term::symbol(&name, domain), ghost));
        self.all[number].0
    }

    pub fn meaning(&self, symbol: Term) -> Option<Ghost> {
        self.all.iter().find(|(other, _)| *other == symbol).map(|(_, ghost)| *ghost)
    }

    /// Whether a turn of the loop may change the symbol, if it does not change those that are `kept`.
    pub fn varies(&self, symbol: Term, head: LoopId, kept: &[Term]) -> bool {
        let body = self.nests.body(head);
        match self.meaning(symbol) {
            _ if kept.contains(&symbol) => false,
            None => false,
            Some(Ghost::Input(input)) => {
                body.iter().any(|&at| self.draws(Location::Head(at), input))
            }
            Some(Ghost::Turns(at) | Ghost::Copy(at, _) | Ghost::AtChange(at, ..)) => {
                body.contains(&at)
            }
            Some(fold) => parts(fold).into_iter().any(|part| self.varies(part, head, kept)),
        }
    }

    /// Whether a fold can be made of the term. One step cannot define a fold and another in terms of it.
    pub fn can_fold(&self, term: Term) -> bool {
        let is_plain = |symbol| self.meaning(symbol).is_some_and(|it| it.recurrence().is_none());
        term.symbols().into_iter().all(is_plain)
    }

    fn draws(&self, from: Location, input: InputId) -> bool {
        self.stepper.step(from).draws.iter().any(|draw| draw.input == input)
    }

    /// What holds of a fold at every loop head.
    pub fn definition(&self, symbol: Term) -> Vec<Term> {
        let Some(ghost) = self.meaning(symbol) else { return Vec::new() };
        let Some((first, next)) = ghost.recurrence() else { return Vec::new() };
        let index = parameter();
        let next = next.substitute([(Term::place(), index), (Fold::last(), symbol.cell(index))]);
        let mut facts =
            vec![close(&[index], index.at_least(0).implies(symbol.cell(index + 1).equals(next)))];
        facts.extend(
            matches!(ghost, Ghost::Sequence(..)).then(|| symbol.cell(0.into()).equals(first)),
        );
        facts
    }

    /// The ghosts among the symbols and those that they depend on, each after the latter.
    pub fn closure(&self, symbols: &[Term]) -> Vec<Term> {
        let mut found = Vec::new();
        symbols.iter().for_each(|&symbol| self.visit(symbol, &mut found));
        found
    }

    fn visit(&self, symbol: Term, found: &mut Vec<Term>) {
        let Some(ghost) = self.meaning(symbol).filter(|_| !found.contains(&symbol)) else { return };
        let first = self.at_entry.get(&symbol).map_or(Vec::new(), |(_, table)| table.symbols());
        found.push(symbol);
        parts(ghost).into_iter().chain(first).for_each(|part| self.visit(part, found));
        found.retain(|&other| other != symbol);
        found.push(symbol);
    }

    /// How a step changes the ghosts of a [`Self::closure`]. `before` gives their values before it.
    pub fn updates(
        &self,
        symbols: &[Term],
        (from, arrival): (Location, &Arrival),
        before: &mut Substitution,
    ) -> Move {
        let (mut step, mut changed) = (Move::default(), BTreeMap::new());
        for &symbol in symbols {
            let ghost = self.meaning(symbol).expect("the symbols are ghosts");
            let mut value = self.new_value(symbol, ghost, from, arrival).map(|v| before.apply(v));
            if let Some((first, next)) = ghost.recurrence()
                && (from == Location::Start || parts(ghost).iter().any(|p| changed.contains_key(p)))
            {
                let new = |&s: &Term| (s, changed.get(&s).copied().unwrap_or(before.apply(s)));
                let mut after: Substitution = symbols.iter().map(new).collect();
                // Before the start no ghost is defined, so none can be taken over.
                let mut sources = [symbol]
                    .into_iter()
                    .chain(symbols.to_vec())
                    .filter(|_| from != Location::Start);
                value = match self.at_entry.get(&symbol) {
                    Some(&(head, table))
                        if head == arrival.at && !self.nests.contains(head, from) =>
                    {
                        Some(after.apply(table)).filter(|table| {
                            step.folds.values().all(|fold| !table.contains(fold.result()))
                        })
                    }
                    _ => sources.find_map(|source| {
                        corrected(ghost, &mut after, (source, self.meaning(source)?), before)
                    }),
                };
                if value.is_none() {
                    let (first, next) = (after.apply(first), after.apply(next));
                    let fold = Fold::new(symbol, Term::truth(true), first, next);
                    changed.insert(symbol, fold.result());
                    step.folds.insert(symbol, fold);
                    continue;
                }
            }
            changed.extend(value.map(|value| (symbol, value)));
            let value = value.unwrap_or_else(|| before.apply(symbol));
            step.counters.extend((value != symbol).then_some((symbol, value)));
        }
        step
    }

    fn new_value(&self, symbol: Term, ghost: Ghost, from: Location, way: &Arrival) -> Option<Term> {
        let is_turn = |head| way.at == head && self.nests.contains(head, from);
        match ghost {
            Ghost::Input(input) => self.draws(from, input).then(|| self.stepper.input(input)),
            Ghost::Turns(head) if is_turn(head) => Some(symbol + 1),
            Ghost::Turns(head) if way.at == head => Some(0.into()),
            Ghost::Copy(head, id) if way.at == head => Some(way.state[&id]),
            Ghost::Copy(head, id) if from == Location::Head(head) => {
                self.copied_at_exit.contains(&(symbol, way.at)).then(|| way.state[&id])
            }
            Ghost::AtChange(head, id, other) if is_turn(head) => {
                let (old, _) = self.all.iter().find(|(_, g)| *g == Ghost::Copy(head, id))?;
                let now = match self.meaning(other)? {
                    Ghost::Input(input) if self.draws(from, input) => self.stepper.input(input),
                    _ => other,
                };
                Some(way.state[&id].equals(*old).choose(symbol, now))
            }
            _ => None,
        }
    }
}

/// The symbols that a ghost's meaning mentions.
fn parts(ghost: Ghost) -> Vec<Term> {
    match ghost {
        Ghost::AtChange(_, _, other) => vec![other],
        _ => ghost
            .recurrence()
            .iter()
            .flat_map(|(a, b)| [a.symbols(), b.symbols()])
            .flatten()
            .collect(),
    }
}

/// The partial results after a step, from some before it that differ in a few of the cells that they
/// are made of. Unlike a new fold, they are known to differ from the old ones by just those cells.
fn corrected(
    ghost: Ghost,
    after: &mut Substitution,
    (source, older): (Term, Ghost),
    before: &mut Substitution,
) -> Option<Term> {
    let (Ghost::Partial(operator, part), Ghost::Partial(other, old)) = (ghost, older) else {
        return None;
    };
    let (mut indices, mut unchanged) = (Vec::new(), Vec::new());
    for symbol in part.symbols() {
        let (base, stored) = stores(after.apply(symbol));
        let is_in_place =
            |&(array, index): &(Term, Term)| array != symbol || index == Term::place();
        if !stored.is_empty() && !cells(part).iter().all(is_in_place) {
            return None;
        }
        unchanged.push((symbol, base));
        indices.extend(stored);
    }
    let (old, new) = (before.apply(old), after.apply(part));
    let indices = indices.into_iter().unique().collect_vec();
    let correct = |total: Term, (count, &index): (usize, &Term)| {
        let [old, new] = [old, new].map(|part| part.substitute([(Term::place(), index)]));
        let is_new = Term::all(indices[..count].iter().map(|&other| !other.equals(index)));
        let change = operator.undo(new, old);
        operator.apply(total, (is_new & Term::place().greater_than(index)).choose(change, 0.into()))
    };
    let cell = indices.iter().enumerate().fold(source.cell(Term::place()), correct);
    (operator == other && part.substitute(unchanged) == old).then(|| cell.table())
}

/// The array that a value is made of by stores, and their indices; or else the value itself.
fn stores(value: Term) -> (Term, Vec<Term>) {
    let mut arrays = value.symbols().into_iter().filter(|symbol| symbol.is_array());
    let found = arrays.find_map(|base| Some((base, stored_indices(value, base)?)));
    found.unwrap_or((value, Vec::new()))
}
