//! A certificate in a person's words, and in the names of the source.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::elimination::Elimination;
use super::legend::Vocabulary;
use super::summary::{Loop, Piece, Proof};
use super::{Subject, notation};
use crate::certificate::{self, Certificate, Property, Witness};
use crate::logic::{Location, Term};
use crate::program::{InputId, LoopId, Subproperty};

pub fn outline(subject: &Subject, certificate: &Certificate, engine: &str) -> Proof {
    let method = match certificate {
        Certificate::Run(_) => "a run, replayed".into(),
        Certificate::Reachability(_) if subject.question.universal => {
            "a universal inductive reachability witness".into()
        }
        Certificate::Reachability(_) => "an inductive reachability witness".into(),
        Certificate::Recurrence(_) => "a recurrent set".into(),
        Certificate::Invariants(found) if found.history > 0 => {
            format!("{}-inductive invariants", found.history + 1)
        }
        Certificate::Invariants(_) | Certificate::Enclosure(_) => "inductive invariants".into(),
        Certificate::States(states) if states.shapes.is_some() => {
            format!("a list of {} shapes of the heap", states.count())
        }
        Certificate::States(states) => format!("a list of {} abstract states", states.count()),
        Certificate::Termination(_) => "invariants with ranks".into(),
        Certificate::Unrolling { depth } => format!("a complete unrolling, to depth {depth}"),
        Certificate::Unwinding(_) => "a complete unwinding of each loop".into(),
        Certificate::Exhaustion(_) => "every run, carried out".into(),
        Certificate::Summarised(_) => "summaries of the recursive functions".into(),
    };
    let summaries = match certificate {
        Certificate::Summarised(summarised) => summarised.summaries.as_slice(),
        _ => &[],
    };
    let summaries = subject.program.procedures.iter().zip(summaries);
    Proof {
        claim: claim(subject, certificate.claims_true()),
        method,
        engine: engine.into(),
        summaries: summaries.map(|(function, is)| format!("{}: {is}", function.name)).collect(),
    }
}

pub fn claim(subject: &Subject, holds: bool) -> String {
    let deeds = subject.question.property.subproperties().iter().map(|part| match part {
        Subproperty::UnreachCall => "reaches the error",
        Subproperty::UnreachLabel => "reaches the error label",
        Subproperty::NoOverflow => "overflows a signed integer",
        Subproperty::ValidDeref => "makes an invalid access",
        Subproperty::ValidFree => "frees what it must not",
        Subproperty::ValidMemtrack => "loses an allocated block",
        Subproperty::ValidMemcleanup => "leaves a block allocated",
        Subproperty::DefBehavior => "has undefined behaviour of a kind that is detected",
    });
    let violates = match deeds.collect_vec().split_last() {
        None => "goes on for ever".into(),
        Some((only, [])) => only.to_string(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    };
    match (holds, subject.question.universal) {
        (true, _) if subject.question.property == Property::Termination => {
            "every run ends, if only in undefined behaviour".into()
        }
        (true, _) if subject.question.asks(Subproperty::DefBehavior) => {
            format!("no run {violates}")
        }
        (true, _) => format!("no run {violates} before its first undefined behaviour"),
        (false, false) => format!("some run {violates}"),
        (false, true) => format!("from some parameters, every run {violates}"),
    }
}

/// The certificate a loop at a time, in the order of the source.
pub fn loops(subject: &Subject, certificate: &Certificate) -> Vec<Loop> {
    let program = subject.program;
    let variables = program.description.iter().flat_map(|description| &description.variables);
    let described = variables.filter_map(|it| Some((it.counterpart?, it))).collect();
    let part = |head: LoopId| {
        let is_mentioned =
            matches!(certificate, Certificate::Invariants(it) if it.at.contains_key(&head));
        (is_mentioned || pieces_at(certificate, head).next().is_some()).then_some(())?;
        let vocabulary = Vocabulary::at(subject, head, &described);
        let pieces = pieces(subject, certificate, head, &vocabulary);
        let legend = vocabulary.legend(&pieces, counters(certificate));
        let (name, position) = (program[head].name.clone(), program[head].position);
        (!pieces.is_empty()).then(|| Loop {
            name,
            place: subject.listing.place(position),
            pieces,
            legend,
        })
    };
    program.loop_ids().sorted_by_key(|&head| program[head].position).filter_map(part).collect()
}

fn pieces(
    subject: &Subject,
    certificate: &Certificate,
    head: LoopId,
    vocabulary: &Vocabulary,
) -> Vec<Piece> {
    let mut names = vocabulary.source_names();
    let live = subject.stepper.live(Location::Head(head)).iter();
    let types: FxHashMap<_, _> = live
        .map(|&id| (names.apply(subject.stepper.variable(id)), subject.program[id].ty))
        .collect();
    let formula = |term: Term| {
        let term = term.with_float_constants(&|it| types.get(&it).copied());
        notation::formula(term, &|symbol, value| vocabulary.enumerator(symbol, value))
    };
    if let Certificate::Invariants(invariants) = certificate {
        let invariant = invariants.at.get(&head).map(|&it| vocabulary.without_constants(it));
        let region = invariant.filter(|it| !it.is_true()).map(|it| formula(names.apply(it)));
        return region.map(|region| Piece { region, ..Piece::default() }).into_iter().collect();
    }
    let variables = FxHashSet::from_iter(subject.stepper.variables(Location::Head(head)));
    // A counter that merely follows one variable only gets in a reader's way.
    let is_counter = |symbol| !variables.contains(&symbol);
    let is_plain = |value: Term| {
        let atoms = value.polynomial().variables();
        atoms.len() <= 1 && atoms.iter().all(|atom| atom.is_symbol())
    };
    let piece = |piece: &certificate::Piece| {
        let elimination = Elimination::of(piece.region, &is_counter, &is_plain);
        let mut plain = |term| names.apply(elimination.apply(term));
        let choice = |(&input, &value): (&InputId, &Term)| {
            format!("{} = {}", subject.program[input].label, notation::number(plain(value)))
        };
        Piece {
            choices: piece.next.choices.iter().map(choice).collect(),
            region: formula(plain(vocabulary.without_constants(piece.region))),
            rank: piece.rank.iter().map(|&part| notation::number(plain(part))).collect(),
        }
    };
    pieces_at(certificate, head).map(piece).collect()
}

/// The pieces at a loop head, for the kinds of certificate that have any.
pub fn pieces_at(
    certificate: &Certificate,
    head: LoopId,
) -> impl Iterator<Item = &certificate::Piece> {
    let all = witness(certificate).into_iter().flat_map(|witness| &witness.pieces);
    all.filter(move |piece| piece.head == head)
}

fn counters(certificate: &Certificate) -> &[Term] {
    witness(certificate).map_or(&[], |witness| &witness.counters)
}

fn witness(certificate: &Certificate) -> Option<&Witness> {
    match certificate {
        Certificate::Reachability(witness)
        | Certificate::Recurrence(witness)
        | Certificate::Enclosure(witness)
        | Certificate::Termination(witness) => Some(witness),
        _ => None,
    }
}
