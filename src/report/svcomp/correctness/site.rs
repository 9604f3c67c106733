//! The places in the source that get invariants.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Facts;
use super::scope::{Claim, Scope};
use crate::program::{LoopId, LoopKind, Position, Procedure};
use crate::report::c::joined;
use crate::report::svcomp::source;
use crate::report::{Listing, Subject};

/// A loop or a recursive function as the user wrote it.
pub struct Site {
    pub position: Position,
    pub function: String,
    /// How the format's types of invariant begin here: `loop` or `location`.
    pub kind: &'static str,
    /// Each inlined call has a loop head of its own.
    pub copies: Vec<Scope>,
    /// How often a run can pass it outside those copies. 2 stands for any more.
    pub other_visits: usize,
}

/// The sites in the order of the source. `procedures` are those of the program before any summaries.
pub fn sites(subject: &Subject, procedures: &[Procedure]) -> Vec<Site> {
    let (program, written) = (subject.program, &subject.program.written);
    let mut loops: BTreeMap<Position, (LoopKind, &str, Vec<LoopId>)> = BTreeMap::new();
    for it in &written.statements {
        loops.insert(it.position, (it.kind, &it.function, Vec::new()));
    }
    for id in program.loop_ids().filter(|&id| program[id].kind != LoopKind::Synthetic) {
        let head = &program[id];
        loops.entry(head.position).or_insert((head.kind, &head.function, Vec::new())).2.push(id);
    }
    let of_loop = |(position, (kind, function, copies)): (Position, (_, &str, Vec<LoopId>))| {
        let other_visits = written.straight_visits.get(&position).copied().unwrap_or(0);
        let is_uniform = copies.iter().all(|&copy| program[copy].kind == kind);
        let (kind, position) = place(subject.listing, kind, position).filter(|_| is_uniform)?;
        let copies = copies.iter().map(|&id| Scope::new(subject, id, &program[id].in_scope));
        Some(Site {
            position,
            function: function.into(),
            kind,
            copies: copies.collect(),
            other_visits,
        })
    };
    let of_procedure = |(procedure, first): (&Procedure, &Option<Position>)| {
        let position = first.filter(|&first| {
            is_unlabelled(subject.listing, first)
                && !source::is_loop_keyword(subject.listing, first)
        })?;
        let head = program.loop_ids().find(|&id| program[id].head == procedure.entry)?;
        let copies = vec![Scope::new(subject, head, &procedure.parameters)];
        let function = procedure.name.clone();
        Some(Site { position, function, kind: "location", copies, other_visits: 0 })
    };
    let entries = procedures.iter().zip(&written.first_statements).filter_map(of_procedure);
    loops.into_iter().filter_map(of_loop).chain(entries).sorted_by_key(|it| it.position).collect()
}

impl Site {
    /// What holds at every visit, given what holds at each loop head.
    pub fn invariant(&self, facts: &Facts) -> Claim {
        if self.other_visits > 0 {
            return Claim { text: None, is_whole: true };
        }
        let claim = |copy: &Scope| copy.claim(facts[copy.head.index()] & copy.aliases);
        let claims = self.copies.iter().map(claim).collect_vec();
        let is_whole = claims.iter().all(|claim| claim.is_whole);
        let texts: Option<Vec<String>> = claims.into_iter().map(|claim| claim.text).collect();
        let either = |texts: Vec<String>| joined(texts.into_iter().unique(), "||");
        Claim { text: texts.map(|texts| either(texts).unwrap_or("0".into())), is_whole }
    }
}

/// The kind and the position of invariants that hold at a loop's head.
fn place(listing: &Listing, kind: LoopKind, head: Position) -> Option<(&'static str, Position)> {
    match kind {
        LoopKind::While => source::is_loop_keyword(listing, head).then_some(("loop", head)),
        // A loop invariant would hold at the condition, but the head is at the top of the body.
        LoopKind::Do => block_after_do(listing, head).map(|block| ("location", block)),
        LoopKind::Goto => is_unlabelled(listing, head).then_some(("location", head)),
        LoopKind::Synthetic => None,
    }
}

fn block_after_do(listing: &Listing, keyword: Position) -> Option<Position> {
    source::text_at(listing, keyword)?.strip_prefix("do")?;
    let mut position = Position { column: keyword.column + 2, ..keyword };
    loop {
        listing.line(position)?;
        position = match source::text_at(listing, position).and_then(|text| text.chars().next()) {
            Some('{') => return Some(position),
            Some(' ' | '\t') => Position { column: position.column + 1, ..position },
            None => Position { line: position.line + 1, column: 1, ..position },
            Some(_) => return None,
        };
    }
}

/// Whether the statement is in the user's file, and no jump can lead into it past its beginning.
fn is_unlabelled(listing: &Listing, statement: Position) -> bool {
    source::text_at(listing, statement).is_some_and(|text| {
        let rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        !rest.trim_start().starts_with(':') && text.strip_suffix(rest) != Some("case")
    })
}
