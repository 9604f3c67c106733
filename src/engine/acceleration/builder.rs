//! Builds the pieces of a witness from segments.
//!
//! A billion turns of `for (x = 0; ; x += 2)` become one piece for going on: the region is
//! `x == 2 * turns1 && turns1 < 999999999`, the rank is `1000000000 - turns1`, and the move adds
//! one to `turns1`. A second piece, for `turns1 == 999999999`, leads to the next segment.
//!
//! Each level of nesting has such a counter, and each step of a turn has such a piece. The last
//! step has one for each level that it may return to, so no counter update branches and the
//! checker's equations cancel by algebra.

use std::collections::{BTreeMap, BTreeSet};

use super::segment::{Cycle, Part, Segment};
use crate::analysis::stem;
use crate::analysis::valuation::{Valuation, counts_up_to};
use crate::certificate::{Move, Piece, PieceId, Witness};
use crate::logic::{Kind, Location, Stepper, Substitution, Term};
use crate::program::InputId;

/// Stands for the pieces with which a segment begins, before they exist.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Label(usize);

/// What the pieces of a segment have in common.
#[derive(Clone)]
pub struct Scope {
    pub facts: Term,
    pub rank: Vec<Term>,
    /// The counter for each symbol that the terms may use. Unlike counters, symbols have ranges,
    /// by which remainders that cannot wrap disappear.
    pub counters: Valuation,
    /// The number of repetitions around the segment.
    pub level: usize,
}

/// A way to go on after the last step of a segment.
#[derive(Clone)]
pub struct Exit {
    pub when: Term,
    pub updates: Valuation,
    pub to: Vec<Label>,
    /// The counters of this level and deeper ones start again from zero.
    pub level: usize,
}

/// The turns of one repetition, in terms of the symbol that counts them.
pub struct Turns {
    pub taken: Term,
    pub exists: Term,
    pub has_next: Term,
    pub is_last: Term,
    /// Falls with each turn, and is not negative.
    pub left: Term,
}

pub struct Builder<'a> {
    pub stepper: &'a Stepper<'a>,
    /// Whether the witness chooses the inputs, or has to hold for all.
    chooses: bool,
    /// Symbols that stand for whatever the cells of an array held at first.
    pub arbitrary: Vec<Term>,
    drafts: Vec<Draft>,
    labels: usize,
    /// Pairs in which the first label also stands for the pieces of the second.
    inclusions: Vec<(Label, Label)>,
}

/// A piece or the start, whose successors are still labels.
struct Draft {
    label: Label,
    location: Location,
    region: Term,
    rank: Vec<Term>,
    level: usize,
    choices: BTreeMap<InputId, Term>,
    exit: Exit,
}

impl Scope {
    pub fn ranked(&self, component: Term) -> Scope {
        Scope { rank: [&self.rank[..], &[component]].concat(), ..self.clone() }
    }
}

impl Exit {
    pub fn to(labels: Vec<Label>, level: usize) -> Exit {
        Exit { when: Term::truth(true), updates: Valuation::default(), to: labels, level }
    }
}

impl Turns {
    pub fn counted(count: Term, level: usize) -> Turns {
        let taken = turn_index(count, level);
        let (exists, has_next) = (taken.less_than(count), taken.less_than(count - 1));
        Turns { taken, exists, has_next, is_last: taken.equals(count - 1), left: count - taken }
    }
}

/// A symbol for the turns taken so far, out of the count.
pub fn turn_index(count: Term, level: usize) -> Term {
    let last = (count - 1).range().high.clone().map(|last| last.max(0.into()));
    Term::symbol(&format!("#taken{level}"), counts_up_to(last))
}

impl<'a> Builder<'a> {
    pub fn new(stepper: &'a Stepper<'a>, chooses: bool) -> Self {
        let (arbitrary, drafts, inclusions) = Default::default();
        Builder { stepper, chooses, arbitrary, drafts, labels: 0, inclusions }
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels)
    }

    pub fn begin_also(&mut self, label: Label, with: Label) {
        self.inclusions.push((label, with));
    }

    /// Adds parts that follow each other, and leaves the last by one of the exits.
    pub fn sequence(&mut self, mut label: Label, scope: &Scope, parts: &[Part], exits: &[Exit]) {
        for (index, part) in parts.iter().enumerate() {
            let (later, next) = (parts.len() - 1 - index, self.label());
            let scope = if parts.len() > 1 { &scope.ranked(Term::number(later)) } else { scope };
            let exits = if later > 0 { &[Exit::to(vec![next], scope.level)] } else { exits };
            match &part.segment {
                Segment::Step { path, .. } => {
                    for exit in exits {
                        self.step(label, scope, path.from, &part.before, &part.drawn(), exit);
                    }
                }
                Segment::Repeat { cycle, count } => {
                    let turns = Turns::counted(*count, scope.level);
                    self.repetition(label, scope, cycle, &part.before, &turns, exits);
                }
            }
            label = next;
        }
    }

    pub fn repetition(
        &mut self,
        label: Label,
        outer: &Scope,
        cycle: &Cycle,
        before: &Valuation,
        turns: &Turns,
        exits: &[Exit],
    ) {
        let (counter, level) = (self.turn_counter(outer.level), outer.level + 1);
        let scope = Scope {
            facts: outer.facts & turns.exists,
            counters: outer.counters.with([(turns.taken, counter)]),
            level,
            ..outer.ranked(turns.left)
        };
        let updates = Valuation::from_iter([(counter, turns.taken + 1)]);
        let again = Exit { when: turns.has_next, updates, to: vec![label], level };
        let onward =
            exits.iter().map(|exit| Exit { when: exit.when & turns.is_last, ..exit.clone() });
        let exits: Vec<Exit> = [again].into_iter().chain(onward).collect();
        let parts = cycle.parts_from(&cycle.iteration.from(before).after(turns.taken));
        self.sequence(label, &scope, &parts, &exits);
    }

    /// Adds the piece for one step that leaves by this exit.
    pub fn step(
        &mut self,
        label: Label,
        scope: &Scope,
        location: Location,
        state: &Valuation,
        inputs: &[(InputId, Term)],
        exit: &Exit,
    ) {
        let variables = self.stepper.variables(location);
        let values = state.iter().filter(|(symbol, _)| variables.contains(symbol));
        let equations = values.map(|(variable, value)| self.has_value(variable, value));
        let region = scope.facts & exit.when & Term::all(equations);
        if region.is_false() {
            return;
        }
        let mut named = scope.counters.substitution();
        let ranges = scope.counters.iter().map(|(symbol, counter)| counter.is_in(symbol.domain()));
        self.drafts.push(Draft {
            label,
            location,
            region: named.apply(region) & Term::all(ranges),
            rank: scope.rank.iter().map(|&component| named.apply(component)).collect(),
            level: scope.level,
            choices: self.choices(location, inputs, &mut named),
            exit: Exit { updates: exit.updates.map(|value| named.apply(value)), ..exit.clone() },
        });
    }

    /// It says nothing of the cells that are still arbitrary.
    fn has_value(&self, place: Term, value: Term) -> Term {
        let index = Term::bound("index");
        let is_known = |term: Term| !self.arbitrary.iter().any(|&symbol| term.contains(symbol));
        match *value.kind() {
            _ if place.is_array() => {
                Term::for_all(index, self.has_value(place.cell(index), value.cell(index)))
            }
            _ if is_known(value) => place.equals(value),
            Kind::Choice(test, then, otherwise) if is_known(test) => {
                test.choose(self.has_value(place, then), self.has_value(place, otherwise))
            }
            _ => Term::truth(true),
        }
    }

    /// Every input of the step gets a value, so that the checker's step has no unknown but the
    /// state.
    fn choices(
        &self,
        location: Location,
        inputs: &[(InputId, Term)],
        named: &mut Substitution,
    ) -> BTreeMap<InputId, Term> {
        let draws = self.stepper.step(location).draws.iter().filter(|_| self.chooses);
        let chosen = inputs.iter().map(|&(input, value)| (input, named.apply(value)));
        let unused = draws.map(|draw| (draw.input, Term::number(0)));
        unused.chain(chosen.filter(|_| self.chooses)).collect()
    }

    fn turn_counter(&self, level: usize) -> Term {
        stem::counter(self.stepper.program, &format!("turns{}", level + 1))
    }

    pub fn finish(self) -> Witness {
        let (starts, drafts): (Vec<_>, Vec<_>) =
            self.drafts.iter().partition(|draft| draft.location == Location::Start);
        let piece = |draft: &&Draft| {
            let Location::Head(head) = draft.location else { return None };
            let (region, rank) = (draft.region, draft.rank.clone());
            Some(Piece { head, region, rank, next: self.next(draft, &drafts) })
        };
        let pieces: Vec<Piece> = drafts.iter().filter_map(piece).collect();
        let start = starts.first().map_or_else(Move::default, |start| self.next(start, &drafts));
        let moves = pieces.iter().map(|piece| &piece.next).chain([&start]);
        let counters: BTreeSet<Term> =
            moves.flat_map(|next| next.counters.keys().copied()).collect();
        Witness { counters: counters.into_iter().collect(), start, pieces, ..Witness::default() }
    }

    fn next(&self, from: &Draft, drafts: &[&Draft]) -> Move {
        let included = self.inclusions.iter().filter(|(label, _)| from.exit.to.contains(label));
        let labels: Vec<Label> =
            included.map(|(_, with)| with).chain(&from.exit.to).copied().collect();
        let targets = || drafts.iter().enumerate().filter(|(_, to)| labels.contains(&to.label));
        let deepest = targets().map(|(_, to)| to.level).max().unwrap_or(0);
        let resets = (from.exit.level..deepest).map(|level| (self.turn_counter(level), 0.into()));
        let is_needed = |counter: &Term| targets().any(|(_, to)| to.region.contains(*counter));
        let updates = from.exit.updates.iter().filter(|(counter, _)| is_needed(counter));
        Move {
            choices: from.choices.clone(),
            counters: updates.chain(resets).collect(),
            successors: Some(targets().map(|(index, _)| PieceId(index)).collect()),
            ..Move::default()
        }
    }
}
