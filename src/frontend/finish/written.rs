//! Collects what the source says at its loops: see [`Written`].

use rustc_hash::FxHashSet;

use super::{Emitter, stack, visible};
use crate::frontend::flow::{Identity, StepId};
use crate::frontend::tree::{DeclarationId, Function};
use crate::program::{Alias, Cursor, Expression, LoopId, LoopStatement, VariableId, Written};

impl Emitter<'_> {
    pub(super) fn written(&self, steps: &[StepId], records: &[stack::Record]) -> Written {
        let first_statement = |record: &stack::Record| {
            let body = self.unit[self.flow[record.id].context.function].body.as_ref()?;
            Some(body.statements.first()?.position)
        };
        let mut written = Written {
            statements: self.unit.functions.iter().flat_map(loop_statements).collect(),
            straight_visits: self.flow.straight_visits.clone(),
            first_statements: records.iter().map(first_statement).collect(),
            ..Written::default()
        };
        for (at, (head, step)) in (0..).map(LoopId).zip(self.heads(steps)) {
            let declarations: FxHashSet<DeclarationId> =
                visible(self.unit, head.site.scope).collect();
            let is_visible = |identity: &Identity| {
                identity.declaration.is_some_and(|id| declarations.contains(&id))
                    && identity.context.is_none_or(|context| context.copy == head.context.copy)
            };
            written.aliases.extend(self.aliases(at, step, &is_visible));
            written.cursors.extend(self.cursors(at, &is_visible));
        }
        written
    }

    fn cursors(&self, at: LoopId, is_visible: &dyn Fn(&Identity) -> bool) -> Vec<Cursor> {
        let cursor = |&[object, instance, id, displacement]: &[VariableId; 4]| {
            // A component that needs no variable is always the same.
            if [object, instance, displacement].iter().any(|it| self.renumbered.contains_key(it)) {
                return None;
            }
            let identity = Some(&self.flow[id].identity).filter(|it| is_visible(it))?;
            let declaration =
                Some(&self.unit[identity.declaration?]).filter(|it| it.ty.is_pointer())?;
            Some(Cursor { at, name: declaration.name.clone(), offset: *self.renumbered.get(&id)? })
        };
        self.flow.pointers.iter().filter_map(cursor).collect()
    }

    fn aliases(
        &self,
        at: LoopId,
        step: StepId,
        is_visible: &dyn Fn(&Identity) -> bool,
    ) -> Vec<Alias> {
        let Some(replaced) = self.flow.replaced.get(&step) else { return Vec::new() };
        let alias = |(&id, first): (&VariableId, _)| {
            let (variable, identity) = (&self.flow[id], &self.flow[id].identity);
            // What replaced it may have been replaced in turn.
            let chain = std::iter::successors(Some(first), |value: &&Expression| match value {
                Expression::Variable(_, next) => replaced.get(next),
                _ => None,
            });
            let value =
                match chain.take(replaced.len() + 1).last().filter(|_| is_visible(identity))? {
                    Expression::Variable(ty, id) => {
                        Expression::Variable(*ty, *self.renumbered.get(id)?)
                    }
                    constant => constant.clone(),
                };
            Some(Alias { at, source: identity.source.clone()?, ty: variable.ty, value })
        };
        replaced.iter().filter_map(alias).collect()
    }
}

fn loop_statements(function: &Function) -> impl Iterator<Item = LoopStatement> {
    let bodies = function.body.iter().filter(|body| !body.is_built_in);
    bodies.flat_map(|body| &body.loops).map(|&(kind, position)| LoopStatement {
        kind,
        position,
        function: function.name.clone(),
    })
}
