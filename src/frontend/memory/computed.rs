//! Guesses which numbers are addresses that arithmetic has moved, as opposed to tagged.
//!
//! A pointer made from `address | 1` or `address & ~1` is taken to point where the original did, which
//! keeps the members of its object apart. One made from `(address + 15) & ~15` may point to any byte.
//! A wrong guess costs time or stops a run, and changes no result.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::frontend::flow::operation::{Operation, PointerId};
use crate::frontend::flow::{Flow, StepId, StepKind};
use crate::frontend::tree::Bits;
use crate::program::{Action, BinaryOperator, Expression, VariableId};

/// So many low bits of an address can hold a tag.
const TAG_BITS: u32 = 4;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    #[default]
    Plain,
    Address,
    Moved,
}

/// The highest kind that each variable may hold. `None` stands for all of memory.
#[derive(Default)]
struct Kinds(FxHashMap<Option<VariableId>, Kind>);

/// The pointers that may be made from a moved address.
pub fn pointers(flow: &Flow, steps: &[StepId], pointer_width: Bits) -> FxHashSet<PointerId> {
    let mut kinds = Kinds::default();
    let mut has_risen = true;
    while std::mem::take(&mut has_risen) {
        steps.iter().for_each(|&step| has_risen |= kinds.apply(flow, step, pointer_width));
    }
    let moved = |&step: &StepId| match &flow[step].kind {
        StepKind::Memory(operation, _) => match &**operation {
            Operation::Forge(pointer, number) if kinds.of(number) == Kind::Moved => Some(*pointer),
            _ => None,
        },
        _ => None,
    };
    steps.iter().filter_map(moved).collect()
}

impl Kinds {
    /// Says whether any kind rose.
    fn apply(&mut self, flow: &Flow, step: StepId, width: Bits) -> bool {
        match &flow[step].kind {
            StepKind::Act(Action::Assign(to, value), _) => self.raise(Some(*to), self.of(value)),
            StepKind::Memory(operation, _) => match &**operation {
                Operation::ToInteger(to, _) => self.raise(Some(*to), Kind::Address),
                Operation::LoadNumber(to, access) if access.cell.width == width => {
                    self.raise(Some(*to), self.held(None))
                }
                Operation::StoreNumber(access, value) if access.cell.width == width => {
                    self.raise(None, self.of(value))
                }
                _ => false,
            },
            StepKind::Call(call, _) => {
                let (procedure, mut results) = (&flow[call.procedure], Vec::new());
                flow[procedure.exit].kind.for_each_read(|result| results.push(flow.value(result)));
                let arguments = procedure.parameters.iter().zip(&call.arguments);
                let copies = arguments.chain(call.targets.iter().zip(&results));
                copies
                    .fold(false, |rose, (&to, value)| self.raise(Some(to), self.of(value)) || rose)
            }
            _ => false,
        }
    }

    fn held(&self, place: Option<VariableId>) -> Kind {
        self.0.get(&place).copied().unwrap_or_default()
    }

    fn raise(&mut self, place: Option<VariableId>, kind: Kind) -> bool {
        let rises = kind > self.held(place);
        self.0.extend(rises.then_some((place, kind)));
        rises
    }

    fn of(&self, number: &Expression) -> Kind {
        use BinaryOperator::*;
        match number {
            _ if self.0.is_empty() => Kind::Plain,
            Expression::Constant(..) | Expression::Cell(..) => Kind::Plain,
            Expression::Variable(_, variable) => self.held(Some(*variable)),
            Expression::Convert(_, inner) | Expression::Unary(_, inner) => self.of(inner),
            Expression::Conditional(_, then, otherwise) => self.of(then).max(self.of(otherwise)),
            Expression::Binary(operator, ..) if operator.is_comparison() => Kind::Plain,
            Expression::Binary(operator, left, right) => {
                match (self.of(left).max(self.of(right)), operator, &**right) {
                    (Kind::Plain, ..) => Kind::Plain,
                    (_, And, Expression::Constant(_, mask)) if mask >> TAG_BITS == 0 => Kind::Plain,
                    (_, And, Expression::Constant(_, mask)) if mask.trailing_zeros() > TAG_BITS => {
                        Kind::Moved
                    }
                    (_, Add | Subtract | Multiply, _) => Kind::Moved,
                    (kind, ..) => kind,
                }
            }
        }
    }
}
