//! Finds a program's assertions, in whatever style they are written. No verdict depends on this.
//!
//! ```c
//! assert(x > 0);                                       // each of these is one assertion
//! if (x < 0) { puts("negative"); reach_error(); }
//! require(x != 3);       // given: void require(int holds) { if (!holds) reach_error(); }
//! ```

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::lower::is_error;
use super::tree::{Body, Function, FunctionId, Statement, StatementKind, Term, TermKind, Unit};
use super::{Options, verifiers};
use crate::program::{Position, Primitive};

struct Finder<'a> {
    unit: &'a Unit,
    /// The functions of which each call fails.
    failures: FxHashSet<FunctionId>,
    /// The functions that do nothing but assert something of their arguments.
    wrappers: FxHashSet<FunctionId>,
}

/// The statements that are assertions, in any function.
pub fn find(unit: &Unit, options: &Options) -> BTreeSet<Position> {
    let failures = unit.function_ids().filter(|&id| is_error(&unit[id], options)).collect();
    let wrappers = unit.function_ids().filter(|&id| is_bare_assert(unit, id)).collect();
    let mut finder = Finder { unit, failures, wrappers };
    let mut bodies: Vec<_> =
        unit.function_ids().filter_map(|id| Some((id, unit[id].body.as_deref()?))).collect();
    // A function mostly comes after those that it calls.
    bodies.retain(|&(id, body)| !body.is_built_in && !finder.classify(id, body));
    let mut found = BTreeSet::new();
    for statement in bodies.iter().flat_map(|(_, body)| &body.statements) {
        finder.collect(statement, &mut found);
    }
    found
}

/// Whether the entry function, or any that it may call, has a way to fail.
pub fn can_fail(unit: &Unit, entry: FunctionId, options: &Options) -> bool {
    let is_root = |function: &Function| {
        function.is_addressed
            || function.linkage.constructor.or(function.linkage.destructor).is_some()
    };
    let mut pending: Vec<_> =
        unit.function_ids().filter(|&id| is_root(&unit[id])).chain([entry]).collect();
    let mut seen: FxHashSet<FunctionId> = pending.iter().copied().collect();
    while let Some(id) = pending.pop() {
        let body = unit[id].body.iter();
        let mut labels = body.clone().flat_map(|body| &body.labels);
        if is_error(&unit[id], options)
            || is_bare_assert(unit, id)
            || labels.any(|label| label.name.is_some() && label.name == options.error_label)
        {
            return true;
        }
        pending.extend(body.flat_map(|body| &body.callees).filter(|&&callee| seen.insert(callee)));
    }
    false
}

fn is_bare_assert(unit: &Unit, id: FunctionId) -> bool {
    verifiers::primitive(&unit[id].name) == Some(Primitive::Assert) && unit[id].body.is_none()
}

impl Finder<'_> {
    /// Says whether the function is a failure or a wrapper, and notes it if so.
    fn classify(&mut self, id: FunctionId, body: &Body) -> bool {
        let does_work =
            |statement: &&Statement| !matches!(statement.kind, StatementKind::Return(None));
        let work: Vec<&Statement> = body.statements.iter().filter(does_work).collect();
        match work[..] {
            _ if self.unit[id].name == "main" => {}
            [first, ..] if self.fails(first) => _ = self.failures.insert(id),
            [only] if !body.parameters.is_empty() && self.is_assertion(only) => {
                self.wrappers.insert(id);
            }
            _ => {}
        }
        self.failures.contains(&id) || self.wrappers.contains(&id)
    }

    fn collect(&self, statement: &Statement, found: &mut BTreeSet<Position>) {
        found.extend(self.is_assertion(statement).then_some(statement.position));
        let inner: Vec<&Statement> = match &statement.kind {
            StatementKind::Sequence(_, statements) => statements.iter().collect(),
            StatementKind::If(_, then, otherwise) => {
                [&**then].into_iter().chain(otherwise.as_deref()).collect()
            }
            StatementKind::Loop(repetition) => vec![&repetition.body],
            StatementKind::Switch(switch) => vec![&switch.body],
            _ => Vec::new(),
        };
        inner.into_iter().for_each(|inner| self.collect(inner, found));
    }

    fn is_assertion(&self, statement: &Statement) -> bool {
        match &statement.kind {
            StatementKind::If(_, then, otherwise) => {
                self.fails(then) || otherwise.as_deref().is_some_and(|arm| self.fails(arm))
            }
            StatementKind::Evaluate(term) => self.asserts(term),
            _ => false,
        }
    }

    fn asserts(&self, term: &Term) -> bool {
        match &term.kind {
            TermKind::Convert(inner) => self.asserts(inner),
            TermKind::Comma(first, second) => self.asserts(first) || self.asserts(second),
            TermKind::And(_, second) | TermKind::Or(_, second) => calls(second, &self.failures),
            TermKind::Conditional(_, then, otherwise) => {
                calls(then, &self.failures) || calls(otherwise, &self.failures)
            }
            TermKind::Statements(_, statements, _) => {
                statements.iter().any(|it| self.is_assertion(it))
            }
            _ => calls(term, &self.wrappers),
        }
    }

    fn fails(&self, statement: &Statement) -> bool {
        match &statement.kind {
            StatementKind::Evaluate(term) => calls(term, &self.failures),
            StatementKind::Sequence(_, statements) => {
                statements.iter().any(|inner| self.fails(inner))
            }
            _ => false,
        }
    }
}

/// Whether evaluating the term always calls one of the functions.
fn calls(term: &Term, functions: &FxHashSet<FunctionId>) -> bool {
    match &term.kind {
        TermKind::Convert(inner) => calls(inner, functions),
        TermKind::Comma(first, second) => calls(first, functions) || calls(second, functions),
        TermKind::Call(call) => {
            matches!(call.callee.kind, TermKind::Function(id) if functions.contains(&id))
        }
        _ => false,
    }
}
