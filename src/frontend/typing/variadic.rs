//! `va_list` and its macros. `lower/variadic.rs` says how the arguments are kept.

use std::rc::Rc;

use lang_c::ast::{self, Expression};
use lang_c::span::Node;

use super::{Checker, Result};
use crate::frontend::tree::{CType, Duration, Length, Signature, Term};
use crate::program::DataModel;

/// With 64 bits it is an array, so a callee moves its caller's cursor, which is the first element.
pub fn list_type(model: DataModel) -> CType {
    match model {
        DataModel::Ilp32 => CType::CHAR.pointer(),
        DataModel::Lp64 => CType::Array(CType::CHAR.pointer().into(), Length::Fixed(3)),
    }
}

impl Checker<'_> {
    /// The address of a list's cursor.
    pub(super) fn cursor(&mut self, list: &Node<Expression>) -> Result<Term> {
        let (list, cursor) = (self.term(list)?, CType::CHAR.pointer());
        let address = match self.model {
            DataModel::Ilp32 if list.is_lvalue() => self.address(list, cursor.clone()),
            _ => self.decayed(list)?,
        };
        match address.ty.target() == Some(&cursor) {
            true => Ok(address),
            false => Err(super::Problem::invalid(address.position, "expected a `va_list`")),
        }
    }

    pub(super) fn start_list(&mut self, list: &Node<Expression>) -> Result<Term> {
        let function = self.function.as_ref().map(|function| function.id);
        if !function.is_some_and(|id| self.unit[id].signature.is_variadic) {
            return self.invalid(list.span, "`va_start` in a function without `...`");
        }
        let (cursor, position) = (self.cursor(list)?.dereferenced()?, self.position(list.span));
        if !std::mem::replace(&mut self.state().body.takes_slots, true) {
            let slots = self.new_object(cursor.ty.clone(), Duration::Automatic, position);
            self.unit[slots].is_used = true;
            self.state().body.parameters.push(slots);
        }
        let slots = self.state().body.parameters.last().copied().unwrap_or_default();
        let first = self.decayed(self.variable(slots, position))?;
        Ok(cursor.assigned(first).converted(&CType::Void))
    }

    pub(super) fn copy_list(
        &mut self,
        to: &Node<Expression>,
        from: &Node<Expression>,
    ) -> Result<Term> {
        let (to, from) = (self.cursor(to)?.dereferenced()?, self.cursor(from)?.dereferenced()?);
        Ok(to.assigned(self.decayed(from)?).converted(&CType::Void))
    }

    pub(super) fn next_argument(&mut self, node: &Node<ast::VaArgExpression>) -> Result<Term> {
        let (cursor, result) =
            (self.cursor(&node.node.va_list)?, self.type_name(&node.node.type_name)?.ty);
        if !result.is_scalar() && result.layout().is_none() {
            return self.unsupported(node.span, format!("`va_arg` of `{result}`"));
        }
        let signature = Rc::new(Signature { result, parameters: None, is_variadic: false });
        let id = self.new_function("__builtin_va_arg", &signature, node.span);
        self.call_function(id, vec![cursor], node.span)
    }
}
