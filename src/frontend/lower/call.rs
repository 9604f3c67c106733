//! Calls: arguments, inlining, and dispatch over the functions that a pointer may point to.

use super::external::is_absent;
use super::operands::Unordered;
use super::{Frame, Lowerer, Place, Value, is_error};
use crate::frontend::flow::address::{Address, Base};
use crate::frontend::flow::operation::{Operation, PointerId};
use crate::frontend::flow::{Context, Identity, ProcedureId, StepId, build};
use crate::frontend::limits;
use crate::frontend::tree::{
    BlockId, Body, CType, Call, DeclarationId, FunctionId, Signature, Term, TermKind, Unit,
};
use crate::program::{Arithmetic, BinaryOperator, End, Hazard, Origin};

/// A call whose arguments have been evaluated.
#[derive(Clone)]
pub struct Invocation<'c> {
    pub call: &'c Call,
    pub arguments: Vec<Value>,
    pub is_used: bool,
}

/// The functions that a pointer of this type can be used to call.
pub fn candidates(unit: &Unit, signature: &Signature) -> impl Iterator<Item = FunctionId> {
    unit.function_ids()
        .filter(|&id| unit[id].is_addressed && unit[id].signature.resembles(signature))
}

impl<'a> Lowerer<'a> {
    pub(super) fn call(&mut self, call: &Call, is_used: bool) -> Value {
        if !self.flow.is_reached() || self.flow.is_past_limit() {
            return self.give_up("a program past the limit on steps");
        }
        let direct = if let TermKind::Function(id) = call.callee.kind { Some(id) } else { None };
        let ignores_strings = direct.is_some_and(|id| self.ignores_strings(id));
        let mut group = Unordered::among(call.arguments.iter().chain([&call.callee]));
        let callee =
            direct.is_none().then(|| self.operand(&mut group, |this| this.value(&call.callee)));
        // gcc on x86 evaluates the last argument first.
        let evaluate = |term: &Term| match ignores_strings && self.unit.string(term).is_some() {
            true => Value::Void,
            false => self.operand(&mut group, |this| this.argument(term)),
        };
        let mut arguments: Vec<Value> = call.arguments.iter().rev().map(evaluate).collect();
        arguments.reverse();
        self.finish(group);
        let invocation = Invocation { call, arguments, is_used };
        let start = self.flow.current;
        let value = match direct {
            Some(id) => self.invoke(id, invocation),
            None => self.dispatch(callee.map_or(Address::NULL, Value::address), &invocation),
        };
        self.latest_call = Some([start, self.flow.current]);
        value
    }

    /// A struct is copied at once, so that other arguments' effects on it count as a conflict.
    fn argument(&mut self, term: &Term) -> Value {
        let value = self.value(term);
        if matches!(term.ty, CType::Record(_)) {
            self.copy(value, &term.ty)
        } else {
            self.settle(value)
        }
    }

    fn dispatch(&mut self, callee: Address, invocation: &Invocation) -> Value {
        let signature = &invocation.call.signature;
        let (result, end) = (self.temporary(&signature.result), self.flow.fresh());
        for id in candidates(self.unit, signature) {
            let function = self.function_address(id);
            let is_callee = self.compare_pointers(BinaryOperator::Equal, callee.clone(), function);
            let next = self.flow.fork(is_callee);
            let value = self.invoke(id, invocation.clone());
            self.write(&result, &signature.result, value);
            self.flow.jump(end);
            self.flow.current = next;
        }
        let is_set = self.test(Value::Address(callee));
        self.flow.require(is_set, End::Undefined(Hazard::InvalidPointer, self.flow.position));
        self.flow.give_up("a call through a pointer to no known function of that type");
        self.flow.current = end;
        self.read(&result, &signature.result)
    }

    fn invoke(&mut self, id: FunctionId, invocation: Invocation) -> Value {
        let function = &self.unit[id];
        if let Some(construct) = &function.unsupported {
            return self.give_up(construct);
        }
        if is_error(function, self.options) {
            return self.fail(invocation.call);
        }
        if is_absent(function) {
            return self.stop(End::Undefined(Hazard::InvalidPointer, self.flow.position));
        }
        self.require_output(id, &invocation);
        let Some(body) = &function.body else { return self.call_undefined(id, invocation) };
        if body.is_built_in
            && self.options.arithmetic == Arithmetic::Ideal
            && function.signature.has_floats()
        {
            return self.give_up(format!("`{}` on real numbers", function.library_name()));
        }
        let (written, result) = (&invocation.call.arguments, &invocation.call.signature.result);
        let fits = |(term, &parameter): (&Term, &DeclarationId)| {
            // gcc knows the prototypes of the library, whether the program has them or not.
            body.is_built_in || self.is_passable(&term.ty, &self.unit[parameter].ty)
        };
        let named = &body.parameters[..body.parameters.len() - usize::from(body.takes_slots)];
        if written.len() < named.len() || !written.iter().zip(named).all(fits) {
            return self.give_up(format!(
                "a call of `{}` whose arguments do not match its definition",
                function.name
            ));
        }
        let gives_only_sign = body.is_built_in && self.gives_only_sign(id, &invocation);
        if body.is_built_in {
            self.require_character(&function.name, &invocation);
        }
        let (values, rest) = invocation.arguments.split_at(named.len());
        let slots = body.takes_slots.then(|| self.fill_slots(&written[named.len()..], rest));
        let outer = self.frame.releases.len();
        let held = self.hold(rest).into_iter().map(Operation::Forget);
        self.frame.releases.extend(held.chain(slots.map(Operation::Destroy)));
        let arguments = values.iter().cloned().zip(written).zip(named);
        let arguments = arguments
            .map(|((value, term), &id)| self.convert(value, &term.ty, &self.unit[id].ty))
            .chain(slots.map(|slots| Value::Address(Address::at(Base::Object(slots)))))
            .collect();
        let defined = if invocation.is_used { &function.signature.result } else { &CType::Void };
        let value = match self.call_defined(id, arguments, defined) {
            Value::Number(difference) if gives_only_sign => Value::Number(build::sign(difference)),
            other => other,
        };
        self.frame.releases.drain(outer..).for_each(|release| self.flow.operate(release));
        if function.never_returns {
            return self.give_up(format!("a return from `{}`, which is `noreturn`", function.name));
        }
        match defined {
            CType::Void if invocation.is_used && *result != CType::Void => {
                self.give_up(format!("the result of `{}`, which returns none", function.name))
            }
            CType::Void => Value::Void,
            // A model has its own definition of `div_t`.
            CType::Record(_) if body.is_built_in && self.are_alike(defined, result) => value,
            _ => self.convert(value, defined, result),
        }
    }

    fn are_alike(&self, left: &CType, right: &CType) -> bool {
        right.record().is_some()
            && left.size(self.options.data_model) == right.size(self.options.data_model)
    }

    /// Keeps what some values point to from being lost, as parameters would, until the pointers
    /// that this gives are forgotten.
    pub(super) fn hold(&mut self, values: &[Value]) -> Vec<PointerId> {
        let mut pointers = Vec::new();
        for value in values.iter().filter(|_| self.options.checked.cover_leaks()) {
            let Value::Address(address) = value else { continue };
            let pointer = self.pointer_variable(Identity::temporary(self.frame.context));
            self.mark_declared(&Place::Pointer(pointer));
            self.flow.operate(Operation::Point(pointer, address.clone()));
            pointers.push(pointer);
        }
        pointers
    }

    /// Whether an argument arrives intact. Without a prototype it is not converted, only promoted.
    fn is_passable(&self, argument: &CType, parameter: &CType) -> bool {
        let is_whole = |ty: &CType| ty.is_integer() || ty.is_pointer();
        let model = self.options.data_model;
        argument == parameter
            || (argument, parameter) == (&CType::Double, &CType::Float)
            || is_whole(argument)
                && is_whole(parameter)
                && argument.size(model) >= parameter.size(model)
    }

    /// `wanted` is the function's result type, or `void` if the result is not used.
    pub(super) fn call_defined(
        &mut self,
        id: FunctionId,
        arguments: Vec<Value>,
        wanted: &CType,
    ) -> Value {
        let Some(body) = self.unit[id].body.as_deref() else { return Value::Void };
        if self.depth > limits::INLINING_DEPTH {
            return self.give_up("calls nested past the limit");
        }
        if self.recursive.contains(&id) || self.shared.contains(&id) {
            return self.call_procedure(id, body, arguments);
        }
        let result = (*wanted != CType::Void).then(|| self.temporary(wanted));
        let context = self.new_context(id, self.frame.context.procedure);
        let frame = Frame { result: result.clone(), ..Frame::new(body, context) };
        self.callers.push(self.flow.position);
        let unwound =
            self.in_frame(frame, body.parameters.iter().copied().zip(arguments).collect());
        self.callers.pop();
        self.resume_jump(unwound);
        result.map_or(Value::Void, |result| self.read(&result, wanted))
    }

    pub(super) fn new_context(
        &mut self,
        function: FunctionId,
        procedure: Option<ProcedureId>,
    ) -> Context {
        self.copies += 1;
        Context { function, copy: self.copies, procedure }
    }

    /// Lowers a copy of a body. Gives the step at which a `longjmp` has left it.
    pub(super) fn in_frame(
        &mut self,
        mut frame: Frame<'a>,
        arguments: Vec<(DeclarationId, Value)>,
    ) -> StepId {
        let (body, position): (&Body, _) = (frame.body, self.flow.position);
        frame.labels = body.labels.iter().map(|_| self.flow.fresh()).collect();
        (frame.exit, frame.outer_pointers) = (self.flow.fresh(), self.memory.pointers.len());
        frame.unwound = self.flow.fresh();
        let caller = std::mem::replace(&mut self.frame, frame);
        self.remark_call(&arguments);
        for (parameter, value) in arguments {
            // Even a parameter that is never used keeps a block from being lost.
            if self.unit[parameter].is_used || self.options.checked.cover_leaks() {
                self.bind_parameter(parameter, value);
            }
        }
        self.prepare_landings();
        self.enter(BlockId(0));
        self.statements(&body.statements);
        self.locate_end(BlockId(0));
        self.return_with(None);
        self.flow.current = self.frame.exit;
        if !self.options.checked.cover_leaks() {
            self.leave_function();
        }
        self.leave_by_jump();
        let callee = std::mem::replace(&mut self.frame, caller);
        callee.allocas.into_iter().for_each(|object| self.flow.operate(Operation::Destroy(object)));
        self.flow.position = position;
        callee.unwound
    }

    /// A function that ends without a value leaves its result uninitialised.
    pub(super) fn return_nothing(&mut self, result: &Place) {
        let function = &self.unit[self.frame.context.function];
        let label = format!("the result of {}()", function.name);
        self.arbitrary(
            result,
            &function.signature.result,
            Origin::Uninitialised,
            &label,
            function.position,
        );
    }
}
