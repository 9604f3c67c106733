//! What a `false` means for a person, and the harness that shows it.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::harness::{self, Supply};
use super::memory_error::Occurrence;
use super::summary::{Depth, InputValues, Turns, Violation};
use super::trace::{self, Certainty, Trace};
use super::{Subject, legend, library, proof, svcomp};
use crate::algebra::Integer;
use crate::certificate::{Certificate, Property, Script, Witness};
use crate::logic::Term;
use crate::program::{
    ADDRESS_LABEL, Action, End, InputId, Liveness, Loop, LoopKind, NAN_LABEL, ORDER_LABEL, Origin,
    Position,
};

/// How many variables or lines one sentence lists.
const MOST_NAMED: usize = 8;

/// A certificate of `false`, and its run.
pub struct Bug<'a> {
    subject: &'a Subject<'a>,
    witness: Option<&'a Witness>,
    trace: &'a Trace<'a>,
    /// The uninitialised values that the run may depend on.
    garbage: Vec<InputId>,
    /// Whether it is known to.
    needs_garbage: bool,
}

impl<'a> Bug<'a> {
    pub fn new(subject: &'a Subject, certificate: &'a Certificate, trace: &'a Trace) -> Bug<'a> {
        let witness = certificate_witness(certificate);
        let mut garbage = garbage_read(subject, trace);
        let is_followed = trace.certainty != Certainty::Unfinished && subject.is_concrete();
        let survives = (is_followed && !garbage.is_empty())
            .then(|| trace::survives_garbage(subject, trace))
            .flatten();
        match (survives, witness) {
            (Some(true), _) => garbage.clear(),
            // A witness works for all values of what it does not choose, unless it looks at them.
            (None, Some(witness)) => {
                garbage.retain(|&input| {
                    is_chosen(witness, input) || is_watched(subject, witness, input)
                });
            }
            _ => {}
        }
        Bug { subject, witness, trace, garbage, needs_garbage: survives == Some(false) }
    }

    pub fn describe(&self, has_harness: bool) -> Violation {
        let Bug { subject, trace, .. } = self;
        let place = |position: &Position| subject.listing.place(*position);
        let mut events = Vec::new();
        let (description, position, callers) = match (trace.ends.first(), &trace.cycle) {
            (Some(End::Memory(error)), _) => {
                let uninitialised = trace::as_uninitialised(subject, trace, error);
                let occurrence =
                    Occurrence::new(uninitialised.as_ref().unwrap_or(error), &trace.values);
                events = occurrence.events(subject.listing);
                (occurrence.describe(), Some(&error.position), &[][..])
            }
            (Some(End::Error { position, function, callers }), _) => {
                (format!("a run reaches the error in {function}"), Some(position), &callers[..])
            }
            (Some(End::Undefined(hazard, position)), _) => {
                let is_example = trace.certainty == Certainty::Unfinished;
                let link = if is_example { ", for example because" } else { ":" };
                let operation = trace.operation.iter().map(|text| format!("{link} {text}"));
                (format!("{hazard}{}", operation.format("")), Some(position), &[][..])
            }
            (_, Some(cycle)) => {
                let position = &subject.program[cycle.head].position;
                ("a run goes round this loop for ever".into(), Some(position), &[][..])
            }
            _ => (proof::claim(subject, false), None, &[][..]),
        };
        Violation {
            description,
            place: position.map(place),
            callers: callers.iter().map(place).collect(),
            events,
            depth: self.depth(),
            inputs: self.inputs(),
            caveats: self.caveats(has_harness),
            turns: self.turns(),
            story: None,
        }
    }

    pub fn validators_witness(&self) -> Option<String> {
        svcomp::violation_witness(self.subject, self.trace, &self.garbage)
    }

    pub fn harness(&self) -> Option<String> {
        let Bug { subject, trace, .. } = self;
        let program = subject.program;
        let is_endless = subject.question.property == Property::Termination;
        if is_endless || !subject.is_concrete() || self.reads_device() {
            return None;
        }
        let parameters = trace.inputs.of(|input| program[input].origin == Origin::Parameter);
        let parameters =
            parameters.draws().map(|(id, value)| (program[id].ty, value)).collect_vec();
        let followed = trace.inputs.of(|input| subject.is_call(input)).script();
        let supply = Supply {
            script: self.advised_script().unwrap_or(&followed),
            rest: self.only_later_choice().unwrap_or(Term::number(0)),
            parameters: &parameters,
            end: trace.ends.first(),
            caveats: &self.caveats(true),
        };
        harness::harness(subject, &supply)
    }

    fn reads_device(&self) -> bool {
        self.trace.inputs.drawn().any(|input| self.subject.program[input].origin == Origin::Device)
    }

    fn advised_script(&self) -> Option<&[Script]> {
        let script = self.witness?.advice.script.as_deref();
        script.filter(|script| harness::can_supply(self.subject, script))
    }

    fn depth(&self) -> Option<Depth> {
        if self.subject.question.property == Property::Termination {
            return None;
        }
        let advised = self.witness.and_then(|witness| witness.advice.steps.as_ref());
        let turns = self.witness.filter(|_| advised.is_some()).map(|it| &it.advice.turns);
        let turns = turns.unwrap_or(&self.trace.turns);
        let searches = self.subject.program.loops_of_searches();
        let searching: Integer = searches.iter().filter_map(|head| turns.get(head)).sum();
        let steps = (advised.unwrap_or(&self.trace.steps) - searching).to_string();
        Some(match self.trace.certainty {
            _ if advised.is_some() => Depth::Exactly(steps),
            Certainty::Followed => Depth::Exactly(steps),
            Certainty::Extrapolated => Depth::About(steps),
            Certainty::Unfinished => Depth::MoreThan(steps),
        })
    }

    /// The copies of a loop that inlining has made count as one.
    fn turns(&self) -> Vec<Turns> {
        let Bug { subject, trace, witness, .. } = self;
        let advised = witness.map(|witness| &witness.advice.turns).filter(|it| !it.is_empty());
        let is_counted = trace.certainty != Certainty::Unfinished;
        let turns = advised.or(is_counted.then_some(&trace.turns));
        let mut by_place = BTreeMap::<(bool, Position), Integer>::new();
        let searches = subject.program.loops_of_searches();
        let turns = turns.into_iter().flatten().filter(|(head, _)| !searches.contains(head));
        for (&head, count) in turns.filter(|(_, count)| !count.is_zero()) {
            let Loop { kind, position, .. } = subject.program[head];
            *by_place.entry((kind == LoopKind::Synthetic, position)).or_default() += count;
        }
        let turns = |((is_synthetic, position), count): ((bool, _), Integer)| Turns {
            is_in_source: !is_synthetic,
            place: subject.listing.place(position),
            count: count.to_string(),
        };
        by_place.into_iter().map(turns).collect()
    }

    fn inputs(&self) -> Vec<InputValues> {
        let Bug { subject, trace, .. } = self;
        let program = subject.program;
        let later = self.witness.filter(|_| !trace.has_all_inputs).into_iter();
        let later = later.flat_map(|witness| trace::later_draws(subject, witness));
        let later: FxHashSet<InputId> = later.map(|(input, _)| input).collect();
        let garbage: FxHashSet<&InputId> = self.garbage.iter().collect();
        let draws = trace.inputs.grouped_by(|input| input);
        let is_shown = |input: &InputId| match program[*input].origin {
            Origin::Parameter => true,
            Origin::Call(_) | Origin::Device => !subject.question.universal,
            Origin::Uninitialised => garbage.contains(input),
        };
        let values = |input: InputId| {
            let more = if later.contains(&input) { ", and more" } else { "" };
            InputValues {
                name: program[input].label.clone(),
                place: subject.listing.place(program[input].position),
                values: draws[&input].describe(program[input].ty) + more,
                meaning: legend::meaning_of_input(&program[input]),
            }
        };
        let source = |input: InputId| {
            program[input].origin.library_source().filter(|it| library::is_text(it))
        };
        let text = |input: InputId| {
            let draws = trace.inputs.of(|other| source(other) == source(input));
            Some(InputValues {
                values: library::describe(source(input)?, draws.draws()),
                ..values(input)
            })
        };
        let shown =
            trace.inputs.drawn().filter(is_shown).unique_by(|&input| source(input).ok_or(input));
        shown.map(|input| text(input).unwrap_or_else(|| values(input))).collect()
    }

    fn caveats(&self, has_harness: bool) -> Vec<String> {
        let Bug { subject, trace, .. } = self;
        let mut caveats = Vec::new();
        if subject.question.universal {
            caveats.push(
                "with these parameters every choice leads to the error; one run is shown".into(),
            );
        }
        let names = self.garbage.iter().map(|&input| &subject.program[input].label).unique();
        let (addresses, contents): (Vec<_>, Vec<_>) =
            names.partition(|name| name.starts_with(ADDRESS_LABEL));
        let is_certain = self.needs_garbage && (addresses.is_empty() || contents.is_empty());
        let depends = if is_certain { "depends" } else { "may depend" };
        for (cause, names) in [("uninitialised memory", contents), ("where objects lie", addresses)]
        {
            let listed = names.iter().take(MOST_NAMED).join(", ");
            let limit = if has_harness { ", which a harness cannot set" } else { "" };
            let caveat = format!("the bug {depends} on {cause} ({listed}){limit}");
            caveats.extend((!names.is_empty()).then_some(caveat));
        }
        if self.reads_device() {
            caveats.push(
                "the run reads memory that changes from outside, so it cannot be replayed".into(),
            );
        }
        if trace.ends.len() > 1 {
            let lines = trace.ends[1..].iter().filter_map(position_of);
            let lines = lines.map(|at| subject.listing.line_number(at)).unique();
            caveats.push(format!(
                "the run may instead fail on line {}",
                lines.take(MOST_NAMED).format(" or ")
            ));
        }
        caveats.extend(self.doubt_about_inputs(has_harness).filter(|_| subject.is_concrete()));
        caveats
    }

    fn doubt_about_inputs(&self, has_harness: bool) -> Option<String> {
        let is_scripted = self.witness.is_some_and(|witness| {
            self.advised_script().is_some()
                || self.only_later_choice().is_some()
                || trace::later_draws(self.subject, witness).next().is_none()
        });
        match self.trace.certainty {
            _ if is_scripted => None,
            Certainty::Extrapolated => Some(
                "the repeated inputs are extrapolated; the certificate has the exact strategy"
                    .into(),
            ),
            Certainty::Unfinished if !self.trace.has_all_inputs => Some(format!(
                "{} only the first {} inputs; the certificate has them all",
                if has_harness { "the harness has" } else { "these are" },
                self.trace.inputs.of(|input| self.subject.is_call(input)).count()
            )),
            _ => None,
        }
    }

    /// The constant that the strategy gives every call after its first step, if there is one.
    fn only_later_choice(&self) -> Option<Term> {
        let draws = trace::later_draws(self.subject, self.witness?);
        let choices = draws.map(|(input, piece)| piece.next.choices.get(&input).copied());
        let mut values = choices.map(|choice| choice.unwrap_or(Term::number(0)));
        values.all_equal_value().ok().filter(|value| value.as_integer().is_some())
    }
}

/// Where a person would say that the run fails.
fn position_of(end: &End) -> Option<Position> {
    match end {
        End::Error { position, callers, .. } => Some(*callers.first().unwrap_or(position)),
        _ => end.position(),
    }
}

fn certificate_witness(certificate: &Certificate) -> Option<&Witness> {
    match certificate {
        Certificate::Reachability(witness) | Certificate::Recurrence(witness) => Some(witness),
        _ => None,
    }
}

/// The uninitialised values that the run draws, and that the program can go on to read.
fn garbage_read(subject: &Subject, trace: &Trace) -> Vec<InputId> {
    let program = subject.program;
    let is_garbage = |&input: &InputId| {
        program[input].origin == Origin::Uninitialised
            && ![ORDER_LABEL, NAN_LABEL].contains(&program[input].label.as_str())
    };
    let mut drawn = trace.inputs.drawn().filter(is_garbage).collect_vec();
    if drawn.is_empty() {
        return drawn;
    }
    let liveness = Liveness::of(program);
    let read = program.graph.raw_edges().iter().filter_map(|edge| match edge.weight.action {
        Action::Input(variable, input) if liveness.is_live(variable, edge.target()) => Some(input),
        _ => None,
    });
    let read: FxHashSet<InputId> = read.collect();
    drawn.retain(|input| read.contains(input));
    drawn
}

fn is_chosen(witness: &Witness, input: InputId) -> bool {
    let mut moves = witness.pieces.iter().map(|piece| &piece.next).chain([&witness.start]);
    moves.any(|next| next.choices.contains_key(&input))
}

/// Whether the strategy's choices may follow a scalar that it does not choose.
fn is_watched(subject: &Subject, witness: &Witness, input: InputId) -> bool {
    let mut later = trace::later_draws(subject, witness);
    !subject.question.universal
        && !subject.stepper.input(input).is_array()
        && later.any(|(call, piece)| piece.next.choices.contains_key(&call))
}
