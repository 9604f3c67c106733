//! Names, members, casts and the other expressions that are not operators or calls.

use lang_c::ast::{self, Expression, MemberOperator};
use lang_c::span::{Node, Span};

use super::claims::mark_used;
use super::constant::{constant_address, evaluate};
use super::record::member_path;
use super::{Checker, Qualified, Result, Symbol};
use crate::frontend::source::{ASSEMBLY, LABEL_ADDRESS, Mark, OMITTED_OPERAND, Problem};
use crate::frontend::tree::{
    Bits, CType, DeclarationId, Duration, Initializer, Integer, Qualifiers, Term, TermKind,
};
use crate::frontend::verifiers;

pub fn is_omitted(expression: &Node<Expression>) -> bool {
    is_named(expression, OMITTED_OPERAND)
}

pub fn is_named(expression: &Node<Expression>, wanted: &str) -> bool {
    matches!(&expression.node, Expression::Identifier(name) if name.node.name == wanted)
}

impl Checker<'_> {
    /// An expression as it stands: an lvalue is not read, and an array does not decay.
    pub(super) fn term(&mut self, expression: &Node<Expression>) -> Result<Term> {
        let term = self.term_by_kind(expression).inspect(|term| mark_used(&term.ty));
        term.map_err(|problem| {
            self.take_attributes(expression.span.start..expression.span.end);
            self.source.excuse(problem)
        })
    }

    fn term_by_kind(&mut self, expression: &Node<Expression>) -> Result<Term> {
        let (span, position) = (expression.span, self.position(expression.span));
        match &expression.node {
            Expression::Identifier(name) => self.identifier(name),
            Expression::Constant(_)
                if let Some(Mark::Unreadable(what)) = self.mark_within(span) =>
            {
                self.unsupported(span, what)
            }
            Expression::Constant(constant) => self.constant(constant),
            Expression::StringLiteral(pieces) => {
                let (character, units) = self.string_units(pieces);
                Ok(self.string(character, units, position))
            }
            Expression::Member(member) if is_named(&member.node.expression, LABEL_ADDRESS) => {
                self.label_address(&member.node.identifier)
            }
            Expression::Member(member) => self.member(member),
            Expression::Call(call) => self.call(call),
            Expression::UnaryOperator(unary) => self.unary(unary),
            Expression::BinaryOperator(binary) => self.binary(binary),
            Expression::Conditional(conditional) => self.conditional(conditional),
            Expression::Comma(items) => self.comma(items),
            Expression::Cast(cast) => self.with_lengths(|this| this.cast(cast)),
            Expression::SizeOfTy(_) | Expression::SizeOfVal(_)
                if let Some(&Mark::Alignment { is_gnu }) = self.mark_within(span) =>
            {
                self.with_lengths(|this| this.alignment_of(expression, is_gnu))
            }
            Expression::SizeOfTy(operand) => self.with_lengths(|this| {
                let ty = this.type_name(&operand.node.0)?.ty;
                this.size_of(&ty, span)
            }),
            Expression::SizeOfVal(operand) => self.size_of_value(&operand.node.0),
            Expression::AlignOf(_) => self.unsupported(span, "this `_Alignof`"),
            Expression::OffsetOf(operand) => self.offset_of(operand),
            Expression::CompoundLiteral(literal) => self.compound_literal(literal),
            Expression::GenericSelection(selection) => self.generic_selection(selection),
            Expression::Statement(block) => self.statement_expression(block),
            Expression::VaArg(node) => self.next_argument(node),
        }
    }

    /// The mark of an expression's first token, after any parentheses around it.
    fn mark_within(&self, Span { start, end }: Span) -> Option<&Mark> {
        let inner = self.source.text[start..end].trim_start_matches(['(', ' ']);
        self.source.marks.get(&(end - inner.len()))
    }

    pub(super) fn value(&mut self, expression: &Node<Expression>) -> Result<Term> {
        let term = self.term(expression)?;
        self.decayed(term)
    }

    pub(super) fn integer(&mut self, expression: &Node<Expression>) -> Result<Term> {
        require(self.value(expression)?, CType::is_integer, "an integer")
    }

    pub(super) fn scalar(&mut self, expression: &Node<Expression>) -> Result<Term> {
        require(self.value(expression)?, CType::is_scalar, "a number or a pointer")
    }

    /// Reads an lvalue, and turns an array or a function into a pointer.
    pub(super) fn decayed(&mut self, term: Term) -> Result<Term> {
        let (ty, position) = (term.ty.clone(), term.position);
        match ty {
            CType::Array(element, _) => Ok(self.address(term, (*element).clone())),
            CType::Function(_) => Ok(self.address(term, ty)),
            _ if ty.has_no_values() => Err(Problem::unsupported(position, format!("`{ty}`"))),
            _ if ty.size(self.model).is_none() => {
                Err(Problem::invalid(position, format!("a value of the incomplete type `{ty}`")))
            }
            _ if term.is_lvalue()
                || matches!(term.kind, TermKind::Member(..) | TermKind::Element(..)) =>
            {
                Ok(Term::new(TermKind::Load(Box::new(term)), ty, position))
            }
            _ => Ok(term),
        }
    }

    pub(super) fn address(&mut self, place: Term, target: CType) -> Term {
        let mut whole = &place;
        while let TermKind::Member(outer, _) | TermKind::Element(outer, _) = &whole.kind {
            whole = outer;
        }
        match whole.kind {
            TermKind::Variable(id) | TermKind::Literal(id, _) => self.unit[id].is_addressed = true,
            TermKind::Function(id) => self.unit[id].is_addressed = true,
            _ => {}
        }
        let ty = CType::Pointer { target: target.into(), qualifiers: place.qualifiers };
        let position = place.position;
        Term::new(TermKind::Address(Box::new(place)), ty, position)
    }

    fn identifier(&mut self, name: &Node<ast::Identifier>) -> Result<Term> {
        let (position, text) = (self.position(name.span), name.node.name.as_str());
        match (self.lookup(text).cloned(), &self.function) {
            (Some(Symbol::Variable(id)), _) => {
                self.unit[id].is_used = true;
                Ok(self.variable(id, position))
            }
            (Some(Symbol::Function(id)), _) => {
                self.unit[id].is_used = true;
                let ty = CType::Function(self.unit[id].signature.clone());
                Ok(Term::new(TermKind::Function(id), ty, position))
            }
            (Some(Symbol::Enumerator(value, ty)), _) => {
                Ok(Term::new(TermKind::Integer(value), ty, position))
            }
            (None, Some(function))
                if ["__func__", "__FUNCTION__", "__PRETTY_FUNCTION__"].contains(&text) =>
            {
                let units = self.unit[function.id].name.bytes().map(Into::into).collect();
                let qualifiers = Qualifiers { is_const: true, ..Qualifiers::default() };
                Ok(Term { qualifiers, ..self.string(self.plain_char(), units, position) })
            }
            _ if text == ASSEMBLY => self.unsupported(name.span, "inline assembly"),
            _ if verifiers::is_reserved(text) => self.unsupported(name.span, format!("`{text}`")),
            _ => self.invalid(name.span, format!("`{text}` is not declared")),
        }
    }

    fn member(&mut self, node: &Node<ast::MemberExpression>) -> Result<Term> {
        let whole = match node.node.operator.node {
            MemberOperator::Direct => self.term(&node.node.expression)?,
            MemberOperator::Indirect => self.value(&node.node.expression)?.dereferenced()?,
        };
        mark_used(&whole.ty);
        let (member, offset) = self.find_member(&whole.ty, &node.node.identifier)?;
        let (qualifiers, position) =
            (whole.qualifiers.standard() | member.qualifiers, self.position(node.span));
        Ok(Term {
            qualifiers,
            ..Term::new(TermKind::Member(Box::new(whole), offset), member.ty, position)
        })
    }

    pub(super) fn find_member(
        &self,
        whole: &CType,
        name: &Node<ast::Identifier>,
    ) -> Result<(Qualified, Bits)> {
        if whole.is_opaque() {
            return self.unsupported(name.span, format!("the layout of `{whole}`"));
        }
        let found = member_path(whole, &name.node.name).and_then(|path| {
            path.into_iter().try_fold(
                (whole, Qualifiers::default(), 0),
                |(ty, outer, offset), index| {
                    let member = &ty.layout()?.members[index];
                    Some((&member.ty, outer.standard() | member.qualifiers, offset + member.offset))
                },
            )
        });
        match found {
            Some((ty, qualifiers, offset)) => {
                Ok((Qualified { ty: ty.clone(), qualifiers }, offset))
            }
            None => {
                self.invalid(name.span, format!("`{whole}` has no member `{}`", name.node.name))
            }
        }
    }

    fn comma(&mut self, items: &[Node<Expression>]) -> Result<Term> {
        if let [only] = items {
            return self.value(only);
        }
        // A balanced tree keeps the recursion shallow, however long the list.
        let (first, second) = items.split_at(items.len() / 2);
        Ok(self.comma(first)?.followed_by(self.comma(second)?))
    }

    /// Evaluates the lengths of the variable-length arrays that a term names, then the term. A size
    /// or an alignment that does not depend on them evaluates none.
    fn with_lengths(&mut self, check: impl FnOnce(&mut Self) -> Result<Term>) -> Result<Term> {
        let outer = std::mem::take(&mut self.pending_lengths);
        let term = check(self);
        let lengths = std::mem::replace(&mut self.pending_lengths, outer);
        Ok(match term? {
            constant @ Term { kind: TermKind::Integer(_), .. } => constant,
            term => lengths.into_iter().rev().fold(term, |term, length| length.followed_by(term)),
        })
    }

    fn cast(&mut self, node: &Node<ast::CastExpression>) -> Result<Term> {
        let ty = self.type_name(&node.node.type_name)?.ty;
        if let Some(constant) = self.narrowed_constant(&node.node.expression, &ty) {
            return constant;
        }
        let (operand, position) = (self.value(&node.node.expression)?, self.position(node.span));
        if let CType::Integer(integer) = ty
            && operand.ty.is_pointer()
            && !ty.is_bool()
            && let Some(address) = constant_address(&operand, self.model)
        {
            let address = Integer::pointer_sized(true, self.model).machine().wrap(address);
            return Ok(Term::new(TermKind::Integer(integer.machine().wrap(address)), ty, position));
        }
        let converted = match &ty {
            CType::Void => operand.converted(&ty),
            CType::Record(record) if record.is_union && operand.ty != ty => {
                return self.union_holding(operand, ty, node.span);
            }
            _ => self.assignable(operand, &ty)?,
        };
        Ok(Term { position, ..converted })
    }

    /// GNU's cast to a union, which is as a compound literal.
    fn union_holding(&mut self, value: Term, ty: CType, span: Span) -> Result<Term> {
        let members = ty.layout().map_or(&[][..], |layout| &layout.members);
        if !members.iter().any(|member| member.ty.is_compatible(&value.ty)) {
            return self.unsupported(span, "this cast to a union");
        }
        let id = self.new_object(ty, Duration::Automatic, self.position(span));
        let literal = self.literal_object(id, vec![(0, value.into())], span)?;
        self.decayed(literal)
    }

    /// Converts as an assignment does. Like gcc, it lets integers and pointers mix.
    pub(super) fn assignable(&self, mut term: Term, ty: &CType) -> Result<Term> {
        let is_address = |ty: &CType| ty.is_integer() || ty.is_pointer();
        if let (TermKind::Call(call), Some(target)) = (&mut term.kind, ty.target()) {
            call.intended_target = Some(target.clone());
        }
        ty.target().into_iter().for_each(|target| self.note_conversion(&term, target));
        if ty.has_no_values() {
            Err(Problem::unsupported(term.position, format!("`{ty}`")))
        } else if term.ty.is_arithmetic() && ty.is_arithmetic()
            || is_address(&term.ty) && is_address(ty)
            || term.ty == *ty && *ty != CType::Void
        {
            Ok(term.converted(ty))
        } else {
            Err(Problem::invalid(term.position, format!("cannot convert `{}` to `{ty}`", term.ty)))
        }
    }

    fn compound_literal(&mut self, node: &Node<ast::CompoundLiteral>) -> Result<Term> {
        let (lengths, position) = (self.pending_lengths.len(), self.position(node.span));
        let ty = self.type_name(&node.node.type_name)?;
        if self.pending_lengths.drain(lengths..).count() > 0 {
            return self.unsupported(node.span, "a compound literal of a variable type");
        }
        let id = self.new_object(ty, Duration::Automatic, position);
        let initializer = self.initialize_from_list(id, &node.node.initializer_list, node.span)?;
        self.literal_object(id, initializer, node.span)
    }

    fn literal_object(
        &mut self,
        id: DeclarationId,
        initializer: Initializer,
        span: Span,
    ) -> Result<Term> {
        let position = self.position(span);
        let is_constant = || initializer.iter().all(|(_, value)| self.is_static_constant(value));
        if self.function.is_none() || self.is_in_static_initializer && is_constant() {
            self.make_static(id, initializer, span)?;
            return Ok(self.variable(id, position));
        }
        self.add_to_block(id);
        let Term { ty, qualifiers, .. } = self.variable(id, position);
        Ok(Term { qualifiers, ..Term::new(TermKind::Literal(id, initializer), ty, position) })
    }
}

pub fn require(term: Term, is_fit: fn(&CType) -> bool, wanted: &str) -> Result<Term> {
    if is_fit(&term.ty) {
        return Ok(term);
    }
    Err(Problem::invalid(term.position, format!("expected {wanted}, found `{}`", term.ty)))
}

impl Term {
    pub(super) fn dereferenced(self) -> Result<Term> {
        let pointer = require(self, CType::is_pointer, "a pointer")?;
        let (ty, qualifiers) = match &pointer.ty {
            CType::Pointer { target, qualifiers } => ((**target).clone(), *qualifiers),
            _ => (CType::Void, Qualifiers::default()),
        };
        let position = pointer.position;
        Ok(Term { qualifiers, ..Term::new(TermKind::Dereference(Box::new(pointer)), ty, position) })
    }

    /// Whether it is a constant zero, as an integer or cast to `void *`.
    pub(super) fn is_null_constant(&self) -> bool {
        match &self.kind {
            TermKind::Convert(inner) if self.ty == CType::Void.pointer() => {
                inner.ty.is_integer() && inner.is_null_constant()
            }
            _ => self.ty.is_integer() && evaluate(self) == Some(0),
        }
    }

    pub(super) fn followed_by(self, next: Term) -> Term {
        let (ty, position) = (next.ty.clone(), self.position);
        Term::new(TermKind::Comma(Box::new(self), Box::new(next)), ty, position)
    }

    pub(super) fn assigned(self, value: Term) -> Term {
        let (ty, position) = (self.ty.clone(), self.position);
        Term::new(TermKind::Assign(Box::new(self), Box::new(value)), ty, position)
    }

    /// Tells a call, if this is one, which lvalue receives its result.
    pub(super) fn set_receiver(&mut self, receiver: &str) {
        match &mut self.kind {
            TermKind::Convert(inner) => inner.set_receiver(receiver),
            TermKind::Call(call) => call.receiver = Some(receiver.into()),
            _ => {}
        }
    }
}
