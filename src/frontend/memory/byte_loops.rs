//! Turns a byte that is loaded only to be stored again into a move, if it may be part of a pointer.
//!
//! ```c
//! while (size--) { char kept = *a; *a++ = *b; *b++ = kept; }
//! ```
//!
//! As loads and stores, these would need the address of all that the bytes point to. A move takes
//! the pointer along as it is.

use rustc_hash::FxHashMap;

use super::copy;
use super::targets::Analysis;
use crate::frontend::flow::address::{Address, Base};
use crate::frontend::flow::operation::{
    Access, Carrier, Cell, Creation, Memory, Move, Object, ObjectKind, Operation,
};
use crate::frontend::flow::{Flow, StepId, StepKind, Uses, build};
use crate::frontend::tree::{BYTE, CType};
use crate::program::{Action, Expression, Type, VariableId};

/// A load and its store are at most so many steps apart.
const FARTHEST: usize = 32;

/// A load, and the store that is the only use of what it gives.
struct Transfer {
    steps: [StepId; 2],
    /// The assignments that pass the byte on between them.
    handovers: Vec<StepId>,
    moved: Move,
    variable: VariableId,
}

/// Says whether it has changed any of these operations.
pub fn to_moves(flow: &mut Flow, memory: &mut Memory, operations: &[(StepId, Operation)]) -> bool {
    let mut all: Vec<&Operation> = operations.iter().map(|(_, operation)| operation).collect();
    let loads_byte =
        |it: &&Operation| matches!(it, Operation::LoadNumber(_, from) if is_byte(from));
    if !all.iter().any(|it| matches!(it, Operation::StorePointer(..)))
        || !all.iter().any(loads_byte)
    {
        return false;
    }
    let mut transfers = transfers(flow, operations);
    if transfers.is_empty() {
        return false;
    }
    let mut moves = copy::as_moves_of_bytes(flow, memory, &all);
    moves.extend(transfers.iter().map(|transfer| Operation::Move(transfer.moved.clone())));
    all.extend(&moves);
    let analysis = Analysis::of(memory, &all);
    transfers.retain(|transfer| !analysis.stored(&transfer.moved.from).is_empty());
    transfers.iter().for_each(|transfer| transfer.rewrite(flow, memory));
    !transfers.is_empty()
}

fn is_byte(access: &Access) -> bool {
    matches!(access.cell.ty, Type::Machine(integer) if integer.bits == 8)
}

/// Whether the low byte of an expression is that of the variable.
fn keeps_byte(expression: &Expression, variable: VariableId) -> bool {
    match expression {
        Expression::Variable(_, read) => *read == variable,
        Expression::Convert(Type::Machine(to), inner) => {
            to.bits >= 8 && keeps_byte(inner, variable)
        }
        _ => false,
    }
}

fn transfers(flow: &Flow, operations: &[(StepId, Operation)]) -> Vec<Transfer> {
    let (uses, mut in_operations) = (Uses::of(flow), FxHashMap::<VariableId, usize>::default());
    for expression in operations.iter().flat_map(|(_, operation)| operation.expressions()) {
        build::for_each_read(expression, &mut |read| *in_operations.entry(read).or_default() += 1);
    }
    let is_read_once =
        |id: VariableId| uses.readers[id.index()].len() + in_operations.get(&id).unwrap_or(&0) == 1;
    let transfer = |(load, operation): &(StepId, Operation)| {
        let Operation::LoadNumber(variable, from) = operation else { return None };
        let (mut step, mut holder, mut handovers) = (*load, *variable, Vec::new());
        for _ in (0..FARTHEST).take_while(|_| is_byte(from)) {
            let &[next] = flow[step].kind.successors() else { break };
            if uses.predecessors[next.0].len() > 1 || !is_read_once(holder) {
                break;
            }
            step = next;
            match &flow[step].kind {
                StepKind::Act(Action::Assign(to, value), _) if keeps_byte(value, holder) => {
                    holder = *to;
                    handovers.push(step);
                }
                StepKind::Memory(operation, _) => match &**operation {
                    Operation::StoreNumber(to, value)
                        if is_byte(to) && keeps_byte(value, holder) =>
                    {
                        let (to, from) = (to.clone(), from.clone());
                        let moved = Move { to, from, carrier: Carrier::Number(*variable) };
                        return Some(Transfer {
                            steps: [*load, step],
                            handovers,
                            moved,
                            variable: *variable,
                        });
                    }
                    _ => {}
                },
                kind @ (StepKind::Act(..) | StepKind::Jump(_))
                    if !kind.written().contains(&holder) => {}
                _ => break,
            }
        }
        None
    };
    operations.iter().filter_map(transfer).collect()
}

impl Transfer {
    /// Moves the byte into a temporary object at the load, and out of that at the store.
    fn rewrite(&self, flow: &mut Flow, memory: &mut Memory) {
        let (identity, [load, store]) = (flow[self.variable].identity.clone(), self.steps);
        let object = memory.add(Object {
            kind: ObjectKind::Local { outer_pointers: 0 },
            identity: identity.clone(),
            ty: CType::BYTE,
            unit: BYTE,
            ..Object::empty()
        });
        let kept = Address::at(Base::Object(object));
        let Move { to, from, .. } = self.moved.clone();
        for (step, ends) in [(load, [kept.clone(), from.address]), (store, [to.address, kept])] {
            let next = flow.reopen(step).successors()[0];
            if step == load {
                let (count, is_zeroed, is_new) = (None, true, true);
                flow.operate(Operation::Create(Creation { object, count, is_zeroed, is_new }));
            }
            let operation = memory.move_cell(flow, ends, Cell::bits(BYTE), identity.clone());
            flow.operate(operation);
            flow.jump(next);
        }
        for &step in &self.handovers {
            flow[step].kind = StepKind::Jump(flow[step].kind.successors()[0]);
        }
    }
}
