//! Compares by their addresses the integers that carry a pointer whose object may have ended.
//!
//! ```c
//! uintptr_t old = (uintptr_t)p;
//! p = realloc(p, size);
//! if (old == (uintptr_t)p) ...    // pointers into two objects are never equal, but these may be
//! ```

use crate::frontend::flow::address::{Address, Base};
use crate::frontend::flow::operation::{Memory, ObjectId, Operation, PointerId};
use crate::frontend::flow::{Flow, StepId, StepKind, Uses, build};
use crate::program::BinaryOperator::{Equal, NotEqual};
use crate::program::Type;

const ASSUMPTION: &str = "No object starts where another ends, so integers that are cast from \
    pointers into different objects are unequal.";

pub fn compare_addresses(flow: &mut Flow, memory: &Memory, address_type: Type) {
    if !memory.pointers.iter().any(|pointer| pointer.is_carrier) {
        return;
    }
    let uses = Uses::of(flow);
    let mut compared = super::operations(flow, &uses.steps);
    compared.retain(|(_, operation)| {
        let sides = operation.addresses();
        matches!(operation, Operation::Compare(_, Equal | NotEqual, ..))
            && sides.iter().all(|side| side.base != Base::Object(ObjectId::NULL))
            && sides.iter().any(|side| carrier(memory, side).is_some())
    });
    let (stale, fresh): (Vec<_>, Vec<_>) = compared.into_iter().partition(|(step, operation)| {
        operation.addresses().iter().any(|side| may_be_stale(flow, memory, &uses, *step, side))
    });
    flow.assumptions.extend((!fresh.is_empty()).then(|| ASSUMPTION.into()));
    for (step, operation) in stale {
        let Operation::Compare(result, operator, left, right) = operation else { continue };
        let next = flow.reopen(step).successors()[0];
        let [left, right] = [left, right].map(|side| {
            let number = flow.hidden(address_type, "$address");
            flow.operate(Operation::ToInteger(number, side));
            flow.value(number)
        });
        flow.assign(result, build::binary(operator, left, right));
        flow.jump(next);
    }
}

fn carrier(memory: &Memory, address: &Address) -> Option<PointerId> {
    match address.base {
        Base::Pointer(pointer) if memory[pointer].is_carrier => Some(pointer),
        _ => None,
    }
}

/// Whether an object may end between the conversion of a pointer and this use of the integer.
fn may_be_stale(
    flow: &Flow,
    memory: &Memory,
    uses: &Uses,
    mut step: StepId,
    used: &Address,
) -> bool {
    let mut wanted: Option<PointerId> = carrier(memory, used);
    while let (Some(pointer), &[before]) = (wanted, &uses.predecessors[step.0]) {
        step = before;
        match &flow[step].kind {
            StepKind::Call(..) => return true,
            StepKind::Memory(operation, _) => match &**operation {
                Operation::Free(_) | Operation::Destroy(_) => return true,
                other if other.assigned() == Some(pointer) => {
                    wanted = other.addresses().into_iter().find_map(|it| carrier(memory, it))
                }
                _ => {}
            },
            _ => {}
        }
    }
    wanted.is_some()
}
