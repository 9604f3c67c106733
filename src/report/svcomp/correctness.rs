//! The invariants of a correctness witness.
//!
//! Each is a consequence of the certificate, over the variables in scope at its loop. What cannot
//! be said there is left out, so an invariant is always true, and may be too weak to be inductive.

use itertools::Itertools;
use serde::Serialize;

use super::{Location, source};
use crate::certificate::check::falls;
use crate::certificate::{Certificate, Piece};
use crate::logic::{Kind, Substitution, Term};
use crate::program::{LoopId, LoopKind, Type, VariableId};
use crate::report::c::{self, Code, Writer};
use crate::report::elimination::Elimination;
use crate::report::{Subject, proof};

/// A transition invariant has a case for each pair of pieces.
const MOST_RANKED_PIECES: usize = 6;

#[derive(Serialize)]
pub struct Item {
    invariant: Invariant,
}

#[derive(Serialize)]
struct Invariant {
    r#type: String,
    location: Location,
    value: String,
    format: &'static str,
}

pub fn invariants(subject: &Subject, certificate: &Certificate) -> Vec<Item> {
    let program = subject.program;
    let in_order = program.loop_ids().sorted_by_key(|&id| program[id].position).collect_vec();
    // Each inlined call has a copy of the loop, and the source's loop stands for them all.
    let loops = in_order.chunk_by(|&a, &b| program[a].position == program[b].position);
    loops.flat_map(|copies| at_loop(subject, certificate, copies)).collect()
}

fn at_loop(subject: &Subject, certificate: &Certificate, copies: &[LoopId]) -> Vec<Item> {
    let program = subject.program;
    let head = &program[copies[0]];
    let kind = match head.kind {
        _ if matches!(certificate, Certificate::Unrolling { .. } | Certificate::Exhaustion(_)) => {
            None
        }
        _ if copies.iter().any(|&copy| program[copy].kind != head.kind) => None,
        LoopKind::While => {
            source::is_loop_keyword(subject.listing, head.position).then_some("loop")
        }
        LoopKind::Goto => source::text_at(subject.listing, head.position).map(|_| "location"),
        // The head of a `do` loop is not where its condition is evaluated.
        LoopKind::Do | LoopKind::Synthetic => None,
    };
    let Some(kind) = kind else { return Vec::new() };
    let item = |suffix: &str, value: String, format| {
        let location = Location::of(subject, head.position, Some(&head.function));
        Item {
            invariant: Invariant { r#type: format!("{kind}_{suffix}"), location, value, format },
        }
    };
    let cases = copies.iter().map(|&copy| invariant(subject, certificate, copy));
    // Even `1` is worth saying, since some validators cut only the loops that have an invariant.
    let holds = cases
        .collect::<Option<Vec<_>>>()
        .map_or("1".into(), |all| all.iter().unique().join(" || "));
    // A rank says nothing of how two calls compare.
    let is_called_once =
        copies.len() == 1 && program.loops.iter().all(|it| it.kind != LoopKind::Synthetic);
    let descends = is_called_once.then(|| descent(subject, certificate, copies[0])).flatten();
    let descends = descends.map(|value| item("transition_invariant", value, "ext_c_expression"));
    [item("invariant", holds, "c_expression")].into_iter().chain(descends).collect()
}

/// `None` stands for true.
fn invariant(subject: &Subject, certificate: &Certificate, head: LoopId) -> Option<String> {
    let formula = match certificate {
        Certificate::Invariants(invariants) => *invariants.at.get(&head)?,
        Certificate::Enclosure(_) | Certificate::Termination(_) => {
            Term::any(proof::pieces_at(certificate, head).map(|piece| piece.region))
        }
        _ => return None,
    };
    let writer = writer(subject, head);
    writer.consequence(project(formula, &writer))
}

/// That the rank is lower than at any earlier visit, which follows because `falls` is transitive.
fn descent(subject: &Subject, certificate: &Certificate, head: LoopId) -> Option<String> {
    let pieces = proof::pieces_at(certificate, head).collect_vec();
    if !matches!(certificate, Certificate::Termination(_)) || pieces.len() > MOST_RANKED_PIECES {
        return None;
    }
    let mut writer = writer(subject, head);
    let visible = |piece: &&Piece| {
        let elimination = hidden_in(piece.region, &writer);
        let rank = piece.rank.iter().map(|&part| elimination.apply(part)).collect_vec();
        (elimination.apply(piece.region), rank)
    };
    let pieces = pieces.iter().map(visible).collect_vec();
    let terms = pieces.iter().flat_map(|(region, rank)| rank.iter().chain([region]));
    let mut renamed = Vec::new();
    for symbol in terms.flat_map(|term| term.symbols()).unique() {
        let before = Term::symbol(&format!("{symbol} before"), symbol.domain().clone());
        if let Some(code) = writer.symbols.get(&symbol).cloned() {
            let text = format!("\\at({}, AnyPrev)", code.text);
            writer.symbols.insert(before, Code { text, ..code });
        }
        renamed.push((symbol, before));
    }
    let mut earlier = Substitution::from_iter(renamed);
    let cases = itertools::iproduct!(&pieces, &pieces).map(|((from, old), (to, new))| {
        let old = old.iter().map(|&part| earlier.apply(part)).collect_vec();
        let regions = if pieces.len() > 1 { earlier.apply(*from) & *to } else { Term::truth(true) };
        falls(&old, new) & regions
    });
    writer.consequence(Term::any(cases.collect_vec()))
}

fn writer(subject: &Subject, head: LoopId) -> Writer {
    let program = subject.program;
    let code = |&id: &VariableId| {
        let ty = match program[id].ty {
            _ if program[id].is_array => return None,
            Type::Machine(ty) => ty,
            // Signed integers are unbounded here, so no width is too small.
            Type::Integer => c::INT,
            Type::Float | Type::Double | Type::Real => return None,
        };
        let source = program[id].source.clone()?;
        let text = if source.starts_with('*') { format!("({source})") } else { source };
        Some((subject.stepper.variable(id), Code::variable(text, ty)))
    };
    let symbols = program[head].in_scope.iter().filter_map(code).collect();
    Writer { symbols, data_model: subject.data_model }
}

/// A consequence of the formula in which equalities have replaced what symbols without C they can.
fn project(formula: Term, writer: &Writer) -> Term {
    if let Kind::Or(cases) = formula.kind() {
        return Term::any(cases.iter().map(|&case| project(case, writer)));
    }
    let known = hidden_in(formula, writer).apply(formula);
    let inner = |part: Term| if part == formula { part } else { project(part, writer) };
    Term::all(known.conjuncts().into_iter().map(inner))
}

fn hidden_in(formula: Term, writer: &Writer) -> Elimination {
    Elimination::of(formula, &|symbol| !writer.symbols.contains_key(&symbol), &|_| true)
}
