//! The ways for control to move besides C's statements: computed `goto`, `setjmp` and `cleanup`.

use lang_c::ast;
use lang_c::span::{Node, Span};

use super::{Checker, Result, Symbol};
use crate::frontend::tree::{CType, Cleanup, CleanupId, Duration, StatementKind, Term};

impl Checker<'_> {
    /// `&&name` is the address of an object that stands for the label.
    pub(super) fn label_address(&mut self, name: &Node<ast::Identifier>) -> Result<Term> {
        if self.function.is_none() {
            return self.invalid(name.span, "the address of a label outside any function");
        }
        let (label, position) = (self.named_label(name), self.position(name.span));
        // gcc gives labels one address if it puts no code between them.
        self.unit.assumptions.push("No two labels have the same address.".into());
        let known = self.state().body[label].object;
        let object =
            known.unwrap_or_else(|| self.new_object(CType::CHAR, Duration::Static(None), position));
        self.state().body[label].object = Some(object);
        Ok(self.address(self.variable(object, position), CType::Void))
    }

    /// Makes the label to which a `longjmp` comes back, and gives its index among the landings.
    pub(super) fn landing(&mut self, span: Span) -> usize {
        let (label, site) = (self.new_label(), self.site(span));
        let state = self.state();
        state.body[label].site = Some(site);
        state.body[state.block].has_label = true;
        state.body.landings.push(label);
        state.body.landings.len() - 1
    }

    /// The statement that follows the declaration of a variable with the attribute `cleanup`.
    pub(super) fn cleanup(
        &mut self,
        declaration: &StatementKind,
        span: Span,
    ) -> Result<Option<StatementKind>> {
        let &StatementKind::Declare { local, .. } = declaration else { return Ok(None) };
        let Some(name) = &self.unit[local].linkage.cleanup else { return Ok(None) };
        let Some(&Symbol::Function(function)) = self.lookup(name) else {
            return self.invalid(span, format!("`{name}` is not a function"));
        };
        self.unit[local].is_used = true;
        let variable = self.variable(local, self.position(span));
        let address = self.address(variable, self.unit[local].ty.clone());
        let call = self.call_function(function, vec![address], span)?;
        let state = self.state();
        let id = CleanupId(state.body.cleanups.len());
        let earlier = state.cleanup.replace(id);
        state.body.cleanups.push(Cleanup { call, block: state.block, earlier });
        Ok(Some(StatementKind::Guard(id)))
    }
}
