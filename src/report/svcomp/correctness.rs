//! The invariants of a correctness witness.
//!
//! Each is a consequence of the certificate, over the variables in scope at its loop. What cannot
//! be said there is left out, so an invariant is always true, and may be too weak to be inductive.

use itertools::Itertools;
use serde::Serialize;

use super::{Location, is_at_loop_keyword, source_at};
use crate::certificate::Certificate;
use crate::certificate::check::falls;
use crate::logic::{Kind, Sort, Substitution, Term};
use crate::program::{LoopId, LoopKind, Type};
use crate::report::c::{self, Code, Writer};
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
    let may_recurse = program.loops.iter().any(|head| head.kind == LoopKind::Synthetic);
    let mut items = Vec::new();
    // Each inlined call has a copy of the loop, and the source's loop stands for them all.
    for copies in in_order.chunk_by(|&a, &b| program[a].position == program[b].position) {
        let head = &program[copies[0]];
        let kind = match head.kind {
            _ if copies.iter().any(|&copy| program[copy].kind != head.kind) => continue,
            LoopKind::While if is_at_loop_keyword(subject, head.position) => "loop",
            LoopKind::Goto if source_at(subject, head.position).is_some() => "location",
            // The head of a `do` loop is not where its condition is evaluated.
            _ => continue,
        };
        let mut add = |suffix: &str, value: Option<String>, format| {
            let location = Location::of(subject, head.position, Some(&head.function));
            let r#type = format!("{kind}_{suffix}");
            items
                .extend(value.map(|value| Item {
                    invariant: Invariant { r#type, location, value, format },
                }));
        };
        let cases = copies.iter().map(|&copy| invariant(subject, certificate, copy));
        let cases: Option<Vec<String>> = cases.collect();
        add("invariant", cases.map(|cases| cases.iter().unique().join(" || ")), "c_expression");
        // A rank says nothing of how two calls compare.
        if let &[only] = copies
            && !may_recurse
        {
            add("transition_invariant", descent(subject, certificate, only), "ext_c_expression");
        }
    }
    items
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
    let terms = pieces.iter().flat_map(|piece| piece.rank.iter().chain([&piece.region]));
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
    let cases = itertools::iproduct!(&pieces, &pieces).map(|(from, to)| {
        let rank = from.rank.iter().map(|&part| earlier.apply(part)).collect_vec();
        let regions = earlier.apply(from.region) & to.region;
        falls(&rank, &to.rank) & if pieces.len() > 1 { regions } else { Term::truth(true) }
    });
    writer.consequence(Term::any(cases.collect_vec()))
}

fn writer(subject: &Subject, head: LoopId) -> Writer {
    let program = subject.program;
    let code = |&id: &crate::program::VariableId| {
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
    let is_hidden = |symbol: &Term| !writer.symbols.contains_key(symbol) && !symbol.is_array();
    let known = formula.symbols().into_iter().filter(is_hidden).fold(formula, |formula, hidden| {
        let values = formula.conjuncts().into_iter().filter_map(|part| solve(part, hidden));
        let best = values.min_by_key(|value| value.subterms().count());
        best.map_or(formula, |value| formula.substitute([(hidden, value)]))
    });
    let inner = |part: Term| if part == known { part } else { project(part, writer) };
    Term::all(known.conjuncts().into_iter().map(inner))
}

/// The value that an equality gives an integer symbol.
fn solve(equality: Term, symbol: Term) -> Option<Term> {
    let Kind::Zero(difference) = equality.kind() else { return None };
    let (coefficient, rest) = difference.polynomial().isolate(symbol)?;
    let (coefficient, rest) = (Term::number(coefficient), Term::from(rest));
    let is_solved = difference.sort() == Sort::Integer && !rest.contains(symbol);
    is_solved.then(|| (-rest).quotient(coefficient))
}
