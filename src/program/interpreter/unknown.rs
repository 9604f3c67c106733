//! Runs a program with no values for its inputs, so that one run stands for all.
//!
//! In `int item; if (pop(queue, &item)) use(item);` the first value of `item` is an input that nothing
//! looks at. Each input is [`UNKNOWN`], and so is whatever is copied or computed from one. The run is
//! abandoned where such a value decides a branch or an index, or may make an operation undefined.

use super::bytecode::{INT, Instruction, LONG, Register, UNSIGNED, UNSIGNED_LONG};
use super::{Interpreter, Oracle, Stop};
use crate::program::operator::{self, Failure};
use crate::program::{InputId, Type, Value};

/// A 128-bit integer may happen to have this value. It is then forgotten, which is safe.
pub const UNKNOWN: Value = Value::MIN + 0x5eed;

struct Unknowns;

impl Oracle for Unknowns {
    fn scalar(&mut self, _: InputId) -> Option<Value> {
        Some(UNKNOWN)
    }
}

impl Interpreter<'_> {
    /// As [`Self::run`], with an end that is the same for all inputs.
    pub(super) fn run_on_unknowns(&mut self, steps: u64) -> Option<Stop> {
        self.take_steps::<true>(&mut Unknowns, steps, drop).err()
    }
}

/// The register that the instruction makes unknown, or `None` if it can be carried out as usual.
/// An error abandons the run.
#[inline(always)]
pub fn unknown_result(
    instruction: &Instruction,
    registers: &[Value],
) -> Result<Option<Register>, Failure> {
    use Instruction::*;
    let known = |register: Register| Some(registers[register.0 as usize]).filter(|&v| v != UNKNOWN);
    let outcome = |result, are_known: bool, is_undefined: &dyn Fn() -> bool| match are_known {
        true => Ok(None),
        false if is_undefined() => Err(Failure::Unrepresentable),
        false => Ok(Some(result)),
    };
    let binary = |op, ty, [result, a, b]: [Register; 3]| {
        let may_be_undefined = || operator::binary_has_hazard(op, ty, known(b));
        outcome(result, known(a).and(known(b)).is_some(), &may_be_undefined)
    };
    let needs = |values: Option<Value>| values.map(|_| None).ok_or(Failure::Unrepresentable);
    match *instruction {
        Convert(from, to, [result, a]) => {
            outcome(result, known(a).is_some(), &|| operator::conversion_has_hazard(from, to))
        }
        Wrap(_, [result, a]) => outcome(result, known(a).is_some(), &|| false),
        Unary(op, ty, [result, a]) => {
            outcome(result, known(a).is_some(), &|| operator::unary_has_hazard(op, ty))
        }
        Binary(op, ty, all) => binary(op, ty, all),
        Int(op, all) => binary(op, Type::Machine(INT), all),
        Unsigned(op, all) => binary(op, Type::Machine(UNSIGNED), all),
        Long(op, all) => binary(op, Type::Machine(LONG), all),
        UnsignedLong(op, all) => binary(op, Type::Machine(UNSIGNED_LONG), all),
        Double(op, all) => binary(op, Type::Double, all),
        Load { index, .. } | Store { index, .. } => needs(known(index)),
        JumpIf(_, [a, b], _) => needs(known(a).and(known(b))),
        Copy(_) | Input(..) | Fill(..) | InputArray(..) => Ok(None),
        Jump(_) | Skip(..) | Arrive(..) | End => Ok(None),
    }
}
