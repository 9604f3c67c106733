//! Symbolic execution from loop head to loop head. It takes all turns of a loop at once.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::ghosts::{Ghost, Ghosts};
use super::quantifiers::{is_between, is_plain, parameter, provided};
use super::simplifier::{Simplifier, with};
use super::turn::Turn;
use super::writes::{Shape, Write, stored_indices, stores_at};
use crate::analysis::cases::unwrapped;
use crate::analysis::predicates::compared;
use crate::analysis::valuation::root;
use crate::logic::{Arrival, Kind, Location, Stepper, Substitution, Term};
use crate::program::{LoopId, VariableId};
use crate::smt::Budget;

/// The states in which some runs come to a loop head. Its terms speak of ghosts alone.
#[derive(Clone, Default)]
pub struct Path {
    pub values: BTreeMap<VariableId, Term>,
    /// In the order in which they became known.
    pub facts: Vec<Term>,
    /// Since the turn of the innermost loop began.
    pub writes: Vec<Write>,
}

pub struct Execution<'a> {
    pub stepper: &'a Stepper<'a>,
    pub ghosts: Ghosts<'a>,
    pub simplifier: Simplifier,
    pub shapes: BTreeMap<VariableId, Shape>,
    /// For each array, what the program compares the indices of its stores with.
    pub lengths: BTreeMap<VariableId, Vec<Term>>,
    /// The copies of arrays that loops fill with values that have no closed form, each cell once.
    pub filled: Vec<Term>,
    /// All the states at each loop head that a run comes to.
    pub heads: BTreeMap<LoopId, Path>,
}

type Paths = Vec<(LoopId, Path)>;

impl<'a> Execution<'a> {
    pub fn of(stepper: &'a Stepper<'a>, budget: Budget) -> Self {
        let (ghosts, simplifier) = (Ghosts::new(stepper), Simplifier::new(budget));
        let (shapes, lengths, filled, heads) = Default::default();
        let mut execution =
            Execution { stepper, ghosts, simplifier, shapes, lengths, filled, heads };
        execution.follow(Location::Start, &Path::default());
        execution
    }

    /// From the start, runs the whole program. From a loop head, takes one turn, and gives the paths
    /// that come back to it or leave the loop.
    fn follow(&mut self, from: Location, path: &Path) -> Paths {
        let mut paths = self.step(from, path);
        for head in self.stepper.program.loop_ids() {
            let is_inside = match from {
                Location::Start => true,
                Location::Head(outer) => {
                    outer < head && self.ghosts.nests.body(outer).contains(&head)
                }
            };
            if is_inside && self.simplifier.budget.left().is_some() {
                let entries = paths.extract_if(.., |(at, _)| *at == head).map(|(_, path)| path);
                if let Some(entry) = self.merge(entries.collect()) {
                    paths.extend(self.run_loop(head, entry));
                }
            }
        }
        paths
    }

    /// The paths that leave the loop.
    fn run_loop(&mut self, head: LoopId, entry: Path) -> Paths {
        let (at, turns) = (Location::Head(head), self.ghosts.symbol(Ghost::Turns(head)));
        let mut before = Path { writes: Vec::new(), ..entry.clone() };
        before.facts.push(turns.at_least(0));
        for id in self.ghosts.nests.changed(head) {
            let value = match self.ghosts.nests.stride(head, id) {
                Some(stride) => entry.values[&id] + stride * turns,
                None => self.ghosts.symbol(Ghost::Copy(head, id)),
            };
            before.values.insert(id, value);
        }
        let back = self.follow(at, &before).into_iter().filter(|(to, _)| *to == head);
        let (state, writes) = match self.merge(back.map(|(_, path)| path).collect()) {
            Some(after) => Turn::new(self, head, &entry, &before, after).repeat(),
            None => {
                let facts = with(&entry.facts, turns.equals(0));
                (Path { facts, values: entry.values.clone(), writes: Vec::new() }, Vec::new())
            }
        };
        let body = self.ghosts.nests.body(head);
        self.heads.retain(|inner, _| !body.contains(inner));
        self.heads.insert(head, state.clone());

        let past = parameter();
        let in_any_turn = |write: Write| Write {
            parameters: [vec![past], write.parameters].concat(),
            guard: is_between(past, 0.into(), turns) & write.guard.substitute([(turns, past)]),
            index: write.index.substitute([(turns, past)]),
            ..write
        };
        let writes = writes.into_iter().map(in_any_turn);
        let writes = entry.writes.iter().cloned().chain(writes).collect();
        let state = Path { writes, ..state };
        let mut exits = self.follow(at, &state);
        exits.retain(|(to, _)| *to != head);
        for (to, exit) in &mut exits {
            self.finish_turn((head, &state), (*to, exit), entry.facts.len());
            self.count_turns(exit, turns, &entry.facts);
        }
        exits
    }

    /// If an exit comes after all stores of a turn, as in `do { ... } while (c)`, what is known of arrays
    /// without a closed form holds for one more turn. The facts from `first` on are the loop's.
    fn finish_turn(
        &mut self,
        (head, state): (LoopId, &Path),
        (to, exit): (LoopId, &mut Path),
        first: usize,
    ) {
        let turns = self.ghosts.symbol(Ghost::Turns(head));
        let arrivals = &self.stepper.step(Location::Head(head)).arrivals;
        let [Some(back), Some(out)] = [head, to].map(|at| arrivals.iter().find(|way| way.at == at))
        else {
            return;
        };
        let is_copied = |(&id, &value): (&VariableId, &Term)| {
            (value.is_array() && self.ghosts.meaning(value) == Some(Ghost::Copy(head, id)))
                .then_some((id, value))
        };
        let (ids, copies): (Vec<_>, Vec<_>) = state.values.iter().filter_map(is_copied).unzip();
        let is_stale = |term: Term| {
            self.ghosts.closure(&term.symbols()).iter().any(|ghost| copies.contains(ghost))
        };
        let mut others = exit.values.iter().filter(|(id, _)| !ids.contains(id));
        if self.ghosts.nests.body(head).len() > 1
            || ids.iter().any(|id| out.state.get(id) != back.state.get(id))
            || others.any(|(_, &value)| is_stale(value))
        {
            return;
        }
        let own = exit.facts.split_off(state.facts.len());
        for fact in exit.facts[first..].iter_mut().filter(|fact| is_stale(**fact)) {
            *fact = fact.substitute([(turns, turns + 1)]);
        }
        exit.facts.extend(own.into_iter().filter(|&fact| !is_stale(fact)));
        exit.values.extend(ids.into_iter().zip(copies.clone()));
        self.ghosts.copied_at_exit.extend(copies.into_iter().map(|copy| (copy, to)));
    }

    /// Puts the number of turns in the place of its ghost, if the exit's condition tells it.
    fn count_turns(&mut self, exit: &mut Path, turns: Term, known: &[Term]) {
        let tests = exit.facts[known.len()..].iter().rev().map(|f| f.negated().unwrap_or(*f));
        let roots = tests.filter_map(compared).filter_map(|number| root(number, turns));
        let roots = roots.map(|(root, _)| root).filter(|root| !root.contains(turns));
        let counts = roots.flat_map(|root| [root.ceil(), root.floor() + 1]).unique();
        let is_right = |&count: &Term| {
            let is_any = count.at_least(0);
            self.simplifier
                .implies(&exit.facts, is_any.choose(turns.equals(count), turns.equals(0)))
        };
        let Some(count) = counts.collect_vec().into_iter().find(is_right) else { return };
        let count = self.simplifier.simplify(known, count.at_least(0).choose(count, 0.into()));
        let mut counted = Substitution::from_iter([(turns, count)]);
        for fact in exit.facts.split_off(known.len()) {
            let fact = self.simplifier.simplify(&exit.facts, counted.apply(fact));
            exit.facts.extend(fact.conjuncts());
        }
        for value in exit.values.values_mut().filter(|value| value.contains(turns)) {
            *value = self.simplifier.simplify(&exit.facts, counted.apply(*value));
        }
        for write in &mut exit.writes {
            (write.guard, write.index) = (counted.apply(write.guard), counted.apply(write.index));
        }
    }

    /// What puts the terms of a step in terms of ghosts.
    fn values(&mut self, from: Location, path: &Path) -> Substitution {
        let stepper = self.stepper;
        let variables = path.values.iter().map(|(&id, &value)| (stepper.variable(id), value));
        let inputs = stepper.step(from).draws.iter().map(|draw| draw.input);
        variables
            .chain(inputs.map(|id| (stepper.input(id), self.ghosts.symbol(Ghost::Input(id)))))
            .collect()
    }

    fn step(&mut self, from: Location, path: &Path) -> Paths {
        let (step, mut now) = (self.stepper.step(from), self.values(from, path));
        let arrive = |arrival: &Arrival| Some((arrival.at, self.arrive(arrival, path, &mut now)?));
        step.arrivals.iter().filter_map(arrive).collect()
    }

    fn arrive(&mut self, arrival: &Arrival, path: &Path, now: &mut Substitution) -> Option<Path> {
        let (mut next, mut known) =
            (Path { values: BTreeMap::new(), ..path.clone() }, FxHashMap::default());
        for test in with_plain_indices(arrival.condition, &mut known).conjuncts() {
            let test = self.simplifier.simplify(&next.facts, now.apply(test));
            if test.is_false() {
                return None;
            }
            // Closed forms say nothing of floats.
            next.facts.extend(test.conjuncts().into_iter().filter(|&part| has_no_float(part)));
        }
        for &id in self.stepper.live(Location::Head(arrival.at)) {
            let variable = self.stepper.variable(id);
            let value = with_plain_indices(arrival.state[&id], &mut known);
            let new = now.apply(value);
            next.values.insert(
                id,
                if value == variable { new } else { self.simplifier.simplify(&next.facts, new) },
            );
            match stored_indices(value, variable) {
                _ if !variable.is_array() => {}
                Some(indices) => {
                    for index in indices {
                        self.learn_shape(id, index, now);
                        self.learn_lengths(id, index, arrival.condition, now, &path.facts);
                        let [guard, index] = [stores_at(value, index), index]
                            .map(|term| self.simplifier.simplify(&next.facts, now.apply(term)));
                        let write = Write { array: id, parameters: Vec::new(), guard, index };
                        next.writes.extend((!guard.is_false()).then_some(write));
                    }
                }
                None if path.values.contains_key(&id) => {
                    let (index, guard) = (parameter(), Term::truth(true));
                    next.writes.push(Write { array: id, parameters: vec![index], guard, index });
                }
                None => {}
            }
        }
        Some(next)
    }

    /// Takes the shape of an array from the first index in which several counters have their strides.
    fn learn_shape(&mut self, array: VariableId, index: Term, now: &mut Substitution) {
        let moves = |&symbol: &Term| {
            let is_turns = |part| matches!(self.ghosts.meaning(part), Some(Ghost::Turns(_)));
            now.apply(symbol).symbols().into_iter().any(is_turns)
        };
        let counters = index.symbols().into_iter().filter(|s| !s.is_array()).filter(moves);
        if let Some(shape) = Shape::of(index, &counters.collect_vec()) {
            self.shapes.entry(array).or_insert_with(|| shape.map(|length| now.apply(length)));
        }
    }

    fn learn_lengths(
        &mut self,
        array: VariableId,
        index: Term,
        condition: Term,
        now: &mut Substitution,
        facts: &[Term],
    ) {
        for margin in unwrapped(condition).conjuncts().into_iter().filter_map(Term::as_non_negative)
        {
            let length = margin + index + 1;
            if index
                .symbols()
                .iter()
                .all(|&symbol| margin.contains(symbol) && !length.contains(symbol))
            {
                let length = self.simplifier.simplify(facts, now.apply(length));
                let known = self.lengths.entry(array).or_default();
                known.extend((!known.contains(&length)).then_some(length));
            }
        }
    }

    fn merge(&mut self, paths: Vec<Path>) -> Option<Path> {
        paths.into_iter().reduce(|first, second| {
            let shared = first.facts.iter().zip(&second.facts).take_while(|(a, b)| a == b).count();
            let (own, others) = (&first.facts[shared..], &second.facts[shared..]);
            let mut is_first = Term::truth(true);
            for &fact in own.iter().filter(|fact| is_plain(fact)) {
                is_first = is_first & fact;
                if self.simplifier.implies(&second.facts, !is_first) {
                    break;
                }
            }
            let mut facts = first.facts[..shared].to_vec();
            for (side, rest) in [(is_first, own), (!is_first, others)] {
                facts
                    .extend(rest.iter().map(|&fact| provided(side, fact)).filter(|f| !f.is_true()));
            }
            let value =
                |(&id, &value): (_, &Term)| (id, is_first.choose(value, second.values[&id]));
            let mut writes = Vec::new();
            for (side, path, other) in [(is_first, &first, &second), (!is_first, &second, &first)] {
                for write in &path.writes {
                    let side = side | Term::truth(other.writes.contains(write));
                    let write = Write { guard: side & write.guard, ..write.clone() };
                    if !writes.contains(&write) {
                        writes.push(write);
                    }
                }
            }
            Path { values: first.values.iter().map(value).collect(), facts, writes }
        })
    }
}

pub fn has_no_float(term: Term) -> bool {
    !term.subterms().any(|part| matches!(part.kind(), Kind::Float(..)))
}

/// The term in the case that no index wraps around.
fn with_plain_indices(term: Term, known: &mut FxHashMap<Term, Term>) -> Term {
    if let Some(&plain) = known.get(&term) {
        return plain;
    }
    let mut plain = |part| with_plain_indices(part, known);
    let result = match *term.kind() {
        Kind::Cell(array, index) => array.cell(unwrapped(plain(index))),
        Kind::Store(older, index, value) => {
            plain(older).store(unwrapped(plain(index)), plain(value))
        }
        _ => term.map_children(&mut plain),
    };
    known.insert(term, result);
    result
}
