//! What an array holds before a turn, from the cells that the earlier turns have written.
//!
//! Before turn t of `a[2 * i] = i`, the cell at place p is `p / 2` if p is even and `0 <= p / 2 < t`.
//! Otherwise it is as it was at the entry.

use itertools::Itertools;

use super::quantifiers::{is_between, is_plain, parameter};
use super::turn::Turn;
use super::writes::{Shape, Write};
use crate::analysis::predicates::cells;
use crate::logic::Term;
use crate::program::VariableId;

/// When a turn has written the cell at a place, and which turn.
pub struct Hit {
    pub condition: Term,
    /// `None` for a cell that all turns write.
    turn: Option<Term>,
    /// The values for the write's parameters and turn.
    values: Vec<(Term, Term)>,
}

impl Turn<'_, '_> {
    /// The cells of the array that a turn may write, if their indices have closed forms.
    pub fn writes(&mut self, array: VariableId) -> Option<Vec<Write>> {
        let mut closed = Vec::new();
        for write in self.after.writes.clone() {
            let Write { array: written, mut parameters, guard, index } = write;
            if written != array {
                continue;
            }
            let index = self.resolve(guard, index, None);
            let counters = [&parameters[..], &[self.turns]].concat();
            if let Some(shape) = Shape::of(index, &counters) {
                self.execution.shapes.entry(array).or_insert(shape);
            }
            parameters.retain(|&parameter| index.contains(parameter));
            // A turn that leaves a cell as it is may as well write it.
            let is_kept = |&part: &Term| {
                let mut free = part.symbols().into_iter().filter(|s| s.name().is_none());
                self.is_closed(part)
                    && cells(part).is_empty()
                    && free.all(|symbol| parameters.contains(&symbol))
                    && (index.contains(self.turns) || !part.contains(self.turns))
            };
            let guard = Term::all(guard.conjuncts().into_iter().filter(is_kept));
            closed.push(self.is_closed(index).then_some(Write {
                array,
                parameters,
                guard,
                index,
            })?);
        }
        Some(closed)
    }

    /// Whether a turn before this one has made the write at a place.
    pub fn hit(&mut self, write: &Write, place: Term) -> Option<Hit> {
        let (turns, past) = (self.turns, parameter());
        let moves = write.index.contains(turns);
        let then = |term: Term| term.substitute([(turns, past)]);
        let renamed = write.parameters.iter().map(|&old| (old, parameter())).collect_vec();
        let [guard, index] =
            [write.guard, write.index].map(|t| then(t).substitute(renamed.clone()));
        let unknowns =
            renamed.iter().map(|&(_, new)| new).chain(moves.then_some(past)).collect_vec();
        let facts = self.after.facts.iter().copied().filter(is_plain).map(then).collect_vec();
        let write = (&Write { guard, index, ..write.clone() }, &unknowns[..]);
        let shape = self.shape(write.0.array);
        let (meets, solved) = shape.invert(write, place, &facts, &mut self.execution.simplifier)?;
        let value = |unknown: Term| unknown.substitute(solved.clone());
        let turn = moves.then(|| value(past));
        let values = renamed.iter().map(|&(old, new)| (old, value(new)));
        Some(Hit {
            condition: meets & turn.map_or(turns.at_least(1), |t| is_between(t, 0.into(), turns)),
            values: values.chain(turn.map(|turn| (turns, turn))).collect(),
            turn,
        })
    }

    /// The array before this turn, in which a cell without a closed form is that of its copy, and the
    /// cells that a turn writes.
    pub fn contents(
        &mut self,
        copy: Term,
        id: VariableId,
        facts: &[Term],
    ) -> Option<(Term, Vec<Write>)> {
        let (writes, place) = (self.writes(id)?, parameter());
        let mut cases = Vec::new();
        for write in &writes {
            let hit = self.hit(write, place)?;
            let holder = if hit.turn.is_some() { self.after.values[&id] } else { copy };
            let value = self.resolve(write.guard, holder.cell(write.index), None);
            // Cells of earlier turns are taken to have their final values.
            let is_final = |(array, index): &(Term, Term)| {
                *array != copy
                    || (*index - write.index).as_integer().is_some_and(|gap| {
                        let stride =
                            write.index.substitute([(self.turns, self.turns + 1)]) - write.index;
                        (stride * Term::number(gap)).less_than(0).is_true()
                    })
            };
            let is_known =
                self.is_closed_but_for(value, &[copy]) && cells(value).iter().all(is_final);
            let value =
                if is_known { value.substitute(hit.values.clone()) } else { copy.cell(place) };
            cases.push((hit, value));
        }
        // The cells that all turns write come last, and so have the last word.
        cases.sort_by_key(|(hit, _)| hit.turn.is_none());
        let mut cell = self.entry.values[&id].cell(place);
        for (count, (hit, value)) in cases.iter().enumerate() {
            let is_overwritten = cases[..count].iter().filter_map(|(other, _)| {
                Some(other.condition & other.turn?.greater_than(hit.turn?))
            });
            let is_overwritten = Term::any(is_overwritten.collect_vec());
            let simplifier = &mut self.execution.simplifier;
            let is_last = !simplifier.given(facts, hit.condition, is_overwritten);
            cell = (hit.condition & is_last).choose(*value, cell);
        }
        Some((cell.substitute([(place, Term::place())]).table(), writes))
    }
}
