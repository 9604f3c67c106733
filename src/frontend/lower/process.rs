//! What happens around `main`: constructors, arguments, the environment, and what runs at `exit`.

use itertools::Itertools;

use super::call::Invocation;
use super::model::integer;
use super::{Lowerer, Value};
use crate::frontend::flow::address::{Address, Base};
use crate::frontend::flow::operation::{ObjectId, Operation, PointerId};
use crate::frontend::flow::{Identity, StepId, StepKind};
use crate::frontend::tree::{CType, FunctionId, Linkage, pointer_width};

pub struct PendingArguments {
    step: StepId,
    pointer: PointerId,
    count: Value,
}

impl Lowerer<'_> {
    /// The functions that have a priority, in its order and then in that of their definitions.
    fn by_priority(&self, priority: fn(&Linkage) -> Option<u32>) -> Vec<FunctionId> {
        let key = |id: FunctionId| {
            let function = &self.unit[id];
            // One whose body cannot be read stops the run.
            let order = function.body.as_ref().map_or(0, |body| body.order);
            Some((priority(&function.linkage).filter(|_| function.linkage.is_defined)?, order, id))
        };
        self.unit.function_ids().filter_map(key).sorted().map(|(.., id)| id).collect()
    }

    fn call_without_arguments(&mut self, id: FunctionId) {
        let function = &self.unit[id];
        if function.unsupported.is_some()
            || function.body.iter().any(|body| !body.parameters.is_empty())
        {
            return self
                .flow
                .give_up(format!("`{}` as a constructor or destructor", function.name));
        }
        self.call_defined(id, Vec::new(), &CType::Void);
    }

    pub(super) fn run_constructors(&mut self) {
        for id in self.by_priority(|linkage| linkage.constructor) {
            self.call_without_arguments(id);
        }
    }

    /// Leaves a step at which `argv` gets its value, once it is known how the program uses it.
    pub(super) fn postpone_arguments(&mut self, values: &mut [Value]) -> Option<PendingArguments> {
        let ([count, array, ..], true) = (values, self.has_arguments()) else { return None };
        let pointer = self.pointer_variable(Identity::temporary(self.frame.context));
        *array = Value::Address(Address::at(Base::Pointer(pointer)));
        let step = self.flow.is_reached().then_some(self.flow.current)?;
        self.flow.append(StepKind::Jump);
        Some(PendingArguments { step, pointer, count: count.clone() })
    }

    pub(super) fn supply_arguments(&mut self, pending: PendingArguments) {
        let (used, next) = (self.arguments_read(pending.pointer), self.flow.reopen(pending.step));
        let array = match used {
            Some(0) => Value::Address(Address::at(Base::Object(ObjectId::FOREIGN))),
            Some(used) => self.call_model("some_arguments", vec![pending.count, integer(used)]),
            None => self.call_model("any_arguments", vec![pending.count]),
        };
        self.flow.operate(Operation::Point(pending.pointer, array.address()));
        self.flow.close(next);
    }

    /// A bit for each of the first four arguments that is read. `None` if anything else is done with
    /// `argv`, or with a copy of it.
    fn arguments_read(&self, argv: PointerId) -> Option<i128> {
        let (mut copies, mut used, mut next) = (vec![argv], 0, 0);
        let width = pointer_width(self.options.data_model);
        while let Some(&pointer) = copies.get(next) {
            next += 1;
            let is_own = |address: &&Address| address.base == Base::Pointer(pointer);
            for step in &self.flow.steps {
                let StepKind::Memory(operation, _) = &step.kind else { continue };
                let Some(address) = operation.addresses().into_iter().find(is_own) else {
                    continue;
                };
                let offset =
                    address.offset.summands.is_empty().then_some(address.offset.constant)?;
                match (&**operation, offset / width) {
                    (&Operation::Point(copy, _), _) if offset == 0 => {
                        copies.extend((!copies.contains(&copy)).then_some(copy));
                    }
                    (Operation::LoadPointer(..), index @ 0..4) if offset % width == 0 => {
                        used |= 1 << index;
                    }
                    _ => return None,
                }
            }
        }
        // A recursive function's parameters and results are copied by no operation.
        let mut linked = self.memory.links.iter().flat_map(|&(left, right)| [left, right]);
        (!linked.any(|pointer| copies.contains(&pointer))).then_some(used)
    }

    pub(super) fn has_arguments(&self) -> bool {
        self.unit.models.contains_key("any_arguments")
    }

    /// `exit`, or a return from the entry function.
    pub(super) fn exit_normally(&mut self) -> Value {
        let destructors = self.by_priority(|linkage| linkage.destructor);
        let has_handlers = self.unit.models.contains_key("run_exit_handlers");
        if has_handlers || !destructors.is_empty() {
            if std::mem::replace(&mut self.is_exiting, true) {
                return self.give_up("`exit` in a handler of `atexit` or in a destructor");
            }
            if has_handlers {
                self.call_model("run_exit_handlers", Vec::new());
            }
            destructors.iter().rev().for_each(|&id| self.call_without_arguments(id));
            if has_handlers && !destructors.is_empty() {
                self.call_model("refuse_exit_handlers", Vec::new());
            }
            self.is_exiting = false;
        }
        self.exit()
    }

    pub(super) fn getenv(&mut self, invocation: &Invocation) -> Value {
        let Some(name) = self.known_string(invocation, 0) else {
            return self.give_up("`getenv` of a name that is no literal");
        };
        if name.is_empty() {
            return Value::Address(Address::NULL);
        }
        let count = self.environment.len();
        let number = *self.environment.entry(name).or_insert(count);
        self.call_model("environment_variable", vec![integer(number as i128)])
    }
}
