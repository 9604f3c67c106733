//! The assertions, assumptions, inputs and pointer predicates of verifiers.

use super::call::Invocation;
use super::contents::{Before, Supplier, contents};
use super::{Lowerer, Value};
use crate::frontend::flow::address::{Address, Linear};
use crate::frontend::flow::build;
use crate::frontend::flow::operation::{INSTANCE, Operation, Query};
use crate::frontend::tree::{BYTE, CType, Integer, Length, Term, TermKind};
use crate::frontend::{ErrorCalls, verifiers};
use crate::program::{BinaryOperator, End, Expression, Fill, Origin, Primitive, Type};

impl Lowerer<'_> {
    /// `None` if the function is not a verifier's, or the call does not fit what it means there.
    pub(super) fn call_verifier(&mut self, name: &str, invocation: &Invocation) -> Option<Value> {
        let (call, model) = (invocation.call, self.options.data_model);
        let types: Vec<&CType> = call.arguments.iter().map(|argument| &argument.ty).collect();
        let result = &call.signature.result;
        let has_result = result.is_arithmetic();
        let primitive = verifiers::primitive(name)?;
        use CType::{Integer as Whole, Pointer};
        use Primitive::*;
        Some(match (primitive, &types[..]) {
            (Assert, [condition, ..]) if condition.is_scalar() => self.assert(name, invocation),
            (Assume, [condition]) if condition.is_scalar() => {
                self.assume(invocation, |this| this.stop(End::Exit))
            }
            (Exit, _) => self.stop(End::Exit),
            (Nothing, _) => Value::Void,
            (Input, _) if verifiers::is_reserved(name) || types.is_empty() => {
                let named = verifiers::named_type(name, model).filter(|_| result.is_scalar());
                (*result != CType::Void).then_some(())?;
                self.input(name, named.as_ref().unwrap_or(result), invocation)
            }
            (Range, [Whole(_), Whole(_), ..]) | (Below, [Whole(_)]) if result.is_integer() => {
                self.input_in_range(name, invocation)
            }
            (FillBytes, [Pointer { .. }, Whole(_), ..]) => self.fill_bytes(name, invocation),
            (FillObject, [Pointer { .. }]) => self.fill_variable(invocation)?,
            (IsReadable | IsWritable, [Pointer { .. }] | [Pointer { .. }, Whole(_)])
                if has_result =>
            {
                let holds = self.is_accessible(invocation, primitive == IsWritable)?;
                self.convert(Value::Number(holds), &CType::BOOL, result)
            }
            (IsSameObject, [Pointer { .. }, Pointer { .. }]) if has_result => {
                let [left, right] =
                    [0, 1].map(|index| self.ask(Query::Identity, invocation, index));
                let holds = build::truth(build::binary(BinaryOperator::Equal, left, right));
                self.convert(Value::Number(build::convert(Type::BOOL, holds)), &CType::BOOL, result)
            }
            (IsAllocated | Object | Offset | Size, [Pointer { .. }]) if result.is_integer() => {
                let query = match primitive {
                    IsAllocated => Query::IsAllocated,
                    Object => Query::Identity,
                    Offset => Query::Offset,
                    _ => Query::Size,
                };
                let answer = build::convert(self.range(result), self.ask(query, invocation, 0));
                Value::Number(build::convert(self.number_type(result), answer))
            }
            _ => return None,
        })
    }

    fn assume(&mut self, invocation: &Invocation, fail: impl FnOnce(&mut Self) -> Value) -> Value {
        let holds = self.argument_as(invocation, 0, &CType::BOOL).number(Type::BOOL);
        let failure = self.flow.fork(holds);
        let success = std::mem::replace(&mut self.flow.current, failure);
        fail(self);
        self.flow.current = success;
        Value::Void
    }

    /// `__VERIFIER_assert` calls `reach_error` wherever it has a body. The others are as `assert`.
    fn assert(&mut self, name: &str, invocation: &Invocation) -> Value {
        if name == "assert" {
            self.assume_if_reached("`assert` has no body, and is taken to be that of <assert.h>.");
        }
        let is_error = match self.options.errors {
            ErrorCalls::All => true,
            ErrorCalls::ReachError => name == "__VERIFIER_assert",
            ErrorCalls::None | ErrorCalls::Probes => false,
        };
        self.assume(
            invocation,
            |this| if is_error { this.fail(invocation.call) } else { this.exit() },
        )
    }

    /// The result of a function without a body, as any value of `ty`.
    pub(super) fn input(&mut self, name: &str, ty: &CType, invocation: &Invocation) -> Value {
        let (call, origin) = (invocation.call, Origin::Call(name.into()));
        let label = &call.receiver.clone().unwrap_or_else(|| format!("{name}()"));
        let position = call.closing_parenthesis;
        if ty.is_scalar() {
            let value = self.any_scalar(ty, origin, label, position);
            return self.convert(value, ty, &call.signature.result);
        }
        let (value, contents) = self.any_record(ty, &Supplier { origin, label, position });
        let fill = contents.map(|contents| Fill { function: name.into(), name: None, contents });
        self.note_fill(fill);
        value
    }

    fn note_fill(&mut self, fill: Option<Fill>) {
        let fills = &mut self.flow.environment.fills;
        fills.extend(fill.filter(|fill| !fills.contains(fill)));
    }

    fn input_in_range(&mut self, name: &str, invocation: &Invocation) -> Value {
        let (call, ty) = (invocation.call, &invocation.call.signature.result);
        let has_start = call.arguments.len() > 1;
        let start = if has_start { self.argument_as(invocation, 0, ty) } else { Value::Void };
        let end = self.argument_as(invocation, has_start.into(), ty);
        let chosen = self.input(name, ty, invocation);
        let [start, end, chosen] = [start, end, chosen].map(|it| it.number(self.number_type(ty)));
        let is_inside = build::and(
            build::binary(BinaryOperator::LessOrEqual, start, chosen.clone()),
            build::binary(BinaryOperator::Less, chosen.clone(), end),
        );
        self.flow.require(is_inside, End::Exit);
        Value::Number(chosen)
    }

    /// The bytes are filled as the elements that the pointer points to, if they make up whole ones.
    fn fill_bytes(&mut self, function: &str, invocation: &Invocation) -> Value {
        let (call, model) = (invocation.call, self.options.data_model);
        let (to, bytes) =
            (invocation.arguments[0].clone().address(), self.size_argument(invocation, 1));
        let name = call.arguments.get(2).and_then(|name| self.text_of(name));
        let label = name.clone().unwrap_or_else(|| format!("{function}()"));
        let (origin, position) = (Origin::Call(function.into()), call.closing_parenthesis);
        let supplier = &Supplier { origin, label: &label, position };
        let Expression::Constant(_, bytes) = bytes else {
            let parts =
                contents(&CType::BYTE, Before::Known, model).map_or(Vec::new(), |it| it.parts);
            self.each_element(&CType::BYTE, bytes, &Linear::default(), &mut |this, _, offset| {
                this.supply_parts(&to.clone().moved(offset), &parts, supplier);
                true
            });
            return Value::Void;
        };
        let count = |element: &CType| {
            let size = element.size(model).filter(|&size| size > 0 && bytes * BYTE % size == 0)?;
            Some((element.clone(), bytes * BYTE / size))
        };
        let counted = self.element_type(&call.arguments[0]).and_then(|element| count(&element));
        // Past the first member of a struct come others, of other types.
        let is_member = matches!(&call.arguments[0].before_pointer_casts().kind,
            TermKind::Address(it) if matches!(it.kind, TermKind::Member(..)) && it.ty.size(model) < Some(bytes * BYTE));
        let ty = match counted.filter(|_| !is_member).unwrap_or((CType::BYTE, bytes)) {
            (element, 1) => element,
            (element, count) => CType::Array(element.into(), Length::Fixed(count)),
        };
        let contents = self.supply(&to, &ty, Before::Known, supplier);
        self.note_fill(contents.map(|contents| Fill { function: function.into(), name, contents }));
        Value::Void
    }

    /// `__CPROVER_havoc_object`. `None` unless the argument is `&variable`, since only then is the type
    /// of the whole object known.
    fn fill_variable(&mut self, invocation: &Invocation) -> Option<Value> {
        let pointer = invocation.call.arguments[0].before_pointer_casts();
        let TermKind::Address(whole) = &pointer.kind else { return None };
        let TermKind::Variable(id) = whole.kind else { return None };
        let (label, position) = (&self.unit[id].name, invocation.call.closing_parenthesis);
        let supplier = Supplier { origin: Origin::Device, label, position };
        let to = invocation.arguments[0].clone().address();
        self.supply(&to, &self.unit[id].ty, Before::Known, &supplier);
        Some(Value::Void)
    }

    /// Without a size, the call asks about one element.
    fn is_accessible(&mut self, invocation: &Invocation, is_store: bool) -> Option<Expression> {
        let bytes = match &invocation.call.arguments[..] {
            [pointer] => {
                let size =
                    pointer.before_pointer_casts().ty.target()?.size(self.options.data_model)?;
                build::constant(INSTANCE, size / BYTE)
            }
            _ => build::convert(INSTANCE, self.size_argument(invocation, 1)),
        };
        let room = self.ask(Query::Room { is_store }, invocation, 0);
        let fits = build::binary(BinaryOperator::LessOrEqual, bytes, room);
        Some(build::convert(Type::BOOL, build::truth(fits)))
    }

    fn ask(&mut self, query: Query, invocation: &Invocation, index: usize) -> Expression {
        let address: Address = invocation.arguments[index].clone().address();
        let answer = self.temporary_number(INSTANCE);
        self.flow.operate(Operation::Ask(answer, query, address));
        self.flow.value(answer)
    }

    fn text_of(&self, literal: &Term) -> Option<String> {
        let byte = |(_, unit): &(_, std::rc::Rc<Term>)| match (&unit.kind, &unit.ty) {
            (TermKind::Integer(value), CType::Integer(Integer { width: 8, .. })) => {
                Some(*value as u8)
            }
            _ => None,
        };
        String::from_utf8(self.unit.string(literal)?.iter().map(byte).collect::<Option<_>>()?).ok()
    }
}
