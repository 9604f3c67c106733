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

pub fn compare_addresses(flow: &mut Flow, memory: &Memory, address_type: Type) {
    if !memory.pointers.iter().any(|pointer| pointer.is_carrier) {
        return;
    }
    let uses = Uses::of(flow);
    let mut stale = super::operations(flow, &uses.steps);
    stale.retain(|(step, operation)| match operation {
        Operation::Compare(_, Equal | NotEqual, left, right) => {
            [left, right].iter().all(|side| side.base != Base::Object(ObjectId::NULL))
                && [left, right].iter().any(|side| may_be_stale(flow, memory, &uses, *step, side))
        }
        _ => false,
    });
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

/// Whether an object may end between the conversion of a pointer and this use of the integer.
fn may_be_stale(
    flow: &Flow,
    memory: &Memory,
    uses: &Uses,
    mut step: StepId,
    used: &Address,
) -> bool {
    let carrier = |address: &Address| match address.base {
        Base::Pointer(pointer) if memory[pointer].is_carrier => Some(pointer),
        _ => None,
    };
    let mut wanted: Option<PointerId> = carrier(used);
    while let (Some(pointer), &[before]) = (wanted, &uses.predecessors[step.0]) {
        step = before;
        match &flow[step].kind {
            StepKind::Call(..) => return true,
            StepKind::Memory(operation, _) => match &**operation {
                Operation::Free(_) | Operation::Destroy(_) => return true,
                other if other.assigned() == Some(pointer) => {
                    wanted = other.addresses().into_iter().find_map(carrier)
                }
                _ => {}
            },
            _ => {}
        }
    }
    wanted.is_some()
}
