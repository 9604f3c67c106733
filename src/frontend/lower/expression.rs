//! Expressions: their effects become steps, and what is left is a value without effects.

use std::ops::Range;

use super::place::Purpose;
use super::{Lowerer, Value};
use crate::frontend::Shape;
use crate::frontend::flow::operation::Operation;
use crate::frontend::flow::{StepId, build};
use crate::frontend::tree::{Bits, CType, Term, TermKind};
use crate::program::{BinaryOperator, Expression, Type};

/// One level in this many goes through a temporary, so that no later stage recurses deeply.
const LEVELS_PER_EXPRESSION: usize = 128;

impl Lowerer<'_> {
    pub(super) fn value(&mut self, term: &Term) -> Value {
        self.depth += 1;
        let value = self.evaluate(term);
        self.depth -= 1;
        match value {
            Value::Number(number) if self.depth.is_multiple_of(LEVELS_PER_EXPRESSION) => {
                Value::Number(self.snapshot(number))
            }
            _ => value,
        }
    }

    pub(super) fn number(&mut self, term: &Term) -> Expression {
        self.value(term).number(self.number_type(&term.ty))
    }

    fn evaluate(&mut self, term: &Term) -> Value {
        let ty = &term.ty;
        match &term.kind {
            TermKind::Integer(value) => {
                Value::Number(Expression::Constant(self.number_type(ty), *value))
            }
            TermKind::Floating(bits, fraction) => self.floating(ty, *bits, *fraction),
            TermKind::Load(lvalue) if let Some(constant) = self.model_constant(lvalue) => constant,
            TermKind::Load(lvalue) => {
                let place = self.place(lvalue);
                let value = self.read_lvalue(lvalue, &place);
                self.remark_read(lvalue, &value);
                value
            }
            TermKind::Address(place) => Value::Address(self.address(place, Purpose::Pointer)),
            TermKind::Convert(inner) if *ty == CType::Void => {
                self.effect(inner);
                Value::Void
            }
            TermKind::Convert(inner) if ty.is_pointer() && inner.ty.is_integer() => {
                self.carried(inner)
            }
            TermKind::Convert(inner) if ty.is_pointer() && inner.ty.is_pointer() => {
                self.cast_pointer(inner, ty)
            }
            TermKind::Convert(inner) => {
                let value = self.value(inner);
                self.convert(value, &inner.ty, ty)
            }
            TermKind::Unary(operator, inner) => {
                Value::Number(build::unary(*operator, self.number(inner)))
            }
            TermKind::Not(inner) => {
                let holds = build::not(self.condition(inner));
                self.int(holds)
            }
            TermKind::Binary(operator, left, right) => self.binary(*operator, left, right),
            TermKind::Advance(pointer, index, direction) => {
                let [address, count] = self.operands([pointer, index]);
                let element = ty.target().unwrap_or(&CType::Void);
                let count = count.number(Type::INT);
                Value::Address(self.advance(address.address(), element, count, *direction))
            }
            TermKind::Distance(left, right) => self.distance(left, right, ty),
            TermKind::And(left, right) => self.logical(left, [Some(right), None]),
            TermKind::Or(left, right) => self.logical(left, [None, Some(right)]),
            TermKind::Conditional(condition, then, otherwise) => {
                let condition = self.condition(condition);
                self.choose(condition, ty, |this, holds| {
                    this.value(if holds { then } else { otherwise })
                })
            }
            TermKind::Comma(first, second) => {
                self.effect(first);
                self.value(second)
            }
            TermKind::Assign(target, value) => self.assignment(target, value, true),
            TermKind::Update(update) => self.compound_assignment(update, true),
            TermKind::OldValue => self.update[0].clone(),
            TermKind::Operand => self.update[1].clone(),
            TermKind::Call(call) => {
                let value = self.call(call, true);
                self.remark_read(term, &value);
                value
            }
            TermKind::Statements(block, statements, value) => {
                self.statement_expression(*block, statements, value.as_deref())
            }
            TermKind::Unsupported(construct) => {
                self.locate(term.position);
                self.give_up(construct)
            }
            TermKind::Variable(_)
            | TermKind::Function(_)
            | TermKind::Dereference(_)
            | TermKind::Member(..)
            | TermKind::Element(..)
            | TermKind::Literal(..) => Value::Address(self.address(term, Purpose::Read)),
        }
    }

    /// A pointer into a member array stays in that array, unless a cast shows that the program means
    /// the struct: C lets a pointer to a first member stand for one to the whole.
    fn cast_pointer(&mut self, pointer: &Term, ty: &CType) -> Value {
        let Value::Address(mut address) = self.value(pointer) else { return Value::Void };
        let is_to_struct = ty.target().is_some_and(|target| target.record().is_some());
        let is_to_bytes =
            ty.target().is_some_and(|target| [CType::CHAR, CType::BYTE].contains(target));
        let is_first_array = matches!(pointer.ty.target(), Some(CType::Array(..)))
            && matches!(&pointer.kind, TermKind::Address(place) if matches!(place.kind, TermKind::Member(_, 0)));
        let has_left = |array: &Range<Bits>| address.offset.constant < array.start;
        if is_first_array && (is_to_bytes || is_to_struct) && self.options.shape == Shape::Current
            || is_to_struct && address.window.as_ref().is_some_and(has_left)
        {
            address.window = None;
        }
        address.is_recast |= is_to_struct;
        Value::Address(address)
    }

    /// Evaluates a term whose value is not used.
    pub(super) fn effect(&mut self, term: &Term) {
        let value = match &term.kind {
            TermKind::Assign(target, value) => self.assignment(target, value, false),
            TermKind::Update(update) => self.compound_assignment(update, false),
            TermKind::Call(call) => self.call(call, false),
            TermKind::Comma(first, second) => {
                self.effect(first);
                return self.effect(second);
            }
            TermKind::Conditional(condition, then, otherwise) => {
                return self.either(condition, |this, holds| {
                    this.effect(if holds { then } else { otherwise })
                });
            }
            // Only a copy reads a struct.
            TermKind::Load(_)
                if term.ty.record().is_some() && self.options.checked.mention_memory_errors() =>
            {
                let value = self.value(term);
                self.copy(value, &term.ty)
            }
            _ => self.value(term),
        };
        self.discard(value);
    }

    /// A value that is not used may still overflow.
    pub(super) fn discard(&mut self, value: Value) {
        self.settle(value);
    }

    /// Evaluates now whatever in a value has a hazard.
    pub(super) fn settle(&mut self, value: Value) -> Value {
        match value {
            Value::Number(number) => Value::Number(self.settle_number(number)),
            _ => value,
        }
    }

    pub(super) fn settle_number(&mut self, number: Expression) -> Expression {
        if build::has_hazard(&number) { self.snapshot(number) } else { number }
    }

    /// The value that an expression has now, whatever is assigned later.
    pub(super) fn snapshot(&mut self, number: Expression) -> Expression {
        if let Expression::Constant(..) = number {
            return number;
        }
        let temporary = self.temporary_number(number.ty());
        self.flow.assign(temporary, number);
        self.flow.value(temporary)
    }

    /// As [`Self::snapshot`], for a value of any type.
    pub(super) fn copy(&mut self, value: Value, ty: &CType) -> Value {
        let place = self.temporary(ty);
        self.write(&place, ty, value);
        self.read(&place, ty)
    }

    /// The `int` that a truth value is.
    fn int(&self, truth: Expression) -> Value {
        Value::Number(build::convert(self.number_type(&CType::INT), truth))
    }

    pub(super) fn condition(&mut self, term: &Term) -> Expression {
        let value = self.value(term);
        build::condition(self.test(value))
    }

    /// Goes to one of two steps, as the term is true or false.
    pub(super) fn branch(&mut self, term: &Term, then: StepId, otherwise: StepId) {
        match &term.kind {
            TermKind::Not(inner) => self.branch(inner, otherwise, then),
            TermKind::And(left, right) | TermKind::Or(left, right) => {
                let undecided = self.flow.fresh();
                let is_and = matches!(term.kind, TermKind::And(..));
                let [holds, fails] =
                    if is_and { [undecided, otherwise] } else { [then, undecided] };
                self.branch(left, holds, fails);
                self.flow.current = undecided;
                self.branch(right, then, otherwise);
            }
            _ => {
                let condition = self.condition(term);
                self.flow.branch(condition, then, otherwise);
            }
        }
    }

    /// Lowers an arm for when the term is true and one for when it is false, and joins them.
    pub(super) fn either(&mut self, condition: &Term, mut arm: impl FnMut(&mut Self, bool)) {
        let [then, otherwise, end] = [(); 3].map(|()| self.flow.fresh());
        self.branch(condition, then, otherwise);
        for (start, holds) in [(then, true), (otherwise, false)] {
            self.flow.current = start;
            arm(self, holds);
            self.flow.join(end);
        }
    }

    /// `rest` is what decides the result if the first operand is true, and if it is false.
    fn logical(&mut self, first: &Term, rest: [Option<&Term>; 2]) -> Value {
        let condition = self.condition(first);
        let truth = self.choose(condition, &CType::BOOL, |this, holds| {
            Value::Number(match rest[usize::from(!holds)] {
                Some(second) => build::truth(this.condition(second)),
                None => build::boolean(holds),
            })
        });
        self.int(truth.number(Type::INT))
    }

    /// `?:`, which stays an expression if neither arm needs a step.
    fn choose(
        &mut self,
        condition: Expression,
        ty: &CType,
        mut arm: impl FnMut(&mut Self, bool) -> Value,
    ) -> Value {
        if let Expression::Constant(_, constant) = condition {
            return arm(self, constant != 0);
        }
        let (before, is_reached) = (self.flow.current, self.flow.is_reached());
        let mut remarks = [0..0, 0..0];
        let arms = [true, false].map(|holds| {
            let first = self.flow.remarks.list.len();
            let start = self.flow.begin(is_reached);
            let value = arm(self, holds);
            remarks[usize::from(holds)] = first..self.flow.remarks.list.len();
            (start, self.flow.current, value)
        });
        self.flow.current = before;
        if arms.iter().all(|(start, end, _)| start == end)
            && let [(.., Value::Number(then)), (.., Value::Number(otherwise))] = arms
        {
            for (remarks, holds) in remarks.into_iter().zip([false, true]) {
                self.guard_remarks(remarks, &condition, holds);
            }
            return Value::Number(build::conditional(condition, then, otherwise));
        }
        let (result, after) = (self.temporary(ty), self.flow.fresh());
        self.flow.branch(condition, arms[0].0, arms[1].0);
        for (_, end, value) in arms {
            self.flow.current = end;
            self.write(&result, ty, value);
            self.flow.join(after);
        }
        self.read(&result, ty)
    }

    fn binary(&mut self, operator: BinaryOperator, left: &Term, right: &Term) -> Value {
        if let Some(holds) = self.compare_carried(operator, [left, right]) {
            return self.int(holds);
        }
        let result = match self.operands([left, right]) {
            [Value::Number(first), Value::Number(second)] => {
                self.arithmetic(operator, &left.ty, first, second)
            }
            [Value::Address(left), Value::Address(right)] => {
                self.compare_pointers(operator, left, right)
            }
            _ => return Value::Void,
        };
        if operator.is_comparison() { self.int(result) } else { Value::Number(result) }
    }

    fn distance(&mut self, left: &Term, right: &Term, ty: &CType) -> Value {
        let [to, from] = self.operands([left, right]).map(Value::address);
        let Some((size @ 1.., lengths)) =
            left.ty.target().and_then(|element| element.size_factors(self.options.data_model))
        else {
            return self.give_up("the difference of pointers to elements of no size");
        };
        let result = self.temporary_number(self.number_type(ty));
        self.flow.operate(Operation::Distance(result, to, from, size));
        Value::Number(lengths.into_iter().fold(self.flow.value(result), |count, holder| {
            let length = build::convert(count.ty(), self.length(holder));
            build::binary(BinaryOperator::Divide, count, length)
        }))
    }
}
