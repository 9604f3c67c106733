//! Collects what the source says at its loops: see [`Written`].

use rustc_hash::FxHashSet;

use super::{Emitter, stack, visible};
use crate::frontend::flow::{Head, StepId};
use crate::frontend::tree::Function;
use crate::program::{Alias, Expression, LoopId, LoopStatement, VariableId, Written};

impl Emitter<'_> {
    pub(super) fn written(&self, steps: &[StepId], records: &[stack::Record]) -> Written {
        let first_statement = |record: &stack::Record| {
            let body = self.unit[self.flow[record.id].context.function].body.as_ref()?;
            Some(body.statements.first()?.position)
        };
        let heads = (0..).map(LoopId).zip(self.heads(steps));
        Written {
            statements: self.unit.functions.iter().flat_map(loop_statements).collect(),
            straight_visits: self.flow.straight_visits.clone(),
            aliases: heads.flat_map(|(at, (head, step))| self.aliases(at, head, step)).collect(),
            first_statements: records.iter().map(first_statement).collect(),
        }
    }

    fn aliases(&self, at: LoopId, head: &Head, step: StepId) -> Vec<Alias> {
        let Some(replaced) = self.flow.replaced.get(&step) else { return Vec::new() };
        let in_scope: FxHashSet<_> = visible(self.unit, head.site.scope).collect();
        let alias = |(&id, first): (&VariableId, _)| {
            let (variable, identity) = (&self.flow[id], &self.flow[id].identity);
            let is_visible = in_scope.contains(&identity.declaration?)
                && identity.context.is_none_or(|context| context.copy == head.context.copy);
            // What replaced it may have been replaced in turn.
            let chain = std::iter::successors(Some(first), |value: &&Expression| match value {
                Expression::Variable(_, next) => replaced.get(next),
                _ => None,
            });
            let value = match chain.take(replaced.len() + 1).last().filter(|_| is_visible)? {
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
