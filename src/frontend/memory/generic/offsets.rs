//! Finds out what the offsets in bytes are multiples of, or always are.
//!
//! Each finding is checked when it is used, and a run that proves one wrong is not supported.

use rustc_hash::{FxHashMap, FxHashSet};

use super::with_analysis;
use crate::frontend::flow::address::{Base, Summand, gcd};
use crate::frontend::flow::operation::{Access, Memory, Operation};
use crate::frontend::flow::{Flow, build};
use crate::frontend::memory::operations;
use crate::frontend::memory::targets::Analysis;
use crate::frontend::tree::BYTE;
use crate::program::BinaryOperator::{Add, Divide, Equal, Multiply, Remainder, Subtract};
use crate::program::{Expression, Type, Value, VariableId};

/// Makes a constant of each offset or size that is read from a member in which only that constant
/// seems to be stored, apart from zero. Says whether there is any.
///
/// ```c
/// table->handle_offset = offsetof(struct entry, handle);
/// entry = (char *)handle - table->handle_offset;
/// ```
pub fn guess_stored(flow: &mut Flow, memory: &mut Memory) -> bool {
    let guesses: FxHashMap<VariableId, Value> =
        with_analysis(flow, memory, &[], |analysis, all| {
            let offsets = offsets_among_pointers(analysis, all);
            let guess = |operation: &&Operation| match operation {
                Operation::LoadNumber(id, from) if offsets.contains(id) => {
                    Some((*id, only_stored(analysis, all, from)?))
                }
                _ => None,
            };
            all.iter().filter_map(guess).collect()
        });
    for (step, operation) in operations(flow, &flow.reachable()) {
        let Operation::LoadNumber(result, from) = operation else { continue };
        let Some(&guess) = guesses.get(&result) else { continue };
        let next = flow.reopen(step).successors()[0];
        let loaded = flow.local(flow[result].ty, flow[result].identity.clone());
        flow.operate(Operation::LoadNumber(loaded, from));
        let other =
            flow.unsupported("a stored offset that is not the constant that it seems to be");
        flow.require(build::with_constant(Equal, flow.value(loaded), guess), other);
        flow.assign(result, build::constant(flow[result].ty, guess));
        flow.jump(next);
    }
    !guesses.is_empty()
}

/// The variables that are an offset in bytes, or a factor of one, in an object that holds pointers.
fn offsets_among_pointers(analysis: &Analysis, all: &[&Operation]) -> FxHashSet<VariableId> {
    let mut found = FxHashSet::default();
    for address in all.iter().flat_map(|operation| operation.addresses()) {
        let holds_pointers = || {
            analysis.bases(address).keys().any(|id| !analysis.contents[id.0].pointers.is_empty())
        };
        for Summand { index, scale, .. } in &address.offset.summands {
            if scale.abs() == BYTE && holds_pointers() {
                build::for_each_read(index, &mut |read| found.extend([read]));
            }
        }
    }
    found
}

/// The only constant other than zero that is stored in the member that a load reads. Through a pointer,
/// a store is taken to be to that member if it has the same offset.
fn only_stored(analysis: &Analysis, all: &[&Operation], load: &Access) -> Option<Value> {
    let (spans, mut found) = (analysis.spans(load), None);
    load.address.offset.summands.is_empty().then_some(())?;
    for operation in all {
        let Some(store) = operation.written().filter(|it| it.cell == load.cell) else { continue };
        let (ours, theirs) = (&load.address, &store.address);
        let is_direct = [ours, theirs].iter().any(|it| matches!(it.base, Base::Object(_)));
        let is_alike = is_direct || ours.offset.constant == theirs.offset.constant;
        let meets = |(object, span): &(_, _)| {
            spans.iter().any(|(own, other)| {
                own == object
                    && other.overlaps(span)
                    && (is_alike || other == span && other.stride == 0)
            })
        };
        match operation {
            _ if !analysis.spans(store).iter().any(meets) => {}
            Operation::StoreNumber(_, Expression::Constant(_, 0)) => {}
            &&Operation::StoreNumber(_, Expression::Constant(_, value))
                if found.is_none_or(|it| it == value) =>
            {
                found = Some(value)
            }
            _ => return None,
        }
    }
    found
}

/// Turns an offset of `index * 24` bytes into one of `index` times 24 bytes. The product may wrap, so
/// the new index is the old one divided by 24.
pub fn count_elements(flow: &mut Flow) {
    for (step, mut operation) in operations(flow, &flow.reachable()) {
        let (mut is_exact, mut has_changed) = (build::boolean(true), false);
        for summand in operation.addresses_mut().into_iter().flat_map(|it| &mut it.offset.summands)
        {
            let size = factor(&summand.index);
            let is_wide = summand.index.ty().representation().is_some_and(|it| it.bits >= 32);
            if summand.scale.abs() != BYTE || !is_wide || size < 2 {
                continue;
            }
            // An unsigned index that is narrower than an offset is never negative.
            let is_offset = summand.index.ty() == flow.offset_type();
            let bytes = if is_offset {
                build::signed(summand.index.clone())
            } else {
                summand.index.clone()
            };
            if size.count_ones() > 1 {
                let rest = build::with_constant(Remainder, bytes.clone(), size);
                is_exact = build::and(is_exact, build::not(rest));
            }
            let unwrapped =
                summand.unwrapped.take().map(|it| build::with_constant(Divide, it, size));
            let (index, scale) = (build::with_constant(Divide, bytes, size), summand.scale * size);
            let bound = summand.bound.map(|bound| (bound + size - 1) / size);
            (*summand, has_changed) = (Summand { index, scale, bound, unwrapped }, true);
        }
        if has_changed {
            let next = flow.reopen(step).successors()[0];
            flow.require(is_exact, flow.unsupported("an offset in bytes that has wrapped around"));
            flow.operate(operation);
            flow.jump(next);
        }
    }
}

/// What an integer is a multiple of, unless it has wrapped.
fn factor(integer: &Expression) -> Value {
    match integer {
        Expression::Constant(_, value) if (0..1 << 16).contains(value) => *value,
        Expression::Convert(Type::Machine(to), inner) if to.bits >= 32 => match inner.ty() {
            Type::Machine(_) => factor(inner),
            _ => 1,
        },
        Expression::Binary(Multiply, left, right) => {
            Some(factor(left) * factor(right)).filter(|&it| it < 1 << 16).unwrap_or(1)
        }
        Expression::Binary(Add | Subtract, left, right) => gcd(factor(left), factor(right)),
        _ => 1,
    }
}
