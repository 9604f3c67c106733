//! Facts about arrays that a loop writes in no order that a closed form can follow.
//!
//! `while (more()) { k = any(); a[k] = k; b[k] = -k; }` leaves, for each k, both cells as they were or
//! both as it writes them. So if their sum was 0 at first, it keeps the sum of all cells.

use itertools::Itertools;

use super::execution::Path;
use super::ghosts::{Ghost, Operator};
use super::quantifiers::{close, is_between, parameter};
use super::recurrence::Recurrence;
use super::simplifier::with;
use super::turn::Turn;
use crate::logic::{Kind, Substitution, Term};
use crate::program::VariableId;

/// An array without a closed form: its [`Ghost::Copy`], and its variable.
type Array = (Term, VariableId);

/// The sum of the first cells of such an array.
struct Total {
    array: Array,
    length: Term,
    /// Before a turn.
    now: Term,
    /// What the turn adds.
    change: Term,
}

impl Turn<'_, '_> {
    /// Whether each turn writes only what the cells held at the entry.
    pub fn rewrites(&mut self, (copy, id): Array) -> bool {
        let first = self.entry.values[&id];
        let next = self.after.values[&id].substitute([(copy, first)]);
        let (facts, simplifier) = (&self.after.facts, &mut self.execution.simplifier);
        self.after.writes.iter().filter(|write| write.array == id).all(|write| {
            let is_same = next.cell(write.index).equals(first.cell(write.index));
            simplifier.given(facts, write.guard, is_same).is_true()
        })
    }

    /// That cells only grow or only shrink, and that those that have changed are within constants.
    pub fn cell_bounds(&mut self, (copy, id): Array) -> Vec<Term> {
        let place = parameter();
        let [first, now, next] =
            [self.entry.values[&id], copy, self.after.values[&id]].map(|a| a.cell(place));
        let mut claims = Vec::new();
        for sign in [1, -1] {
            if self
                .execution
                .simplifier
                .implies(&self.after.facts, ((next - now) * sign).at_least(0))
            {
                claims.push(((now - first) * sign).at_least(0));
            }
            let limit =
                self.least_limit(next, |limit| next.equals(now) | (next * sign).at_most(limit));
            claims.extend(limit.map(|limit| now.equals(first) | (now * sign).at_most(limit)));
        }
        claims.into_iter().map(|claim| close(&[place], claim)).collect()
    }

    /// For each input that chooses cells: that those of each choice are all old or all new.
    pub fn old_or_new(&mut self, arrays: &[Array]) -> Vec<Term> {
        let mut cells = Vec::new();
        for write in self.after.writes.clone().into_iter().filter(|w| w.parameters.is_empty()) {
            let Some(&(copy, id)) = arrays.iter().find(|(_, id)| *id == write.array) else {
                continue;
            };
            let value = self.resolve(write.guard, self.after.values[&id].cell(write.index), None);
            let varying = write
                .index
                .polynomial()
                .variables()
                .into_iter()
                .filter(|&atom| !self.is_closed(atom));
            if let Ok(choice) = varying.exactly_one()
                && self.is_closed(value.substitute([(choice, parameter())]))
            {
                let cell = copy.cell(write.index);
                let is_old = cell.equals(self.entry.values[&id].cell(write.index));
                cells.push((choice, is_old, write.guard & cell.equals(value)));
            }
        }
        let mut claims = Vec::new();
        for choice in cells.iter().map(|&(choice, ..)| choice).unique() {
            let own = cells.iter().filter(|(other, ..)| *other == choice).collect_vec();
            let together = Term::all(own.iter().map(|c| c.1)) | Term::all(own.iter().map(|c| c.2));
            let all = own.iter().map(|&&(_, old, new)| old | new).chain([together]);
            claims.extend(all.map(|claim| (choice, claim)));
        }
        let mut after: Substitution =
            arrays.iter().map(|&(copy, id)| (copy, self.after.values[&id])).collect();
        let lasting = |(choice, claim): (Term, Term)| {
            let any = parameter();
            let claim = claim.substitute([(choice, any)]);
            let copies = arrays.iter().map(|&(copy, _)| copy).collect_vec();
            let lasts = self.is_closed_but_for(claim, &copies)
                && self
                    .execution
                    .simplifier
                    .implies(&with(&self.after.facts, claim), after.apply(claim));
            lasts.then(|| close(&[any], claim))
        };
        claims.into_iter().unique().filter_map(lasting).collect()
    }

    /// For `a[k++] = x` under some condition: what that says of `x` holds of the cells that `k` has passed,
    /// and the others are as they were. `state` has the value of `k` at the loop head.
    pub fn appended(&mut self, (copy, id): Array, state: &Path) -> Vec<Term> {
        let (mut found, place, next) = (Vec::new(), parameter(), self.after.values[&id]);
        for write in self.after.writes.clone().into_iter().filter(|write| write.array == id) {
            let counters = self.unknown.iter().filter(|(symbol, _)| write.index.contains(**symbol));
            let Ok((&counter, variable)) = counters.exactly_one() else { continue };
            let [first, now, later] =
                [self.entry, state, &self.after].map(|path| path.values[variable]);
            let start = write.index.substitute([(counter, first)]);
            let is_passed = is_between(place, start, write.index);
            let value = self.execution.simplifier.given(
                &self.after.facts,
                write.guard,
                next.cell(write.index),
            );
            let tests = self.after.facts.iter().copied().chain(write.guard.conjuncts());
            let tests = tests
                .filter(|test| test.contains(value))
                .map(|test| test.substitute([(value, copy.cell(place))]));
            let claims =
                tests.chain([copy.cell(place).equals(value)]).map(|claim| is_passed.implies(claim));
            let is_old = is_passed | copy.cell(place).equals(self.entry.values[&id].cell(place));
            for claim in claims.chain([is_old]).collect_vec() {
                let facts = with(&self.after.facts, claim & counter.at_least(first));
                let after = claim.substitute([(copy, next), (counter, later)]);
                if self.is_closed_but_for(claim, &[copy, counter])
                    && !claim.contains(self.turns)
                    && self.execution.simplifier.implies(&facts, after)
                {
                    found.push(close(&[place], claim.substitute([(counter, now)])));
                }
            }
        }
        found
    }

    /// That the sum of an array's cells, or of those of two arrays, changes alike in each turn.
    pub fn totals(&mut self, arrays: &[Array], known: &[Term]) -> Vec<Term> {
        let facts = [&self.after.facts, known].concat();
        let mut totals = Vec::new();
        for &(copy, id) in arrays {
            let lengths = self.execution.lengths.get(&id).cloned().unwrap_or_default();
            for length in lengths.into_iter().filter(|&l| self.is_closed(l)).collect_vec() {
                let [now, next] = [copy, self.after.values[&id]].map(|a| self.total(a, length));
                let Some((now, next)) = now.zip(next) else { continue };
                totals.push(Total { array: (copy, id), length, now, change: next - now });
            }
        }
        let singles = totals.iter().map(|one| vec![(one, 1)]);
        let pairs = totals.iter().array_combinations().filter(|[a, b]| a.array != b.array);
        let pairs = pairs.flat_map(|[a, b]| [1, -1].map(|sign| vec![(a, 1), (b, sign)]));
        let (mut found, mut settled) = (Vec::new(), Vec::new());
        for combination in singles.chain(pairs) {
            if combination.iter().any(|(total, _)| settled.contains(&(total.array, total.length))) {
                continue;
            }
            let change = Term::sum(combination.iter().map(|&(total, sign)| total.change * sign));
            let Some(rate) = self.execution.simplifier.constant(&facts, change) else { continue };
            let growth = combination.iter().map(|&(total, sign)| {
                Some((total.now - self.total_at_entry(total.array, total.length)?) * sign)
            });
            let growth: Option<Vec<Term>> = growth.collect();
            found.extend(growth.map(|growth| Term::sum(growth).equals(rate * self.turns)));
            settled.extend(combination.iter().map(|(total, _)| (total.array, total.length)));
        }
        found
    }

    fn partial_sums(&mut self, array: Term) -> Term {
        self.execution.ghosts.symbol(Ghost::Partial(Operator::Add, array.cell(Term::place())))
    }

    /// The sum of the first cells of an array that is made of a ghost by stores.
    fn total(&mut self, array: Term, length: Term) -> Option<Term> {
        match *array.kind() {
            _ if self.execution.simplifier.budget.left().is_none() => None,
            Kind::Symbol(..) => {
                let sums = self.partial_sums(array);
                Some(sums.cell(length) - sums.cell(0.into()))
            }
            Kind::Store(older, index, value) => {
                let is_counted = is_between(index, 0.into(), length);
                Some(
                    self.total(older, length)?
                        + is_counted.choose(value - older.cell(index), 0.into()),
                )
            }
            Kind::Choice(test, then, otherwise) => {
                Some(test.choose(self.total(then, length)?, self.total(otherwise, length)?))
            }
            _ => None,
        }
    }

    /// That sum when the loop is entered. The partial sums of the copy start from its closed form.
    fn total_at_entry(&mut self, (copy, id): Array, length: Term) -> Option<Term> {
        let (turns, last) = (parameter(), parameter());
        let (simplifier, ghosts) = (&mut self.execution.simplifier, &mut self.execution.ghosts);
        let next = last + self.entry.values[&id].cell(turns);
        let facts = with(&self.entry.facts, turns.at_least(0));
        let total = Recurrence { simplifier, ghosts, turns, last }.solve(0.into(), next, &facts)?;
        let sums = self.partial_sums(copy);
        let table = total.substitute([(turns, Term::place())]).table();
        self.execution.ghosts.at_entry.insert(sums, (self.head, table));
        Some(self.execution.simplifier.simplify(&self.entry.facts, table.cell(length)))
    }
}
