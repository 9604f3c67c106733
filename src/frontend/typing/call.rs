//! Calls, with C89's implicit declarations and the default promotions of arguments.

use std::rc::Rc;

use lang_c::ast::{self, Expression};
use lang_c::span::{Node, Span};

use super::expression::is_named;
use super::operator::promoted;
use super::{Checker, Result, library};
use crate::frontend::tree::{CType, Call, FunctionId, Integer, Rank, Signature, Term, TermKind};

const SET_JUMPS: [&str; 4] = ["setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp"];

impl Checker<'_> {
    pub(super) fn call(&mut self, node: &Node<ast::CallExpression>) -> Result<Term> {
        if let Some(term) = self.built_in(node) {
            return term;
        }
        let callee = self.callee(&node.node.callee)?;
        let arguments = self.values(&node.node.arguments)?;
        self.call_term(callee, arguments, node.span).map(|call| self.folded(call))
    }

    pub(super) fn values(&mut self, written: &[Node<Expression>]) -> Result<Vec<Term>> {
        written.iter().map(|argument| self.value(argument)).collect()
    }

    pub(super) fn call_function(
        &mut self,
        id: FunctionId,
        arguments: Vec<Term>,
        span: Span,
    ) -> Result<Term> {
        self.unit[id].is_used = true;
        let ty = CType::Function(self.unit[id].signature.clone());
        self.call_term(Term::new(TermKind::Function(id), ty, self.position(span)), arguments, span)
    }

    fn call_term(&mut self, callee: Term, arguments: Vec<Term>, span: Span) -> Result<Term> {
        let CType::Function(signature) = callee.ty.target().unwrap_or(&callee.ty).clone() else {
            return self.invalid(span, format!("`{}` cannot be called", callee.ty));
        };
        let arguments = self.arguments(arguments, &signature, span)?;
        let mut landing = None;
        match (&mut self.function, &callee.kind) {
            (None, _) => {}
            (Some(function), &TermKind::Function(id)) => {
                function.body.callees.push(id);
                if function.discarded != Some(span) {
                    self.unit.results_used.insert(id);
                }
                let sets_jump = SET_JUMPS.contains(&self.unit[id].library_name());
                landing = (sets_jump && self.unit[id].body.is_none()).then(|| self.landing(span));
            }
            (Some(function), _) => function.body.indirect_callees.push(signature.clone()),
        }
        let ty = signature.result.clone();
        let may_be_built_in = matches!(callee.kind, TermKind::Function(id)
            if !self.source.dialect().disables_built_in(&self.unit[id].name));
        let call = Call {
            callee,
            signature,
            arguments,
            closing_parenthesis: self.source.position(span.end - 1),
            receiver: None,
            intended_target: None,
            landing,
            may_be_built_in,
        };
        Ok(Term::new(TermKind::Call(Box::new(call)), ty, self.position(span)))
    }

    /// `(*__ctype_b_loc())[letter]` and its kin, which the macros of <ctype.h> expand to.
    pub(super) fn character_table(
        &mut self,
        table: &Node<Expression>,
        letter: &Node<Expression>,
    ) -> Option<Result<Term>> {
        let Expression::UnaryOperator(unary) = &table.node else { return None };
        let Expression::Call(call) = &unary.node.operand.node else { return None };
        let tables = [
            ("__ctype_b_loc", "classes"),
            ("__ctype_tolower_loc", "tolower"),
            ("__ctype_toupper_loc", "toupper"),
        ];
        let (name, model) =
            tables.into_iter().find(|(name, _)| is_named(&call.node.callee, name))?;
        if self.unit.definition(name).is_some() {
            return None;
        }
        Some(self.integer(letter).and_then(|letter| {
            let id = self.instantiate(model, &[])?;
            self.call_function(id, vec![letter], table.span)
        }))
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
            _ if let Some(ty) = library::built_in_result(name, self.model) => ty,
            "malloc" | "calloc" | "realloc" | "aligned_alloc" | "alloca" | "memcpy" | "memmove"
            | "memset" | "memchr" | "mempcpy" => CType::Void.pointer(),
            "strcpy" | "strncpy" | "strcat" | "strncat" | "strdup" | "strchr" | "strrchr"
            | "strstr" | "stpcpy" | "stpncpy" | "strndup" | "strpbrk" | "index" | "rindex" => {
                CType::CHAR.pointer()
            }
            "strlen" | "strnlen" | "strspn" | "strcspn" | "fwrite" => CType::size_type(self.model),
            "sqrt" | "fabs" => CType::Double,
            "sqrtf" | "fabsf" => CType::Float,
            "labs" => integer(Rank::Long, true),
            "llabs" | "imaxabs" => integer(Rank::LongLong, true),
            _ => CType::INT,
        }
    }

    fn arguments(&self, values: Vec<Term>, signature: &Signature, span: Span) -> Result<Vec<Term>> {
        let (count, parameters) = (values.len(), signature.parameters.as_deref());
        if let Some(expected) = parameters.map(<[CType]>::len)
            && (count < expected || count > expected && !signature.is_variadic)
        {
            let cause =
                format!("the call has {count} arguments, and the function takes {expected}");
            return self.invalid(span, cause);
        }
        let argument = |(index, value): (usize, Term)| match (
            parameters.and_then(|types| types.get(index)),
            &value.ty,
        ) {
            (Some(ty), _) => self.assignable(value, ty),
            (None, CType::Void) => self.assignable(value, &CType::INT),
            (None, CType::Float) => Ok(value.converted(&CType::Double)),
            (None, _) => Ok(promoted(value)),
        };
        values.into_iter().enumerate().map(argument).collect()
    }
}
