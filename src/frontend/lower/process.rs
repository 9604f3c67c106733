//! What happens around `main`: constructors, arguments, the environment, and what runs at `exit`.

use itertools::Itertools;

use super::call::Invocation;
use super::model::integer;
use super::{Lowerer, Value};
use crate::frontend::tree::{CType, FunctionId, Linkage};

impl Lowerer<'_> {
    /// The functions that have a priority, in its order and then in that of their definitions.
    fn by_priority(&self, priority: fn(&Linkage) -> Option<u32>) -> Vec<FunctionId> {
        let key = |id: FunctionId| {
            let function = &self.unit[id];
            Some((priority(&function.linkage)?, function.body.as_ref()?.order, id))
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

    /// Replaces `argv` by an array of any strings, if the program uses it.
    pub(super) fn supply_arguments(&mut self, arguments: &mut [Value]) {
        if let ([count, array, ..], true) = (arguments, self.has_arguments()) {
            *array = self.call_model("any_arguments", vec![count.clone()]);
        }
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
            destructors.into_iter().rev().for_each(|id| self.call_without_arguments(id));
            self.is_exiting = false;
        }
        self.exit()
    }

    pub(super) fn getenv(&mut self, invocation: &Invocation) -> Value {
        let Some(name) = self.known_string(invocation, 0) else {
            return self.give_up("`getenv` of a name that is no literal");
        };
        if name.is_empty() {
            return Value::Address(Value::Void.address());
        }
        let count = self.environment.len();
        let number = *self.environment.entry(name).or_insert(count);
        self.call_model("environment_variable", vec![integer(number as i128)])
    }
}
