//! The places in the source that get invariants.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Facts;
use super::scope::{Claim, Fidelity, Scope};
use crate::program::{LoopId, LoopKind, Position, Procedure};
use crate::report::Subject;
use crate::report::c::joined;
use crate::report::svcomp::source::Tokens;

/// A loop or a recursive function as the user wrote it.
pub struct Site {
    pub position: Position,
    pub function: String,
    pub kind: SiteKind,
    /// Each inlined call has a loop head of its own.
    pub copies: Vec<Scope>,
    /// How often a run can pass it outside those copies. 2 stands for any more.
    pub other_visits: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SiteKind {
    /// Its invariants hold before the loop's condition.
    Loop,
    /// Its invariants hold before the statement.
    Statement,
}

/// The sites in the order of the source. `procedures` are those of the program before any summaries.
pub fn sites(subject: &Subject, procedures: &[Procedure]) -> Vec<Site> {
    let (program, written) = (subject.program, &subject.program.written);
    let tokens = &Tokens::of(program);
    // A label has the position of its statement, which may be a loop.
    let mut loops: BTreeMap<(Position, LoopKind), (&str, Vec<LoopId>)> = BTreeMap::new();
    for it in &written.statements {
        loops.insert((it.position, it.kind), (&it.function, Vec::new()));
    }
    for id in program.loop_ids() {
        let head = &program[id];
        loops.entry((head.position, head.kind)).or_insert((&head.function, Vec::new())).1.push(id);
    }
    let of_loop = |((position, kind), (function, copies)): (_, (&str, Vec<LoopId>))| {
        let other_visits = written.straight_visits.get(&(position, kind)).copied().unwrap_or(0);
        let (kind, position) = place(tokens, kind, position)?;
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
        let position = first.filter(|&first| tokens.is_plain_statement(first))?;
        let head = program.loop_ids().find(|&id| program[id].head == procedure.entry)?;
        let copies = vec![Scope::new(subject, head, &procedure.parameters)];
        let function = procedure.name.clone();
        Some(Site { position, function, kind: SiteKind::Statement, copies, other_visits: 0 })
    };
    let entries = procedures.iter().zip(&written.first_statements).filter_map(of_procedure);
    loops.into_iter().filter_map(of_loop).chain(entries).sorted_by_key(|it| it.position).collect()
}

impl Site {
    /// What holds at every visit, given what holds at each loop head.
    pub fn invariant(&self, facts: &Facts) -> Claim {
        if self.other_visits > 0 {
            return Claim { text: None, fidelity: Fidelity::Exact };
        }
        let claim = |copy: &Scope| copy.claim(facts[copy.head.index()] & copy.aliases);
        let claims = self.copies.iter().map(claim).collect_vec();
        let fidelity = claims.iter().map(|claim| claim.fidelity).min().unwrap_or(Fidelity::Exact);
        let texts: Option<Vec<String>> = claims.into_iter().map(|claim| claim.text).collect();
        let either = |texts: Vec<String>| joined(texts.into_iter().unique(), "||");
        Claim { text: texts.map(|texts| either(texts).unwrap_or("0".into())), fidelity }
    }
}

/// The kind and the position of invariants that hold at a loop's head.
fn place(tokens: &Tokens, kind: LoopKind, head: Position) -> Option<(SiteKind, Position)> {
    let statement = match kind {
        LoopKind::While => return tokens.is_loop(head).then_some((SiteKind::Loop, head)),
        // A loop invariant would hold at the condition, but the head is at the top of the body.
        LoopKind::Do => tokens.after_do(head)?,
        LoopKind::Goto => head,
        LoopKind::Synthetic => return None,
    };
    tokens.is_plain_statement(statement).then_some((SiteKind::Statement, statement))
}
