//! Specialises code that works on a `void *` and a size. This is done only in a program that would
//! otherwise seem to mix up pointers and numbers, or to copy parts of numbers.
//!
//! ```c
//! void *at(void *base, size_t index, size_t size) { return (char *)base + index * size; }
//! ```
//!
//! As it stands, that may point to any byte, so the whole array has to be kept as bytes.
//! With the constant that the call passes for `size`, it points to an element, and they stay apart.

mod byte_loops;
mod constants;
mod offsets;

use super::targets::Analysis;
use super::{copy, operations};
use crate::frontend::flow::Flow;
use crate::frontend::flow::operation::{Memory, Operation};
use crate::program::Expression;

pub fn specialise(flow: &mut Flow, memory: &mut Memory) {
    let stores_pointer = |(_, operation): &(_, _)| matches!(operation, Operation::StorePointer(..));
    let has_open_length = |(_, operation): &(_, _)| matches!(operation, Operation::Copy(copy) if !matches!(copy.bytes, Expression::Constant(..)));
    if !operations(flow, &flow.reachable())
        .iter()
        .any(|it| stores_pointer(it) || has_open_length(it))
    {
        return;
    }
    let is_mixed = with_analysis(flow, memory, &[], |analysis, all| {
        all.iter().any(|operation| match operation {
            Operation::LoadNumber(_, access) => !analysis.stored(access).is_empty(),
            Operation::Copy(copy) => copy::may_end_within_number(analysis, copy),
            _ => false,
        })
    });
    if is_mixed {
        constants::propagate(flow);
        if offsets::guess_stored(flow, memory) {
            constants::propagate(flow);
        }
        offsets::count_elements(flow);
        byte_loops::to_moves(flow, memory);
    }
}

/// Calls `look` with a rough points-to analysis and the program's operations. The analysis also takes
/// in the operations of `more`.
fn with_analysis<T>(
    flow: &mut Flow,
    memory: &mut Memory,
    more: &[Operation],
    look: impl FnOnce(&Analysis, &[&Operation]) -> T,
) -> T {
    let located = operations(flow, &flow.reachable());
    let own: Vec<&Operation> = located.iter().map(|(_, operation)| operation).collect();
    let moves = copy::as_moves_of_bytes(flow, memory, &own);
    let all: Vec<&Operation> = own.iter().copied().chain(&moves).chain(more).collect();
    look(&Analysis::of(memory, &all), &own)
}
