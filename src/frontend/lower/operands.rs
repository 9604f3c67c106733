//! Records the operands whose order C leaves open, so that a later pass can judge if it matters.

use super::{Lowerer, Value};
use crate::frontend::flow::address::Base;
use crate::frontend::flow::{Operand, build};
use crate::frontend::tree::Term;
use crate::program::VariableId;

/// Operands that C may evaluate in any order. They are evaluated in the order in which they come.
pub struct Unordered {
    has_effects: bool,
    operands: Vec<Operand>,
}

impl Unordered {
    pub fn with_effects() -> Unordered {
        Unordered { has_effects: true, operands: Vec::new() }
    }

    pub fn among<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Unordered {
        Unordered {
            has_effects: terms.into_iter().any(|term| term.has_effects),
            operands: Vec::new(),
        }
    }
}

impl Lowerer<'_> {
    pub(super) fn operand(
        &mut self,
        group: &mut Unordered,
        lower: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let (start, is_reached) = (self.flow.current, self.flow.is_reached());
        let earlier = self.latest_call;
        let value = lower(self);
        if !group.has_effects {
            return value;
        }
        let value = self.settle(value);
        let (end, reads) = (self.flow.current, self.reads(&value));
        if start != end || !reads.is_empty() {
            let call = self.latest_call.filter(|&call| Some(call) != earlier);
            group.operands.push(Operand { start, end, reads, call });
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

    pub(super) fn operands(&mut self, terms: [&Term; 2]) -> [Value; 2] {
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
}
