//! The types of operators, with C's promotions and conversions.

use lang_c::ast::{self, Expression};
use lang_c::span::Node;

use super::claims::mark_used;
use super::constant::evaluate;
use super::expression::{is_omitted, require};
use super::{Checker, Result};
use crate::frontend::source::{Mark, Problem};
use crate::frontend::tree::{CType, Duration, Integer, Length, Term, TermKind, Update};
use crate::program::{BinaryOperator, UnaryOperator};

impl Checker<'_> {
    pub(super) fn unary(&mut self, node: &Node<ast::UnaryOperatorExpression>) -> Result<Term> {
        use ast::UnaryOperator::*;
        let (operand, position) = (&*node.node.operand, self.position(node.span));
        let one = Term::new(TermKind::Integer(1), CType::INT, position);
        let arithmetic = |operator, operand: Term| {
            let ty = operand.ty.clone();
            Term::new(TermKind::Unary(operator, Box::new(operand)), ty, position)
        };
        let term = match node.node.operator.node {
            PreIncrement => self.update(BinaryOperator::Add, operand, one, false)?,
            PostIncrement => self.update(BinaryOperator::Add, operand, one, true)?,
            PreDecrement => self.update(BinaryOperator::Subtract, operand, one, false)?,
            PostDecrement => self.update(BinaryOperator::Subtract, operand, one, true)?,
            Address => self.address_of(operand)?,
            Indirection => self.value(operand)?.dereferenced()?,
            Plus => self.number(operand)?,
            Minus => {
                let operand = self.number(operand)?;
                let ty = operand.ty.clone();
                arithmetic(UnaryOperator::Negate, self.wrapping(operand)).converted(&ty)
            }
            Complement => arithmetic(UnaryOperator::Complement, promoted(self.integer(operand)?)),
            Negate => {
                Term::new(TermKind::Not(Box::new(self.scalar(operand)?)), CType::INT, position)
            }
        };
        Ok(Term { position, ..term })
    }

    fn number(&mut self, operand: &Node<Expression>) -> Result<Term> {
        require(self.value(operand)?, CType::is_arithmetic, "a number").map(promoted)
    }

    fn address_of(&mut self, operand: &Node<Expression>) -> Result<Term> {
        let place = self.term(operand)?;
        let is_bit_field =
            matches!(place.ty, CType::Integer(integer) if integer.is_narrowed(self.model));
        if is_bit_field || !(place.is_lvalue() || matches!(place.kind, TermKind::Function(_))) {
            return self.invalid(operand.span, "this has no address");
        }
        let ty = place.ty.clone();
        Ok(self.address(place, ty))
    }

    pub(super) fn binary(&mut self, node: &Node<ast::BinaryOperatorExpression>) -> Result<Term> {
        use ast::BinaryOperator as Written;
        let (left, right) = (&*node.node.lhs, &*node.node.rhs);
        let (operator, assigns) = match node.node.operator.node {
            Written::Index => return self.subscript(left, right),
            Written::Assign => return self.assignment(left, right),
            Written::LogicalAnd => return self.logical(TermKind::And, left, right),
            Written::LogicalOr => return self.logical(TermKind::Or, left, right),
            Written::Multiply => (BinaryOperator::Multiply, false),
            Written::Divide => (BinaryOperator::Divide, false),
            Written::Modulo => (BinaryOperator::Remainder, false),
            Written::Plus => (BinaryOperator::Add, false),
            Written::Minus => (BinaryOperator::Subtract, false),
            Written::ShiftLeft => (BinaryOperator::ShiftLeft, false),
            Written::ShiftRight => (BinaryOperator::ShiftRight, false),
            Written::Less => (BinaryOperator::Less, false),
            Written::Greater => (BinaryOperator::Greater, false),
            Written::LessOrEqual => (BinaryOperator::LessOrEqual, false),
            Written::GreaterOrEqual => (BinaryOperator::GreaterOrEqual, false),
            Written::Equals => (BinaryOperator::Equal, false),
            Written::NotEquals => (BinaryOperator::NotEqual, false),
            Written::BitwiseAnd => (BinaryOperator::And, false),
            Written::BitwiseXor => (BinaryOperator::Xor, false),
            Written::BitwiseOr => (BinaryOperator::Or, false),
            Written::AssignMultiply => (BinaryOperator::Multiply, true),
            Written::AssignDivide => (BinaryOperator::Divide, true),
            Written::AssignModulo => (BinaryOperator::Remainder, true),
            Written::AssignPlus => (BinaryOperator::Add, true),
            Written::AssignMinus => (BinaryOperator::Subtract, true),
            Written::AssignShiftLeft => (BinaryOperator::ShiftLeft, true),
            Written::AssignShiftRight => (BinaryOperator::ShiftRight, true),
            Written::AssignBitwiseAnd => (BinaryOperator::And, true),
            Written::AssignBitwiseXor => (BinaryOperator::Xor, true),
            Written::AssignBitwiseOr => (BinaryOperator::Or, true),
        };
        if assigns {
            let operand = self.value(right)?;
            return self.update(operator, left, operand, false);
        }
        let (left, right) = (self.value(left)?, self.value(right)?);
        self.operate(operator, left, right)
    }

    fn logical(
        &mut self,
        connective: fn(Box<Term>, Box<Term>) -> TermKind,
        left: &Node<Expression>,
        right: &Node<Expression>,
    ) -> Result<Term> {
        let kind = connective(Box::new(self.scalar(left)?), Box::new(self.scalar(right)?));
        Ok(Term::new(kind, CType::INT, self.position(left.span)))
    }

    fn subscript(&mut self, left: &Node<Expression>, right: &Node<Expression>) -> Result<Term> {
        if let Some(entry) = self.character_table(left, right) {
            return entry;
        }
        let base = self.term(left)?;
        if let CType::Array(element, _) = &base.ty {
            let (ty, position, qualifiers) = ((**element).clone(), base.position, base.qualifiers);
            let kind = TermKind::Element(Box::new(base), Box::new(promoted(self.integer(right)?)));
            return Ok(Term { qualifiers, ..Term::new(kind, ty, position) });
        }
        let (base, index) = (self.decayed(base)?, self.value(right)?);
        self.operate(BinaryOperator::Add, base, index)?.dereferenced()
    }

    fn modifiable(&mut self, expression: &Node<Expression>) -> Result<Term> {
        let target = self.term(expression)?;
        if !target.is_lvalue() || matches!(target.ty, CType::Array(..) | CType::Function(_)) {
            return self.invalid(expression.span, "this cannot be assigned to");
        }
        if target.qualifiers.is_const {
            return self.invalid(expression.span, "this is `const`, and cannot be assigned to");
        }
        if let TermKind::Variable(id) = target.kind {
            self.unit[id].is_assigned = true;
        }
        Ok(target)
    }

    fn assignment(&mut self, left: &Node<Expression>, right: &Node<Expression>) -> Result<Term> {
        let target = self.modifiable(left)?;
        if target.ty.is_long_double() {
            return self.assign_long_double(target, right);
        }
        let value = self.exact_constant(right).unwrap_or_else(|| self.value(right))?;
        let mut value = self.assignable(value, &target.ty)?;
        value.set_receiver(self.source.text[left.span.start..left.span.end].trim());
        if let TermKind::Variable(id) = target.kind {
            self.unit[id].carries_pointer |= self.unit.carries_pointer(&value, self.model);
        }
        Ok(target.assigned(value))
    }

    fn update(
        &mut self,
        operator: BinaryOperator,
        target: &Node<Expression>,
        operand: Term,
        is_postfix: bool,
    ) -> Result<Term> {
        let target = self.modifiable(target)?;
        let (ty, position) = (target.ty.clone(), target.position);
        let old = self.decayed(Term::new(TermKind::OldValue, ty.clone(), position))?;
        let mut other = Term::new(TermKind::Operand, operand.ty.clone(), operand.position);
        // gcc adds to an atomic integer with an instruction that wraps.
        if let Some(CType::Integer(common)) = common_type(&ty, &other.ty)
            && target.qualifiers.is_atomic
            && !ty.is_bool()
            && matches!(operator, BinaryOperator::Add | BinaryOperator::Subtract)
        {
            other = other.converted(&CType::Integer(Integer { signed: false, ..common }));
        }
        let result = self.assignable(self.operate(operator, old, other)?, &ty)?;
        let update = Update { target, operand, result, is_postfix };
        Ok(Term::new(TermKind::Update(Box::new(update)), ty, position))
    }

    fn operate(&self, operator: BinaryOperator, left: Term, right: Term) -> Result<Term> {
        use BinaryOperator::*;
        let position = left.position;
        let (left, right) = match (operator, common_type(&left.ty, &right.ty)) {
            (ShiftLeft | ShiftRight, Some(CType::Integer(_))) => (promoted(left), promoted(right)),
            (
                ShiftLeft | ShiftRight | Remainder | And | Or | Xor,
                Some(CType::Float | CType::Double),
            )
            | (_, None) => return self.operate_on_pointers(operator, left, right),
            (_, Some(ty)) => (left.converted(&ty), right.converted(&ty)),
        };
        let ty = if operator.is_comparison() { CType::INT } else { left.ty.clone() };
        if self.source.dialect().signed_arithmetic_wraps
            && matches!(operator, Add | Subtract | Multiply | ShiftLeft)
        {
            let left = self.wrapping(left);
            let right = if operator == ShiftLeft { right } else { self.wrapping(right) };
            let unsigned = left.ty.clone();
            let kind = TermKind::Binary(operator, Box::new(left), Box::new(right));
            return Ok(Term::new(kind, unsigned, position).converted(&ty));
        }
        Ok(Term::new(TermKind::Binary(operator, Box::new(left), Box::new(right)), ty, position))
    }

    /// Under `-fwrapv`, a signed operation is the unsigned one.
    fn wrapping(&self, operand: Term) -> Term {
        match operand.ty {
            CType::Integer(integer) if self.source.dialect().signed_arithmetic_wraps => {
                operand.converted(&CType::Integer(Integer { signed: false, ..integer }))
            }
            _ => operand,
        }
    }

    fn operate_on_pointers(
        &self,
        operator: BinaryOperator,
        left: Term,
        right: Term,
    ) -> Result<Term> {
        use BinaryOperator::{Add, Subtract};
        use CType::{Integer as Whole, Pointer};
        let position = left.position;
        let (kind, ty) = match (operator, left.ty.clone(), right.ty.clone()) {
            (Add, Whole(_), Pointer { .. }) => return self.operate_on_pointers(Add, right, left),
            (Add | Subtract, ty @ Pointer { .. }, Whole(_)) => {
                self.require_sized_target(&left)?;
                let direction = if operator == Add { 1 } else { -1 };
                (TermKind::Advance(Box::new(left), Box::new(promoted(right)), direction), ty)
            }
            (Subtract, Pointer { .. }, Pointer { .. }) => {
                self.require_sized_target(&left)?;
                let ty = Whole(Integer::pointer_sized(true, self.model));
                (TermKind::Distance(Box::new(left), Box::new(right)), ty)
            }
            (_, ty @ Pointer { .. }, Pointer { .. } | Whole(_))
            | (_, Whole(_), ty @ Pointer { .. })
                if operator.is_comparison() =>
            {
                let (left, right) = (left.converted(&ty), right.converted(&ty));
                (TermKind::Binary(operator, Box::new(left), Box::new(right)), CType::INT)
            }
            (_, left, right) => {
                let cause = format!("`{}` cannot take `{left}` and `{right}`", operator.symbol());
                return Err(Problem::invalid(position, cause));
            }
        };
        Ok(Term::new(kind, ty, position))
    }

    fn require_sized_target(&self, pointer: &Term) -> Result<()> {
        pointer.ty.target().into_iter().for_each(mark_used);
        match pointer.ty.target().filter(|target| target.size_factors(self.model).is_none()) {
            None => Ok(()),
            Some(target) => Err(Problem {
                position: pointer.position,
                cause: format!("arithmetic on a pointer to `{target}`"),
                is_unsupported: target.is_opaque(),
            }),
        }
    }

    fn is_implication(&self, node: &ast::ConditionalExpression) -> bool {
        self.source.marks.get(&node.then_expression.span.start) == Some(&Mark::Implication)
    }

    /// CBMC's `==>`. It was parsed as `?:`, but binds more tightly.
    fn implication(&mut self, premise: Term, conclusion: &Node<Expression>) -> Result<Term> {
        if let Expression::Conditional(inner) = &conclusion.node
            && !self.is_implication(&inner.node)
            && inner.span == conclusion.span
        {
            return self.unsupported(inner.span, "`?:` after `==>` without parentheses");
        }
        let position = premise.position;
        let fails = Term::new(TermKind::Not(Box::new(premise)), CType::INT, position);
        let kind = TermKind::Or(Box::new(fails), Box::new(self.scalar(conclusion)?));
        Ok(Term::new(kind, CType::INT, position))
    }

    pub(super) fn conditional(&mut self, node: &Node<ast::ConditionalExpression>) -> Result<Term> {
        let position = self.position(node.span);
        let mut condition = self.scalar(&node.node.condition)?;
        if self.is_implication(&node.node) {
            return self.implication(condition, &node.node.else_expression);
        }
        let then = if is_omitted(&node.node.then_expression)
            && evaluate(&condition).is_some()
            && !condition.has_effects
        {
            self.value(&node.node.condition)?
        } else if is_omitted(&node.node.then_expression) {
            let holder = self.new_object(condition.ty.clone(), Duration::Automatic, position);
            condition = self.variable(holder, position).assigned(condition);
            self.decayed(self.variable(holder, position))?
        } else {
            self.value(&node.node.then_expression)?
        };
        let otherwise = self.value(&node.node.else_expression)?;
        let Some(ty) = branch_type(&then, &otherwise) else {
            let cause = format!("`?:` cannot choose between `{}` and `{}`", then.ty, otherwise.ty);
            return self.invalid(node.span, cause);
        };
        let (then, otherwise) = (Box::new(then.converted(&ty)), Box::new(otherwise.converted(&ty)));
        Ok(Term::new(TermKind::Conditional(Box::new(condition), then, otherwise), ty, position))
    }
}

pub fn promoted(term: Term) -> Term {
    match term.ty {
        CType::Integer(integer) => term.converted(&CType::Integer(integer.promoted())),
        _ => term,
    }
}

/// The result of the usual arithmetic conversions.
pub fn common_type(left: &CType, right: &CType) -> Option<CType> {
    match (left, right) {
        _ if !left.is_arithmetic() || !right.is_arithmetic() => None,
        (CType::Integer(left), CType::Integer(right)) => Some(CType::Integer(left.common(*right))),
        (CType::Double, _) | (_, CType::Double) => Some(CType::Double),
        _ => Some(CType::Float),
    }
}

fn branch_type(then: &Term, otherwise: &Term) -> Option<CType> {
    let is_null = |term: &Term| term.ty.is_integer() || term.is_null_constant();
    match (&then.ty, &otherwise.ty) {
        (CType::Void, _) | (_, CType::Void) => Some(CType::Void),
        (ty @ CType::Pointer { .. }, _) if is_null(otherwise) => Some(ty.clone()),
        (_, ty @ CType::Pointer { .. }) if is_null(then) => Some(ty.clone()),
        (
            CType::Pointer { target: left, qualifiers: ours },
            CType::Pointer { target: right, qualifiers: theirs },
        ) => {
            let target = match **left {
                _ if !left.is_compatible(right) => CType::Void.into(),
                CType::Array(_, Length::Unknown) => right.clone(),
                _ => left.clone(),
            };
            Some(CType::Pointer { target, qualifiers: *ours | *theirs })
        }
        (left, right) => common_type(left, right).or_else(|| (left == right).then(|| left.clone())),
    }
}
