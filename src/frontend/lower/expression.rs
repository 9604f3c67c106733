//! Expressions: their effects become steps, and what is left is a value without effects.

use super::{Lowerer, Place, Value};
use crate::frontend::flow::address::Base;
use crate::frontend::flow::operation::Operation;
use crate::frontend::flow::{Operand, StepId, build};
use crate::frontend::tree::{CType, DeclarationId, Term, TermKind, Update};
use crate::program::{BinaryOperator, Expression, Type, VariableId};

/// One level in this many goes through a temporary, so that no later stage recurses deeply.
const LEVELS_PER_EXPRESSION: usize = 128;

/// Operands that C may evaluate in any order. They are evaluated in the order in which they come.
pub struct Unordered {
    has_effects: bool,
    operands: Vec<Operand>,
}

impl Unordered {
    pub fn among<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Unordered {
        Unordered {
            has_effects: terms.into_iter().any(|term| term.has_effects),
            operands: Vec::new(),
        }
    }
}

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
            TermKind::Load(place) => {
                let place = self.place(place);
                self.read(&place, ty)
            }
            TermKind::Address(place) => Value::Address(self.address(place, false)),
            TermKind::Convert(inner) if *ty == CType::Void => {
                self.effect(inner);
                Value::Void
            }
            TermKind::Convert(inner) if ty.is_pointer() && inner.ty.is_integer() => {
                self.carried(inner)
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
                let offset = self.element_offset(element, count.number(Type::INT), None);
                Value::Address(address.address().moved(&if *direction < 0 {
                    offset.negated()
                } else {
                    offset
                }))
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
            TermKind::Call(call) => self.call(call, true),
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
            | TermKind::Literal(..) => Value::Address(self.address(term, true)),
        }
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
        let arms = [true, false].map(|holds| {
            let start = self.flow.begin(is_reached);
            let value = arm(self, holds);
            (start, self.flow.current, value)
        });
        self.flow.current = before;
        if arms.iter().all(|(start, end, _)| start == end)
            && let [(.., Value::Number(then)), (.., Value::Number(otherwise))] = arms
        {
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

    pub(super) fn operand(
        &mut self,
        group: &mut Unordered,
        lower: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let (start, is_reached) = (self.flow.current, self.flow.is_reached());
        let value = lower(self);
        if !group.has_effects {
            return value;
        }
        let value = self.settle(value);
        let (end, reads) = (self.flow.current, self.reads(&value));
        if start != end || !reads.is_empty() {
            group.operands.push(Operand { start, end, reads });
        }
        // After an operand that ends the run, the others are still needed to judge the order.
        if is_reached && !self.flow.is_reached() {
            self.flow.begin(true);
        }
        value
    }

    pub(super) fn finish(&mut self, group: Unordered) {
        if group.operands.len() > 1 && self.flow.is_reached_at(group.operands[0].start) {
            self.flow.unordered.push(group.operands);
        }
    }

    fn operands(&mut self, terms: [&Term; 2]) -> [Value; 2] {
        let mut group = Unordered::among(terms);
        let values = terms.map(|term| self.operand(&mut group, |this| this.value(term)));
        self.finish(group);
        values
    }

    fn reads(&self, value: &Value) -> Vec<VariableId> {
        let mut reads = Vec::new();
        let mut add = |number| build::for_each_read(number, &mut |variable| reads.push(variable));
        match value {
            Value::Void => {}
            Value::Number(number) => add(number),
            Value::Address(address) => {
                address.offset.summands.iter().for_each(|summand| add(&summand.index));
                if let Base::Pointer(pointer) = address.base {
                    reads.extend(self.memory[pointer].components);
                }
            }
        }
        reads
    }

    fn binary(&mut self, operator: BinaryOperator, left: &Term, right: &Term) -> Value {
        if let Some(holds) = self.compare_carried(operator, [left, right]) {
            return self.int(holds);
        }
        let result = match self.operands([left, right]) {
            [Value::Number(left), Value::Number(right)] => self.arithmetic(operator, left, right),
            [Value::Address(left), Value::Address(right)] => {
                self.compare_pointers(operator, left, right)
            }
            _ => return Value::Void,
        };
        if operator.is_comparison() { self.int(result) } else { Value::Number(result) }
    }

    fn distance(&mut self, left: &Term, right: &Term, ty: &CType) -> Value {
        let [to, from] = self.operands([left, right]).map(Value::address);
        let Some(size @ 1..) =
            left.ty.target().and_then(|element| element.size(self.options.data_model))
        else {
            return self.give_up("the difference of pointers to elements of no fixed size");
        };
        let result = self.temporary_number(self.number_type(ty));
        self.flow.operate(Operation::Distance(result, to, from, size));
        Value::Number(self.flow.value(result))
    }

    /// Evaluates both sides of an assignment. gcc starts a compound one at the right.
    fn sides(&mut self, target: &Term, value: &Term, is_compound: bool) -> (Place, Value) {
        if let TermKind::Variable(id) = target.kind {
            if modifies(value, id) {
                self.flow.give_up("a variable that is assigned twice with no order between");
            }
            let place = self.place(target);
            let value = if is_compound { self.value(value) } else { self.value_for(&place, value) };
            return (place, value);
        }
        let mut group = Unordered::among([target, value]);
        let early = is_compound.then(|| self.operand(&mut group, |this| this.value(value)));
        let address = self.operand(&mut group, |this| Value::Address(this.address(target, true)));
        let value = early.unwrap_or_else(|| self.operand(&mut group, |this| this.value(value)));
        self.finish(group);
        (Place::Memory(address.address()), value)
    }

    fn assignment(&mut self, target: &Term, value: &Term, is_used: bool) -> Value {
        let (place, value) = self.sides(target, value, false);
        self.assign(&place, &target.ty, value, is_used)
    }

    fn assign(&mut self, place: &Place, ty: &CType, mut value: Value, is_used: bool) -> Value {
        let is_in_memory = matches!(place, Place::Memory(_));
        if is_used && is_in_memory && ty.is_scalar() {
            value = self.copy(value, ty);
        }
        self.write(place, ty, value.clone());
        match (is_used, is_in_memory) {
            (false, _) => Value::Void,
            (true, false) => self.read(place, ty),
            (true, true) => value,
        }
    }

    fn compound_assignment(&mut self, update: &Update, is_used: bool) -> Value {
        let (place, operand) = self.sides(&update.target, &update.operand, true);
        let (ty, yields_old) = (&update.target.ty, is_used && update.is_postfix);
        let old = self.read(&place, ty);
        let kept = yields_old.then(|| self.copy(old.clone(), ty));
        self.update = [old, operand];
        let new = self.value(&update.result);
        let new = self.assign(&place, ty, new, is_used && !yields_old);
        kept.unwrap_or(new)
    }
}

/// Whether a term assigns to a variable with no sequence point before its value is used: `i++ + 1`.
fn modifies(term: &Term, variable: DeclarationId) -> bool {
    let is_target = |target: &Term| matches!(target.kind, TermKind::Variable(id) if id == variable);
    term.has_effects
        && match &term.kind {
            TermKind::Assign(target, value) => is_target(target) || modifies(value, variable),
            TermKind::Update(update) => {
                is_target(&update.target) || modifies(&update.operand, variable)
            }
            TermKind::Convert(inner)
            | TermKind::Unary(_, inner)
            | TermKind::Not(inner)
            | TermKind::Load(inner)
            | TermKind::Dereference(inner)
            | TermKind::Member(inner, _) => modifies(inner, variable),
            TermKind::Binary(_, left, right)
            | TermKind::Advance(left, right, _)
            | TermKind::Element(left, right) => {
                modifies(left, variable) || modifies(right, variable)
            }
            _ => false,
        }
}
