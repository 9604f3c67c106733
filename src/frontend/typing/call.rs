//! Calls, with C89's implicit declarations and the default promotions of arguments.

use std::rc::Rc;

use lang_c::ast::{self, Expression};
use lang_c::span::Node;

use super::operator::promoted;
use super::{Checker, Result};
use crate::frontend::tree::{CType, Call, Integer, Rank, Signature, Term, TermKind};

impl Checker<'_> {
    pub(super) fn call(&mut self, node: &Node<ast::CallExpression>) -> Result<Term> {
        let callee = self.callee(&node.node.callee)?;
        let CType::Function(signature) = callee.ty.target().unwrap_or(&callee.ty).clone() else {
            return self.invalid(node.span, format!("`{}` cannot be called", callee.ty));
        };
        let arguments = self.arguments(node, &signature)?;
        if let Some(function) = &mut self.function {
            match callee.kind {
                TermKind::Function(id) => function.body.callees.push(id),
                _ => function.body.indirect_callees.push(signature.clone()),
            }
        }
        let ty = signature.result.clone();
        let call = Call {
            callee,
            signature,
            arguments,
            closing_parenthesis: self.source.position(node.span.end - 1),
            receiver: None,
            intended_target: None,
        };
        Ok(Term::new(TermKind::Call(Box::new(call)), ty, self.position(node.span)))
    }

    fn callee(&mut self, callee: &Node<Expression>) -> Result<Term> {
        if let Expression::Identifier(name) = &callee.node
            && self.lookup(&name.node.name).is_none()
        {
            let result = crate::frontend::verifiers::implicit_result(&name.node.name, self.model)
                .unwrap_or_else(|| self.implicit_result(&name.node.name));
            let signature = Rc::new(Signature { result, parameters: None, is_variadic: false });
            self.link_function(&name.node.name, &signature, name.span);
        }
        let term = self.term(callee)?;
        if matches!(term.kind, TermKind::Function(_)) { Ok(term) } else { self.decayed(term) }
    }

    /// An undeclared function returns an `int`, unless gcc knows better.
    fn implicit_result(&self, name: &str) -> CType {
        let integer = |rank, signed| CType::Integer(Integer::new(rank, signed, self.model));
        match name.strip_prefix("__builtin_").unwrap_or(name) {
            "malloc" | "calloc" | "realloc" | "alloca" | "memcpy" | "memmove" | "memset"
            | "memchr" => CType::Void.pointer(),
            "strcpy" | "strncpy" | "strcat" | "strncat" | "strdup" | "strchr" | "strrchr"
            | "strstr" => CType::CHAR.pointer(),
            "strlen" | "strnlen" | "strspn" | "strcspn" => CType::size_type(self.model),
            "sqrt" | "fabs" | "nan" | "trunc" | "floor" | "ceil" | "round" | "fmin" | "fmax" => {
                CType::Double
            }
            "sqrtf" | "fabsf" | "nanf" => CType::Float,
            "labs" => integer(Rank::Long, true),
            "llabs" => integer(Rank::LongLong, true),
            _ if !name.starts_with("__builtin_") => CType::INT,
            "inf" | "huge_val" => CType::Double,
            "inff" | "huge_valf" => CType::Float,
            "expect" => integer(Rank::Long, true),
            "bswap16" => integer(Rank::Short, false),
            "bswap32" => integer(Rank::Int, false),
            "bswap64" => CType::Integer(Integer::of_width(64, false, self.model)),
            _ => CType::INT,
        }
    }

    fn arguments(
        &mut self,
        call: &Node<ast::CallExpression>,
        signature: &Signature,
    ) -> Result<Vec<Term>> {
        let (written, parameters) = (&call.node.arguments, signature.parameters.as_deref());
        if let Some(expected) = parameters.map(<[CType]>::len)
            && (written.len() < expected || written.len() > expected && !signature.is_variadic)
        {
            let cause = format!(
                "the call has {} arguments, and the function takes {expected}",
                written.len()
            );
            return self.invalid(call.span, cause);
        }
        let argument = |(index, written)| {
            let value = self.value(written)?;
            match (parameters.and_then(|types| types.get(index)), &value.ty) {
                (Some(ty), _) => self.assignable(value, ty),
                (None, CType::Void) => self.assignable(value, &CType::INT),
                (None, CType::Float) => Ok(value.converted(&CType::Double)),
                (None, _) => Ok(promoted(value)),
            }
        };
        written.iter().enumerate().map(argument).collect()
    }
}
